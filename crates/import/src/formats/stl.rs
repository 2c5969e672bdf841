//! STL, binary or text. The file's normals are often wrong, so they are always computed afresh.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Color, Material, MeshData, Shading};
use armillary_core::error::{Error, Result, bail, ensure};
use glam::{DVec3, Vec3};

use crate::flaws::Flaws;
use crate::surface::{self, Piece};
use crate::{Files, Shape, Source, text};

type Rgb = [u8; 3];

/// A binary file starts with a title, and then the number of its facets.
const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
/// A facet is a normal, three corners and two spare bytes, which may hold a colour.
const VECTOR_BYTES: usize = 12;
const FACET_BYTES: usize = 4 * VECTOR_BYTES + 2;
/// This much of a file is enough to tell text from binary.
const SNIFFED_BYTES: usize = 512;

/// In the title of a file from Materialise's Magics or from Fusion, this comes before the bytes of a colour.
const COLOR_MARK: &[u8] = b"COLOR=";
/// A facet's colour has three channels of this many bits, and a flag above them.
const CHANNEL_BITS: u16 = 5;
const CHANNEL_MASK: u16 = (1 << CHANNEL_BITS) - 1;
const COLOR_FLAG: u16 = 1 << (3 * CHANNEL_BITS);
/// Up to this many colours each become a material, which a URDF's colour replaces. More are those of a scan.
const MOST_MATERIALS: usize = 64;

#[derive(Default)]
struct Facets {
    /// Three for each.
    positions: Vec<DVec3>,
    /// Empty, or the sRGB colour of each that has one.
    colors: Vec<Option<Rgb>>,
}

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let bytes = files.bytes(path)?;
    let mut flaws = Flaws::default();
    let claimed = bytes
        .get(TITLE_BYTES..)
        .and_then(|rest| rest.first_chunk())
        .map(|count| u32::from_le_bytes(*count) as usize);
    // A binary header may start with "solid" too, so the length decides.
    let is_whole = claimed.is_some_and(|count| bytes.len() == HEADER_BYTES + count * FACET_BYTES);
    let facets = match claimed {
        _ if !is_whole && is_text(path, &bytes) => text(&Source::decode(path, bytes), &mut flaws)?,
        Some(claimed) => {
            let count = true_count(files, path, &bytes, claimed)?;
            binary(bytes, count, &mut flaws)
        }
        None => bail!("it is neither a text STL nor a whole binary one"),
    };
    flaws.report(files, path, !facets.positions.is_empty())?;
    let (positions, origin) = surface::narrowed(&facets.positions);
    drop(facets.positions);
    Ok(Shape::new(surface::parts(
        files,
        pieces(positions, &facets.colors),
        origin,
    )?))
}

fn pieces(positions: Vec<Vec3>, colors: &[Option<Rgb>]) -> Vec<Piece> {
    let linear = |color: Option<Rgb>| {
        color.map_or(Material::default().color, |[red, green, blue]| {
            Color::from_srgb8([red, green, blue, u8::MAX])
        })
    };
    let piece = |positions: Vec<Vec3>, color: Option<Rgb>| {
        let facets = 0..positions.len() as u32 / 3;
        let triangles = facets.map(|facet| [0, 1, 2].map(|corner| 3 * facet + corner)).collect();
        Piece {
            data: MeshData::new(positions, triangles),
            material: Some(Arc::new(Material::new(Shading::Pbr, linear(color)))),
            is_authored: false,
        }
    };
    let mut by_color: BTreeMap<Option<Rgb>, Vec<Vec3>> = BTreeMap::new();
    for (color, corners) in colors.iter().zip(positions.chunks(3)) {
        by_color.entry(*color).or_default().extend(corners);
    }
    if (1..=MOST_MATERIALS).contains(&by_color.len()) {
        return by_color
            .into_iter()
            .map(|(color, positions)| piece(positions, color))
            .collect();
    }
    let mut whole = piece(positions, None);
    whole.data.colors = colors.iter().flat_map(|color| [linear(*color).0; 3]).collect();
    vec![whole]
}

fn is_text(path: &Path, bytes: &[u8]) -> bool {
    let start = Source::decode(path, bytes[..bytes.len().min(SNIFFED_BYTES)].to_vec())
        .text
        .to_lowercase();
    let first_word = start.trim_start();
    (first_word.starts_with("solid") || first_word.starts_with("facet")) && !start.contains('\0')
}

/// Some exporters never go back to fill the count in, and some add padding after the last facet.
fn true_count(files: &Files, path: &Path, bytes: &[u8], claimed: usize) -> Result<usize> {
    let (facets, odd_bytes) = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>();
    let held = facets.len();
    ensure!(
        held >= claimed,
        "it is truncated: its header claims {claimed} triangles, but it holds {held}"
    );
    let is_padding = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
    let mut count = claimed;
    if !facets[claimed..].as_flattened().iter().all(is_padding) {
        let outcome = if odd_bytes.is_empty() {
            "all are read"
        } else {
            "the rest is ignored"
        };
        let doubt = format_args!("its header claims {claimed} triangles, but it has room for {held}; {outcome}");
        files.warn(Error::new(doubt).in_contents_of(path));
        count = if odd_bytes.is_empty() { held } else { claimed };
    }
    files.room_for_triangles(count).map(|_| count)
}

fn binary(bytes: Vec<u8>, count: usize, flaws: &mut Flaws) -> Facets {
    let facets = &bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>().0[..count];
    let spare_bits = |facet: &[u8; FACET_BYTES]| u16::from_le_bytes([facet[FACET_BYTES - 2], facet[FACET_BYTES - 1]]);
    let palette = Palette::new(&bytes[..TITLE_BYTES]);
    let has_colors = facets.iter().any(|facet| palette.color(spare_bits(facet)).is_some());
    let mut read = Facets::default();
    read.positions.reserve(3 * count);
    for (number, facet) in facets.iter().enumerate() {
        let corners = [1, 2, 3].map(|place| {
            let coordinates: [[u8; 4]; 3] = bytemuck::cast(facet.as_chunks::<VECTOR_BYTES>().0[place]);
            Vec3::from(coordinates.map(f32::from_le_bytes)).as_dvec3()
        });
        if !corners.iter().all(|corner| corner.is_finite()) {
            let byte = HEADER_BYTES + number * FACET_BYTES;
            flaws.add_with(|| {
                Error::new(format_args!(
                    "the facet at byte {byte} has a corner that is not a finite number"
                ))
            });
            continue;
        }
        read.positions.extend(corners);
        if has_colors {
            read.colors.push(palette.color(spare_bits(facet)));
        }
    }
    read
}

/// The two ways of colouring a binary file, which disagree on both the flag and the order of the channels.
enum Palette {
    /// A clear flag means that the facet has its own colour, with red in the lowest bits. Otherwise it has this one.
    Materialise(Option<Rgb>),
    /// A set flag means that it has a colour, with blue in the lowest bits.
    VisCam,
}

impl Palette {
    fn new(title: &[u8]) -> Self {
        let mut marks = title.windows(COLOR_MARK.len() + 3);
        let Some(&[.., red, green, blue]) = marks.find(|bytes| bytes.starts_with(COLOR_MARK)) else {
            return Self::VisCam;
        };
        Self::Materialise(Some([red, green, blue]).filter(|color| *color != [0; 3]))
    }

    fn color(&self, bits: u16) -> Option<Rgb> {
        let byte = |channel: u16| ((channel * u16::from(u8::MAX) + CHANNEL_MASK / 2) / CHANNEL_MASK) as u8;
        let [low, middle, high] = [0, 1, 2].map(|place| byte(bits >> (place * CHANNEL_BITS) & CHANNEL_MASK));
        let color = |red, blue| Some([red, middle, blue]);
        // All zeros and all ones are what exporters write for no colour, and not for black and white.
        let is_blank = bits == 0 || bits == u16::MAX;
        match self {
            Self::Materialise(shared) if is_blank || bits & COLOR_FLAG != 0 => *shared,
            Self::Materialise(_) => color(low, high),
            Self::VisCam if is_blank || bits & COLOR_FLAG == 0 => None,
            Self::VisCam => color(high, low),
        }
    }
}

fn text(source: &Source, flaws: &mut Flaws) -> Result<Facets> {
    let mut positions = Vec::new();
    // The corners of the facet at hand, and the first word in it that is not a number.
    let mut corners = Vec::new();
    let mut bad_word = None;
    let mut in_solid = false;
    for line in source.text.lines() {
        let mut words = line.split_ascii_whitespace();
        // The rest of a `solid` line is a name, unless the whole solid is on it.
        let has_only_names = !line.contains("endloop");
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let mut number = || {
                    let word = words.next().unwrap_or(&line[line.len()..]);
                    text::finite(word).unwrap_or_else(|_| {
                        bad_word.get_or_insert(word);
                        f64::NAN
                    })
                };
                corners.push(DVec3::new(number(), number(), number()));
            } else if is("endloop") {
                match bad_word.take() {
                    Some(word) => flaws.add_with(|| source.error_in(word, text::not_finite(word))),
                    None if corners.len() == 3 => positions.append(&mut corners),
                    None => flaws.add_with(|| source.error_in(word, Error::new("a facet must have three vertices"))),
                }
                corners.clear();
            } else if is("solid") || is("endsolid") {
                in_solid = is("solid");
                if has_only_names {
                    break;
                }
            }
        }
    }
    if in_solid || !corners.is_empty() {
        let end = source.text.trim_end().len();
        return Err(source.error_at(end, Error::new("it is truncated: `endsolid` is missing")));
    }
    Ok(Facets {
        positions,
        colors: Vec::new(),
    })
}
