use elim_resultant::{macaulay_resultant, u_resultant};
use ff_core::{Control, ExtensionField, Field, Halt, Limbs, Matrix, Ring, Rng};
use poly_multi_slp::MultiPoly;

use crate::{ORDERS, Polynomial, below, for_fields};

fn linear(field: &ExtensionField, coefficients: &[Limbs]) -> Polynomial {
    let n = coefficients.len();
    MultiPoly::from_terms(
        field,
        n,
        (0..n).map(|i| (coefficients[i].clone(), (0..n).map(|j| u32::from(i == j)).collect::<Vec<_>>())),
    )
}

/// Forms that are products of hyperplanes, and the matrices with one hyperplane from each.
fn arrangement(
    field: &ExtensionField,
    variables: usize,
    count: usize,
    rng: &mut Rng,
) -> (Vec<Polynomial>, Vec<Matrix<ExtensionField>>) {
    let (mut forms, mut choices) = (Vec::new(), vec![Vec::new()]);
    for _ in 0..count {
        let mut planes: Vec<_> =
            (0..1 + below(rng, 6 - variables.max(3))).map(|_| field.random_vector(variables, rng)).collect();
        planes.iter_mut().for_each(|plane| plane[below(rng, variables)] = field.random_nonzero(rng));
        forms.push(planes.iter().map(|plane| linear(field, plane)).reduce(|a, b| a.mul(field, &b)).unwrap());
        choices = choices
            .iter()
            .flat_map(|rows| planes.iter().map(move |plane| [&rows[..], plane].concat()))
            .collect();
    }
    (forms, choices.into_iter().map(|entries| Matrix::from_entries(count, variables, entries)).collect())
}

/// Tiny fields often make Macaulay's minor vanish.
#[test]
fn macaulay_resultant_is_multiplicative() {
    for_fields(&ORDERS, 500, |field, rng| {
        let n = 1 + below(rng, 4);
        let (forms, choices) = arrangement(field, n, n, rng);
        let expected = choices
            .iter()
            .fold(field.one(), |product, matrix| field.mul(&product, &matrix.determinant(field)));
        assert_eq!(macaulay_resultant(field, &forms, &Control::new()), Ok(expected));
    });
}

#[test]
fn u_resultant_is_the_product_over_the_zeros() {
    for_fields(&ORDERS, 200, |field, rng| {
        let (n, control) = (1 + below(rng, 4), &Control::new());
        let (mut forms, choices) = arrangement(field, n, n - 1, rng);
        let factor = |matrix: &Matrix<_>| match matrix.kernel(field) {
            zeros if zeros.rows() == 1 => linear(field, zeros.row(0)),
            _ => MultiPoly::zero(n),
        };
        let expected = choices.iter().map(factor).reduce(|a, b| a.mul(field, &b)).unwrap().monic(field);
        assert_eq!(u_resultant(field, n, &forms, control).unwrap(), expected);
        // One form may be traded for its multiples by all variables: they have the same zeros.
        if let Some(form) = forms.pop().filter(|_| n < 4) {
            forms.extend((0..n).map(|i| form.mul(field, &MultiPoly::variable(field, n, i))));
            assert_eq!(u_resultant(field, n, &forms, control).unwrap(), expected);
        }
    });
}

#[test]
fn empty_sets_constants_and_bad_input() {
    for_fields(&[7], 1, |field, _| {
        let (control, [x, y]) =
            (&Control::new(), [0, 1].map(|i| MultiPoly::variable(field, 2, i).pow(field, 2)));
        let three = MultiPoly::constant(field, 2, field.integer(3));
        assert_eq!(u_resultant(field, 2, &[x.clone(), y.clone()], control), Ok(three.monic(field)));
        assert_eq!(macaulay_resultant(field, &[three.clone(), y.clone()], control), Ok(field.integer(9)));
        assert!(matches!(
            macaulay_resultant(field, &[x.add(field, &three), y.clone()], control),
            Err(Halt::NotApplicable(_))
        ));
        assert!(matches!(
            macaulay_resultant(field, &[x.pow(field, 99999), y], control),
            Err(Halt::TooLarge(_))
        ));
    });
}
