//! What each image costs alone, beside colour, in one run: `cargo bench --bench images [-- SCENE ...]`.
//!
//! The images take turns frame by frame, so all meet the same noise. Time passes before each draw, so that colour pays
//! for its shadow maps as it does in a moving scene. "Second view" is colour again with no tick before it.

use std::time::Instant;

use armillary::render::Images;
use armillary::{Engine, Framebuffer};

const FRAMES: usize = 61;
const USUAL_SCENES: [&str; 4] = ["robot-arm", "wagon", "humanoid", "solar-system"];

struct Column {
    title: &'static str,
    images: Images,
    ticks_first: bool,
}

const COLUMNS: [Column; 5] = [
    Column {
        title: "colour",
        images: Images::COLOR,
        ticks_first: true,
    },
    Column {
        title: "second view",
        images: Images::COLOR,
        ticks_first: false,
    },
    Column {
        title: "depths",
        images: Images::DEPTHS,
        ticks_first: true,
    },
    Column {
        title: "ids",
        images: Images::IDS,
        ticks_first: true,
    },
    Column {
        title: "normals",
        images: Images::NORMALS,
        ticks_first: true,
    },
];

fn main() -> armillary::Result<()> {
    // Cargo adds a flag of its own.
    let mut scenes: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if scenes.is_empty() {
        scenes = USUAL_SCENES.map(String::from).into();
    }
    for scene in scenes {
        let medians = median_milliseconds(&mut Engine::open(&scene)?)?;
        let colour = medians[0];
        print!("{scene}: colour {colour:.2} ms");
        for (column, median) in COLUMNS.iter().zip(medians).skip(1) {
            print!(", {} {:.2}", column.title, median / colour);
        }
        println!();
    }
    Ok(())
}

fn median_milliseconds(engine: &mut Engine) -> armillary::Result<[f64; COLUMNS.len()]> {
    let mut frames = COLUMNS.map(|_| Framebuffer::default());
    let mut times = COLUMNS.map(|_| Vec::new());
    for _ in 0..FRAMES {
        for (index, column) in COLUMNS.iter().enumerate() {
            if column.ticks_first {
                engine.tick(1.0 / 60.0)?;
            }
            let start = Instant::now();
            frames[index].redraw(engine.world(), &engine.main_request(), column.images)?;
            times[index].push(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[FRAMES / 2]
    }))
}
