//! Random input and schoolbook oracles.

use ff_core::{Field, Rng};
use poly_univariate::Poly;

/// A size up to `max`, often tiny or next to a power of two.
pub(crate) fn size(rng: &mut Rng, max: usize) -> usize {
    let size = match rng.below(4) {
        0 => rng.below(5),
        1 => (1 << rng.below(u64::from(max.ilog2()) + 1)) + rng.below(4) - 1,
        _ => rng.below(max as u64 + 1),
    };
    max.min(size as usize)
}

/// A polynomial with exactly `len` coefficients, sometimes sparse.
pub(crate) fn random<F: Field>(field: &F, len: usize, rng: &mut Rng) -> Poly<F> {
    let gap = if rng.below(4) == 0 { 20 } else { 1 };
    let coefficient = |i| match i {
        _ if i + 1 == len => field.random_nonzero(rng),
        _ if rng.below(gap) == 0 => field.random(rng),
        _ => field.zero(),
    };
    Poly::new(field, (0..len).map(coefficient).collect())
}

/// A polynomial with between `min` and `min + spread` coefficients.
pub(crate) fn any<F: Field>(field: &F, min: usize, spread: usize, rng: &mut Rng) -> Poly<F> {
    random(field, min + size(rng, spread), rng)
}

pub(crate) fn rem<F: Field>(field: &F, a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
    let mut a = a.coefficients().to_vec();
    let inverse = field.neg(&field.inv(b.leading_coefficient().unwrap()).unwrap());
    while a.len() >= b.len() {
        let (factor, start) = (field.mul(a.last().unwrap(), &inverse), a.len() - b.len());
        field.add_scaled(&mut a[start..], &factor, b.coefficients());
        a.pop();
    }
    Poly::new(field, a)
}

/// The monic gcd and the resultant, by the textbook recursion.
pub(crate) fn gcd_and_resultant<F: Field>(field: &F, a: &Poly<F>, b: &Poly<F>) -> (Poly<F>, F::Elem) {
    let (mut a, mut b) = (a.clone(), b.clone());
    let mut resultant = if a.is_zero() || b.is_zero() { field.zero() } else { field.one() };
    while let Some(lead) = b.leading_coefficient() {
        let r = rem(field, &a, &b);
        let [m, n, k] = [&a, &b, &r].map(|poly| poly.degree().unwrap_or(0) as u64);
        resultant = field.mul(&resultant, &field.pow(lead, m - k));
        if m * n % 2 == 1 {
            resultant = field.neg(&resultant);
        }
        (a, b) = (b, r);
    }
    (a.monic(field), if a.len() == 1 { resultant } else { field.zero() })
}
