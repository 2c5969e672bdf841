//! The fields of a scene that the inspector offers, and a widget for each kind of them.

use std::ops::RangeInclusive;

use armillary_import::values::Tint;
use egui::{DragValue, Slider, SliderClamping, Ui};

use crate::asset::{Color, Material, Shading};
use crate::notation;
use crate::scene::text::{Value, number, quoted, tuple};
use crate::viewer::panels::widgets::named;

/// Dragging by a point changes a number by this share of itself, and an angle by this many degrees.
const RELATIVE_SPEED: f64 = 0.01;
const ANGLE_SPEED: f64 = 0.5;
/// A number that is 0 starts to grow as one of this size would.
const SMALLEST_PACE: f64 = 0.02;
const SLIDER_WIDTH: f32 = 84.0;

/// Each has the value that the format gives a field which is left out.
#[derive(Clone)]
pub(super) enum Kind {
    /// One number or several, within a range.
    Numbers(Vec<f64>, RangeInclusive<f64>),
    Degrees(f64, RangeInclusive<f64>),
    /// From 0 to 1.
    Share(f64),
    Flag(bool),
    Color(Color),
    /// The first is the usual one.
    Word(&'static [&'static str]),
    /// A field that means something else when it is left out, as `far` does. It starts at its kind's value.
    Optional(Box<Kind>),
}

pub(super) type Field = (&'static str, Kind);

const POSITIVE: RangeInclusive<f64> = 1e-9..=f64::MAX;

pub(super) fn amounts(usual: &[f64]) -> Kind {
    Kind::Numbers(usual.to_vec(), 0.0..=f64::MAX)
}

fn signed(usual: &[f64]) -> Kind {
    Kind::Numbers(usual.to_vec(), f64::MIN..=f64::MAX)
}

fn optional(kind: Kind) -> Kind {
    Kind::Optional(Box::new(kind))
}

pub(super) fn of_mesh(shape: &str) -> Vec<Field> {
    let radius = ("radius", amounts(&[0.5]));
    let height = ("height", amounts(&[1.0]));
    let bevel = ("bevel", amounts(&[0.0]));
    let open = ("open", Kind::Flag(false));
    match shape {
        "Box" => vec![("size", amounts(&[1.0; 3])), bevel],
        "Sphere" => vec![radius],
        "Cylinder" => vec![radius, height, bevel, open],
        "Cone" => vec![radius, ("top_radius", amounts(&[0.0])), height, open],
        "Capsule" => vec![radius, height],
        "Torus" => vec![radius, ("tube", amounts(&[0.15]))],
        "Plane" => vec![("size", amounts(&[1.0; 2]))],
        "Ring" => vec![("inner", amounts(&[0.5])), ("outer", amounts(&[1.0]))],
        _ => Vec::new(),
    }
}

pub(super) fn of_material() -> Vec<Field> {
    let usual = Material::new(Shading::Pbr, Color::WHITE);
    vec![
        ("shading", Kind::Word(&["Pbr", "Lambert", "Unlit"])),
        ("color", Kind::Color(Color::WHITE)),
        ("roughness", Kind::Share(usual.roughness.into())),
        ("metallic", Kind::Share(usual.metallic.into())),
        ("emissive", Kind::Color(Color::BLACK)),
    ]
}

pub(super) fn of_light(light: Value) -> Vec<Field> {
    let mut fields = vec![
        ("color", Kind::Color(Color::WHITE)),
        ("intensity", amounts(&[1.0])),
        ("shadows", Kind::Flag(false)),
    ];
    if light.variant() == "Spot" {
        let outer = light
            .get("outer")
            .and_then(numbers_of)
            .map_or(45.0, |numbers| numbers[0]);
        let inner = light
            .get("inner")
            .and_then(numbers_of)
            .map_or(0.0, |numbers| numbers[0]);
        fields.push(("inner", Kind::Degrees(outer * 0.7, 0.0..=outer)));
        fields.push(("outer", Kind::Degrees(45.0, inner.max(1.0)..=90.0)));
    }
    if light.variant() != "Directional" {
        fields.push(("range", optional(Kind::Numbers(vec![10.0], POSITIVE))));
    }
    fields
}

pub(super) const SIDES: [&str; 4] = ["left", "right", "bottom", "top"];

/// `near` is that of the camera as it stands.
pub(super) fn of_lens(lens: Value, near: f64) -> Vec<Field> {
    let sides = |reach: f64| {
        Vec::from_iter(
            SIDES
                .into_iter()
                .zip([-reach, reach, -reach, reach].map(|side| signed(&[side]))),
        )
    };
    let field_of_view = Kind::Degrees(50.0, 0.1..=179.0);
    let mut fields = match lens.variant() {
        "Perspective" if lens.get("fov_x").is_some() => vec![("fov_x", field_of_view)],
        "Perspective" => vec![("fov_y", field_of_view)],
        "Frustum" => sides(near / 2.0),
        "Window" => sides(1.0),
        "Orthographic" if has_sides(lens) => sides(1.0),
        "Orthographic" | "Oblique" | "DollyZoom" => vec![("height", Kind::Numbers(vec![2.0], POSITIVE))],
        _ => Vec::new(),
    };
    fields.push(("near", Kind::Numbers(vec![near], POSITIVE)));
    fields.push(("far", optional(Kind::Numbers(vec![(near * 10.0).max(10.0)], POSITIVE))));
    fields
}

pub(super) fn has_sides(lens: Value) -> bool {
    SIDES.iter().any(|side| lens.get(side).is_some())
}

/// `up` is the axis that one has if it names none.
pub(super) fn of_joint(kind: &str, up: [f64; 3]) -> Vec<Field> {
    let reach = if kind == "Revolute" { 180.0 } else { 1.0 };
    vec![("axis", signed(&up)), ("limits", optional(signed(&[-reach, reach])))]
}

/// One number, or those in brackets.
fn numbers_of(value: Value) -> Option<Vec<f64>> {
    let read = |value: Value| ron::from_str::<f64>(value.written()).ok();
    let several = || value.items().map(|item| read(item.value)).collect::<Option<Vec<f64>>>();
    let numbers = read(value).map(|one| vec![one]).or_else(several);
    numbers.filter(|numbers| !numbers.is_empty())
}

fn written(numbers: &[f64]) -> String {
    match numbers {
        [one] => number(*one),
        several => tuple(several),
    }
}

/// Shows a field's value. Once the person changes it, this returns the new one, which is `None` to leave the field out.
pub(super) fn widget(ui: &mut Ui, name: &str, kind: &Kind, value: Option<Value>) -> Option<Option<String>> {
    let numbers = value.and_then(numbers_of);
    let changed = match kind {
        Kind::Numbers(usual, range) => drag(ui, name, numbers.unwrap_or(usual.clone()), range, None),
        Kind::Degrees(usual, range) => drag(ui, name, numbers.unwrap_or(vec![*usual]), range, Some(ANGLE_SPEED)),
        Kind::Share(usual) => {
            let mut share = numbers.map_or(*usual, |numbers| numbers[0]);
            ui.spacing_mut().slider_width = SLIDER_WIDTH;
            let slider = Slider::new(&mut share, 0.0..=1.0)
                .max_decimals(2)
                .clamping(SliderClamping::Edits);
            named(ui.add(slider), name).changed().then(|| number(share))
        }
        Kind::Flag(usual) => {
            let mut is_on = value.map_or(*usual, |value| value.written() == "true");
            let is_changed = named(ui.checkbox(&mut is_on, ""), name).changed();
            return is_changed.then(|| (is_on != *usual).then(|| is_on.to_string()));
        }
        Kind::Color(usual) => {
            let own = value.and_then(|value| ron::from_str::<Tint>(value.written()).ok());
            color(ui, name, own.map_or(*usual, |tint| tint.0))
        }
        Kind::Word(words) => {
            let own = value.map_or(words[0], Value::variant);
            let is_chosen = |word: &&&str| ui.selectable_label(own == **word, **word).clicked();
            words.iter().filter(is_chosen).last().map(|word| (*word).to_owned())
        }
        Kind::Optional(kind) => {
            let mut is_given = value.is_some();
            if named(ui.checkbox(&mut is_given, ""), &format!("Give {name}")).changed() {
                let Kind::Numbers(first, _) = &**kind else { return None };
                return Some(is_given.then(|| written(first)));
            }
            return widget(ui, name, kind, Some(value?));
        }
    };
    changed.map(Some)
}

fn drag(
    ui: &mut Ui,
    name: &str,
    mut numbers: Vec<f64>,
    range: &RangeInclusive<f64>,
    speed: Option<f64>,
) -> Option<String> {
    let is_alone = numbers.len() == 1;
    let mut is_changed = false;
    for (index, value) in numbers.iter_mut().enumerate() {
        let size = if *value == 0.0 || *range.start() < 0.0 {
            value.abs().max(SMALLEST_PACE)
        } else {
            *value
        };
        let field = DragValue::new(value)
            .speed(speed.unwrap_or(size * RELATIVE_SPEED))
            .range(range.clone())
            .clamp_existing_to_range(false)
            .update_while_editing(false)
            .custom_formatter(|value, _| notation::number(value));
        let own_name = if is_alone {
            name.to_owned()
        } else {
            format!("{name} {}", index + 1)
        };
        is_changed |= named(ui.add(field), &own_name).changed();
    }
    is_changed.then(|| written(&numbers))
}

fn color(ui: &mut Ui, name: &str, color: Color) -> Option<String> {
    /// One click chooses one of these, and the picker has all others.
    const SWATCHES: [(&str, [u8; 3]); 7] = [
        ("white", [0xff, 0xff, 0xff]),
        ("cream", [0xff, 0xe6, 0xb8]),
        ("orange", [0xf2, 0x69, 0x0d]),
        ("red", [0xc0, 0x28, 0x20]),
        ("green", [0x2c, 0x7a, 0x4b]),
        ("blue", [0x2a, 0x62, 0xc8]),
        ("black", [0, 0, 0]),
    ];
    const SWATCH_SIZE: egui::Vec2 = egui::vec2(14.0, 14.0);
    let [red, green, blue, alpha] = color.to_srgb8();
    let mut chosen = [red, green, blue];
    named(ui.color_edit_button_srgb(&mut chosen), name);
    ui.spacing_mut().item_spacing.x = 2.0;
    for (swatch, rgb @ [red, green, blue]) in SWATCHES {
        let button = egui::Button::new("")
            .fill(egui::Color32::from_rgb(red, green, blue))
            .small();
        if named(ui.add(button.min_size(SWATCH_SIZE)), &format!("{name} {swatch}")).clicked() {
            chosen = rgb;
        }
    }
    let bytes = chosen.into_iter().chain((alpha < u8::MAX).then_some(alpha));
    let digits: String = bytes.map(|byte| format!("{byte:02x}")).collect();
    (chosen != [red, green, blue]).then(|| quoted(&format!("#{digits}")))
}
