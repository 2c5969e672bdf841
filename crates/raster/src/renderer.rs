//! Draws a frame: through its lens if it has one, and by way of a float target if it has effects.

use armillary_core::error::Result;

use crate::frame::outputs::{Buffers, Images};
use crate::frame::spares::Spares;
use crate::frame::target::Target;
use crate::frame::{Frame, RealLens};
use crate::grid::BLOCK_SIDE;
use crate::lens::cache::Lenses;
use crate::output::finish;
use crate::output::point_outputs::PointOutputs;
use crate::passes;
use crate::scene::sector::Sector;

/// A frame with effects is drawn in pieces of at most this size, so that the target's memory has a limit.
const LARGEST_PIECE: [u32; 2] = [4096, 2304];
/// An effect sees no further than this many pixels beyond a piece.
const MOST_REACH: u32 = 4096;
/// The whole picture that is drawn for a piece has no more pixels than this along a side.
const MOST_WHOLE_SIDE: u32 = 2048;

/// Draws frames. Keep it from one to the next, which then reuses its memory. Nothing in it affects a picture.
#[derive(Default)]
pub struct Renderer {
    target: Target,
    spares: Spares,
    lenses: Lenses,
}

impl Renderer {
    /// Draws a frame into whichever images are given, on rayon's current pool.
    ///
    /// It refuses images that are not of the size of the frame's sector, or of its view if it has none.
    pub fn draw(&mut self, frame: &Frame, mut buffers: Buffers) -> Result<()> {
        let sector = frame.sector.unwrap_or(Sector::whole(frame.view.size));
        sector.check(frame.view.size)?;
        buffers.check(sector.size)?;
        self.draw_checked(frame, buffers);
        Ok(())
    }

    /// [`draw`](Self::draw), for sizes that have been checked.
    #[doc(hidden)]
    pub fn draw_checked(&mut self, frame: &Frame, buffers: Buffers) {
        let sector = frame.sector.unwrap_or(Sector::whole(frame.view.size));
        let frame = &Frame {
            spares: Some(&self.spares),
            ..*frame
        };
        if frame.effects.is_empty() || !buffers.images().color {
            draw_sector(frame, sector, &self.lenses, buffers);
        } else {
            draw_with_effects(frame, sector, &self.lenses, &mut self.target, buffers);
        }
    }

    #[doc(hidden)]
    pub fn share_lenses(&mut self, lenses: &Lenses) {
        self.lenses = lenses.clone();
    }
}

fn draw_with_effects(frame: &Frame, sector: Sector, lenses: &Lenses, target: &mut Target, mut buffers: Buffers) {
    let size = frame.view.size;
    let effects = frame.effects.iter();
    let read = effects.clone().fold(Images::NONE, |read, effect| read | effect.reads());
    let keeps_excess = effects.clone().any(|effect| effect.reads_light());
    let reads_whole = effects.clone().any(|effect| effect.reads_whole_picture());
    let reach = effects
        .clone()
        .map(|effect| effect.reach(size.into()))
        .fold(0, u32::saturating_add);
    // The blocks then lie where they do in the whole picture.
    let margin = reach.min(MOST_REACH).next_multiple_of(BLOCK_SIDE as u32);

    target.picture_size = size.into();
    target.whole = None;
    for piece in sector.pieces(LARGEST_PIECE) {
        let drawn = piece.widened(margin, size);
        if reads_whole && drawn != Sector::whole(size) && target.whole.is_none() {
            target.whole = Some(Box::new(whole_picture(frame, lenses, read, keeps_excess)));
        }
        draw_sector(
            frame,
            drawn,
            lenses,
            target.prepare(drawn, read | buffers.images(), keeps_excess),
        );
        for effect in effects.clone() {
            effect.apply(target);
        }
        finish::write(target, frame.view.simd, [piece, sector], buffers.reborrow());
    }
}

/// It does not depend on the sector that is being drawn, so a poster's sectors agree.
fn whole_picture(frame: &Frame, lenses: &Lenses, outputs: Images, keeps_excess: bool) -> Target {
    let [width, height] = frame.view.size;
    let shrink = width.max(height).div_ceil(MOST_WHOLE_SIDE).next_power_of_two();
    let sector = Sector::whole(frame.view.size.map(|side| side.div_ceil(shrink).max(1)));
    let smaller = Frame {
        view: frame.view.resized(sector.size),
        stroke_scale: 1.0 / shrink as f32,
        ..*frame
    };
    let mut target = Target::default();
    target.picture_size = sector.size.into();
    draw_sector(&smaller, sector, lenses, target.prepare(sector, outputs, keeps_excess));
    target
}

fn draw_sector(frame: &Frame, sector: Sector, lenses: &Lenses, mut buffers: Buffers) {
    let part = Frame {
        view: frame.view.sector(sector),
        whole: frame.view,
        ..*frame
    };
    let bending = frame.lens.map(|RealLens { calibration, near, far }| {
        let calibration = calibration.resized(frame.view.size.map(f64::from).into());
        (calibration, near..far, sector.origin.map(f64::from).into())
    });
    let draw_surfaces = |buffers: Buffers| match &bending {
        Some((calibration, depths, _)) => lenses.get(calibration, sector).draw(&part, depths, buffers),
        None => passes::draw(&part, buffers),
    };
    let Some(points) = PointOutputs::new(&part, bending.clone(), buffers.images()) else {
        return draw_surfaces(buffers);
    };
    // Only the surfaces' depths can tell which points they hide.
    let mut own_depths = Vec::new();
    let mut buffers = buffers.reborrow();
    if buffers.depths.is_none() {
        own_depths.resize(sector.area(), 0.0);
        buffers.depths = Some(&mut own_depths);
    }
    draw_surfaces(buffers.reborrow());
    points.write(buffers, bending.is_some());
}
