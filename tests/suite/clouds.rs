//! Clouds of points in the sensors' images, and in a view that is fitted to them.

use armillary::glam::dvec2;
use armillary::render::{Images, Samples};

use crate::support::*;

/// A square of points two units wide, in the plane z = 0, and perhaps some more.
fn wall(side: u32, more: &[&str]) -> String {
    let at = |step: u32| 2.0 * f64::from(step) / f64::from(side - 1) - 1.0;
    let points: String = (0..side * side)
        .map(|point| format!("{} {} 0\n", at(point % side), at(point / side)))
        .collect();
    let count = (side * side) as usize + more.len();
    let properties = "property float x\nproperty float y\nproperty float z";
    format!(
        "ply\nformat ascii 1.0\nelement vertex {count}\n{properties}\nend_header\n{points}{}",
        more.join("\n")
    )
}

#[test]
fn points_have_depths_ids_and_normals_and_hide_or_are_hidden() {
    let pinhole = "Intrinsics(fx: 40, width: 65, height: 65)";
    let lens = "Intrinsics(fx: 40, width: 65, height: 65, distortion: (-0.1, 0, 0, 0, 0))";
    // The second is too many for antialiased dots.
    for (side, camera) in [
        (40, pinhole),
        (150, pinhole),
        (40, lens),
        (40, "Orthographic(height: 3.25)"),
    ] {
        let folder = Folder::new();
        folder.write("wall.ply", wall(side, &[]));
        let mut engine = folder.open(
            "scene.ron",
            format!(
                r#"(nodes: [(name: "scan", mesh: File("wall.ply")), (transform: [Translate(0, 0, 2)], camera: {camera}),
                (name: "behind", mesh: Box(size: (20, 20, 2)), transform: [Translate(0, 0, -2)]),
                (name: "before", mesh: Box(size: (0.2, 0.2, 1)))])"#
            ),
        );
        let frame = draw(&mut engine, 65, Samples::Four);
        let only_ids = engine.draw(&engine.main_request(), Images::IDS).unwrap().ids();
        assert_eq!(only_ids, frame.ids());
        for (x, name, depth) in [(32, "before", 1.5), (44, "scan", 2.0), (60, "behind", 3.0)] {
            let (node, pixel) = (engine.node(name).unwrap(), 32 * 65 + x);
            assert_eq!(frame.ids()[pixel], engine.id_of(node), "{camera} {name}");
            assert!((frame.depths()[pixel] - depth).abs() < 1e-5);
            assert!((frame.normals()[pixel][2] - 1.0).abs() < 1e-5);
            let hit = engine.pick(frame.view(), dvec2(x as f64 + 0.5, 32.5)).unwrap();
            assert_eq!(hit.entity, node);
        }
    }
}

#[test]
fn a_few_stray_points_do_not_shrink_the_view() {
    let folder = Folder::new();
    let view = |more| folder.open("wall.ply", wall(20, more)).view().pose.translation();
    assert_eq!(view(&["900 0 0", "-40 -3000 7", "0 0 55"]), view(&[]));
    // One that is near the rest belongs to them.
    assert_ne!(view(&["0 2 0"]), view(&[]));
}
