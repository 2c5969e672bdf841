//! Working the controls with no window.

use armillary::bevy_ecs::prelude::*;
use armillary::controls::{Action, Actions, Control, Pilot, Reach, Selection};
use armillary::glam::{DVec2, DVec3};
use armillary::input::{InputEvent, Key, MouseButton};
use armillary::motion::Joint;
use armillary::{Engine, GlobalTransform};

pub fn controlled(mut engine: Engine) -> Engine {
    engine.set_controls(Control::ALL);
    engine.update();
    engine
}

pub fn open(name: &str) -> Engine {
    controlled(Engine::open(name).unwrap())
}

pub fn tap(engine: &mut Engine, key: Key) {
    engine.feed(InputEvent::KeyDown(key));
    engine.feed(InputEvent::KeyUp(key));
    engine.update();
}

pub fn act(engine: &mut Engine, action: Action) {
    engine.world_mut().resource_mut::<Actions>().send(action);
    engine.update();
}

pub fn hold(engine: &mut Engine, keys: &[Key], seconds: f64, ticks: u32) {
    for key in keys {
        engine.feed(InputEvent::KeyDown(*key));
    }
    for _ in 0..ticks {
        engine.tick(seconds / f64::from(ticks)).unwrap();
    }
    for key in keys {
        engine.feed(InputEvent::KeyUp(*key));
    }
    engine.update();
}

pub fn pixel_of_point(engine: &Engine, point: DVec3) -> DVec2 {
    let trace = engine.view().trace(&GlobalTransform::IDENTITY, point);
    trace.window.unwrap().truncate()
}

pub fn drag(engine: &mut Engine, from: DVec2, by: DVec2) {
    drag_with(engine, MouseButton::Left, from, by);
}

pub fn click(engine: &mut Engine, at: DVec2) {
    drag(engine, at, DVec2::ZERO);
}

pub fn scroll(engine: &mut Engine, at: DVec2, notches: f64) {
    engine.feed(InputEvent::PointerMoved(at.x, at.y));
    engine.feed(InputEvent::Wheel(0.0, notches));
    engine.update();
}

pub fn drag_with(engine: &mut Engine, button: MouseButton, from: DVec2, by: DVec2) {
    engine.feed(InputEvent::PointerMoved(from.x, from.y));
    engine.feed(InputEvent::MouseDown(button));
    engine.feed(InputEvent::PointerMoved(from.x + by.x, from.y + by.y));
    engine.feed(InputEvent::MouseUp(button));
    engine.update();
}

pub fn select(engine: &mut Engine, node: &str) {
    let node = engine.node(node).unwrap();
    engine.world_mut().resource_mut::<Selection>().node = Some(node);
}

pub fn global(engine: &Engine, node: &str) -> GlobalTransform {
    *engine.world().get(engine.node(node).unwrap()).unwrap()
}

pub fn joint(engine: &Engine, name: &str) -> f64 {
    engine
        .world()
        .get::<Joint>(engine.joint(name).unwrap())
        .unwrap()
        .value()
}

pub fn select_entity(engine: &mut Engine, node: Option<Entity>) {
    let mut selection = engine.world_mut().resource_mut::<Selection>();
    selection.node = node;
    selection.joint = None;
    engine.update();
}

/// Where a point of a node shows.
pub fn pixel_of(engine: &Engine, node: Entity, point: DVec3) -> DVec2 {
    let pose = engine.world().get::<GlobalTransform>(node).unwrap();
    engine.view().trace(pose, point).window.unwrap().truncate()
}

/// Ticks until neither the camera nor an arm is on its way.
pub fn come_to_rest(engine: &mut Engine) {
    for _ in 0..2000 {
        let is_reaching = engine.world().get_resource::<Reach>().is_some_and(Reach::is_moving);
        if !is_reaching && !engine.world().resource::<Pilot>().is_travelling() {
            return;
        }
        engine.tick(1.0 / 60.0).unwrap();
    }
    panic!("it never came to rest");
}
