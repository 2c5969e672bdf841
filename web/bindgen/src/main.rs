//! Writes the JavaScript that calls the WebAssembly, and compresses the module and the fonts that it leaves out.
//!
//! Usage: `armillary-bindgen MODULE.wasm FOLDER`.
//!
//! The `wasm-bindgen` command does the same, but it must have exactly the version of the library, and it takes minutes
//! to build. Here `Cargo.lock` keeps the two together.

use std::path::Path;

use libdeflater::{CompressionLvl, Compressor};
use wasm_bindgen_cli_support::Bindgen;

const FONTS: [(&str, &[u8]); 3] = [
    ("monospace.ttf", epaint_default_fonts::HACK_REGULAR),
    ("emoji.ttf", epaint_default_fonts::NOTO_EMOJI_REGULAR),
    ("icons.ttf", epaint_default_fonts::EMOJI_ICON),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: armillary-bindgen MODULE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen
        .input_path(module)
        .out_name("engine")
        .web(true)?
        .typescript(true)
        .remove_name_section(true);
    bindgen.generate(folder)?;

    let folder = Path::new(folder);
    let module = std::fs::read(folder.join("engine_bg.wasm"))?;
    for (name, bytes) in FONTS.into_iter().chain([("engine.wasm", &module[..])]) {
        std::fs::write(folder.join(name).with_added_extension("gz"), gzip(bytes)?)?;
    }
    Ok(())
}

/// libdeflate's best is 5% smaller than zlib's, in the same format.
fn gzip(bytes: &[u8]) -> Result<Vec<u8>, libdeflater::CompressionError> {
    let mut compressor = Compressor::new(CompressionLvl::best());
    let mut packed = vec![0; compressor.gzip_compress_bound(bytes.len())];
    let length = compressor.gzip_compress(bytes, &mut packed)?;
    packed.truncate(length);
    Ok(packed)
}
