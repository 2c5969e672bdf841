//! ROS's macro language for XML, expanded with no ROS and no Python.
//!
//! Each file is read into a `tree`. The `expander` walks it and builds a second tree, with `macros`, `properties` and
//! `includes` for xacro's own elements and `substitution` for the `${..}` and `$(..)` in any text. `output` writes that
//! tree out, and remembers the `origin` of each element, so that a fault found later is still laid on the right line.

mod expander;
mod functions;
mod includes;
mod macros;
mod origin;
mod output;
mod properties;
mod python;
mod scope;
mod substitution;
mod tree;
mod yaml;

use std::collections::BTreeMap;
use std::sync::Arc;

use armillary_core::error::{Error, ErrorKind, Result};
use expander::Expander;
pub(crate) use output::Expanded;
use python::Heap;

use crate::xml::Element;
use crate::{Files, Source};

/// `$(find ..)` is not among them, because the paths of a plain URDF may keep it.
const SUBSTITUTIONS: [&str; 7] = ["${", "$(arg ", "$(env ", "$(optenv ", "$(eval ", "$(dirname)", "$(cwd)"];
/// Room for the deepest recursion that the [`Heap`] allows. Only what is used is ever touched.
const STACK_BYTES: usize = 64 << 20;

/// Whether anything that is drawn depends on xacro. What only a simulator reads does not count.
pub(crate) fn is_needed(robot: Element) -> bool {
    let is_xacros = |element: Element| element.full_name().starts_with("xacro.");
    let substitutes = |value: &str| SUBSTITUTIONS.iter().any(|start| value.contains(start));
    let mut drawn = robot
        .elements()
        .filter(|element| ["link", "joint", "material"].contains(&element.name()))
        .flat_map(Element::descendants);
    robot.elements().any(is_xacros)
        || drawn.any(|element| is_xacros(element) || element.attribute_values().any(substitutes))
}

pub fn expand(files: &Files, source: &Arc<Source>, arguments: &BTreeMap<String, String>) -> Result<Expanded> {
    let work = || Expander::new(files, &Heap::new(), source, arguments).run();
    // The caller's stack may be a small one, as those of a pool's threads are.
    std::thread::scope(|threads| {
        let worker = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(threads, work);
        let worker = worker.map_err(|cause| {
            let error = Error::new(format_args!("cannot start a thread to expand it: {cause}"));
            error.with_kind(ErrorKind::Io).in_file(&source.path)
        })?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
