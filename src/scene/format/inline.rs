//! Values whose text is kept as it stands, and read later.

use armillary_import::values::Word;
use ron::value::RawValue;
use serde::{Deserialize, Deserializer, de};

/// The text of one value. It knows its place in the file, so a fault in it is still reported at its own line.
pub(in crate::scene) struct Verbatim(pub Word);

impl<'de> Deserialize<'de> for Verbatim {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(reader)?;
        Ok(Self(Word::borrowed(raw.trim().get_ron())))
    }
}

/// A node's `mesh` or `material`: the name of one, or the thing itself.
pub(in crate::scene) enum NameOrInline {
    Name(Word),
    Inline(Verbatim),
}

impl NameOrInline {
    /// The name, or else the whole text.
    pub fn word(&self) -> &Word {
        match self {
            Self::Name(word) | Self::Inline(Verbatim(word)) => word,
        }
    }
}

impl<'de> Deserialize<'de> for NameOrInline {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(reader)?;
        // Nearly all are plain names, which a scene of a million nodes should not have to parse again.
        let letters = raw
            .get_ron()
            .trim()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        if let Some(name) = letters.filter(|letters| !letters.contains(['"', '\\'])) {
            return Ok(Self::Name(Word::borrowed(name)));
        }
        let written = Word::borrowed(raw.trim().get_ron());
        let is_string = ["\"", "r\"", "r#"].iter().any(|start| written.text.starts_with(start));
        if !is_string {
            return Ok(Self::Inline(Verbatim(written)));
        }
        Ok(Self::Name(Word {
            text: ron::from_str(&written.text).map_err(de::Error::custom)?,
            // Just inside the quotation mark, as for any other name.
            address: written.address.map(|address| address + 1),
        }))
    }
}
