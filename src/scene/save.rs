//! Writes a scene that opens as a world now stands.
//!
//! A RON scene is copied as its author wrote it, with its paths rewritten for the new folder and a new `pose`. Any
//! other file is placed by a small scene that gives it the look that it has alone.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use armillary_import::{Record, Step, identity};
use bevy_ecs::prelude::*;

use super::pose::Posed;
use super::upright::Turn;
use super::{Edited, FORMAT_VERSION, steps_of};
use crate::camera::{Camera, FreeCamera, Projection, Sides, Viewpoint};
use crate::geometry::Calibration;
use crate::geometry::Up;
use crate::geometry::perspective::Pinhole;
use crate::hierarchy::{Children, Name, NodeId, Parent, ancestry, in_order};
use crate::motion::{Calendar, Clock, FollowsTable, Joint};
use crate::physics::{Start, is_simulated};
use crate::render::Look;
use crate::scene::built_in;

/// [`Look::studio`](crate::render::Look::studio), as a scene writes it.
const STUDIO: &str = r##"    background: "#303642",
    ambient: (0, 0, 0),
    environment: (intensity: 0.7),
    tone_map: Neutral,
    rig_shadows: true,
"##;

/// What [`Engine::set_up_studio`](crate::Engine::set_up_studio) adds to that.
const STUDIO_GROUND: &str = "    ground: (),
    ambient_occlusion: (),
    anisotropy: 8,
    smooth_cutouts: true,
";

/// The text of a scene to be kept in `folder`. `record` is that of the load which made the world.
pub(crate) fn posed_text(world: &World, record: &Record, folder: &Path) -> String {
    let folder = identity(folder);
    let up = *world.resource::<Up>();
    let pose = Writer {
        world,
        record,
        folder: &folder,
        turn_back: Turn::between(up, Up::from_plain(record.up)).filter(|_| record.text.is_some()),
    }
    .pose();
    let Some(source) = &record.text else {
        let model = path_from(&folder, &record.root);
        let choices = choices_for_a_model(&record.options);
        let up = if up == Up::Z { "    up: Z,\n" } else { "" };
        let has_ground = world.resource::<Look>().ground.is_some();
        let ground = if has_ground { STUDIO_GROUND } else { "" };
        return format!(
            "Scene(\n    version: {FORMAT_VERSION},\n{up}{STUDIO}{ground}    nodes: [(model: {model:?}{choices})],\n    pose: {pose},\n)\n"
        );
    };

    let mut changes: Vec<(Range<usize>, String)> = Vec::new();
    match &record.pose {
        Some(span) => changes.push((span.clone(), pose)),
        None => {
            let start = first_field(&source.text);
            changes.push((start..start, format!("\n    pose: {pose},")));
        }
    }
    let stays_in_its_folder = identity(&source.path).parent() == Some(&folder);
    if !stays_in_its_folder {
        for reference in &record.references {
            let quoted = format!("{:?}", path_from(&folder, &reference.file));
            changes.push((reference.span.clone(), quoted[1..quoted.len() - 1].to_owned()));
        }
    }
    // From the end, so that the earlier places stay true.
    changes.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    changes.dedup_by_key(|(span, _)| span.start);
    let mut text = source.text.clone();
    for (span, replacement) in changes {
        text.replace_range(span, &replacement);
    }
    text
}

/// The fields of a node that make its `model` the one that these options gave.
fn choices_for_a_model(options: &armillary_import::ImportOptions) -> String {
    let mut fields = String::new();
    if !options.arguments.is_empty() {
        // Rust writes a map of strings just as RON does.
        fields += &format!(", arguments: {:?}", options.arguments);
    }
    if let Some(variant) = &options.variant {
        fields += &format!(", variant: {variant:?}");
    }
    if let Some(groups) = &options.groups {
        fields += &format!(", groups: {groups:?}");
    }
    if options.gltf_z_up {
        fields += ", gltf_z_up: true";
    }
    if options.collada_up_axis {
        fields += ", collada_up_axis: true";
    }
    fields
}

/// The place just after the bracket that opens a scene. Before it there may be comments and `#![enable(..)]`.
fn first_field(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut place = 0;
    let mut open_comments = 0;
    let mut is_in_attribute = false;
    while let Some(rest) = bytes.get(place..) {
        place += match rest {
            [b'/', b'*', ..] => {
                open_comments += 1;
                2
            }
            [b'*', b'/', ..] if open_comments > 0 => {
                open_comments -= 1;
                2
            }
            _ if open_comments > 0 => 1,
            [b'/', b'/', ..] => rest.iter().position(|byte| *byte == b'\n').unwrap_or(rest.len()),
            [bracket @ (b'[' | b']'), ..] => {
                is_in_attribute = *bracket == b'[';
                1
            }
            [b'(', ..] if !is_in_attribute => return place + 1,
            _ => 1,
        };
    }
    text.len()
}

/// A file's path from a folder, with forward slashes. It is absolute if the two share nothing but the root.
fn path_from(folder: &Path, file: &Path) -> String {
    if built_in::file(file).is_some() {
        return file.to_string_lossy().into_owned();
    }
    // The file itself may be a link, whose own name gives its format.
    let own_folder = identity(&Path::new(".").join(file).with_file_name(""));
    let file = own_folder.join(file.file_name().unwrap_or_default());
    let pairs = folder.components().zip(file.components());
    let shared: Vec<Component> = pairs
        .take_while(|(one, other)| one == other)
        .map(|(one, _)| one)
        .collect();
    let mut path = file.clone();
    if shared.iter().any(|part| matches!(part, Component::Normal(_))) {
        let ups = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
        path = ups.chain(file.components().skip(shared.len())).collect::<PathBuf>();
    }
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

struct Writer<'a> {
    world: &'a World,
    record: &'a Record,
    folder: &'a Path,
    /// From the world's axes to those of the scene's text, if it was opened with another axis up.
    turn_back: Option<Turn>,
}

impl Writer<'_> {
    fn pose(&self) -> String {
        let clock = self.world.resource::<Clock>();
        // Bodies would be stepped up to the time, so the scene starts again from where they are now.
        let seconds = if is_simulated(self.world) { 0.0 } else { clock.seconds };
        let mut fields = vec![format!("time: {seconds:?}"), "paused: true".to_owned()];
        if self.world.contains_resource::<Calendar>() {
            fields.push(format!("date: {:?}", clock.start.exactly()));
        }
        fields.extend(
            clock
                .joints_held_at
                .map(|seconds| format!("joints_held_at: {seconds:?}")),
        );
        fields.extend(map("clips", self.clips()));
        fields.extend(map("transforms", self.transforms()));
        fields.extend(map("joints", self.joints()));
        fields.extend(match *self.world.resource() {
            Viewpoint::Node(camera) => self.address(camera).map(|address| format!("camera: {address:?}")),
            Viewpoint::Free(free) => Some(self.view(free)),
            Viewpoint::Automatic => None,
        });
        format!("(\n        {},\n    )", fields.join(",\n        "))
    }

    fn clips(&self) -> Vec<(String, String)> {
        let mut entries = Vec::new();
        for (file, clips) in &self.record.clips {
            if let Some(chosen) = clips.chosen.as_ref().filter(|_| !clips.is_a_nodes_choice) {
                entries.push((path_from(self.folder, file), format!("{chosen:?}")));
            }
        }
        entries
    }

    fn transforms(&self) -> Vec<(String, String)> {
        let mut entries = Vec::new();
        for node in in_order::<NodeId>(self.world) {
            let own = self.world.entity(node);
            let has_changed = own.contains::<Edited>() || own.contains::<Posed>() || own.contains::<Start>();
            if has_changed && let Some(address) = self.address(node) {
                let mut steps = steps_of(self.world, node);
                if let Some(turn) = self.turn_back.filter(|_| self.world.get::<Parent>(node).is_none()) {
                    steps = turn.steps(&steps);
                }
                let steps: Vec<String> = steps.iter().map(Step::to_string).collect();
                entries.push((address, format!("[{}]", steps.join(", "))));
            }
        }
        entries
    }

    fn joints(&self) -> Vec<(String, String)> {
        let mut entries = Vec::new();
        for node in in_order::<Joint>(self.world) {
            let node = self.world.entity(node);
            if let Some(joint) = node.get::<Joint>()
                && node.contains::<NodeId>()
                && (joint.driven().is_some() || node.contains::<FollowsTable>())
            {
                let value = joint.value() / joint.kind().unit_size();
                entries.push((joint.name().to_owned(), format!("{value:?}")));
            }
        }
        entries
    }

    fn view(&self, mut free: FreeCamera) -> String {
        if let Some(turn) = self.turn_back {
            turn.free_camera(&mut free);
        }
        let anchor = free.anchor.and_then(|anchor| self.address(anchor));
        let with = anchor.map_or(String::new(), |address| format!("with: {address:?}, "));
        format!(
            "view: ({with}eye: {:?}, quaternion: {:?}, focus: {:?}, lens: {})",
            free.position.to_array(),
            free.rotation.to_array(),
            free.focus,
            lens(&free.camera)
        )
    }

    /// As [`pose`](super::pose) reads it. `None` for an entity that is not from the scene.
    fn address(&self, node: Entity) -> Option<String> {
        let mut numbers = String::new();
        for link in ancestry(self.world, node) {
            let id = self.world.get::<NodeId>(link)?;
            if let Some(Name(name)) = self.world.get(link) {
                return Some(format!("{name}{numbers}"));
            }
            let earlier = self
                .siblings(link)
                .into_iter()
                .filter_map(|other| self.world.get::<NodeId>(other));
            numbers = format!(" > {}{numbers}", earlier.filter(|other| *other <= id).count());
        }
        // A model's roots hang under the one node that places it.
        let host = if self.record.text.is_none() { " > 1" } else { "" };
        Some(format!("{host}{numbers}").trim_start().to_owned())
    }

    fn siblings(&self, node: Entity) -> Vec<Entity> {
        if let Some(Parent(parent)) = self.world.get(node) {
            return self
                .world
                .get::<Children>(*parent)
                .map_or(Vec::new(), |children| children.to_vec());
        }
        let mut roots = in_order::<NodeId>(self.world);
        roots.retain(|root| self.world.get::<Parent>(*root).is_none());
        roots
    }
}

/// A field that holds a map, with an entry on each line. `None` if it would be empty.
fn map(field: &str, entries: Vec<(String, String)>) -> Option<String> {
    let line = |(key, value): &(String, String)| format!("            {key:?}: {value},\n");
    let lines: String = entries.iter().map(line).collect();
    (!entries.is_empty()).then(|| format!("{field}: {{\n{lines}        }}"))
}

fn lens(camera: &Camera) -> String {
    let sides = |Sides {
                     left,
                     right,
                     bottom,
                     top,
                 }| { format!("left: {left:?}, right: {right:?}, bottom: {bottom:?}, top: {top:?}") };
    let intrinsics = |Pinhole { focal, centre }, size: glam::DVec2| {
        format!(
            "Intrinsics(fx: {:?}, fy: {:?}, cx: {:?}, cy: {:?}, width: {:?}, height: {:?}",
            focal.x, focal.y, centre.x, centre.y, size.x, size.y
        )
    };
    let opening = match camera.projection {
        Projection::FovY(angle) => format!("Perspective(fov_y: {:?}", angle.to_degrees()),
        Projection::FovX(angle) => format!("Perspective(fov_x: {:?}", angle.to_degrees()),
        Projection::DollyZoom { height, subject } => {
            format!("DollyZoom(height: {height:?}, subject: {:?}", subject.to_array())
        }
        Projection::Frustum(edges) => format!("Frustum({}", sides(edges)),
        Projection::Window(edges) => format!("Window({}", sides(edges)),
        Projection::Orthographic(height) => format!("Orthographic(height: {height:?}"),
        Projection::Box(edges) => format!("Orthographic({}", sides(edges)),
        Projection::Oblique {
            height,
            depth_scale,
            angle,
            plane,
        } => format!(
            "Oblique(height: {height:?}, depth_scale: {depth_scale:?}, angle: {:?}, plane: {plane:?}",
            angle.to_degrees()
        ),
        Projection::Intrinsics { pinhole, size } => intrinsics(pinhole, size),
        Projection::Lens(lens) => intrinsics(lens.pinhole, lens.size) + &lens_fields(&lens),
    };
    let Camera { near, far, .. } = camera;
    if far.is_finite() {
        format!("{opening}, near: {near:?}, far: {far:?})")
    } else {
        format!("{opening}, near: {near:?})")
    }
}

/// What a real lens has beyond its pinhole.
fn lens_fields(lens: &Calibration) -> String {
    let distortion = lens.distortion;
    let mut fields = format!(
        ", distortion: {:?}, fisheye: {}",
        distortion.coefficients(),
        distortion.is_fisheye()
    );
    if distortion.skew() != 0.0 {
        fields += &format!(", skew: {:?}", lens.matrix().y_axis.x);
    }
    if let Some(turn) = distortion.rectification() {
        fields += &format!(", rectification: {:?}", turn.transpose().to_cols_array());
    }
    fields
}
