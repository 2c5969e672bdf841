//! Values and errors on their way to and from JavaScript.

use armillary::scene::Warning;
use armillary::{Error, Result};
use js_sys::JSON;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const PROBLEM: &str = "
/** An error or a warning. `message` is what the desktop would print, and `position` has a line and a column from 1. */
export interface Problem { message: string; cause: string; file: string | null; position: [number, number] | null }
";

#[derive(Serialize)]
pub struct Problem {
    message: String,
    cause: String,
    file: Option<String>,
    position: Option<(usize, usize)>,
}

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        Self {
            message: error.to_string(),
            cause: error.cause().to_owned(),
            file: error.file().map(|file| file.to_string_lossy().into_owned()),
            position: error.position(),
        }
    }
}

/// It is thrown as a `Problem`.
pub struct Thrown(Error);

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> Self {
        to_js(&Problem::from(&error))
    }
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    let text = serde_json::to_string(value).unwrap_or_default();
    JSON::parse(&text).unwrap_or(JsValue::NULL)
}

pub fn from_js<T: DeserializeOwned>(value: &JsValue) -> Result<T> {
    let text = JSON::stringify(value).ok().and_then(|text| text.as_string());
    // By way of a value, so that an error does not name a place in a text that nobody has seen.
    let value = serde_json::from_str(&text.unwrap_or_default());
    value.and_then(serde_json::from_value).map_err(Error::new)
}

pub fn warnings(warnings: &[Warning]) -> JsValue {
    let problems = warnings.iter().map(|warning| Problem::from(warning.problem()));
    to_js(&problems.collect::<Vec<_>>())
}
