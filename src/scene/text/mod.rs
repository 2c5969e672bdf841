//! RON text as a person sees it: values with places, to read and to change without disturbing comments or layout.
//!
//! Nothing here checks the text, since the scene's own parser already has. On other text it finds nothing, or nonsense.

mod layout;
mod splice;
mod tokens;
mod value;

pub(crate) use splice::Text;
#[cfg(feature = "viewer")]
pub(crate) use value::Item;
pub(crate) use value::Value;

/// A number with no more digits than tell it from its neighbours.
pub(crate) fn number(value: f64) -> String {
    // Adding zero turns -0 into 0.
    format!("{:?}", value + 0.0).trim_end_matches(".0").to_owned()
}

/// Such as `(1, 0.5, 2)`.
pub(crate) fn tuple(values: &[f64]) -> String {
    let numbers: Vec<String> = values.iter().copied().map(number).collect();
    format!("({})", numbers.join(", "))
}

/// Rust escapes a string just as RON does.
pub(crate) fn quoted(text: &str) -> String {
    format!("{text:?}")
}
