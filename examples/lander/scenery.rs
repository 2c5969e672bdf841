//! Rocks and landing pads. They are spawned as the craft comes near, and despawned once it has left them behind.

use std::collections::BTreeMap;

use armillary::bevy_ecs::system::SystemParam;
use armillary::prelude::*;

use super::moon::{self, Ground, Site, random};

/// The ground is divided into square plots of this many metres. Those within this many plots of the craft are filled.
const PLOT: f64 = 50.0;
const PLOTS_IN_SIGHT: i32 = 3;
const ROCKS_IN_A_PLOT: u32 = 5;
const SHARE_WITH_A_PAD: f64 = 0.15;
/// No rock or other pad is nearer than this to the rim of a pad.
const CLEARING: f64 = 14.0;
/// A pad on rough ground stands this high above the ground at its centre.
const STILTS: f64 = 3.0;

/// A place to land.
#[derive(Component, Clone, Copy)]
pub struct LandingPad {
    pub bonus: u32,
}

/// What the craft can stand on.
#[derive(Component, Default)]
pub struct Scenery;

/// The prefabs, and what stands on each plot now.
#[derive(Resource)]
pub struct Plots {
    rock: Scene,
    pad: Scene,
    filled: BTreeMap<[i32; 2], Vec<Entity>>,
}

impl Plots {
    pub fn new() -> armillary::Result<Self> {
        let prefabs = Scene::from_ron(include_str!("scenery.ron"))?;
        Ok(Self { rock: prefabs.prefab("rock")?, pad: prefabs.prefab("pad")?, filled: BTreeMap::new() })
    }

    pub fn fill_around(&mut self, craft: DVec3, ground: &Ground, commands: &mut Commands) {
        let here = plot_of(craft);
        // A plot is emptied one plot farther off than it is filled, so that hovering on a border does no harm.
        let is_left_behind = |plot: &[i32; 2]| (IVec2::from(*plot) - here).abs().max_element() > PLOTS_IN_SIGHT + 1;
        for (_, things) in self.filled.extract_if(.., |plot, _| is_left_behind(plot)) {
            for thing in things {
                commands.entity(thing).despawn();
            }
        }
        for row in -PLOTS_IN_SIGHT..=PLOTS_IN_SIGHT {
            for column in -PLOTS_IN_SIGHT..=PLOTS_IN_SIGHT {
                let plot = here + ivec2(column, row);
                if !self.filled.contains_key(&plot.to_array()) && ground.covers(plot.as_dvec2() * PLOT) {
                    let things = self.fill(plot, ground, commands);
                    self.filled.insert(plot.to_array(), things);
                }
            }
        }
    }

    /// A plot's number decides what is on it, so it looks the same each time the craft comes back.
    fn fill(&self, plot: IVec2, ground: &Ground, commands: &mut Commands) -> Vec<Entity> {
        let draw = |which: u32| random(plot.as_dvec2() * 100.0 + dvec2(which.into(), 0.0));
        let middle = plot.as_dvec2() * PLOT;
        let is_clear_of = |site: &Site, place: DVec2| place.distance(site.centre.xz()) > site.radius + CLEARING;

        let mut sites: Vec<Site> = moon::SITES.into_iter().filter(|site| plot_of(site.centre) == plot).collect();
        if draw(0) < SHARE_WITH_A_PAD && moon::SITES.iter().all(|site| middle.distance(site.centre.xz()) > PLOT) {
            let centre = ground.below(middle) + STILTS * DVec3::Y;
            sites.push(Site { centre, radius: 5.0, color: 0x60_b0_ff, bonus: 6 });
        }
        let mut things: Vec<Entity> = sites.iter().map(|site| self.spawn_pad(*site, commands)).collect();

        for rock in 1..=ROCKS_IN_A_PLOT {
            let draw = |which: u32| draw(10 * rock + which);
            let place = middle + (dvec2(draw(0), draw(1)) - 0.5) * PLOT;
            if moon::SITES.iter().chain(&sites).all(|site| is_clear_of(site, place)) {
                let size = 0.5 + 1.8 * draw(2) * draw(2);
                let pose = Transform::from_translation(ground.below(place))
                    .with_rotation(DQuat::from_rotation_y(std::f64::consts::TAU * draw(3)))
                    .with_scale(DVec3::splat(size));
                things.push(commands.spawn_scene(&self.rock, (Scenery, pose)).id());
            }
        }
        things
    }

    fn spawn_pad(&self, site: Site, commands: &mut Commands) -> Entity {
        let pose = Transform::from_translation(site.centre).with_scale(dvec3(site.radius, 1.0, site.radius));
        commands
            .spawn_scene(&self.pad, (Scenery, LandingPad { bonus: site.bonus }, pose))
            .change_materials(move |material| {
                if material.shading == Shading::Unlit {
                    material.color = Color::srgb(site.color);
                }
            })
            .with_child((Label(format!("×{}", site.bonus)), Transform::from_xyz(1.0, 1.0, 0.0)))
            .id()
    }
}

fn plot_of(point: DVec3) -> IVec2 {
    (point.xz() / PLOT).round().as_ivec2()
}

/// Finds the ground, and does not mistake the craft for it.
#[derive(SystemParam)]
pub struct Radar<'w, 's> {
    rays: RayCaster<'w, 's>,
    parents: Query<'w, 's, &'static Parent>,
    scenery: Query<'w, 's, Option<&'static LandingPad>, With<Scenery>>,
}

impl Radar<'_, '_> {
    /// The ray starts well above the point, so that it also finds ground that the point has sunk into.
    pub fn ground_at(&self, point: DVec3) -> Option<Hit> {
        let ray = Ray { origin: point + 100.0 * DVec3::Y, direction: DVec3::NEG_Y };
        self.rays.cast_where(&ray, |entity| self.scenery.contains(self.parents.root_ancestor(entity)))
    }

    /// The pad that was hit, if it was one.
    pub fn pad(&self, hit: &Hit) -> Option<&LandingPad> {
        self.scenery.get(self.parents.root_ancestor(hit.entity)).ok()?
    }
}
