//! The pictures of a cube map or of a skybox.

use std::sync::Arc;

use armillary_import::values::Word;
use armillary_import::{Files, Source};
use serde::Deserialize;

use crate::asset::{Encoding, Picture, Texture};
use crate::error::Result;
use crate::limits;

/// One path, or six.
#[derive(Deserialize)]
#[serde(try_from = "Vec<Word>")]
pub(super) struct CubeSpec(Vec<Word>);

impl TryFrom<Vec<Word>> for CubeSpec {
    type Error = String;

    fn try_from(paths: Vec<Word>) -> Result<Self, String> {
        match paths.len() {
            1 | 6 => Ok(Self(paths)),
            count => Err(format!("a cube takes one picture or six, and not {count}")),
        }
    }
}

impl CubeSpec {
    pub fn milky_way() -> Self {
        let face = |number: u32| Word {
            text: format!("built-in:textures/milky-way-{number}.png"),
            address: None,
        };
        Self((1..=6).map(face).collect())
    }

    pub fn build(&self, files: &Files, source: &Source, encoding: Encoding) -> Result<Texture> {
        // Every face is asked for before any is blamed, so that a page learns of all that it must fetch.
        let check = |path| check_face(files, source, path).map_err(|error| source.error_on(path, error));
        let checks: Vec<Result<()>> = self.0.iter().map(check).collect();
        checks.into_iter().collect::<Result<()>>()?;
        let faces = self.0.iter().map(|path| picture(files, source, path, encoding));
        let faces = faces.collect::<Result<Vec<_>>>()?;
        let faces: Vec<&Texture> = faces.iter().map(Arc::as_ref).collect();
        Texture::cube(&faces).map_err(|error| source.error_on(&self.0[0], error))
    }
}

/// By its header, before any face is decoded.
fn check_face(files: &Files, source: &Source, path: &Word) -> Result<()> {
    let path = files.find(&path.text, &source.path)?;
    let size = Picture::measure(&files.bytes(&path)?);
    let checked = size.and_then(|(width, height)| limits::check_image(width, height, limits::CUBE_SIDE));
    checked.map_err(|error| error.in_contents_of(&path))
}

/// The picture that a scene names.
pub(in crate::scene) fn picture(
    files: &Files,
    source: &Source,
    path: &Word,
    encoding: Encoding,
) -> Result<Arc<Texture>> {
    let texture = files
        .find_named_in(source, path)
        .and_then(|path| files.texture(&path, encoding));
    texture.map_err(|error| source.error_on(path, error))
}
