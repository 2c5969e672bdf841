//! The JSON of a file: its version, and the extensions that it asks for.

use armillary_core::error::{Error, Result, ensure};
use serde::de::DeserializeOwned;

use super::schema::{Header, Root};
use crate::{Files, Source, offset_in};

const EXTENSIONS: [&str; 19] = [
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
];
/// These hold only notes about the file.
const METADATA: [&str; 2] = ["KHR_xmp", "KHR_xmp_json_ld"];
/// An extension with one of these in its name changes how surfaces look, and not where they are. So even a file that
/// requires it is worth drawing.
const FINISHES: [&str; 3] = ["_materials_", "_texture_", "_lights_"];

pub(super) fn read(files: &Files, mut source: Source) -> Result<Root> {
    // Version 1 has another shape, so the version is read before the rest can fail.
    let asset = parse::<Header>(&source)?.asset;
    let version = asset
        .version
        .as_str()
        .map_or_else(|| asset.version.to_string(), str::to_owned);
    ensure!(version == "2" || version.starts_with("2."), Unsupported: "only glTF 2 is read, and asset.version is `{version:.40}`");
    let least = asset.min_version.as_str().unwrap_or("2.0");
    ensure!(least == "2.0", Unsupported: "only glTF 2.0 is read, and asset.minVersion is `{least:.40}`");
    let root: Root = match parse(&source) {
        Ok(root) => root,
        Err(_) => {
            source = Source::decode(&source.path, with_plain_whole_numbers(&source.text).into_bytes());
            parse(&source)?
        }
    };

    let is_lacking = |name: &&String| !EXTENSIONS.contains(&name.as_str()) && !METADATA.contains(&name.as_str());
    let is_vital = |name: &&String| !FINISHES.iter().any(|part| name.contains(part));
    let vital: Vec<&str> = root
        .extensions_required
        .iter()
        .filter(is_lacking)
        .filter(is_vital)
        .map(String::as_str)
        .collect();
    ensure!(vital.is_empty(), Unsupported: "it requires the extension {}, which is not supported", vital.join(" and "));
    for name in root
        .extensions_used
        .iter()
        .chain(&root.extensions_required)
        .filter(is_lacking)
    {
        files.warn(Error::new(format_args!("the extension {name:.80} is not read")).in_contents_of(&source.path));
    }
    Ok(root)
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

/// The format allows `6.0` or `1e2` for a count, but serde does not. This writes them as `6` and `100`.
fn with_plain_whole_numbers(mut rest: &str) -> String {
    let mut plain = String::with_capacity(rest.len());
    while let Some(start) = rest.find(|letter: char| letter == '"' || letter.is_ascii_digit()) {
        let (before, from) = rest.split_at(start);
        let (token, after) = from.split_at(length_of_token(from));
        plain.push_str(before);
        match token.parse::<f64>() {
            // The padding keeps later errors in their columns.
            Ok(number) if number.fract() == 0.0 && number <= u32::MAX.into() => {
                plain.push_str(&format!("{number:<0$}", token.len().min(100)))
            }
            _ => plain.push_str(token),
        }
        rest = after;
    }
    plain + rest
}

/// Of the string or the number that a text starts with.
fn length_of_token(text: &str) -> usize {
    if !text.starts_with('"') {
        let is_in_a_number = |letter: char| letter.is_ascii_digit() || ".eE+-".contains(letter);
        return text.find(|letter| !is_in_a_number(letter)).unwrap_or(text.len());
    }
    let mut is_escaped = false;
    let closing = text.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    });
    closing.map_or(text.len(), |closing| closing + 2)
}
