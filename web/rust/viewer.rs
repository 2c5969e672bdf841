//! The window's views and panels, for a canvas.

use std::path::Path;
use std::sync::{Arc, mpsc};

use armillary::controls::Control;
use armillary::input::Key;
use armillary::live::LiveScene;
use armillary::viewer::{self, Embedded, Message, Request};
use armillary::{Engine, Result};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::files::Files;
use crate::json::{self, Problem, Thrown};
use crate::style::{Style, choice};

#[wasm_bindgen(typescript_custom_section)]
const REQUEST: &str = r#"
/** What a viewer asks of its page, or has to tell it. */
export type Request =
  | ["full-screen" | "choose-scene" | "choose-model" | "choose-texture" | "save", null]
  | ["open" | "keep" | "copy", string]
  | ["picture", Uint8Array<ArrayBuffer>]
  | ["warning" | "error", Problem];
"#;

/// What a person may do in a scene.
const CONTROLS: [(&str, &[Control]); 3] = [
    ("all", Control::ALL),
    (
        "camera",
        &[Control::Bindings, Control::Cameras, Control::Flying, Control::Orbiting],
    ),
    ("none", &[]),
];

/// The engine's own viewer. Each canvas has one.
#[wasm_bindgen]
pub struct Viewer {
    embedded: Embedded,
    messages: mpsc::Receiver<Message>,
}

/// As the desktop's window sets a scene up.
fn set_up(engine: &mut Engine, scene: &Path, controls: &[Control]) -> Result<()> {
    engine.set_controls(controls);
    engine.welcome();
    if scene
        .extension()
        .is_some_and(|extension| !extension.eq_ignore_ascii_case("ron"))
    {
        engine.set_up_studio();
    }
    Ok(())
}

#[wasm_bindgen]
impl Viewer {
    /// It shows nothing until a scene is opened. `controls` is `all`, `camera` or `none`.
    #[wasm_bindgen(constructor)]
    pub fn new(files: &Files, has_panels: bool, controls: &str, fonts: Vec<Uint8Array>) -> Result<Self, Thrown> {
        let controls = choice("set of controls", controls, CONTROLS)?;
        let scene = LiveScene::new("")
            .with_files(Arc::new(files.clone()))
            .with_setup(move |engine, scene| set_up(engine, scene, controls));
        let (sender, messages) = mpsc::channel();
        let viewer = viewer::Viewer::live(scene)
            .with_status(has_panels)
            .with_fonts(crate::fonts::fonts(&fonts))
            .on_message(move |message| {
                let _viewer_has_gone = sender.send(message);
            });
        Ok(Self {
            embedded: viewer.embed(),
            messages,
        })
    }

    /// Opens one of its files, or a built-in scene. Returns the warnings.
    #[wasm_bindgen(unchecked_return_type = "Problem[]")]
    pub fn open(&mut self, scene: &str) -> Result<JsValue, Thrown> {
        let warnings = self.embedded.open(scene)?;
        // They are these same warnings.
        self.messages.try_iter().for_each(drop);
        Ok(json::warnings(&warnings))
    }

    /// The scene as RON.
    pub fn text(&self) -> Option<String> {
        self.embedded.text()
    }

    /// Puts another text in the place of the scene's. Returns the warnings.
    #[wasm_bindgen(js_name = setText, unchecked_return_type = "Problem[]")]
    pub fn set_text(&mut self, text: &str) -> Result<JsValue, Thrown> {
        Ok(json::warnings(&self.embedded.set_text(text)?))
    }

    /// Changes how the scene is seen.
    #[wasm_bindgen(js_name = setStyle)]
    pub fn set_style(&mut self, #[wasm_bindgen(unchecked_param_type = "Style")] style: JsValue) -> Result<(), Thrown> {
        Ok(json::from_js::<Style>(&style)?.apply(self.embedded.engine_mut())?)
    }

    /// Answers a request for a model or a texture, with one of its files.
    #[wasm_bindgen(js_name = useFile)]
    pub fn use_file(&mut self, file: &str) {
        self.embedded.use_file(file);
    }

    /// `scale` is the page's `devicePixelRatio`.
    pub fn resize(&mut self, width: u32, height: u32, scale: f32) -> Result<(), Thrown> {
        Ok(self.embedded.resize(width, height, scale)?)
    }

    /// Takes a `ViewerEvent`, in the form that serde gives it.
    pub fn handle(&mut self, event: JsValue) -> Result<(), Thrown> {
        self.embedded.handle(&json::from_js(&event)?);
        Ok(())
    }

    /// How many milliseconds it is until there is something new to draw, if ever.
    #[wasm_bindgen(js_name = nextFrame)]
    pub fn next_frame(&self) -> Option<f64> {
        self.embedded.next_frame().map(|wait| wait.as_secs_f64() * 1000.0)
    }

    /// Draws a frame. Returns where its pixels are in the module's memory, so that they need no copy.
    pub fn draw(&mut self) -> Result<usize, Thrown> {
        Ok(self.embedded.draw()?.as_ptr().addr())
    }

    /// Has the next frames drawn quickly rather than finely.
    pub fn hurry(&mut self) {
        self.embedded.hurry();
    }

    /// Whether a field of the panels waits for text.
    #[wasm_bindgen(js_name = wantsText)]
    pub fn wants_text(&self) -> bool {
        self.embedded.wants_text()
    }

    /// Tells it whether it fills the screen.
    #[wasm_bindgen(js_name = setFullScreen)]
    pub fn set_full_screen(&mut self, is_full_screen: bool) {
        self.embedded.set_full_screen(is_full_screen);
    }

    /// The name and the place of each widget, as JSON.
    #[wasm_bindgen(js_name = widgetList)]
    pub fn widget_list(&mut self) -> String {
        self.embedded.widget_list()
    }

    /// All that it has asked or said since the last call.
    #[wasm_bindgen(js_name = takeRequests, unchecked_return_type = "Request[]")]
    pub fn take_requests(&mut self) -> Array {
        let requests = self.embedded.take_requests().into_iter().filter_map(of_request);
        let all = requests.chain(self.messages.try_iter().filter_map(of_message));
        all.map(|(kind, value)| Array::of2(&kind.into(), &value)).collect()
    }
}

impl Viewer {
    pub(crate) fn engine(&self) -> &Engine {
        self.embedded.engine()
    }
}

fn of_request(request: Request) -> Option<(&'static str, JsValue)> {
    Some(match request {
        Request::ToggleFullScreen => ("full-screen", JsValue::NULL),
        Request::SavePicture(file) => ("picture", Uint8Array::from(&file[..]).into()),
        Request::Open(scene) => ("open", scene.to_string_lossy().as_ref().into()),
        Request::ChooseScene => ("choose-scene", JsValue::NULL),
        Request::ChooseModel => ("choose-model", JsValue::NULL),
        Request::ChooseTexture => ("choose-texture", JsValue::NULL),
        Request::Save => ("save", JsValue::NULL),
        Request::Keep(text) => ("keep", text.into()),
        _ => return None,
    })
}

fn of_message(message: Message) -> Option<(&'static str, JsValue)> {
    Some(match message {
        Message::Warning(problem) => ("warning", json::to_js(&Problem::from(&problem))),
        Message::Error(error) => ("error", json::to_js(&Problem::from(&error))),
        Message::Copied(text) => ("copy", text.into()),
        _ => return None,
    })
}

/// Our name for the key that has this `KeyboardEvent.code`.
#[wasm_bindgen(js_name = keyOf)]
pub fn key_of(code: &str) -> Option<String> {
    json::to_js(&Key::from_code(code)?).as_string()
}
