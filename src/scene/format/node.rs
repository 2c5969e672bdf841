//! The entries of `nodes` and `prefabs`.

use armillary_import::Step;
use armillary_import::values::{Named, Numbers, Positive, Real, Tint, Vector, Word, or};
use glam::DVec2;
use serde::Deserialize;

use super::body::{BodySpec, MomentSpec, StandpointSpec};
use super::lidar::LidarSpec;
use super::motion::{CarriedSpec, Joint, KeyframesSpec, SpinSpec};
use super::orbit::{OrbitSpec, RotationSpec};
use super::physics::{ColliderSpec, GripperSpec, RigidBodySpec};
use super::{NameOrInline, camera, light};
use crate::asset::Color;
use crate::error::{Error, Result, ensure};
use crate::geometry::Up;
use crate::render::{Inset, StepTrace, Trail};
use crate::scene::model::Node;
use crate::scene::template::{Link, LinkKind};

const USUAL_TRAIL_SECONDS: f64 = 5.0;

#[derive(Default, Deserialize)]
#[serde(rename = "Node", default, deny_unknown_fields)]
pub(in crate::scene) struct NodeSpec {
    pub name: Option<Word>,
    title: Option<String>,
    pub parent: Option<Word>,
    transform: Vec<Step>,
    pub mesh: Option<NameOrInline>,
    pub material: Option<NameOrInline>,
    camera: Option<Box<camera::Camera>>,
    light: Option<Box<light::Light>>,
    lidar: Option<Box<LidarSpec>>,
    pub prefab: Option<Word>,
    pub model: Option<Word>,
    pub clip: Option<String>,
    pub groups: Option<Vec<u8>>,
    pub variant: Option<String>,
    pub arguments: Named<Argument>,
    pub collision: bool,
    pub gltf_z_up: bool,
    pub collada_up_axis: bool,
    joints: Named<Real>,
    pub transforms: Named<Vec<Step>>,
    spin: Option<SpinSpec>,
    joint: Option<Box<Joint>>,
    keyframes: Option<Box<KeyframesSpec>>,
    carried: Option<Box<CarriedSpec>>,
    orbit: Option<Box<OrbitSpec>>,
    rotation: Option<Box<RotationSpec>>,
    label: Option<String>,
    trail: Option<Box<TrailSpec>>,
    step_trace: Option<Box<StepTraceSpec>>,
    body: Option<Box<BodySpec>>,
    moment: Option<Box<MomentSpec>>,
    standpoint: Option<Box<StandpointSpec>>,
    inset: Option<Box<InsetSpec>>,
    collider: Option<Box<ColliderSpec>>,
    excused: Vec<Word>,
    rigid_body: Option<Box<RigidBodySpec>>,
    gripper: Option<Box<GripperSpec>>,
    pub children: Vec<NodeSpec>,
}

/// A xacro's argument is text, but a number or a truth needs no quotation marks.
#[derive(Deserialize)]
#[serde(from = "WrittenArgument")]
pub(in crate::scene) struct Argument(pub String);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, a number, true or false")]
enum WrittenArgument {
    Text(String),
    Truth(bool),
    Whole(i64),
    Real(f64),
}

impl From<WrittenArgument> for Argument {
    fn from(written: WrittenArgument) -> Self {
        Self(match written {
            WrittenArgument::Text(text) => text,
            WrittenArgument::Truth(truth) => truth.to_string(),
            WrittenArgument::Whole(number) => number.to_string(),
            // This way, 2.0 keeps its point.
            WrittenArgument::Real(number) => format!("{number:?}"),
        })
    }
}

#[derive(Default, Deserialize)]
#[serde(rename = "Trail", default, deny_unknown_fields)]
struct TrailSpec {
    seconds: Option<Positive>,
    color: Option<Tint>,
}

#[derive(Default, Deserialize)]
#[serde(rename = "StepTrace", default, deny_unknown_fields)]
struct StepTraceSpec {
    color: Option<Tint>,
    label_at: Vector,
}

#[derive(Deserialize)]
#[serde(rename = "Inset", deny_unknown_fields)]
struct InsetSpec {
    corner: Numbers<2>,
    size: Numbers<2>,
    border: Option<Tint>,
}

impl InsetSpec {
    fn build(&self) -> Result<Inset> {
        let mut inset = Inset::new(self.corner.0.into(), self.size.0.into());
        let is_inside = inset.corner.cmpge(DVec2::ZERO).all() && inset.corner.cmplt(DVec2::ONE).all();
        ensure!(
            is_inside && inset.size.cmpgt(DVec2::ZERO).all() && inset.size.cmple(DVec2::ONE).all(),
            "an inset's `corner` and `size` are shares of the picture, from 0 to 1"
        );
        inset.border = self.border.map(|tint| tint.0);
        Ok(inset)
    }
}

impl NodeSpec {
    fn is_still(&self) -> bool {
        self.spin.is_none()
            && self.joint.is_none()
            && self.keyframes.is_none()
            && self.orbit.is_none()
            && self.rotation.is_none()
    }

    /// The path of its body's map of the ground.
    pub fn ground_map(&self) -> Option<&Word> {
        self.body.as_ref()?.ground.as_ref()
    }

    /// What is allowed, but is surely not what its author meant.
    pub fn doubt(&self) -> Option<Error> {
        self.keyframes.as_ref()?.lost_turn()
    }
    /// All but its parent, visual and instances. What it refers to by name goes to `links`.
    pub fn build(
        &self,
        number: usize,
        up: Up,
        links: &mut Vec<Link>,
        read_calibration: camera::ReadCalibration,
    ) -> Result<Node> {
        let mut link = |name: &Word, kind| {
            links.push(Link {
                node: number,
                name: name.clone(),
                kind,
            })
        };
        let mut node = Node::new(self.transform.clone())?;
        node.name = self.name.as_ref().map(|name| name.text.clone());
        node.title = self.title.as_deref().map(Into::into);
        node.spin = self.spin.as_ref().map(SpinSpec::build);
        for (name, value) in &self.joints.0 {
            link(name, LinkKind::JointValue(value.0));
        }
        if let Some(joint) = &self.joint {
            node.extras().joint = Some(joint.build(self.name.as_ref().map_or("joint", |name| &name.text), &mut link)?);
        }
        if let Some(keyframes) = &self.keyframes {
            keyframes.apply(node.extras(), &mut link)?;
        }
        if let Some(lidar) = &self.lidar {
            node.extras().lidar = Some(Box::new(lidar.build(up, &mut link)?));
        }
        if let Some(trail) = &self.trail {
            node.extras().trail = Some(Trail {
                seconds: or(trail.seconds, USUAL_TRAIL_SECONDS),
                color: trail.color.map_or(Color::WHITE, |tint| tint.0),
            });
        }
        if let Some(trace) = &self.step_trace {
            node.extras().step_trace = Some(StepTrace {
                color: trace.color.map_or(Color::WHITE, |tint| tint.0),
                label_at: trace.label_at.get(),
            });
        }
        if let Some(standpoint) = &self.standpoint {
            ensure!(
                self.camera.is_some() && self.transform.is_empty() && self.is_still() && self.children.is_empty(),
                "a node with a `standpoint` needs a `camera`, and can have no `transform`, no motion and no `children`"
            );
            node.extras().standpoint = Some(Box::new(standpoint.build()?));
            if let Some(name) = &standpoint.tracks {
                link(name, LinkKind::Tracked);
            }
        }
        if let Some(moment) = &self.moment {
            ensure!(
                self.camera.is_some(),
                "a node with a `moment` needs a `camera` to show it"
            );
            node.extras().moment = Some(moment.build());
        }
        if let Some(carried) = &self.carried {
            ensure!(
                self.is_still(),
                "a carried node cannot have a motion of its own; give that to a child"
            );
            carried.apply(node.extras(), &mut link);
        }
        if let Some(inset) = &self.inset {
            ensure!(
                self.camera.is_some(),
                "a node with an `inset` needs a `camera` to show in it"
            );
            node.extras().inset = Some(Box::new(inset.build()?));
        }
        if let Some(collider) = &self.collider {
            node.extras().collider = Some(collider.build(up)?);
        }
        for name in &self.excused {
            link(name, LinkKind::Excused);
        }
        if let Some(body) = &self.rigid_body {
            ensure!(
                self.is_still() && self.carried.is_none(),
                "only the physics moves a `rigid_body`, so it cannot have a motion of its own; give that to a child"
            );
            node.extras().rigid_body = Some(Box::new(body.build()));
        }
        if let Some(gripper) = &self.gripper {
            node.extras().gripper = Some(Box::new(gripper.build(number, &mut link)?));
        }
        if self.camera.is_some()
            || self.light.is_some()
            || self.orbit.is_some()
            || self.rotation.is_some()
            || self.label.is_some()
            || self.body.is_some()
        {
            let extras = node.extras();
            extras.camera = self
                .camera
                .as_ref()
                .map(|camera| camera.build(read_calibration))
                .transpose()?;
            extras.light = self.light.as_ref().map(|light| light.build()).transpose()?;
            extras.orbit = self
                .orbit
                .as_ref()
                .map(|orbit| orbit.build().map(Box::new))
                .transpose()?;
            extras.rotation = self.rotation.as_ref().map(|rotation| rotation.build());
            extras.label = self.label.clone();
            extras.body = self.body.as_deref().map(BodySpec::build);
        }
        Ok(node)
    }
}
