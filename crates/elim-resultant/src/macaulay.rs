//! Macaulay's resultant of n forms in n variables: a determinant over one of its minors.
//!
//! Where the minor vanishes, each form `f_i` becomes `f_i - s·x_i^d`. Both determinants turn into
//! characteristic polynomials, and their quotient at `s = 0` is the resultant (Canny, "Generalised
//! characteristic polynomials"). The cost is cubic in the number of monomials of degree `Σ (d - 1) + 1`.

use ff_core::{Control, Field, Halt, Matrix};
use num_bigint::BigUint;
use poly_multi_slp::MultiPoly;

use crate::forms::{Monomials, degrees};

/// The resultant of n forms in n variables. It is zero exactly if they have a common projective zero
/// over the algebraic closure, and is 1 for `x_1^a, x_2^b, …`. A zero form gives zero.
///
/// ```
/// use elim_resultant::macaulay_resultant;
/// use ff_core::{Control, Field, Fp32};
/// use poly_multi_slp::MultiPoly;
///
/// let field = Fp32::new(101)?;
/// let [x, y, z] = [0, 1, 2].map(|i| MultiPoly::variable(&field, 3, i));
/// let forms = [y.pow(&field, 2), z.scale(&field, &field.integer(3)), x];
/// assert_eq!(macaulay_resultant(&field, &forms, &Control::new())?, field.integer(9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Unless these are n ≥ 1 forms in n variables. Also if the matrix has over 2^14 columns, or `control`
/// stops the computation.
pub fn macaulay_resultant<F: Field>(
    field: &F,
    forms: &[MultiPoly<F>],
    control: &Control,
) -> Result<F::Elem, Halt> {
    let degrees = degrees(forms, forms.len())?;
    if forms.iter().any(MultiPoly::is_zero) {
        return Ok(field.zero());
    }
    if let Some(i) = degrees.iter().position(|&degree| degree == 0) {
        let exponent: BigUint =
            (0..forms.len()).filter(|&j| j != i).map(|j| BigUint::from(degrees[j])).product();
        return Ok(field.pow_big(&forms[i].coefficients()[0], &exponent));
    }
    let monomials = Monomials::new(forms.len(), degrees.iter().map(|degree| degree - 1).sum::<u64>() + 1)?;
    monomials.reserve(field, monomials.0.len(), control)?;
    let (mut rows, mut extraneous) = (Vec::new(), Vec::new());
    for (position, monomial) in monomials.0.iter().enumerate() {
        let mut owners = (0..forms.len()).filter(|&i| u64::from(monomial[i]) >= degrees[i]);
        let owner = owners.next().expect("the degree is above Σ (d - 1)");
        extraneous.extend(owners.next().map(|_| position));
        let mut shift = monomial.clone();
        shift[owner] -= degrees[owner] as u32;
        rows.push(monomials.row(field, &forms[owner], &shift));
    }
    let matrix = Matrix::<F>::from_rows(rows);
    let minor = Matrix::<F>::from_fn(extraneous.len(), extraneous.len(), |i, j| {
        matrix[(extraneous[i], extraneous[j])].clone()
    });
    if let Some(inverse) = field.inv(&minor.determinant(field)) {
        control.check()?;
        return Ok(field.mul(&matrix.determinant(field), &inverse));
    }
    let denominator = minor.characteristic_polynomial(field);
    control.check()?;
    let mut pairs = matrix.characteristic_polynomial(field).into_iter().zip(denominator);
    let value = pairs.find_map(|(a, b)| field.div(&a, &b)).expect("a characteristic polynomial is monic");
    Ok(if (matrix.rows() - minor.rows()) % 2 == 1 { field.neg(&value) } else { value })
}
