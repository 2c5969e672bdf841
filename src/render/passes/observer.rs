//! The observer's picture: the scene on its way from world space, through the canonical cube, to the screen.
//!
//! The morph is one projective matrix that goes in front of the observer's own camera, so textures, lights and shadows
//! stay as the real camera sees them.

use armillary_raster::Draw;
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, dvec3};

use super::overlays::{FRUSTUM_COLOR, frustum_corners};
use crate::asset::{Mesh, MeshData};
use crate::camera::{Camera, Projection, Sides, View, framing};
use crate::geometry::volume::{DepthRange, clip_polygon, clip_segment};
use crate::geometry::{Bounds, Up, viewing};
use crate::render::Observer;
use crate::render::pen::{AXIS_COLORS, BOLD, Pen, THIN};

const SPACES: [&str; 4] = ["World space", "View space", "The canonical cube", "The screen"];
/// A screen with no thickness at all would lose the order of surfaces.
const SCREEN_THICKNESS: f64 = 0.004;

/// By the time that the scene is flat, the observer has turned this much of the way to face it.
const TURN_TO_SCREEN: f64 = 0.7;
/// Within this of a whole stage, the title names one space and not two.
const ARRIVED: f64 = 0.02;
/// The length of the axes, as a share of the half depth of the volume.
const AXES_SHARE: f64 = 0.4;

/// The scene at one stage of the pipeline, as the observer sees it.
pub(in crate::render) struct Morph {
    /// From the real camera's view space to the observer's clip space.
    pub clip_from_view: DMat4,
    pub title: String,
    shown_from_scene: DMat4,
    /// The camera's volume in scene space, as corners and as planes that face inwards.
    corners: [DVec3; 8],
    planes: [DVec4; 6],
    stage: f64,
    size: f64,
}

impl Morph {
    pub fn new(observer: &Observer, view: &View, up: Up, draws: &[Draw]) -> Self {
        let stage = observer.stage.clamp(0.0, 3.0);
        let aspect = view.viewport.size.x / view.viewport.size.y;
        let view_from_scene = view.view_from_scene();
        let camera = tightened(view.camera, draws, &view_from_scene);
        let projection = camera.clip_from_view(aspect);
        let middle = (camera.near + camera.far) / 2.0;
        let corners = frustum_corners(&projection, camera.far);

        // The textbook's cube is right-handed, so nothing turns inside out on the way. It is shown about as large as
        // the frustum, and where the frustum was.
        let size = (camera.far - camera.near) / 2.0;
        let placed = DMat4::from_translation(DVec3::NEG_Z * middle) * DMat4::from_scale(DVec3::splat(size));
        let cube = DepthRange::TEXTBOOK.conversion_from(DepthRange::OPENGL) * projection;
        let cube = cube * (1.0 / (cube * DVec4::new(0.0, 0.0, -middle, 1.0)).w);
        let share = |from: f64| (stage - from).clamp(0.0, 1.0);
        let shown_from_view = if stage <= 1.0 {
            // The observer stands upright.
            let pose = DAffine3::from_mat3(up.level_from_world()) * view.pose.rigid().affine();
            let rotation = DQuat::from_mat3(&pose.matrix3).slerp(DQuat::IDENTITY, stage);
            DMat4::from_rotation_translation(rotation, pose.translation * (1.0 - stage))
        } else {
            let squash = DMat4::from_scale(DVec3::ONE.lerp(dvec3(aspect, 1.0, SCREEN_THICKNESS), share(2.0)));
            DMat4::IDENTITY * (1.0 - share(1.0)) + placed * squash * cube * share(1.0)
        };

        let points = corners.into_iter().chain((stage <= 1.0).then_some(DVec3::ZERO));
        let points: Vec<Bounds> = points
            .map(|point| Bounds::around([shown_from_view.project_point3(point)]))
            .collect();
        let squareness = 1.0 - TURN_TO_SCREEN * share(2.0);
        let rotation =
            viewing::polar_pose(0.0, observer.azimuth * squareness, observer.elevation * squareness, 0.0).matrix3;
        let outside = framing(&points, rotation, aspect);
        let clip_from_shown = outside.camera.clip_from_view(aspect) * DMat4::from(outside.pose().inverse());

        let title = if (stage - stage.round()).abs() < ARRIVED {
            SPACES[stage.round() as usize].to_owned()
        } else {
            format!(
                "{} to {}",
                SPACES[stage as usize],
                SPACES[stage as usize + 1].to_lowercase()
            )
        };
        Self {
            clip_from_view: clip_from_shown * shown_from_view,
            title,
            shown_from_scene: shown_from_view * DMat4::from(view_from_scene),
            corners: corners.map(|corner| view_from_scene.inverse().transform_point3(corner)),
            planes: DepthRange::OPENGL
                .planes(&(projection * DMat4::from(view_from_scene)))
                .map(|plane| plane.0),
            stage,
            size,
        }
    }

    /// Beyond view space, only what the camera sees goes on.
    fn clips(&self) -> bool {
        self.stage > 1.0
    }

    /// Cuts the strokes so far down to the volume, and adds the volume's edges and the axes of the space shown.
    pub fn annotate(&self, pen: &mut Pen) {
        if self.clips() {
            for cloud in &mut pen.clouds {
                cloud.within = Some(self.planes);
            }
            pen.strokes.retain_mut(|stroke| {
                let Some(inside) = clip_segment(stroke.ends, &self.planes) else {
                    return false;
                };
                stroke.ends = inside;
                true
            });
        }
        pen.tags.clear();
        pen.cage(self.corners, FRUSTUM_COLOR);
        for edge in Bounds::EDGES {
            pen.stroke(
                edge.map(|corner| self.corners[corner].extend(1.0)),
                FRUSTUM_COLOR.with_alpha(0.2),
                THIN,
                true,
            );
        }
        if self.clips() {
            return;
        }
        for near_corner in &self.corners[..4] {
            pen.line([DVec3::ZERO, *near_corner], FRUSTUM_COLOR.with_alpha(0.5), THIN);
        }
        pen.label(DVec4::W, "eye", FRUSTUM_COLOR, 4.0);
        for (axis, color) in DVec3::AXES.into_iter().zip(AXIS_COLORS) {
            let ends = [DVec3::ZERO, axis * self.size * AXES_SHARE]
                .map(|end| self.shown_from_scene.inverse() * end.extend(1.0));
            pen.stroke(ends, color, BOLD, true);
        }
    }

    /// For each draw, what to show in place of its mesh, if anything. It is empty while nothing is clipped.
    pub fn cut(&self, draws: &[Draw]) -> Vec<Option<Mesh>> {
        if !self.clips() {
            return Vec::new();
        }
        draws.iter().map(|draw| self.clipped(draw)).collect()
    }

    /// The part of a mesh that is in the volume, or `None` if all of it is.
    fn clipped(&self, draw: &Draw) -> Option<Mesh> {
        let planes = self
            .planes
            .map(|plane| DMat4::from(draw.scene_from_model).transpose() * plane);
        let inside = |point: &DVec3| planes.iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0);
        if draw.mesh.bounds().corners().iter().all(inside) {
            return None;
        }
        let from = draw.mesh.data();
        let mut kept = MeshData::default();
        let mut polygon = Vec::new();
        for triangle in &from.triangles {
            // Clipping barycentric coordinates gives the weights for every attribute at once.
            let corners = from.corners(*triangle).map(|corner| corner.as_dvec3().extend(1.0));
            polygon.clear();
            polygon.extend([DVec4::X, DVec4::Y, DVec4::Z]);
            clip_polygon(
                &mut polygon,
                &planes.map(|plane| DVec3::from(corners.map(|corner| plane.dot(corner))).extend(0.0)),
            );
            let first = kept.positions.len() as u32;
            kept.triangles
                .extend((2..polygon.len() as u32).map(|next| [first, first + next - 1, first + next]));
            for weights in polygon.iter().map(|weights| weights.as_vec4()) {
                kept.positions.extend(blend(&from.positions, triangle, weights));
                kept.normals.extend(blend(&from.normals, triangle, weights));
                kept.uvs.extend(blend(&from.uvs, triangle, weights));
                kept.colors.extend(blend(&from.colors, triangle, weights));
            }
        }
        Some(Mesh::new(kept).ok()?.with_sides_of(draw.mesh))
    }
}

fn blend<T>(values: &[T], triangle: &[u32; 3], weights: glam::Vec4) -> Option<T>
where
    T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let term = |corner: usize| Some(*values.get(triangle[corner] as usize)? * weights[corner]);
    Some(term(0)? + term(1)? + term(2)?)
}

/// A camera with no far plane gets both planes drawn in around the solid meshes: with its own, they would all be a
/// sliver at the back of the cube.
fn tightened(camera: Camera, draws: &[Draw], view_from_scene: &DAffine3) -> Camera {
    if camera.far.is_finite() {
        return camera;
    }
    let solids = draws
        .iter()
        .filter(|draw| draw.mesh.bounds().size().min_element() > 0.0);
    let seen = solids
        .map(|draw| {
            draw.mesh
                .bounds()
                .transformed(&(*view_from_scene * draw.scene_from_model))
        })
        .fold(Bounds::EMPTY, Bounds::union);
    // The planes stand a little off the meshes, and from 2 to 6 times apart, which keeps the cube's depth readable.
    let far = Some(-seen.min.z * 1.1)
        .filter(|far| *far > 2.0 * camera.near)
        .unwrap_or(camera.near * 1000.0);
    let near = (-seen.max.z * 0.8).max(far / 6.0).min(far / 2.0).max(camera.near);
    let projection = match camera.projection {
        Projection::Frustum(sides) => {
            let [left, right, bottom, top] =
                [sides.left, sides.right, sides.bottom, sides.top].map(|side| side * near / camera.near);
            Projection::Frustum(Sides {
                left,
                right,
                bottom,
                top,
            })
        }
        other => other,
    };
    Camera::new(projection, near, far)
}
