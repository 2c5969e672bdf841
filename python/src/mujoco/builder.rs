//! Makes a mesh from loose triangles and quads, as a program gives them to OpenGL.

use armillary::asset::MeshData;
use armillary::glam::{Vec2, Vec3};
use foldhash::HashMap;

/// Twice the area of a triangle that is too small to have a normal.
const NO_AREA: f32 = 1e-10;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
}

/// Equal vertices become one, so that a meshlet holds as many triangles as it can.
pub struct Builder {
    mesh: MeshData,
    has_uvs: bool,
    numbers: HashMap<[u32; 8], u32>,
}

impl Builder {
    pub fn new(has_uvs: bool) -> Self {
        Self {
            mesh: MeshData::default(),
            has_uvs,
            numbers: HashMap::default(),
        }
    }

    fn number_of(&mut self, Vertex { position, normal, uv }: Vertex) -> u32 {
        let uv = if self.has_uvs { uv } else { Vec2::ZERO };
        let values = [
            position.x, position.y, position.z, normal.x, normal.y, normal.z, uv.x, uv.y,
        ];
        // Adding zero turns -0 into 0.
        *self
            .numbers
            .entry(values.map(|value| (value + 0.0).to_bits()))
            .or_insert_with(|| {
                self.mesh.positions.push(position);
                self.mesh.normals.push(normal);
                self.mesh.uvs.extend(self.has_uvs.then_some(uv));
                self.mesh.positions.len() as u32 - 1
            })
    }

    pub fn triangle(&mut self, corners: [Vertex; 3]) {
        let [a, b, c] = corners.map(|corner| corner.position);
        if a != b && b != c && c != a {
            let numbers = corners.map(|corner| self.number_of(corner));
            self.mesh.triangles.push(numbers);
        }
    }

    /// With one normal all over, and no texture coordinates.
    pub fn flat_triangle(&mut self, positions: [Vec3; 3]) {
        self.triangle(positions.map(|position| flat(position, face_normal(positions))));
    }

    /// It is cut along the diagonal that Mesa cuts it along, which shows in the lighting.
    pub fn quad(&mut self, [a, b, c, d]: [Vertex; 4]) {
        self.triangle([a, b, d]);
        self.triangle([b, c, d]);
    }

    /// A quad for each cell of a grid. From the front, columns run to the right and rows upwards.
    pub fn grid(&mut self, [columns, rows]: [usize; 2], vertex_at: impl Fn(usize, usize) -> Vertex) {
        for column in 0..columns {
            for row in 0..rows {
                self.quad([(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, up)| vertex_at(column + right, row + up)));
            }
        }
    }

    pub fn finish(self) -> MeshData {
        self.mesh
    }
}

pub fn flat(position: Vec3, normal: Vec3) -> Vertex {
    Vertex {
        position,
        normal,
        uv: Vec2::ZERO,
    }
}

pub fn face_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    let normal = (b - a).cross(c - a);
    if normal.length() < NO_AREA {
        Vec3::Z
    } else {
        normal.normalize()
    }
}
