//! Shapes in the very same place, as a link's visual and collision meshes often are.

use armillary::asset::{Alpha, Map};
use armillary::classic::Surface;
use foldhash::HashMap;

/// Hands the last opaque surface in each place, which is the one that shows, the materials of those that it hides.
pub fn find(surfaces: &mut [Surface]) {
    let mut shown = HashMap::default();
    for number in (0..surfaces.len()).rev() {
        let surface = &surfaces[number];
        if surface.material.alpha == Alpha::Blend {
            continue;
        }
        // Equal meshes are one asset. A primitive has another mesh if it has texture coordinates, but the same caster.
        let shape = std::ptr::from_ref(surface.caster.unwrap_or(surface.mesh));
        let place = surface
            .world_from_model
            .to_cols_array()
            .map(|entry| (entry + 0.0).to_bits());
        let last = *shown.entry((shape, place)).or_insert(number);
        if let Ok([hidden, last]) = surfaces.get_disjoint_mut([number, last]) {
            add_twin(last, hidden);
        }
    }
}

fn add_twin<'a>(shown: &mut Surface<'a>, hidden: &Surface<'a>) {
    let mut twin = hidden.material.clone();
    let mut others = std::iter::once(&shown.material).chain(&shown.twins);
    match others.find_map(|material| material.texture.as_ref()) {
        // The vertices are prepared for one way of laying a texture on.
        Some(first) => drop(twin.texture.take_if(|own| way_of(own) != way_of(first))),
        None if twin.texture.is_some() => shown.mesh = hidden.mesh,
        None => {}
    }
    shown.twins.push(twin);
}

fn way_of(map: &Map) -> (bool, bool) {
    (map.projected, map.texture.is_cube())
}
