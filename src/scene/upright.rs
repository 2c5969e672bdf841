//! Stands nodes that were made with one axis up upright in a world that has the other.

use armillary_import::Step;
use glam::{DAffine3, DQuat};

use crate::camera::{Camera, FreeCamera, Projection};
use crate::geometry::Up;
use crate::scene::model::Node;

/// A quarter turn about x, from one convention to the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    from: Up,
    to: Up,
}

impl Turn {
    /// `None` if there is nothing to do.
    pub fn between(from: Up, to: Up) -> Option<Self> {
        (from != to).then_some(Self { from, to })
    }

    pub fn matrix(self) -> DAffine3 {
        DAffine3::from_mat3(self.to.world_from_level() * self.from.level_from_world())
    }

    /// Puts the turn before a root's steps. One that would undo the first step takes that away instead, so that the
    /// root of a URDF is left with none.
    pub fn steps(self, steps: &[Step]) -> Vec<Step> {
        let degrees = if self.to == Up::Z { 90.0 } else { -90.0 };
        match steps {
            [Step::RotateX(first), rest @ ..] if *first == -degrees => rest.to_vec(),
            _ => [&[Step::RotateX(degrees)], steps].concat(),
        }
    }

    /// Turns the nodes that hang under `host`, and with them all the others.
    pub fn nodes(self, nodes: &mut [Node], host: Option<usize>) {
        for node in nodes {
            if node.parent == host {
                node.steps = self.steps(&node.steps).into();
                node.rest = Step::product(&node.steps).unwrap_or(self.matrix() * node.rest);
                if let Some(animated) = node.extras.as_mut().and_then(|extras| extras.animated.as_mut()) {
                    animated.rest = self.matrix() * animated.rest;
                }
            }
            if let Some((_, velocity)) = node.extras.as_mut().and_then(|extras| extras.rigid_body.as_deref_mut()) {
                velocity.linear = self.matrix().transform_vector3(velocity.linear);
                velocity.angular = self.matrix().transform_vector3(velocity.angular);
            }
            if let Some(camera) = node.extras.as_mut().and_then(|extras| extras.camera.as_mut()) {
                self.lens(camera);
            }
        }
    }

    /// Turns a camera that stands in the world. One that rides with a node is turned by that node.
    pub fn free_camera(self, free: &mut FreeCamera) {
        if free.anchor.is_none() {
            free.position = self.matrix().transform_point3(free.position);
            free.rotation = DQuat::from_mat3(&self.matrix().matrix3) * free.rotation;
        }
    }

    /// A dolly zoom's subject is given in the world, and not under any node.
    fn lens(self, camera: &mut Camera) {
        if let Projection::DollyZoom { subject, .. } = &mut camera.projection {
            *subject = self.matrix().transform_point3(*subject);
        }
    }
}
