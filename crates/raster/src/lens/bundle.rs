//! Finds which of a square of rays from the eye pass through a triangle, without trying each.

use glam::DVec3;

use super::area::Area;

/// A box with no more rays than this is not cut further.
const MOST_RAYS_IN_A_LEAF: u32 = 16;
/// Widens each bound on the unit rays, to cover its own rounding.
const ALLOWANCE: f64 = 1e-7;

/// A circular cone from the eye.
#[derive(Clone, Copy)]
pub(super) struct Cone {
    axis: DVec3,
    /// Of its half angle.
    cosine: f64,
    sine: f64,
}

impl Cone {
    /// Around some unit rays.
    pub fn around(rays: impl Iterator<Item = DVec3> + Clone) -> Self {
        let axis = rays.clone().sum::<DVec3>().normalize_or(DVec3::NEG_Z);
        let cosine = rays.map(|ray| ray.dot(axis)).fold(1.0, f64::min);
        let sine = (1.0 - cosine * cosine).max(0.0).sqrt() + ALLOWANCE;
        Self { axis, cosine, sine }
    }

    /// False only if it surely misses the ball.
    pub fn may_meet(&self, centre: DVec3, radius: f64) -> bool {
        let along = centre.dot(self.axis);
        let across = centre.cross(self.axis).length();
        across * self.cosine - along * self.sine <= radius
    }
}

/// A box around the tips of some unit rays.
struct Node {
    centre: DVec3,
    /// Half its size.
    reach: DVec3,
    /// The first node that is not under this one.
    next: u32,
    /// Its rays, if it is a leaf.
    members: std::ops::Range<u32>,
}

/// A triangle as the eye sees it.
pub(super) struct Outline {
    /// The normals of the planes through the eye and each edge, facing inwards.
    inwards: [DVec3; 3],
    /// A box around the tips of the unit rays that meet it. The planes alone would let a sliver pass far beyond its ends.
    centre: DVec3,
    reach: DVec3,
}

impl Outline {
    /// `sensors` is 1 if the eye sees the corners run clockwise, and else -1.
    pub fn new([a, b, c]: [DVec3; 3], sense: f64) -> Self {
        let tips = [a, b, c].map(DVec3::normalize_or_zero);
        let low = tips[0].min(tips[1]).min(tips[2]);
        let high = tips[0].max(tips[1]).max(tips[2]);
        // Between the tips the unit sphere bulges, by less than the square of the distance between them.
        let bulge = low.distance_squared(high);
        Self {
            inwards: [b.cross(c) * sense, c.cross(a) * sense, a.cross(b) * sense],
            centre: (low + high) / 2.0,
            reach: (high - low) / 2.0 + bulge,
        }
    }

    /// How far a ray passes inside each edge. These are in proportion to the weights of the opposite corners.
    ///
    /// That needs no division, so it holds for a triangle that reaches behind the eye too. Two triangles get the very
    /// same number for the edge that they share, but for its sign, so no ray slips between them.
    pub fn sides(&self, ray: DVec3) -> DVec3 {
        let [first, second, third] = self.inwards;
        DVec3::new(first.dot(ray), second.dot(ray), third.dot(ray))
    }

    fn may_meet(&self, node: &Node) -> bool {
        let gap = (self.centre - node.centre).abs() - self.reach - node.reach;
        let reaches_inside = |normal: &DVec3| normal.dot(node.centre) + normal.abs().dot(node.reach) >= 0.0;
        gap.max_element() <= 0.0 && self.inwards.iter().all(reaches_inside)
    }
}

/// The rays of a square of a patch, under a quadbounding volume hierarchy (BVH).
pub(super) struct Bundle {
    pub cone: Cone,
    /// In depth-first order.
    nodes: Vec<Node>,
    /// The place of each ray in its patch, leaf by leaf.
    members: Vec<u32>,
}

impl Bundle {
    /// `rays` are those of the whole patch. `None` if the square has none.
    pub fn new(square: Area, patch: Area, rays: &[DVec3]) -> Option<Self> {
        let mut bundle = Self {
            cone: Cone::around(places_in(square, patch, rays).map(|place| rays[place])),
            nodes: Vec::new(),
            members: Vec::new(),
        };
        bundle.add(square, patch, rays);
        (!bundle.nodes.is_empty()).then_some(bundle)
    }

    fn add(&mut self, square: Area, patch: Area, rays: &[DVec3]) {
        let places = places_in(square, patch, rays);
        let tips = places.clone().map(|place| rays[place]);
        let Some((low, high)) = tips.clone().reduce(DVec3::min).zip(tips.reduce(DVec3::max)) else {
            return;
        };
        let is_leaf = square.size.element_product() <= MOST_RAYS_IN_A_LEAF;
        let first_member = self.members.len() as u32;
        if is_leaf {
            self.members.extend(places.map(|place| place as u32));
        }
        let own = self.nodes.len();
        self.nodes.push(Node {
            centre: (low + high) / 2.0,
            reach: (high - low) / 2.0 + ALLOWANCE,
            next: 0,
            members: first_member..self.members.len() as u32,
        });
        if !is_leaf {
            for quarter in square.quarters() {
                self.add(quarter, patch, rays);
            }
        }
        self.nodes[own].next = self.nodes.len() as u32;
    }

    /// Visits the place of each ray that may pass through a triangle.
    pub fn for_each_candidate(&self, outline: &Outline, mut visit: impl FnMut(usize)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if !outline.may_meet(node) {
                index = node.next as usize;
                continue;
            }
            for member in node.members.clone() {
                visit(self.members[member as usize] as usize);
            }
            index += 1;
        }
    }
}

/// The place in a patch of each pixel of a square that has a ray.
fn places_in(square: Area, patch: Area, rays: &[DVec3]) -> impl Iterator<Item = usize> + Clone {
    let places = square.pixels().map(move |pixel| patch.index_of(pixel));
    places.filter(|place| rays[*place] != DVec3::ZERO)
}
