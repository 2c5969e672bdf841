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
mod unprefixed;
mod yaml;

use std::collections::BTreeMap;
use std::sync::Arc;

use armillary_core::error::Result;
use armillary_core::threads::on_a_deep_stack;
use expander::Expander;
pub(crate) use output::Expanded;
use python::Heap;

use crate::xml::Element;
use crate::{Files, Source};

/// `$(find ..)` is not among them, because the paths of a plain URDF may keep it.
const SUBSTITUTIONS: [&str; 7] = ["${", "$(arg ", "$(env ", "$(optenv ", "$(eval ", "$(dirname)", "$(cwd)"];

fn is_xacros(element: Element) -> bool {
    element.full_name().starts_with("xacro.")
}

/// The elements that say what is drawn. What only a simulator reads does not count.
fn drawn(robot: Element) -> impl Iterator<Item = Element> {
    let parts = robot
        .elements()
        .filter(|element| ["link", "joint", "material"].contains(&element.name()));
    parts.flat_map(Element::descendants)
}

fn substitutes(element: Element) -> bool {
    element
        .attribute_values()
        .any(|value| SUBSTITUTIONS.iter().any(|start| value.contains(start)))
}

/// Whether anything that is drawn may depend on xacro.
pub(crate) fn is_needed(robot: Element) -> bool {
    let is_directive = |element: Element| {
        unprefixed::is_directive(element.full_name(), "robot", |name| element.attribute(name).is_some())
    };
    robot
        .elements()
        .any(|element| is_xacros(element) || is_directive(element))
        || drawn(robot).any(|element| is_xacros(element) || substitutes(element))
}

/// Whether its links and joints stand complete as they are written, whatever xacro is left around them.
pub(crate) fn is_left_over(robot: Element) -> bool {
    let links = robot.children("link").count();
    let links_at_any_depth = robot
        .descendants()
        .filter(|element| element.full_name() == "link")
        .count();
    links > 0 && links == links_at_any_depth && !drawn(robot).any(|element| !is_xacros(element) && substitutes(element))
}

pub fn expand(files: &Files, source: &Arc<Source>, arguments: &BTreeMap<String, String>) -> Result<Expanded> {
    let work = || Expander::new(files, &Heap::new(), source, arguments).run();
    on_a_deep_stack(work).map_err(|error| error.in_file(&source.path))?
}
