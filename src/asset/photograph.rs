//! A picture that stands behind the scene, and fills the frame.

use std::sync::{Arc, Mutex};

use armillary_raster::Sector;
use glam::{DVec2, UVec2};
use image::imageops::{self, FilterType};
use image::{ImageBuffer, Rgba};

use super::{Color, Picture};
use crate::locking::locked;

/// It is kept ready for so many sizes, since several cameras may take turns.
const MOST_SIZES: usize = 4;

/// The size of a whole frame, and the part of it that is drawn.
type Framing = ([u32; 2], Sector);

/// A picture behind the scene, which does not move with the camera and gives no light. Clones share their pixels.
///
/// It is scaled to cover the frame, and what is left over is cut off both sides evenly.
#[derive(Clone, Debug)]
pub struct Photograph {
    picture: Arc<Picture>,
    fitted: Arc<Mutex<Vec<Fitted>>>,
}

#[derive(Debug)]
struct Fitted {
    framing: Framing,
    pixels: Arc<[[u8; 4]]>,
}

impl Photograph {
    /// A frame of the picture's own size shows its very bytes.
    pub fn new(picture: impl Into<Arc<Picture>>) -> Self {
        Self {
            picture: picture.into(),
            fitted: Arc::default(),
        }
    }

    /// Fills in what the pixels leave transparent. They are a sector of a frame of this size.
    pub(crate) fn lay_under(&self, pixels: &mut [[u8; 4]], size: [u32; 2], sector: Sector) {
        for (pixel, behind) in pixels.iter_mut().zip(self.fitted_to((size, sector)).iter()) {
            match pixel[3] {
                0 => *pixel = *behind,
                u8::MAX => {}
                _ => *pixel = over(*pixel, *behind),
            }
        }
    }

    fn fitted_to(&self, framing: Framing) -> Arc<[[u8; 4]]> {
        let mut kept = locked(&self.fitted);
        if let Some(known) = kept.iter().find(|known| known.framing == framing) {
            return known.pixels.clone();
        }
        if kept.len() == MOST_SIZES {
            kept.remove(0);
        }
        let pixels: Arc<[_]> = fit(&self.picture, framing).into();
        kept.push(Fitted {
            framing,
            pixels: pixels.clone(),
        });
        pixels
    }
}

impl PartialEq for Photograph {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture)
    }
}

/// Blends in linear light, as the samples of an edge are. A blend of the bytes would leave a dark rim.
fn over(front: [u8; 4], behind: [u8; 4]) -> [u8; 4] {
    let [front, behind] = [front, behind].map(Color::from_srgb8);
    let showing = behind.alpha() * (1.0 - front.alpha());
    let alpha = front.alpha() + showing;
    let light = (front.rgb() * front.alpha() + behind.rgb() * showing) / alpha;
    Color(light.extend(alpha)).to_srgb8()
}

/// The pixels of the sector.
fn fit(picture: &Picture, (size, sector): Framing) -> Vec<[u8; 4]> {
    let bytes = picture.pixels.as_flattened();
    let Some(whole) = ImageBuffer::<Rgba<u8>, _>::from_raw(picture.width, picture.height, bytes) else {
        return Vec::new();
    };
    let own = UVec2::from(whole.dimensions());
    let frame = UVec2::from(size);
    let scale = (frame.as_dvec2() / own.as_dvec2()).max_element();
    let shown = (frame.as_dvec2() / scale).round().as_uvec2().clamp(UVec2::ONE, own);
    let corner = (own - shown) / 2;
    let middle = imageops::crop_imm(&whole, corner.x, corner.y, shown.x, shown.y);
    // Shrinking needs a wide filter. Enlarging is left to each pixel, since a whole poster would not fit in memory.
    let kept = shown.min(frame);
    let sharp = imageops::resize(&*middle, kept.x, kept.y, FilterType::Triangle);

    let step = kept.as_dvec2() / frame.as_dvec2();
    let last = (kept - 1).as_dvec2();
    let pixel_at = |pixel: UVec2| {
        let place = ((pixel.as_dvec2() + 0.5) * step - 0.5)
            .clamp(DVec2::ZERO, last)
            .as_vec2();
        imageops::interpolate_bilinear(&sharp, place.x, place.y).map_or([0; 4], |found| found.0)
    };
    let [width, height] = sector.size;
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| UVec2::from(sector.origin) + UVec2::new(x, y)));
    pixels.map(pixel_at).collect()
}
