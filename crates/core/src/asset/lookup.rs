//! Ways to find equal vertices that stay fast when a mesh outgrows the processor's caches.
//!
//! In one large hash map, each lookup is a cache miss. So ten times the mesh took fifteen times as long to load.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::fast::RandomState;
use rayon::prelude::*;

/// About this many keys fit in the cache, with their map.
const KEYS_IN_A_BUCKET: usize = 1 << 14;
/// The processor can keep up with writing to this many places at once.
const MOST_BUCKETS: usize = 1 << 10;

/// For each of `count` items, the number of the first that has the same key.
///
/// The keys are dealt into buckets by their hashes, and each bucket is then searched alone.
pub fn first_with_same_key<K: Copy + Eq + Hash + Send>(count: usize, key_of: impl Fn(usize) -> K) -> Vec<u32> {
    let hasher = RandomState::default();
    let bucket_count = (count / KEYS_IN_A_BUCKET).next_power_of_two().min(MOST_BUCKETS);
    let room = count / bucket_count * 9 / 8;
    let mut buckets: Vec<Vec<(K, u32)>> = (0..bucket_count).map(|_| Vec::with_capacity(room)).collect();
    let mut bucket_of = Vec::with_capacity(count);
    for item in 0..count {
        let key = key_of(item);
        let bucket = hasher.hash_one(key) as usize & (bucket_count - 1);
        buckets[bucket].push((key, item as u32));
        bucket_of.push(bucket as u16);
    }
    let search = |bucket: Vec<(K, u32)>| {
        let mut firsts = HashMap::with_capacity_and_hasher(bucket.len(), RandomState::default());
        let found: Vec<u32> = bucket
            .iter()
            .map(|(key, item)| *firsts.entry(*key).or_insert(*item))
            .collect();
        found.into_iter()
    };
    let mut answers: Vec<_> = buckets.into_par_iter().map(search).collect();
    // Each bucket has its answers in the order in which it was dealt its items.
    bucket_of
        .iter()
        .filter_map(|bucket| answers[usize::from(*bucket)].next())
        .collect()
}

/// A longer chain would be slower than a hash map.
const LONGEST_CHAIN: usize = 12;

/// A map whose keys each come with an index, such as that of a position. Keys with nearby indices are kept near one
/// another, and the faces of a file mostly use nearby indices.
pub struct IndexedMap<K, V> {
    /// For the low bits of each index, the latest of its entries. Each entry leads to the one before.
    latest: Vec<Option<Link>>,
    entries: Vec<Entry<K, V>>,
    /// Those that came when their chain was full.
    others: HashMap<(u32, K), V>,
}

/// An entry's place, counted from 1.
type Link = std::num::NonZeroU32;

struct Entry<K, V> {
    index: u32,
    key: K,
    value: V,
    earlier: Option<Link>,
}

impl<K, V> IndexedMap<K, V> {
    pub fn with_capacity(entries: usize) -> Self {
        Self {
            latest: vec![None],
            entries: Vec::with_capacity(entries),
            others: HashMap::default(),
        }
    }
}

impl<K, V> Default for IndexedMap<K, V> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<K: Copy + Eq + Hash, V: Copy> IndexedMap<K, V> {
    pub fn get_or_insert_with(&mut self, index: u32, key: K, make: impl FnOnce() -> V) -> V {
        let mut length = 0;
        let mut next = self.latest[self.chain_of(index)];
        while let Some(link) = next {
            let entry = &self.entries[link.get() as usize - 1];
            if entry.index == index && entry.key == key {
                return entry.value;
            }
            next = entry.earlier;
            length += 1;
        }
        if length >= LONGEST_CHAIN {
            return *self.others.entry((index, key)).or_insert_with(make);
        }
        // A chain that was full may have been cut shorter since.
        if let Some(value) = self.others.get(&(index, key)) {
            return *value;
        }
        let value = make();
        let earlier = None;
        self.entries.push(Entry {
            index,
            key,
            value,
            earlier,
        });
        let mut first_unlinked = self.entries.len() - 1;
        if self.entries.len() > self.latest.len() {
            self.latest = vec![None; 2 * self.latest.len()];
            first_unlinked = 0;
        }
        for place in first_unlinked..self.entries.len() {
            let chain = self.chain_of(self.entries[place].index);
            self.entries[place].earlier = std::mem::replace(&mut self.latest[chain], Link::new(place as u32 + 1));
        }
        value
    }

    fn chain_of(&self, index: u32) -> usize {
        index as usize & (self.latest.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_agree_with_a_plain_map() {
        // Some indices are shared by so many keys that their chains fill up.
        let key_of = |item: usize| [(item * item % 1013) as u32 * 64, (item % 47) as u32, 0];
        let count = 200_000;
        let firsts = first_with_same_key(count, key_of);
        let mut plain = HashMap::default();
        let mut indexed = IndexedMap::default();
        assert_eq!(firsts.len(), count);
        for (item, first) in firsts.into_iter().enumerate() {
            let key = key_of(item);
            let expected = *plain.entry(key).or_insert(item as u32);
            assert_eq!(first, expected);
            assert_eq!(indexed.get_or_insert_with(key[0], key[1], || item as u32), expected);
        }
    }
}
