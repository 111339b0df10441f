//! F4 against Buchberger's algorithm, and solutions against search and construction.

mod bases;
mod buchberger;
mod solutions;
mod traces;

use ff_core::{Control, ExtensionField, Field, Rng};
use poly_multi_slp::{GroundField, MultiPoly, PolySystem, System};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Poly = MultiPoly<ExtensionField>;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases, ..Default::default() }
}

fn field(line: &str) -> ExtensionField {
    ExtensionField::new(line.parse::<GroundField>().unwrap().as_finite().unwrap())
}

fn fields(lines: &[&str]) -> impl Strategy<Value = ExtensionField> + use<> {
    prop::sample::select(lines.iter().copied().map(field).collect::<Vec<_>>())
}

fn parse(text: &str) -> (ExtensionField, PolySystem<ExtensionField>) {
    let system: System = text.parse().unwrap();
    let field = ExtensionField::new(system.field().as_finite().unwrap());
    let system = system.over(&field).unwrap();
    (field, system)
}

fn expand<F: Field>(field: &F, system: &PolySystem<F>) -> Vec<MultiPoly<F>> {
    system.equations().expand(field, 1 << 20, &Control::new()).unwrap().unwrap()
}

fn random_poly<F: Field>(
    field: &F,
    variables: usize,
    degree: u64,
    terms: u64,
    rng: &mut Rng,
) -> MultiPoly<F> {
    let term = |_| {
        let mut monomial = vec![0; variables];
        (0..rng.below(degree + 2).min(degree))
            .for_each(|_| monomial[rng.below(variables as u64) as usize] += 1);
        (field.random(rng), monomial)
    };
    MultiPoly::from_terms(field, variables, (0..terms).map(term))
}
