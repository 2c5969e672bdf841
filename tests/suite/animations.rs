//! Turntables, and sequences in one file.

use std::io::Cursor;

use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder};

use crate::support::*;

/// A red ball on +X and a blue one on -X, of which the red one bobs for a second.
const BALLS: &str = r#"Scene(background: (0, 0, 0), nodes: [
    (transform: [Translate(2, 0, 0)], mesh: Sphere, material: (shading: Unlit, color: "red"), keyframes: (translation: [(0, (0, 0, 0)), (1, (0, 0.2, 0))])),
    (transform: [Translate(-2, 0, 0)], mesh: Sphere, material: (shading: Unlit, color: "blue")),
])"#;

fn frames_of(folder: &Folder, name: &str) -> Vec<image::Frame> {
    let bytes = Cursor::new(folder.read(name));
    let frames = if name.ends_with("gif") {
        GifDecoder::new(bytes).unwrap().into_frames()
    } else {
        PngDecoder::new(bytes).unwrap().apng().unwrap().into_frames()
    };
    frames.collect_frames().unwrap()
}

fn milliseconds(frames: &[image::Frame]) -> u128 {
    frames
        .iter()
        .map(|frame| std::time::Duration::from(frame.delay()).as_millis())
        .sum()
}

#[test]
fn a_turntable_goes_round_once_with_all_in_view() {
    let folder = Folder::new();
    folder.write("balls.ron", BALLS);
    folder.exits(
        0,
        "render --turntable=2 balls.ron --from 0,30 --fps 4 --size 120x90 -o turn.png",
    );
    let frames = frames_of(&folder, "turn.png");
    assert_eq!((frames.len(), milliseconds(&frames)), (8, 2000));
    let red_at = |frame: usize| {
        let red = frames[frame]
            .buffer()
            .enumerate_pixels()
            .filter(|(.., pixel)| pixel.0[0] > 200);
        let (count, x, y) = red.fold((0, 0, 0), |sum, (x, y, _)| (sum.0 + 1, sum.1 + x, sum.2 + y));
        (x / count, y / count)
    };
    // Counter-clockwise from above: from the right, to the back, the left and the front.
    assert!(red_at(0).0 > 80 && red_at(2).1 < 35 && red_at(4).0 < 40 && red_at(6).1 > 55);
    for frame in &frames {
        let mut rim = frame
            .buffer()
            .enumerate_pixels()
            .filter(|(x, y, _)| x % 119 == 0 || y % 89 == 0);
        assert!(rim.all(|(.., pixel)| pixel.0 == [0, 0, 0, 255]));
    }

    folder.exits(
        0,
        "render --turntable=2 balls.ron --from 0,30 --fps 4 --size 120x90 --frames 5..6 -o turn.png",
    );
    assert_eq!(&folder.picture("turn-0005.png"), frames[5].buffer());
}

#[test]
fn an_animation_holds_the_frames_of_the_scenes_own_motion() {
    let folder = Folder::new();
    folder.write("balls.ron", BALLS);
    for name in ["all.apng", "all.gif"] {
        folder.exits(0, &format!("render balls.ron --transparent --size 64x48 -o {name}"));
        let frames = frames_of(&folder, name);
        assert_eq!((frames.len(), milliseconds(&frames)), (30, 1000));
        assert_eq!(frames[29].buffer().get_pixel(0, 0).0[3], 0);
    }
    folder.exits(0, "render robot-arm --frames 3..5 --size 160x90 -o arm.gif");
    folder.exits(0, "render robot-arm --frames 3..5 --size 160x90 -o arm.png");
    let exact = folder.picture("arm-0004.png").into_raw();
    let dithered = frames_of(&folder, "arm.gif").remove(1).into_buffer().into_raw();
    assert!(share_off(exact.as_chunks().0, dithered.as_chunks().0) < 0.03);
    assert_says(
        &folder.exits(1, "render balls.ron --fps 60 -o fast.gif").1,
        &["fast.gif", "50 frames a second"],
    );
    assert_says(
        &folder.exits(1, "render balls.ron -o film.avi").1,
        &["film.avi", ".gif, .apng or .mp4"],
    );
}

#[test]
fn an_mp4_without_ffmpeg_says_so_and_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("film.mp4", "old");
    let output = folder
        .command("render wagon --size 32x32 -o film.mp4")
        .env("PATH", "")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(
        &String::from_utf8_lossy(&output.stderr),
        &["film.mp4", "`ffmpeg`", "install it", ".gif"],
    );
    assert_eq!(
        (folder.names(), folder.read("film.mp4")),
        (vec!["film.mp4".to_owned()], b"old".to_vec())
    );
}

#[test]
fn ffmpeg_reads_the_mp4_back_with_its_colours() {
    let ffmpeg = |arguments: &[&std::ffi::OsStr]| std::process::Command::new("ffmpeg").args(arguments).output();
    if ffmpeg(&["-version".as_ref()]).is_err() {
        return eprintln!("ffmpeg is not installed, so no MP4 was written");
    }
    let folder = Folder::new();
    folder.write("scene.ron", r##"Scene(background: "#c06020")"##);
    folder.exits(0, "render scene.ron --frames 0..5 --size 63x47 -o film.mp4");
    let path = folder.path("film.mp4");
    let mut arguments = vec!["-i".as_ref(), path.as_os_str()];
    arguments.extend(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"].map(std::ffi::OsStr::new));
    let bytes = ffmpeg(&arguments).unwrap().stdout;
    assert_eq!(bytes.len(), 5 * 64 * 48 * 3);
    assert!(
        bytes
            .iter()
            .zip([0xc0, 0x60, 0x20])
            .all(|(found, wanted)| found.abs_diff(wanted) <= 4),
        "{:?}",
        &bytes[..3]
    );
}
