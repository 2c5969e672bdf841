//! A large picture whose plain areas are stored once reads as any other does.

use armillary::asset::{Color, Encoding, Map, Material, Shading, Texture};
use armillary::render::Samples;
use armillary::{Framebuffer, Visual};

use crate::support::*;

/// Plain paint, with islands of noise that lie across the strips, and at the edges where the picture wraps.
fn atlas(width: u32, height: u32) -> Vec<[u8; 4]> {
    let pixel = |number: u32| {
        let (x, y) = (number % width, number / width);
        let is_island = (x + 20) % 256 < 45 && (y + 9) % 128 < 30;
        let [red, green, blue, _] = number.wrapping_mul(2_654_435_761).to_be_bytes();
        if is_island {
            [red, green, blue, 255]
        } else {
            [200, 40, (y / 512) as u8, 255]
        }
    };
    (0..width * height).map(pixel).collect()
}

/// Shows so much of a texture across 64 pixels, from its top left corner.
fn shown(texture: &std::sync::Arc<Texture>, share: f32) -> Framebuffer {
    let mut engine = scene(&format!("nodes: [(name: \"square\", mesh: {SQUARE}), {FLAT_CAMERA}]"));
    let mut map = Map::new(texture.clone());
    map.transform = armillary::glam::Affine2::from_scale([share; 2].into());
    let mut material = Material::new(Shading::Unlit, Color::WHITE);
    material.texture = Some(map);
    let square = engine.node("square").unwrap();
    let mut visual = engine.world_mut().get_mut::<Visual>(square).unwrap();
    *visual = Visual::new(visual.parts()[0].mesh.clone(), material);
    draw(&mut engine, 64, Samples::One)
}

#[test]
fn a_mostly_plain_atlas_keeps_every_texel_and_every_level() {
    for (width, height) in [(2048, 2048), (2051, 2049)] {
        let pixels = atlas(width, height);
        // Only a picture from a file shares its strips.
        let shared = Texture::decode(&png(width, &pixels), Encoding::Srgb).unwrap().into();
        let whole = Texture::new(width, height, &pixels, Encoding::Srgb).unwrap().into();
        if width == height {
            let corner: Vec<_> = pixels
                .chunks(2048)
                .take(64)
                .flat_map(|row| &row[..64])
                .copied()
                .collect();
            assert!(shown(&shared, 64.0 / 2048.0).pixels() == corner);
        }
        for share in [0.01, 0.05, 0.17, 1.0, 9.0] {
            let (one, other) = (shown(&shared, share), shown(&whole, share));
            let bytes = one.pixels().as_flattened().iter().zip(other.pixels().as_flattened());
            assert!(bytes.map(|(a, b)| a.abs_diff(*b)).max() <= Some(1), "{width}, {share}");
        }
    }
}
