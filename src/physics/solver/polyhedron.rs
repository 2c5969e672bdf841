//! A convex polyhedron that stands on the whole of a face.
//!
//! parry makes its contacts from a face's first four corners. On the base of a bottle those lie side by side on the
//! rim, and the bottle falls over. This is parry's own shape in all else.

use rapier3d_f64::parry::bounding_volume::{Aabb, BoundingSphere};
use rapier3d_f64::parry::mass_properties::MassProperties;
use rapier3d_f64::parry::math::{Pose, Vector};
use rapier3d_f64::parry::query::{PointProjection, PointQuery, Ray, RayCast, RayIntersection};
use rapier3d_f64::parry::shape::{
    ConvexPolyhedron, FeatureId, PackedFeatureId, PolygonalFeature, PolygonalFeatureMap, Shape, ShapeType, SharedShape,
    SupportMap, TypedShape,
};

/// A `PolygonalFeature` has room for no more.
const CORNERS: usize = 4;

#[derive(Clone)]
struct Polyhedron(ConvexPolyhedron);

/// The same shape, unless it is a polyhedron with a face of more than four corners.
pub(super) fn steadied(shape: &SharedShape) -> SharedShape {
    let has_a_wide_face = |own: &&ConvexPolyhedron| {
        let mut faces = own.faces().iter();
        faces.any(|face| face.num_vertices_or_edges as usize > CORNERS)
    };
    match shape.as_convex_polyhedron().filter(has_a_wide_face) {
        Some(own) => SharedShape::new(Polyhedron(own.clone())),
        None => shape.clone(),
    }
}

impl PolygonalFeatureMap for Polyhedron {
    /// Takes the face's leading corner, and three more that are spread evenly round it.
    fn local_support_feature(&self, direction: Vector, feature: &mut PolygonalFeature) {
        self.0.local_support_feature(direction, feature);
        let face = &self.0.faces()[feature.fid.unpack().unwrap_face() as usize];
        let places = face.first_vertex_or_edge as usize..;
        let count = face.num_vertices_or_edges as usize;
        if count <= CORNERS {
            return;
        }
        let vertices = &self.0.vertices_adj_to_face()[places.clone()];
        let edges = &self.0.edges_adj_to_face()[places];
        let point = |place: usize| self.0.points()[vertices[place] as usize];
        let lead = |place: &usize| point(*place).dot(direction);
        let first = (0..count).max_by(|one, other| lead(one).total_cmp(&lead(other)));
        for corner in 0..CORNERS {
            let place = (first.unwrap_or(0) + corner * count / CORNERS) % count;
            feature.vertices[corner] = point(place);
            feature.vids[corner] = PackedFeatureId::vertex(vertices[place]);
            feature.eids[corner] = PackedFeatureId::edge(edges[place]);
        }
    }

    fn is_convex_polyhedron(&self) -> bool {
        true
    }
}

impl SupportMap for Polyhedron {
    fn local_support_point(&self, direction: Vector) -> Vector {
        self.0.local_support_point(direction)
    }
}

impl RayCast for Polyhedron {
    fn cast_local_ray_and_get_normal(&self, ray: &Ray, reach: f64, is_solid: bool) -> Option<RayIntersection> {
        self.0.cast_local_ray_and_get_normal(ray, reach, is_solid)
    }
}

impl PointQuery for Polyhedron {
    fn project_local_point(&self, point: Vector, is_solid: bool) -> PointProjection {
        self.0.project_local_point(point, is_solid)
    }

    fn project_local_point_and_get_feature(&self, point: Vector) -> (PointProjection, FeatureId) {
        self.0.project_local_point_and_get_feature(point)
    }
}

impl Shape for Polyhedron {
    fn as_polygonal_feature_map(&self) -> Option<(&dyn PolygonalFeatureMap, f64)> {
        Some((self, 0.0))
    }

    fn as_support_map(&self) -> Option<&dyn SupportMap> {
        Some(&self.0)
    }

    fn shape_type(&self) -> ShapeType {
        ShapeType::Custom
    }

    fn as_typed_shape(&self) -> TypedShape<'_> {
        TypedShape::Custom(self)
    }

    fn is_convex(&self) -> bool {
        true
    }

    fn clone_dyn(&self) -> Box<dyn Shape> {
        Box::new(self.clone())
    }

    fn scale_dyn(&self, scale: Vector, _subdivisions: u32) -> Option<Box<dyn Shape>> {
        Some(Box::new(Self(self.0.clone().scaled(scale)?)))
    }

    fn compute_local_aabb(&self) -> Aabb {
        self.0.compute_local_aabb()
    }

    fn compute_aabb(&self, pose: &Pose) -> Aabb {
        self.0.compute_aabb(pose)
    }

    fn compute_local_bounding_sphere(&self) -> BoundingSphere {
        self.0.compute_local_bounding_sphere()
    }

    fn mass_properties(&self, density: f64) -> MassProperties {
        self.0.mass_properties(density)
    }

    fn ccd_thickness(&self) -> f64 {
        self.0.ccd_thickness()
    }

    fn ccd_angular_thickness(&self) -> f64 {
        self.0.ccd_angular_thickness()
    }
}
