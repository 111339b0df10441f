//! Stable sorting that is compiled once.
//!
//! The standard sort is some ten kilobytes of code for every element type and closure, and generic
//! callers multiply that by the number of field types. These sort indices instead.

use std::cmp::Ordering;

/// Stable sorts for slices whose sorting is not a bottleneck.
pub trait Arrange<T> {
    /// As `sort_by`.
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`.
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// As `sort`.
    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = swaps(self.len(), &mut |i, j| compare(&self[i], &self[j]));
        swaps.into_iter().enumerate().for_each(|(i, j)| self.swap(i, j));
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let swaps = swaps(self.len(), &mut |i, j| keys[i].cmp(&keys[j]));
        swaps.into_iter().enumerate().for_each(|(i, j)| self.swap(i, j));
    }
}

/// For each place in turn, the place to exchange it with.
fn swaps(len: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&i, &j| compare(i, j));
    for i in 0..len {
        // An element from an earlier place has been moved on since.
        while sources[i] < i {
            sources[i] = sources[sources[i]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arranging_is_a_stable_sort() {
        let mut rng = crate::Rng::seeded(0);
        for len in 0..60 {
            let mut items: Vec<(u64, usize)> = (0..len).map(|i| (rng.below(7), i)).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            items.arrange_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
