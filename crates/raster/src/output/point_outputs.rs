//! The depths, ids and normals of points. Each is a disc that faces the camera, as wide as it is drawn.

use armillary_core::geometry::Calibration;
use glam::{DAffine3, DMat4, DVec2, DVec3, Vec4Swizzles};
use rayon::prelude::*;

use super::nearest_points::NearestPoints;
use crate::frame::Frame;
use crate::frame::outputs::{Buffers, Images, Output};
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::scene::draw::Draw;

/// As with a surface, fainter points do not count.
const LEAST_ALPHA: f32 = 0.5;

/// A real lens, the range of distances that it sees, and where in its picture the images start.
pub(crate) type Bending = (Calibration, std::ops::Range<f64>, DVec2);

pub(crate) struct PointOutputs<'a> {
    /// Each with the matrix that takes it to view space.
    clouds: Vec<(&'a Draw<'a>, DAffine3)>,
    nearest: NearestPoints,
    size: [u32; 2],
}

impl<'a> PointOutputs<'a> {
    /// `None` if there are no points, or if only colours are wanted.
    pub fn new(frame: &Frame<'a>, bending: Option<Bending>, wanted: Images) -> Option<Self> {
        Output::ALL.iter().find(|output| wanted.has(**output))?;
        let view = &frame.view;
        let has_points =
            |draw: &&Draw| !draw.mesh.data().points.is_empty() && draw.material.color.alpha() >= LEAST_ALPHA;
        let placed = |draw: &'a Draw| (draw, view.view_from_scene * draw.scene_from_model);
        let mut clouds: Vec<_> = frame.draws.iter().filter(has_points).map(placed).collect();
        // The last wins a tie, and as with surfaces that must be the lowest id.
        clouds.sort_by_key(|(draw, _)| std::cmp::Reverse(draw.id));
        let widths = clouds
            .iter()
            .map(|(draw, _)| draw.material.point_size * frame.stroke_scale);
        let mut nearest = NearestPoints::new(view.size, widths)?;
        for (draw, view_from_model) in &clouds {
            let screen_from_model = view.screen_from_scene() * DMat4::from(draw.scene_from_model);
            nearest.add(draw.mesh.data(), |position| match &bending {
                Some(bending) => through_lens(bending, view_from_model.transform_point3(position)),
                None => {
                    let screen = screen_from_model * position.extend(1.0);
                    let is_in_view = screen.z > 0.0 && screen.z <= screen.w;
                    is_in_view.then(|| (screen.xy() / screen.w, (screen.z / screen.w) as f32))
                }
            });
        }
        let size = view.size;
        Some(Self { clouds, nearest, size })
    }

    /// Writes them wherever they are nearer than the surfaces, whose depths the buffers must hold.
    pub fn write(&self, buffers: Buffers, is_bent: bool) {
        let [width, height] = self.size.map(|side| side as usize);
        let bands = buffers.into_bands(self.size).into_par_iter().enumerate();
        bands.for_each(|(band, rows)| {
            for (column, mut tile) in rows.into_tiles(width).into_iter().enumerate() {
                let origin = [column * TILE_WIDTH, band * TILE_HEIGHT];
                let last = [TILE_WIDTH.min(width - origin[0]), TILE_HEIGHT.min(height - origin[1])]
                    .map(|side| side as i32 - 1);
                for shown in self.nearest.in_tile(origin.map(|at| at as i32), last) {
                    let [x, y] = shown.pixel;
                    let (draw, view_from_model) = self.clouds[shown.cloud];
                    let data = draw.mesh.data();
                    let point =
                        view_from_model.transform_point3(data.positions[data.points[shown.point] as usize].as_dvec3());
                    let depth = -point.z as f32;
                    let surface = f32::from_bits(tile.outputs[Output::Depths as usize][y][x]);
                    // What a fisheye sees behind itself has a depth below 0.
                    let is_hidden = if is_bent {
                        surface.abs() < depth.abs()
                    } else {
                        surface < depth
                    };
                    if surface != 0.0 && is_hidden {
                        continue;
                    }
                    for (&output, rows) in Output::ALL
                        .iter()
                        .zip(&mut tile.outputs)
                        .filter(|(_, rows)| !rows.is_empty())
                    {
                        let pixel = &mut rows[y][x * output.channels()..][..output.channels()];
                        match output {
                            Output::Depths => pixel[0] = depth.to_bits(),
                            Output::Ids => pixel[0] = draw.id,
                            Output::Normals => {
                                pixel.copy_from_slice(&[0.0, 0.0, 1f32.copysign(depth)].map(f32::to_bits))
                            }
                        }
                    }
                }
            }
        });
    }
}

fn through_lens((calibration, distances, origin): &Bending, point: DVec3) -> Option<(DVec2, f32)> {
    let distance = point.length();
    let place = calibration
        .position_of(point)
        .filter(|_| distances.contains(&distance))?;
    Some((place - *origin, distance.recip() as f32))
}
