//! All that the tiles of one classic picture share, in scene space.

use armillary_core::asset::{Alpha, Mesh};
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DMat4, DVec3, Vec3, Vec4, dvec3};

use super::Scene;
use super::lighting::Lamp;
use super::shadows::casters::Casters;
use crate::grid::Footprint;
use crate::placement::Placement;
use crate::placement::job::Job;
use crate::scene::draw::Draw;
use crate::scene::mirrored_view::MirroredView;
use crate::scene::view::ScreenView;

pub(super) struct Stage<'a> {
    pub scene: &'a Scene<'a>,
    pub lamps: Vec<Lamp>,
    /// One for each lamp that casts shadows, in their order.
    pub casters: Vec<Casters<'a>>,
    pub direct: StageView<'a>,
    pub mirrored: Option<StageView<'a>>,
}

/// The scene as it is seen, either directly or in the mirror.
pub(super) struct StageView<'a> {
    view: ScreenView,
    /// One for each surface, in their order.
    draws: Vec<Draw<'a>>,
    placement: Placement,
    pub eye: Vec3,
    /// Gives a point's distance along the view axis.
    pub distance_row: Vec4,
    /// Multiplies each surface's colour and glow.
    pub brightness: f32,
}

impl<'a> Stage<'a> {
    /// Ribbons take the place of the meshes of the surfaces that have them.
    pub fn new(scene: &'a Scene, ribbons: &'a [Option<Mesh>], mirrored_ribbons: &'a [Option<Mesh>]) -> Self {
        let world_from_scene = DAffine3::from_translation(scene.view_from_world.inverse().translation);
        let scene_from_world = world_from_scene.inverse();

        // Rows run upwards. Turning the view over, and not only the projection, tells culling that windings are too.
        let upside_down = DAffine3::from_scale(dvec3(1.0, -1.0, 1.0));
        let reversed = with_reversed_depth(scene.projection);
        let view = ScreenView {
            view_from_scene: upside_down * scene.view_from_world * world_from_scene,
            clip_from_view: DMat4::from(upside_down) * reversed * DMat4::from(upside_down),
            size: scene.size,
            samples: scene.samples,
            simd: scene.simd,
        };
        let direct = StageView::new(view, draws(scene, ribbons, &scene_from_world), DVec3::ZERO, 1.0);

        let mirrored = scene.mirror.and_then(|mirror| {
            let seen = MirroredView::new(&view, &mirror.plane.transformed(&scene_from_world))?;
            let draws = draws(scene, mirrored_ribbons, &scene_from_world);
            let mut stage_view = StageView::new(seen.view, draws, seen.eye, mirror.reflectance);
            for (number, footprint) in stage_view.placement.footprints.iter_mut().enumerate() {
                if scene.surfaces[number].is_backdrop || number == mirror.surface {
                    *footprint = Footprint::NOWHERE;
                }
            }
            Some(stage_view)
        });
        let shadows = scene.lights.iter().filter_map(|light| light.shadow);
        Self {
            scene,
            lamps: scene
                .lights
                .iter()
                .map(|light| Lamp::new(light, &scene_from_world))
                .collect(),
            casters: shadows
                .map(|shadow| Casters::new(&shadow, &world_from_scene, &direct.draws, &scene.surfaces))
                .collect(),
            direct,
            mirrored,
        }
    }
}

fn draws<'a>(scene: &'a Scene, ribbons: &'a [Option<Mesh>], scene_from_world: &DAffine3) -> Vec<Draw<'a>> {
    let count = scene.surfaces.len();
    let mut draws = Vec::with_capacity(count);
    for (number, (surface, ribbons)) in scene.surfaces.iter().zip(ribbons).enumerate() {
        // The lowest id wins a tie in depth. That must be the surface that OpenGL would draw last.
        let first_id = if surface.material.alpha == Alpha::Blend {
            0
        } else {
            count
        };
        draws.push(Draw {
            mesh: ribbons.as_ref().unwrap_or(surface.mesh),
            material: surface.most_demanding_material(),
            scene_from_model: *scene_from_world * surface.world_from_model,
            id: (first_id + count - number) as u32,
        });
    }
    draws
}

impl<'a> StageView<'a> {
    fn new(view: ScreenView, draws: Vec<Draw<'a>>, eye: DVec3, brightness: f32) -> Self {
        Self {
            view,
            placement: Placement::new(&view, &draws),
            draws,
            eye: eye.as_vec3(),
            distance_row: -DMat4::from(view.view_from_scene).row(2).as_vec4(),
            brightness,
        }
    }

    /// For each tile of the band at row `top`, the draws that touch it.
    pub fn listed_in_band(&self, top: i32) -> Vec<Vec<(u32, Footprint)>> {
        self.placement.listed_in_band(&self.view, top)
    }

    pub fn job<'b>(&'b self, origin: [i32; 2], listed: &'b [(u32, Footprint)]) -> Job<'b> {
        Job {
            view: &self.view,
            draws: &self.draws,
            placed: &self.placement.placed,
            listed,
            origin,
        }
    }
}
