//! Each function against its definition: determinants, products over known roots, and brute force.

use ff_core::{ExtensionField, Field, FieldSpec, Rng};
use poly_multi_slp::MultiPoly;
use proptest::test_runner::{Config, RngSeed, TestRunner};

mod finite_sets;
mod forms;
mod parametrizations;
mod sylvester;

type Polynomial = MultiPoly<ExtensionField>;

/// Runs `check` on seeded cases over the fields with these orders.
fn for_fields(orders: &[u32], cases: u32, check: impl Fn(&ExtensionField, &mut Rng)) {
    let fields: Vec<_> =
        orders.iter().map(|&q| ExtensionField::new(&FieldSpec::with_order(&q.into()).unwrap())).collect();
    let config = Config {
        rng_seed: RngSeed::Fixed(4),
        cases,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&(0..fields.len(), 0..u64::MAX), |(field, seed)| {
        check(&fields[field], &mut Rng::seeded(seed));
        Ok(())
    });
    result.unwrap();
}

const ORDERS: [u32; 6] = [2, 3, 4, 5, 101, 65537];

fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.below(bound as u64) as usize
}

/// Up to `terms` terms, with exponents below `bound`.
fn random(field: &ExtensionField, variables: usize, bound: u64, terms: usize, rng: &mut Rng) -> Polynomial {
    let term = |_| (field.random(rng), (0..variables).map(|_| rng.below(bound) as u32).collect::<Vec<_>>());
    MultiPoly::from_terms(field, variables, (0..terms).map(term))
}
