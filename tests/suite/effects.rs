//! Shadows, transparency, lines, depth of field and posters.

use armillary::Framebuffer;
use armillary::render::Samples;

use crate::support::*;

fn flat(top: &str, meshes: &str, materials: &str, nodes: &str, side: u32) -> Framebuffer {
    let fields = format!(
        "{top} meshes: {{\"square\": {SQUARE}, {meshes}}}, materials: {{{materials}}}, nodes: [{FLAT_CAMERA}, {nodes}]"
    );
    draw(&mut scene(&fields), side, Samples::Four)
}

#[test]
fn each_kind_of_light_casts_a_soft_shadow_where_geometry_says() {
    // The card spans x from -0.7 to -0.3 at height 0.5. From the lamp at (-1.5, 0, 2), its shadow spans -0.433 to 0.1.
    let lamp = "transform: [LookAt(eye: (-1.5, 0, 2), target: (0, 0, 0))]";
    for (light, far_edge) in [
        ("Directional(", 0.075),
        ("Point(fades: false, ", 0.1),
        ("Spot(fades: false, inner: 50, outer: 55, ", 0.1),
    ] {
        let [plain, shadowed] = [false, true].map(|shadows| {
            let nodes = format!(
                "(mesh: \"square\", material: \"matt\"), (transform: [Translate(-0.5, 0, 0.5), Scale(0.2, 0.2, 1)], mesh: \"square\", material: \"matt\"), \
                (transform: [Translate(0, 0.9, -0.5)], mesh: \"ball\"), ({lamp}, light: {light}intensity: 0.7, shadows: {shadows}))"
            );
            flat("ambient: (0.1, 0.1, 0.1),", "\"ball\": Sphere(radius: 0.1)", "\"matt\": (shading: Lambert)", &nodes, 400)
        });
        let column = |x: f64| ((x + 1.0) * 200.0) as u32;
        assert_light(pixel(&shadowed, column(far_edge - 0.03), 200), [0.1; 3]);
        for x in (0..column(-0.47)).chain(column(far_edge + 0.03)..400) {
            assert_eq!(
                pixel(&shadowed, x, 200),
                pixel(&plain, x, 200),
                "{light} has acne at column {x}"
            );
        }
        let is_between = |x: &u32| (95..pixel(&plain, *x, 200)[0] - 3).contains(&pixel(&shadowed, *x, 200)[0]);
        assert!(
            (column(far_edge - 0.03)..column(far_edge + 0.03)).any(|x| is_between(&x)),
            "{light} has a hard edge"
        );
    }
}

#[test]
fn a_point_light_among_its_casters_shadows_every_way() {
    let posts: String = [0, 90, 180, 270]
        .map(|turn| format!("(transform: [RotateZ({turn}), Translate(0.3, 0, 0.2)], mesh: \"post\"),"))
        .concat();
    let nodes = format!(
        "(mesh: \"square\", material: \"matt\"), {posts} (transform: [Translate(0, 0, 0.3)], light: Point(fades: false, shadows: true))"
    );
    let frame = flat(
        "ambient: (0, 0, 0),",
        "\"post\": Box(size: (0.1, 0.1, 0.4))",
        "\"matt\": (shading: Lambert)",
        &nodes,
        101,
    );
    for (x, y) in [(85, 50), (15, 50), (50, 85), (50, 15), (69, 50)] {
        assert_light(pixel(&frame, x, y), [0.0; 3]);
    }
    let across: f64 = 60.0 / 101.0;
    assert_light(pixel(&frame, 80, 80), [0.3 / (0.09 + 2.0 * across * across).sqrt(); 3]);
}

#[test]
fn transparent_surfaces_sort_at_each_pixel_even_where_they_cross() {
    let materials =
        r#""red": (shading: Unlit, color: (1, 0, 0, 0.5)), "blue": (shading: Unlit, color: (0, 0, 1, 0.25))"#;
    let nodes = r#"(transform: [Shear(zx: 1)], mesh: "square", material: "red"), (mesh: "square", material: "blue")"#;
    let frame = flat("background: (0, 1, 0),", "", materials, nodes, 16);
    for y in 0..16 {
        assert_light(pixel(&frame, 12, y), [0.5, 0.375, 0.125]);
        assert_light(pixel(&frame, 3, y), [0.375, 0.375, 0.25]);
    }
    let coplanar = flat("background: (0, 1, 0),", "", materials, &nodes.replace("zx: 1", ""), 16);
    assert_light(pixel(&coplanar, 3, 3), [0.5, 0.375, 0.125]);
}

#[test]
fn a_mask_cuts_holes_in_the_picture_and_in_depth() {
    let fading = SQUARE.replace(
        "uvs:",
        "colors: [(1, 1, 1, 0), (1, 1, 1, 1), (1, 1, 1, 1), (1, 1, 1, 0)], uvs:",
    );
    let frame = flat(
        "background: (0, 0, 0),",
        &format!("\"fading\": {fading}"),
        "\"cut\": (shading: Unlit, alpha: Mask(0.25))",
        "(mesh: \"fading\", material: \"cut\")",
        8,
    );
    assert_eq!(
        [1, 2].map(|x| (pixel(&frame, x, 4)[0], frame.ids()[32 + x as usize])),
        [(0, 0), (255, 2)]
    );
}

#[test]
fn a_transparent_background_keeps_straight_alpha() {
    let frame = flat(
        "background: (1, 1, 1, 0),",
        "",
        "\"red\": (shading: Unlit, color: (1, 0, 0))",
        "(transform: [Translate(-1.25, 0, 0)], mesh: \"square\", material: \"red\")",
        4,
    );
    assert_eq!(
        [pixel(&frame, 0, 1), pixel(&frame, 1, 1)],
        [[255, 0, 0, 255], [255, 0, 0, 128]]
    );
    assert_eq!(pixel(&frame, 3, 1)[3], 0);
}

#[test]
fn lines_and_points_are_antialiased_and_hidden_by_surfaces() {
    let meshes =
        r#""line": Lines(positions: [(-1, 0.025, -1), (1, 0.025, -1)]), "dot": Points(positions: [(-0.5, -0.5, 0)])"#;
    let materials = r#""ink": (line_width: 1, point_size: 4), "black": (shading: Unlit, color: (0, 0, 0))"#;
    let nodes = r#"(mesh: "line", material: "ink"), (mesh: "dot", material: "ink"), (transform: [Translate(1, 0, 0)], mesh: "square", material: "black")"#;
    let frame = flat("background: (0, 0, 0),", meshes, materials, nodes, 20);
    for (x, y, share) in [
        (5, 8, 0.0),
        (5, 9, 0.75),
        (5, 10, 0.25),
        (15, 9, 0.0),
        (5, 15, 1.0),
        (8, 15, 0.0),
    ] {
        assert_light(pixel(&frame, x, y), [share; 3]);
    }
}

#[test]
fn a_wireframe_shows_or_hides_the_far_edges() {
    let far_edge = |mode: &str| {
        let nodes = r#"(mesh: "square", material: "wire"), (transform: [Translate(0, 0, -1), Scale(0.55, 0.55, 1)], mesh: "square", material: "wire")"#;
        let frame = flat(
            "background: (0, 0, 0),",
            "",
            &format!("\"wire\": (wireframe: {mode}, line_width: 1)"),
            nodes,
            20,
        );
        [pixel(&frame, 4, 8)[0], pixel(&frame, 2, 17)[0], pixel(&frame, 2, 8)[0]]
    };
    assert_eq!((far_edge("All"), far_edge("Visible")), ([255, 255, 0], [0, 255, 0]));
}

#[test]
fn depth_of_field_blurs_only_what_is_out_of_focus() {
    let blurred_columns = |distance: f64| {
        let nodes = r#"(transform: [Translate(-1, 0, 0)], mesh: "square", material: "white"), (transform: [Translate(1, 0, 0)], mesh: "square", material: "black")"#;
        let materials = r#""white": (shading: Unlit), "black": (shading: Unlit, color: (0, 0, 0))"#;
        let frame = flat(
            &format!("focus: (distance: {distance}, blur: 0.1),"),
            "",
            materials,
            nodes,
            100,
        );
        (0..100)
            .filter(|x| (4..252).contains(&pixel(&frame, *x, 50)[0]))
            .count()
    };
    // At twice the focus distance the circle of confusion has half of the 10 pixel radius that it has at infinity.
    assert_eq!(blurred_columns(5.0), 0);
    assert!((7..=11).contains(&blurred_columns(2.5)));
}

#[test]
fn a_poster_in_sectors_has_no_seams() {
    let folder = Folder::new();
    for scene in ["robot-arm", "wagon --overlay grid --focus 9"] {
        folder.exits(0, &format!("render {scene} --size 400x300 -o whole.png"));
        folder.exits(0, &format!("render {scene} --size 400x300 -o sectors.png --sector 108"));
        let [whole, sectors] = ["whole.png", "sectors.png"].map(|name| folder.picture(name).into_raw());
        assert!(
            share_off(whole.as_chunks().0, sectors.as_chunks().0) < 0.0005,
            "{scene}"
        );
    }
    folder.exits(0, "render vanishing-points --size 17000x8 -o wide.png");
    assert_eq!(folder.picture("wide.png").dimensions(), (17_000, 8));
}
