//! Light from an HDR or EXR picture.

use std::f64::consts::PI;

use armillary::asset::Panorama;
use armillary::render::Samples;

use crate::support::*;

const WIDTH: usize = 128;

/// Radiance's format without its run lengths, from the longitude and the latitude of each texel in degrees.
fn radiance_file(light: impl Fn(f64, f64) -> [f64; 3]) -> Vec<u8> {
    let mut file = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {WIDTH}\n", WIDTH / 2).into_bytes();
    let degrees = |texel: usize| (texel as f64 + 0.5) * 360.0 / WIDTH as f64;
    for index in 0..WIDTH * WIDTH / 2 {
        let color = light(degrees(index % WIDTH) - 180.0, 90.0 - degrees(index / WIDTH));
        let exponent = color.into_iter().fold(1e-9, f64::max).log2().floor() + 1.0;
        file.extend(color.map(|channel| (channel * (8.0 - exponent).exp2()) as u8));
        file.push((exponent + 128.0) as u8);
    }
    file
}

/// The middle pixel of a scene that is lit by the panorama alone.
fn middle(file: &[u8], top: &str, fields: &str, nodes: &str) -> [u8; 4] {
    let folder = Folder::new();
    folder.write("sky.hdr", file);
    let text = format!("Scene({top} ambient: (0, 0, 0), panorama: (file: \"sky.hdr\", {fields}), nodes: [{nodes}])");
    pixel(&draw(&mut folder.open("scene.ron", text), 33, Samples::One), 16, 16)
}

fn by_side(longitude: f64, latitude: f64) -> [f64; 3] {
    match longitude {
        _ if latitude > 60.0 => [0.5; 3],
        -45.0..45.0 => [0.5, 0.0, 0.0],
        45.0..135.0 => [0.0, 0.5, 0.0],
        -135.0..-45.0 => [0.0; 3],
        _ => [0.0, 0.0, 0.5],
    }
}

#[test]
fn its_middle_is_ahead_and_its_right_is_on_the_right() {
    let file = radiance_file(by_side);
    let seen = |top, fields, steps| {
        middle(
            &file,
            top,
            fields,
            &format!("(transform: [{steps}], camera: Perspective)"),
        )
    };
    assert_light(seen("", "", ""), [0.5, 0.0, 0.0]);
    assert_light(seen("", "", "RotateY(-90)"), [0.0, 0.5, 0.0]);
    assert_light(seen("", "intensity: 0.5", "RotateY(180)"), [0.0, 0.0, 0.25]);
    assert_light(seen("", "", "RotateX(90)"), [0.5; 3]);
    assert_light(seen("", "rotation: 90", ""), [0.0, 0.5, 0.0]);
    assert_light(seen("up: Z,", "", "RotateX(90)"), [0.5, 0.0, 0.0]);
    assert_light(seen("background: (0, 1, 1),", "visible: false", ""), [0.0, 1.0, 1.0]);
}

#[test]
fn a_mirror_shows_it_and_a_white_surface_keeps_even_light() {
    let square = |tilt: f64, material: &str| {
        format!("{FLAT_CAMERA}, (transform: [RotateY({tilt})], mesh: {SQUARE}, material: ({material}))")
    };
    let file = radiance_file(by_side);
    assert_light(
        middle(&file, "", "", &square(0.0, "metallic: 1, roughness: 0")),
        [0.0, 0.0, 0.5],
    );
    assert_light(
        middle(&file, "", "", &square(45.0, "metallic: 1, roughness: 0")),
        [0.0, 0.5, 0.0],
    );
    let even = radiance_file(|_, _| [0.25; 3]);
    for material in [
        "shading: Lambert",
        "roughness: 0.3",
        "clearcoat: 1",
        "sheen_color: (1, 1, 1), sheen_roughness: 0.5",
    ] {
        assert_light(middle(&even, "", "", &square(40.0, material)), [0.25; 3]);
    }
}

#[test]
fn a_sun_far_brighter_than_white_lights_by_lamberts_cosine() {
    // Four texels, around +X.
    let texel = 2.0 * PI / WIDTH as f64;
    let is_sun = |longitude: f64, latitude: f64| (longitude - 90.0).abs().max(latitude.abs()) < texel.to_degrees();
    let file = radiance_file(|longitude, latitude| [if is_sun(longitude, latitude) { 256.0 } else { 0.0 }; 3]);
    for tilt in [70.0, 45.0, 20.0, -30.0f64] {
        let nodes =
            format!("{FLAT_CAMERA}, (transform: [RotateY({tilt})], mesh: {SQUARE}, material: (shading: Lambert))");
        let irradiance = 256.0 * 4.0 * texel * texel * tilt.to_radians().sin().max(0.0);
        assert_light(middle(&file, "", "", &nodes), [irradiance / PI; 3]);
    }
}

#[test]
fn an_exr_is_read_and_its_undefined_pixels_do_not_spread() {
    let mut picture = image::Rgb32FImage::from_pixel(64, 32, image::Rgb([4.0, 1.0, 0.25]));
    picture.put_pixel(32, 31, image::Rgb([f32::NAN, -1e9, f32::NEG_INFINITY]));
    let folder = Folder::new();
    picture.save(folder.path("sky.exr")).unwrap();
    folder.write(
        "scene.ron",
        format!("Scene(ambient: (0, 0, 0), nodes: [{FLAT_CAMERA}, (mesh: Box, material: (shading: Lambert))])"),
    );
    folder.exits(
        0,
        "render scene.ron --panorama sky.exr --exposure 0.125 --size 16x16 -o lit.png",
    );
    for (x, y) in [(8, 8), (0, 8)] {
        assert_light(folder.picture("lit.png").get_pixel(x, y).0, [0.5, 0.125, 0.03125]);
    }
}

#[test]
fn a_bad_panorama_is_refused_by_name() {
    let folder = Folder::new();
    let whole = radiance_file(by_side);
    let cases: [(&[u8], &str); 5] = [
        (&whole[..whole.len() / 2], "not a readable panorama"),
        (
            b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8000 +X 16000\n",
            "cannot hold",
        ),
        (b"\x76\x2f\x31\x01 and no more", "not a readable panorama"),
        (&png(2, &[[0; 4]; 16]), "twice as wide"),
        (b"", "neither Radiance HDR nor OpenEXR"),
    ];
    for (bytes, cause) in cases {
        folder.write("sky.hdr", bytes);
        folder.refuses(
            "scene.ron",
            r#"Scene(panorama: (file: "sky.hdr"))"#,
            &["sky.hdr", cause],
        );
    }
    assert_says(
        &folder.exits(1, "render wagon --panorama gone.exr -o a.png").1,
        &["gone.exr"],
    );
    assert!(Panorama::new(4, 2, &[[0.0; 3]; 7]).is_err() && Panorama::new(1, 1, &[[1.0; 3]]).is_ok());
}

fn ahead(file: &[u8]) -> [u8; 4] {
    middle(file, "", "", "(camera: Perspective(fov_y: 10))")
}

/// An even panorama, with some more lines in its header.
fn even_with(lines: &str, color: [f64; 3]) -> Vec<u8> {
    let file = radiance_file(|_, _| color);
    [b"#?RADIANCE\n", lines.as_bytes(), &file[b"#?RADIANCE\n".len()..]].concat()
}

#[test]
fn its_exposure_and_its_primaries_are_applied() {
    assert_light(
        ahead(&even_with("EXPOSURE=4\nEXPOSURE= 5e-1\n", [1.0, 0.5, 0.25])),
        [0.5, 0.25, 0.125],
    );
    assert_light(ahead(&even_with("COLORCORR=1 2 4\n", [0.5; 3])), [0.5, 0.25, 0.125]);
    assert_light(
        ahead(&even_with("EXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0\n", [0.5; 3])),
        [0.5; 3],
    );
    // ITU-R BT.2407 gives the matrix from the primaries of Rec. 2020 to those of Rec. 709.
    let (red, other) = (0.5, 0.25);
    let expected = [
        1.6605 * red - 0.6605 * other,
        -0.1246 * red + 1.1246 * other,
        -0.0182 * red + 1.0182 * other,
    ];
    let rec_2020 = "PRIMARIES=0.708 0.292 0.170 0.797 0.131 0.046 0.3127 0.3290\n";
    assert_light(ahead(&even_with(rec_2020, [red, other, other])), expected);

    let channels = exr::prelude::SpecificChannels::rgb(|_| (red as f32, other as f32, other as f32));
    let mut image = exr::prelude::Image::from_channels((16, 8), channels);
    let [red, green, blue, white] = [(0.708, 0.292), (0.17, 0.797), (0.131, 0.046), (0.3127, 0.329)].map(Into::into);
    image.attributes.chromaticities = Some(exr::meta::attribute::Chromaticities {
        red,
        green,
        blue,
        white,
    });
    let mut file = std::io::Cursor::new(Vec::new());
    exr::prelude::WritableImage::write(&image)
        .non_parallel()
        .to_buffered(&mut file)
        .unwrap();
    assert_light(ahead(file.get_ref()), expected);
}

#[test]
fn scanlines_may_run_any_way() {
    let mirrored = radiance_file(|longitude, latitude| by_side(-longitude, -latitude));
    let at = mirrored.windows(8).position(|word| word == b"-Y 64 +X").unwrap();
    let file = [&mirrored[..at], b"+Y 64 -X", &mirrored[at + 8..]].concat();
    let to_the_right = "(transform: [RotateY(-90)], camera: Perspective(fov_y: 10))";
    assert_light(middle(&file, "", "", to_the_right), [0.0, 0.5, 0.0]);
    assert_light(
        middle(&file, "", "", &to_the_right.replace("RotateY(-90)", "RotateX(90)")),
        [0.5; 3],
    );
}
