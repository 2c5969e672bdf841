//! The material libraries of OBJ files.

use std::path::PathBuf;
use std::sync::Arc;

use armillary_core::asset::{Color, Material};
use armillary_core::error::{Error, Result, ensure};
use foldhash::{HashMap, HashSet};
use glam::{Mat3, Vec3};

use super::maps::Maps;
use crate::flaws::Flaws;
use crate::materials::{roughness_from_shininess, settled};
use crate::{Files, Source, text};

/// From CIE XYZ to linear sRGB, column by column, as IEC 61966-2-1 gives it.
const RGB_FROM_XYZ: Mat3 = Mat3::from_cols_array(&[
    3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570,
]);
/// Nearly every file has these. They tune highlights and ambient light, which here follow from the roughness.
const CLASSICAL_LIGHTING: [&str; 8] = ["ka", "ks", "ni", "tf", "kt", "km", "illum", "sharpness"];
/// Blender writes these finishes for every material. At zero they do nothing.
const FINISHES: [&str; 5] = ["ps", "pc", "pcr", "aniso", "anisor"];
const MOST_UNREAD_NAMED: usize = 16;

/// All that one OBJ file has named.
#[derive(Default)]
pub(super) struct Libraries {
    pub materials: HashMap<String, Arc<Material>>,
    is_any_missing: bool,
    /// Some exporters name the library again for each object.
    named: HashSet<String>,
}

/// A material that is being read.
#[derive(Default)]
struct Draft<'a> {
    name: &'a str,
    material: Material,
    opacity: Option<f32>,
    clearness: Option<f32>,
    maps: Maps<'a>,
}

impl Libraries {
    /// Whether any was named, and none is missing. A material that is in none of them is then a mistake.
    pub fn are_all_read(&self) -> bool {
        !self.named.is_empty() && !self.is_any_missing
    }

    /// Reads what an `mtllib` line names: one file with spaces in its name, or several.
    pub fn read(&mut self, files: &Files, obj: &Source, names: &str, flaws: &mut Flaws) -> Result<()> {
        if !self.named.insert(names.to_owned()) {
            return Ok(());
        }
        let find = |name: &str| files.find(name.trim_matches('"'), &obj.path);
        let found: Vec<Result<PathBuf>> = match find(names) {
            Err(_) if names.split_whitespace().any(|name| find(name).is_ok()) => {
                names.split_whitespace().map(find).collect()
            }
            whole => vec![whole],
        };
        for path in found {
            let source = match path {
                Ok(path) => flaws.spare(files.text(&path).map_err(|error| obj.error_in(names, error)))?,
                Err(missing) => {
                    files.warn_of_loss(obj.error_in(names, missing));
                    None
                }
            };
            match source {
                Some(source) => self.read_file(files, &source, flaws)?,
                None => self.is_any_missing = true,
            }
        }
        Ok(())
    }

    fn read_file(&mut self, files: &Files, source: &Source, flaws: &mut Flaws) -> Result<()> {
        let mut drafts: Vec<Draft> = Vec::new();
        let mut unread = HashSet::default();
        for line in source
            .text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            let (written, rest) = line.split_once([' ', '\t']).unwrap_or((line, &line[line.len()..]));
            let keyword = written.to_lowercase();
            if keyword == "newmtl" {
                drafts.push(Draft {
                    name: rest.trim(),
                    ..Draft::default()
                });
            } else if let Some(draft) = drafts.last_mut() {
                let outcome = draft
                    .take(&keyword, rest.trim())
                    .map_err(|flaw| source.error_in(rest.trim(), flaw));
                if flaws.spare(outcome)? == Some(false) && unread.len() < MOST_UNREAD_NAMED && unread.insert(keyword) {
                    files.warn(source.error_in(written, Error::new(format_args!("`{written:.40}` is not read"))));
                }
            }
        }
        for draft in drafts {
            self.materials
                .insert(draft.name.to_owned(), Arc::new(draft.finish(files, source)));
        }
        Ok(())
    }
}

impl<'a> Draft<'a> {
    /// Returns whether the statement is one that is read, or that can be left out unnoticed.
    fn take(&mut self, keyword: &str, rest: &'a str) -> Result<bool> {
        let number = || Ok::<f32, Error>(numbers(rest.trim_start_matches("-halo"))?.x);
        let share = || number().map(|number| number.clamp(0.0, 1.0));
        match keyword {
            "kd" => self.material.color = color(rest)?,
            "ke" => self.material.emissive = color(rest)?,
            "d" => self.opacity = Some(share()?),
            "tr" => self.clearness = Some(share()?),
            "ns" => self.material.roughness = roughness_from_shininess(number()?),
            "pr" => self.material.roughness = share()?,
            "pm" => self.material.metallic = share()?,
            _ if CLASSICAL_LIGHTING.contains(&keyword) => {}
            _ if FINISHES.contains(&keyword) => return Ok(keyword == "pcr" || number()? == 0.0),
            _ => return Ok(self.maps.take(keyword, rest)),
        }
        Ok(true)
    }

    fn finish(mut self, files: &Files, source: &Source) -> Material {
        // Exporters disagree on which end of `Tr` is clear, so only a value in between is believed.
        let by_clearness = self
            .clearness
            .map(|clearness| 1.0 - clearness)
            .filter(|opacity| *opacity > 0.0);
        let opacity = self.opacity.or(by_clearness).unwrap_or(1.0);
        if opacity == 0.0 {
            let doubt = format_args!("`{:.40}` has `d 0`, so it is invisible", self.name);
            files.warn(source.error_in(self.name, Error::new(doubt)));
        }
        self.material.color = self.material.color.with_alpha(opacity);
        self.maps.apply(files, source, &mut self.material);
        settled(self.material)
    }
}

/// One number stands for all three.
fn numbers(text: &str) -> Result<Vec3> {
    let mut words = text.split_whitespace().take_while(|word| !word.starts_with('#'));
    let first = text::finite(words.next().unwrap_or_default())?;
    let mut next = || words.next().map_or(Ok(first), text::finite);
    Ok(glam::dvec3(first, next()?, next()?).as_vec3())
}

fn color(text: &str) -> Result<Color> {
    ensure!(!text.starts_with("spectral"), Unsupported: "a colour that is given as a spectrum is not read");
    Ok(match text.strip_prefix("xyz") {
        Some(xyz) => Color(
            (RGB_FROM_XYZ * numbers(xyz)?)
                .max(Vec3::ZERO)
                .min(Vec3::ONE)
                .extend(1.0),
        ),
        None => Color::from_display(numbers(text)?.extend(1.0)),
    })
}
