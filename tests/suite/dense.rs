//! Meshes of many small triangles, whose meshlets are welded, culled in groups and shaded in pools.
//!
//! The reference for each is the same surface with every triangle as a mesh of its own, to which none of that applies.

use std::sync::Arc;

use armillary::asset::{Color, Encoding, Map, Material, Mesh, MeshData, Shading, Texture, shapes};
use armillary::geometry::Ray;
use armillary::glam::{DVec3, Vec3, dvec3};
use armillary::render::{Part, Samples};
use armillary::{Camera, Engine, Transform, Visual};

use crate::support::*;

/// Three vertices for each of these triangles. If it is flat, they have its own normal.
fn unshared(mesh: &MeshData, triangles: &[[u32; 3]], is_flat: bool) -> MeshData {
    let mut copy = MeshData::default();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let first = copy.positions.len() as u32;
        copy.triangles.push([first, first + 1, first + 2]);
        for vertex in triangle.map(|vertex| vertex as usize) {
            let own = (b - a).cross(c - a).normalize_or(Vec3::Y);
            copy.positions.push(mesh.positions[vertex]);
            copy.normals.push(if is_flat { own } else { mesh.normals[vertex] });
            copy.uvs.push(mesh.uvs[vertex]);
            copy.colors.push((mesh.positions[vertex].abs() * 0.5 + 0.3).extend(1.0));
        }
    }
    copy
}

/// A torus, which hides parts of itself: whole, and in pieces.
fn tori(is_flat: bool, material: &Material) -> [Engine; 2] {
    let torus = shapes::torus(1.0, 0.4, 72);
    let material = Arc::new(material.clone());
    [torus.triangles.len(), 1].map(|count| {
        let part = |triangles| {
            Part::new(
                Mesh::new(unshared(&torus, triangles, is_flat)).unwrap(),
                material.clone(),
            )
        };
        let mut engine = Engine::new();
        engine
            .world_mut()
            .spawn(torus.triangles.chunks(count).map(part).collect::<Visual>());
        engine
    })
}

#[test]
fn a_dense_mesh_looks_as_its_triangles_do_one_by_one() {
    let texels: Vec<[u8; 4]> = (0..64).map(|n| [n * 4, 255 - n * 3, 200, 255]).collect();
    let mut textured = Material::default();
    textured.texture = Some(Map::new(Texture::new(8, 8, &texels, Encoding::Srgb).unwrap()));
    let matt = Material::new(Shading::Lambert, Color::WHITE);
    for (is_flat, material) in [(true, &textured), (true, &matt), (false, &textured)] {
        let mut engines = tori(is_flat, material);
        // From outside, and from within its hole, where boxes reach behind the eye.
        for eye in [dvec3(3.0, 1.3, 1.0), dvec3(0.5, 0.1, 0.2)] {
            for (side, samples) in [(23, Samples::One), (23, Samples::Four), (150, Samples::One)] {
                let [whole, pieces] = engines.each_mut().map(|engine| {
                    let pose = Transform::looking_at(eye, dvec3(0.0, 0.0, 0.9));
                    let camera = engine.world_mut().spawn((Camera::perspective(1.4), pose)).id();
                    engine.set_viewpoint(camera);
                    draw(engine, side, samples)
                });
                assert!(whole.ids().iter().filter(|id| **id != 0).count() > 20);
                assert_eq!(whole.depths(), pieces.depths());
                assert_eq!(whole.normals(), pieces.normals());
                assert_eq!(share_off(whole.pixels(), pieces.pixels()), 0.0);
            }
        }
    }
}

#[test]
fn rays_meet_a_welded_mesh_where_they_meet_its_triangles() {
    let mut engines = tori(true, &Material::default());
    for step in 0..40 {
        let ray = Ray {
            origin: dvec3(0.65 + 0.018 * f64::from(step), 2.0, 0.1),
            direction: DVec3::NEG_Y,
        };
        let [whole, pieces] = engines.each_mut().map(|engine| {
            engine.settle();
            engine.cast_ray(&ray).unwrap()
        });
        assert_eq!((whole.point, whole.normal), (pieces.point, pieces.normal));
    }
}
