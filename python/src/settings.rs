//! One table of all that can be changed about how things look. `_settings.py` checks the values.
//!
//! A setting always writes the same fields, whatever they held. So a pickle needs only the last of each, and a frame of
//! a batch does not depend on the frames that its thread drew before.

use armillary::asset::{Color, Material, Panorama, Shading};
use armillary::bevy_ecs::prelude::Entity;
use armillary::render::{AmbientOcclusion, Bloom, Focus, Fog, LightKind, Look, ToneMap};
use armillary::{Camera, Light};
use pyo3::prelude::*;

use crate::cameras;
use crate::contents::{Rgba, color_from};
use crate::errors::refuse;
use crate::pictures::{Form, Prepared};
use crate::stage::{CLEAR, Stage};

/// A node's id or 0 for the whole scene, the name of a setting, and its value.
pub type Given<'py> = (u32, String, Bound<'py, PyAny>);

/// A setting that has been read, and can be made on any thread.
pub struct Setting {
    node: u32,
    change: Change,
}

type Change = Box<dyn Fn(&mut Stage, Entity) + Send + Sync>;

impl Setting {
    pub fn read_all(given: &[Given]) -> PyResult<Vec<Self>> {
        let read = |(node, name, value): &Given| {
            let change = if *node == 0 {
                of_scene(name, value)
            } else {
                of_node(name, value)
            };
            change.map(|change| Self { node: *node, change })
        };
        given.iter().map(read).collect()
    }

    pub fn apply(&self, stage: &mut Stage) -> PyResult<()> {
        let node = if self.node == 0 {
            Entity::PLACEHOLDER
        } else {
            stage.entity(self.node)?
        };
        (self.change)(stage, node);
        Ok(())
    }
}

fn of_node(name: &str, value: &Bound<PyAny>) -> PyResult<Change> {
    let color = || value.extract().map(color_from);
    Ok(match name {
        "paint" => {
            let (rgba, picture): (Rgba, Option<Bound<PyAny>>) = value.extract()?;
            let picture = picture.map(|picture| prepared(&picture, "texture")).transpose()?;
            Box::new(move |stage, node| {
                let wallpaper = match picture.as_ref().map(|picture| &picture.get().0) {
                    Some(Form::Texture(wallpaper)) => Some(wallpaper),
                    _ => None,
                };
                stage.engine_mut().paint(node, color_from(rgba), wallpaper);
            })
        }
        "tint" => material(color()?, |own, tint| own.color = tint.with_alpha(own.color.alpha())),
        "emissive" => material(color()?, |own, color| own.emissive = color),
        "metallic" => material(value.extract()?, |own, share| physical(own).metallic = share),
        "roughness" => material(value.extract()?, |own, share| physical(own).roughness = share),
        "unlit" => material(value.extract()?, |own, is_unlit| {
            own.shading = if is_unlit { Shading::Unlit } else { Shading::Pbr };
        }),
        "light_color" => light(color()?, |own, color| own.color = color),
        "intensity" => light(value.extract()?, |own, intensity| own.intensity = intensity),
        "shadows" => light(value.extract()?, |own, shadows| own.shadows = shadows),
        "cone" => light(value.extract()?, |own, (inner, outer)| {
            own.kind = LightKind::Spot { inner, outer }
        }),
        "lens" => {
            let (lens, depths) = value.extract()?;
            let camera = cameras::calibrated(lens, depths)?;
            Box::new(move |stage, node| {
                if let Some(mut own) = stage.engine_mut().world_mut().get_mut::<Camera>(node) {
                    own.projection = camera.projection;
                    own.near = camera.near;
                    own.far = camera.far;
                }
            })
        }
        _ => return refuse("setting", format_args!("a node has no `{name}`")),
    })
}

fn of_scene(name: &str, value: &Bound<PyAny>) -> PyResult<Change> {
    let color = || value.extract().map(color_from);
    Ok(match name {
        "background" => {
            let color = color()?;
            Box::new(move |stage, _| {
                stage.clear_color = if color.alpha() < 1.0 { color } else { CLEAR };
                let look = stage.engine_mut().look_mut();
                look.background = color.with_alpha(1.0);
                look.hide_backdrop();
                drop_idle_sky(look);
            })
        }
        "background_picture" | "panorama" => {
            let picture = prepared(value, name.trim_end_matches("_picture"))?;
            Box::new(move |stage, _| surround(stage, &picture.get().0))
        }
        "ambient" => look(color()?, |own, color| {
            own.ambient = color;
            if let Some(sky) = &mut own.environment {
                sky.intensity = 0.0;
            }
            own.panorama = None;
            drop_idle_sky(own);
        }),
        "rotation" => panorama(value.extract()?, |own, angle| own.rotation = angle),
        "intensity" => panorama(value.extract()?, |own, intensity| own.intensity = intensity),
        "blur" => panorama(value.extract()?, |own, blur| own.blur = blur),
        "hide_panorama" => panorama((), |own, ()| own.visible = false),
        "show_panorama" => look((), |own, ()| {
            own.photograph = None;
            own.skybox = None;
            own.panorama.iter_mut().for_each(|panorama| panorama.visible = true);
        }),
        "exposure" => look(value.extract()?, |own, factor| own.exposure = factor),
        "is_tone_mapped" => look(value.extract()?, |own, is_on| {
            own.tone_map = if is_on { ToneMap::Neutral } else { ToneMap::Clamp };
        }),
        "bloom" => look(value.extract()?, |own, strength: f32| {
            own.bloom = (strength > 0.0).then(Bloom::default);
            own.bloom.iter_mut().for_each(|bloom| bloom.strength = strength);
        }),
        "ambient_occlusion" => look(value.extract()?, |own, radius: f32| {
            own.ambient_occlusion = (radius > 0.0).then(AmbientOcclusion::default);
            own.ambient_occlusion
                .iter_mut()
                .for_each(|shade| shade.radius = Some(radius));
        }),
        "focus" => look(value.extract()?, |own, (distance, blur): (f32, Option<f32>)| {
            let blur = blur.unwrap_or(Focus::USUAL_BLUR);
            own.focus = (distance > 0.0).then_some(Focus { distance, blur });
        }),
        "fog" => look(value.extract()?, |own, fog: Option<(Rgba, f32, f32)>| {
            own.fog = fog.map(|(color, start, end)| Fog::new(color_from(color), start, end));
        }),
        _ => return refuse("setting", format_args!("a scene has no `{name}`")),
    })
}

/// A `Picture` of `_pictures.py`, made ready for one purpose.
fn prepared(picture: &Bound<PyAny>, purpose: &str) -> PyResult<Py<Prepared>> {
    Ok(picture.call_method1("_prepared", (purpose, purpose))?.extract()?)
}

fn material<T: Copy + Send + Sync + 'static>(value: T, set: fn(&mut Material, T)) -> Change {
    Box::new(move |stage, node| stage.engine_mut().change_materials(node, |own| set(own, value)))
}

fn light<T: Copy + Send + Sync + 'static>(value: T, set: fn(&mut Light, T)) -> Change {
    Box::new(move |stage, node| {
        if let Some(mut own) = stage.engine_mut().world_mut().get_mut(node) {
            set(&mut own, value);
        }
    })
}

fn look<T: Copy + Send + Sync + 'static>(value: T, set: fn(&mut Look, T)) -> Change {
    Box::new(move |stage, _| set(stage.engine_mut().look_mut(), value))
}

/// A pickle may repeat this after the panorama has gone.
fn panorama<T: Copy + Send + Sync + 'static>(value: T, set: fn(&mut Panorama, T)) -> Change {
    Box::new(move |stage, _| {
        if let Some(own) = &mut stage.engine_mut().look_mut().panorama {
            set(own, value);
        }
    })
}

/// A simpler shading would take no notice of roughness or metal.
fn physical(material: &mut Material) -> &mut Material {
    if material.shading != Shading::Unlit {
        material.shading = Shading::Pbr;
    }
    material
}

/// Puts a photograph behind the scene, or a panorama around it in place of any other light from all sides.
fn surround(stage: &mut Stage, picture: &Form) {
    match picture {
        Form::Background(photograph) => {
            stage.clear_color = CLEAR;
            stage.engine_mut().look_mut().photograph = Some(photograph.clone());
        }
        Form::Panorama(panorama) => {
            let look = stage.engine_mut().look_mut();
            look.panorama = Some(panorama.clone());
            look.ambient = Color::BLACK;
            look.environment = None;
            look.skybox = None;
        }
        Form::Texture(_) => {}
    }
}

/// A sky that neither shows nor shines would still dim the rig's fill light. Both of the settings that can leave it so
/// drop it, since either may come last.
fn drop_idle_sky(look: &mut Look) {
    look.environment.take_if(|sky| !sky.visible && sky.intensity == 0.0);
}
