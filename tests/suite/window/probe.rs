//! A program that opens the window as the command does, with systems of its own that report what they see.
//!
//! It is this test binary, started again to run only [`program`].

use std::collections::BTreeMap;
use std::process::Command;

use armillary::bevy_ecs::prelude::*;
use armillary::camera::View;
use armillary::controls::{Pilot, PilotMode, Reach, Selection};
use armillary::glam::DVec3;
use armillary::input::{Input, MouseButton};
use armillary::live::LiveScene;
use armillary::motion::{Clock, Joint, Playback, Time};
use armillary::render::{Observer, Samples};
use armillary::viewer::{Presenter, Viewer};
use armillary::{Engine, GlobalTransform, Name, Stage};
use serde::{Deserialize, Serialize};

use super::desktop::{Desktop, HEIGHT, WIDTH};
use crate::support::*;

/// Set for the program. Its value says whether the inspector and the observer are open.
const VARIABLE: &str = "ARMILLARY_PROBE_OBSERVES";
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
    pub pads: Vec<String>,
    pub picture_width: f64,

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

    pub selected: Option<String>,
    pub chosen_joint: Option<String>,
    pub joints: BTreeMap<String, f64>,
    pub reaching_tip: Option<[f64; 3]>,
}

impl Report {
    pub fn eye(&self) -> DVec3 {
        self.eye.into()
    }

    pub fn ahead(&self) -> DVec3 {
        self.ahead.into()
    }
}

#[test]
#[ignore = "this is the program that other tests start"]
fn program() {
    let Ok(observes) = std::env::var(VARIABLE) else { return };
    let scene = LiveScene::new("scene.ron").with_setup(|engine, _| {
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
            report.ticks_of_no_time += u64::from(time.delta() == 0.0);
        },
    );
}

fn write_report(world: &mut World) {
    let joints = world
        .query::<&Joint>()
        .iter(world)
        .map(|joint| (joint.name().to_owned(), joint.value()))
        .collect();
    let name = |entity: Option<Entity>| Some(world.get::<Name>(entity?)?.0.clone());
    let tip = world
        .get_resource::<Reach>()
        .and_then(|reach| world.get::<GlobalTransform>(reach.tip()));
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
        picture_width: view.viewport.size.x,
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
        joints,
        reaching_tip: tip.map(|pose| pose.translation().into()),
        ..world.resource::<Report>().clone()
    };
    // Renamed into place, so that the test never reads half of one.
    std::fs::write("report.part", serde_json::to_vec(&report).unwrap()).unwrap();
    std::fs::rename("report.part", REPORT).unwrap();
}

impl Desktop {
    /// Starts the program on a scene with these fields, and waits for its first report.
    pub fn probe(fields: &str, observes: bool) -> Option<Self> {
        let folder = Folder::new();
        folder.write("scene.ron", format!("Scene({fields})"));
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "window::probe::program", "--ignored", "--nocapture"]);
        command
            .current_dir(folder.path(""))
            .env(VARIABLE, observes.to_string())
            .env("WINIT_X11_SCALE_FACTOR", "1");
        let desktop = Self::start(folder, command, "scene.ron")?;
        wait_until("the first report", || desktop.folder.path(REPORT).exists());
        Some(desktop)
    }

    pub fn report(&self) -> Report {
        serde_json::from_slice(&self.folder.read(REPORT)).unwrap()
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
