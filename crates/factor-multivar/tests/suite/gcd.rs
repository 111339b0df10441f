use factor_multivar::{content, divide, gcd, squarefree_decomposition, squarefree_part};
use ff_core::{Control, Field, Rng};
use poly_multi_slp::MultiPoly;

use crate::samples::{Factors, between, expand, factors, random};

over_orders!(any: 300, crate::ORDERS; exact_division, common_factors, multiplicities);

fn exact_division<F: Field>(field: &F, rng: &mut Rng) {
    let (variables, control) = (between(rng, 1, 5), &Control::new());
    let [a, b, r] = [0; 3].map(|_| random(field, variables, between(rng, 0, 8), between(rng, 1, 40), rng));
    let product = a.mul(field, &b);
    assert_eq!(divide(field, &product, &b, control).unwrap(), Some(a));
    assert_eq!(divide(field, &product, &MultiPoly::zero(variables), control).unwrap(), None);
    let disturbed = product.add(field, &r);
    match divide(field, &disturbed, &b, control).unwrap() {
        Some(quotient) => assert_eq!(quotient.mul(field, &b), disturbed),
        None => assert_ne!(gcd(field, &r, &b, control).unwrap(), b.monic(field)),
    }
}

fn common_factors<F: Field>(field: &F, rng: &mut Rng) {
    let (variables, control) = (between(rng, 2, 5), &Control::new());
    let mut sides: [Factors<F>; 3] = Default::default();
    for (f, multiplicity) in factors(field, variables, rng) {
        let [i, j] = [0; 2].map(|_| between(rng, 0, multiplicity));
        sides.iter_mut().zip([i, j, i.min(j)]).for_each(|(side, exponent)| side.push((f.clone(), exponent)));
    }
    let [a, b, common] = sides.each_ref().map(|side| expand(field, variables, side));
    assert_eq!(gcd(field, &a.scale(field, &field.random_nonzero(rng)), &b, control).unwrap(), common);
    assert_eq!(gcd(field, &a, &MultiPoly::zero(variables), control).unwrap(), a);
    sides[0].retain(|(f, _)| f.degree_in(0) == 0);
    assert_eq!(content(field, &a, 0, control).unwrap(), expand(field, variables, &sides[0]));
}

fn multiplicities<F: Field>(field: &F, rng: &mut Rng) {
    let (variables, control) = (between(rng, 2, 4), &Control::new());
    let mut factors = factors(field, variables, rng);
    factors.sort_by_key(|factor| factor.1);
    let radical = |group: &[(MultiPoly<F>, usize)]| {
        expand(field, variables, &group.iter().map(|(f, _)| (f.clone(), 1)).collect::<Vec<_>>())
    };
    let expected: Vec<_> =
        factors.chunk_by(|a, b| a.1 == b.1).map(|group| (radical(group), group[0].1)).collect();
    let f = expand(field, variables, &factors);
    assert_eq!(squarefree_decomposition(field, &f, control).unwrap(), expected);
    assert_eq!(squarefree_part(field, &f, control).unwrap(), radical(&factors));
}
