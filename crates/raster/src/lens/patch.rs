//! Cuts a lens's picture into rectangles, over each of which a pinhole can stand in for it.

use armillary_core::geometry::Calibration;
use glam::{DMat3, DQuat, DVec2, DVec3, UVec2};

use super::area::Area;
use super::window::Window;

/// Every ray of a patch lies within 60° of its pinhole's axis.
const LEAST_COSINE: f64 = 0.5;
/// A patch is cut in four if its rays lie this many times as far apart in one place as in another.
const MOST_UNEVENNESS: f64 = 2.0;
/// But not if it is this small already, as happens where a model is about to fold.
const LEAST_SIDE: u32 = 32;

pub(super) struct Patch {
    pub area: Area,
    /// Each pixel's unit ray in view space, or zero where it has none.
    pub rays: Vec<DVec3>,
    /// The pinhole looks along the -Z of this frame, and the near and far planes are square to that.
    pub pinhole_from_view: DMat3,
    /// `None` if no pixel has a ray.
    pub window: Option<Window>,
}

impl Patch {
    /// The patches that make up a region.
    pub fn cover(calibration: &Calibration, region: Area) -> Vec<Self> {
        Self::cut(calibration, region, calibration.pixel_rays(region.origin, region.size))
    }

    /// The area as one patch, or else the patches of its quarters.
    fn cut(calibration: &Calibration, area: Area, rays: Vec<DVec3>) -> Vec<Self> {
        if let Some((pinhole_from_view, window)) = Self::fit(calibration, area, &rays) {
            return vec![Self {
                area,
                rays,
                pinhole_from_view,
                window,
            }];
        }
        let cut_quarter = |quarter: Area| {
            let row = |y: u32| &rays[area.index_of(quarter.origin + UVec2::Y * y)..][..quarter.size.x as usize];
            Self::cut(
                calibration,
                quarter,
                (0..quarter.size.y).map(row).collect::<Vec<_>>().concat(),
            )
        };
        area.quarters().flat_map(cut_quarter).collect()
    }

    /// `None` if no one pinhole will do. For a single pixel one always does.
    fn fit(calibration: &Calibration, area: Area, rays: &[DVec3]) -> Option<(DMat3, Option<Window>)> {
        let real_rays = || rays.iter().copied().filter(|ray| *ray != DVec3::ZERO);
        let mut axis = DVec3::NEG_Z;
        let takes_all = |axis: DVec3| real_rays().all(|ray| ray.dot(axis) >= LEAST_COSINE);
        // The camera's own axis comes first, so that the near and far planes stay where they are.
        if !takes_all(axis) {
            axis = real_rays()
                .sum::<DVec3>()
                .try_normalize()
                .filter(|mean| takes_all(*mean))?;
        }
        let pinhole_from_view = DMat3::from_quat(DQuat::from_rotation_arc(axis, DVec3::NEG_Z));
        let slope_of = |ray: &DVec3| {
            let turned = pinhole_from_view * *ray;
            (*ray != DVec3::ZERO).then(|| turned.truncate() / -turned.z)
        };
        let slopes: Vec<Option<DVec2>> = rays.iter().map(slope_of).collect();

        let usual_gap = calibration.pinhole.focal.recip();
        let [least_gap, most_gap] = gaps(&slopes, area.size.x as usize, usual_gap);
        let is_uneven = most_gap.cmpgt(least_gap * MOST_UNEVENNESS).any();
        if is_uneven && area.size.max_element() > LEAST_SIDE {
            return None;
        }
        let gap = ((least_gap + most_gap) / 2.0).min(least_gap * MOST_UNEVENNESS);
        Some((pinhole_from_view, Window::around(&slopes, gap)))
    }
}

/// The least and the most that the slopes of neighbouring pixels differ: in x along a row, and in y down a column.
fn gaps(slopes: &[Option<DVec2>], width: usize, usual: DVec2) -> [DVec2; 2] {
    let along_rows = slopes.chunks(width).flat_map(|row| row.iter().zip(&row[1..]));
    let down_columns = slopes.iter().zip(&slopes[width..]);
    let [[least_x, most_x], [least_y, most_y]] = [extreme_distances(along_rows), extreme_distances(down_columns)];
    let [least, most] = [DVec2::new(least_x, least_y), DVec2::new(most_x, most_y)];
    let was_measured = most.cmpgt(DVec2::ZERO);
    [least, most].map(|gap| DVec2::select(was_measured, gap, usual))
}

/// The least and the greatest, among the pairs of which both are there.
fn extreme_distances<'a>(pairs: impl Iterator<Item = (&'a Option<DVec2>, &'a Option<DVec2>)>) -> [f64; 2] {
    let squares = pairs.filter_map(|(one, other)| Some((*one)?.distance_squared((*other)?)));
    // A comparison is one instruction, and `f64::min` is several, for the sake of NaN.
    let widen = |[least, most]: [f64; 2], square: f64| {
        [
            if square < least { square } else { least },
            if square > most { square } else { most },
        ]
    };
    squares.fold([f64::INFINITY, 0.0], widen).map(f64::sqrt)
}
