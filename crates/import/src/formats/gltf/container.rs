//! The JSON and the buffers of a `.gltf` or `.glb` file, and the numbers that accessors find in them.

use std::path::Path;

use armillary_core::error::{Error, Result, bail, ensure};
use armillary_core::limits;
use armillary_core::memory::room_for;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use rayon::prelude::*;

use super::schema::{Accessor, BufferView, Root, item};
use super::{json, meshopt};
use crate::{Files, Source};

// An accessor's component types, which are OpenGL's numbers.
const BYTE: u32 = 5120;
const UNSIGNED_BYTE: u32 = 5121;
const SHORT: u32 = 5122;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

// A binary file starts with "glTF", its version and its length. Each chunk starts with its length and its type.
const WORD_BYTES: usize = 4;
const VERSION_AT: usize = WORD_BYTES;
const LENGTH_AT: usize = 2 * WORD_BYTES;
const FILE_HEADER_BYTES: usize = 3 * WORD_BYTES;
const CHUNK_HEADER_BYTES: usize = 2 * WORD_BYTES;

/// An accessor with no buffer view may have this many elements, however small the file.
const FREE_ZEROS: usize = 1 << 18;

/// A file's JSON, with its buffers loaded.
pub(super) struct Document<'a> {
    pub root: Root,
    pub files: &'a Files,
    pub path: &'a Path,
    /// One that cannot be read costs only what uses it.
    buffers: Vec<Result<Vec<u8>>>,
    /// The bytes of each buffer view that was compressed.
    decoded: Vec<Option<Result<Vec<u8>>>>,
}

impl<'a> Document<'a> {
    pub fn open(files: &'a Files, path: &'a Path) -> Result<Self> {
        let bytes = files.bytes(path)?;
        let (json, mut binary) = if bytes.starts_with(b"glTF") {
            chunks(&bytes)?
        } else {
            (bytes, None)
        };
        let mut document = Self {
            root: json::read(files, Source::decode(path, json))?,
            files,
            path,
            buffers: Vec::new(),
            decoded: Vec::new(),
        };
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            let mut load = || {
                let bytes = match &buffer.uri {
                    Some(uri) => document.fetch(uri)?,
                    // The stand-in for what meshopt has compressed has no uri either, but it never comes first.
                    None => binary
                        .take()
                        .ok_or_else(|| Error::new("it has no uri, and there is no binary chunk"))?,
                };
                ensure!(
                    bytes.len() >= buffer.byte_length,
                    "it is truncated: {} bytes of {}",
                    bytes.len(),
                    buffer.byte_length
                );
                Ok(bytes)
            };
            let bytes = load().map_err(|error| error.within(format_args!("buffers[{index}]")));
            document.buffers.push(bytes);
        }
        document.decoded = document.decode_views()?;
        Ok(document)
    }

    fn decode_views(&self) -> Result<Vec<Option<Result<Vec<u8>>>>> {
        let stream_of = |view: &BufferView| {
            let packed = view.extensions.meshopt.as_ref()?;
            Some(self.slice(packed.buffer, packed.byte_offset, packed.byte_length))
        };
        let views = &self.root.buffer_views;
        let length =
            |view: &BufferView| meshopt::decoded_length(view.extensions.meshopt.as_ref()?, stream_of(view)?.ok()?).ok();
        let total: u64 = views.iter().filter_map(length).map(|length| length as u64).sum();
        ensure!(total <= limits::FILE_BYTES, LimitExceeded: "it decompresses to {total} bytes, which is more than the limit of 1 GiB");
        let decode = |view: &BufferView| {
            let packed = view.extensions.meshopt.as_ref()?;
            Some(stream_of(view)?.and_then(|stream| meshopt::decode(packed, stream)))
        };
        Ok(views.par_iter().map(decode).collect())
    }

    /// Of something that is drawn, but not quite as it was meant.
    pub fn warn(&self, cause: impl std::fmt::Display) {
        self.files.warn(Error::new(cause).in_contents_of(self.path));
    }

    pub fn lose(&self, flaw: Error) {
        self.files.warn_of_loss(flaw.in_contents_of(self.path));
    }

    /// The bytes of a data URI or a local file.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>> {
        let Some(data) = uri.strip_prefix("data:") else {
            return self.files.bytes(&self.files.find(uri, self.path)?);
        };
        let Some((_, encoded)) = data.split_once("base64,") else {
            bail!("a data URI must be base64")
        };
        let lenient = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
        GeneralPurpose::new(&base64::alphabet::STANDARD, lenient)
            .decode(encoded)
            .map_err(|cause| Error::new(format_args!("bad base64: {cause}")))
    }

    /// A buffer view's bytes and stride.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, "buffer view", index)?;
        let bytes = match &self.decoded[index] {
            Some(decoded) => decoded.as_deref().map_err(Error::clone),
            None => self.slice(view.buffer, view.byte_offset, view.byte_length),
        };
        Ok((
            bytes.map_err(|error| error.within(format_args!("bufferViews[{index}]")))?,
            view.byte_stride,
        ))
    }

    fn slice(&self, buffer: usize, offset: usize, length: usize) -> Result<&[u8]> {
        let whole = item(&self.buffers, "buffer", buffer)?.as_ref().map_err(Error::clone)?;
        let bytes = whole.get(offset..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| Error::new("it runs past the end of its buffer"))
    }

    /// An accessor's numbers, and how many make one element, which must be among `widths`.
    pub fn numbers(&self, index: usize, widths: &[usize]) -> Result<(Vec<f64>, usize)> {
        let accessor = item(&self.root.accessors, "accessor", index)?;
        self.read(accessor, widths)
            .map_err(|error| error.within(format_args!("accessors[{index}]")))
    }

    fn read(&self, accessor: &Accessor, widths: &[usize]) -> Result<(Vec<f64>, usize)> {
        let shapes = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let fitting = shapes
            .into_iter()
            .find(|(name, width)| *name == accessor.shape && widths.contains(width));
        let Some((_, width)) = fitting else {
            bail!("the type `{}` does not fit this use", accessor.shape)
        };
        let layout = Layout {
            component: accessor.component_type,
            normalized: accessor.normalized,
            width,
        };
        let most = self
            .buffers
            .iter()
            .flatten()
            .map(Vec::len)
            .sum::<usize>()
            .max(FREE_ZEROS);
        let _room = room_for(accessor.count.min(most) * width * size_of::<f64>(), "its numbers")?;
        let mut numbers = match accessor.buffer_view {
            Some(view) => layout.decode(self.view(view)?, accessor.byte_offset, accessor.count)?,
            None => {
                // Zeros take no room in the file, so only what else it holds can vouch for their number.
                ensure!(accessor.count <= most, LimitExceeded: "{} elements are too many to have no buffer view", accessor.count);
                vec![0.0; accessor.count * width]
            }
        };
        if let Some(sparse) = &accessor.sparse {
            let index_layout = Layout {
                component: sparse.indices.component_type,
                normalized: false,
                width: 1,
            };
            let indices = index_layout.decode(
                self.view(sparse.indices.buffer_view)?,
                sparse.indices.byte_offset,
                sparse.count,
            )?;
            let values = layout.decode(
                self.view(sparse.values.buffer_view)?,
                sparse.values.byte_offset,
                sparse.count,
            )?;
            for (index, value) in indices.into_iter().zip(values.chunks(width)) {
                ensure!(
                    (0.0..accessor.count as f64).contains(&index),
                    "sparse index {index} is out of range"
                );
                numbers[index as usize * width..][..width].copy_from_slice(value);
            }
        }
        Ok((numbers, width))
    }
}

/// The share from -1 or 0 to 1 that a whole number stands for.
pub(super) fn normalized(number: f64, component: u32) -> f64 {
    let full: f64 = match component {
        BYTE => i8::MAX.into(),
        UNSIGNED_BYTE => u8::MAX.into(),
        SHORT => i16::MAX.into(),
        UNSIGNED_SHORT => u16::MAX.into(),
        _ => return number,
    };
    (number / full).max(-1.0)
}

/// How an accessor's elements are stored.
struct Layout {
    component: u32,
    normalized: bool,
    width: usize,
}

impl Layout {
    fn decode(&self, (bytes, stride): (&[u8], Option<usize>), offset: usize, count: usize) -> Result<Vec<f64>> {
        type Reading = fn(&[u8]) -> f64;
        let (size, read): (usize, Reading) = match self.component {
            BYTE => (1, |bytes| f64::from(bytes[0] as i8)),
            UNSIGNED_BYTE => (1, |bytes| f64::from(bytes[0])),
            SHORT => (2, |bytes| f64::from(i16::from_le_bytes([bytes[0], bytes[1]]))),
            UNSIGNED_SHORT => (2, |bytes| f64::from(u16::from_le_bytes([bytes[0], bytes[1]]))),
            UNSIGNED_INT => (4, |bytes| {
                f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
            }),
            FLOAT => (4, |bytes| {
                f64::from(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
            }),
            other => bail!("{other} is not a component type"),
        };
        let length = size * self.width;
        let bytes = bytes.get(offset..).unwrap_or_default();
        let stride = stride.filter(|stride| *stride > 0).unwrap_or(length);
        ensure!(
            stride >= length,
            "a stride of {stride} bytes is too short for elements of {length}"
        );
        let held = bytes.len().checked_sub(length).map_or(0, |spare| spare / stride + 1);
        ensure!(
            count <= held,
            "it claims {count} elements, but its buffer view holds {held}"
        );
        let numbers = bytes
            .chunks(stride)
            .take(count)
            .flat_map(|element| element[..length].chunks(size))
            .map(read);
        Ok(numbers
            .map(|number| {
                if self.normalized {
                    normalized(number, self.component)
                } else {
                    number
                }
            })
            .collect())
    }
}

/// The JSON chunk of a binary file, and its binary chunk if it has one.
fn chunks(file: &[u8]) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
    let truncated = |at: usize| {
        Error::new(format_args!(
            "it is truncated: the part at byte {at} runs past the end, at {}",
            file.len()
        ))
    };
    let word = |at: usize| {
        file.get(at..)
            .and_then(<[u8]>::first_chunk)
            .map(|word| u32::from_le_bytes(*word) as usize)
            .ok_or_else(|| truncated(at))
    };
    let version = word(VERSION_AT)?;
    ensure!(version == 2, Unsupported: "only glTF 2 is read, and this is version {version}");
    let mut json = None;
    let mut binary = None;
    let mut at = FILE_HEADER_BYTES;
    while at < word(LENGTH_AT)? {
        let start = at + CHUNK_HEADER_BYTES;
        let chunk = file.get(start..start + word(at)?).ok_or_else(|| truncated(at))?;
        match &file[at + WORD_BYTES..start] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        at = start + chunk.len();
    }
    let Some(json) = json else {
        bail!("it has no JSON chunk")
    };
    Ok((json.to_vec(), binary.map(<[u8]>::to_vec)))
}
