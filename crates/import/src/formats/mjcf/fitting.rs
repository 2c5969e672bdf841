//! Fits a simple shape to a mesh, for a geom that names a mesh but is of another type.

use armillary_core::asset::Part;
use armillary_core::error::Result;
use armillary_core::geometry::{Bounds, principal_axes};
use glam::{DAffine3, DMat3, DQuat, DVec3, dvec3};

use super::bodies::Placed;
use super::pose::Pose;

type Triangle = [DVec3; 3];

/// The shape's frame in the geom's own, and its half-widths.
pub(super) fn fit(element: &Placed, kind: &str, parts: &[Part]) -> Result<(Pose, DVec3)> {
    let triangles: Vec<Triangle> = parts.iter().flat_map(triangles_of).collect();
    let no_volume = || element.attributes.tag.error("its mesh has no volume to fit a shape to");
    let (mut frame, mut size) = equivalent_box(&triangles).ok_or_else(no_volume)?;
    let is_around = element.context.spec.compiler().flag("fitaabb", false)?;
    if is_around {
        let into_frame = frame.inverse();
        let bounds = Bounds::around(triangles.iter().flatten().map(|corner| into_frame.point(*corner)));
        frame.position = frame.point(bounds.centre());
        size = bounds.size() / 2.0;
    }
    let radius = if is_around {
        size.x.max(size.y)
    } else {
        size.x.midpoint(size.y)
    };
    let size = match kind {
        "sphere" if is_around => DVec3::splat(size.max_element()),
        "sphere" => DVec3::splat(size.element_sum() / 3.0),
        "capsule" if is_around => dvec3(radius, radius, (size.z - radius).max(0.0)),
        "capsule" => dvec3(radius, radius, (size.z - radius / 2.0).max(0.0)),
        "cylinder" => dvec3(radius, radius, size.z),
        _ => size,
    };
    Ok((frame, size * element.attributes.number("fitscale", 1.0)?))
}

fn triangles_of(part: &Part) -> impl Iterator<Item = Triangle> {
    let data = part.mesh.data();
    let placement = part.placed_in(DAffine3::IDENTITY);
    let placed = move |corner: glam::Vec3| placement.transform_point3(corner.as_dvec3());
    data.triangles
        .iter()
        .map(move |triangle| data.corners(*triangle).map(placed))
}

/// The box with the same inertia, and with its longest side along z.
///
/// As in MuJoCo, the mesh is cut into pyramids from its middle, and each counts as solid, so it need not be closed.
fn equivalent_box(triangles: &[Triangle]) -> Option<(Pose, DVec3)> {
    let area = |[a, b, c]: Triangle| (b - a).cross(c - a).length();
    let volume = |[a, b, c]: Triangle| a.dot(b.cross(c)).abs();
    let sum = |[a, b, c]: Triangle| a + b + c;
    let seen_from = |apex: DVec3| {
        triangles
            .iter()
            .map(move |triangle| triangle.map(|corner| corner - apex))
    };

    let middle = mean(seen_from(DVec3::ZERO).map(|face| (sum(face) / 3.0, area(face))))?;
    let centre = middle + mean(seen_from(middle).map(|base| (sum(base) / 4.0, volume(base))))?;
    // The mean of x xᵀ over a pyramid whose apex is the origin.
    let outer = |vector: DVec3| DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z);
    let spread = |base: Triangle| (base.map(outer).into_iter().sum::<DMat3>() + outer(sum(base))) / 20.0;
    let (axes, variances) = principal_axes(mean(seen_from(centre).map(|base| (spread(base), volume(base))))?);

    let mut order = [0, 1, 2];
    order.sort_by(|one, other| variances[*one].total_cmp(&variances[*other]));
    let [x, y, _] = order.map(|axis| axes.col(axis));
    let rotation = DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y))).normalize();
    // A box of half-width h has a variance of h² / 3.
    let size = order.map(|axis| (3.0 * variances[axis].max(0.0)).sqrt());
    Some((Pose::new(centre, rotation), size.into()))
}

/// Of values with weights. `None` if they weigh nothing.
fn mean<T>(weighted: impl Iterator<Item = (T, f64)>) -> Option<T>
where
    T: std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let terms = weighted.map(|(value, weight)| (value * weight, weight));
    let (sum, weight) = terms.reduce(|one, other| (one.0 + other.0, one.1 + other.1))?;
    (weight > 0.0).then(|| sum * weight.recip())
}
