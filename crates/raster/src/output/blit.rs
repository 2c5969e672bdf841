//! Copies and blends finished pixels, which are sRGB bytes.
//!
//! The loops are never inlined, so that they stay optimised in a program that is not.

const OPAQUE: u32 = u8::MAX as u32;

/// Copies pixels without their alpha.
#[inline(never)]
pub fn to_rgb(pixels: &[[u8; 4]], target: &mut [[u8; 3]]) {
    for (target, [red, green, blue, _]) in target.iter_mut().zip(pixels) {
        *target = [*red, *green, *blue];
    }
}

/// Copies pixels to words of the form `0x00RRGGBB`, as a window system takes them.
#[inline(never)]
pub fn to_xrgb(pixels: &[[u8; 4]], target: &mut [u32]) {
    for (word, [red, green, blue, _]) in target.iter_mut().zip(pixels) {
        *word = u32::from_be_bytes([0, *red, *green, *blue]);
    }
}

/// Copies a row, with each of its pixels several times over.
#[inline(never)]
pub fn stretch(row: &[[u8; 4]], times: usize, target: &mut [[u8; 4]]) {
    for (copies, pixel) in target.chunks_mut(times).zip(row) {
        copies.fill(*pixel);
    }
}

/// Blends one colour over many pixels.
#[inline(never)]
pub fn blend_all(pixels: &mut [[u8; 4]], color: [u8; 4]) {
    for pixel in pixels {
        blend(pixel, color, 1.0);
    }
}

/// Blends a colour over the share of a pixel that it covers.
#[inline]
pub fn blend(pixel: &mut [u8; 4], [red, green, blue, alpha]: [u8; 4], coverage: f32) {
    let share = (coverage.min(1.0) * f32::from(alpha)) as u32;
    let mix = |under: u8, over: u8| ((u32::from(under) * (OPAQUE - share) + u32::from(over) * share) / OPAQUE) as u8;
    *pixel = [
        mix(pixel[0], red),
        mix(pixel[1], green),
        mix(pixel[2], blue),
        mix(pixel[3], u8::MAX),
    ];
}
