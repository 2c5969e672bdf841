//! What can be switched on in the picture. The bar's Show menu and the inspector both have these.

use egui::{Checkbox, Ui};

use super::widgets::{choice, heading};
use crate::asset::Wireframe;
use crate::error::printable;
use crate::hierarchy::has_any;
use crate::live::LiveScene;
use crate::motion::Joint;
use crate::render::{Body, Channel, Inertial, Link, Look};
use crate::viewer::shown::Shown;

/// The overlays by their names in [`Overlays::switches`](crate::render::Overlays::switches), with a label for each.
const OF_ANY_SCENE: [(&str, &str); 7] = [
    ("grid", "Grid"),
    ("axes", "Every node's axes"),
    ("bounds", "Bounding boxes"),
    ("normals", "Normals"),
    ("frusta", "Other cameras"),
    ("vanishing-points", "Vanishing points"),
    ("horizon", "Horizon"),
];

pub(super) fn show(ui: &mut Ui, shown: &mut Shown, shows_caption: Option<&mut bool>) {
    let world = shown.engine.world();
    let has_joints = has_any::<Joint>(world);
    let has_links = has_joints || has_any::<Link>(world);
    let has_masses = has_any::<Inertial>(world);

    heading(ui, "Robot");
    let has_collision_shapes = shown
        .live
        .as_ref()
        .is_some_and(|live| live.record().has_collision_shapes);
    let mut shows_collision = has_collision_shapes && shown.live.as_ref().is_some_and(LiveScene::shows_collision);
    if ui
        .add_enabled(
            has_collision_shapes,
            Checkbox::new(&mut shows_collision, "Collision shapes"),
        )
        .changed()
    {
        shown.show_collision(shows_collision);
    }
    overlay(ui, shown, has_links, "link-frames", "Link frames");
    overlay(ui, shown, has_joints, "joint-axes", "Joint axes and angles");
    overlay(ui, shown, has_masses, "centres-of-mass", "Centres of mass");
    overlay(ui, shown, has_masses, "inertia", "Inertia boxes");

    ui.separator();
    heading(ui, "Scene");
    let settings = shown.engine.settings_mut();
    ui.checkbox(&mut settings.annotations, "Labels, trails and orbits");
    if let Some(shows_caption) = shows_caption {
        ui.checkbox(shows_caption, "Caption");
    }
    for (name, label) in OF_ANY_SCENE {
        overlay(ui, shown, true, name, label);
    }
    if shown.engine.look_mut().real_stars {
        overlay(ui, shown, true, "constellations", "Constellations");
    }

    ui.separator();
    let settings = shown.engine.settings_mut();
    let channels = [
        (Channel::Color, "colour"),
        (Channel::Depth, "depth"),
        (Channel::Normals, "normals"),
        (Channel::Ids, "ids"),
    ];
    choice(ui, &mut settings.channel, channels);
    let wireframes = [
        (Wireframe::Off, "solid"),
        (Wireframe::Overlay, "edges"),
        (Wireframe::Visible, "lines"),
        (Wireframe::All, "all lines"),
    ];
    choice(ui, &mut settings.wireframe, wireframes);
    studio(ui, shown);
    variants(ui, shown);
}

fn studio(ui: &mut Ui, shown: &mut Shown) {
    let world = shown.engine.world();
    let mut is_on = world.resource::<Look>().ground.is_some();
    // Worlds do not stand on anything.
    let switch = ui.add_enabled(!has_any::<Body>(world), Checkbox::new(&mut is_on, "Studio ground"));
    if switch.on_hover_text("With ambient occlusion").changed() {
        shown.switched.studio_ground = Some(is_on);
        shown.apply_switches();
    }
}

/// The sets of materials of a glTF file that has several.
fn variants(ui: &mut Ui, shown: &mut Shown) {
    let Some(live) = shown.live.as_mut().filter(|live| !live.record().variants.is_empty()) else {
        return;
    };
    ui.separator();
    heading(ui, "Variant");
    let record = live.record();
    let mut chosen = record.options.variant.clone();
    ui.horizontal_wrapped(|ui| {
        ui.selectable_value(&mut chosen, None, "Default");
        for name in &record.variants {
            ui.selectable_value(&mut chosen, Some(name.clone()), printable(name));
        }
    });
    if chosen != record.options.variant {
        live.choose_variant(chosen);
    }
}

/// An overlay is on if the scene or the person has asked for it, and the person can switch off either.
fn overlay(ui: &mut Ui, shown: &mut Shown, is_enabled: bool, name: &str, label: &str) {
    let mut all = shown
        .engine
        .settings_mut()
        .overlays
        .union(shown.engine.look_mut().overlays);
    let mut is_on = all.switches().any(|(other, is_on)| other == name && *is_on);
    if !ui.add_enabled(is_enabled, Checkbox::new(&mut is_on, label)).changed() {
        return;
    }
    let asked = &mut shown.engine.settings_mut().overlays;
    for (overlays, value) in [(asked, is_on), (&mut shown.switched.overlays_off, true)] {
        if let Some((_, switch)) = overlays.switches().find(|(other, _)| *other == name) {
            *switch = value;
        }
    }
    shown.apply_switches();
}
