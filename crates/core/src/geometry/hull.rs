//! The convex hull of some points, by Quickhull.

use foldhash::HashMap;
use glam::DVec3;

/// A point that is nearer to a face than this share of the whole hull's width counts as lying in it.
const THICKNESS: f64 = 1e-9;

struct Face {
    corners: [u32; 3],
    normal: DVec3,
    /// The points above it that no other face has claimed.
    above: Vec<u32>,
    is_gone: bool,
}

struct Hull<'a> {
    points: &'a [DVec3],
    thickness: f64,
    faces: Vec<Face>,
    /// The face that runs along each edge in this direction.
    face_along: HashMap<[u32; 2], usize>,
}

/// Triangles that are counter-clockwise from outside. `None` if the points lie in one plane.
pub fn convex_hull(points: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    let all = || 0..points.len() as u32;
    let point = |number: u32| points[number as usize];
    let furthest =
        |distance: &dyn Fn(DVec3) -> f64| all().max_by(|a, b| distance(point(*a)).total_cmp(&distance(point(*b))));
    let a = furthest(&|other| other.x)?;
    let b = furthest(&|other| other.distance(point(a)))?;
    let along = point(b) - point(a);
    let c = furthest(&|other| (other - point(a)).cross(along).length())?;
    let normal = along.cross(point(c) - point(a)).try_normalize()?;
    let d = furthest(&|other| (other - point(a)).dot(normal).abs())?;
    let height = (point(d) - point(a)).dot(normal);
    let mut hull = Hull {
        points,
        thickness: THICKNESS * along.length(),
        faces: Vec::new(),
        face_along: HashMap::default(),
    };
    if height.abs() <= hull.thickness {
        return None;
    }
    let (b, c) = if height > 0.0 { (c, b) } else { (b, c) };
    hull.add(&[[a, b, c], [b, a, d], [c, b, d], [a, c, d]], all().collect());
    // New faces go to the end, so each has its turn.
    let mut next = 0;
    while next < hull.faces.len() {
        hull.grow_from(next);
        next += 1;
    }
    Some(
        hull.faces
            .iter()
            .filter(|face| !face.is_gone)
            .map(|face| face.corners)
            .collect(),
    )
}

fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Hull<'_> {
    fn height(&self, face: usize, point: u32) -> f64 {
        let Face { corners, normal, .. } = self.faces[face];
        (self.points[point as usize] - self.points[corners[0] as usize]).dot(normal)
    }

    /// Adds faces, and shares out among them those of some points that are still outside.
    fn add(&mut self, triangles: &[[u32; 3]], outside: Vec<u32>) {
        let first = self.faces.len();
        for &corners in triangles {
            let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
            self.face_along
                .extend(edges(corners).map(|edge| (edge, self.faces.len())));
            self.faces.push(Face {
                corners,
                normal: (b - a).cross(c - a).normalize_or_zero(),
                above: Vec::new(),
                is_gone: false,
            });
        }
        for point in outside {
            if let Some(face) = (first..self.faces.len()).find(|face| self.height(*face, point) > self.thickness) {
                self.faces[face].above.push(point);
            }
        }
    }

    /// Takes in the highest point above a face. All the faces that it sees give way to a cone from their horizon.
    fn grow_from(&mut self, start: usize) {
        let above = self.faces[start].above.iter().copied();
        let Some(apex) = above.max_by(|a, b| self.height(start, *a).total_cmp(&self.height(start, *b))) else {
            return;
        };
        let mut cone = Vec::new();
        let mut outside = Vec::new();
        let mut seen = vec![start];
        self.faces[start].is_gone = true;
        while let Some(face) = seen.pop() {
            outside.append(&mut self.faces[face].above);
            for [from, to] in edges(self.faces[face].corners) {
                let Some(&neighbour) = self
                    .face_along
                    .get(&[to, from])
                    .filter(|face| !self.faces[**face].is_gone)
                else {
                    continue;
                };
                if self.height(neighbour, apex) > self.thickness {
                    self.faces[neighbour].is_gone = true;
                    seen.push(neighbour);
                } else {
                    cone.push([from, to, apex]);
                }
            }
        }
        outside.retain(|point| *point != apex);
        self.add(&cone, outside);
    }
}
