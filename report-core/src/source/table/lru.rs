//! A small cache that forgets the value which was used least lately.

/// A child may be given another file for each parent, and those must not pile up.
const CAPACITY: usize = 24;

/// The value that was used last comes first.
pub(super) struct LruCache<K, V>(Vec<(K, V)>);

impl<K: PartialEq, V: Clone> LruCache<K, V> {
    pub fn get(&mut self, key: &K) -> Option<V> {
        let at = self.0.iter().position(|(known, _)| known == key)?;
        self.0[..=at].rotate_right(1);
        Some(self.0[0].1.clone())
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.0.retain(|(known, _)| *known != key);
        self.0.insert(0, (key, value));
        self.0.truncate(CAPACITY);
    }
}

impl<K, V> Default for LruCache<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}
