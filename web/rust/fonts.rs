//! The panels' fonts. They are a fifth of the download, and a figure with no panels does without.

use std::sync::Arc;

use armillary::egui::{FontData, FontDefinitions, FontFamily, FontTweak};
use js_sys::Uint8Array;

/// The fonts that a page may give, in this order, each with the scale that egui gives it.
const FETCHED: [(&str, f32); 3] = [(MONOSPACE, 1.0), ("emoji", 0.81), ("icons", 0.9)];
const MONOSPACE: &str = "monospace";
/// The engine writes its labels in this one, so it is always there.
const TEXT: &str = "text";

/// As egui has them by default, if the page has given all three.
pub fn fonts(fetched: &[Uint8Array]) -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    let mut names = vec![TEXT.to_owned()];
    let text = FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT);
    fonts.font_data.insert(TEXT.to_owned(), Arc::new(text));
    for ((name, scale), bytes) in FETCHED.into_iter().zip(fetched) {
        let tweak = FontTweak {
            scale,
            ..FontTweak::default()
        };
        let font = FontData::from_owned(bytes.to_vec()).tweak(tweak);
        fonts.font_data.insert(name.to_owned(), Arc::new(font));
        names.push(name.to_owned());
    }

    // Each character comes from the first font that has it.
    let (monospace, others): (Vec<String>, Vec<String>) = names.into_iter().partition(|name| name == MONOSPACE);
    fonts
        .families
        .insert(FontFamily::Monospace, [monospace, others.clone()].concat());
    fonts.families.insert(FontFamily::Proportional, others);
    fonts
}
