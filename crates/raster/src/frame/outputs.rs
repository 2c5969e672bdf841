//! The table of outputs: the images, other than colour, that a frame can give.
//!
//! Each is a function of the triangle that a pixel's centre sees, and of where on that triangle it lies. To add one,
//! give it a row here. The compiler then asks for its formula in `shading/outputs.rs` and in `lens/outputs.rs`.
//! [`Buffers`], [`Images`], the engine's framebuffer, the `.npy` writer and the command's flags follow from the row.

use std::ops::BitOr;

use glam::Vec4;

/// Defines [`Output`], and the field that each output has in [`Buffers`] and in [`Images`].
macro_rules! outputs {
    ($(
        #[doc = $about:literal]
        $variant:ident($name:literal, $field:ident, $with:ident, $flag:ident): $pixel:ty, $dtype:literal;
    )*) => {
        /// An image other than colour. It is taken at pixel centres, and is never blended.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Output {
            $(#[doc = $about] $variant,)*
        }

        /// How many outputs there are.
        pub(crate) const OUTPUTS: usize = Output::ALL.len();

        impl Output {
            /// Every output, in the order of the variants.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What the command line calls it.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// A sentence about what it holds.
            pub fn about(self) -> &'static str {
                [$($about),*][self as usize].trim()
            }

            /// How many 32-bit numbers a pixel has.
            pub fn channels(self) -> usize {
                [$(size_of::<$pixel>() / size_of::<u32>()),*][self as usize]
            }

            /// NumPy's name for the type of those numbers: `f4` or `u4`.
            pub fn dtype(self) -> &'static str {
                [$($dtype),*][self as usize]
            }

            pub(crate) fn field(self) -> &'static str {
                [$(stringify!($field)),*][self as usize]
            }
        }

        /// Images in memory that the caller owns. Each holds one value for each pixel, row by row from the top left.
        ///
        /// Only the images that are given are worked out, so depths or ids alone cost less than colour. All but colour
        /// are taken at pixel centres, and are never blended.
        #[derive(Debug, Default)]
        #[non_exhaustive]
        pub struct Buffers<'a> {
            /// sRGB with straight alpha.
            pub color: Option<&'a mut [[u8; 4]]>,
            /// The same without alpha, as image libraries and neural networks take it.
            pub rgb: Option<&'a mut [[u8; 3]]>,
            $(#[doc = $about] pub $field: Option<&'a mut [$pixel]>,)*
            /// The two images of a [`Target`](super::target::Target). They take the place of `color` and `rgb`.
            pub(crate) linear: Option<&'a mut [Vec4]>,
            pub(crate) excess: Option<&'a mut [Vec4]>,
        }

        impl<'a> Buffers<'a> {
            $(
                #[doc = concat!("Adds the image of [`Output::", stringify!($variant), "`].")]
                pub fn $with(self, $field: &'a mut [$pixel]) -> Self {
                    Self { $field: Some($field), ..self }
                }
            )*

            /// Adds any output's image, as the bits of its numbers. Numbers beyond the last whole pixel are not used.
            pub fn with_output(mut self, output: Output, bits: &'a mut [u32]) -> Self {
                let length = bits.len() - bits.len() % output.channels();
                match output {
                    $(Output::$variant => self.$field = Some(bytemuck::cast_slice_mut(&mut bits[..length])),)*
                }
                self
            }

            /// Takes an output's image out, as the bits of its numbers.
            pub fn take_output(&mut self, output: Output) -> Option<&'a mut [u32]> {
                match output {
                    $(Output::$variant => self.$field.take().map(bytemuck::cast_slice_mut),)*
                }
            }

            /// Which images it has.
            pub fn images(&self) -> Images {
                Images { color: self.color.is_some() || self.rgb.is_some() || self.linear.is_some(), $($field: self.$field.is_some(),)* }
            }

            /// The same images, lent for a while.
            pub fn reborrow(&mut self) -> Buffers<'_> {
                Buffers {
                    color: self.color.as_deref_mut(),
                    rgb: self.rgb.as_deref_mut(),
                    linear: self.linear.as_deref_mut(),
                    excess: self.excess.as_deref_mut(),
                    $($field: self.$field.as_deref_mut(),)*
                }
            }
        }

        /// A choice of images. Join them with `|`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Images {
            /// The lit picture.
            pub color: bool,
            $(#[doc = $about] pub $field: bool,)*
        }

        impl Images {
            /// No image at all.
            pub const NONE: Self = Self { color: false, $($field: false,)* };
            /// The lit picture alone.
            pub const COLOR: Self = Self { color: true, ..Self::NONE };
            /// Colour and every output.
            pub const ALL: Self = Self { color: true, $($field: true,)* };
            $(
                #[doc = concat!("[`Output::", stringify!($variant), "`] alone.")]
                pub const $flag: Self = Self { $field: true, ..Self::NONE };
            )*

            /// Whether an output is among them.
            pub fn has(self, output: Output) -> bool {
                [$(self.$field),*][output as usize]
            }
        }

        impl From<Output> for Images {
            fn from(output: Output) -> Self {
                [$(Self::$flag),*][output as usize]
            }
        }

        impl BitOr for Images {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self { color: self.color || other.color, $($field: self.$field || other.$field,)* }
            }
        }
    };
}

outputs! {
    /// Metres along the view axis, or 0 where nothing is.
    Depths("depth", depths, with_depths, DEPTHS): f32, "f4";
    /// The id of the node that shows, or 0 where nothing is.
    Ids("ids", ids, with_ids, IDS): u32, "u4";
    /// Unit normals in view space (x right, y up, z towards the viewer), or zero where nothing is.
    Normals("normals", normals, with_normals, NORMALS): [f32; 3], "f4";
}

/// The image of each output, as the bits of its numbers. One that was not drawn is empty.
#[derive(Clone, Debug, Default)]
pub struct OutputImages([Vec<u32>; OUTPUTS]);

impl OutputImages {
    /// Makes room for so many pixels of the wanted images, in the same memory, and lends that out to be drawn into.
    pub fn prepare(&mut self, wanted: Images, pixels: usize) -> Buffers<'_> {
        let mut buffers = Buffers::default();
        for (&output, image) in Output::ALL.iter().zip(&mut self.0) {
            if wanted.has(output) {
                image.resize(pixels * output.channels(), 0);
                buffers = buffers.with_output(output, image);
            } else {
                image.clear();
            }
        }
        buffers
    }

    /// Any output's image.
    #[inline]
    pub fn bits(&self, output: Output) -> &[u32] {
        &self.0[output as usize]
    }

    /// That of [`Output::Depths`].
    #[inline]
    pub fn depths(&self) -> &[f32] {
        bytemuck::cast_slice(self.bits(Output::Depths))
    }

    /// That of [`Output::Ids`].
    #[inline]
    pub fn ids(&self) -> &[u32] {
        self.bits(Output::Ids)
    }

    /// That of [`Output::Normals`].
    #[inline]
    pub fn normals(&self) -> &[[f32; 3]] {
        bytemuck::cast_slice(self.bits(Output::Normals))
    }
}
