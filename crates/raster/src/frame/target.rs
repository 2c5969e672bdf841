//! The linear float target, and the post effects that work on it. A frame with no effects never has one.

use armillary_core::asset::FloatImage;
use glam::{IVec2, UVec2, Vec3, Vec4};
use rayon::prelude::*;

use super::outputs::{Buffers, Images, OutputImages};
use crate::scene::sector::Sector;

/// A post effect: something that is done to a picture once all its surfaces are drawn.
///
/// A function that takes a `&mut Target` is one too.
///
/// ```
/// use armillary_raster::{Effect, Target};
///
/// /// Darkens what is far away.
/// struct Gloom;
///
/// impl Effect for Gloom {
///     fn apply(&self, target: &mut Target) {
///         target.paint(|target, pixel| {
///             let color = target.color(pixel);
///             (color / (1.0 + target.depth(pixel))).with_w(color.w)
///         });
///     }
/// }
/// ```
pub trait Effect: Send + Sync {
    /// Changes the target's colours.
    fn apply(&self, target: &mut Target);

    /// The outputs that it reads. Any other reads as 0, unless another effect asks for it.
    fn reads(&self) -> Images {
        Images::DEPTHS
    }

    /// How many pixels away from each pixel it looks, in a picture of this size.
    ///
    /// A poster is drawn in sectors. Each gets a margin this wide, so that no seam shows.
    fn reach(&self, _picture_size: UVec2) -> u32 {
        0
    }

    /// Whether it reads [`Target::light`]. If no effect does, that is no brighter than the colour, and costs less.
    fn reads_light(&self) -> bool {
        true
    }

    /// Whether it reads [`Target::whole_picture`].
    fn reads_whole_picture(&self) -> bool {
        false
    }
}

impl<Function: Fn(&mut Target) + Send + Sync> Effect for Function {
    fn apply(&self, target: &mut Target) {
        self(target);
    }
}

/// A picture in linear light, as floats, with its depths.
///
/// Pixels count from its top left corner. One beyond an edge reads as the nearest that is inside.
#[derive(Default)]
pub struct Target {
    /// What will show, multiplied by its alpha.
    pub(crate) colors: FloatImage<Vec4>,
    /// What the tone map and the limit of white took from each colour. It is empty unless it is asked for.
    ///
    /// With this kept apart, edges are still smoothed after the tone map, and unlit colours stay exact.
    pub(crate) excess: FloatImage<Vec4>,
    pub(crate) outputs: OutputImages,
    pub(crate) origin: UVec2,
    pub(crate) picture_size: UVec2,
    pub(crate) whole: Option<Box<Self>>,
    /// The memory that [`paint`](Self::paint) writes to.
    spare: Vec<Vec4>,
}

impl Target {
    /// Makes room for a sector, in the same memory, and lends that out to be drawn into.
    pub(crate) fn prepare(&mut self, sector: Sector, outputs: Images, keeps_excess: bool) -> Buffers<'_> {
        let [width, height] = sector.size.map(|side| side as usize);
        self.origin = sector.origin.into();
        for (image, is_wanted) in [(&mut self.colors, true), (&mut self.excess, keeps_excess)] {
            image.width = width;
            image.height = height;
            image
                .values
                .resize(if is_wanted { sector.area() } else { 0 }, Vec4::ZERO);
        }
        let mut buffers = self.outputs.prepare(outputs, sector.area());
        buffers.linear = Some(&mut self.colors.values);
        buffers.excess = keeps_excess.then_some(&mut self.excess.values);
        buffers
    }

    pub(crate) fn has_excess(&self) -> bool {
        !self.excess.values.is_empty()
    }

    /// Its width and its height.
    #[inline]
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.colors.width as u32, self.colors.height as u32)
    }

    /// Where its first pixel lies in the whole picture, of which it may be a sector.
    pub fn origin(&self) -> UVec2 {
        self.origin
    }

    /// The size of that picture.
    pub fn picture_size(&self) -> UVec2 {
        self.picture_size
    }

    /// All of that picture, for an effect that [says that it reads it](Effect::reads_whole_picture).
    ///
    /// It is this very target, unless that is a sector. Then it is drawn anew with no effects, and perhaps smaller.
    pub fn whole_picture(&self) -> &Self {
        self.whole.as_deref().unwrap_or(self)
    }

    /// What a pixel will show: red, green and blue after the tone map, multiplied by its alpha, and that alpha.
    #[inline]
    pub fn color(&self, pixel: IVec2) -> Vec4 {
        self.colors.values[self.index(pixel)]
    }

    /// The light at a pixel, after the exposure and before the tone map. White is 1, and it may be far brighter.
    #[inline]
    pub fn light(&self, pixel: IVec2) -> Vec3 {
        let excess = self.excess.values.get(self.index(pixel)).copied().unwrap_or_default();
        (self.color(pixel) + excess).truncate()
    }

    /// Metres along the view axis, or 0 where nothing is.
    #[inline]
    pub fn depth(&self, pixel: IVec2) -> f32 {
        self.outputs
            .depths()
            .get(self.index(pixel))
            .copied()
            .unwrap_or_default()
    }

    /// The id of the node that shows, or 0 where nothing is.
    #[inline]
    pub fn id(&self, pixel: IVec2) -> u32 {
        self.outputs.ids().get(self.index(pixel)).copied().unwrap_or_default()
    }

    /// The unit normal in view space, or zero where nothing is.
    #[inline]
    pub fn normal(&self, pixel: IVec2) -> Vec3 {
        self.outputs
            .normals()
            .get(self.index(pixel))
            .copied()
            .unwrap_or_default()
            .into()
    }

    /// The whole image of each output, row by row.
    pub fn outputs(&self) -> &OutputImages {
        &self.outputs
    }

    /// Every [`color`](Self::color), row by row, to change. What is left beyond 0 or 1 is clamped.
    pub fn colors_mut(&mut self) -> &mut [Vec4] {
        &mut self.colors.values
    }

    /// Gives each pixel a new [`color`](Self::color), on all threads. The function sees the target as it was before.
    pub fn paint(&mut self, color_at: impl Fn(&Self, IVec2) -> Vec4 + Sync) {
        let mut painted = std::mem::take(&mut self.spare);
        painted.resize(self.colors.values.len(), Vec4::ZERO);
        let rows = painted.par_chunks_mut(self.colors.width.max(1)).enumerate();
        rows.for_each(|(y, row)| {
            for (x, color) in (0..).zip(row) {
                *color = color_at(self, IVec2::new(x, y as i32));
            }
        });
        self.spare = std::mem::replace(&mut self.colors.values, painted);
    }

    #[inline]
    pub(crate) fn index(&self, pixel: IVec2) -> usize {
        let inside = pixel.min(self.size().as_ivec2() - 1).max(IVec2::ZERO);
        inside.y as usize * self.colors.width + inside.x as usize
    }
}
