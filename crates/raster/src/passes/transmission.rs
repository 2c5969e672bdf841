//! What shows through glass: a picture of the scene without it, drawn before the frame itself.
//!
//! That picture is fitted to the whole view, and not to the part that is being drawn, so a poster's sectors all read
//! the very same one.

use armillary_core::asset::{Alpha, FloatImage};
use glam::{DVec2, IVec2, Vec4};

use crate::frame::Frame;
use crate::frame::backdrop::Backdrop;
use crate::frame::target::Target;
use crate::placement::{Placement, cull};
use crate::scene::draw::Draw;
use crate::scene::marks::Stroke;
use crate::shading::prepasses::TransmissionMap;

/// Light may be bent in from beside the glass, so the picture reaches beyond it by this share of its size.
const MARGIN: f64 = 0.3;
/// But it reaches beyond the view by no more than this share of that.
const OVERHANG: f64 = 0.1;
/// A larger one is drawn with fewer pixels than the frame.
const MOST_SIDE: f64 = 4096.0;

impl TransmissionMap {
    /// `None` if no glass is in view. `draw` draws the colours of a frame that has none.
    pub(super) fn new(frame: &Frame, placement: &Placement, draw: impl Fn(&Frame) -> Target) -> Option<Self> {
        let mut footprints = frame.draws.iter().zip(&placement.footprints);
        if !footprints.any(|(draw, footprint)| !footprint.is_nowhere() && draw.material.transmits()) {
            return None;
        }
        let [low, high] = region(frame)?;
        let scale = (MOST_SIDE / (high - low).max_element()).min(1.0);
        let size = ((high - low) * scale).ceil().as_uvec2();
        let view = frame.whole.reframed(low, high, size.into());

        let draws = draws_behind(frame);
        let strokes: Vec<Stroke> = frame
            .strokes
            .iter()
            .filter(|stroke| !stroke.through_surfaces)
            .copied()
            .collect();

        let without_glass = Frame {
            view,
            whole: view,
            draws: &draws,
            strokes: &strokes,
            stroke_scale: frame.stroke_scale * scale as f32,
            backdrop: Backdrop {
                color: frame.backdrop.color.with_alpha(1.0),
                ..frame.backdrop
            },
            ..*frame
        };
        let Target { colors, excess, .. } = draw(&without_glass);

        let matrix = view.screen_from_scene();
        Some(Self {
            colors: mip_levels(colors),
            excess: mip_levels(excess),
            rows: [0, 1, 3].map(|row| matrix.row(row).as_vec4()),
            texels_per_unit: view.pixels_per_unit() as f32,
        })
    }
}

/// An empty image has none.
fn mip_levels(image: FloatImage<Vec4>) -> Vec<FloatImage<Vec4>> {
    let largest = Some(image).filter(|image| !image.values.is_empty());
    std::iter::successors(largest, |finer| (finer.values.len() > 1).then(|| finer.halved())).collect()
}

/// The corners of a rectangle around all the glass, in whole pixels of the whole view.
fn region(frame: &Frame) -> Option<[DVec2; 2]> {
    let screen_from_scene = frame.whole.screen_from_scene();
    let (low, high) = glass(frame)
        .map(|draw| cull::place(draw, &frame.whole, &screen_from_scene).1)
        .filter(|footprint| !footprint.is_nowhere())
        .map(|footprint| (IVec2::from(footprint.rect.min), IVec2::from(footprint.rect.max) + 1))
        .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))?;
    let margin = f64::from((high - low).max_element()) * MARGIN;
    let size = DVec2::from(frame.whole.size.map(f64::from));
    Some([
        (low.as_dvec2() - margin).max(-size * OVERHANG).floor(),
        (high.as_dvec2() + margin).min(size * (1.0 + OVERHANG)).ceil(),
    ])
}

fn glass<'a>(frame: &Frame<'a>) -> impl Iterator<Item = &'a Draw<'a>> {
    frame.draws.iter().filter(|draw| draw.material.transmits())
}

/// All but the glass, and the blended surfaces that are wholly in front of it. Those would show twice.
fn draws_behind<'a>(frame: &Frame<'a>) -> Vec<Draw<'a>> {
    let in_view = |draw: &Draw| {
        let view_from_model = frame.whole.view_from_scene * draw.scene_from_model;
        draw.mesh.bounds().transformed(&view_from_model)
    };
    let front_of_glass = glass(frame).map(|draw| in_view(draw).max.z).fold(f64::MIN, f64::max);
    let is_laid_over = |draw: &Draw| draw.material.alpha == Alpha::Blend && in_view(draw).min.z > front_of_glass;
    let others = frame.draws.iter().filter(|draw| !draw.material.transmits());
    others.filter(|draw| !is_laid_over(draw)).copied().collect()
}
