//! A program that opens the window as the command does, with systems of its own that report what they see.
//!
//! It is this test binary, started again with [`VARIABLE`] set.

use std::collections::BTreeMap;
use std::process::Command;

use armillary::bevy_ecs::prelude::*;
use armillary::camera::View;
use armillary::controls::{Pilot, PilotMode, Reach, Selection};
use armillary::glam::{DVec2, DVec3};
use armillary::input::{Cursor, Input, MouseButton};
use armillary::live::LiveScene;
use armillary::manipulation::{Gripper, Operator};
use armillary::motion::{Clock, Joint, Playback, Time};
use armillary::render::{Observer, RenderSettings, Samples};
use armillary::viewer::{Presenter, Viewer};
use armillary::{Engine, EngineCommands, GlobalTransform, Name, Stage, Visual};
use serde::{Deserialize, Serialize};

use crate::desktop::{Desktop, HEIGHT, WIDTH};
use crate::support::*;

/// Set for the program. Its value says whether the inspector and the observer are open.
pub const VARIABLE: &str = "ARMILLARY_PROBE_OBSERVES";
/// The scene that it opens.
const SCENE_VARIABLE: &str = "ARMILLARY_PROBE_SCENE";
/// With a scene of this name, it has a panel of its own.
pub const SCENE_WITH_A_PANEL: &str = "panel.ron";
const REPORT: &str = "report.json";

/// What a program's systems have seen, as of the end of a tick.
#[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub ticks: u64,
    pub ticks_of_no_time: u64,
    /// How often a system in each stage has run.
    pub runs: [u64; 5],
    pub fixed_steps: u64,
    pub elapsed: f64,
    pub clicks: u64,
    pub is_grabbed: bool,
    /// How far the mouse has moved in all.
    pub mouse_motion: [f64; 2],
    pub pads: Vec<String>,
    pub picture_width: f64,
    pub picture_height: f64,
    pub overlays: Vec<String>,
    pub triangles: usize,

    /// For each named node: where it is, its x axis, and the pixel of the picture that it shows at.
    pub places: BTreeMap<String, [f64; 3]>,
    pub x_axes: BTreeMap<String, [f64; 3]>,
    pub pixels: BTreeMap<String, [f64; 2]>,

    pub eye: [f64; 3],
    pub ahead: [f64; 3],
    pub camera: Option<String>,
    pub is_perspective: bool,
    pub is_orbiting: bool,
    pub is_travelling: bool,
    pub flying_speed: f64,

    pub is_paused: bool,
    pub clock_speed: f64,
    pub clock_seconds: f64,
    pub date_days: f64,

    pub selected: Option<String>,
    pub chosen_joint: Option<String>,
    pub joints: BTreeMap<String, f64>,
    /// The most that any joint has moved in one tick.
    pub largest_joint_step: f64,
    pub reaching_tip: Option<[f64; 3]>,
    pub is_out_of_reach: bool,
    /// The body in the gripper, and how many waypoints its arm has.
    pub held: Option<String>,
    pub waypoints: usize,
}

impl Report {
    pub fn eye(&self) -> DVec3 {
        self.eye.into()
    }

    pub fn place(&self, node: &str) -> DVec3 {
        self.places[node].into()
    }

    pub fn ahead(&self) -> DVec3 {
        self.ahead.into()
    }
}

pub fn program(observes: &str) {
    let scene = LiveScene::new(std::env::var(SCENE_VARIABLE).unwrap()).with_setup(|engine, _| {
        engine.settings_mut().samples = Samples::One;
        add_reporting(engine);
        Ok(())
    });
    let mut viewer = Viewer::live(scene)
        .with_size(WIDTH as u32, HEIGHT as u32)
        .with_presenter(Presenter::Softbuffer);
    if observes == "true" {
        viewer = viewer.with_inspector(true).with_observer(Observer::at_stage(0.0));
    }
    if std::env::var(SCENE_VARIABLE).unwrap() == SCENE_WITH_A_PANEL {
        viewer = viewer.with_panel("Game", |ui, world| {
            if ui.button("Grab the cursor").clicked() {
                world.commands().grab_cursor(true);
            }
        });
    }
    viewer.run().unwrap();
}

fn add_reporting(engine: &mut Engine) {
    engine.world_mut().init_resource::<Report>();
    for (index, stage) in Stage::ALL.iter().enumerate() {
        let count = move |mut report: ResMut<Report>| report.runs[index] += 1;
        if *stage == Stage::Render {
            engine.add_systems(*stage, (count, write_report).chain());
        } else {
            engine.add_systems(*stage, count);
        }
    }
    engine.add_fixed_systems(|mut report: ResMut<Report>| report.fixed_steps += 1);
    engine.add_systems(
        Stage::Input,
        |input: Res<Input>, time: Res<Time>, mut report: ResMut<Report>| {
            report.clicks += u64::from(input.mouse().buttons().just_pressed(MouseButton::Left));
            report.mouse_motion = (DVec2::from(report.mouse_motion) + input.mouse().motion()).into();
            report.ticks_of_no_time += u64::from(time.delta() == 0.0);
        },
    );
}

fn write_report(world: &mut World) {
    let mut report = world.resource::<Report>().clone();
    report_nodes(world, &mut report);
    let joints: BTreeMap<String, f64> = world
        .query::<&Joint>()
        .iter(world)
        .map(|joint| (joint.name().to_owned(), joint.value()))
        .collect();
    for (name, before) in &report.joints {
        report.largest_joint_step = report.largest_joint_step.max((joints[name] - before).abs());
    }
    let mut overlays = world.resource::<RenderSettings>().overlays;
    let name = |entity: Option<Entity>| Some(world.get::<Name>(entity?)?.0.clone());
    let tip = world
        .get_resource::<Reach>()
        .and_then(|reach| world.get::<GlobalTransform>(reach.tip()));
    let arm = world
        .try_query::<(&Gripper, &Operator)>()
        .and_then(|mut arms| arms.iter(world).next());
    let view = world.resource::<View>();
    let pilot = world.resource::<Pilot>();
    let report = Report {
        ticks: world.resource::<Time>().ticks(),
        elapsed: world.resource::<Time>().elapsed(),
        pads: world
            .resource::<Input>()
            .pads()
            .iter()
            .map(|pad| pad.name().to_owned())
            .collect(),
        is_grabbed: world.get_resource::<Cursor>().is_some_and(|cursor| cursor.is_grabbed),
        picture_width: view.viewport.size.x,
        picture_height: view.viewport.size.y,
        overlays: overlays
            .switches()
            .filter(|(_, is_on)| **is_on)
            .map(|(name, _)| name.to_owned())
            .collect(),
        date_days: world.resource::<Clock>().date().days(),
        is_out_of_reach: world
            .get_resource::<Reach>()
            .is_some_and(|reach| reach.miss().is_some()),
        eye: view.pose.translation().into(),
        ahead: (-view.pose.affine().matrix3.z_axis).into(),
        camera: name(view.entity),
        is_perspective: view.camera.is_perspective(),
        is_orbiting: pilot.mode == PilotMode::Orbiting,
        is_travelling: pilot.is_travelling(),
        flying_speed: pilot.speed,
        is_paused: world.resource::<Playback>().paused,
        clock_speed: world.resource::<Playback>().speed,
        clock_seconds: world.resource::<Clock>().seconds,
        selected: name(world.resource::<Selection>().node),
        chosen_joint: name(world.resource::<Selection>().joint),
        held: name(arm.and_then(|(gripper, _)| gripper.holds())),
        waypoints: arm.map_or(0, |(_, operator)| operator.waypoints.len()),
        joints,
        reaching_tip: tip.map(|pose| pose.translation().into()),
        ..report
    };
    // Renamed into place, so that the test never reads half of one.
    std::fs::write("report.part", serde_json::to_vec(&report).unwrap()).unwrap();
    std::fs::rename("report.part", REPORT).unwrap();
    world.insert_resource(report);
}

fn report_nodes(world: &mut World, report: &mut Report) {
    let view = *world.resource::<View>();
    report.triangles = world.query::<&Visual>().iter(world).map(Visual::triangles).sum();
    for (Name(name), pose) in world.query::<(&Name, &GlobalTransform)>().iter(world) {
        report.places.insert(name.clone(), pose.translation().into());
        report.x_axes.insert(name.clone(), pose.affine().matrix3.x_axis.into());
        if let Some(pixel) = view.trace(pose, DVec3::ZERO).window.filter(|pixel| pixel.is_finite()) {
            report.pixels.insert(name.clone(), pixel.truncate().into());
        }
    }
}

impl Desktop {
    /// Starts the program on a scene with these fields, and waits for its first report.
    pub fn probe(fields: &str, observes: bool) -> Self {
        let folder = Folder::new();
        folder.write("scene.ron", format!("Scene({fields})"));
        Self::probe_file(folder, "scene.ron", observes)
    }

    /// The same, on a file of the folder or a built-in scene.
    pub fn probe_file(folder: Folder, scene: &str, observes: bool) -> Self {
        let mut command = Command::new(std::env::current_exe().unwrap());

        command
            .current_dir(folder.path(""))
            .env(VARIABLE, observes.to_string())
            .env(SCENE_VARIABLE, scene)
            .env("WINIT_X11_SCALE_FACTOR", "1");
        let desktop = Self::start(folder, command, scene);
        wait_until("the first report", || desktop.folder.path(REPORT).exists());
        desktop.catch_up();
        desktop
    }

    pub fn report(&self) -> Report {
        serde_json::from_slice(&self.folder.read(REPORT)).unwrap()
    }

    /// Waits until the program has shown what it was last sent: for a few ticks if it reports, and else until it rests.
    pub fn catch_up(&self) {
        const TICKS: u64 = 4;
        if !self.folder.path(REPORT).exists() {
            return self.comes_to_rest();
        }
        // A scene that loads starts its count again.
        let start = self.report().ticks;
        self.sees("more ticks", |later| !(start..start + TICKS).contains(&later.ticks));
    }

    /// Waits for a report of which something holds.
    #[track_caller]
    pub fn sees(&self, what: &str, holds: impl Fn(&Report) -> bool) -> Report {
        let mut report = Report::default();
        wait_until(what, || {
            report = self.report();
            holds(&report)
        });
        report
    }

    /// Waits until some measure stays the same for several ticks.
    #[track_caller]
    pub fn sees_steady<T: PartialEq>(&self, what: &str, measure: impl Fn(&Report) -> T) -> Report {
        const TICKS: u64 = 5;
        let mut report = self.report();
        wait_until(&format!("{what} to stop"), || {
            let before = report.clone();
            report = self.sees("more ticks", |later| later.ticks >= before.ticks + TICKS);
            measure(&report) == measure(&before)
        });
        report
    }
}
