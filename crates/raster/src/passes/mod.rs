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
use crate::frame::outputs::{Buffers, Images};
use crate::frame::target::Target;
use crate::lighting::ssao::SsaoMap;
use crate::placement::Placement;
use crate::scene::sector::Sector;
use crate::shading::prepasses::{Prepasses, Reflection, TransmissionMap};

/// Draws a frame into whichever images are given, which must be of the view's size.
pub(crate) fn draw(frame: &Frame, buffers: Buffers) {
    let ssao = frame.lighting.ssao.filter(|_| buffers.images().color);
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
    if buffers.images().color {
        let draw_target = |prepasses: Prepasses, frame: &Frame| {
            let keeps_excess = buffers.excess.is_some();
            let mut target = Target::default();
            if let Some(spares) = frame.spares {
                target.colors = spares.take();
                if keeps_excess {
                    target.excess = spares.take();
                }
            }
            let sector = Sector::whole(frame.view.size);
            draw_from(prepasses, frame, target.prepare(sector, Images::NONE, keeps_excess));
            target
        };
        if !prepasses.is_in_a_mirror {
            reflections = Reflection::draw_all(frame, &placement, &draw_target);
        }
        behind = TransmissionMap::new(frame, &placement, |without_glass| draw_target(prepasses, without_glass));
    }
    let prepasses = Prepasses {
        reflections: &reflections,
        transmission: behind.as_ref(),
        ..prepasses
    };
    draw_tiles(&prepasses, frame, &placement, buffers);

    if let Some(spares) = frame.spares {
        for Reflection { picture, .. } in reflections {
            spares.keep([picture.colors, picture.excess]);
        }
        for levels in behind.into_iter().flat_map(|map| [map.colors, map.excess]) {
            spares.keep(levels.into_iter().take(1));
        }
    }
}
