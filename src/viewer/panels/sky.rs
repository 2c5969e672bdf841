//! For a scene with bodies: the date, a list to fly from, its moments, and figures on the one that is visited.

use bevy_ecs::prelude::*;
use egui::{Button, DragValue, Grid, Key, RichText, ScrollArea, TextEdit, Ui};

use super::phone::is_a_phone;
use super::widgets::{WARNING_COLOR, action_button, color32, explained, heading, named, select_all};
use crate::camera::{View, Viewpoint};
use crate::controls::{Action, Actions, Selection, body_of, is_site, nearest_site, standpoint, visited_body};
use crate::error::printable;
use crate::hierarchy::{GlobalTransform, Parent, in_order};
use crate::motion::{Clock, Date, Moment, Orbit, Playback};
use crate::render::{Body, Label};
use crate::scene::describe;
use crate::sky::Standpoint;

/// The IAU's astronomical unit.
const METRES_IN_AN_AU: f64 = 149_597_870_700.0;
const INDENT: f32 = 12.0;
const ROW_HEIGHT: f32 = 16.0;
const READOUTS_HEIGHT: f32 = 84.0;
/// Each with the most degrees that it has either way. Dragging one by a point changes it by so many.
const COORDINATES: [(&str, f64, &str); 2] = [("Latitude", 90.0, "° N"), ("Longitude", 180.0, "° E")];
const PLACE_SPEED: f64 = 0.1;

#[derive(Default)]
pub(super) struct Sky {
    /// What is in the date field. It follows the clock, but not while it is being typed in.
    date: String,
    is_date_wrong: bool,
    /// The latitude and the longitude to stand at, in degrees.
    place: [f64; 2],
}

impl Sky {
    pub fn show(&mut self, ui: &mut Ui, world: &mut World) {
        // On a phone it is a low strip under the picture.
        if is_a_phone(ui.ctx()) {
            ui.columns_const(|[left, right]| {
                let details = ScrollArea::vertical().id_salt("details");
                details.show(left, |ui| self.details(ui, world));
                list(right, world);
            });
        } else {
            self.details(ui, world);
            ui.separator();
            list(ui, world);
        }
    }

    /// The date, the readouts and the place to stand.
    fn details(&mut self, ui: &mut Ui, world: &mut World) {
        self.date(ui, world);
        ui.separator();
        let bodies = in_order::<Body>(world);
        let current = current_body(world);
        let standing = standpoint(world);
        ui.allocate_ui([ui.available_width(), READOUTS_HEIGHT].into(), |ui| {
            ui.set_min_height(READOUTS_HEIGHT);
            match (standing, current.or(bodies.first().copied())) {
                (Some(standpoint), _) => sky_readouts(ui, world, standpoint),
                (None, Some(body)) => readouts(ui, world, body),
                (None, None) => {}
            }
        });
        self.place(ui, world, current.filter(|body| !is_site(world, *body)), standing);
    }

    /// While the person stands, the numbers move them at once.
    fn place(&mut self, ui: &mut Ui, world: &mut World, body: Option<Entity>, standing: Option<Standpoint>) {
        if let Some(standpoint) = standing {
            self.place = [standpoint.latitude, standpoint.longitude].map(f64::to_degrees);
        }
        let mut goes_there = false;
        let row = |ui: &mut Ui| {
            for (degrees, (name, most, suffix)) in self.place.iter_mut().zip(COORDINATES) {
                let field = DragValue::new(degrees)
                    .range(-most..=most)
                    .speed(PLACE_SPEED)
                    .suffix(suffix);
                let field = field.clamp_existing_to_range(false).update_while_editing(false);
                let field = field.custom_formatter(|degrees, _| format!("{degrees:.2}"));
                goes_there |= explained(ui.add(field), name).changed() && standing.is_some();
            }
        };
        ui.horizontal(row);
        let Some(body) = body else {
            ui.add_enabled(false, Button::new("Stand there"))
                .on_disabled_hover_text("Fly to a world first");
            return;
        };
        if standing.is_some() {
            action_button(ui, world, Button::new("Take off"), Action::GoTo(body));
        } else {
            goes_there = ui
                .button("Stand there")
                .on_hover_text("Or double-click the world")
                .clicked();
        }
        if goes_there {
            let [latitude, longitude] = self.place.map(f64::to_radians);
            world.resource_mut::<Actions>().send(Action::Stand {
                body,
                latitude,
                longitude,
            });
        }
    }

    fn date(&mut self, ui: &mut Ui, world: &mut World) {
        let id = egui::Id::new("date");
        if !ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id)) {
            self.date = world.resource::<Clock>().date().in_words();
            self.is_date_wrong = false;
        }
        let field = ui.add(TextEdit::singleline(&mut self.date).id(id).desired_width(f32::INFINITY));
        let field = named(field, "Date field");
        let field = field.on_hover_text("Type a date in UTC, such as 2024-04-08 18:17, and press Enter");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered {
            let date = self.date.trim().trim_end_matches("UTC").trim().parse::<Date>();
            self.is_date_wrong = date.is_err();
            match date {
                Ok(date) => {
                    world.resource_mut::<Actions>().send(Action::SetDate(date));
                    // At days to the second, that date would be gone before it was seen.
                    world.resource_mut::<Playback>().paused = true;
                }
                Err(_) => field.request_focus(),
            }
        } else if field.gained_focus() && !self.is_date_wrong {
            select_all(ui, field.id, &self.date);
        }
        if self.is_date_wrong {
            ui.colored_label(WARNING_COLOR, "Write it as 2024-04-08 18:17");
        }
        ui.horizontal(|ui| {
            action_button(ui, world, Button::new("Now"), Action::SetDate(Date::now()));
            if nearest_site(world).is_some() {
                action_button(ui, world, Button::new("☀ Daylight"), Action::Daylight)
                    .on_hover_text("The next afternoon at the landing site (L)");
            }
        });
    }
}

/// The one that is visited, or else the one that is selected.
fn current_body(world: &World) -> Option<Entity> {
    let selected = world.resource::<Selection>().node.and_then(|node| body_of(world, node));
    visited_body(world).or(selected)
}

/// The bodies and the moments.
fn list(ui: &mut Ui, world: &mut World) {
    let bodies = in_order::<Body>(world);
    let standing = standpoint(world);
    let marked = standing.map_or(current_body(world), |standpoint| standpoint.tracks);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().button_padding.y = 0.0;
    ui.spacing_mut().interact_size.y = ROW_HEIGHT;
    let moments = in_order::<Moment>(world);
    // The moments follow the bodies, under a heading.
    let count = bodies.len() + moments.len() + usize::from(!moments.is_empty());
    ScrollArea::vertical()
        .auto_shrink(false)
        .show_rows(ui, ROW_HEIGHT, count, |ui, rows| {
            for number in rows {
                ui.horizontal(|ui| match number.checked_sub(bodies.len()) {
                    None => row(ui, world, bodies[number], marked == Some(bodies[number]), standing),
                    Some(0) => heading(ui, "Moments"),
                    Some(place) => moment_row(ui, world, moments[place - 1]),
                });
            }
        });
}

/// Its label, or else its name with a capital.
pub(super) fn title(world: &World, body: Entity) -> String {
    if let Some(Label(label)) = world.get(body) {
        return printable(label);
    }
    let name = describe(world, body);
    let mut letters = name.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// The body that it circles or stands on.
fn primary(world: &World, body: Entity) -> Option<Entity> {
    body_of(world, world.get::<Parent>(body)?.0)
}

/// A click flies there or, from the ground of another world, tracks it.
fn row(ui: &mut Ui, world: &mut World, body: Entity, is_current: bool, standing: Option<Standpoint>) {
    let is_moon = primary(world, body).is_some_and(|planet| primary(world, planet).is_some());
    if is_moon && !is_site(world, body) {
        ui.add_space(INDENT);
    }
    let color = world
        .get::<Body>(body)
        .map(|body| color32(body.color))
        .unwrap_or_default();
    let label = (RichText::new("⏺").color(color).small(), title(world, body));
    let action = match standing {
        Some(standpoint) if standpoint.body != body => Action::Track((!is_current).then_some(body)),
        _ => Action::GoTo(body),
    };
    action_button(ui, world, Button::selectable(is_current, label), action);
}

fn moment_row(ui: &mut Ui, world: &mut World, camera: Entity) {
    let Some(Moment { title, date }) = world.get(camera).cloned() else {
        return;
    };
    let is_current = *world.resource::<Viewpoint>() == Viewpoint::Node(camera);
    let button = ui.add(Button::selectable(is_current, printable(&title)));
    if button.on_hover_text(date.in_words()).clicked() {
        // The figures above the list are those of the selected body, which may now be far away.
        Selection::select(world, None);
        let mut actions = world.resource_mut::<Actions>();
        actions.send(Action::SetDate(date));
        actions.send(Action::LookThrough(camera));
        // At days to the second, it would be gone before it was seen.
        world.resource_mut::<Playback>().speed = 1.0;
    }
}

/// A scene that is not to scale gives the real figures, and the camera's distance in radii.
fn readouts(ui: &mut Ui, world: &World, entity: Entity) {
    let Some((body, pose)) = world.get::<Body>(entity).zip(world.get::<GlobalTransform>(entity)) else {
        return;
    };
    let mut rows = Vec::new();
    if !is_site(world, entity) {
        rows.push(("Radius".to_owned(), length(body.true_radius.unwrap_or(body.radius))));
    }
    if let Some(orbit) = world.get::<Orbit>(entity)
        && let Some(primary) = primary(world, entity)
        && let Some(primary_pose) = world.get::<GlobalTransform>(primary)
    {
        let shrinking = body
            .true_orbit
            .map_or(1.0, |real| real / (orbit.semi_major_axis.value * orbit.unit));
        let distance = pose.centred_on(primary_pose).translation.length() * shrinking;
        rows.push((format!("From {}", title(world, primary)), length(distance)));
    }
    let from_eye = pose.centred_on(&world.resource::<View>().pose).translation.length();
    rows.push(match body.true_radius {
        Some(_) if body.radius > 0.0 => ("From you".to_owned(), format!("{:.1} radii", from_eye / body.radius)),
        _ if is_site(world, entity) => ("From you".to_owned(), length(from_eye)),
        _ => ("Your altitude".to_owned(), length(from_eye - body.radius)),
    });

    table(ui, &title(world, entity), rows);
}

/// Where the person looks, from the ground.
fn sky_readouts(ui: &mut Ui, world: &World, mut standpoint: Standpoint) {
    if let Some(horizon) = standpoint.horizon(world) {
        standpoint.aim(world, &horizon);
    }
    let degrees = |radians: f64| format!("{:.2}°", radians.to_degrees());
    let tracked = standpoint
        .tracks
        .map_or("click a body".to_owned(), |body| title(world, body));
    let rows = [
        ("Tracking", tracked),
        ("Altitude", degrees(standpoint.altitude)),
        ("Azimuth", degrees(standpoint.azimuth)),
    ];
    table(ui, &format!("On {}", title(world, standpoint.body)), rows);
}

fn table(ui: &mut Ui, title: &str, rows: impl IntoIterator<Item = (impl Into<egui::WidgetText>, String)>) {
    heading(ui, title);
    Grid::new("readouts").spacing([8.0, 0.0]).show(ui, |ui| {
        for (name, value) in rows {
            ui.label(name);
            ui.strong(value);
            ui.end_row();
        }
    });
}

/// In metres, kilometres or astronomical units, whichever suits it.
fn length(metres: f64) -> String {
    let kilometres = metres / 1e3;
    if metres >= 0.1 * METRES_IN_AN_AU {
        format!("{:.3} au", metres / METRES_IN_AN_AU)
    } else if kilometres >= 1e6 {
        format!("{:.2} million km", kilometres / 1e6)
    } else if kilometres >= 1e3 {
        let whole = kilometres.round() as u32;
        format!("{},{:03} km", whole / 1000, whole % 1000)
    } else if kilometres >= 1.0 {
        format!("{kilometres:.1} km")
    } else {
        format!("{metres:.1} m")
    }
}
