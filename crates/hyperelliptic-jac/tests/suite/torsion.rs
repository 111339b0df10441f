use ff_core::{Control, Rng};
use hyperelliptic_jac::{Curve, Method, Residue};
use proptest::prelude::*;

use crate::common::{K, config, field, parse, samples, zeta};

/// The residue from torsion points, and that of the polynomial from the other methods.
fn residues(field: &K, curve: &Curve<K>, l: u64) -> (Residue, Residue) {
    let found = curve.frobenius_residue(field, l, Method::Torsion, &mut Rng::seeded(l), &Control::new());
    (found.unwrap(), zeta(field, curve, Method::Auto).residue(l))
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn schoof_counts_elliptic_curves(sample in samples(&[2, 3, 4, 5, 7, 27, 64, 81, 1009, 4096].map(|q| (q, 1..=1)))) {
        prop_assert_eq!(zeta(&sample.field, &sample.curve, Method::Torsion), zeta(&sample.field, &sample.curve, Method::Auto));
        let (found, expected) = residues(&sample.field, &sample.curve, 11);
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn weierstrass_points_give_the_residue_modulo_two(sample in samples(&[(2, 1..=6), (3, 1..=5), (8, 2..=3), (11, 2..=4)])) {
        let (found, expected) = residues(&sample.field, &sample.curve, 2);
        prop_assert_eq!(found, expected);
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn genus_two_modulo_three(sample in samples(&[2, 3, 4, 5, 7, 5003].map(|q| (q, 2..=2)))) {
        let (found, expected) = residues(&sample.field, &sample.curve, 3);
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn genus_two_modulo_five_with_many_automorphisms() {
    let field = field(10009);
    let (found, expected) = residues(&field, &parse(&field, "y^2 = x^5 + x").unwrap(), 5);
    assert_eq!(found, expected);
}
