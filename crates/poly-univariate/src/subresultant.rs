//! One subresultant in O(M(n) log n): the half-gcd stops at its index.

use ff_core::Field;

use crate::Poly;
use crate::euclid::Resultant;
use crate::half_gcd::Steps;

impl<F: Field> Poly<F> {
    /// The subresultant of index j: the determinant polynomial of the rows `x^i·self` for
    /// `i < deg other - j`, then `x^i·other` for `i < deg self - j`, each from the highest i down.
    /// Index 0 gives the resultant. `None` unless j is below both degrees.
    pub fn subresultant(&self, field: &F, other: &Self, index: usize) -> Option<Self> {
        let [m, n] = [self, other].map(|poly| poly.len().saturating_sub(index + 1));
        if m == 0 || n == 0 {
            return None;
        }
        if m < n {
            let swapped = other.subresultant(field, self, index)?;
            return Some(if m & n & 1 == 1 { swapped.neg(field) } else { swapped });
        }
        // The scalars are those of a resultant whose degrees are all lower by the index.
        let mut scalar = Resultant::new(field, m);
        let (_, remainder) = Steps::division(field, self, other, Some(&mut scalar));
        let steps =
            Steps::new(field, [other.coefficients(), remainder.coefficients()], n - 1, Some(&mut scalar));
        let [_, [s, t]] = &steps.rows;
        let last = s.mul(field, other).add(field, &t.mul(field, &remainder));
        let drop = n - steps.descent;
        scalar.record(field, drop, &field.one(), None);
        let (numerator, denominator) = scalar.into_fraction(field);
        let numerator = field.mul(&numerator, &field.pow(&last.coefficient(field, index), drop as u64 - 1));
        Some(last.scale(field, &field.div(&numerator, &denominator)?))
    }
}
