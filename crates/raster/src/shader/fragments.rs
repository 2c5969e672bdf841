//! What a shader is given.
//!
//! Pixels are shaded in batches of up to eight runs of sixteen. Each input is worked out for a whole batch when the
//! shader first asks for it, so what a shader does not read costs nothing.

use std::cell::{Cell, OnceCell, RefCell};

use armillary_core::asset::{Map, Material};
use glam::Vec3;

use super::floats::{Floats, LANES};
use super::vectors::{Rgba, Vec2s, Vec3s};
use crate::simd::rows::{RUNS, Row, Vec3Row};

/// Sixteen points on one mesh, one for each pixel that is being coloured. They need not be neighbours.
///
/// Directions have the world's axes, and a length of 1.
#[derive(Clone, Copy)]
pub struct Fragments<'a> {
    pub(crate) batch: &'a Inputs<'a>,
    pub(crate) run: usize,
}

/// One light, as it reaches sixteen points.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct IncomingLight {
    /// The way to the light.
    pub direction: Vec3s,
    /// What a white matt surface that faced it would show there, with nothing in the way.
    pub color: Vec3s,
    /// From 0 in its shadow to 1 outside. If it casts shadows, a surface that faces away is in its own.
    pub shadow: Floats,
}

impl<'a> Fragments<'a> {
    /// Where each point is in the world. Far from the origin, [`local_position`](Self::local_position) is finer.
    #[inline(always)]
    pub fn position(&self) -> Vec3s {
        self.input(Input::Position)
    }

    /// Where it is in its mesh's own space. A pattern made from this moves with the mesh.
    #[inline(always)]
    pub fn local_position(&self) -> Vec3s {
        self.input(Input::LocalPosition)
    }

    /// The normal on the side that shows, as the material's normal map tilts it.
    #[inline(always)]
    pub fn normal(&self) -> Vec3s {
        self.input(Input::Normal)
    }

    /// The way to the viewer.
    #[inline(always)]
    pub fn to_viewer(&self) -> Vec3s {
        self.input(Input::ToViewer)
    }

    /// The mesh's texture coordinates, or zero if it has none.
    #[inline(always)]
    pub fn uv(&self) -> Vec2s {
        let Vec3s { x, y, .. } = self.input(Input::Uv);
        Vec2s { x, y }
    }

    /// Its second set of those.
    #[inline(always)]
    pub fn second_uv(&self) -> Vec2s {
        let Vec3s { x, y, .. } = self.input(Input::SecondUv);
        Vec2s { x, y }
    }

    /// The base colour: the material's colour, times its texture and the mesh's vertex colours.
    #[inline(always)]
    pub fn color(&self) -> Vec3s {
        self.input(Input::Color)
    }

    /// The alpha of that product.
    #[inline(always)]
    pub fn alpha(&self) -> Floats {
        self.input(Input::Alpha).x
    }

    /// What a white matt surface would show of the ambient light, the sky and the panorama, less any occlusion.
    #[inline(always)]
    pub fn ambient(&self) -> Vec3s {
        self.input(Input::Ambient)
    }

    /// About how many metres of the surface a pixel covers. A pattern that is finer than this will sparkle.
    #[inline(always)]
    pub fn metres_per_pixel(&self) -> Floats {
        self.input(Input::Footprint).x
    }

    /// The same, in texture coordinates.
    #[inline(always)]
    pub fn uv_per_pixel(&self) -> Floats {
        self.input(Input::Footprint).y
    }

    /// The directional, point and spot lights, in their order. Those that reach none of these points may be left out.
    #[inline(always)]
    pub fn lights(&self) -> impl Iterator<Item = IncomingLight> + use<'a> {
        let Self { batch, run } = *self;
        let lights = batch.lights.get(|memory| batch.source.borrow_mut().lights(memory));
        lights.rows.iter().zip(&lights.strides).map(
            #[inline(always)]
            move |(light, stride)| IncomingLight {
                direction: vectors(&light.direction, run * stride),
                color: vectors(&light.color, run * stride),
                shadow: Floats(light.shadow.0[run * stride % RUNS].0),
            },
        )
    }

    /// Reads any map where it lies on the mesh, filtered as the material's own maps are.
    #[inline(always)]
    pub fn texture(&self, map: &Map) -> Rgba {
        self.batch.source.borrow_mut().texture(map, self.run)
    }

    /// Reads a flat map at coordinates of your own, to which its `transform` is not applied.
    ///
    /// `blur` is how wide a pixel is in those coordinates, such as [`uv_per_pixel`](Self::uv_per_pixel). 0 is sharpest.
    #[inline(always)]
    pub fn texture_at(&self, map: &Map, uv: Vec2s, blur: impl Into<Floats>) -> Rgba {
        self.batch.source.borrow_mut().texture_at(map, uv, blur.into())
    }

    /// The material that has this shader, for its factors and its other maps.
    #[inline(always)]
    pub fn material(&self) -> &'a Material {
        self.batch.material
    }

    /// The seconds on the scene's clock.
    #[inline(always)]
    pub fn time(&self) -> f32 {
        self.batch.time
    }

    #[inline(always)]
    fn input(&self, input: Input) -> Vec3s {
        let Inputs { rows, source, .. } = self.batch;
        vectors(
            rows[input as usize].get(|memory| source.borrow_mut().fill(input, memory)),
            self.run,
        )
    }
}

#[inline(always)]
pub(crate) fn vectors(row: &Vec3Row, run: usize) -> Vec3s {
    Vec3s {
        x: Floats(row.component(run, 0).0),
        y: Floats(row.component(run, 1).0),
        z: Floats(row.component(run, 2).0),
    }
}

/// The inputs that take up to three numbers for each point.
#[derive(Clone, Copy)]
pub(crate) enum Input {
    Position,
    LocalPosition,
    Normal,
    ToViewer,
    Uv,
    SecondUv,
    Color,
    Alpha,
    Ambient,
    Footprint,
}

const INPUTS: usize = Input::Footprint as usize + 1;

/// An [`IncomingLight`] for a whole batch.
#[derive(Default)]
pub(crate) struct LightRows {
    pub direction: Vec3Row,
    pub color: Vec3Row,
    pub shadow: Row,
}

/// The lights that reach a batch. Their memory is kept for the next.
#[derive(Default)]
pub(crate) struct LightList {
    rows: Vec<LightRows>,
    /// For each, how many runs apart its values are: 1, or 0 if those of the first run stand for all.
    strides: Vec<usize>,
}

impl LightList {
    pub fn clear(&mut self) {
        self.strides.clear();
    }

    /// Adds a light, whose rows are then to be filled.
    #[inline(always)]
    pub fn push(&mut self) -> &mut LightRows {
        self.push_with_stride(1)
    }

    /// Adds a light that is the same at every point.
    #[inline(always)]
    pub fn push_even(&mut self, direction: Vec3, color: Vec3) {
        let light = self.push_with_stride(0);
        for component in 0..3 {
            light.direction.0[0][component].0 = [direction[component]; LANES];
            light.color.0[0][component].0 = [color[component]; LANES];
        }
        light.shadow.0[0].0 = [1.0; LANES];
    }

    #[inline(always)]
    fn push_with_stride(&mut self, stride: usize) -> &mut LightRows {
        self.strides.push(stride);
        if self.rows.len() < self.strides.len() {
            self.rows.push(LightRows::default());
        }
        &mut self.rows[self.strides.len() - 1]
    }
}

/// What works the inputs out. It hides the SIMD level, so a program's crate compiles none of the kernels.
pub(crate) trait Source {
    fn fill(&mut self, input: Input, into: &mut Vec3Row);
    fn lights(&mut self, into: &mut LightList);
    fn texture(&mut self, map: &Map, run: usize) -> Rgba;
    fn texture_at(&mut self, map: &Map, uv: Vec2s, blur: Floats) -> Rgba;
}

/// The memory for the inputs of one batch after another.
#[derive(Default)]
pub(crate) struct InputMemory {
    rows: [Vec3Row; INPUTS],
    lights: LightList,
}

/// The inputs of one batch.
pub(crate) struct Inputs<'a> {
    material: &'a Material,
    time: f32,
    source: RefCell<&'a mut dyn Source>,
    rows: [Lazy<'a, Vec3Row>; INPUTS],
    lights: Lazy<'a, LightList>,
}

impl<'a> Inputs<'a> {
    #[inline]
    pub fn new(material: &'a Material, time: f32, source: &'a mut dyn Source, memory: &'a mut InputMemory) -> Self {
        Self {
            material,
            time,
            source: RefCell::new(source),
            rows: memory.rows.each_mut().map(Lazy::new),
            lights: Lazy::new(&mut memory.lights),
        }
    }
}

/// Borrowed memory that is filled when it is first read.
struct Lazy<'a, T> {
    unfilled: Cell<Option<&'a mut T>>,
    filled: OnceCell<&'a T>,
}

impl<'a, T> Lazy<'a, T> {
    #[inline]
    fn new(memory: &'a mut T) -> Self {
        Self {
            unfilled: Cell::new(Some(memory)),
            filled: OnceCell::new(),
        }
    }

    #[inline(always)]
    fn get(&self, fill: impl FnOnce(&mut T)) -> &'a T {
        self.filled.get_or_init(|| {
            let memory = self.unfilled.take().expect("it is filled only once");
            fill(memory);
            memory
        })
    }
}
