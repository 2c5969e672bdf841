//! What the two ways of filling a triangle share: its facing, and where it is drawn.

use std::cell::RefCell;

use armillary_core::asset::Material;

use super::buffer::Visibility;
use crate::placement::job::Slot;
use crate::surface::Surface;

/// Which side of a mesh's triangles is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Facing {
    pub two_sided: bool,
    pub mirrored: bool,
}

impl Facing {
    /// With y down, a counter-clockwise triangle has a negative area.
    #[inline(always)]
    pub fn shows(self, area: i64) -> bool {
        area != 0 && (self.two_sided || (area < 0) != self.mirrored)
    }
}

/// A further test that a sample must pass.
#[derive(Clone, Copy)]
pub(crate) enum Filter<'a> {
    /// Depth peeling: it must lie behind the layer that was peeled off before, if there was one.
    Behind(Option<&'a Visibility>),
    /// The alpha test: the material must be at least this solid there.
    Cutout {
        surface: &'a RefCell<Surface>,
        material: &'a Material,
        cutoff: f32,
        /// Whether each of a pixel's four samples is tested where it lies, and not all of them at its centre.
        at_each_sample: bool,
    },
    /// Every sample that passes the depth test is listed, and only drawn if it `writes_depths`.
    Collect {
        covered: &'a RefCell<Vec<Covered>>,
        writes_depths: bool,
    },
}

/// What one triangle covers of one block.
pub(crate) struct Covered {
    pub slot: Slot,
    /// As in [`Identity`].
    pub corners: i32,
    pub block: usize,
    /// For each sample, its lanes as bits.
    pub lanes: [u16; 4],
}

/// The buffer that a meshlet is drawn into.
pub(crate) struct Target<'a> {
    pub buffer: &'a mut Visibility,
    pub slots: &'a [Slot],
    /// The last column and row of the tile that lie in the image.
    pub last: [i32; 2],
    pub filter: Option<Filter<'a>>,
    /// Whether any sample has passed the depth test.
    pub drawn: bool,
}
