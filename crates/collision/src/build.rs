//! Builds parry's form of a stretched shape.

use armillary_core::asset::{CollisionShape, MeshData, shapes};
use armillary_core::geometry::convex_hull;
use foldhash::HashMap;
use glam::{DMat3, DVec3};
use parry3d_f64::shape::SharedShape;

use crate::convert::to_parry;

/// Of a round shape that is stretched unevenly, and so becomes a polyhedron.
const SEGMENTS: u32 = 48;
/// A closed mesh is convex if its hull is larger by less than this share of its volume.
const CONVEXITY: f64 = 1e-6;
/// parry looks at every corner of a convex shape in each step, so a mesh with more is quicker as triangles.
const MOST_HULL_CORNERS: usize = 2000;
/// No hull is looked for around a mesh with more vertices than this, such as a terrain.
const MOST_VERTICES_FOR_A_HULL: usize = 50_000;

pub(crate) struct Built {
    /// A convex shape, or a `TriMesh`.
    pub exact: SharedShape,
    /// Around a `TriMesh`. It is far quicker to keep clear of.
    pub hull: Option<SharedShape>,
    /// Whether a `TriMesh` has an inside.
    pub is_closed: bool,
}

impl Built {
    fn convex(exact: SharedShape) -> Self {
        Self {
            exact,
            hull: None,
            is_closed: true,
        }
    }
}

pub(crate) fn build(shape: &CollisionShape, stretch: DMat3) -> Option<Built> {
    if let Some(exact) = primitive(shape, stretch) {
        return Some(Built::convex(exact));
    }
    let polyhedron = |data: &MeshData| Welded::new(data, stretch).into_hull();
    match shape {
        &CollisionShape::Box(size) => polyhedron(&shapes::cuboid(size.abs(), 0.0)),
        &CollisionShape::Sphere { radius } => polyhedron(&shapes::sphere(radius.abs(), SEGMENTS)),
        &CollisionShape::Cylinder { radius, height } => {
            polyhedron(&shapes::cylinder(radius.abs(), height.abs(), 0.0, SEGMENTS))
        }
        &CollisionShape::Capsule { radius, height } => {
            polyhedron(&shapes::capsule(radius.abs(), height.abs(), SEGMENTS))
        }
        CollisionShape::Hull(mesh) => polyhedron(mesh.data()),
        CollisionShape::Mesh(mesh) => Welded::new(mesh.data(), stretch).into_surface(),
        _ => None,
    }
}

/// `None` unless the shape is still of its own kind after the stretch.
fn primitive(shape: &CollisionShape, stretch: DMat3) -> Option<SharedShape> {
    let diagonal = stretch.diagonal();
    if stretch != DMat3::from_diagonal(diagonal) {
        return None;
    }
    let DVec3 { x, y, z } = diagonal.abs();
    Some(match *shape {
        CollisionShape::Box(size) => {
            let half = (size * diagonal).abs() / 2.0;
            SharedShape::cuboid(half.x, half.y, half.z)
        }
        CollisionShape::Sphere { radius } if x == y && y == z => SharedShape::ball(radius.abs() * x),
        CollisionShape::Cylinder { radius, height } if x == z => {
            SharedShape::cylinder(height.abs() * y / 2.0, radius.abs() * x)
        }
        CollisionShape::Capsule { radius, height } if x == y && y == z => {
            SharedShape::capsule_y(height.abs() * y / 2.0, radius.abs() * x)
        }
        _ => return None,
    })
}

/// A mesh with one vertex at each place, and no triangle that has two corners at one.
struct Welded {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
}

impl Welded {
    fn new(data: &MeshData, stretch: DMat3) -> Self {
        let mut numbers = HashMap::default();
        let mut points = Vec::new();
        let mut number_of = |corner: glam::Vec3| {
            // Adding zero turns -0 into 0.
            let place = (corner + 0.0).to_array().map(f32::to_bits);
            *numbers.entry(place).or_insert_with(|| {
                points.push(stretch * corner.as_dvec3());
                points.len() as u32 - 1
            })
        };
        let triangles = data.triangles.iter().map(|own| data.corners(*own).map(&mut number_of));
        let triangles = triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect();
        Self { points, triangles }
    }

    /// Whether each edge is in an even number of triangles.
    fn is_closed(&self) -> bool {
        let sides = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut edges: Vec<[u32; 2]> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.chunk_by(PartialEq::eq).all(|same| same.len() % 2 == 0)
    }

    fn volume(&self) -> f64 {
        let tetrahedron = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| self.points[corner as usize] - self.points[0]);
            a.dot(b.cross(c)) / 6.0
        };
        self.triangles.iter().map(tetrahedron).sum::<f64>().abs()
    }

    /// `None` if it is flat.
    fn hull(&self) -> Option<Self> {
        let mut triangles = convex_hull(&self.points)?;
        let mut numbers = HashMap::default();
        let mut points = Vec::new();
        for corner in triangles.as_flattened_mut() {
            *corner = *numbers.entry(*corner).or_insert_with(|| {
                points.push(self.points[*corner as usize]);
                points.len() as u32 - 1
            });
        }
        Some(Self { points, triangles })
    }

    fn polyhedron(&self) -> Option<SharedShape> {
        SharedShape::convex_mesh(self.points.iter().copied().map(to_parry).collect(), &self.triangles)
    }

    fn into_hull(self) -> Option<Built> {
        let convex = self.hull().and_then(|hull| hull.polyhedron());
        convex.map(Built::convex).or_else(|| self.into_surface())
    }

    fn into_surface(self) -> Option<Built> {
        let is_closed = self.is_closed();
        let hull = (self.points.len() <= MOST_VERTICES_FOR_A_HULL).then(|| self.hull());
        let hull = hull.flatten().filter(|hull| hull.points.len() <= MOST_HULL_CORNERS);
        let is_convex = |hull: &Self| is_closed && (self.volume() - hull.volume()).abs() < CONVEXITY * hull.volume();
        match hull.as_ref().and_then(Self::polyhedron) {
            Some(convex) if hull.as_ref().is_some_and(is_convex) => Some(Built::convex(convex)),
            hull => Some(Built {
                exact: SharedShape::trimesh(self.points.into_iter().map(to_parry).collect(), self.triangles).ok()?,
                hull,
                is_closed,
            }),
        }
    }
}
