//! A mesh that has been checked, and split into meshlets for drawing.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec3A};

use super::mesh_data::MeshData;
use super::meshlet::Meshlets;
use super::ray_bvh::{MeshBvh, PatchBvh};
use crate::error::{Result, bail, ensure};
use crate::geometry::{Bounds, Plane};

/// A mesh is flat if no corner is further from its plane than this share of its radius.
const FLATNESS: f64 = 1e-4;

/// A shape to collide with, around its own origin. Those with an axis stand along +Y.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CollisionShape {
    /// A box with sides of these lengths.
    Box(DVec3),
    /// A ball.
    Sphere {
        /// In metres.
        radius: f64,
    },
    /// A cylinder with flat ends.
    Cylinder {
        /// In metres.
        radius: f64,
        /// From end to end.
        height: f64,
    },
    /// A cylinder with round ends.
    Capsule {
        /// In metres.
        radius: f64,
        /// Without the ends.
        height: f64,
    },
    /// A mesh's own triangles, and its inside if they enclose one.
    Mesh(Arc<Mesh>),
    /// The convex hull of a mesh.
    Hull(Arc<Mesh>),
}

/// Which sides of a mesh's triangles show, even if its material is not double-sided.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Sides {
    Front,
    Both,
    /// Both, but it is a part of a closed surface within this box. So from outside that, no back can be seen.
    Solid(Bounds),
    /// Both, but all of it lies in this plane and faces as that does. So from in front, no back can be seen.
    Sheet(Plane),
}

/// Checked geometry, laid out for drawing. Share it between entities with an `Arc`.
pub struct Mesh {
    data: MeshData,
    bounds: Bounds,
    bulk: OnceLock<Bounds>,
    semi_axes: OnceLock<DVec3>,
    radius: OnceLock<f64>,
    edges: OnceLock<Vec<[u32; 2]>>,
    plane: OnceLock<Option<Plane>>,
    #[doc(hidden)]
    pub ray_bvh: OnceLock<MeshBvh>,
    #[doc(hidden)]
    pub meshlets: Meshlets,
    #[doc(hidden)]
    pub sides: Sides,
    pub(super) stands_for: Option<CollisionShape>,
    /// Meshlets to deform it by, if its own are welded.
    bendable: OnceLock<Box<Meshlets>>,
    /// No other mesh has ever had this number, which cannot be said of its address.
    #[doc(hidden)]
    pub serial: u64,
}

impl Mesh {
    /// Checks the indices and numbers, and computes the normals if any is missing.
    pub fn new(mut data: MeshData) -> Result<Self> {
        data.validate()?;
        let _room = MeshData::room_for(data.triangles.len(), data.positions.len())?;
        super::normals::complete(&mut data);
        let meshlets = Meshlets::new(&data);
        Ok(Self::assemble(data, meshlets))
    }

    /// From data that is checked and has its normals, to be [`deformed`](Self::deformed).
    pub(super) fn bendable(data: MeshData) -> Self {
        let meshlets = Meshlets::bendable(&data);
        Self::assemble(data, meshlets)
    }

    /// The same mesh, which collides as this shape. A true sphere rolls more smoothly than its triangles, and is quicker.
    pub fn standing_for(self, shape: CollisionShape) -> Self {
        Self {
            stands_for: Some(shape),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn with_sides(self, sides: Sides) -> Self {
        Self { sides, ..self }
    }

    /// The same mesh, showing the sides that `original` does. It need not be closed, as that may have been.
    #[doc(hidden)]
    pub fn with_sides_of(self, original: &Self) -> Self {
        let sides = if original.shows_backs() {
            Sides::Both
        } else {
            Sides::Front
        };
        self.with_sides(sides)
    }

    #[doc(hidden)]
    pub fn shows_backs(&self) -> bool {
        !matches!(self.sides, Sides::Front)
    }

    /// The same triangles on moved vertices, which is much cheaper than building anew. There must be a position and a
    /// normal for each vertex of [`data`](Self::data).
    pub fn with_vertices(&self, positions: Vec<Vec3>, normals: Vec<Vec3>) -> Result<Self> {
        let count = self.data.positions.len();
        ensure!(
            positions.len() == count && normals.len() == count,
            "{} positions and {} normals do not match the mesh's {count} vertices",
            positions.len(),
            normals.len()
        );
        if let Some(vertex) = positions.iter().position(|position| !position.is_finite()) {
            bail!("the position of vertex {vertex} is not a finite number");
        }
        Ok(self.deformed(MeshData {
            positions,
            normals,
            ..self.data.clone()
        }))
    }

    /// [`with_vertices`](Self::with_vertices), for data that is known to fit.
    #[doc(hidden)]
    pub fn deformed(&self, data: MeshData) -> Self {
        if self.meshlets.is_welded() && self.bendable.get().is_none() {
            // Building runs on the pool, where a wait for another thread could deadlock. At worst two both build.
            let _already_there = self.bendable.set(Box::new(Meshlets::bendable(&self.data)));
        }
        let at_rest = self.bendable.get().map_or(&self.meshlets, Box::as_ref);
        let meshlets = at_rest.refitted(&data);
        Self::assemble(data, meshlets).with_sides_of(self)
    }

    fn assemble(data: MeshData, meshlets: Meshlets) -> Self {
        // A skin is assembled in every frame, and f32 finds the same corners faster.
        let positions = || data.positions.iter().copied().map(Vec3A::from);
        let corners = [positions().reduce(Vec3A::min), positions().reduce(Vec3A::max)];
        let bounds = Bounds::around(corners.into_iter().flatten().map(|corner| corner.as_dvec3()));
        static MESHES_MADE: AtomicU64 = AtomicU64::new(0);
        let serial = MESHES_MADE.fetch_add(1, Ordering::Relaxed);
        Self {
            data,
            bounds,
            bulk: OnceLock::new(),
            semi_axes: OnceLock::new(),
            radius: OnceLock::new(),
            edges: OnceLock::new(),
            plane: OnceLock::new(),
            ray_bvh: OnceLock::new(),
            meshlets,
            sides: Sides::Front,
            stands_for: None,
            bendable: OnceLock::new(),
            serial,
        }
    }

    /// The vertices and indices.
    pub fn data(&self) -> &MeshData {
        &self.data
    }

    /// The box around its vertices.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// A box around it after a transform. For a rounded mesh that is turned, it is far tighter than its own box would give.
    #[doc(hidden)]
    pub fn bounds_after(&self, transform: &DAffine3) -> Bounds {
        let around_box = self.bounds.transformed(transform);
        let semi_axes = *self.semi_axes.get_or_init(|| self.semi_axes());
        let reach = DVec3::from([0, 1, 2].map(|axis| (transform.matrix3.row(axis) * semi_axes).length()));
        let centre = transform.transform_point3(self.bounds.centre());
        Bounds {
            min: around_box.min.max(centre - reach),
            max: around_box.max.min(centre + reach),
        }
    }

    /// After a transform, no vertex is further than this from where the centre of its own box has gone.
    #[doc(hidden)]
    pub fn radius_after(&self, linear: &DMat3) -> f64 {
        let centre = self.bounds.centre();
        let square_of = |position: &Vec3| position.as_dvec3().distance_squared(centre);
        let own = || self.data.positions.iter().map(square_of).fold(0.0, f64::max).sqrt();
        // Gershgorin's bound on how far the transform stretches anything. It is exact unless there is shear.
        let metric = linear.transpose() * *linear;
        let stretch = (metric.abs() * DVec3::ONE).max_element().sqrt();
        stretch * *self.radius.get_or_init(own)
    }

    /// Those of the least ellipsoid around the vertices that has the centre and the proportions of their box.
    fn semi_axes(&self) -> DVec3 {
        let (centre, size) = (self.bounds.centre(), self.bounds.size());
        let scale = DVec3::select(size.cmpgt(DVec3::ZERO), size.recip(), DVec3::ZERO);
        let square_of = |position: &Vec3| ((position.as_dvec3() - centre) * scale).length_squared();
        size * self.data.positions.iter().map(square_of).fold(0.0, f64::max).sqrt()
    }

    /// The box that a view should take in. For a cloud, that leaves out a few points that lie far from the rest.
    #[doc(hidden)]
    pub fn bulk(&self) -> Bounds {
        *self
            .bulk
            .get_or_init(|| super::strays::bounds_without_strays(&self.data).unwrap_or(self.bounds))
    }

    /// The plane that all its triangles lie in, if there is one. It faces as the largest does.
    #[doc(hidden)]
    pub fn plane(&self) -> Option<Plane> {
        *self.plane.get_or_init(|| {
            let corners = |triangle: &[u32; 3]| self.data.corners(*triangle).map(|corner| corner.as_dvec3());
            let triangles = || self.data.triangles.iter().map(corners);
            let size = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).length_squared();
            let [a, b, c] = triangles().max_by(|one, other| size(one).total_cmp(&size(other)))?;
            let plane = Plane::from_points(a, b, c)?;
            let is_on_it = |corner| plane.signed_distance(corner).abs() <= FLATNESS * self.bounds.radius();
            triangles().flatten().all(is_on_it).then_some(plane)
        })
    }

    /// The tree that rays go down.
    #[doc(hidden)]
    #[inline]
    pub fn ray_bvh(&self) -> &MeshBvh {
        self.ray_bvh.get_or_init(|| MeshBvh::new(&self.meshlets))
    }

    /// The one under that, for a patch.
    #[doc(hidden)]
    #[inline]
    pub fn patch_bvh(&self, number: usize) -> &PatchBvh {
        let whole = self.ray_bvh();
        whole.patches[number].get_or_init(|| {
            let triangles = self.meshlets.triangles_of(whole.meshlets[number].clone(), &self.data);
            PatchBvh::new(triangles, &self.data)
        })
    }

    /// Each edge of its triangles, once.
    #[doc(hidden)]
    pub fn edges(&self) -> &[[u32; 2]] {
        self.edges.get_or_init(|| {
            let sides = self
                .data
                .triangles
                .iter()
                .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
            let mut edges: Vec<[u32; 2]> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
            edges.sort_unstable();
            edges.dedup();
            edges
        })
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "Mesh({} vertices, {} triangles)",
            self.data.positions.len(),
            self.data.triangles.len()
        )
    }
}
