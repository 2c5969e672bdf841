//! One picture with no canvas, as `armillary render` draws it.

use std::sync::Arc;

use armillary::export::PictureFormat;
use armillary::render::Output;
use armillary::scene::LoadOptions;
use armillary::{Engine, Error, Framebuffer, Scene};
use wasm_bindgen::prelude::*;

use crate::files::Files;
use crate::json::{self, Thrown};
use crate::style::{Style, choice};

/// A scene that is drawn on request.
#[wasm_bindgen]
pub struct Picture {
    engine: Engine,
    warnings: JsValue,
}

#[wasm_bindgen]
impl Picture {
    /// Loads one of these files, or a built-in scene.
    #[wasm_bindgen(constructor)]
    pub fn new(files: &Files, scene: &str) -> Result<Self, Thrown> {
        let scene = Scene::load_from(Arc::new(files.clone()), scene, &LoadOptions::default())?;
        Ok(Self {
            engine: Engine::from_scene(&scene),
            warnings: json::warnings(scene.warnings()),
        })
    }

    /// What was worked around while it loaded.
    #[wasm_bindgen(unchecked_return_type = "Problem[]")]
    pub fn warnings(&self) -> JsValue {
        self.warnings.clone()
    }

    /// Draws it. With `sensors`, there are the other outputs as well as the colours.
    pub fn draw(
        &mut self,
        width: u32,
        height: u32,
        sensors: bool,
        #[wasm_bindgen(unchecked_param_type = "Style")] style: JsValue,
    ) -> Result<(), Thrown> {
        self.engine.set_size(width, height)?;
        self.engine.settings_mut().sensors = sensors;
        json::from_js::<Style>(&style)?.apply(&mut self.engine)?;
        self.engine.render();
        Ok(())
    }

    /// Where the RGBA pixels of the last frame are in the module's memory.
    #[wasm_bindgen(js_name = pixelsAddress)]
    pub fn pixels_address(&self) -> usize {
        self.frame().pixels().as_ptr().addr()
    }

    /// The last frame as a JPEG file.
    pub fn jpeg(&self) -> Result<Vec<u8>, Thrown> {
        let mut file = Vec::new();
        self.frame()
            .encode(&mut file, PictureFormat::Jpeg)
            .map_err(Error::new)?;
        Ok(file)
    }

    /// The bits of an output of the last frame, such as `depth`.
    pub fn output(&self, name: &str) -> Result<Vec<u32>, Thrown> {
        let outputs = Output::ALL.iter().map(|output| (output.name(), *output));
        Ok(self.frame().output(choice("output", name, outputs)?).to_vec())
    }
}

impl Picture {
    fn frame(&self) -> &Framebuffer {
        self.engine.world().resource()
    }
}
