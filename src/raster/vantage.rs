//! Where a frame is seen from, and the pictures that were drawn for it beforehand.

use glam::Vec3;

use super::mirror::Reflection;
use super::occlusion::OcclusionMap;
use super::refraction::Behind;

#[derive(Clone, Copy, Default)]
pub(crate) struct Vantage<'a> {
    /// In scene space. Only in a mirror is it not the origin.
    pub eye: Vec3,
    /// Other mirrors show as plain surfaces there.
    pub is_in_a_mirror: bool,
    pub reflections: &'a [Reflection],
    /// What shows through glass.
    pub behind: Option<&'a Behind>,
    /// A mirror's picture has none.
    pub occlusion: Option<&'a OcclusionMap>,
}

impl Vantage<'_> {
    #[inline(always)]
    pub fn reflection_in(&self, draw: u32) -> Option<&Reflection> {
        self.reflections.iter().find(|reflection| reflection.draw == draw)
    }
}
