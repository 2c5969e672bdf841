//! Until ROS Noetic, xacro's elements and calls needed no `xacro:` before their names.
//!
//! Later files may use those names for ordinary elements, so one counts as xacro's only where it looks like it.

use armillary_core::error::{Error, Result};

use super::expander::Expander;
use super::scope::{Macro, Meaning, Sort};
use super::tree::Tag;

/// Each with the attribute that it cannot do without, and whether it may stand within what a simulator reads.
const DIRECTIVES: [(&str, &str, bool); 7] = [
    ("property", "name", false),
    ("macro", "name", false),
    ("arg", "name", false),
    ("include", "filename", false),
    ("insert_block", "name", true),
    ("if", "value", true),
    ("unless", "value", true),
];

/// The elements of a URDF that hold others.
const HOLDERS: [&str; 8] = [
    "robot",
    "link",
    "joint",
    "visual",
    "collision",
    "inertial",
    "geometry",
    "material",
];
const OTHERS_OF_A_URDF: [&str; 17] = [
    "origin",
    "box",
    "cylinder",
    "sphere",
    "mesh",
    "color",
    "texture",
    "mass",
    "inertia",
    "parent",
    "child",
    "axis",
    "limit",
    "mimic",
    "dynamics",
    "transmission",
    "gazebo",
];

/// Whether an element within `holder` is one of xacro's own, without its prefix.
pub(super) fn is_directive(name: &str, holder: &str, has_attribute: impl Fn(&str) -> bool) -> bool {
    let fits = |(own, needed, goes_anywhere): &(&str, &str, bool)| {
        *own == name && has_attribute(needed) && (*goes_anywhere || HOLDERS.contains(&holder))
    };
    DIRECTIVES.iter().any(fits)
}

impl Expander<'_> {
    /// Whether an element with no prefix is a directive or a call.
    pub(super) fn is_xacros(&mut self, tag: &Tag, holder: &Tag) -> Result<bool> {
        if is_directive(&tag.name, &holder.name, |name| tag.attribute(name).is_some()) {
            return Ok(true);
        }
        let Some((_, Meaning::Macro(called))) = self.scopes.find(self.context.scope, Sort::Macro, &tag.name)? else {
            return Ok(false);
        };
        // A macro is often named for the element that it makes.
        let is_a_urdfs = HOLDERS.contains(&&*tag.name) || OTHERS_OF_A_URDF.contains(&&*tag.name);
        let is_written_the_old_way = &*called.body.name == "macro";
        if (is_a_urdfs && !is_written_the_old_way) || self.running.contains(&tag.name) {
            return Ok(false);
        }
        self.heap
            .charge_each(called.parameters.len() * (1 + tag.attributes.len()))?;
        let fits = takes_the_attributes(&called, tag);
        if !fits && !is_a_urdfs && &*holder.name == "robot" {
            let cause = format_args!(
                "<{}> does not have the parameters of that macro, so it is left as it is",
                tag.name
            );
            self.lose(Error::new(cause))?;
        }
        Ok(fits)
    }
}

fn takes_the_attributes(called: &Macro, call: &Tag) -> bool {
    let is_known = |name: &str| name.starts_with("xmlns") || called.parameters.iter().any(|own| own.name == name);
    let mut needed = called
        .parameters
        .iter()
        .filter(|own| own.default.is_none() && !own.is_inherited);
    call.attributes.iter().all(|(name, _)| is_known(name))
        && needed.all(|own| match own.name.starts_with('*') {
            true => !call.children.is_empty(),
            false => call.attribute(&own.name).is_some(),
        })
}
