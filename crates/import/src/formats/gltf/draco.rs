//! Meshes that are compressed by `KHR_draco_mesh_compression`.

use armillary_core::error::{Error, ErrorKind, Result};
use armillary_core::limits;
use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

/// Draco packs a regular grid into almost nothing, but a stream that claims more faces than this to a byte, and more
/// than the free ones, is not believed.
const MOST_FACES_IN_A_BYTE: u64 = 200;
const FREE_FACES: u64 = 500_000;

pub(super) struct Mesh(draco_core::Mesh);

impl Mesh {
    pub fn decode(stream: &[u8]) -> Result<Self> {
        let most_faces = (FREE_FACES + MOST_FACES_IN_A_BYTE * stream.len() as u64).min(limits::TRIANGLES as u64);
        let bounds = DecodeLimits::default()
            .with_max_faces(most_faces)
            .with_max_points(3 * most_faces)
            .with_max_decoded_bytes((200 * most_faces).min(limits::FILE_BYTES));
        let mut mesh = draco_core::Mesh::new();
        let outcome = MeshDecoder::new().decode(&mut DecoderBuffer::new(stream).with_limits(bounds), &mut mesh);
        outcome.map_err(|cause| {
            Error::new(format_args!("its Draco stream is broken: {cause}")).with_kind(ErrorKind::Malformed)
        })?;
        Ok(Self(mesh))
    }

    pub fn corners(&self) -> Vec<u32> {
        self.0.faces().as_flattened().iter().map(|corner| corner.0).collect()
    }

    /// An attribute's numbers, and how many a vertex has.
    pub fn attribute(&self, id: usize) -> Option<(Vec<f32>, usize)> {
        let attribute = self.0.attribute_by_unique_id(u32::try_from(id).ok()?)?;
        let width = usize::from(attribute.num_components());
        Some((attribute.read_f32s(self.0.num_points(), width), width))
    }
}
