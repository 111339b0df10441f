//! Random polynomials, and ones whose factors are known.

use ff_core::{Control, Field, Rng};
use poly_multi_slp::{AffineMap, MultiPoly, System};

pub(crate) type Factors<F> = Vec<(MultiPoly<F>, usize)>;

pub(crate) fn between(rng: &mut Rng, low: usize, high: usize) -> usize {
    low + rng.below((high - low + 1) as u64) as usize
}

/// At most `terms` terms of degree at most `degree`; not zero.
pub(crate) fn random<F: Field>(
    field: &F,
    variables: usize,
    degree: usize,
    terms: usize,
    rng: &mut Rng,
) -> MultiPoly<F> {
    let term = |_| {
        let mut monomial = vec![0; variables + 1];
        (0..degree).for_each(|_| monomial[between(rng, 0, variables)] += 1);
        (field.random_nonzero(rng), monomial.split_off(1))
    };
    let f = MultiPoly::from_terms(field, variables, (0..terms).map(term));
    if f.is_zero() { MultiPoly::constant(field, variables, field.one()) } else { f }
}

/// `(1 + y·a)·x^k + y·(c + y·b)` for random variables x and y, with a and b free of x. It is absolutely
/// irreducible by Eisenstein's criterion if its two coefficients are coprime: so one of them is a monomial.
pub(crate) fn irreducible<F: Field>(
    field: &F,
    variables: usize,
    degree: usize,
    rng: &mut Rng,
) -> MultiPoly<F> {
    let x = between(rng, 0, variables - 1);
    let y = MultiPoly::variable(field, variables, (x + between(rng, 1, variables - 1)) % variables);
    let power = MultiPoly::variable(field, variables, x).pow(field, between(rng, 1, degree) as u64);
    let unit = MultiPoly::constant(field, variables, field.random_nonzero(rng));
    let tail = random(field, variables, degree.saturating_sub(2), 6, rng)
        .evaluate_partially(field, &[(x, field.one())]);
    let series = unit.add(field, &y.mul(field, &tail));
    let f = match rng.below(2) {
        0 => power.mul(field, &series).add(field, &y),
        _ => power.add(field, &y.mul(field, &series)),
    };
    if rng.below(2) == 0 { f } else { disguise(field, &f, rng) }.monic(field)
}

/// `f` after a random triangular change of coordinates.
fn disguise<F: Field>(field: &F, f: &MultiPoly<F>, rng: &mut Rng) -> MultiPoly<F> {
    let n = f.variables();
    let slope = |at: usize| match at % n {
        j if j == at / n => field.one(),
        j if j == at / n + 1 => field.random(rng),
        _ => field.zero(),
    };
    let slopes = (0..n * n).map(slope).collect();
    f.substitute_affine(field, &AffineMap::new(n, field.random_vector(n, rng), slopes))
}

/// Distinct irreducibles with multiplicities, which are sometimes high.
pub(crate) fn factors<F: Field>(field: &F, variables: usize, rng: &mut Rng) -> Factors<F> {
    let mut factors = Factors::new();
    for _ in 0..between(rng, 1, 4) {
        let f = match rng.below(8) {
            0 => MultiPoly::variable(field, variables, between(rng, 0, variables - 1)),
            _ => irreducible(field, variables, if variables == 2 { 5 } else { 3 }, rng),
        };
        let multiplicity =
            if rng.below(3) == 0 { between(rng, 2, if variables == 2 { 6 } else { 3 }) } else { 1 };
        if factors.iter().all(|(g, _)| *g != f) {
            factors.push((f, multiplicity));
        }
    }
    factors
}

pub(crate) fn expand<F: Field>(
    field: &F,
    variables: usize,
    factors: &[(MultiPoly<F>, usize)],
) -> MultiPoly<F> {
    let one = MultiPoly::constant(field, variables, field.one());
    factors
        .iter()
        .fold(one, |product, (f, multiplicity)| product.mul(field, &f.pow(field, *multiplicity as u64)))
}

/// A polynomial in x, y and z over a prime field.
pub(crate) fn parse<F: Field>(field: &F, text: &str) -> MultiPoly<F> {
    let system: System = format!("x, y, z\n{}\n{text}", field.order()).parse().unwrap();
    system
        .over(field)
        .unwrap()
        .equations()
        .expand(field, 1 << 24, &Control::new())
        .unwrap()
        .unwrap()
        .remove(0)
}
