use std::collections::BTreeMap;

use factor_multivar::{absolute_factors, is_absolutely_irreducible, uniform_parts};
use ff_core::{Control, Embedding, ExtensionField, Field, Rng};
use poly_multi_slp::MultiPoly;

use crate::samples::{between, expand, irreducible, random};

over_orders!(any: 100, crate::ORDERS; norms_split_as_built, uniform_parts_match_absolute_factors);

fn conjugates<F: Field>(
    embedding: &Embedding<F>,
    f: &MultiPoly<ExtensionField>,
) -> Vec<MultiPoly<ExtensionField>> {
    let next = |g: &MultiPoly<_>| {
        Some(g.map_coefficients(embedding.target(), |c| embedding.conjugate(c))).filter(|g| g != f)
    };
    std::iter::successors(Some(f.clone()), next).collect()
}

/// The product of the distinct conjugates, and their number.
fn norm<F: Field>(embedding: &Embedding<F>, f: &MultiPoly<ExtensionField>) -> (MultiPoly<F>, usize) {
    let factors: Vec<_> = conjugates(embedding, f).into_iter().map(|g| (g, 1)).collect();
    let product = expand(embedding.target(), f.variables(), &factors);
    (product.try_map_coefficients(embedding.source(), |c| embedding.descend(c)).unwrap(), factors.len())
}

fn random_norm<F: Field>(field: &F, variables: usize, degree: usize, rng: &mut Rng) -> (MultiPoly<F>, usize) {
    let embedding = Embedding::of_degree(field, between(rng, 1, degree));
    norm(&embedding, &irreducible(embedding.target(), variables, 1, rng))
}

fn norms_split_as_built<F: Field>(field: &F, rng: &mut Rng) {
    let ((f, count), control) = (random_norm(field, between(rng, 2, 3), 4, rng), &Control::new());
    let [absolute] = &absolute_factors(field, &f, rng, control).unwrap()[..] else {
        panic!("a norm is irreducible")
    };
    assert_eq!(absolute.embedding.degree(), count);
    assert_eq!(norm(&absolute.embedding, &absolute.conjugate), (f.clone(), count));
    assert_eq!(is_absolutely_irreducible(field, &f, control).unwrap(), count == 1);
}

fn uniform_parts_match_absolute_factors<F: Field>(field: &F, rng: &mut Rng) {
    let (variables, control) = (between(rng, 2, 3), &Control::new());
    let univariate = MultiPoly::from_univariate(
        field,
        variables,
        1,
        &[field.random_vector(2, rng), vec![field.one()]].concat(),
    );
    let mut parts =
        vec![(random(field, variables, 3, 5, rng), between(rng, 1, 2)), (univariate, between(rng, 0, 2))];
    parts.push((random_norm(field, variables, 5 - variables, rng).0, 1));
    let f = expand(field, variables, &parts);
    let mut expected = BTreeMap::new();
    for factor in absolute_factors(field, &f, rng, control).unwrap() {
        assert_eq!(
            norm(&factor.embedding, &factor.conjugate),
            (factor.polynomial.clone(), factor.embedding.degree())
        );
        let shape =
            (factor.multiplicity, factor.polynomial.total_degree() as usize, factor.embedding.degree());
        expected.entry(shape).or_insert_with(Vec::new).push((factor.polynomial, 1));
    }
    let expected: Vec<_> =
        expected.into_iter().map(|(shape, factors)| (shape, expand(field, variables, &factors))).collect();
    let parts = uniform_parts(field, &f, control).unwrap().into_iter();
    let found: Vec<_> = parts
        .map(|part| ((part.multiplicity, part.factor_degree, part.splitting_degree), part.polynomial))
        .collect();
    assert_eq!(found, expected);
}
