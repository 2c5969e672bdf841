//! Elements by their `id`.

use armillary_core::error::Result;
use foldhash::HashMap;
use percent_encoding::percent_decode_str;

use crate::xml::Element;

/// Some exporters give one id to things of different kinds, so the kind is a part of the key.
pub(super) struct Library<'a>(HashMap<(&'a str, &'a str), Element<'a>>);

impl<'a> Library<'a> {
    pub fn new(root: Element<'a>) -> Self {
        let mut ids = HashMap::default();
        for element in root.descendants() {
            if let Some(id) = element.attribute("id") {
                ids.entry((element.name(), id)).or_insert(element);
            }
        }
        Self(ids)
    }

    /// The element of one of these kinds that a reference means.
    pub fn get(&self, kinds: &[&str], reference: &str) -> Option<Element<'a>> {
        let id = reference.trim_start_matches('#');
        let decoded = percent_decode_str(id).decode_utf8_lossy();
        let ids: &HashMap<(&str, &str), Element<'a>> = &self.0;
        let of_kind = |kind: &&str| ids.get(&(*kind, id)).or_else(|| ids.get(&(*kind, &*decoded))).copied();
        kinds.iter().find_map(of_kind)
    }

    /// The element that an attribute refers to.
    pub fn follow(&self, from: Element, attribute: &str, kinds: &[&str]) -> Result<Element<'a>> {
        let reference = from.required(attribute)?;
        let missing = || from.error(format_args!("no <{}> in this file has the id `{reference}`", kinds[0]));
        self.get(kinds, reference).ok_or_else(missing)
    }
}
