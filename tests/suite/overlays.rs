//! What teaches the pipeline, as `render` and `inspect` give it.

use crate::support::*;

const CUBE: &str = r#"Scene(
    background: (0, 0, 0),
    meshes: {"cube": Box()},
    materials: {"grey": (shading: Unlit, color: (0.2, 0.2, 0.2))},
    nodes: [
        (name: "cube", mesh: "cube", material: "grey"),
        (name: "eye", transform: [LookAt(eye: (3, 0, 3))], camera: Perspective(fov_y: 120, near: 2, far: 7)),
        (name: "other", transform: [Translate(0, 2, 0)], camera: Perspective(near: 0.5, far: 2)),
    ],
)"#;

fn rendered(flags: &str) -> image::RgbaImage {
    let folder = Folder::new();
    folder.write("cube.ron", CUBE);
    folder.exits(0, &format!("render cube.ron --size 400x400 -o out.png {flags}"));
    folder.picture("out.png")
}

/// The least and greatest column and row of the cube's pixels.
fn extent(picture: &image::RgbaImage) -> [u32; 4] {
    let is_grey = |x: u32, y: u32| {
        picture
            .get_pixel_checked(x, y)
            .is_some_and(|pixel| pixel.0 == [124, 124, 124, 255])
    };
    let grey: Vec<_> = picture
        .enumerate_pixels()
        .filter(|&(x, y, _)| is_grey(x, y) && is_grey(x + 1, y) && is_grey(x, y + 1))
        .collect();
    let columns = grey.iter().map(|pixel| pixel.0);
    let rows = grey.iter().map(|pixel| pixel.1);
    [columns.clone().min(), columns.max(), rows.clone().min(), rows.max()].map(Option::unwrap)
}

#[test]
fn every_overlay_and_view_draws_something_of_its_own() {
    let flags = [
        "",
        "--overlay axes",
        "--overlay grid",
        "--overlay bounds",
        "--overlay normals",
        "--overlay frusta",
        "--show depth",
        "--show normals",
        "--show ids",
        "--wireframe all",
        "--select cube",
    ];
    let pictures = flags.map(rendered);
    for (index, picture) in pictures.iter().enumerate() {
        assert!(!pictures[..index].contains(picture), "{}", flags[index]);
    }
    assert!(
        pictures[1][(200, 192)][1] > 180 && pictures[1][(200, 192)][0] < 130,
        "the y axis is green, and points up"
    );
}

#[test]
fn vanishing_points_are_where_the_axes_project() {
    // The axes are 45° to each side, and the picture's edge is 60°: 200 · tan 45° / tan 60° is 115.5 pixels.
    let picture = rendered("--overlay vanishing-points");
    let [red, _, not_blue, _] = picture[(84, 200)].0;
    let [not_red, _, blue, _] = picture[(315, 200)].0;
    assert!(red > 230 && not_blue < 100 && blue > 230 && not_red < 100);
}

#[test]
fn the_classical_projections_give_a_cube_its_known_outline() {
    // Width over height: a square, a hexagon of √3 to 2, and squares grown alike along both axes.
    for (projection, ratio, width) in [
        ("plan", 1.0, 1.0),
        ("side", 1.0, 1.0),
        ("isometric", 0.866, 1.414),
        ("cavalier", 1.0, 1.707),
        ("cabinet", 1.0, 1.354),
    ] {
        let folder = Folder::new();
        folder.write("cube.ron", CUBE.replace("fov_y: 120", "fov_y: 38.942441"));
        folder.exits(
            0,
            &format!("render cube.ron --size 300x300 -o out.png --projection {projection}"),
        );
        let [left, right, top, bottom] = extent(&folder.picture("out.png")).map(f64::from);
        // That field of view takes in 3 units at the cube, so a unit is 100 pixels.
        assert!(
            ((right - left + 2.0) / 100.0 - width).abs() < 0.04
                && ((right - left) / (bottom - top) - ratio).abs() < 0.03,
            "{projection}"
        );
    }
}

#[test]
fn the_morph_ends_on_the_cameras_own_picture() {
    let own = extent(&rendered(""));
    let screen = rendered("--morph 3 --observer 0,0");
    // Seen squarely, the screen fills 88% of the observer's picture.
    for (own, morphed) in own.into_iter().zip(extent(&screen)) {
        assert!(
            (200.0 + (f64::from(own) - 200.0) * 0.88 - f64::from(morphed)).abs() <= 2.0,
            "{own} became {morphed}"
        );
    }
    let stages = ["0", "1", "1.5", "2"].map(|stage| extent(&rendered(&format!("--morph {stage}"))));
    assert!(stages.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_point_is_followed_through_every_space() {
    let folder = Folder::new();
    folder.write("point.ron", r#"Scene(nodes: [(name: "n", transform: [Translate(0, 0, -4), Scale(2, 2, 2)]), (transform: [Translate(0, 0, -1)], camera: Perspective(fov_y: 90, near: 2, far: 4))])"#);
    let (text, _) = folder.exits(0, "inspect point.ron --size 200x100 --point n:1.5,-0.75,0");
    let rows: Vec<String> = text
        .lines()
        .filter(|line| !line.starts_with(' '))
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        rows,
        [
            "object 1.5 -0.75 0",
            "world 3 -1.5 -4",
            "view 3 -1.5 -3",
            "clip 1.5 -1.5 1 3",
            "ndc 0.5 -0.5 0.3333",
            "window 150 75 0.3333"
        ]
    );
}
