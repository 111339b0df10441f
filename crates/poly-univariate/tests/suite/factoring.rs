use ff_core::{Cancellation, Control, Field, Fp32, Halt, Rng};
use poly_univariate::{Modulus, Poly};

use crate::plain::{any, size};

over_fields!(120; factors, roots);

/// No factor of degree up to half: one gcd for each degree.
fn is_irreducible<F: Field>(field: &F, f: &Poly<F>) -> bool {
    let (ring, x) = (Modulus::new(field, f), Poly::x(field));
    let mut power = x.clone();
    f.len() > 1
        && (0..ring.degree() / 2).all(|_| {
            power = ring.pow_big(&power, field.order(), &Control::new()).unwrap();
            f.gcd(field, &power.sub(field, &x)).is_constant()
        })
}

/// A product with repeated factors, and with several factors of one degree.
fn composite<F: Field>(field: &F, rng: &mut Rng) -> Poly<F> {
    let mut parts = vec![any(field, 1, 60 / field.degree(), rng)];
    for _ in 0..rng.below(4) {
        parts.push(any(field, 1, 4, rng).pow(field, size(rng, 10)));
    }
    let base = any(field, 2, 6, rng);
    parts.extend((0..rng.below(5)).map(|_| base.shift(field, &field.random(rng))));
    Poly::product(field, &parts)
}

fn factors<F: Field>(field: &F, rng: &mut Rng) {
    let (f, control) = (composite(field, rng), &Control::new());
    let factors = f.factor(field, rng, control).unwrap();
    let powers: Vec<_> =
        factors.iter().map(|(factor, multiplicity)| factor.pow(field, *multiplicity)).collect();
    assert_eq!(Poly::product(field, &powers), f.monic(field));
    assert!(factors.is_sorted_by(|a, b| a.0 < b.0));
    for (factor, _) in &factors {
        assert!(is_irreducible(field, factor) && factor.is_irreducible(field, control).unwrap());
    }
    let grouped = |key: fn(&(Poly<F>, usize)) -> usize| {
        let mut sorted = factors.clone();
        sorted.sort_by_key(key);
        let product =
            |group: &[(Poly<F>, usize)]| group.iter().fold(Poly::one(field), |p, (g, _)| p.mul(field, g));
        sorted
            .chunk_by(|a, b| key(a) == key(b))
            .map(|group| (product(group), key(&group[0])))
            .collect::<Vec<_>>()
    };
    assert_eq!(f.squarefree_decomposition(field), grouped(|factor| factor.1));
    let by_degree = f.distinct_degree_factors(field, control).unwrap();
    assert_eq!(by_degree, grouped(|factor| factor.0.len() - 1));
    for (part, degree) in by_degree {
        assert_eq!(part.is_irreducible(field, control).unwrap(), part.len() == degree + 1);
    }
    assert_eq!(f.is_irreducible(field, control).unwrap(), is_irreducible(field, &f));
    assert_eq!(f.is_squarefree(field), factors.iter().all(|factor| factor.1 == 1));
    match f.factor_deterministic(field, control) {
        Ok(deterministic) => assert_eq!(deterministic, factors),
        Err(_) => assert!(field.characteristic_saturating() > 1 << 20),
    }
}

fn roots<F: Field>(field: &F, rng: &mut Rng) {
    let mut expected = field.random_vector(size(rng, 50), rng);
    let mut f = Poly::from_roots(field, &expected);
    if field.order_saturating() < 200 {
        f = f.mul(field, &composite(field, rng));
        expected = (0..field.order_saturating()).map(|i| field.nth(i)).collect();
        expected.retain(|a| field.is_zero(&f.evaluate(field, a)));
    }
    expected.sort();
    expected.dedup();
    assert_eq!(f.roots(field, rng, &Control::new()).unwrap(), expected);
    let root = f.root(field, rng, &Control::new()).unwrap();
    assert!(root.map_or(expected.is_empty(), |root| expected.contains(&root)));
}

#[test]
fn zero_and_cancellation_are_errors() {
    let (field, rng, flag) = (&Fp32::new(101).unwrap(), &mut Rng::seeded(0), Cancellation::new());
    assert!(matches!(Poly::zero().factor(field, rng, &Control::new()), Err(Halt::NotApplicable(_))));
    assert!(matches!(Poly::zero().roots(field, rng, &Control::new()), Err(Halt::NotApplicable(_))));
    flag.cancel();
    let result = any(field, 50, 1, rng).factor(field, rng, &Control::new().with_cancellation(flag));
    assert_eq!(result, Err(Halt::Cancelled));
}
