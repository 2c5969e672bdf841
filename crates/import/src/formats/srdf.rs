//! SRDF, MoveIt's companion to a URDF. Only the pairs of links that it excuses from collisions are read.

use std::path::{Path, PathBuf};

use armillary_core::error::{Error, Result};

use crate::Files;
use crate::xml::{self, Element};

/// Where the SRDFs of a description package lie, from its URDF.
const PLACES: [&str; 3] = ["*.srdf", "../srdf/*.srdf", "../config/*.srdf"];

/// Each `<disable_collisions>`, with its links as `find` knows them. One that names an unknown link is a warning.
pub fn excused_pairs<T>(files: &Files, path: &Path, find: impl Fn(&str) -> Result<T>) -> Result<Vec<[T; 2]>> {
    with_root(files, path, |robot| {
        let mut pairs = Vec::new();
        for element in robot.elements() {
            let link = |attribute| find(element.required(attribute)?).map_err(|error| element.locate(error));
            let pair = || Ok([link("link1")?, link("link2")?]);
            match element.name() {
                "disable_collisions" => pairs.extend(pair().map_err(|flaw: Error| files.warn(flaw)).ok()),
                "disable_default_collisions" | "enable_collisions" => {
                    files.warn(element.error("only <disable_collisions> is read, so this has no effect"));
                }
                _ if element.full_name().starts_with("xacro.") => {
                    files.warn(element.error("xacro in an SRDF is not expanded; run `armillary expand` on it first"));
                }
                _ => {}
            }
        }
        pairs
    })
}

fn with_root<T>(files: &Files, path: &Path, read: impl FnOnce(Element) -> T) -> Result<T> {
    let source = files.text(path)?;
    let tidy = xml::tidied(&source)?;
    let document = xml::parse(&source, &tidy)?;
    Element::root(&document, &source, "robot").map(read)
}

/// The one near a URDF that has its file's name, or its robot's, or else the first that is about a robot of that name.
pub(super) fn beside(files: &Files, urdf: &Path, robot: Option<&str>) -> Option<PathBuf> {
    let stem = |path: &Path| Some(path.file_name()?.to_str()?.split('.').next()?.to_owned());
    let near: Vec<PathBuf> = PLACES.iter().flat_map(|place| files.matching(place, urdf)).collect();
    let named = |name: Option<String>| near.iter().find(|path| name.is_some() && stem(path) == name);
    let is_about_it = |path: &&PathBuf| {
        with_root(files, path, |root| robot.is_some() && root.attribute("name") == robot).unwrap_or(false)
    };
    let found = named(stem(urdf)).or_else(|| named(robot.map(str::to_owned)));
    found.or_else(|| near.iter().find(is_about_it)).cloned()
}
