//! Text that has no byte order mark, and is not sound UTF-8.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// Western words seldom have this many accented letters in a row. Those of other scripts nearly always do.
const TELLTALE_RUN: usize = 3;
/// An XML declaration is over within this many bytes.
const DECLARATION_BYTES: usize = 100;

/// The text, and whether its encoding is a doubtful guess.
pub(super) fn decode(bytes: &[u8]) -> (String, bool) {
    let decode = |encoding: &'static Encoding, bytes| encoding.decode_without_bom_handling(bytes).0;
    if let Some(encoding) = declared(bytes) {
        return (decode(encoding, bytes).into_owned(), false);
    }
    let chunks = || bytes.utf8_chunks();
    let sound_letters = chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|letter| !letter.is_ascii());
    let stray_bytes: usize = chunks().map(|chunk| chunk.invalid().len()).sum();
    if sound_letters.count() > 2 * stray_bytes {
        // It is UTF-8, into which something else has been pasted.
        let parts = chunks().flat_map(|chunk| [chunk.valid().into(), decode(WINDOWS_1252, chunk.invalid())]);
        return (parts.collect(), false);
    }
    let is_doubtful = bytes.split(u8::is_ascii).any(|run| run.len() >= TELLTALE_RUN);
    (decode(WINDOWS_1252, bytes).into_owned(), is_doubtful)
}

/// From `<?xml version="1.0" encoding="GBK"?>`. Editors leave a declaration of UTF-8 as it is, whatever they save.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| *encoding != UTF_8 && encoding.is_ascii_compatible())
}
