//! Forward kinematics and the Jacobian of a chain of joints.

use armillary_core::geometry::Quartic;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use crate::error::{Result, ensure};
use crate::geometry::{normal_matrix, passive};
use crate::hierarchy::{GlobalTransform, Transform, ancestry};
use crate::motion::animate::Mover;
use crate::motion::{Clock, Joint, JointKind};

/// The joints between a root and a tip, copied out of a world as they stand.
#[derive(Clone, Debug)]
pub struct Chain {
    /// Where the first joint is. The solver measures from here, so it is as exact on the Moon as at the origin.
    pub(super) base: DVec3,
    links: Vec<Link>,
    tip: DAffine3,
    pub(super) unknowns: Vec<(Entity, Joint)>,
}

#[derive(Clone, Debug)]
struct Link {
    /// From the joint before.
    offset: DAffine3,
    joint: Joint,
    unknown: usize,
    /// From that unknown to the joint's value.
    coupling: Quartic,
}

impl Link {
    fn unknown_among(&self, values: &[f64]) -> f64 {
        values.get(self.unknown).copied().unwrap_or_default()
    }
}

/// A small motion of the tip: a column of the Jacobian, or the way that remains to the target.
#[derive(Clone, Copy, Default)]
pub(super) struct Twist {
    pub linear: DVec3,
    /// The axis of the turn, times its angle.
    pub angular: DVec3,
}

impl Chain {
    /// Takes every joint above `tip`, and its own. A joint that mimics another moves with it.
    pub fn new(world: &World, tip: Entity) -> Result<Self> {
        let clock = world.get_resource::<Clock>().copied().unwrap_or_default();
        let mut chain = Self {
            base: DVec3::ZERO,
            links: Vec::new(),
            tip: DAffine3::IDENTITY,
            unknowns: Vec::new(),
        };
        let mut fixed = GlobalTransform::IDENTITY;
        for entity in ancestry(world, tip)
            .into_iter()
            .rev()
            .filter_map(|entity| world.get_entity(entity).ok())
        {
            let Some((mover, joint)) = Mover::of(entity).zip(entity.get::<Joint>()) else {
                fixed = fixed.then(&entity.get::<Transform>().copied().unwrap_or_default());
                continue;
            };
            fixed = fixed.then(&mover.before_joint(&clock));
            let mut offset = fixed.affine();
            if chain.links.is_empty() {
                chain.base = std::mem::take(&mut offset.translation);
            }
            let followed = joint
                .mimic
                .filter(|_| joint.driven().is_none())
                .and_then(|mimic| mimic.resolved(|leader| world.get(leader)));
            let (driver, driving, coupling) = match followed {
                Some((mimic, leader)) => (mimic.leader, leader, mimic.coupling),
                None => (entity.id(), joint, Quartic::IDENTITY),
            };
            let unknown = chain
                .unknowns
                .iter()
                .position(|(known, _)| *known == driver)
                .unwrap_or_else(|| {
                    chain.unknowns.push((driver, driving.clone()));
                    chain.unknowns.len() - 1
                });
            chain.links.push(Link {
                offset,
                joint: joint.clone(),
                unknown,
                coupling,
            });
            fixed = DAffine3::from_mat3(mover.after_joint(&clock)).into();
        }
        ensure!(!chain.links.is_empty(), "no joint moves this node");
        chain.tip = fixed.affine();
        Ok(chain)
    }

    /// The joints that the solver sets, from the base out.
    pub fn joints(&self) -> impl Iterator<Item = (Entity, &Joint)> {
        self.unknowns.iter().map(|(entity, joint)| (*entity, joint))
    }

    /// Only the entities of those.
    pub(crate) fn entities(&self) -> Vec<Entity> {
        self.joints().map(|(entity, _)| entity).collect()
    }

    /// The tip's world matrix, given one value for each of [`joints`](Self::joints). Missing values count as 0.
    pub fn forward(&self, values: &[f64]) -> DAffine3 {
        DAffine3::from_translation(self.base) * self.walk(values, |_, _| {})
    }

    fn walk(&self, values: &[f64], mut at_joint: impl FnMut(&Link, &DAffine3)) -> DAffine3 {
        let mut pose = DAffine3::IDENTITY;
        for link in &self.links {
            pose *= link.offset;
            at_joint(link, &pose);
            pose *= link.joint.matrix(link.coupling.at(link.unknown_among(values)));
        }
        pose * self.tip
    }

    /// The tip's position from the base, and its orientation.
    pub(super) fn tip_pose(&self, values: &[f64]) -> (DVec3, DQuat) {
        let pose = self.walk(values, |_, _| {});
        (
            pose.translation,
            DQuat::from_mat3(&GlobalTransform::from(pose).rigid().affine().matrix3),
        )
    }

    /// Positions are exact under any affine frames; turns are exact where the frames are square.
    pub(super) fn jacobian(&self, values: &[f64], tip: DVec3, columns: &mut Vec<Twist>) {
        columns.clear();
        columns.resize(values.len(), Twist::default());
        self.walk(values, |link, frame| {
            let column = &mut columns[link.unknown];
            let rate = link.coupling.slope(link.unknown_among(values));
            let axis = link.joint.axis() * rate;
            if link.joint.kind() == JointKind::Prismatic {
                column.linear += frame.matrix3 * axis;
            } else if let Some(lever) = passive::point_in_frame(tip, frame) {
                column.linear += frame.matrix3 * axis.cross(lever);
                let sense = frame.matrix3.determinant().signum() * rate.abs();
                column.angular += (normal_matrix(&frame.matrix3) * axis).normalize_or_zero() * sense;
            }
        });
    }

    /// Whether another joint of the chain follows this one, which a whole turn may then not bring back.
    pub(super) fn is_mimicked(&self, joint: Entity) -> bool {
        let keeps_pace = |coupling: Quartic| coupling.degree() == 1 && coupling.slope(0.0).abs() == 1.0;
        let follows = |link: &Link| self.unknowns[link.unknown].0 == joint && !keeps_pace(link.coupling);
        self.links.iter().any(follows)
    }

    /// About how far the chain reaches.
    pub(crate) fn length(&self) -> f64 {
        let mut last = DVec3::ZERO;
        let mut length = 0.0;
        let tip = self.walk(&[], |_, frame| {
            length += last.distance(frame.translation);
            last = frame.translation;
        });
        length += last.distance(tip.translation);
        if length.is_normal() { length } else { 1.0 }
    }
}
