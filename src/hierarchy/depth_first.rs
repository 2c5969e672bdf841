//! Puts a forest in depth-first order, with no recursion.

use super::tables::NOWHERE;

/// A node's turn in the order.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub node: u32,
    /// The number of the turn after that of its last descendant.
    pub subtree_end: u32,
}

pub(super) struct DepthFirst {
    /// Parents come before their children, and siblings keep their order.
    pub turns: Vec<Turn>,
    /// The number of each node's turn; `NOWHERE` in or under a cycle, where no root leads.
    pub turn_of: Vec<u32>,
}

impl DepthFirst {
    /// Nodes are numbered from 0. One whose parent is not such a number is a root.
    pub fn new(parents: &[u32]) -> Self {
        let count = parents.len();
        // Linked lists of children, built backwards so that siblings keep their order in memory.
        let mut first_child = vec![NOWHERE; count];
        let mut next_sibling = vec![NOWHERE; count];
        let mut first_root = NOWHERE;
        for child in (0..count).rev() {
            let head = first_child.get_mut(parents[child] as usize).unwrap_or(&mut first_root);
            next_sibling[child] = std::mem::replace(head, child as u32);
        }

        let mut turns = Vec::with_capacity(count);
        let mut turn_of = vec![NOWHERE; count];
        let mut next = first_root;
        while next != NOWHERE {
            let mut open = next as usize;
            turn_of[open] = turns.len() as u32;
            turns.push(Turn {
                node: next,
                subtree_end: 0,
            });
            next = first_child[open];
            // At a leaf, climb until there is a sibling to go on with, closing each subtree on the way.
            while next == NOWHERE && open < count {
                turns[turn_of[open] as usize].subtree_end = turns.len() as u32;
                next = next_sibling[open];
                open = parents[open] as usize;
            }
        }
        Self { turns, turn_of }
    }
}
