//! A node's `collider`, `rigid_body` and `gripper`.

use armillary_import::Step;
use armillary_import::values::{Amount, Axis, Positive, Real, Share, Vector, Word, or};
use glam::{DAffine3, DVec3};
use serde::Deserialize;

use crate::contact::{Collider, CollisionShape, Solid};
use crate::error::{Result, bail, ensure};
use crate::geometry::Up;
use crate::physics::{RigidBody, Velocity};
use crate::scene::model::GripperPlan;
use crate::scene::template::LinkKind;

/// The sizes are those of the mesh of the same name.
#[derive(Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
enum Shape {
    Box {
        size: Option<Vector>,
    },
    Sphere {
        radius: Option<Positive>,
    },
    Cylinder {
        radius: Option<Positive>,
        height: Option<Positive>,
    },
    Capsule {
        radius: Option<Positive>,
        height: Option<Amount>,
    },
    Hull {},
    Nothing {},
}
checked_by!(bare Shape, Shape::check);

impl Shape {
    fn check(&self) -> Result<()> {
        if let Self::Box { size: Some(size) } = self {
            ensure!(size.get().min_element() > 0.0, "a box's `size` must be above 0");
        }
        Ok(())
    }

    fn solid(&self, up: Up) -> Result<Solid> {
        let shape = match *self {
            Self::Box { size } => return Ok(CollisionShape::Box(size.map_or(DVec3::ONE, Vector::get)).into()),
            Self::Sphere { radius } => CollisionShape::Sphere {
                radius: or(radius, 0.5),
            },
            Self::Cylinder { radius, height } => CollisionShape::Cylinder {
                radius: or(radius, 0.5),
                height: or(height, 1.0),
            },
            Self::Capsule { radius, height } => CollisionShape::Capsule {
                radius: or(radius, 0.5),
                height: or(height, 1.0),
            },
            Self::Hull {} | Self::Nothing {} => bail!("`Hull` and `Nothing` can only be a collider's one `shape`"),
        };
        Ok(Solid::new(shape).moved(DAffine3::from_mat3(up.world_from_level())))
    }
}

#[derive(Deserialize)]
#[serde(rename = "Solid", deny_unknown_fields)]
struct PlacedShape {
    shape: Shape,
    #[serde(default)]
    transform: Vec<Step>,
}

#[derive(Default, Deserialize)]
#[serde(rename = "Collider", default, deny_unknown_fields)]
pub(super) struct ColliderSpec {
    shape: Option<Shape>,
    shapes: Option<Vec<PlacedShape>>,
    friction: Option<Amount>,
    restitution: Option<Share>,
}

impl ColliderSpec {
    pub fn build(&self, up: Up) -> Result<Collider> {
        let placed = |own: &PlacedShape| Ok(own.shape.solid(up)?.moved(Step::product(&own.transform)?));
        let mut collider = match (&self.shape, &self.shapes) {
            (Some(_), Some(_)) => bail!("a collider has either one `shape` or a list of `shapes`, not both"),
            (None, None) => Collider::default(),
            (Some(Shape::Hull {}), _) => Collider::hull(),
            (Some(Shape::Nothing {}), _) => Collider::nothing(),
            (Some(shape), _) => Collider::compound([shape.solid(up)?]),
            (_, Some(shapes)) => Collider::compound(shapes.iter().map(placed).collect::<Result<Vec<Solid>>>()?),
        };
        collider.friction = or(self.friction, collider.friction);
        collider.restitution = or(self.restitution, collider.restitution);
        Ok(collider)
    }
}

#[derive(Default, Deserialize)]
#[serde(rename = "RigidBody", default, deny_unknown_fields)]
pub(super) struct RigidBodySpec {
    mass: Option<Positive>,
    velocity: Option<Vector>,
    /// In degrees a second.
    angular_velocity: Option<Vector>,
    linear_damping: Option<Amount>,
    angular_damping: Option<Amount>,
}

impl RigidBodySpec {
    pub fn build(&self) -> (RigidBody, Velocity) {
        let body = RigidBody {
            mass: self.mass.map(f64::from),
            linear_damping: or(self.linear_damping, 0.0),
            angular_damping: or(self.angular_damping, 0.0),
        };
        let velocity = Velocity {
            linear: self.velocity.map_or(DVec3::ZERO, Vector::get),
            angular: self
                .angular_velocity
                .map_or(DVec3::ZERO, Vector::get)
                .map(f64::to_radians),
        };
        (body, velocity)
    }
}

#[derive(Deserialize)]
#[serde(rename = "Gripper", deny_unknown_fields)]
pub(super) struct GripperSpec {
    joint: Word,
    open: Option<Real>,
    closed: Option<Real>,
    approach: Option<Axis>,
    across: Option<Axis>,
    #[serde(default)]
    stacks_at: Vec<Word>,
}

impl GripperSpec {
    pub fn build(&self, number: usize, link: &mut impl FnMut(&Word, LinkKind)) -> Result<GripperPlan> {
        let approach = self.approach.map_or(DVec3::Y, |axis| axis.0);
        let across = self.across.map_or(DVec3::Z, |axis| axis.0);
        ensure!(
            approach.cross(across).try_normalize().is_some(),
            "a gripper's `across` cannot lie along its `approach`"
        );
        let [open, closed] = [self.open, self.closed].map(|value| value.map(f64::from));
        link(&self.joint, LinkKind::Jaws { open, closed });
        for site in &self.stacks_at {
            link(site, LinkKind::StackingSite);
        }
        Ok(GripperPlan {
            joint: number,
            open: 0.0,
            closed: 0.0,
            approach,
            across,
            stacks_at: Vec::new(),
        })
    }
}
