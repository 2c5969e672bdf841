//! The fields of a scene that switch an effect on.

use serde::Deserialize;

use crate::render::Look;

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "u32")]
pub(super) struct Anisotropy(pub u32);

impl TryFrom<u32> for Anisotropy {
    type Error = String;

    fn try_from(taps: u32) -> Result<Self, String> {
        let most = Look::MOST_ANISOTROPY;
        if (1..=most).contains(&taps) {
            return Ok(Self(taps));
        }
        Err(format!("`anisotropy` is from 1 to {most}, and not {taps}"))
    }
}
