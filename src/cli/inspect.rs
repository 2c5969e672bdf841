//! `armillary inspect`.

use std::io::{self, Write};
use std::path::PathBuf;

use armillary::bevy_ecs::prelude::*;
use armillary::camera::Camera;
use armillary::glam::{DMat4, DVec3};
use armillary::hierarchy::{Children, GlobalTransform, Name, NodeId, Parent, Transform};
use armillary::motion::{Clock, Joint, JointKind};
use armillary::notation::printable;
use armillary::render::{Light, Visual};
use armillary::{Engine, Result, limits};
use clap::Args;
use serde::Serialize;

use super::parsers;
use super::report::{print, print_json};
use super::shared::Shared;

const DEEPEST_INDENT: usize = 24;

#[derive(Args)]
pub(super) struct Inspect {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// Print JSON, with every matrix in full
    #[arg(long)]
    json: bool,
    /// Follow a point of a node through every space
    #[arg(long, value_name = "NODE:x,y,z", value_parser = parsers::point)]
    point: Option<(String, [f64; 3])>,
    #[command(flatten)]
    shared: Shared,
}

type Rows = [[f64; 4]; 4];

fn rows(matrix: impl Into<DMat4>) -> Rows {
    matrix.into().transpose().to_cols_array_2d()
}

#[derive(Serialize)]
struct Report<'a> {
    nodes: Vec<NodeReport<'a>>,
    camera: CameraReport<'a>,
    triangles: usize,
    time: f64,
    date: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<PointReport<'a>>,
}

#[derive(Serialize)]
struct NodeReport<'a> {
    id: u32,
    name: Option<&'a str>,
    parent: Option<u32>,
    local: Rows,
    world: Rows,
    triangles: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    joint: Option<JointReport<'a>>,
}

/// In radians or metres.
#[derive(Serialize)]
struct JointReport<'a> {
    name: &'a str,
    kind: &'static str,
    value: f64,
    limits: Option<(f64, f64)>,
}

#[derive(Serialize)]
struct CameraReport<'a> {
    name: Option<&'a str>,
    view: Rows,
    projection: Rows,
    viewport: Rows,
}

#[derive(Serialize)]
struct PointReport<'a> {
    node: &'a str,
    object: [f64; 3],
    world: [f64; 3],
    view: [f64; 3],
    clip: [f64; 4],
    ndc: Option<[f64; 3]>,
    window: Option<[f64; 3]>,
}

pub(super) fn run(command: &Inspect) -> Result<()> {
    let mut engine = command.shared.start(&command.scene, limits::POSTER_SIDE)?;
    let mut nodes: Vec<(NodeId, Entity)> = engine
        .world_mut()
        .query::<(&NodeId, Entity)>()
        .iter(engine.world())
        .map(|(id, entity)| (*id, entity))
        .collect();
    nodes.sort_unstable();
    let world = engine.world();
    let view = engine.view();
    let mut followed = None;
    if let Some((name, point)) = &command.point {
        let node = engine.node(name).map_err(|error| error.in_file(&command.scene))?;
        followed = Some((name, pose(world, node), DVec3::from(*point)));
    }
    let camera = view.entity.and_then(|entity| name(world, entity));
    if !command.json {
        return print(|out| match followed {
            Some((_, pose, point)) => write_point(out, &engine, &pose, point),
            None => write_tree(out, &engine, &nodes).and_then(|()| write_camera(out, &engine, camera)),
        });
    }
    let nodes: Vec<NodeReport> = nodes
        .iter()
        .map(|(id, entity)| node_report(world, *id, *entity))
        .collect();
    let point = followed.map(|(node, pose, point)| {
        let trace = view.trace(&pose, point);
        let ndc = trace.ndc.map(Into::into);
        let window = trace.window.map(Into::into);
        PointReport {
            node,
            object: point.into(),
            world: trace.world.into(),
            view: trace.view.into(),
            clip: trace.clip.into(),
            ndc,
            window,
        }
    });
    let [view, projection, viewport] = view.matrices().map(|(_, matrix)| rows(matrix));
    let clock = world.resource::<Clock>();
    let triangles = nodes.iter().map(|node| node.triangles).sum();
    let camera = CameraReport {
        name: camera,
        view,
        projection,
        viewport,
    };
    print_json(&Report {
        nodes,
        camera,
        triangles,
        time: clock.seconds,
        date: clock.date().to_string(),
        point,
    })
}

fn name(world: &World, entity: Entity) -> Option<&str> {
    world.get::<Name>(entity).map(|name| name.0.as_str())
}

fn pose(world: &World, entity: Entity) -> GlobalTransform {
    world.get(entity).copied().unwrap_or_default()
}

fn node_report(world: &World, id: NodeId, entity: Entity) -> NodeReport<'_> {
    let joint = world.get::<Joint>(entity).map(|joint| JointReport {
        name: joint.name(),
        kind: if joint.kind() == JointKind::Revolute {
            "revolute"
        } else {
            "prismatic"
        },
        value: joint.value(),
        limits: Some(joint.limits()).filter(|(low, _)| low.is_finite()),
    });
    NodeReport {
        id: id.0,
        name: name(world, entity),
        parent: world
            .get::<Parent>(entity)
            .and_then(|parent| world.get::<NodeId>(parent.0))
            .map(|parent| parent.0),
        local: rows(world.get::<Transform>(entity).copied().unwrap_or_default().0),
        world: rows(pose(world, entity).affine()),
        triangles: world.get::<Visual>(entity).map_or(0, Visual::triangles),
        joint,
    }
}

fn write_tree(out: &mut dyn Write, engine: &Engine, nodes: &[(NodeId, Entity)]) -> io::Result<()> {
    let world = engine.world();
    let roots = nodes
        .iter()
        .rev()
        .filter(|(_, entity)| world.get::<Parent>(*entity).is_none());
    let mut pending: Vec<(Entity, usize)> = roots.map(|(_, entity)| (*entity, 0)).collect();
    let mut total = 0;
    while let Some((entity, depth)) = pending.pop() {
        let id = world.get::<NodeId>(entity).map_or(0, |id| id.0);
        let at = pose(world, entity)
            .translation()
            .to_array()
            .map(armillary::notation::number);
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        // What is not a name cannot be given to a flag, so it stands in brackets.
        let title = match name(world, entity) {
            Some(name) => printable(name),
            None => format!("({})", engine.describe(entity)),
        };
        write!(out, "{id:5} {indent}{title} at ({})", at.join(", "))?;
        if let Some(joint) = world.get::<Joint>(entity) {
            write!(out, ", joint {}", printable(&joint.to_string()))?;
        }
        if let Some(visual) = world.get::<Visual>(entity) {
            total += visual.triangles();
            write!(out, ", {} triangles", visual.triangles())?;
        }
        if world.get::<Camera>(entity).is_some() {
            write!(out, ", camera")?;
        }
        if world.get::<Light>(entity).is_some() {
            write!(out, ", light")?;
        }
        writeln!(out)?;
        if let Some(children) = world.get::<Children>(entity) {
            pending.extend(children[..].iter().rev().map(|child| (*child, depth + 1)));
        }
    }
    writeln!(out, "{} nodes, {total} triangles", nodes.len())
}

fn write_camera(out: &mut dyn Write, engine: &Engine, name: Option<&str>) -> io::Result<()> {
    writeln!(out, "\ncamera {}", printable(name.unwrap_or("(unnamed)")))?;
    for (name, matrix) in engine.view().matrices() {
        writeln!(out, "{name}\n{}", armillary::notation::matrix(&matrix))?;
    }
    Ok(())
}

fn write_point(out: &mut dyn Write, engine: &Engine, pose: &GlobalTransform, point: DVec3) -> io::Result<()> {
    writeln!(out, "{}", armillary::notation::journey(engine.view(), pose, point))
}
