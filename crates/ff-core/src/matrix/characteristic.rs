//! The characteristic polynomial in O(n³), by reduction to Hessenberg form (Cohen, "A course in
//! computational algebraic number theory", 2.2.9).

use super::Matrix;
use crate::Field;

impl<F: Field> Matrix<F> {
    /// The coefficients of `det(x - self)`, from the constant term up.
    ///
    /// # Panics
    /// If the matrix is not square.
    pub fn characteristic_polynomial(&self, field: &F) -> Vec<F::Elem> {
        assert_eq!(self.rows, self.columns, "the matrix is not square");
        let h = self.hessenberg(field);
        // The polynomials of the leading blocks, each expanded along its last column.
        let mut minors = vec![vec![field.one()]];
        for m in 0..h.rows {
            let mut next = [&[field.zero()], &minors[m][..]].concat();
            let mut below = field.signed(-1);
            for i in (0..=m).rev() {
                field.add_scaled(&mut next, &field.mul(&below, &h[(i, m)]), &minors[i]);
                below = field.mul(&below, &h[(i, i.saturating_sub(1))]);
            }
            minors.push(next);
        }
        minors.swap_remove(h.rows)
    }

    /// A similar matrix that is zero below its first subdiagonal.
    fn hessenberg(&self, field: &F) -> Self {
        let (mut h, n) = (self.clone(), self.rows);
        for m in 1..n {
            let Some((pivot, inverse)) = (m..n).find_map(|i| Some((i, field.inv(&h[(i, m - 1)])?))) else {
                continue;
            };
            (0..n).for_each(|j| h.entries.swap(pivot * n + j, m * n + j));
            (0..n).for_each(|i| h.row_mut(i).swap(pivot, m));
            let factors: Vec<F::Elem> = (m + 1..n).map(|i| field.mul(&h[(i, m - 1)], &inverse)).collect();
            let (upper, lower) = h.entries.split_at_mut((m + 1) * n);
            for (row, factor) in lower.chunks_exact_mut(n).zip(&factors) {
                field.add_scaled(&mut row[m - 1..], &field.neg(factor), &upper[m * n + m - 1..]);
            }
            for row in h.entries.chunks_exact_mut(n) {
                row[m] = field.add(&row[m], &field.dot(&row[m + 1..], &factors));
            }
        }
        h
    }
}
