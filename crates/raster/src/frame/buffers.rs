//! How the images that a frame is drawn into are shared out among the tiles.

use armillary_core::asset::Color;
use armillary_core::error::{Result, ensure};
use glam::Vec4;

use super::outputs::{Buffers, OUTPUTS, Output};
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};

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

    /// Refuses any image that is not exactly this size.
    #[doc(hidden)]
    pub fn check(&mut self, [width, height]: [u32; 2]) -> Result<()> {
        let area = width as usize * height as usize;
        let mut lent = self.reborrow();
        let colors = [
            ("color", lent.color.take().map(|image| image.len())),
            ("rgb", lent.rgb.take().map(|image| image.len())),
        ];
        let pixels_of = |&output: &Output| {
            (
                output.field(),
                lent.take_output(output).map(|bits| bits.len() / output.channels()),
            )
        };
        for (name, length) in colors.into_iter().chain(Output::ALL.iter().map(pixels_of)) {
            let length = length.unwrap_or(area);
            ensure!(
                length == area,
                "the `{name}` buffer holds {length} pixels, but {width}x{height} takes {area}"
            );
        }
        Ok(())
    }

    /// Cuts the images into bands, from the top down.
    pub(crate) fn into_bands(mut self, [width, height]: [u32; 2]) -> Vec<Band<'a>> {
        let mut rest = Band {
            outputs: std::array::from_fn(|output| self.take_output(Output::ALL[output]).unwrap_or_default()),
            color: self.color.unwrap_or_default(),
            rgb: self.rgb.unwrap_or_default(),
            linear: self.linear.unwrap_or_default(),
            excess: self.excess.unwrap_or_default(),
        };
        let next_band = |_| rest.split_off(width as usize * TILE_HEIGHT);
        (0..(height as usize).div_ceil(TILE_HEIGHT)).map(next_band).collect()
    }
}

/// Whole rows of each image. An image that is not wanted is empty.
pub(crate) struct Band<'a> {
    color: &'a mut [[u8; 4]],
    rgb: &'a mut [[u8; 3]],
    linear: &'a mut [Vec4],
    excess: &'a mut [Vec4],
    outputs: [&'a mut [u32]; OUTPUTS],
}

impl<'a> Band<'a> {
    /// Takes up to so many pixels off its start.
    fn split_off(&mut self, pixels: usize) -> Self {
        fn take<'a, T>(rest: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            rest.split_off_mut(..length.min(rest.len())).unwrap_or_default()
        }
        Self {
            color: take(&mut self.color, pixels),
            rgb: take(&mut self.rgb, pixels),
            linear: take(&mut self.linear, pixels),
            excess: take(&mut self.excess, pixels),
            outputs: std::array::from_fn(|output| {
                take(&mut self.outputs[output], pixels * Output::ALL[output].channels())
            }),
        }
    }

    /// Cuts it into tiles, from left to right.
    pub fn into_tiles(self, width: usize) -> Vec<TileRows<'a>> {
        let mut tiles: Vec<TileRows> = (0..width.div_ceil(TILE_WIDTH)).map(|_| TileRows::default()).collect();
        deal(self.color, [width, TILE_WIDTH], &mut tiles, |tile| &mut tile.color);
        deal(self.rgb, [width, TILE_WIDTH], &mut tiles, |tile| &mut tile.rgb);
        deal(self.linear, [width, TILE_WIDTH], &mut tiles, |tile| &mut tile.linear);
        deal(self.excess, [width, TILE_WIDTH], &mut tiles, |tile| &mut tile.excess);
        for (&output, band) in Output::ALL.iter().zip(self.outputs) {
            let widths = [width, TILE_WIDTH].map(|pixels| pixels * output.channels());
            deal(band, widths, &mut tiles, |tile| &mut tile.outputs[output as usize]);
        }
        tiles
    }
}

/// Gives each tile its own part of a band's rows.
pub(crate) fn deal<'a, T, Tile>(
    band: &'a mut [T],
    [width, tile_width]: [usize; 2],
    tiles: &mut [Tile],
    rows_of: impl Fn(&mut Tile) -> &mut Vec<&'a mut [T]>,
) {
    for tile in tiles.iter_mut() {
        rows_of(tile).reserve_exact(band.len() / width);
    }
    for row in band.chunks_mut(width) {
        for (tile, part) in tiles.iter_mut().zip(row.chunks_mut(tile_width)) {
            rows_of(tile).push(part);
        }
    }
}

/// One tile's rows of each image. An image that is not wanted has no rows.
#[derive(Default)]
pub(crate) struct TileRows<'a> {
    pub color: Vec<&'a mut [[u8; 4]]>,
    pub rgb: Vec<&'a mut [[u8; 3]]>,
    pub linear: Vec<&'a mut [Vec4]>,
    pub excess: Vec<&'a mut [Vec4]>,
    pub outputs: [Vec<&'a mut [u32]>; OUTPUTS],
}

impl TileRows<'_> {
    pub fn has_color(&self) -> bool {
        !self.color.is_empty() || !self.rgb.is_empty() || !self.linear.is_empty()
    }

    /// Gives every pixel one colour.
    #[inline(always)]
    pub fn fill_color(&mut self, plain: Color) {
        fill(
            &mut self.linear,
            (plain.rgb() * plain.alpha())
                .extend(plain.alpha())
                .clamp(Vec4::ZERO, Vec4::ONE),
        );
        fill(&mut self.excess, Vec4::ZERO);
        let color = plain.to_srgb8();
        fill(&mut self.color, color);
        // Pixels of three bytes would be written one by one, so only the first row is.
        if let Some((first, others)) = self.rgb.split_first_mut() {
            first.fill([color[0], color[1], color[2]]);
            for row in others {
                row.copy_from_slice(first);
            }
        }
    }

    pub fn has_outputs(&self) -> bool {
        self.outputs.iter().any(|rows| !rows.is_empty())
    }

    /// Writes that nothing is there.
    pub fn clear_outputs(&mut self) {
        for rows in &mut self.outputs {
            fill(rows, 0);
        }
    }
}

#[inline(always)]
pub(crate) fn fill<T: Copy>(rows: &mut [&mut [T]], value: T) {
    for row in rows {
        row.fill(value);
    }
}
