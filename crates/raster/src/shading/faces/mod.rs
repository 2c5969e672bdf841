//! Shades large flat triangles, such as floors and walls, a block at a time.
//!
//! Most of a picture is often a few such *faces*, on which much of the work for each pixel would be the same again.
//! Here that work is done once for the face or the block:
//!
//! | What | How often | File |
//! | --- | --- | --- |
//! | Interpolation, as planes over the screen | For the face | `planes` |
//! | The mip level | For the block | `texture` |
//! | The light | At the block's corners | `lattice` |
//!
//! A block in which any of these changes too fast is left to the usual shading.

mod blocks;
mod lattice;
mod planes;
mod texture;

use armillary_core::asset::features::Features;
use armillary_core::asset::meshlet::MOST_TRIANGLES;
use armillary_core::asset::{Material, Shading};
use blocks::Candidates;
use glam::Vec3;
use lattice::Lattice;
use planes::Face;
use texture::Mapping;

use super::context::ShadingContext;
use super::illumination::Illumination;
use crate::frame::exposure::exposed;
use crate::output::canvas::Canvas;
use crate::scene::draw::Draw;
use crate::shader::LANES;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::Corners;
use crate::surface::sample::{BlockColors, BlockSampler};
use crate::visibility::batch::Triangles;
use crate::visibility::buffer::{TRIANGLE_MASK, Visibility};

/// A triangle with fewer whole blocks in the tile is not worth setting up.
const LEAST_BLOCKS: usize = 6;

/// The draws that it takes: a pixel's colour is only the texture's times a light that changes smoothly, shadows apart.
const MATT: Features = Features::of(&[
    Features::UNLIT,
    Features::LAMBERT,
    Features::TEXTURE,
    Features::TWO_SIDED,
    Features::POSITIONAL_LIGHTS,
    Features::SHADOWS,
]);

/// A highlight is not multiplied by the texture, so these have none.
const ROUGH: Features = Features::of(&[
    Features::PBR,
    Features::TWO_SIDED,
    Features::POSITIONAL_LIGHTS,
    Features::SHADOWS,
]);

/// The memory that shading faces needs.
#[derive(Default)]
pub(super) struct Faces {
    /// The whole blocks of each of a meshlet's triangles.
    by_triangle: Vec<Vec<u16>>,
    painter: Box<Painter>,
}

/// Shades one face.
#[derive(Default)]
struct Painter {
    lattice: Lattice,
    sampler: BlockSampler,
    colors: BlockColors,
}

/// What a meshlet is shaded with.
pub(super) struct Tools<'a> {
    pub context: &'a ShadingContext<'a>,
    pub draw: &'a Draw<'a>,
    pub surface: &'a mut Surface,
    pub illumination: &'a mut Illumination,
    pub canvas: &'a mut Canvas,
}

impl Faces {
    /// Whether a meshlet with these features, and so many whole blocks, may have any faces.
    #[inline(always)]
    pub fn takes(features: Features, blocks: &[u16]) -> bool {
        blocks.len() >= LEAST_BLOCKS && (MATT.contains(features) || ROUGH.contains(features))
    }

    /// Shades those of the blocks that it can, each of which lies on one triangle. The others stay in the list.
    #[inline(never)]
    pub fn shade<S: Simd>(
        &mut self,
        simd: S,
        (triangles, buffer): (&Triangles, &Visibility),
        blocks: &mut Vec<u16>,
        mut tools: Tools,
    ) {
        let texture = tools.draw.material.texture.as_ref();
        if texture.is_some_and(|map| !BlockSampler::stands_in_for(&tools.surface.sampler, map)) {
            return;
        }
        self.by_triangle.resize_with(MOST_TRIANGLES, Vec::new);
        let mut shown = 0u128;
        let triangle_in = |block: u16| buffer.first_id(block) & TRIANGLE_MASK;
        for stretch in blocks.chunk_by(|one, next| triangle_in(*one) == triangle_in(*next)) {
            let triangle = triangle_in(stretch[0]);
            self.by_triangle[triangle as usize].extend_from_slice(stretch);
            shown |= 1 << triangle;
        }
        blocks.clear();
        while shown != 0 {
            let triangle = shown.trailing_zeros();
            shown &= shown - 1;
            let own = &mut self.by_triangle[triangle as usize];
            if own.len() >= LEAST_BLOCKS {
                let face = Face::new(&tools.surface.points.vertices, triangles.one(triangle as i32), own[0]);
                let candidates = Candidates { own, others: blocks };
                self.painter.paint(simd, &face, candidates, &mut tools);
            }
            blocks.append(own);
        }
    }
}

impl Painter {
    /// Empties the list of candidates, unless it finds too few that it can shade.
    fn paint<S: Simd>(&mut self, simd: S, face: &Face, mut blocks: Candidates, tools: &mut Tools) {
        let Self {
            lattice,
            sampler,
            colors,
        } = self;
        let material = tools.draw.material;
        let mapping = material.texture.as_ref();
        let mapping = mapping.map(|map| Mapping::new(simd, face, map, &tools.surface.points));
        if let Some(mapping) = &mapping {
            mapping.keep_even(simd, &mut blocks);
        }
        let even_light = even_light(simd, face, material, tools);
        if even_light.is_none() && !lattice.light(simd, face, &mut blocks, tools) {
            return;
        }
        let context = tools.context;
        let canvas = &mut *tools.canvas;

        let exposure = context.exposure_of(material);
        let glow = if material.shading == Shading::Unlit {
            Vec3::ZERO
        } else {
            material.emissive.rgb()
        };
        let is_finished = glow == Vec3::ZERO && exposure.leaves_light_as_it_is();
        // The lattice has the material's colour in it.
        let factor = even_light.map_or(Vec3::ONE, |light| light * material.color.rgb());
        vectorized!(simd, {
            for group in blocks.own.chunks(LANES) {
                match &mapping {
                    Some(mapping) => mapping.read(simd, group, factor, sampler, colors),
                    None => colors[..group.len()].fill(Vec3x16::splat(simd, factor).to_lanes()),
                }
                if even_light.is_none() {
                    for (color, block) in colors.iter_mut().zip(group) {
                        *color = (Vec3x16::load(simd, color) * lattice.over(simd, *block)).to_lanes();
                    }
                }
                if context.keeps_excess {
                    for (color, block) in colors.iter().zip(group) {
                        let light = Vec3x16::load(simd, color) + glow;
                        canvas
                            .excess
                            .add_to_block(usize::from(*block), exposure.excess(light, exposed(&exposure, light)));
                    }
                }
                if !is_finished {
                    for color in &mut colors[..group.len()] {
                        *color = exposed(&exposure, Vec3x16::load(simd, color) + glow).to_lanes();
                    }
                }
                for (color, block) in colors.iter().zip(group) {
                    canvas.set_block(usize::from(*block), Vec3x16::load(simd, color), None);
                }
            }
        });
        blocks.own.clear();
    }
}

/// What a white face would send back, if that is the same all over it.
fn even_light<S: Simd>(simd: S, face: &Face, material: &Material, tools: &Tools) -> Option<Vec3> {
    if material.shading == Shading::Unlit {
        return Some(Vec3::ONE);
    }
    let Illumination {
        is_by_facet, by_facet, ..
    } = &*tools.illumination;
    let corners = Corners::Shared(simd, face.corners);
    is_by_facet.then(|| vectorized!(simd, corners.of_facet(by_facet, &tools.surface.points.vertices).first()))
}
