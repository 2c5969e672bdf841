//! Simple solids, centred on the origin. Round ones turn about Y, in `segments` steps.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::mesh_data::MeshData;
#[doc(hidden)]
pub use super::terrain::terrain;

/// A box. A `bevel` above zero rounds its edges with that radius.
pub fn cuboid(size: DVec3, bevel: f64) -> MeshData {
    let bevel = bevel.clamp(0.0, size.min_element().max(0.0) / 2.0);
    let core = size / 2.0 - bevel;
    // Each face takes half of each rounded edge, in two steps: these are the tangents of 45°, 22.5° and 0°.
    let stops: &[f64] = if bevel > 0.0 {
        &[-1.0, -0.414, 0.0, 0.0, 0.414, 1.0]
    } else {
        &[0.0, 0.0]
    };
    let mut mesh = MeshData::default();
    let sides = [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z].map(|out| (out, DVec3::NEG_Y));
    for (out, down) in sides
        .into_iter()
        .chain([(DVec3::Y, DVec3::Z), (DVec3::NEG_Y, DVec3::NEG_Z)])
    {
        let right = out.cross(down);
        add_grid(&mut mesh, stops.len() - 1, stops.len() - 1, |column, row| {
            let side = |index: usize| if index < stops.len() / 2 { -1.0 } else { 1.0 };
            let normal = (out + right * stops[column] + down * stops[row]).normalize();
            let position = (out + right * side(column) + down * side(row)) * core + normal * bevel;
            let share = position / size.max(DVec3::splat(f64::MIN_POSITIVE));
            (position, normal, dvec2(share.dot(right), share.dot(down)) + 0.5)
        });
    }
    mesh
}

/// A rectangle in the xz plane that faces +Y.
pub fn plane(size: DVec2) -> MeshData {
    let mut mesh = MeshData::default();
    add_grid(&mut mesh, 1, 1, |column, row| {
        let uv = dvec2(column as f64, row as f64);
        (dvec3((uv.x - 0.5) * size.x, 0.0, (uv.y - 0.5) * size.y), DVec3::Y, uv)
    });
    mesh
}

/// A sphere that takes an equirectangular map: the middle of the picture faces +X, and its top is +Y.
pub fn sphere(radius: f64, segments: u32) -> MeshData {
    lathe(&[arc(DVec2::ZERO, radius, 0.0, PI, segments.div_ceil(2))], segments)
}

/// A closed cylinder. A `bevel` above zero rounds its rims with that radius.
pub fn cylinder(radius: f64, height: f64, bevel: f64, segments: u32) -> MeshData {
    let top = height / 2.0;
    let bevel = bevel.min(radius).min(height / 2.0);
    if bevel <= 0.0 {
        return straight_sided(
            &[
                dvec2(0.0, top),
                dvec2(radius, top),
                dvec2(radius, -top),
                dvec2(0.0, -top),
            ],
            segments,
        );
    }
    let mut outline = vec![OutlinePoint {
        point: dvec2(0.0, top),
        normal: DVec2::Y,
    }];
    outline.extend(arc(dvec2(radius - bevel, top - bevel), bevel, 0.0, FRAC_PI_2, 3));
    outline.extend(arc(dvec2(radius - bevel, bevel - top), bevel, FRAC_PI_2, PI, 3));
    outline.push(OutlinePoint {
        point: dvec2(0.0, -top),
        normal: DVec2::NEG_Y,
    });
    lathe(&[outline], segments)
}

/// A closed cone that points along +Y. A `top_radius` above zero cuts its tip off.
pub fn cone(radius: f64, top_radius: f64, height: f64, segments: u32) -> MeshData {
    let top = height / 2.0;
    straight_sided(
        &[
            dvec2(0.0, top),
            dvec2(top_radius, top),
            dvec2(radius, -top),
            dvec2(0.0, -top),
        ],
        segments,
    )
}

/// The side of a [`cone`] or a cylinder without its ends, such as a lampshade. It has a face on its inside too.
pub fn tube(radius: f64, top_radius: f64, height: f64, segments: u32) -> MeshData {
    let top = dvec2(top_radius, height / 2.0);
    let bottom = dvec2(radius, -height / 2.0);
    straight_sided(&[top, bottom, top], segments)
}

/// A cylinder of length `height` with half a sphere on each end.
pub fn capsule(radius: f64, height: f64, segments: u32) -> MeshData {
    let mut outline = arc(dvec2(0.0, height / 2.0), radius, 0.0, FRAC_PI_2, segments.div_ceil(4));
    outline.extend(arc(
        dvec2(0.0, -height / 2.0),
        radius,
        FRAC_PI_2,
        PI,
        segments.div_ceil(4),
    ));
    lathe(&[outline], segments)
}

/// A tube of radius `tube` around a circle of `radius` in the xz plane.
pub fn torus(radius: f64, tube: f64, segments: u32) -> MeshData {
    lathe(
        &[arc(dvec2(radius, 0.0), tube, 0.0, TAU, segments.div_ceil(3).max(3))],
        segments,
    )
}

/// A flat ring that faces +Y. A texture's u runs from the inner edge to the outer.
pub fn ring(inner: f64, outer: f64, segments: u32) -> MeshData {
    let mut mesh = straight_sided(&[dvec2(inner, 0.0), dvec2(outer, 0.0)], segments);
    for uv in &mut mesh.uvs {
        *uv = glam::vec2(uv.y, uv.x);
    }
    mesh
}

/// Half of a cut through a round solid, from the top down.
type Outline = Vec<OutlinePoint>;

/// In both vectors, x is away from the axis and y is up.
#[derive(Clone, Copy)]
struct OutlinePoint {
    point: DVec2,
    normal: DVec2,
}

/// Angles count from straight up.
fn arc(centre: DVec2, radius: f64, from: f64, to: f64, steps: u32) -> Outline {
    let normals = (0..=steps).map(|step| sin_cos(from + (to - from) * f64::from(step) / f64::from(steps.max(1))));
    normals
        .map(|normal| OutlinePoint {
            point: centre + normal * radius,
            normal,
        })
        .collect()
}

/// Exact at the quarter turns, so that poles and seams close.
pub(super) fn sin_cos(angle: f64) -> DVec2 {
    DVec2::from(libm::sincos(angle)).map(|value| if value.abs() < 1e-12 { 0.0 } else { value })
}

/// A solid of revolution with a sharp edge at each corner of its outline.
fn straight_sided(corners: &[DVec2], segments: u32) -> MeshData {
    let side = |ends: &[DVec2]| {
        let normal = (ends[1] - ends[0]).perp().try_normalize()?;
        Some(vec![
            OutlinePoint { point: ends[0], normal },
            OutlinePoint { point: ends[1], normal },
        ])
    };
    lathe(&corners.windows(2).filter_map(side).collect::<Vec<_>>(), segments)
}

/// Turns outlines about Y.
fn lathe(outlines: &[Outline], segments: u32) -> MeshData {
    let mut mesh = MeshData::default();
    let segments = segments.max(3) as usize;
    for outline in outlines {
        add_grid(&mut mesh, segments, outline.len() - 1, |column, row| {
            let uv = dvec2(
                column as f64 / segments as f64,
                row as f64 / (outline.len() - 1).max(1) as f64,
            );
            let turn = sin_cos((uv.x - 0.5) * TAU);
            let turned = |flat: DVec2| dvec3(flat.x * turn.y, flat.y, -flat.x * turn.x);
            let OutlinePoint { point, normal } = outline[row];
            (turned(point), turned(normal), uv)
        });
    }
    mesh
}

/// Adds a sheet of (position, normal, uv) whose columns run right and whose rows run down, seen from the front.
pub(super) fn add_grid(
    mesh: &mut MeshData,
    columns: usize,
    rows: usize,
    vertex: impl Fn(usize, usize) -> (DVec3, DVec3, DVec2),
) {
    let first = mesh.positions.len();
    let cells = |columns, rows| (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
    for (position, normal, uv) in cells(columns + 1, rows + 1).map(|(column, row)| vertex(column, row)) {
        mesh.positions.push(position.as_vec3());
        mesh.normals.push(normal.as_vec3());
        mesh.uvs.push(uv.as_vec2());
    }
    for (column, row) in cells(columns, rows) {
        let [upper, lower] = [row, row + 1].map(|row| (first + row * (columns + 1) + column) as u32);
        for triangle in [[upper, lower, lower + 1], [upper, lower + 1, upper + 1]] {
            let [a, b, c] = mesh.corners(triangle);
            if a != b && b != c && c != a {
                mesh.triangles.push(triangle);
            }
        }
    }
}
