//! Radiance HDR panoramas: a header of text, and then scanlines of three mantissas and an exponent for each pixel.

use armillary_core::asset::{Gatherer, Picture};
use armillary_core::error::{Error, Result, bail, ensure};
use glam::{DVec2, Mat3A, Vec3A};

use super::primaries;

/// A channel is its byte times two to the power of the exponent less this.
const BIAS: i32 = 128 + 8;
/// A count above this starts a run of one value. Any other starts that many different ones.
const RUN: u8 = 128;

type Pixel = [u8; 4];

/// One of the two parts of a resolution such as `-Y 512 +X 1024`.
#[derive(Clone, Copy)]
struct Sweep {
    is_across: bool,
    is_reversed: bool,
    length: u32,
}

impl Sweep {
    fn new(direction: &str, length: &str) -> Option<Self> {
        // The picture's Y runs upwards.
        let (is_across, is_reversed) = match direction {
            "+X" => (true, false),
            "-X" => (true, true),
            "-Y" => (false, false),
            "+Y" => (false, true),
            _ => return None,
        };
        let length = length.parse().ok()?;
        Some(Self {
            is_across,
            is_reversed,
            length,
        })
    }

    fn place(self, step: usize) -> usize {
        if self.is_reversed {
            self.length as usize - 1 - step
        } else {
            step
        }
    }
}

pub(super) fn read(file: &[u8]) -> Result<Gatherer> {
    let mut rest = file;
    let conversion = read_header(&mut rest)?;
    let [outer, inner] = read_resolution(&mut rest)?;
    let [across, down] = if inner.is_across {
        [inner, outer]
    } else {
        [outer, inner]
    };
    Picture::check_size(file, across.length, down.length)?;
    let mut gatherer = Gatherer::new(across.length, down.length)?;
    let scales: [f32; 256] = std::array::from_fn(|exponent| match exponent {
        0 => 0.0,
        _ => libm::ldexpf(1.0, exponent as i32 - BIAS),
    });
    let mut scanline = vec![Pixel::default(); inner.length as usize];
    for line in 0..outer.length as usize {
        read_scanline(&mut rest, &mut scanline).map_err(|error| error.within(format_args!("scanline {}", line + 1)))?;
        for (step, &[red, green, blue, exponent]) in scanline.iter().enumerate() {
            let stored = Vec3A::new(red.into(), green.into(), blue.into()) * scales[usize::from(exponent)];
            let (along, of_line) = (inner.place(step), outer.place(line));
            let (x, y) = if inner.is_across {
                (along, of_line)
            } else {
                (of_line, along)
            };
            gatherer.add(x, y, conversion * stored);
        }
    }
    Ok(gatherer)
}

fn read_line(rest: &mut &[u8]) -> Result<String> {
    let length = memchr::memchr(b'\n', rest).ok_or_else(truncated)?;
    Ok(String::from_utf8_lossy(take(rest, length + 1)?).trim().to_owned())
}

/// What takes the stored numbers to the light that was there, in sRGB's primaries.
fn read_header(rest: &mut &[u8]) -> Result<Mat3A> {
    let mut own_primaries = None;
    let mut is_xyz = false;
    // Each exposure and correction has been multiplied into the pixels.
    let mut gain = Vec3A::ONE;
    loop {
        let line = read_line(rest)?;
        if line.is_empty() {
            break;
        }
        let (name, value) = line.split_once('=').unwrap_or_default();
        let numbers: Vec<f32> = value.split_whitespace().map_while(|word| word.parse().ok()).collect();
        // Some programs write 0 for what they do not know.
        let is_a_gain = numbers.iter().all(|number| number.is_normal() && *number > 0.0);
        match (name.trim(), numbers.as_slice()) {
            ("EXPOSURE", &[exposure]) if is_a_gain => gain *= exposure,
            ("COLORCORR", &[red, green, blue]) if is_a_gain => gain *= Vec3A::new(red, green, blue),
            ("PRIMARIES", numbers) if numbers.len() == 8 => {
                own_primaries = Some(std::array::from_fn(|at| {
                    DVec2::new(numbers[2 * at].into(), numbers[2 * at + 1].into())
                }));
            }
            ("FORMAT", _) => match value.trim() {
                "32-bit_rle_rgbe" => is_xyz = false,
                "32-bit_rle_xyze" => is_xyz = true,
                other => bail!(Unsupported: "not a readable panorama: its format is `{other:.40}`"),
            },
            _ => {}
        }
    }
    let own_primaries = if is_xyz {
        Some(primaries::CIE_XYZ)
    } else {
        own_primaries
    };
    let to_srgb = own_primaries.and_then(primaries::to_srgb).unwrap_or(Mat3A::IDENTITY);
    Ok(to_srgb * Mat3A::from_diagonal(gain.recip().into()))
}

/// The order of the scanlines, and that of the pixels in each.
fn read_resolution(rest: &mut &[u8]) -> Result<[Sweep; 2]> {
    let line = read_line(rest)?;
    if let [first, first_length, second, second_length] = line.split_whitespace().collect::<Vec<_>>()[..]
        && let Some((outer, inner)) = Sweep::new(first, first_length).zip(Sweep::new(second, second_length))
        && outer.is_across != inner.is_across
    {
        return Ok([outer, inner]);
    }
    bail!("not a readable panorama: expected a size such as `-Y 512 +X 1024`, found `{line:.40}`")
}

fn read_scanline(rest: &mut &[u8], pixels: &mut [Pixel]) -> Result<()> {
    let [2, 2, high @ ..RUN, low, ..] = **rest else {
        return read_whole_pixels(rest, pixels);
    };
    take(rest, size_of::<Pixel>())?;
    let length = usize::from(u16::from_be_bytes([high, low]));
    ensure!(
        length == pixels.len(),
        "it has {length} pixels, and not {}",
        pixels.len()
    );
    // Each channel has its own runs.
    for channel in 0..size_of::<Pixel>() {
        let mut left = &mut *pixels;
        while !left.is_empty() {
            let count = take(rest, 1)?[0];
            let (length, stored) = if count > RUN { (count - RUN, 1) } else { (count, count) };
            let run = left
                .split_off_mut(..usize::from(length))
                .filter(|run| !run.is_empty())
                .ok_or_else(overrun)?;
            for (pixel, value) in run.iter_mut().zip(take(rest, stored.into())?.iter().cycle()) {
                pixel[channel] = *value;
            }
        }
    }
    Ok(())
}

/// The older form. A pixel of three ones repeats the one before, and each further one counts 256 times as much.
fn read_whole_pixels(rest: &mut &[u8], pixels: &mut [Pixel]) -> Result<()> {
    let mut filled = 0;
    let mut unit: usize = 1;
    while filled < pixels.len() {
        match *take(rest, size_of::<Pixel>())? {
            [1, 1, 1, count] if filled > 0 => {
                let (repeated, count) = (pixels[filled - 1], unit.saturating_mul(count.into()));
                pixels[filled..].get_mut(..count).ok_or_else(overrun)?.fill(repeated);
                filled += count;
                unit = unit.saturating_mul(256);
            }
            ref pixel => {
                pixels[filled].copy_from_slice(pixel);
                filled += 1;
                unit = 1;
            }
        }
    }
    Ok(())
}

fn take<'a>(rest: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    rest.split_off(..count).ok_or_else(truncated)
}

fn truncated() -> Error {
    Error::new("not a readable panorama: it is truncated")
}

fn overrun() -> Error {
    Error::new("not a readable panorama: a run does not fit its scanline")
}
