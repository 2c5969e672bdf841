//! What a web page can ask of the engine. It uses only the public API, and `web/src/engine/` is its other half.
//!
//! | File | Job |
//! | --- | --- |
//! | `files` | The files that a page has given, in place of a disk |
//! | `viewer`, `fonts` | The window's views and panels, for a canvas |
//! | `probes`, `geometry` | The matrices of a scene, and sums with them, for the course |
//! | `picture`, `style` | One picture, as `armillary render` draws it |
//! | `json` | Values and errors on their way to and from JavaScript |

mod files;
mod fonts;
mod geometry;
mod json;
mod picture;
mod probes;
mod style;
mod viewer;

use armillary::Scene;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(text: &str);
}

/// Without this, a panic would only say "unreachable".
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
}

/// Each built-in scene's name, and a line about it.
#[wasm_bindgen(js_name = builtInScenes, unchecked_return_type = "[name: string, about: string][]")]
pub fn built_in_scenes() -> JsValue {
    json::to_js(&Scene::built_in().collect::<Vec<_>>())
}

/// The text of a small commented scene, for a person to start from.
#[wasm_bindgen(js_name = starterScene)]
pub fn starter_scene() -> String {
    Scene::STARTER.to_owned()
}
