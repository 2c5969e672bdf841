//! OpenEXR panoramas.

use std::cell::Cell;
use std::io::Cursor;

use armillary_core::asset::{Gatherer, Picture};
use armillary_core::error::{Error, Result};
use exr::meta::MetaData;
use exr::meta::header::Header;
use exr::prelude::{ReadChannels, ReadLayers, Text, Vec2};
use glam::{Vec3A, dvec2};

use super::primaries;

/// Its first layer that has R, G and B.
pub(super) fn read(file: &[u8]) -> Result<Gatherer> {
    let unreadable = |cause: exr::error::Error| Error::new(format_args!("not a readable panorama: {cause}"));
    let headers = MetaData::read_from_buffered(file, false).map_err(unreadable)?.headers;
    let side = |pixels: usize| u32::try_from(pixels).unwrap_or(u32::MAX);
    // It may store more pixels than it shows, and its decoder takes memory for a block on the header's word.
    for size in headers
        .iter()
        .flat_map(|header| [header.layer_size, header.max_block_pixel_size()])
    {
        Picture::check_size(file, side(size.width()), side(size.height()))?;
    }
    let has_colors = |header: &&Header| {
        let has = |name| header.channels.find_index_of_channel(&Text::from(name)).is_some();
        !header.deep && ["R", "G", "B"].into_iter().all(has)
    };
    let header = headers.iter().find(has_colors).ok_or_else(no_colors)?;
    let shown = header.shared_attributes.display_window;
    let (width, height) = (side(shown.size.width()), side(shown.size.height()));
    Picture::check_size(file, width, height)?;
    // The decoder wants to make its own storage, and can only be handed this one.
    let gatherer = Cell::new(Some(Gatherer::new(width, height)?));

    let corner = header.own_attributes.layer_position;
    let shift = |stored: i32, shown: i32| (i64::from(stored) - i64::from(shown)) as isize;
    let (shift_x, shift_y) = (
        shift(corner.x(), shown.position.x()),
        shift(corner.y(), shown.position.y()),
    );
    let conversion = header.shared_attributes.chromaticities.and_then(|own| {
        primaries::to_srgb([own.red, own.green, own.blue, own.white].map(|Vec2(x, y)| dvec2(x.into(), y.into())))
    });
    let add = move |gatherer: &mut Option<Gatherer>, Vec2(x, y): Vec2<usize>, rgb: (f32, f32, f32)| {
        let light = conversion.map_or(Vec3A::from(rgb), |matrix| matrix * Vec3A::from(rgb));
        if let Some(gatherer) = gatherer {
            gatherer.add(x.wrapping_add_signed(shift_x), y.wrapping_add_signed(shift_y), light);
        }
    };
    let levels = exr::prelude::read().no_deep_data().largest_resolution_level();
    let layers = levels
        .rgb_channels(move |_, _| gatherer.take(), add)
        .first_valid_layer()
        .all_attributes();
    let image = layers
        .non_parallel()
        .from_buffered(Cursor::new(file))
        .map_err(unreadable)?;
    image.layer_data.channel_data.pixels.ok_or_else(no_colors)
}

fn no_colors() -> Error {
    Error::new("not a readable panorama: no layer has the channels R, G and B")
}
