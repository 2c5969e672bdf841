//! Buffer views that are compressed by `EXT_meshopt_compression`, or by its successor from Khronos.

use armillary_core::error::{Error, Result, bail, ensure};
use optimesh::{indexcodec, vertexcodec, vertexfilter};

use super::schema::Meshopt;

const LONGEST_STRIDE: usize = 256;
/// No stream holds more than this many bytes in one.
const MOST_BYTES_IN_A_BYTE: usize = 1024;

/// How many bytes a view decodes to, unless its stream is too short for that to be true.
pub(super) fn decoded_length(view: &Meshopt, stream: &[u8]) -> Result<usize> {
    let length = view.count.saturating_mul(view.byte_stride);
    ensure!(
        length / MOST_BYTES_IN_A_BYTE <= stream.len(),
        "{} compressed bytes cannot hold the {} elements that it claims",
        stream.len(),
        view.count
    );
    Ok(length)
}

pub(super) fn decode(view: &Meshopt, stream: &[u8]) -> Result<Vec<u8>> {
    let length = decoded_length(view, stream)?;
    match (view.mode.as_str(), view.byte_stride) {
        ("ATTRIBUTES", stride @ 4..=LONGEST_STRIDE) if stride % 4 == 0 => {
            let mut bytes = vec![0; length];
            vertexcodec::decode_vertex_buffer(&mut bytes, view.count, stride, stream).map_err(broken)?;
            filter(view, &mut bytes)?;
            Ok(bytes)
        }
        (mode @ ("TRIANGLES" | "INDICES"), stride @ (2 | 4)) => {
            ensure!(
                mode == "INDICES" || view.count.is_multiple_of(3),
                "{} indices are not whole triangles",
                view.count
            );
            let mut indices = vec![0u32; view.count];
            let decode = if mode == "INDICES" {
                indexcodec::decode_index_sequence
            } else {
                indexcodec::decode_index_buffer
            };
            decode(&mut indices, stream).map_err(broken)?;
            Ok(indices
                .into_iter()
                .flat_map(|index| index.to_le_bytes().into_iter().take(stride))
                .collect())
        }
        (mode, stride) => bail!("meshopt has no mode `{mode:.40}` with a stride of {stride}"),
    }
}

fn broken(cause: impl std::fmt::Debug) -> Error {
    Error::new(format_args!("its meshopt stream is broken: {cause:?}"))
}

/// A filter unpacks numbers that were stored in a form that compresses better, such as a normal as two numbers.
fn filter(view: &Meshopt, bytes: &mut [u8]) -> Result<()> {
    match (view.filter.as_deref().unwrap_or("NONE"), view.byte_stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => as_numbers(bytes, vertexfilter::decode_filter_oct8),
        ("OCTAHEDRAL", 8) => as_numbers(bytes, vertexfilter::decode_filter_oct16),
        ("QUATERNION", 8) => as_numbers(bytes, vertexfilter::decode_filter_quat),
        ("EXPONENTIAL", _) => as_numbers(bytes, vertexfilter::decode_filter_exp),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(bytes),
        ("COLOR", 8) => as_numbers(bytes, vertexfilter::decode_filter_color16),
        (name, stride) => bail!("meshopt has no filter `{name:.40}` with a stride of {stride}"),
    }
    Ok(())
}

/// Works on a copy, since the bytes need not be aligned for the numbers.
fn as_numbers<T: bytemuck::Pod>(bytes: &mut [u8], work: fn(&mut [T])) {
    let mut numbers: Vec<T> = bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
        .collect();
    work(&mut numbers);
    bytes.copy_from_slice(bytemuck::cast_slice(&numbers));
}
