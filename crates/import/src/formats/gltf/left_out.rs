//! What takes the place of a codec whose feature is off: each refuses the files that need it.

#[cfg(not(feature = "draco"))]
pub(super) mod draco {
    use armillary_core::error::{Result, bail};

    /// There can be none.
    pub enum Mesh {}

    impl Mesh {
        pub fn decode(_: &[u8]) -> Result<Self> {
            bail!(Unsupported: "a Draco mesh needs the `draco` feature")
        }

        pub fn corners(&self) -> Vec<u32> {
            match *self {}
        }

        pub fn attribute(&self, _: usize) -> Option<(Vec<f32>, usize)> {
            match *self {}
        }
    }
}

#[cfg(not(feature = "meshopt"))]
pub(super) mod meshopt {
    use armillary_core::error::{Result, bail};

    use crate::formats::gltf::schema::Meshopt;

    pub fn decoded_length(_: &Meshopt, _: &[u8]) -> Result<usize> {
        Ok(0)
    }

    pub fn decode(_: &Meshopt, _: &[u8]) -> Result<Vec<u8>> {
        bail!(Unsupported: "a compressed buffer view needs the `meshopt` feature")
    }
}
