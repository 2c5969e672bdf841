//! Makes a row of a mip level from two rows of the level before, in linear light.

use glam::Vec3A;

use super::texel;

/// The first of the two rows that row `y` is made from, and the share of the second.
pub(super) fn source_row(finer_height: usize, y: usize, height: usize) -> (usize, f32) {
    if finer_height == 2 * height {
        return (2 * y, 0.5);
    }
    between((y as f32 + 0.5) / height as f32, finer_height)
}

/// Each of the two rows ends with the texel of its rim.
pub(super) fn make_row([upper, lower]: [&[u32]; 2], lower_share: f32, row: &mut [u32]) {
    if upper.len() - 1 == 2 * row.len() && lower_share == 0.5 {
        halve([upper, lower], row);
    } else {
        shrink([upper, lower], lower_share, row);
    }
}

/// Averages two texels of each row at a time.
fn halve(rows: [&[u32]; 2], row: &mut [u32]) {
    let [upper, lower] = rows.map(|row| row.as_chunks::<2>().0);
    for ((texel, upper), lower) in row.iter_mut().zip(upper).zip(lower) {
        let [a, b] = [texel::squares(upper[0]), texel::squares(upper[1])];
        let [c, d] = [texel::squares(lower[0]), texel::squares(lower[1])];
        let mean = |channel: usize| (a[channel] + b[channel] + c[channel] + d[channel]) / 4.0;
        *texel = texel::from_squares([mean(0), mean(1), mean(2)]);
    }
}

/// For a level that is not exactly half as large: reads the rows at the new texels' centres.
///
/// Halving would drop the odd row or column, and so move the picture a little further at each level.
fn shrink([upper, lower]: [&[u32]; 2], lower_share: f32, row: &mut [u32]) {
    let linear = |texel: u32| Vec3A::from(texel::squares(texel));
    let new_width = row.len() as f32;
    for (column, texel) in row.iter_mut().enumerate() {
        let (x, right_share) = between((column as f32 + 0.5) / new_width, upper.len() - 1);
        let along = |row: &[u32]| linear(row[x]).lerp(linear(row[x + 1]), right_share);
        *texel = texel::from_squares(along(upper).lerp(along(lower), lower_share).to_array());
    }
}

/// The first of the two texels around a coordinate, out of so many, and the share of the second.
fn between(coordinate: f32, count: usize) -> (usize, f32) {
    let place = coordinate * count as f32 - 0.5;
    let first = (place as usize).min(count - 1);
    (first, place - first as f32)
}
