//! Subresultant sequences and discriminants of univariate polynomials.

use ff_core::Field;
use poly_univariate::Poly;

/// The [subresultants](Poly::subresultant) of all indices below both degrees, from the resultant up,
/// in O(n²) from one remainder sequence.
///
/// ```
/// use ff_core::Fp32;
/// use poly_univariate::Poly;
///
/// // The first one that is not zero is the gcd, up to a scalar.
/// let field = Fp32::new(101)?;
/// let [a, b] = [[-1, 0, 1], [1, 2, 1]].map(|c| Poly::from_integers(&field, &c));
/// assert_eq!(elim_resultant::subresultants(&field, &a, &b), [Poly::zero(), Poly::from_integers(&field, &[2, 2])]);
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub fn subresultants<F: Field>(field: &F, a: &Poly<F>, b: &Poly<F>) -> Vec<Poly<F>> {
    let mut sequence = vec![Poly::zero(); a.len().min(b.len()).saturating_sub(1)];
    let (mut a, mut b) = (a.clone(), b.clone());
    // The subresultants of the input are those of (a, b) times these scalars, by the parity of the index.
    let mut scalars = [field.one(), field.one()];
    while let Some(lead) = b.leading_coefficient().filter(|_| !a.is_constant() && !b.is_constant()) {
        let (m, n, remainder) = (a.len() - 1, b.len() - 1, a.rem(field, &b));
        let k = remainder.degree().unwrap_or(0);
        for (parity, scalar) in scalars.iter_mut().enumerate() {
            if (m + parity) & (n + parity) & 1 == 1 {
                *scalar = field.neg(scalar);
            }
        }
        for j in [k, n - 1].into_iter().filter(|&j| j < m.min(n) && m >= n) {
            let own = field.pow(&remainder.coefficient(field, j), (n - j - 1) as u64);
            let scalar = field.mul(&scalars[j % 2], &field.mul(&field.pow(lead, (m - j) as u64), &own));
            sequence[j] = remainder.scale(field, &scalar);
        }
        field.scale(&mut scalars, &field.pow(lead, (m - k) as u64));
        (a, b) = (b, remainder);
    }
    sequence
}

/// `lc^(2n-2)·Π (r_i - r_j)²` over the pairs of roots, also where the characteristic divides the degree n.
/// Non-zero constants give 1, and zero gives 0.
///
/// ```
/// use ff_core::{Field, Fp32};
/// use poly_univariate::Poly;
///
/// let field = Fp32::new(101)?;
/// let f = Poly::from_integers(&field, &[1, 5, 2]);
/// assert_eq!(elim_resultant::univariate_discriminant(&field, &f), field.integer(17));
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub fn univariate_discriminant<F: Field>(field: &F, f: &Poly<F>) -> F::Elem {
    if f.is_zero() { field.zero() } else { formal_discriminant(field, f.coefficients()) }
}

/// The discriminant as a polynomial in the coefficients, of which the top ones may be zero.
pub(crate) fn formal_discriminant<F: Field>(field: &F, f: &[F::Elem]) -> F::Elem {
    let [_, .., second, lead] = f else { return field.one() };
    let degree = f.len() - 1;
    let Some(inverse) = field.inv(lead) else {
        let lower = || field.mul(&field.square(second), &formal_discriminant(field, &f[..degree]));
        return if field.is_zero(second) { field.zero() } else { lower() };
    };
    let derivative = Poly::new(field, f.to_vec()).derivative(field).padded(field, degree);
    let value = field.mul(&formal_resultant(field, f, &derivative), &inverse);
    if degree % 4 >= 2 { field.neg(&value) } else { value }
}

/// The determinant of the Sylvester matrix of two lists of coefficients, of which the top ones may be
/// zero. Both have at least two.
pub(crate) fn formal_resultant<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> F::Elem {
    let (m, n) = (a.len() - 1, b.len() - 1);
    let [f, g] = [a, b].map(|coefficients| Poly::new(field, coefficients.to_vec()));
    let (lost_a, lost_b) = ((a.len() - f.len()) as u64, (b.len() - g.len()) as u64);
    let signed_lead = if n % 2 == 1 { field.neg(&b[n]) } else { b[n].clone() };
    let scale = field.mul(&field.pow(&signed_lead, lost_a), &field.pow(&a[m], lost_b));
    field.mul(&scale, &f.resultant(field, &g))
}
