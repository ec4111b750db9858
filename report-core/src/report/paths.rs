//! The paths of a table that has a parent key.

use crate::error::{Error, ErrorKind, Result};
use std::{collections::BTreeMap, fmt::Debug};

/// Deeper than any real tree. It bounds the memory that the paths take.
pub(crate) const MAX_DEPTH: usize = 1000;

/// Gives each node its path, from its root down to itself, for the `path` of a break.
///
/// `nodes` has each key with that of its parent. A key that is given twice, a parent that is not
/// among them, and a cycle are errors.
///
/// ```
/// let paths = report_core::paths([(1000, None), (1100, Some(1000)), (1110, Some(1100))])?;
/// assert_eq!(paths[&1110], [1000, 1100, 1110]);
/// # Ok::<(), report_core::Error>(())
/// ```
pub fn paths<K: Ord + Clone + Debug>(
    nodes: impl IntoIterator<Item = (K, Option<K>)>,
) -> Result<BTreeMap<K, Vec<K>>> {
    let refusal = |fault: String| Error::new(ErrorKind::Input, fault);
    let mut parents = BTreeMap::new();
    for (key, parent) in nodes {
        if parents.insert(key.clone(), parent).is_some() {
            return Err(refusal(format!("the node {key:?} is given twice")));
        }
    }
    let path_of = |key: &K| {
        let (mut path, mut node) = (vec![key.clone()], key);
        while let Some(parent) = &parents[node] {
            if let Some(start) = path.iter().position(|known| known == parent) {
                return Err(refusal(format!(
                    "the nodes {:?} are a cycle: each has the next as its parent",
                    &path[start..]
                )));
            } else if !parents.contains_key(parent) {
                return Err(refusal(format!(
                    "the node {node:?} has the parent {parent:?}, which does not exist"
                )));
            } else if path.len() == MAX_DEPTH {
                return Err(refusal(format!(
                    "the node {key:?} is more than {MAX_DEPTH} deep, or in a long cycle"
                )));
            }
            path.push(parent.clone());
            node = parent;
        }
        path.reverse();
        Ok((key.clone(), path))
    };
    parents.keys().map(path_of).collect()
}
