//! What belongs to a scene as a whole, and how its picture is made.

use armillary_raster::{Environment, Fog, Samples, SimdLevel, Skybox, ToneMap};
use bevy_ecs::prelude::*;

use super::{AmbientOcclusion, Bloom, Effect, Effects, Focus, StudioGround, Subject};
use crate::asset::{Color, Panorama, Photograph, Wireframe};

/// What belongs to a scene as a whole.
#[derive(Resource, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// Shows where nothing is drawn. It may be transparent.
    pub background: Color,
    /// Light that reaches every surface alike.
    pub ambient: Color,
    /// Light from a sky.
    pub environment: Option<Environment>,
    /// Light from a picture of the surroundings. A scene that has one gets no rig of lights.
    pub panorama: Option<Panorama>,
    /// Shows in place of the background, and of a visible sky or panorama.
    pub skybox: Option<Skybox>,
    /// Shows in place of all of those.
    pub photograph: Option<Photograph>,
    /// It goes by the distance from the camera, and covers surfaces but not what is behind them all.
    pub fog: Option<Fog>,
    /// Multiplies the light of every surface but the unlit ones.
    pub exposure: f32,
    /// Applies after the exposure.
    pub tone_map: ToneMap,
    /// Depth of field.
    pub focus: Option<Focus>,
    /// A floor with a soft shadow, under whatever the scene holds when it first has one.
    pub ground: Option<StudioGround>,
    /// Shade in creases and corners.
    pub ambient_occlusion: Option<AmbientOcclusion>,
    /// A glow around what is brighter than white.
    pub bloom: Option<Bloom>,
    /// A program's own post effects. They run after the bloom and the depth of field.
    pub effects: Effects,
    /// What the ground and the ambient occlusion are fitted to, once it has been measured.
    pub(crate) subject: Option<Subject>,
    /// Whether the edges that [`Alpha::Mask`](crate::asset::Alpha::Mask) cuts are antialiased, with four samples.
    pub smooth_cutouts: bool,
    /// How many times a texture may be read where it is seen at a slant, which keeps it sharp. 1 is trilinear.
    pub anisotropy: u32,
    /// Whether the stars to magnitude 6 show in their places, in the axes that orbits have.
    pub real_stars: bool,
    /// How many made-up stars are scattered over the background.
    pub stars: u32,
    /// Written under the picture.
    pub caption: Option<String>,
    /// Overlays that the scene itself asks for.
    pub overlays: Overlays,
    /// Whether the rig of a scene with no lights casts shadows.
    pub rig_shadows: bool,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            background: Color::srgb(0x10_15_22),
            ambient: Color::linear(0.1, 0.1, 0.12),
            environment: None,
            panorama: None,
            skybox: None,
            photograph: None,
            fog: None,
            exposure: 1.0,
            tone_map: ToneMap::Clamp,
            focus: None,
            ground: None,
            ambient_occlusion: None,
            bloom: None,
            effects: Effects::default(),
            subject: None,
            smooth_cutouts: false,
            anisotropy: 1,
            real_stars: false,
            stars: 0,
            caption: None,
            overlays: Overlays::default(),
            rig_shadows: false,
        }
    }
}

impl Look {
    /// A greater [`anisotropy`](Self::anisotropy) counts as this.
    pub const MOST_ANISOTROPY: u32 = 16;

    /// Every post effect that is on, in its order.
    pub(crate) fn post_effects(&self) -> Vec<&dyn Effect> {
        let bloom = self.bloom.iter().map(|bloom| bloom as &dyn Effect);
        let focus = self.focus.iter().map(|focus| focus as &dyn Effect);
        bloom.chain(focus).chain(self.effects.iter()).collect()
    }

    pub(crate) fn lacks_a_subject(&self) -> bool {
        let has_no_radius = self
            .ambient_occlusion
            .is_some_and(|occlusion| occlusion.radius.is_none());
        self.subject.is_none() && (self.ground.is_some() || has_no_radius)
    }

    /// Leaves only the plain background behind the scene. A sky or a panorama still sheds its light.
    pub fn hide_backdrop(&mut self) {
        self.real_stars = false;
        self.stars = 0;
        self.skybox = None;
        self.photograph = None;
        if let Some(sky) = &mut self.environment {
            sky.visible = false;
        }
        if let Some(panorama) = &mut self.panorama {
            panorama.visible = false;
        }
    }

    /// Leaves nothing at all behind the scene, so that its picture can be laid over another.
    pub fn make_transparent(&mut self) {
        self.background = self.background.with_alpha(0.0);
        self.hide_backdrop();
    }

    /// Blurs what is not at this distance: by as much as before, or else by the usual amount.
    pub fn focus_at(&mut self, distance: f32) {
        let blur = self.focus.map_or(Focus::USUAL_BLUR, |focus| focus.blur);
        self.focus = Some(Focus { distance, blur });
    }

    /// What a model that is opened alone gets: sky light, shadows and a tone map.
    pub fn studio() -> Self {
        let mut sky = Environment::default();
        sky.intensity = 0.7;
        let background = Color::srgb(0x30_36_42);
        let ambient = Color::BLACK;
        Self {
            background,
            ambient,
            environment: Some(sky),
            tone_map: ToneMap::Neutral,
            rig_shadows: true,
            ..Self::default()
        }
    }
}

/// Lines that explain a scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlays {
    /// Each node's frame: x red, y green and z blue.
    pub axes: bool,
    /// The level plane through the origin.
    pub grid: bool,
    /// The box around each mesh.
    pub bounds: bool,
    /// A short line along the normal at each vertex.
    pub normals: bool,
    /// What the other cameras see.
    pub frusta: bool,
    /// Where lines along the three axes meet.
    pub vanishing_points: bool,
    /// The line on which level directions vanish.
    pub horizon: bool,
    /// The frame of each link of a robot.
    pub link_frames: bool,
    /// Each joint's axis, with an arc from its zero to its value.
    pub joint_axes: bool,
    /// A dot at the centre of mass of each link of a URDF.
    pub centres_of_mass: bool,
    /// For each such link, the uniform box that has its mass and inertia.
    pub inertia: bool,
    /// Lines between the [real stars](Look::real_stars), and the names of their constellations.
    pub constellations: bool,
}

impl Overlays {
    /// Each switch with its name, for a menu or a command line.
    pub fn switches(&mut self) -> impl Iterator<Item = (&'static str, &mut bool)> {
        let Self {
            axes,
            grid,
            bounds,
            normals,
            frusta,
            vanishing_points,
            horizon,
            link_frames,
            joint_axes,
            centres_of_mass,
            inertia,
            constellations,
        } = self;
        [
            ("axes", axes),
            ("grid", grid),
            ("bounds", bounds),
            ("normals", normals),
            ("frusta", frusta),
            ("vanishing-points", vanishing_points),
            ("horizon", horizon),
            ("link-frames", link_frames),
            ("joint-axes", joint_axes),
            ("centres-of-mass", centres_of_mass),
            ("inertia", inertia),
            ("constellations", constellations),
        ]
        .into_iter()
    }

    pub(crate) fn union(mut self, mut other: Self) -> Self {
        for ((_, mine), (_, theirs)) in self.switches().zip(other.switches()) {
            *mine |= *theirs;
        }
        self
    }
}

/// What the pixels show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channel {
    /// The lit scene.
    #[default]
    Color,
    /// Near as white and far as dark.
    Depth,
    /// View-space normals as colours.
    Normals,
    /// A colour for each node.
    Ids,
}

/// A look at the camera from outside, while the scene passes through the pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observer {
    /// 0 is world space, 1 view space, 2 the canonical cube and 3 the screen.
    pub stage: f64,
    /// Radians around the space's +Y.
    pub azimuth: f64,
    /// Radians above its horizon.
    pub elevation: f64,
}

impl Observer {
    /// From the side and a little above.
    pub fn at_stage(stage: f64) -> Self {
        Self {
            stage,
            azimuth: -55f64.to_radians(),
            elevation: 22f64.to_radians(),
        }
    }
}

/// How the picture is made.
#[derive(Resource, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderSettings {
    /// How many samples a pixel has. More give smoother edges.
    pub samples: Samples,
    /// The instructions that may be used.
    pub simd: SimdLevel,
    /// Whether the lights that are meant to cast shadows do.
    pub shadows: bool,
    /// Whether the main picture gets depths, ids and normals too.
    pub sensors: bool,
    /// What the pixels show.
    pub channel: Channel,
    /// Unless it is off, this takes the place of every material's own.
    pub wireframe: Wireframe,
    /// Overlays beyond the scene's own.
    pub overlays: Overlays,
    /// Whether labels, captions, trails, orbit lines and markers are drawn.
    pub annotations: bool,
    /// Whether the caption is among those. A window with a bar writes it under the picture instead.
    pub caption: bool,
    /// Draws this in place of the camera's own picture.
    pub observer: Option<Observer>,
    /// The node that overlays single out.
    pub selected: Option<Entity>,
    /// Whether its axes are drawn. They would be mistaken for the handles that move it.
    pub(crate) has_selected_axes: bool,
    /// Multiplies the size of text, lines and dots.
    pub pixel_scale: f32,
}

impl Default for RenderSettings {
    fn default() -> Self {
        Self {
            samples: Samples::Four,
            simd: SimdLevel::Auto,
            shadows: true,
            sensors: false,
            channel: Channel::Color,
            wireframe: Wireframe::Off,
            overlays: Overlays::default(),
            annotations: true,
            caption: true,
            observer: None,
            selected: None,
            has_selected_axes: true,
            pixel_scale: 1.0,
        }
    }
}
