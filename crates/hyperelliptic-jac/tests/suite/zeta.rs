use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ff_core::{Cancellation, Control, Embedding, Field, Halt, Rng, parallel};
use hyperelliptic_jac::{Curve, Method, Residue};
use num_bigint::BigInt;
use poly_univariate::Poly;
use proptest::prelude::*;

use crate::common::{K, config, field, parse, samples, zeta};

/// The curve with x translated by the generator, so that no subfield holds its coefficients.
fn disguised(field: &K, curve: &Curve<K>) -> Curve<K> {
    let [h, f] = [curve.h(), curve.f()].map(|a: &Poly<K>| a.shift(field, &field.generator()));
    Curve::new(field, h, f).unwrap()
}

proptest! {
    #![proptest_config(config(80))]

    #[test]
    fn counts_agree_with_brute_force(sample in samples(&[(2, 1..=7), (3, 1..=5), (4, 1..=3), (5, 1..=3), (9, 1..=2), (16, 1..=2), (251, 1..=1)])) {
        let chi = zeta(&sample.field, &sample.curve, Method::Auto);
        for degree in 1..=chi.genus() {
            prop_assert_eq!(chi.over_extension(degree as u32).curve_points(), sample.points(degree));
        }
        prop_assert_eq!(zeta(&sample.field, &sample.curve.twist(&sample.field), Method::Auto), chi.twist());
    }
}

proptest! {
    #![proptest_config(config(40))]

    /// Over these extensions many of the curves are maximal, minimal or split.
    #[test]
    fn large_fields_agree_with_their_subfields(sample in samples(&[(2, 1..=3), (3, 1..=3), (5, 1..=2), (31, 1..=2)]), bits in 8..26usize) {
        let (field, genus) = (&sample.field, sample.curve.genus());
        let degree = (bits / genus / field.order_saturating().ilog2() as usize + 1).next_multiple_of(2);
        let embedding = Embedding::of_degree(field, degree);
        let (large, lifted) = (embedding.target(), sample.curve.lift(&embedding));
        let expected = zeta(field, &sample.curve, Method::Auto).over_extension(degree as u32);
        prop_assert_eq!(&zeta(large, &lifted, Method::Auto), &expected);
        prop_assert_eq!(zeta(large, &disguised(large, &lifted), Method::Auto), expected);
    }
}

#[test]
fn groups_of_small_exponent_come_out_right() {
    // For these primes the curves are supersingular, with the polynomial (x² + p)^g.
    for (p, text) in [
        (10079, "y^2 = x^7 + 1"),
        (839, "y^2 = x^8 - 1"),
        (359, "y^2 = x^5 + x"),
        (719, "y^2 = x^6 + 1"),
        (1019, "y^2 = x^3 + x"),
    ] {
        let (small, large) = (field(p), field(p * p));
        let chi = zeta(&small, &parse(&small, text).unwrap(), Method::Auto);
        assert_eq!(chi.jacobian_order(), (p + 1).pow(chi.genus() as u32).into());
        if chi.genus() < 3 {
            let maximal = disguised(&large, &parse(&large, text).unwrap());
            assert_eq!(zeta(&large, &maximal, Method::Auto), chi.over_extension(2));
        }
    }
}

#[test]
fn limits_and_threads_leave_the_answer_alone() {
    let field = field((1 << 31) - 1);
    let curve = parse(&field, "y^2 = x^3 + 5*x + 11").unwrap();
    let run = |control: &Control| {
        curve.frobenius_polynomial(&field, Method::Auto, &[], &mut Rng::seeded(1), control)
    };
    let expected = Ok(zeta(&field, &curve, Method::Torsion));
    let reports = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&reports);
    let observed = Control::new().with_observer(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
    assert_eq!(parallel::Pool::new(3).run(|| run(&observed)), expected);
    assert!(reports.load(Ordering::Relaxed) > 0);
    assert_eq!(parallel::Pool::new(1).run(|| run(&Control::new().with_memory_limit(1 << 16))), expected);
    assert!(matches!(run(&Control::new().with_memory_limit(16)), Err(Halt::MemoryLimit { .. })));
    let flag = Cancellation::new();
    flag.cancel();
    assert_eq!(run(&Control::new().with_cancellation(flag)), Err(Halt::Cancelled));
}

#[test]
fn a_field_out_of_reach_points_to_residues() {
    let (field, mut rng, control) = (field(u64::MAX - 58), Rng::seeded(1), Control::new());
    let curve = parse(&field, "y^2 = x^7 + x + 3").unwrap();
    for method in [Method::Auto, Method::Torsion] {
        let whole = curve.frobenius_polynomial(&field, method, &[], &mut rng, &control);
        assert!(matches!(whole, Err(Halt::TooLarge(message)) if message.contains("residues")));
        let mut residue = |modulus| curve.frobenius_residue(&field, modulus, method, &mut rng, &control);
        assert!(matches!(residue(101), Err(Halt::TooLarge(_))));
        assert!([0, 1, 4].into_iter().all(|modulus| matches!(residue(modulus), Err(Halt::NotApplicable(_)))));
        assert_eq!(residue(2).unwrap().coefficients().len(), 7);
    }
}

#[test]
fn a_count_resumes_from_residues_and_notices_wrong_ones() {
    let field = field(10007);
    let curve = parse(&field, "y^2 = x^5 + 3*x^2 + x + 7").unwrap();
    let chi = zeta(&field, &curve, Method::Auto);
    let run = |method, known: &[Residue]| {
        curve.frobenius_polynomial(&field, method, known, &mut Rng::seeded(1), &Control::new())
    };
    assert_eq!(run(Method::Torsion, &[5, 7, 11, 13, 17].map(|l| chi.residue(l))), Ok(chi.clone()));
    assert_eq!(run(Method::Auto, &[4, 6, 9].map(|l| chi.residue(l))), Ok(chi.clone()));
    assert_ne!(chi.coefficients()[3], BigInt::ZERO);
    for wrong in
        [chi.twist().residue(1009), chi.twist().residue(1 << 40), Residue::new(5, &[2, 1, 1]).unwrap()]
    {
        assert!(matches!(run(Method::Auto, &[wrong]), Err(Halt::NotApplicable(_))));
    }
}
