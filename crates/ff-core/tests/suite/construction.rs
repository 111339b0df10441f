use ff_core::{ExtensionField, Field, FieldError, FieldSpec, Fp32, Fp256, is_prime};
use num_bigint::BigUint;

use crate::two_to;

#[test]
fn composites_are_refused() {
    for n in [0u32, 1, 4, 561, 3_215_031_751] {
        assert_eq!(Fp32::new(n).unwrap_err(), FieldError::NotPrime(n.into()));
    }
    // A strong pseudoprime to the first twelve primes, a Fermat number, and a square.
    for n in [318_665_857_834_031_151_167_461u128.into(), two_to(128, 1), two_to(61, -1).pow(2)] {
        assert!(!is_prime(&n));
    }
    assert_eq!(Fp256::new(&two_to(521, -1)).unwrap_err(), FieldError::WrongType("Fp256"));
    assert_eq!(FieldSpec::with_order(&36u8.into()).unwrap_err(), FieldError::NotPrimePower(36u8.into()));
    assert_eq!(FieldSpec::with_degree(2u8.into(), 1 << 40).unwrap_err(), FieldError::TooLarge);
}

#[test]
fn the_number_of_accepted_moduli_is_gauss_count() {
    for (p, degree, count) in [(2u32, 8, 30), (2, 9, 56), (3, 6, 116), (5, 4, 150), (7, 2, 21)] {
        let modulus = |n: u32| -> Vec<BigUint> { (0..=degree).map(|i| (n / p.pow(i) % p).into()).collect() };
        let monic = p.pow(degree)..2 * p.pow(degree);
        assert_eq!(monic.filter(|&n| FieldSpec::extension(p.into(), &modulus(n)).is_ok()).count(), count);
    }
    let constant = [3u8.into(), 7u8.into()];
    assert_eq!(FieldSpec::extension(7u8.into(), &constant).unwrap_err(), FieldError::ConstantModulus);
}

#[test]
fn small_fields_have_conway_polynomials() {
    for (order, modulus) in [
        (9u32, "a^2+2*a+2"),
        (25, "a^2+4*a+2"),
        (49, "a^2+6*a+3"),
        (64, "a^6+a^4+a^3+a+1"),
        (81, "a^4+2*a^3+2"),
        (256, "a^8+a^4+a^3+a^2+1"),
        (4096, "a^12+a^7+a^6+a^5+a^3+a+1"),
        (59049, "a^10+2*a^6+2*a^5+2*a^4+a+2"),
        (65536, "a^16+a^5+a^3+a^2+1"),
    ] {
        let spec = FieldSpec::with_order(&order.into()).unwrap();
        assert_eq!(spec.format_digits(spec.modulus().unwrap()), modulus);
    }
}

#[test]
fn larger_fields_have_the_lowest_modulus() {
    assert_eq!(FieldSpec::with_order(&two_to(128, 0)).unwrap().to_string(), "GF(2)[a]/(a^128+a^7+a^2+a+1)");
}

#[test]
fn indices_enumerate_a_field() {
    let field = ExtensionField::new(&FieldSpec::with_order(&27u8.into()).unwrap());
    assert_eq!((0..27).map(|i| field.nth(i)).collect::<std::collections::BTreeSet<_>>().len(), 27);
}
