//! Where a frame is seen from, and the pictures that were drawn for it beforehand.

use glam::Vec3;

use super::mirror::Reflection;
use super::refraction::TransmissionMap;
use super::ssao::SsaoMap;

#[derive(Clone, Copy, Default)]
pub(crate) struct Prepasses<'a> {
    /// In scene space. Only in a mirror is it not the origin.
    pub eye: Vec3,
    /// Other mirrors show as plain surfaces there.
    pub is_in_a_mirror: bool,
    pub reflections: &'a [Reflection],
    /// What shows through glass.
    pub transmission: Option<&'a TransmissionMap>,
    /// A mirror's picture has none.
    pub ssao: Option<&'a SsaoMap>,
}

impl Prepasses<'_> {
    #[inline(always)]
    pub fn reflection_in(&self, draw: u32) -> Option<&Reflection> {
        self.reflections.iter().find(|reflection| reflection.draw == draw)
    }
}
