//! The JSON and the buffers of a `.gltf` or `.glb` file, and the numbers that accessors find in them.

use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde::de::DeserializeOwned;

use super::schema::{Accessor, Header, Root, item};
use crate::error::{Error, Result, bail, ensure};
use crate::import::offset_in;
use crate::import::{Files, Source};

const EXTENSIONS: [&str; 5] = [
    "KHR_lights_punctual",
    "KHR_materials_unlit",
    "KHR_texture_transform",
    "KHR_materials_emissive_strength",
    "KHR_mesh_quantization",
];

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
    buffers: Vec<Vec<u8>>,
}

impl<'a> Document<'a> {
    pub fn open(files: &'a Files, path: &'a Path) -> Result<Self> {
        let bytes = files.bytes(path)?;
        let (json, mut binary) = if bytes.starts_with(b"glTF") {
            chunks(&bytes)?
        } else {
            (bytes, None)
        };
        let source = Source::decode(path, json);
        // Version 1 has another shape, so the version is read before the rest can fail.
        let version = parse::<Header>(&source)?.asset.version;
        let version = version.as_str().map_or_else(|| version.to_string(), str::to_owned);
        ensure!(version.starts_with("2."), Unsupported: "only glTF 2 is read, and asset.version is `{version:.40}`");
        let root: Root = parse(&source)?;
        let lacking: Vec<&str> = root
            .extensions_required
            .iter()
            .map(String::as_str)
            .filter(|name| !EXTENSIONS.contains(name))
            .collect();
        ensure!(lacking.is_empty(), Unsupported: "it requires the extension {}, which is not supported", lacking.join(" and "));

        let mut document = Self {
            root,
            files,
            path,
            buffers: Vec::new(),
        };
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            let mut load = || {
                let bytes = match &buffer.uri {
                    Some(uri) => document.fetch(uri)?,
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
            let bytes = load().map_err(|error| error.within(format_args!("buffers[{index}]")))?;
            document.buffers.push(bytes);
        }
        Ok(document)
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
        let bytes = item(&self.buffers, "buffer", view.buffer)?
            .get(view.byte_offset..)
            .and_then(|rest| rest.get(..view.byte_length));
        let Some(bytes) = bytes else {
            bail!("bufferViews[{index}] runs past the end of its buffer")
        };
        Ok((bytes, view.byte_stride))
    }

    /// An accessor's numbers, and how many make one element, which must be among `widths`.
    pub fn numbers(&self, index: usize, widths: &[usize]) -> Result<(Vec<f64>, usize)> {
        let accessor = item(&self.root.accessors, "accessor", index)?;
        self.read(accessor, widths)
            .map_err(|error| error.within(format_args!("accessors[{index}]")))
    }

    pub fn vectors<const N: usize, T: From<[f32; N]>>(&self, index: usize) -> Result<Vec<T>> {
        let (numbers, _) = self.numbers(index, &[N])?;
        let (elements, _) = numbers.as_chunks::<N>();
        Ok(elements
            .iter()
            .map(|element| element.map(|number| number as f32).into())
            .collect())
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
        let mut numbers = match accessor.buffer_view {
            Some(view) => layout.decode(self.view(view)?, accessor.byte_offset, accessor.count)?,
            None => {
                // Zeros take no room in the file, so only what else it holds can vouch for their number.
                let most = self.buffers.iter().map(Vec::len).sum::<usize>().max(FREE_ZEROS);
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

fn parse<T: DeserializeOwned>(source: &Source) -> Result<T> {
    serde_json::from_str(&source.text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        source.error_at(
            offset_in(&source.text, error.line(), error.column()),
            Error::new(format_args!("bad glTF: {cause}")),
        )
    })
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
        let (size, full, read): (usize, f64, Reading) = match self.component {
            BYTE => (1, 127.0, |bytes| f64::from(bytes[0] as i8)),
            UNSIGNED_BYTE => (1, 255.0, |bytes| f64::from(bytes[0])),
            SHORT => (2, 32767.0, |bytes| f64::from(i16::from_le_bytes([bytes[0], bytes[1]]))),
            UNSIGNED_SHORT => (2, 65535.0, |bytes| f64::from(u16::from_le_bytes([bytes[0], bytes[1]]))),
            UNSIGNED_INT => (4, 1.0, |bytes| {
                f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
            }),
            FLOAT => (4, 1.0, |bytes| {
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
                if self.normalized && full > 1.0 {
                    (number / full).max(-1.0)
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
