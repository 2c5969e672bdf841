//! The images that a frame is drawn into, and how they are shared out among the tiles.

use armillary_core::error::{Result, ensure};

use crate::grid::{TILE_HEIGHT, TILE_WIDTH};

/// Images in memory that the caller owns. Each holds one value for each pixel, row by row from the top left.
///
/// Only the images that are given are worked out, so depths or ids alone cost less than colour. Depths, ids and normals
/// are taken at pixel centres, and are never blended.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Buffers<'a> {
    /// sRGB with straight alpha.
    pub color: Option<&'a mut [[u8; 4]]>,
    /// The same without alpha, as image libraries and neural networks take it.
    pub rgb: Option<&'a mut [[u8; 3]]>,
    /// Metres along the view axis, or 0 where nothing is.
    pub depths: Option<&'a mut [f32]>,
    /// The id of the draw that shows, or 0 where nothing is. An engine's is what `Engine::id_of` gives.
    pub ids: Option<&'a mut [u32]>,
    /// Unit normals in view space (x right, y up, z towards the viewer), or zero where nothing is.
    pub normals: Option<&'a mut [[f32; 3]]>,
}

impl<'a> Buffers<'a> {
    /// A set of no images, for the `with_` methods to add to.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the colour image.
    pub fn with_color(self, color: &'a mut [[u8; 4]]) -> Self {
        Self {
            color: Some(color),
            ..self
        }
    }

    /// Adds the colour image without its alpha.
    pub fn with_rgb(self, rgb: &'a mut [[u8; 3]]) -> Self {
        Self { rgb: Some(rgb), ..self }
    }

    /// Adds the depth image.
    pub fn with_depths(self, depths: &'a mut [f32]) -> Self {
        Self {
            depths: Some(depths),
            ..self
        }
    }

    /// Adds the id image.
    pub fn with_ids(self, ids: &'a mut [u32]) -> Self {
        Self { ids: Some(ids), ..self }
    }

    /// Adds the normal image.
    pub fn with_normals(self, normals: &'a mut [[f32; 3]]) -> Self {
        Self {
            normals: Some(normals),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn has_color(&self) -> bool {
        self.color.is_some() || self.rgb.is_some()
    }

    /// The same images, lent for a while.
    #[doc(hidden)]
    pub fn reborrow(&mut self) -> Buffers<'_> {
        Buffers {
            color: self.color.as_deref_mut(),
            rgb: self.rgb.as_deref_mut(),
            depths: self.depths.as_deref_mut(),
            ids: self.ids.as_deref_mut(),
            normals: self.normals.as_deref_mut(),
        }
    }

    /// Refuses any image that is not exactly this size.
    #[doc(hidden)]
    pub fn check(&self, [width, height]: [u32; 2]) -> Result<()> {
        let area = width as usize * height as usize;
        let lengths = [
            ("color", self.color.as_deref().map(<[_]>::len)),
            ("rgb", self.rgb.as_deref().map(<[_]>::len)),
            ("depths", self.depths.as_deref().map(<[_]>::len)),
            ("ids", self.ids.as_deref().map(<[_]>::len)),
            ("normals", self.normals.as_deref().map(<[_]>::len)),
        ];
        for (name, length) in lengths {
            let length = length.unwrap_or(area);
            ensure!(
                length == area,
                "the `{name}` buffer holds {length} pixels, but {width}x{height} takes {area}"
            );
        }
        Ok(())
    }

    /// Cuts the images into bands, from the top down.
    pub(crate) fn into_bands(mut self, [width, height]: [u32; 2]) -> Vec<Self> {
        fn take<'a, T>(image: &mut Option<&'a mut [T]>, length: usize) -> Option<&'a mut [T]> {
            let rest = image.as_mut()?;
            rest.split_off_mut(..length.min(rest.len()))
        }
        let length = width as usize * TILE_HEIGHT;
        let next_band = |_| Self {
            color: take(&mut self.color, length),
            rgb: take(&mut self.rgb, length),
            depths: take(&mut self.depths, length),
            ids: take(&mut self.ids, length),
            normals: take(&mut self.normals, length),
        };
        (0..(height as usize).div_ceil(TILE_HEIGHT)).map(next_band).collect()
    }

    /// Cuts a band into tiles, from left to right.
    pub(crate) fn into_tiles(self, width: usize) -> Vec<TileRows<'a>> {
        let mut color = tile_rows(self.color.unwrap_or_default(), width).into_iter();
        let mut rgb = tile_rows(self.rgb.unwrap_or_default(), width).into_iter();
        let mut depths = tile_rows(self.depths.unwrap_or_default(), width).into_iter();
        let mut ids = tile_rows(self.ids.unwrap_or_default(), width).into_iter();
        let mut normals = tile_rows(self.normals.unwrap_or_default(), width).into_iter();
        let next_tile = || {
            Some(TileRows {
                color: color.next()?,
                rgb: rgb.next()?,
                depths: depths.next()?,
                ids: ids.next()?,
                normals: normals.next()?,
            })
        };
        std::iter::from_fn(next_tile).collect()
    }
}

/// One tile's rows of each image. An image that is not wanted has no rows.
pub(crate) struct TileRows<'a> {
    pub color: Vec<&'a mut [[u8; 4]]>,
    pub rgb: Vec<&'a mut [[u8; 3]]>,
    pub depths: Vec<&'a mut [f32]>,
    pub ids: Vec<&'a mut [u32]>,
    pub normals: Vec<&'a mut [[f32; 3]]>,
}

impl TileRows<'_> {
    pub fn has_color(&self) -> bool {
        !self.color.is_empty() || !self.rgb.is_empty()
    }

    /// Gives every pixel one colour.
    #[inline(always)]
    pub fn fill_color(&mut self, color: [u8; 4]) {
        fill(&mut self.color, color);
        // Pixels of three bytes would be written one by one, so only the first row is.
        if let Some((first, others)) = self.rgb.split_first_mut() {
            first.fill([color[0], color[1], color[2]]);
            for row in others {
                row.copy_from_slice(first);
            }
        }
    }

    pub fn has_sensors(&self) -> bool {
        !self.depths.is_empty() || !self.ids.is_empty() || !self.normals.is_empty()
    }

    /// Writes that nothing is there.
    pub fn clear_sensors(&mut self) {
        fill(&mut self.depths, 0.0);
        fill(&mut self.ids, 0);
        fill(&mut self.normals, [0.0; 3]);
    }
}

#[inline(always)]
pub(crate) fn fill<T: Copy>(rows: &mut [&mut [T]], value: T) {
    for row in rows {
        row.fill(value);
    }
}

/// Each tile's own part of a band's rows.
pub(crate) fn tile_rows<T>(band: &mut [T], width: usize) -> Vec<Vec<&mut [T]>> {
    let height = band.len() / width;
    let mut tiles: Vec<_> = (0..width.div_ceil(TILE_WIDTH))
        .map(|_| Vec::with_capacity(height))
        .collect();
    for row in band.chunks_mut(width) {
        for (tile, part) in tiles.iter_mut().zip(row.chunks_mut(TILE_WIDTH)) {
            tile.push(part);
        }
    }
    tiles
}
