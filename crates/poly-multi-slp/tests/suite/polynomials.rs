use ff_core::{ExtensionField, Field, Fp32, Ring, Rng};
use poly_multi_slp::{AffineMap, MultiPoly};
use proptest::prelude::*;

use crate::{Poly, config, fields, random_map, random_poly};

fn plain_product(field: &ExtensionField, a: &Poly, b: &Poly) -> Poly {
    let pairs = a.terms().flat_map(|(c, m)| {
        b.terms()
            .map(move |(d, n)| (field.mul(c, d), m.iter().zip(n).map(|(e, f)| e + f).collect::<Vec<_>>()))
    });
    MultiPoly::from_terms(field, a.variables(), pairs)
}

fn plain_substitution(field: &ExtensionField, f: &Poly, map: &AffineMap<ExtensionField>) -> Poly {
    let m = map.new_variables();
    let form = |i| {
        let terms =
            map.slopes(i).iter().enumerate().map(|(j, c)| MultiPoly::variable(field, m, j).scale(field, c));
        terms.fold(MultiPoly::constant(field, m, map.offset(i).clone()), |sum, term| sum.add(field, &term))
    };
    f.terms().fold(MultiPoly::zero(m), |sum, (c, monomial)| {
        let factors =
            monomial.iter().enumerate().flat_map(|(i, &e)| std::iter::repeat_n(form(i), e as usize));
        let start = MultiPoly::constant(field, m, c.clone());
        sum.add(field, &factors.fold(start, |product, factor| plain_product(field, &product, &factor)))
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn products_of_every_density(
        field in fields(), n in 0..5usize, degree in prop::sample::select(vec![1, 4, 30, 1 << 30]),
        terms in (0..70u64, 0..70u64), seed: u64,
    ) {
        let rng = &mut Rng::seeded(seed);
        let [a, b] = [terms.0, terms.1].map(|terms| random_poly(&field, n, degree, terms, rng));
        prop_assert_eq!(a.mul(&field, &b), plain_product(&field, &a, &b));
        prop_assert_eq!(a.add(&field, &b).sub(&field, &a), b.clone());
        prop_assert_eq!(a.sub(&field, &b), a.add(&field, &b.neg(&field)));
    }

    #[test]
    fn powers(field in fields(), n in 0..4usize, terms in 0..5u64, exponent in 0..14u64, seed: u64) {
        let a = random_poly(&field, n, 3, terms, &mut Rng::seeded(seed));
        let one = MultiPoly::constant(&field, n, field.one());
        prop_assert_eq!(a.pow(&field, exponent), (0..exponent).fold(one, |p, _| plain_product(&field, &p, &a)));
    }

    #[test]
    fn affine_substitution(field in fields(), n in 0..5usize, m in 0..5usize, terms in 0..8u64, seed: u64) {
        let rng = &mut Rng::seeded(seed);
        let (f, map) = (random_poly(&field, n, 2, terms, rng), random_map(&field, n, m, rng));
        prop_assert_eq!(f.substitute_affine(&field, &map), plain_substitution(&field, &f, &map));
    }

    #[test]
    fn parts_add_up(field in fields(), terms in 0..20u64, i in 0..3usize, seed: u64) {
        let rng = &mut Rng::seeded(seed);
        let (f, g) = (random_poly(&field, 3, 5, terms, rng), random_poly(&field, 3, 2, 4, rng));
        let (x, point) = (MultiPoly::variable(&field, 3, i), field.random_vector(3, rng));
        let horner = |sum: Poly, part: &Poly| sum.mul(&field, &x).add(&field, part);
        prop_assert_eq!(&f.coefficients_in(i).iter().rev().fold(MultiPoly::zero(3), horner), &f);
        prop_assert_eq!(&f.homogeneous_parts().iter().fold(MultiPoly::zero(3), |sum, p| sum.add(&field, p)), &f);
        prop_assert_eq!(&f.rename(&field, 4, &[3, 0, 1]).rename(&field, 3, &[1, 2, 9, 0]), &f);
        let partial = f.evaluate_partially(&field, &[(i, point[i].clone())]);
        prop_assert_eq!(partial.degree_in(i), 0);
        prop_assert_eq!(partial.evaluate(&field, &point), f.evaluate(&field, &point));
        let leibniz = f.derivative(&field, i).mul(&field, &g).add(&field, &f.mul(&field, &g.derivative(&field, i)));
        prop_assert_eq!(f.mul(&field, &g).derivative(&field, i), leibniz);
    }
}

#[test]
fn long_shifts_keep_values() {
    let (field, rng) = (Fp32::new(1073741827).unwrap(), &mut Rng::seeded(2));
    for len in [255, 256, 257, 258, 512, 513, 514, 1025, 3000] {
        let f = MultiPoly::from_univariate(&field, 1, 0, &field.random_vector(len, rng));
        let map = AffineMap::new(1, field.random_vector(1, rng), field.random_vector(1, rng));
        let y = field.random_vector(1, rng);
        let shifted = f.substitute_affine(&field, &map);
        assert_eq!(shifted.evaluate(&field, &y), f.evaluate(&field, &map.apply(&field, &y)));
        assert_eq!(shifted.to_univariate(&field, 0).unwrap().len(), len);
    }
}
