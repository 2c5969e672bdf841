//! Whether the panels are on a phone, where nothing fits beside the picture and a finger needs larger buttons.

use egui::{Context, Id};

/// In points.
const WIDEST_PHONE: f32 = 520.0;

/// It is kept in egui's own memory, where every panel can find it.
#[derive(Clone)]
struct MayBeAPhone;

/// Only an embedded viewer may be on one. A narrow window on a desktop is not.
pub(in crate::viewer) fn expect_phones(context: &Context) {
    context.data_mut(|data| data.insert_temp(Id::NULL, MayBeAPhone));
}

/// A phone on its side has the room of a small window.
pub(super) fn is_a_phone(context: &Context) -> bool {
    let size = context.content_rect().size();
    let may_be = context.data(|data| data.get_temp::<MayBeAPhone>(Id::NULL).is_some());
    may_be && size.x < WIDEST_PHONE && size.y > size.x
}
