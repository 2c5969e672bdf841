//! The selected node's shape, material, light, lens and joint. Each row shows a field of the scene's text, and edits it.

use bevy_ecs::prelude::*;
use egui::{ComboBox, Grid, Ui};

use super::fields::{self, Field, SIDES, has_sides};
use crate::camera::{Camera, View};
use crate::error::printable;
use crate::hierarchy::GlobalTransform;
use crate::scene::edit::{Edit, entry_of, part_of};
use crate::scene::text::{Value, number, quoted};
use crate::scene::{Written, rounded_to_digits};
use crate::viewer::panels::files::{FileRequest, Purpose};
use crate::viewer::panels::widgets::{named, section};
use crate::viewer::shown::PendingEdit;

const NAME_WIDTH: f32 = 66.0;
const TEXTURES: [(&str, &str); 3] = [
    ("Wood", "built-in:textures/wood.jpg"),
    ("Tiles", "built-in:textures/tiles.png"),
    ("Dust", "built-in:textures/regolith.jpg"),
];
/// A lens of another kind gets its numbers with this many digits after the first.
const LENS_DIGITS: i32 = 3;

pub(super) fn show(ui: &mut Ui, world: &mut World, node: Entity) {
    let Some(written) = world.get_resource::<Written>().cloned() else {
        return;
    };
    let Some(entry) = entry_of(world, node).ok().and_then(|number| written.entry(number)) else {
        return;
    };
    let part = |name: &str| part_of(Value::root(written.text()), entry, name);
    let mut form = Form { world, node };
    if let Some(mesh) = part("mesh") {
        let fields = fields::of_mesh(mesh.variant());
        if !fields.is_empty() {
            section(ui, mesh.variant(), true, |ui| {
                say_if_shared(ui, entry, "mesh", mesh);
                form.rows(ui, &["mesh"], Some(mesh), &fields);
            });
        }
        section(ui, "Material", true, |ui| form.material(ui, entry, part("material")));
    }
    if let Some(light) = part("light") {
        section(ui, "Light", true, |ui| form.light(ui, light));
    }
    if let Some(lens) = part("camera") {
        section(ui, "Lens", true, |ui| form.lens(ui, lens));
    }
    let joint = part("joint");
    let title = if joint.is_some() { "Joint" } else { "Make it a joint" };
    section(ui, title, joint.is_some(), |ui| {
        form.joint(ui, joint, written.up().axis().into())
    });
}

fn say_if_shared(ui: &mut Ui, entry: Value, field: &str, part: Value) {
    if let Some(name) = entry
        .get(field)
        .filter(|own| own.start != part.start)
        .and_then(Value::string)
    {
        ui.weak(format!("For every node that has \"{}\"", printable(&name)));
    }
}

/// Returns the one that is clicked, unless that is the present one.
fn kinds(ui: &mut Ui, kinds: &[&'static str], present: &str) -> Option<&'static str> {
    let row = ui.horizontal_wrapped(|ui| {
        let is_clicked = |kind: &&str| ui.selectable_label(*kind == present, *kind).clicked();
        kinds.iter().copied().filter(is_clicked).last()
    });
    row.inner.filter(|kind| *kind != present)
}

/// Those of some fields that a value has, as they are written.
fn kept_fields(value: Value, names: &[&str]) -> Vec<String> {
    let kept = |name: &&str| Some(format!("{name}: {}", value.get(name)?.written()));
    names.iter().filter_map(kept).collect()
}

fn variant(name: &str, fields: &[String]) -> Option<String> {
    Some(format!("{name}({})", fields.join(", ")))
}

struct Form<'a> {
    world: &'a mut World,
    node: Entity,
}

impl Form<'_> {
    fn set(&mut self, path: &[&'static str], value: Option<String>) {
        PendingEdit::ask(self.world, Edit::Set(self.node, path.to_vec(), value));
    }

    /// `part` is at `path` in the node, unless it is left out.
    fn rows(&mut self, ui: &mut Ui, path: &[&'static str], part: Option<Value>, fields: &[Field]) {
        Grid::new(path).min_col_width(NAME_WIDTH).show(ui, |ui| {
            for (field, kind) in fields {
                ui.label(*field);
                // A material may be written as its colour alone.
                let is_the_whole = *field == "color" && part.is_some_and(|part| part.string().is_some());
                let value = if is_the_whole {
                    part
                } else {
                    part.and_then(|part| part.get(field))
                };
                let path = [path, &[field]].concat();
                if let Some(value) = ui
                    .horizontal(|ui| fields::widget(ui, &path.join(" "), kind, value))
                    .inner
                {
                    self.set(&path, value);
                }
                ui.end_row();
            }
        });
    }

    fn material(&mut self, ui: &mut Ui, entry: Value, material: Option<Value>) {
        const TEXTURE: [&str; 2] = ["material", "texture"];
        if let Some(material) = material {
            say_if_shared(ui, entry, "material", material);
        }
        self.rows(ui, &["material"], material, &fields::of_material());

        let texture = material.and_then(|material| material.get("texture"));
        let file = texture.and_then(|map| map.get("file").unwrap_or(map).string());
        let file_name = file.as_deref().and_then(|file| file.rsplit('/').next());
        ui.horizontal(|ui| {
            ui.allocate_ui([NAME_WIDTH, 0.0].into(), |ui| {
                ui.set_min_width(NAME_WIDTH);
                ui.label("texture");
            });
            let choices = ComboBox::from_id_salt("texture").selected_text(printable(file_name.unwrap_or("None")));
            let choices = choices.truncate().show_ui(ui, |ui| {
                if ui.selectable_label(texture.is_none(), "No texture").clicked() {
                    self.set(&TEXTURE, None);
                }
                for (label, path) in TEXTURES {
                    if ui.selectable_label(file.as_deref() == Some(path), label).clicked() {
                        self.set(&TEXTURE, Some(quoted(path)));
                    }
                }
                if ui.selectable_label(false, "Picture file…").clicked() {
                    self.world.insert_resource(FileRequest(Purpose::Texture(self.node)));
                }
            });
            named(choices.response, "Texture menu");
        });
        if file.is_some() {
            self.rows(ui, &TEXTURE, texture, &[("scale", fields::amounts(&[1.0; 2]))]);
        }
    }

    fn light(&mut self, ui: &mut Ui, light: Value) {
        if let Some(kind) = kinds(ui, &["Directional", "Point", "Spot"], light.variant()) {
            let mut kept = kept_fields(light, &["color", "intensity", "shadows", "shadow_reach"]);
            if kind != "Directional" {
                kept.extend(kept_fields(light, &["range", "fades"]));
            }
            self.set(&["light"], variant(kind, &kept));
        }
        self.rows(ui, &["light"], Some(light), &fields::of_light(light));
    }

    fn lens(&mut self, ui: &mut Ui, lens: Value) {
        let Some(&camera) = self.world.get::<Camera>(self.node) else {
            return;
        };
        let is_a_box = lens.variant() == "Orthographic" && has_sides(lens);
        let present = if is_a_box { "Box" } else { lens.variant() };
        if let Some(kind) = kinds(ui, &["Perspective", "Frustum", "Orthographic", "Box"], present) {
            let fields = [self.opening_as(kind, &camera), kept_fields(lens, &["near", "far"])].concat();
            self.set(
                &["camera"],
                variant(if kind == "Box" { "Orthographic" } else { kind }, &fields),
            );
        }
        self.rows(ui, &["camera"], Some(lens), &fields::of_lens(lens, camera.near));
    }

    /// The fields with which a lens of another kind shows as much as this one does, at the distance of the origin.
    fn opening_as(&self, kind: &str, camera: &Camera) -> Vec<String> {
        let size = self.world.resource::<View>().viewport.size;
        let clip_from_view = camera.clip_from_view(size.x / size.y);
        let pose = self
            .world
            .get::<GlobalTransform>(self.node)
            .copied()
            .unwrap_or_default();
        let distance = pose.translation().length().max(1.0);
        let scale = if camera.is_perspective() { distance } else { 1.0 };
        let [half_width, half_height] =
            [clip_from_view.x_axis.x, clip_from_view.y_axis.y].map(|zoom| scale / zoom.abs());

        let field = |name: &str, value: f64| format!("{name}: {}", number(rounded_to_digits(value, LENS_DIGITS)));
        let sides = |share: f64| {
            let sides = [-half_width, half_width, -half_height, half_height];
            SIDES
                .iter()
                .zip(sides)
                .map(|(name, side)| field(name, side * share))
                .collect()
        };
        match kind {
            "Perspective" => vec![field("fov_y", 2.0 * libm::atan(half_height / distance).to_degrees())],
            "Frustum" => sides(camera.near.abs().max(f64::EPSILON) / distance),
            "Box" => sides(1.0),
            _ => vec![field("height", 2.0 * half_height)],
        }
    }

    fn joint(&mut self, ui: &mut Ui, joint: Option<Value>, up: [f64; 3]) {
        let present = joint.map_or("Fixed", Value::variant);
        match kinds(ui, &["Fixed", "Revolute", "Prismatic"], present) {
            Some("Fixed") => self.set(&["joint"], None),
            Some(kind) => {
                let axis = joint.map(|joint| kept_fields(joint, &["axis"]));
                self.set(&["joint"], variant(kind, &axis.unwrap_or_default()));
            }
            None => {}
        }
        if joint.is_some() {
            self.rows(ui, &["joint"], joint, &fields::of_joint(present, up));
        }
    }
}
