//! A BVH with sixteen children to a node, over any list of boxes.

use super::aabb::Aabb;
use super::split::{Group, into_children};
use crate::asset::meshlet::Lanes;

/// Marks a child that is the number of one of the boxes, and not of a node.
pub const LEAF: u32 = 1 << 31;

/// Sixteen boxes, and what each holds.
#[derive(Clone, Default)]
#[repr(C)]
pub struct WideNode {
    /// For x, y and z, where each begins and where it ends.
    pub faces: [[Lanes<f32>; 2]; 3],
    pub children: Lanes<u32>,
}

impl WideNode {
    /// The root is no node's child, so its number can stand for none.
    pub const UNUSED: u32 = 0;

    fn set_box(&mut self, lane: usize, bounds: Aabb) {
        for (axis, [low, high]) in self.faces.iter_mut().enumerate() {
            low.0[lane] = bounds.low[axis];
            high.0[lane] = bounds.high[axis];
        }
    }
}

/// The tree itself.
#[derive(Clone, Default)]
#[repr(C)]
pub struct WideBvh {
    /// Node 0. Most trees have no other, and here it costs no second wait for memory.
    top: WideNode,
    /// The nodes from 1 on. Parents come before their children.
    lower: Vec<WideNode>,
    /// Node 0, or the only leaf. `None` if there are no boxes.
    pub root: Option<u32>,
}

impl WideBvh {
    pub fn new(boxes: &[Aabb]) -> Self {
        if boxes.len() <= 1 {
            return Self {
                root: boxes.first().map(|_| LEAF),
                ..Self::default()
            };
        }
        let mut members: Vec<u32> = (0..boxes.len() as u32).collect();
        let mut nodes = vec![WideNode::default()];
        let mut pending = vec![(0, Group::new(&mut members, boxes))];
        while let Some((node, group)) = pending.pop() {
            for (lane, child) in into_children(group, boxes).into_iter().enumerate() {
                nodes[node].set_box(lane, child.bounds);
                if let [only] = child.members {
                    nodes[node].children.0[lane] = LEAF | *only;
                } else {
                    nodes[node].children.0[lane] = nodes.len() as u32;
                    pending.push((nodes.len(), child));
                    nodes.push(WideNode::default());
                }
            }
        }
        Self {
            top: nodes[0].clone(),
            lower: nodes[1..].to_vec(),
            root: Some(0),
        }
    }

    #[inline(always)]
    pub fn node(&self, number: u32) -> &WideNode {
        match number.checked_sub(1) {
            Some(lower) => &self.lower[lower as usize],
            None => &self.top,
        }
    }

    /// Fits the same tree around boxes that have moved.
    ///
    /// Returns the area of the nodes under the root, which grows as the tree gets worse.
    pub fn refit(&mut self, boxes: &[Aabb]) -> f64 {
        let mut around_nodes = vec![Aabb::EMPTY; 1 + self.lower.len()];
        let nodes = std::iter::once(&mut self.top).chain(&mut self.lower);
        for (number, node) in (0..around_nodes.len()).rev().zip(nodes.rev()) {
            let children = node.children.0.into_iter();
            for (lane, child) in children.take_while(|child| *child != WideNode::UNUSED).enumerate() {
                let bounds = match child & LEAF {
                    0 => around_nodes[child as usize],
                    _ => boxes[(child - LEAF) as usize],
                };
                node.set_box(lane, bounds);
                around_nodes[number] = around_nodes[number].union(bounds);
            }
        }
        around_nodes.iter().skip(1).map(|bounds| bounds.area()).sum()
    }
}
