//! Rational reconstruction, Padé approximants and shortest recurrences: each is one half-gcd.

use ff_core::Field;

use crate::Poly;
use crate::half_gcd::Steps;
use crate::poly::reversed;

impl<F: Field> Poly<F> {
    /// The fraction `(r, t)` congruent to `self` modulo `modulus` with `deg r < numerator_len`,
    /// `deg t ≤ deg modulus - numerator_len` and t monic. `None` if there is none.
    pub fn rational_reconstruction(
        &self,
        field: &F,
        modulus: &Self,
        numerator_len: usize,
    ) -> Option<(Self, Self)> {
        let reach = modulus.degree()?.checked_sub(numerator_len)?;
        let residue = self.rem(field, modulus);
        let [_, [_, t]] =
            Steps::new(field, [modulus.coefficients(), residue.coefficients()], reach, None).rows;
        let denominator = t.monic(field);
        let numerator = denominator.mul(field, &residue).rem(field, modulus);
        denominator.gcd(field, &numerator).is_constant().then_some((numerator, denominator))
    }
}

/// The Padé approximant `(r, t)` of a series known to `series.len()` terms, with `deg r < numerator_len`,
/// `deg t ≤ series.len() - numerator_len` and `t(0) = 1`. `None` if there is none.
///
/// ```
/// use ff_core::{Field, Fp32};
/// use poly_univariate::{Poly, pade};
///
/// let field = Fp32::new(101)?;
/// let (r, t) = pade(&field, &[1, 2, 4, 8].map(|n| field.integer(n)), 2).unwrap();
/// assert_eq!((r, t), (Poly::one(&field), Poly::from_integers(&field, &[1, -2])));
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub fn pade<F: Field>(field: &F, series: &[F::Elem], numerator_len: usize) -> Option<(Poly<F>, Poly<F>)> {
    let [_, t] = denominators(field, series.to_vec(), series.len().checked_sub(numerator_len)?);
    let denominator = t.scale(field, &field.inv(t.coefficients().first()?)?);
    let numerator = crate::series::mul(field, series, denominator.coefficients(), numerator_len);
    Some((Poly::new(field, numerator), denominator))
}

/// A monic polynomial m of least degree with `Σ m[j]·sequence[i + j] = 0` wherever the terms exist.
/// It is unique if twice its degree is at most the number of terms.
///
/// ```
/// use ff_core::{Field, Fp32};
/// use poly_univariate::{Poly, berlekamp_massey};
///
/// let field = Fp32::new(101)?;
/// let fibonacci = [1, 1, 2, 3, 5, 8].map(|n| field.integer(n));
/// assert_eq!(berlekamp_massey(&field, &fibonacci), Poly::from_integers(&field, &[-1, -1, 1]));
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub fn berlekamp_massey<F: Field>(field: &F, sequence: &[F::Elem]) -> Poly<F> {
    let (len, series) = (sequence.len(), reversed(sequence));
    let [_, t] = denominators(field, series.clone(), len / 2);
    let remainder = Poly::new(field, crate::series::mul(field, &series, t.coefficients(), len));
    if remainder.len() < t.len() {
        return t.monic(field);
    }
    let [_, next] = denominators(field, series, len + 1 - remainder.len());
    next.monic(field)
}

/// The cofactors of `series` in its last remainder with `x^len` of degree at least `len - reach`,
/// and in the next one.
fn denominators<F: Field>(field: &F, series: Vec<F::Elem>, reach: usize) -> [Poly<F>; 2] {
    let power = Poly::monomial(field, field.one(), series.len());
    let series = Poly::new(field, series);
    Steps::new(field, [power.coefficients(), series.coefficients()], reach, None).rows.map(|[_, t]| t)
}
