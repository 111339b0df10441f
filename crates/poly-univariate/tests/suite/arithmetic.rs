use ff_core::{Control, Field, Ring, Rng};
use poly_univariate::{Composer, Modulus, Poly, series};

use crate::plain::{any, random, rem, size};

over_fields!(100; division, shift_and_composition, power_series, newton_sums, modular_products, modular_powers, modular_composition);

fn division<F: Field>(field: &F, rng: &mut Rng) {
    let (a, b) = (any(field, 0, 600, rng), any(field, 1, 300, rng));
    let (quotient, remainder) = a.div_rem(field, &b);
    assert_eq!(remainder, rem(field, &a, &b));
    assert_eq!(quotient.mul(field, &b).add(field, &remainder), a);
    assert_eq!(a.div_exact(field, &b).is_some(), remainder.is_zero());
    assert_eq!(a.div_exact(field, &Poly::zero()), None);
}

fn shift_and_composition<F: Field>(field: &F, rng: &mut Rng) {
    let (f, g, offset) = (any(field, 0, 40, rng), any(field, 0, 4, rng), field.random(rng));
    let horner = |inner: &Poly<F>| {
        let step =
            |sum: Poly<F>, c: &F::Elem| sum.mul(field, inner).add(field, &Poly::constant(field, c.clone()));
        f.coefficients().iter().rev().fold(Poly::zero(), step)
    };
    assert_eq!(f.compose(field, &g), horner(&g));
    assert_eq!(f.shift(field, &offset), horner(&Poly::new(field, vec![offset, field.one()])));
}

fn power_series<F: Field>(field: &F, rng: &mut Rng) {
    let len = size(rng, 200);
    let (a, mut b) = (any(field, 0, 200, rng), any(field, 1, 200, rng).into_coefficients());
    b[0] = field.zero();
    assert_eq!(series::inverse(field, &b, len), None);
    let exponential = series::exp(field, &b, len.max(1));
    assert_eq!(exponential.is_some(), len as u64 <= field.characteristic_saturating());
    if let Some(exponential) = exponential {
        let logarithm = Poly::new(field, b.clone()).padded(field, len);
        assert_eq!(series::log(field, &exponential, len), Some(logarithm));
    }
    b[0] = field.random_nonzero(rng);
    let inverse = series::inverse(field, &b, len).unwrap();
    assert_eq!(series::mul(field, &inverse, &b, len), Poly::one(field).padded(field, len));
    let quotient = series::divide(field, a.coefficients(), &b, len).unwrap();
    assert_eq!(series::mul(field, &quotient, &b, len), a.padded(field, len));
    let square = series::mul(field, &b, &b, len + 1);
    let squared_root =
        series::sqrt(field, &square, len + 1).map(|root| series::mul(field, &root, &root, len + 1));
    assert_eq!(squared_root, (field.characteristic_saturating() != 2).then_some(square));
}

fn newton_sums<F: Field>(field: &F, rng: &mut Rng) {
    let roots = field.random_vector(size(rng, 70), rng);
    let f = Poly::from_roots(field, &roots);
    let mut sums = vec![field.zero(); 80];
    for root in &roots {
        field.add_slice(&mut sums, &field.powers(root, 80));
    }
    assert_eq!(f.power_sums(field, 80), sums);
    let recovered = Poly::from_power_sums(field, &sums[..f.len()]);
    assert_eq!(recovered, (f.len() as u64 <= field.characteristic_saturating()).then_some(f));
}

fn modular_products<F: Field>(field: &F, rng: &mut Rng) {
    let m = any(field, 1, 260, rng);
    let ring = Modulus::new(field, &m);
    let (long, a, b) = (any(field, 0, 900, rng), random(field, ring.degree(), rng), any(field, 0, 300, rng));
    assert_eq!(ring.reduce(&long), rem(field, &long, &m));
    let product = rem(field, &a.mul(field, &b), &m);
    assert_eq!(ring.mul(&a, &b), product);
    assert_eq!(ring.mul_prepared(&a, &ring.multiplier(&b)), product);
    assert_eq!(ring.sum_of_products(&[(&a, &b), (&a, &a)]), ring.add(&product, &ring.square(&a)));
}

fn modular_powers<F: Field>(field: &F, rng: &mut Rng) {
    let ring = Modulus::new(field, &any(field, 1, 70, rng));
    let (a, exponent, control) =
        (ring.reduce(&any(field, 0, 70, rng)), rng.word() >> rng.below(64), &Control::new());
    assert_eq!(ring.pow_big(&a, &exponent.into(), control).unwrap(), ring.pow(&a, exponent));
    let count = rng.below(7) as u32;
    let iterate = ring.iterate_frobenius(&ring.frobenius(control).unwrap(), count as usize, control);
    assert_eq!(iterate, ring.pow_x(&field.order().pow(count), control));
}

fn modular_composition<F: Field>(field: &F, rng: &mut Rng) {
    let (ring, control) = (Modulus::new(field, &any(field, 1, 70, rng)), &Control::new());
    let [f, h, a] = [0; 3].map(|_| any(field, 0, 100, rng));
    let powers: Vec<_> =
        std::iter::successors(Some(ring.one()), |p| Some(ring.mul(p, &h))).take(f.len()).collect();
    let composer = Composer::new(&ring, &h, size(rng, 20), control).unwrap();
    assert_eq!(composer.compose(&f), Poly::combination(field, f.coefficients(), &powers));

    let form = field.random_vector(ring.degree(), rng);
    let numerators = [ring.numerator_of_form(&form), ring.mul(&a, &ring.polynomial().derivative(field))];
    let values = powers.iter().map(|power| field.dot(&form, power.coefficients())).collect::<Vec<_>>();
    let traces = powers.iter().map(|power| ring.trace(&ring.mul(power, &a))).collect();
    assert_eq!(ring.project_powers(&h, &numerators, f.len(), control).unwrap(), [values, traces]);
}
