//! A patch's colours, read from the picture of a pinhole that stands in for the lens.

use std::ops::Range;

use armillary_core::asset::{Color, FloatImage};
use armillary_core::geometry::perspective;
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DVec2, UVec2, Vec2, Vec4};

use super::patch::Patch;
use super::window::Window;
use crate::frame::Frame;
use crate::frame::outputs::{Buffers, Images};
use crate::frame::target::Target;
use crate::passes;
use crate::scene::sector::Sector;
use crate::scene::view::{Samples, ScreenView};

/// Glass and ambient occlusion see this many pixels beyond it, so that they agree from patch to patch.
const SURROUNDINGS: u32 = 128;

/// A patch's colours, row by row, in the form that is asked for. The other forms are empty.
#[derive(Default)]
pub(super) struct Colors {
    pub srgb: Vec<[u8; 4]>,
    pub linear: Vec<Vec4>,
    pub excess: Vec<Vec4>,
}

/// Which of those are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Srgb,
    Linear,
    LinearWithExcess,
}

/// A pixel with no ray is black.
pub(super) fn draw(patch: &Patch, frame: &Frame, depths: &Range<f64>, form: Form) -> Colors {
    let unlit = Color::BLACK.with_alpha(frame.backdrop.color.alpha());
    let Some(window) = &patch.window else {
        let all = |is_wanted: bool| if is_wanted { patch.rays.len() } else { 0 };
        return Colors {
            srgb: vec![unlit.to_srgb8(); all(form == Form::Srgb)],
            linear: vec![unlit.0; all(form != Form::Srgb)],
            excess: vec![Vec4::ZERO; all(form == Form::LinearWithExcess)],
        };
    };
    let through_pinhole = through_pinhole(patch, window, frame, depths);
    // With one sample, edges are meant to stay hard.
    let stays_hard = frame.view.samples == Samples::One;

    if form != Form::Srgb {
        let mut target = Target::default();
        let sector = Sector::whole(window.size.into());
        passes::draw(
            &through_pinhole,
            target.prepare(sector, Images::NONE, form == Form::LinearWithExcess),
        );
        let read_all = |image: &FloatImage<Vec4>, unlit: Vec4| {
            let read = |tap: &Option<Vec2>| match *tap {
                None => unlit,
                Some(tap) if stays_hard => image.at((tap.x + 0.5) as usize, (tap.y + 0.5) as usize),
                Some(tap) => image.bilinear(tap + 0.5),
            };
            window.taps.iter().map(read).collect()
        };
        return Colors {
            linear: read_all(&target.colors, unlit.0),
            excess: if target.has_excess() {
                read_all(&target.excess, Vec4::ZERO)
            } else {
                Vec::new()
            },
            ..Colors::default()
        };
    }

    let mut picture = Picture {
        pixels: vec![[0; 4]; window.size.element_product() as usize],
        size: window.size,
    };
    passes::draw(&through_pinhole, Buffers::new().with_color(&mut picture.pixels));
    let unlit = unlit.to_srgb8();
    let read = |tap: &Option<Vec2>| match *tap {
        None => unlit,
        Some(tap) if stays_hard => picture.at((tap + 0.5).as_uvec2()),
        Some(tap) => picture.bilinear(tap),
    };
    Colors {
        srgb: window.taps.iter().map(read).collect(),
        ..Colors::default()
    }
}

fn through_pinhole<'a>(patch: &Patch, window: &Window, frame: &Frame<'a>, depths: &Range<f64>) -> Frame<'a> {
    let low = window.low * depths.start;
    let high = window.high * depths.start;
    let frustum = perspective::frustum(low.x, high.x, low.y, high.y, depths.start, depths.end);
    let view = ScreenView {
        view_from_scene: DAffine3::from_mat3(patch.pinhole_from_view) * frame.view.view_from_scene,
        clip_from_view: with_reversed_depth(frustum),
        size: window.size.into(),
        ..frame.view
    };
    let size = window.size.as_dvec2();
    let margin = f64::from(SURROUNDINGS);
    Frame {
        view,
        whole: view.reframed(
            DVec2::splat(-margin),
            size + margin,
            (window.size + 2 * SURROUNDINGS).into(),
        ),
        stroke_scale: frame.stroke_scale * window.fineness,
        ..*frame
    }
}

struct Picture {
    pixels: Vec<[u8; 4]>,
    size: UVec2,
}

impl Picture {
    fn at(&self, pixel: UVec2) -> [u8; 4] {
        let pixel = pixel.min(self.size - 1);
        self.pixels[(pixel.y * self.size.x + pixel.x) as usize]
    }

    /// Mixes the four pixels around a point, in linear light and weighted by their alpha.
    fn bilinear(&self, point: Vec2) -> [u8; 4] {
        let first = point.as_uvec2();
        let four = [
            self.at(first),
            self.at(first + UVec2::X),
            self.at(first + UVec2::Y),
            self.at(first + 1),
        ];
        if four == [four[0]; 4] {
            return four[0];
        }
        let [top_left, top_right, bottom_left, bottom_right] = four.map(|bytes| -> Vec4 {
            let color = Color::from_srgb8(bytes);
            color.with_alpha(1.0).0 * color.alpha()
        });
        let share = point - first.as_vec2();
        let top = top_left.lerp(top_right, share.x);
        let bottom = bottom_left.lerp(bottom_right, share.x);
        let mixed = top.lerp(bottom, share.y);
        Color((mixed / mixed.w.max(f32::MIN_POSITIVE)).with_w(mixed.w)).to_srgb8()
    }
}
