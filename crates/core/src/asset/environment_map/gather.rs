//! Takes a panorama's pixels as they are read, and never holds more of them than the sharpest level has.

use glam::{Vec2, Vec3A};

use super::{BRIGHTEST, EnvironmentMap, NARROWEST_SHARP, WIDEST};
use crate::asset::FloatImage;
use crate::error::{Result, ensure};
use crate::limits;
use crate::memory::{Room, room_for};

/// For each texel of the sharpest level: its floats, those of the next level, and all levels once they are packed.
const BYTES_FOR_A_TEXEL: usize = 16 + 4 + 6;

/// A panorama that is being read.
pub struct Gatherer {
    size: [usize; 2],
    /// 1 if each square of four pixels becomes one, and else 0.
    halvings: usize,
    image: FloatImage<Vec3A>,
    _room: Room,
}

impl Gatherer {
    /// For a picture of this size. Any pixel that is not added is black.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        ensure!(
            width.abs_diff(2 * height) <= 1 + width / 100,
            "a panorama is equirectangular, so it is twice as wide as it is high, but this is {width}x{height}"
        );
        let size = [width as usize, height as usize];
        let halvings = usize::from(size[0] > WIDEST);
        let [kept_width, kept_height] = size.map(|side| side.div_ceil(1 << halvings));
        let final_width = final_width(kept_width);
        let resampled = if final_width == kept_width {
            0
        } else {
            kept_width * kept_height
        };
        let bytes = final_width * final_width / 2 * BYTES_FOR_A_TEXEL + resampled * size_of::<Vec3A>();
        Ok(Self {
            _room: room_for(bytes, format_args!("a panorama of {width}x{height}"))?,
            size,
            halvings,
            image: FloatImage::from_fn(kept_width, kept_height, |_, _| Vec3A::ZERO),
        })
    }

    /// A pixel in linear RGB. One outside the picture is left out.
    #[inline]
    pub fn add(&mut self, x: usize, y: usize, light: Vec3A) {
        if x >= self.size[0] || y >= self.size[1] {
            return;
        }
        // Real files have negative, infinite and undefined pixels, any one of which would spread over every blurred level.
        let sound = Vec3A::select(light.cmpgt(Vec3A::ZERO), light, Vec3A::ZERO).min(Vec3A::splat(BRIGHTEST));
        // The last of an odd number of pixels has no partner.
        let share = |at: usize, side: usize| if self.halvings == 1 && at | 1 < side { 0.5 } else { 1.0 };
        let weight = share(x, self.size[0]) * share(y, self.size[1]);
        self.image.values[(y >> self.halvings) * self.image.width + (x >> self.halvings)] += sound * weight;
    }

    /// Brings it to a width that is a power of two, and blurs it.
    pub fn finish(self) -> EnvironmentMap {
        let mut image = self.image;
        let width = final_width(image.width);
        if (image.width, image.height) != (width, width / 2) {
            let scale = Vec2::new(image.width as f32, 2.0 * image.height as f32) / width as f32;
            image = FloatImage::from_fn(width, width / 2, |x, y| {
                image.bilinear((Vec2::new(x as f32, y as f32) + 0.5) * scale)
            });
        }
        EnvironmentMap::prefiltered(image)
    }
}

fn final_width(width: usize) -> usize {
    width.next_power_of_two().max(NARROWEST_SHARP)
}
