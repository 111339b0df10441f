//! The ways in which a linear combination finds its rows, so that one kernel serves them all.

/// Rows of elements, by number.
pub(super) trait Rows<T>: Copy {
    /// Row `k` from column `start` on. It may run past the row's end.
    fn row(&self, k: usize, start: usize) -> &[T];
}

impl<T> Rows<T> for &[&[T]] {
    #[inline(always)]
    fn row(&self, k: usize, start: usize) -> &[T] {
        &self[k][start..]
    }
}

/// Chosen rows of a row-major table.
#[derive(Clone, Copy)]
pub(super) struct Indexed<'a, T> {
    pub(super) table: &'a [T],
    pub(super) width: usize,
    pub(super) indices: &'a [u32],
}

impl<T: Copy> Rows<T> for Indexed<'_, T> {
    #[inline(always)]
    fn row(&self, k: usize, start: usize) -> &[T] {
        &self.table[self.indices[k] as usize * self.width + start..]
    }
}

/// Rows that start at equal steps in one slice: a matrix, or the shifts of a polynomial.
#[derive(Clone, Copy)]
pub(super) struct Strided<'a, T> {
    pub(super) entries: &'a [T],
    pub(super) step: usize,
}

impl<T: Copy> Rows<T> for Strided<'_, T> {
    #[inline(always)]
    fn row(&self, k: usize, start: usize) -> &[T] {
        &self.entries[k * self.step + start..]
    }
}
