//! A model's `<texture>`s: flat ones, and cubes from one picture, from a grid of them, or from six files.

use std::sync::Arc;

use armillary_core::asset::{Encoding, Picture, Texture};
use armillary_core::error::{Result, ensure};
use armillary_core::limits;
use armillary_core::memory::room_for;

use super::attributes::Attributes;
use super::patterns::{Pattern, bytes_of};
use super::spec::Spec;
use crate::Files;

/// The faces of a cube in OpenGL's order: each one's letter in a grid, and the attribute that names its file.
const FACES: [(char, &str); 6] = [
    ('R', "fileright"),
    ('L', "fileleft"),
    ('U', "fileup"),
    ('D', "filedown"),
    ('F', "filefront"),
    ('B', "fileback"),
];

/// The first of that type.
pub(super) fn skybox(files: &Files, spec: &Spec) -> Result<Option<Arc<Texture>>> {
    let mut all = spec.root.in_sections("asset", "texture");
    let Some(tag) = all.find(|texture| texture.attribute("type") == Some("skybox")) else {
        return Ok(None);
    };
    let texture = Attributes::of(tag);
    let given = Reader { files, spec, texture }.pictures(false)?;
    // MuJoCo shows the cube as it is from outside, and we show ours from within. So front and back change places.
    let copies = (FACES.len() - given.len()) * size_of_val(given[0].pixels.as_slice());
    drop(room_for(copies, "a skybox").map_err(|error| tag.locate(error))?);
    let mut faces: Vec<Picture> = given.into_iter().cycle().take(FACES.len()).collect();
    faces.swap(FACES.len() - 2, FACES.len() - 1);
    for (face, (letter, _)) in faces.iter_mut().zip(FACES) {
        let is_level = "UD".contains(letter);
        flip(face, !is_level, is_level);
    }
    assemble(faces, false, Encoding::Srgb)
        .map(Some)
        .map_err(|error| tag.locate(error))
}

pub(super) fn read(files: &Files, spec: &Spec, texture: Attributes, encoding: Encoding) -> Result<Arc<Texture>> {
    let is_flat = texture.choice("type", &["cube", "2d", "skybox"])? == "2d";
    let pictures = Reader { files, spec, texture }.pictures(is_flat)?;
    assemble(pictures, is_flat, encoding).map_err(|error| texture.tag.locate(error))
}

fn assemble(pictures: Vec<Picture>, is_flat: bool, encoding: Encoding) -> Result<Arc<Texture>> {
    let textures = pictures.into_iter().map(|picture| Texture::of(&picture, encoding));
    let mut textures = textures.collect::<Result<Vec<_>>>()?;
    Ok(Arc::new(if is_flat {
        textures.swap_remove(0)
    } else {
        Texture::cube(&Vec::from_iter(&textures))?
    }))
}

fn flip(picture: &mut Picture, across: bool, down: bool) {
    // Reversing all the pixels flips it both ways.
    if down {
        picture.pixels.reverse();
    }
    if across != down {
        picture
            .pixels
            .chunks_mut(picture.width as usize)
            .for_each(<[_]>::reverse);
    }
}

struct Reader<'a> {
    files: &'a Files,
    spec: &'a Spec<'a>,
    texture: Attributes<'a>,
}

impl Reader<'_> {
    /// One, or the six faces of a cube.
    fn pictures(&self, is_flat: bool) -> Result<Vec<Picture>> {
        match Pattern::of(self.texture)? {
            Some(pattern) => pattern
                .pictures(self.files, is_flat)
                .map_err(|error| self.texture.tag.locate(error)),
            None if is_flat => Ok(vec![self.picture("file", limits::IMAGE_SIDE)?]),
            None if self.texture.has("file") => self.faces_of_one_file(),
            None => self.faces_of_their_own_files(),
        }
    }

    fn picture(&self, attribute: &str, longest_side: u32) -> Result<Picture> {
        let tag = self.texture.tag;
        let path = self.spec.find(self.files, tag, tag.required(attribute)?)?;
        let decode = || {
            let bytes = self.files.bytes(&path)?;
            let (width, height) = Picture::measure(&bytes)?;
            limits::check_image(width, height, longest_side)?;
            self.files.picture_of(&bytes)
        };
        let mut picture = decode().map_err(|error| tag.locate(error.in_contents_of(&path)))?;
        flip(
            &mut picture,
            self.texture.flag("hflip", false)?,
            self.texture.flag("vflip", false)?,
        );
        Ok(picture)
    }

    fn faces_of_one_file(&self) -> Result<Vec<Picture>> {
        let [rows, columns] = self.texture.numbers("gridsize", [1.0; 2])?.map(|count| count as u32);
        if (rows, columns) == (1, 1) {
            return Ok(vec![self.picture("file", limits::CUBE_SIDE)?]);
        }
        let whole = self.picture("file", limits::IMAGE_SIDE)?;
        let layout = self.texture.text("gridlayout").unwrap_or_default();
        let side = side_of_cells(&whole, [rows, columns], layout).map_err(|error| self.texture.tag.locate(error))?;
        let cut = |cell: u32| {
            let (left, top) = (cell % columns * side, cell / columns * side);
            let rows = whole
                .pixels
                .chunks(whole.width as usize)
                .skip(top as usize)
                .take(side as usize);
            let pixels = rows.flat_map(|row| &row[left as usize..][..side as usize]);
            Picture::new(side, side, pixels.copied().collect())
        };
        let face = |(letter, _)| {
            layout
                .rfind(letter)
                .map_or_else(|| self.blank(side), |cell| cut(cell as u32))
        };
        FACES.into_iter().map(face).collect()
    }

    fn faces_of_their_own_files(&self) -> Result<Vec<Picture>> {
        let read = |(_, file)| {
            self.texture
                .has(file)
                .then(|| self.picture(file, limits::CUBE_SIDE))
                .transpose()
        };
        let faces = FACES.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        let Some(side) = faces.iter().flatten().map(|face| face.width).next() else {
            return Err(self.texture.tag.error("a texture needs a `file` or a `builtin`"));
        };
        faces
            .into_iter()
            .map(|face| face.map_or_else(|| self.blank(side), Ok))
            .collect()
    }

    /// A face that is not given.
    fn blank(&self, side: u32) -> Result<Picture> {
        let color = bytes_of(self.texture.vector("rgb1", Pattern::USUAL_FIRST)?);
        Picture::new(side, side, vec![color; (side * side) as usize])
    }
}

fn side_of_cells(whole: &Picture, [rows, columns]: [u32; 2], layout: &str) -> Result<u32> {
    ensure!(
        layout.len() as u64 == u64::from(rows) * u64::from(columns)
            && layout.chars().all(|cell| "RLUDFB.".contains(cell)),
        "`gridlayout` needs one of R, L, U, D, F, B and `.` for each cell of its {rows} rows of {columns}"
    );
    let Picture { width, height, .. } = *whole;
    let side = width / columns.max(1);
    ensure!(
        side * columns == width && side.checked_mul(rows) == Some(height),
        "a picture of {width}x{height} is not {rows} rows of {columns} squares"
    );
    limits::check_image(side, side, limits::CUBE_SIDE)?;
    Ok(side)
}
