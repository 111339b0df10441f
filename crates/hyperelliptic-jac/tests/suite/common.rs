use std::ops::RangeInclusive;

use ff_core::{Control, Embedding, ExtensionField, Field, FieldSpec, Ring, Rng};
use hyperelliptic_jac::{Curve, CurveError, FrobeniusPolynomial, Method};
use num_bigint::BigInt;
use poly_multi_slp::{MultiPoly, System};
use poly_univariate::Poly;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) type K = ExtensionField;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        cases,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

pub(crate) fn field(order: u64) -> K {
    K::new(&FieldSpec::with_order(&order.into()).unwrap())
}

pub(crate) fn polynomials(field: &K, variables: &str, text: &str) -> Vec<MultiPoly<K>> {
    let system: System = format!("{variables}\n{}\n{text}", field.spec()).parse().unwrap();
    system.over(field).unwrap().equations().expand(field, 1 << 16, &Control::new()).unwrap().unwrap()
}

pub(crate) fn parse(field: &K, text: &str) -> Result<Curve<K>, CurveError> {
    Curve::from_polynomial(field, &polynomials(field, "x, y", text)[0])
}

/// A curve with the model that it was made from.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) field: K,
    pub(crate) h: Poly<K>,
    pub(crate) f: Poly<K>,
    pub(crate) curve: Curve<K>,
}

/// Dense and sparse curves of odd and even degree, for each field size and its range of genera.
pub(crate) fn samples(shapes: &[(u64, RangeInclusive<usize>)]) -> impl Strategy<Value = Sample> + use<> {
    let shapes: Vec<_> = shapes.iter().flat_map(|(q, genera)| genera.clone().map(|g| (*q, g))).collect();
    (prop::sample::select(shapes), 0..2usize, 1..4u64, any::<u64>()).prop_map(|((q, g), even, gaps, seed)| {
        let (field, mut rng) = (field(q), Rng::seeded(seed));
        loop {
            let [h, f] = [g + 1, 2 * g + 2].map(|len| {
                let terms = (0..len + even)
                    .map(|_| if rng.below(gaps) == 0 { field.random(&mut rng) } else { field.zero() });
                Poly::new(&field, terms.collect())
            });
            if let Some(curve) =
                Curve::new(&field, h.clone(), f.clone()).ok().filter(|curve| curve.genus() == g)
            {
                return Sample { field, h, f, curve };
            }
        }
    })
}

impl Sample {
    /// The points over an extension, by trying every x and y.
    pub(crate) fn points(&self, degree: usize) -> BigInt {
        let (embedding, g) = (Embedding::of_degree(&self.field, degree), self.curve.genus());
        let field = embedding.target();
        let [h, f] = [&self.h, &self.f].map(|a| a.map_coefficients(field, |c| embedding.lift(c)));
        let elements: Vec<_> = (0..field.order_saturating()).map(|i| field.nth(i)).collect();
        let fibres = elements.iter().map(|x| (h.evaluate(field, x), f.evaluate(field, x)));
        let fibres = fibres.chain([(h.coefficient(field, g + 1), f.coefficient(field, 2 * g + 2))]);
        let counts =
            fibres.map(|(h, f)| elements.iter().filter(|y| field.mul(y, &field.add(y, &h)) == f).count());
        counts.sum::<usize>().into()
    }
}

pub(crate) fn zeta(field: &K, curve: &Curve<K>, method: Method) -> FrobeniusPolynomial {
    curve.frobenius_polynomial(field, method, &[], &mut Rng::seeded(1), &Control::new()).unwrap()
}
