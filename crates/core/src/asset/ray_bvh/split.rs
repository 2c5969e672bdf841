//! Shares a list of boxes out among a node's children, by the binned surface area heuristic (SAH).

use glam::Vec4;

use super::aabb::Aabb;
use crate::asset::meshlet::LANES;

const BINS: usize = 16;

/// Some of the boxes, by their numbers.
pub(super) struct Group<'a> {
    pub members: &'a mut [u32],
    pub bounds: Aabb,
}

impl<'a> Group<'a> {
    pub fn new(members: &'a mut [u32], boxes: &[Aabb]) -> Self {
        let own = members.iter().map(|member| boxes[*member as usize]);
        let bounds = own.fold(Aabb::EMPTY, Aabb::union);
        Self { members, bounds }
    }
}

/// Up to sixteen groups. One with a single member becomes a leaf.
pub(super) fn into_children<'a>(whole: Group<'a>, boxes: &[Aabb]) -> Vec<Group<'a>> {
    let mut groups = vec![whole];
    // A group that would fill no more than one node stays whole, or the lowest nodes would be mostly empty.
    while groups.len() < LANES {
        let too_many = (0..groups.len()).filter(|group| groups[*group].members.len() > LANES);
        let area = |group: &usize| groups[*group].bounds.area();
        let Some(largest) = too_many.max_by(|one, other| area(one).total_cmp(&area(other))) else {
            break;
        };
        let halves = halves(groups.swap_remove(largest).members, boxes);
        groups.extend(halves.map(|half| Group::new(half, boxes)));
    }

    // The lanes that are left take the members of the smallest groups.
    groups.sort_by_key(|group| group.members.len());
    let mut spare = LANES - groups.len();
    let mut children = Vec::with_capacity(LANES);
    for group in groups {
        match spare.checked_sub(group.members.len() - 1) {
            Some(left) => {
                spare = left;
                children.extend(group.members.chunks_mut(1).map(|only| Group::new(only, boxes)));
            }
            None => children.push(group),
        }
    }
    children
}

/// What a box can be sorted by: the three coordinates of its centre, and its size. The last sets a floor apart from
/// what stands on it.
fn keys(bounds: Aabb) -> Vec4 {
    bounds.centre().extend(bounds.half_size().max_element())
}

fn halves<'a>(members: &'a mut [u32], boxes: &[Aabb]) -> [&'a mut [u32]; 2] {
    let keys_of = |member: &u32| keys(boxes[*member as usize]);
    let least = members.iter().map(keys_of).fold(Vec4::INFINITY, Vec4::min);
    let most = members.iter().map(keys_of).fold(Vec4::NEG_INFINITY, Vec4::max);
    let scale = BINS as f32 / (most - least);
    // A key that is the same for all gives NaN, and so bin 0.
    let bins_of = |member: &u32| {
        let places = (keys_of(member) - least) * scale;
        places.to_array().map(|place| (place as usize).min(BINS - 1))
    };

    let mut bins = [[Bin::EMPTY; BINS]; 4];
    for member in members.iter() {
        for (row, bin) in bins.iter_mut().zip(bins_of(member)) {
            row[bin] = row[bin].with(Bin {
                bounds: boxes[*member as usize],
                count: 1,
            });
        }
    }
    let cuts = (0..)
        .zip(&bins)
        .filter_map(|(key, row)| Some((key, cheapest_cut(row)?)));
    let best = cuts.min_by(|(_, (_, one)), (_, (_, other))| one.total_cmp(other));
    let Some((key, (cut, _))) = best else {
        return members.split_at_mut(members.len() / 2).into();
    };

    let mut middle = 0;
    for place in 0..members.len() {
        if bins_of(&members[place])[key] < cut {
            members.swap(middle, place);
            middle += 1;
        }
    }
    members.split_at_mut(middle).into()
}

#[derive(Clone, Copy)]
struct Bin {
    bounds: Aabb,
    count: u32,
}

impl Bin {
    const EMPTY: Self = Self {
        bounds: Aabb::EMPTY,
        count: 0,
    };

    fn with(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            count: self.count + other.count,
        }
    }

    fn cost(self) -> f64 {
        self.bounds.area() * f64::from(self.count)
    }
}

/// The first bin of the second half, and the cost. `None` if all are in one bin.
fn cheapest_cut(bins: &[Bin; BINS]) -> Option<(usize, f64)> {
    let mut from_here_on = *bins;
    for bin in (0..BINS - 1).rev() {
        from_here_on[bin] = bins[bin].with(from_here_on[bin + 1]);
    }
    let mut before = Bin::EMPTY;
    let cuts = (1..BINS).filter_map(|cut| {
        before = before.with(bins[cut - 1]);
        let after = from_here_on[cut];
        (before.count > 0 && after.count > 0).then(|| (cut, before.cost() + after.cost()))
    });
    cuts.min_by(|(_, one), (_, other)| one.total_cmp(other))
}
