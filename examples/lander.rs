//! A lunar lander, for keyboard or pad. `docs/library.md` walks through it.
//!
//! `cargo run --release --example lander`
//!
//! Add `-- --record flight.ron` to keep your input, and `-- --replay flight.ron` to hear how that flight ends.

#[path = "lander/flame.rs"]
mod flame;
#[path = "lander/moon.rs"]
mod moon;
#[path = "lander/scenery.rs"]
mod scenery;

use armillary::prelude::*;
use moon::Ground;
use scenery::{Plots, Radar, Scenery};

// Metres, seconds and radians.
const STEP: f64 = 1.0 / 120.0;
const GRAVITY: DVec3 = dvec3(0.0, -1.62, 0.0);
const FULL_THRUST: f64 = 5.0;
const FULL_TANK_SECONDS: f64 = 24.0;
const MOST_TILT: f64 = 0.6;
/// The craft closes this many times the gap to the tilt that is asked for, each second.
const TILT_RESPONSE: f64 = 3.5;
/// Where the feet are, in the craft's frame.
const FEET: [DVec3; 4] =
    [dvec3(1.6, -2.0, 1.6), dvec3(-1.6, -2.0, 1.6), dvec3(1.6, -2.0, -1.6), dvec3(-1.6, -2.0, -1.6)];

// What the legs can take.
const SAFE_DESCENT: f64 = 3.0;
const SAFE_DRIFT: f64 = 2.0;
const SAFE_TILT: f64 = 0.25;

const CHASE_OFFSET: DVec3 = dvec3(0.0, 7.0, 19.0);
const CHASE_RESPONSE: f64 = 2.5;
const GOOD: u32 = 0x70_ff_90;
const BAD: u32 = 0xff_60_50;

/// How a flight has gone so far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// Nothing moves until the first burn.
    Waiting,
    /// Under way.
    Flying,
    /// Down in one piece.
    Landed {
        /// For a soft touch and for fuel that is left, times the pad's bonus.
        score: u32,
    },
    /// Down in many pieces, for this reason.
    Crashed(&'static str),
}

/// The state of the game.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Flight {
    /// How it has gone.
    pub outcome: Outcome,
    /// Where the craft's centre is.
    pub position: DVec3,
    /// In metres a second.
    pub velocity: DVec3,
    /// How far the feet are above what is straight below.
    pub altitude: f64,
    /// Radians to the right, and forwards.
    tilt: DVec2,
    throttle: f64,
    /// Seconds of full thrust.
    fuel: f64,
    seconds_since_crash: f64,
}

impl Flight {
    const START: Self = Self {
        outcome: Outcome::Waiting,
        position: dvec3(-14.0, 34.0, 52.0),
        velocity: dvec3(0.5, 0.0, -4.0),
        altitude: 0.0,
        tilt: DVec2::ZERO,
        throttle: 0.0,
        fuel: FULL_TANK_SECONDS,
        seconds_since_crash: 0.0,
    };

    fn attitude(&self) -> DQuat {
        DQuat::from_scaled_axis(dvec3(-self.tilt.y, 0.0, -self.tilt.x))
    }
}

#[derive(Resource, Default)]
struct BestScore(u32);

/// The entities that the systems move.
#[derive(Resource)]
struct Cast {
    craft: Entity,
    flame: Entity,
    chase_camera: Entity,
    overhead_camera: Entity,
}

/// A part of the craft, with its place there until a crash sends it flying.
#[derive(Component)]
struct CraftPart(DAffine3);

/// The whole game, ready to tick. It needs no window.
pub fn game() -> armillary::Result<Engine> {
    let mut options = LoadOptions::default();
    options.shaders.register("flame", flame::flame);
    let mut engine = Engine::from_scene(&Scene::from_ron_with(include_str!("lander/craft.ron"), &options)?);
    let ground = moon::spawn(&mut engine)?;
    let craft = engine.node("craft")?;
    let flame = engine.node("flame")?;

    let world = engine.world_mut();
    world.entity_mut(ground).insert(Scenery);
    world.insert_resource(Plots::new()?);
    let mut nodes = world.query::<(Entity, &Parent, &Transform)>();
    let on_craft = nodes.iter(world).filter(|(part, parent, _)| parent.0 == craft && *part != flame);
    let parts: Vec<_> = on_craft.map(|(part, _, place)| (part, CraftPart(place.0))).collect();
    world.insert_batch(parts);
    let inset = Inset::new(dvec2(0.76, 0.03), dvec2(0.22, 0.34)).with_border(Color::WHITE);
    let overhead_camera = world.spawn((Camera::perspective(1.2), inset)).id();
    let chase_start = Transform::from_translation(Flight::START.position + CHASE_OFFSET);
    let chase_camera = world.spawn((Camera::perspective(0.95), chase_start)).id();
    world.insert_resource(Cast { craft, flame, chase_camera, overhead_camera });
    world.insert_resource(Flight::START);
    world.init_resource::<BestScore>();

    engine.set_viewpoint(chase_camera);
    // The keys are the game's, so the engine's own controls stay off.
    engine.set_controls(&[]);
    engine.set_fixed_step(STEP)?;
    engine.add_fixed_systems((steer, fly, strew_scenery, touch_down).chain());
    engine.add_systems(Stage::Input, quit_on_escape);
    engine.add_systems(Stage::Motion, (place_craft, scatter_wreck, place_cameras));
    engine.add_systems(Stage::Camera, (draw_guides, write_instruments, draw_fuel_bar));
    Ok(engine)
}

fn quit_on_escape(input: Res<Input>, mut quit: ResMut<Quit>) {
    if input.keys().just_pressed(Key::Escape) {
        quit.request();
    }
}

/// Reads the keys and every pad.
fn steer(input: Res<Input>, time: Res<Time>, mut flight: ResMut<Flight>) {
    let keys = input.keys();
    let mut lean = dvec2(keys.axis(Key::A, Key::D), keys.axis(Key::S, Key::W));
    lean += dvec2(keys.axis(Key::ArrowLeft, Key::ArrowRight), keys.axis(Key::ArrowDown, Key::ArrowUp));
    let mut throttle = f64::from(keys.active(Key::Space));
    let mut starts_again = keys.just_pressed(Key::R);
    for pad in input.pads() {
        let buttons = pad.buttons();
        lean += pad.left_stick();
        lean.x += buttons.axis(PadButton::DPadLeft, PadButton::DPadRight);
        lean.y += buttons.axis(PadButton::DPadDown, PadButton::DPadUp);
        throttle += pad.right_trigger() + f64::from(buttons.active(PadButton::South));
        starts_again |= buttons.just_pressed(PadButton::Start);
    }

    if starts_again {
        *flight = Flight::START;
    }
    if flight.outcome == Outcome::Waiting && throttle > 0.0 {
        flight.outcome = Outcome::Flying;
    }
    if flight.outcome == Outcome::Flying {
        let gap = lean.clamp_length_max(1.0) * MOST_TILT - flight.tilt;
        flight.tilt += gap * TILT_RESPONSE * time.delta();
        flight.throttle = if flight.fuel > 0.0 { throttle.min(1.0) } else { 0.0 };
    }
}

/// Newton's second law, by the semi-implicit Euler method.
fn fly(time: Res<Time>, mut flight: ResMut<Flight>) {
    let seconds = time.delta();
    if let Outcome::Crashed(_) = flight.outcome {
        flight.seconds_since_crash += seconds;
    }
    if flight.outcome == Outcome::Flying {
        let thrust = flight.attitude() * DVec3::Y * FULL_THRUST * flight.throttle;
        flight.velocity += (thrust + GRAVITY) * seconds;
        flight.position = flight.position + flight.velocity * seconds;
        flight.fuel = (flight.fuel - flight.throttle * seconds).max(0.0);
    }
}

fn strew_scenery(flight: Res<Flight>, ground: Res<Ground>, mut plots: ResMut<Plots>, mut commands: Commands) {
    plots.fill_around(flight.position, &ground, &mut commands);
}

/// Measures the altitude under each foot, and judges the landing when the first one touches.
fn touch_down(radar: Radar, mut flight: ResMut<Flight>, mut best: ResMut<BestScore>) {
    let mut bonus = u32::MAX;
    let mut slope: f64 = 0.0;
    flight.altitude = f64::INFINITY;
    for foot in FEET {
        let foot = flight.position + flight.attitude() * foot;
        let Some(ground) = radar.ground_at(foot) else { continue };
        flight.altitude = flight.altitude.min(foot.y - ground.point.y);
        // A pad counts only if all four feet are on it.
        let pad = radar.pad(&ground);
        bonus = bonus.min(pad.map_or(1, |pad| pad.bonus));
        if pad.is_none() {
            slope = slope.max(ground.normal.angle_between(DVec3::Y));
        }
    }
    if flight.outcome != Outcome::Flying || (flight.altitude > 0.0 && flight.altitude.is_finite()) {
        return;
    }

    let descent = -flight.velocity.y;
    flight.throttle = 0.0;
    flight.outcome = if flight.altitude.is_infinite() {
        Outcome::Crashed("Lost beyond the hills")
    } else if descent > SAFE_DESCENT {
        Outcome::Crashed("Too fast")
    } else if flight.velocity.xz().length() > SAFE_DRIFT {
        Outcome::Crashed("Too much drift")
    } else if flight.tilt.length() > SAFE_TILT {
        Outcome::Crashed("Not upright")
    } else if slope > SAFE_TILT {
        Outcome::Crashed("Too steep a slope")
    } else {
        let softness = 1.0 - descent.max(0.0) / SAFE_DESCENT;
        let score = (50.0 * softness + 100.0 * flight.fuel / FULL_TANK_SECONDS) as u32 * bonus;
        best.0 = best.0.max(score);
        Outcome::Landed { score }
    };
}

/// Where to show the craft. A frame falls between two fixed steps, so the craft goes on for the share that has passed.
fn shown_position(flight: &Flight, time: &Time) -> DVec3 {
    let seconds = if flight.outcome == Outcome::Flying { time.overstep() * STEP } else { 0.0 };
    flight.position + flight.velocity * seconds
}

fn place_craft(
    flight: Res<Flight>,
    time: Res<Time>,
    cast: Res<Cast>,
    mut places: Query<&mut Transform>,
    mut commands: Commands,
) -> Result {
    let position = shown_position(&flight, &time);
    places.get_mut(cast.craft)?.0 = DAffine3::from_rotation_translation(flight.attitude(), position);

    if flight.throttle == 0.0 {
        commands.entity(cast.flame).insert(HiddenSubtree);
    } else {
        places.get_mut(cast.flame)?.matrix3.y_axis.y = flight.throttle;
        commands.entity(cast.flame).remove::<HiddenSubtree>();
    }
    Ok(())
}

/// After a crash each part tumbles away on a parabola of its own. At any other time this puts it in its place.
fn scatter_wreck(flight: Res<Flight>, mut parts: Query<(Entity, &CraftPart, &mut Transform)>) {
    let seconds = flight.seconds_since_crash;
    for (entity, CraftPart(place), mut transform) in &mut parts {
        let draw = |which: f64| moon::random(dvec2(entity.index_u32().into(), which));
        let launch = dvec3(draw(1.0) - 0.5, draw(2.0), draw(3.0) - 0.5) * 6.0 + flight.velocity.with_y(0.0) / 2.0;
        let flown = flight.attitude().inverse() * (launch * seconds + GRAVITY * seconds * seconds / 2.0);
        let tumble = DAffine3::from_quat(DQuat::from_scaled_axis(launch * seconds / 2.0));
        transform.0 = DAffine3::from_translation(flown) * *place * tumble;
    }
}

fn place_cameras(
    flight: Res<Flight>,
    time: Res<Time>,
    cast: Res<Cast>,
    radar: Radar,
    mut places: Query<&mut Transform>,
) -> Result {
    let craft = shown_position(&flight, &time);
    let mut chase = places.get_mut(cast.chase_camera)?;
    let mut wanted = craft + CHASE_OFFSET;
    // It stays above any hill behind the craft.
    if let Some(ground) = radar.ground_at(wanted) {
        wanted.y = wanted.y.max(ground.point.y + 3.0);
    }
    let eye = chase.translation.lerp(wanted, (CHASE_RESPONSE * time.delta()).min(1.0));
    *chase = Transform::looking_at(eye, craft - 2.0 * DVec3::Y);

    // High above the craft and straight down, with forwards at the top of its picture.
    let down = DQuat::from_rotation_x(-std::f64::consts::FRAC_PI_2);
    places.get_mut(cast.overhead_camera)?.0 = DAffine3::from_rotation_translation(down, craft + 16.0 * DVec3::Y);
    Ok(())
}

/// A plumb line to the ground, and the path that the craft would fall along with its engine off.
fn draw_guides(flight: Res<Flight>, radar: Radar, mut sketch: ResMut<Sketch>) {
    const DASH_SECONDS: f64 = 0.15;
    const DASHES: u32 = 40;
    if !matches!(flight.outcome, Outcome::Waiting | Outcome::Flying) {
        return;
    }
    let world = &GlobalTransform::IDENTITY;
    if let Some(ground) = radar.ground_at(flight.position) {
        sketch.line(world, flight.position, ground.point, Color::WHITE.with_alpha(0.3));
        sketch.dot(world, ground.point, Color::WHITE);
    }
    let after = |seconds: f64| flight.position + flight.velocity * seconds + GRAVITY * seconds * seconds / 2.0;
    for dash in 1..DASHES {
        let start = f64::from(2 * dash) * DASH_SECONDS;
        sketch.line(world, after(start), after(start + DASH_SECONDS), Color::srgb(0x60_c0_ff));
    }
}

fn draw_fuel_bar(flight: Res<Flight>, mut sketch: ResMut<Sketch>) {
    const SIZE: DVec2 = dvec2(170.0, 14.0);
    const LOW: f64 = 0.2;
    let share = flight.fuel / FULL_TANK_SECONDS;
    let color = Color::srgb(if share > LOW { GOOD } else { BAD });
    sketch.write(ScreenText::new(dvec2(0.0, 0.225), "Fuel").with_color(color).with_scale(1.3));
    let tank = ScreenRectangle::new(dvec2(0.0, 0.3), SIZE, Color::BLACK.with_alpha(0.6)).with_offset(dvec2(12.0, 0.0));
    sketch.show(tank.clone());
    sketch.show(tank.with_size(SIZE * dvec2(share, 1.0)).with_color(color));
}

fn write_instruments(flight: Res<Flight>, best: Res<BestScore>, mut sketch: ResMut<Sketch>) {
    let descent = flight.velocity.y.min(0.0).abs();
    let drift = flight.velocity.xz().length();
    let gauges = [
        (format!("Altitude {:.1} m", flight.altitude.max(0.0)), true),
        (format!("Descent {descent:.1} m/s"), descent <= SAFE_DESCENT),
        (format!("Drift {drift:.1} m/s"), drift <= SAFE_DRIFT),
    ];
    for (row, (reading, is_safe)) in gauges.into_iter().enumerate() {
        let color = Color::srgb(if is_safe { GOOD } else { BAD });
        sketch.write(ScreenText::new(dvec2(0.0, 0.075 * row as f64), reading).with_color(color).with_scale(1.3));
    }
    let help = "Burn: Space, A or right trigger   Tilt: arrows, WASD or left stick   Again: R or Start";
    sketch.write(ScreenText::new(ScreenText::BOTTOM_LEFT, help));

    let (news, color) = match flight.outcome {
        Outcome::Flying => return,
        Outcome::Waiting => ("Land gently on a pad. Burn to begin.".to_owned(), Color::WHITE),
        Outcome::Landed { score } => (format!("Landed! {score} points. Best: {}", best.0), Color::srgb(GOOD)),
        Outcome::Crashed(reason) => (format!("{reason}. Try again!"), Color::srgb(BAD)),
    };
    sketch.write(ScreenText::new(dvec2(0.5, 0.1), news).with_color(color).with_scale(1.8));
}

#[cfg(not(test))]
fn main() {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}

#[cfg(not(test))]
fn run() -> armillary::Result<()> {
    use armillary::Recording;

    let play = |engine| Viewer::new(engine).with_title("Lander").with_status(false).run();
    let mut engine = game()?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.as_slice() {
        [] => engine = play(engine)?,
        [flag, file] if flag == "--record" => {
            engine.world_mut().init_resource::<Recording>();
            engine = play(engine)?;
            engine.world().resource::<Recording>().save(file)?;
        }
        [flag, file] if flag == "--replay" => engine.replay(&Recording::load(file)?)?,
        _ => return Err(armillary::Error::new("usage: lander [--record FILE | --replay FILE]")),
    }
    println!("{:?}", engine.world().resource::<Flight>().outcome);
    Ok(())
}
