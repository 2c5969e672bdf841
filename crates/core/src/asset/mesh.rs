//! A mesh that has been checked, and split into meshlets for drawing.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec3, Vec3, Vec3A};

use super::mesh_data::MeshData;
use super::meshlet::Meshlets;
use crate::error::{Result, bail, ensure};
use crate::geometry::{Bounds, Plane};

/// A mesh is flat if no corner is further from its plane than this share of its radius.
const FLATNESS: f64 = 1e-4;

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
    edges: OnceLock<Vec<[u32; 2]>>,
    plane: OnceLock<Option<Plane>>,
    #[doc(hidden)]
    pub meshlets: Meshlets,
    #[doc(hidden)]
    pub sides: Sides,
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
            edges: OnceLock::new(),
            plane: OnceLock::new(),
            meshlets,
            sides: Sides::Front,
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
