use ff_core::{ExtensionField, Field, Fp64, Fp256, FpBig, Rng};
use num_bigint::BigUint;
use proptest::prelude::*;

use crate::{config, levels, on_every_field, primes, vector};

/// The product of two elements' digits, by integer arithmetic.
fn plain_product<F: Field>(field: &F, a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
    let (p, k) = (field.characteristic(), field.degree());
    let mut product = vec![BigUint::ZERO; 2 * k - 1];
    for (i, a) in a.iter().enumerate() {
        b.iter().enumerate().for_each(|(j, b)| product[i + j] += a * b);
    }
    for shift in (0..k - 1).rev() {
        let top = p - product.pop().unwrap() % p;
        field.spec().modulus().unwrap()[..k]
            .iter()
            .enumerate()
            .for_each(|(j, c)| product[shift + j] += &top * c);
    }
    product.into_iter().map(|digit| digit % p).collect()
}

fn obeys_the_laws<F: Field>(field: &F) {
    let (p, levels) = (field.characteristic(), levels(field));
    proptest!(config(6), |(seed: u64, n: u64)| {
        let [a, b, c] = <[_; 3]>::try_from(vector(field, 3, &mut Rng::seeded(seed))).unwrap();
        let (x, y) = (field.digits(&a), field.digits(&b));
        prop_assert_eq!(&field.element(&x), &a);
        let sum: Vec<BigUint> = x.iter().zip(&y).map(|(x, y)| (x + y) % p).collect();
        prop_assert_eq!(field.digits(&field.add(&a, &b)), sum);
        let product = plain_product(field, &x, &y);
        for field in &levels {
            prop_assert_eq!(&field.digits(&field.mul(&a, &b)), &product);
        }
        prop_assert_eq!(&field.add(&field.sub(&a, &b), &b), &a);
        prop_assert!(field.is_zero(&field.add(&a, &field.neg(&a))));
        prop_assert_eq!(field.mul(&a, &field.add(&b, &c)), field.add(&field.mul(&a, &b), &field.mul(&a, &c)));
        prop_assert_eq!(field.inv(&a).map(|inverse| field.mul(&a, &inverse)), (!field.is_zero(&a)).then(|| field.one()));
        prop_assert_eq!(&field.pow_big(&a, field.order()), &a);
        prop_assert_eq!(&field.frobenius(&field.pth_root(&a)), &a);
        prop_assert_eq!(&field.digits(&field.integer(n))[0], &(n % p));
        let is_square = !p.bit(0) || field.is_zero(&a) || field.is_one(&field.pow_big(&a, &(field.order() >> 1u8)));
        prop_assert_eq!(field.sqrt(&a).map(|root| field.square(&root)), is_square.then_some(a));
    });
}

#[test]
fn every_field_obeys_the_laws() {
    on_every_field!(obeys_the_laws);
}

#[test]
fn wide_types_also_hold_small_primes() {
    for p in primes().iter().filter(|p| p.bit(0) && p.bits() <= 64) {
        obeys_the_laws(&Fp64::new(p.try_into().unwrap()).unwrap());
        obeys_the_laws(&Fp256::new(p).unwrap());
    }
    for p in primes() {
        FpBig::new(&p).iter().for_each(obeys_the_laws);
        obeys_the_laws(&ExtensionField::new(&ff_core::FieldSpec::prime(p).unwrap()));
    }
}
