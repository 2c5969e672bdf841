//! Mirrors, against scenes that hold the mirror image itself.

use armillary::Framebuffer;
use armillary::render::Samples;

use crate::support::*;

/// Lit, glossy and lopsided things in front of the plane z = 0, with their lamp.
const THINGS: &str = r#"
    (transform: [Translate(-0.6, 0.1, 1), RotateY(30)], mesh: Box(size: (0.5, 0.8, 0.3)), material: (color: "orange", roughness: 0.3)),
    (transform: [Translate(0.4, -0.2, 0.7)], mesh: Sphere(radius: 0.3), material: (shading: Classic, color: "teal")),
    (transform: [Translate(0.2, 0.5, 1.2)], mesh: Torus(radius: 0.2, tube: 0.08), material: (color: (1, 0, 0, 0.5))),
    (transform: [Translate(1, 2, 0.5)], light: Point(intensity: 4)),
"#;
const MIRROR: &str =
    r#"(transform: [RotateX(90)], mesh: Plane(size: (100, 100)), material: (shading: Unlit, reflectance: 1))"#;

fn picture(nodes: &str) -> Framebuffer {
    draw(&mut scene(&format!("nodes: [{nodes}]")), 150, Samples::Four)
}

#[test]
fn a_mirror_shows_what_a_reflected_copy_would() {
    for lens in [
        "Perspective(fov_y: 35)",
        "Orthographic(height: 2.4, near: 0.5)",
        "Oblique(height: 2.6, near: 0.5, depth_scale: 0.1, plane: 4)",
    ] {
        // It stands so far to the side that it sees the things only in the mirror.
        let camera = format!("(transform: [LookAt(eye: (3.3, 0.4, 1), target: (0, 0, -1))], camera: {lens})");
        let mirrored = picture(&format!(
            "{camera}, {MIRROR}, (transform: [Translate(0, 0, 0.5)], children: [{THINGS}])"
        ));
        let copied = picture(&format!(
            "{camera}, (transform: [Reflect(normal: (0, 0, 1)), Translate(0, 0, 0.5)], children: [{THINGS}])"
        ));
        let background = pixel(&copied, 0, 0);
        let shown = copied.pixels().iter().filter(|pixel| **pixel != background).count();
        assert!(shown > 800, "only {shown} pixels show anything through {lens}");
        // Where a thing itself is in view, it hides the mirror.
        let mirror_id = mirrored.ids()[0];
        let in_mirror = |frame: &Framebuffer| -> Vec<[u8; 4]> {
            let pixels = frame.pixels().iter().zip(mirrored.ids());
            pixels
                .filter(|(_, id)| *id == mirror_id)
                .map(|(pixel, _)| *pixel)
                .collect()
        };
        assert!(in_mirror(&copied).len() > 15_000, "through {lens}");
        assert!(
            share_off(&in_mirror(&mirrored), &in_mirror(&copied)) < 0.005,
            "through {lens}"
        );
    }
}

#[test]
fn reflectance_mixes_the_two_colours_and_depth_stays_the_mirrors() {
    let nodes = format!(
        "{FLAT_CAMERA},
        (mesh: {SQUARE}, material: (shading: Unlit, color: (0.8, 0, 0), reflectance: 0.25)),
        (transform: [Translate(0, 0, 2), RotateY(180)], mesh: {SQUARE}, material: (shading: Unlit, color: (0, 0.6, 0))),
        (transform: [Translate(0, 0, -1)], mesh: Box(size: (9, 9, 1)), material: (shading: Unlit, color: (0, 0, 1)))"
    );
    let frame = picture(&nodes);
    // The blue box is behind the glass, and must not show. The green square faces it, and so shows only there.
    assert_light(pixel(&frame, 70, 20), [0.8 * 0.75, 0.6 * 0.25, 0.0]);
    assert!((frame.depths()[20 * 150 + 70] - 5.0).abs() < 1e-5);
}

#[test]
fn a_mirror_with_two_sides_reflects_on_its_back_too() {
    let nodes = format!(
        "{FLAT_CAMERA},
        (transform: [RotateY(180)], mesh: {SQUARE}, material: (shading: Unlit, reflectance: 1, double_sided: true)),
        (transform: [Translate(0, 0, 2), RotateY(180)], mesh: {SQUARE}, material: (shading: Unlit, color: (0, 0.6, 0)))"
    );
    assert_light(pixel(&picture(&nodes), 70, 20), [0.0, 0.6, 0.0]);
}

#[test]
fn a_mesh_that_is_not_flat_cannot_be_a_mirror() {
    let text = "Scene(nodes: [\n(mesh: Sphere, material: (reflectance: 0.5))])";
    Folder::new().refuses("ball.ron", text, &["ball.ron:2:", "flat mesh", "reflectance"]);
}
