//! The passes of one picture, in their order.
//!
//! | Pass | File |
//! | --- | --- |
//! | Fit and draw the shadow maps, which outlast the frame | `shadows` |
//! | Find the creases | `ssao` |
//! | Draw what each mirror shows, and what lies behind glass | `mirrors`, `transmission` |
//! | Run the whole pipeline in each tile | `tiles`, `tile` |

mod mirrors;
pub(crate) mod shadows;
mod ssao;
mod tile;
mod tiles;
mod transmission;

use tiles::draw_tiles;

use crate::frame::Frame;
use crate::frame::outputs::Buffers;
use crate::lighting::ssao::SsaoMap;
use crate::placement::Placement;
use crate::shading::prepasses::{Prepasses, Reflection, TransmissionMap};

/// Draws a frame into whichever images are given, which must be of the view's size.
#[doc(hidden)]
pub fn draw(frame: &Frame, buffers: Buffers) {
    let ssao = frame.lighting.ssao.filter(|_| buffers.has_color());
    let ssao = ssao.map(|ssao| SsaoMap::new(frame, ssao));
    let prepasses = Prepasses {
        ssao: ssao.as_ref(),
        ..Prepasses::default()
    };
    draw_from(prepasses, frame, buffers);
}

/// Draws what the frame's mirrors and glass show, and then the frame.
fn draw_from(prepasses: Prepasses, frame: &Frame, buffers: Buffers) {
    let placement = Placement::new(&frame.view, frame.draws);
    let mut reflections = Vec::new();
    let mut behind = None;
    if buffers.has_color() {
        if !prepasses.is_in_a_mirror {
            reflections = Reflection::draw_all(frame, &placement, draw_from);
        }
        behind = TransmissionMap::new(frame, &placement, |without_glass, pixels| {
            draw_from(prepasses, without_glass, Buffers::new().with_color(pixels));
        });
    }
    let prepasses = Prepasses {
        reflections: &reflections,
        transmission: behind.as_ref(),
        ..prepasses
    };
    draw_tiles(&prepasses, frame, &placement, buffers);
}
