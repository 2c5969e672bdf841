//! Colours, and the sRGB curve between linear light and bytes.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

/// A colour in linear light, with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub Vec4);

impl Color {
    /// Full white.
    pub const WHITE: Self = Self::linear(1.0, 1.0, 1.0);
    /// No light.
    pub const BLACK: Self = Self::linear(0.0, 0.0, 0.0);

    /// An opaque colour from linear values.
    pub const fn linear(red: f32, green: f32, blue: f32) -> Self {
        Self(Vec4::new(red, green, blue, 1.0))
    }

    /// An opaque colour from sRGB, written as `0xrrggbb`.
    pub fn srgb(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes().map(linear_from_srgb);
        Self::linear(red, green, blue)
    }

    /// Reads sRGB `#rrggbb` or `#rrggbbaa`, or the short `#rgb` or `#rgba`.
    pub fn from_hex(text: &str) -> Option<Self> {
        let digits = text
            .strip_prefix('#')
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        let value = u32::from_str_radix(digits, 16).ok()?;
        // A lone digit stands for itself twice.
        let doubled = || digits.chars().flat_map(|digit| [digit; 2]).collect::<String>();
        match digits.len() {
            3 | 4 => Self::from_hex(&format!("#{}", doubled())),
            6 => Some(Self::srgb(value)),
            8 => Some(Self::srgb(value >> 8).with_alpha((value & 255) as f32 / 255.0)),
            _ => None,
        }
    }

    /// One of CSS's named colours, such as `red` or `SteelBlue`, or what [`from_hex`](Self::from_hex) reads.
    pub fn from_text(text: &str) -> Option<Self> {
        if !text.bytes().all(|letter| letter.is_ascii_alphabetic()) {
            return Self::from_hex(text);
        }
        let named = color::parse_color(text).ok()?;
        let bytes = named.to_alpha_color::<color::Srgb>().to_rgba8();
        Some(Self::from_srgb8(bytes.to_u8_array()))
    }

    /// The colour this share of the way to white.
    #[doc(hidden)]
    pub fn lightened(self, share: f32) -> Self {
        Self(self.0.lerp(Self::WHITE.0, share))
    }

    /// The same colour with another alpha.
    pub fn with_alpha(self, alpha: f32) -> Self {
        Self(self.0.with_w(alpha))
    }

    /// Red, green and blue.
    pub fn rgb(self) -> Vec3 {
        self.0.truncate()
    }

    /// Opacity, from 0 to 1.
    pub fn alpha(self) -> f32 {
        self.0.w
    }

    /// Clamped and encoded as a pixel.
    #[inline(always)]
    pub fn to_srgb8(self) -> [u8; 4] {
        let [red, green, blue] = srgb_bytes(self.0);
        [red, green, blue, (self.0.w * 255.0 + 0.5) as u8]
    }

    #[inline]
    #[doc(hidden)]
    pub fn from_srgb8([red, green, blue, alpha]: [u8; 4]) -> Self {
        let [red, green, blue] = [red, green, blue].map(linear_from_srgb);
        Self(Vec4::new(red, green, blue, f32::from(alpha) / 255.0))
    }

    /// Takes values from 0 to 1 as sRGB, as colour pickers and the formats of fixed-function OpenGL mean them.
    pub fn from_display(rgba: Vec4) -> Self {
        Self(
            rgba.truncate()
                .map(|value| decode(value.clamp(0.0, 1.0).into()) as f32)
                .extend(rgba.w.clamp(0.0, 1.0)),
        )
    }
}

/// The sRGB curve of IEC 61966-2-1, from a value between 0 and 1 to linear light.
fn decode(encoded: f64) -> f64 {
    if encoded <= 0.04045 {
        encoded / 12.92
    } else {
        libm::pow((encoded + 0.055) / 1.055, 2.4)
    }
}

#[doc(hidden)]
pub fn srgb_from_linear(linear: f64) -> f64 {
    if linear <= 0.003_130_8 {
        linear * 12.92
    } else {
        1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055
    }
}

#[doc(hidden)]
#[inline]
pub fn linear_from_srgb(byte: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f64 / 255.0) as f32));
    TABLE[usize::from(byte)]
}

#[inline(always)]
fn srgb_bytes(linear: Vec4) -> [u8; 3] {
    // Indexed by the square root, which spreads the entries about as evenly as sRGB does.
    const LAST: usize = 4095;
    static TABLE: LazyLock<[u8; LAST + 1]> = LazyLock::new(|| {
        std::array::from_fn(|root| {
            let linear = (root * root) as f64 / (LAST * LAST) as f64;
            (srgb_from_linear(linear) * 255.0 + 0.5) as u8
        })
    });
    let table = &*TABLE;
    // All three at once, since each pixel of a line comes this way.
    let roots = linear.map(f32::sqrt) * LAST as f32 + 0.5;
    [roots.x, roots.y, roots.z].map(|root| table[usize::from(root as u16).min(LAST)])
}
