//! The same bytes on every machine: frames that run every kernel, held to hashes that are committed.

use std::io::Write;
use std::path::{Path, PathBuf};

use armillary::render::SimdLevel;

use crate::support::*;

/// Neither side is a multiple of a block or a tile, so the ragged edges are drawn too.
const WIDTH: u32 = 301;
const HEIGHT: u32 = 187;
const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// Fowler, Noll and Vo's FNV-1a, in 64 bits.
pub fn fnv_1a(bytes: &[u8]) -> u64 {
    let mut hash = FNV_OFFSET_BASIS;
    for byte in bytes {
        hash = (hash ^ u64::from(*byte)).wrapping_mul(FNV_PRIME);
    }
    hash
}

/// Keeps a frame whose hash is wrong, for a person to look at.
pub fn leave_picture(name: &str, level: SimdLevel, width: u32, pixels: &[[u8; 4]]) -> PathBuf {
    let name = format!("{name} {}", level.instructions()).replace(|letter: char| !letter.is_alphanumeric(), "-");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("changed-frames");
    let file = folder.join(name).with_extension("png");
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(&file, png(width, pixels)).unwrap();
    file
}

/// The pixels that a command draws, followed by the files that it writes.
fn bytes_of_frame(scene: &str, flags: &str) -> Vec<u8> {
    let folder = Folder::new();

    let mut command = folder.command(&format!("render {flags} --size {WIDTH}x{HEIGHT} --frames 0..1 -o -"));
    command.arg(project_file("tests/fixtures/frames").join(scene));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut bytes = output.stdout;
    for name in folder.names() {
        bytes.extend(folder.read(&name));
    }
    bytes
}

#[test]
fn every_kernel_gives_the_committed_bytes_at_every_simd_level() {
    let table = std::fs::read_to_string(project_file("tests/fixtures/frames/hashes.txt")).unwrap();
    let rows: Vec<&str> = table.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(!rows.is_empty());

    let levels = [
        (SimdLevel::Auto, "--simd auto --threads 2"),
        (SimdLevel::Avx2, "--simd avx2 --threads 1"),
        (SimdLevel::Baseline, "--simd baseline --threads 3"),
    ];
    let mut ran = Vec::new();
    let mut wrong = Vec::new();
    for (level, level_flags) in levels {
        // On a CPU without the wider instructions, two choices come to the same ones.
        let instructions = level.instructions();
        if ran.contains(&instructions) {
            continue;
        }
        ran.push(instructions);
        for row in &rows {
            let (expected, arguments) = row.split_once(' ').unwrap();
            let (scene, flags) = arguments.split_once(' ').unwrap_or((arguments, ""));
            let bytes = bytes_of_frame(scene, &format!("{flags} {level_flags}"));
            let found = format!("{:016x}", fnv_1a(&bytes));
            if found != expected {
                let pixels = &bytes.as_chunks().0[..(WIDTH * HEIGHT) as usize];
                let picture = leave_picture(arguments, level, WIDTH, pixels);
                wrong.push(format!(
                    "{instructions}: {found} {arguments}\n    see {}",
                    picture.display()
                ));
            }
        }
    }
    // The test harness hides what `eprintln!` writes in a test that passes.
    writeln!(
        std::io::stderr(),
        "{} frame hashes were checked with: {}",
        rows.len(),
        ran.join(", ")
    )
    .unwrap();
    assert!(wrong.is_empty(), "these frames have changed:\n{}", wrong.join("\n"));
}
