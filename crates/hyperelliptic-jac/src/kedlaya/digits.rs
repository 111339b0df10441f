//! The integers modulo a prime power, in one word or in many.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

/// Arithmetic modulo a power of an odd prime, on least residues.
pub(super) trait Digits: Sync {
    type Digit: Clone + Default + PartialEq + Send + Sync;

    fn reduce(&self, n: &BigUint) -> Self::Digit;
    fn lift(&self, a: &Self::Digit) -> BigUint;
    fn small(&self, n: i64) -> Self::Digit;
    /// `a·b + c`.
    fn mul_add(&self, a: &Self::Digit, b: &Self::Digit, c: &Self::Digit) -> Self::Digit;
    fn dot(&self, a: &[Self::Digit], b: &[Self::Digit]) -> Self::Digit;
    /// The quotient of the least residue by `n`.
    fn shrink(&self, a: &Self::Digit, n: u64) -> Self::Digit;
    /// The inverse of an integer that is prime to the modulus.
    fn reciprocal(&self, n: u64) -> Self::Digit;
}

/// The k below n for which n divides `k·modulus + 1`, given the modulus modulo n.
fn cofactor(residue: u64, n: u64) -> u64 {
    let (mut r, mut s) = ([n as i64, residue as i64], [0i64, -1]);
    while r[1] != 0 {
        let quotient = r[0] / r[1];
        (r, s) = ([r[1], r[0] - quotient * r[1]], [s[1], s[0] - quotient * s[1]]);
    }
    s[0].rem_euclid(n as i64) as u64
}

/// A modulus below 2^63.
pub(super) struct Word(pub(super) u64);

impl Digits for Word {
    type Digit = u64;

    fn reduce(&self, n: &BigUint) -> u64 {
        (n % self.0).to_u64().expect("a remainder by a word")
    }

    fn lift(&self, a: &u64) -> BigUint {
        (*a).into()
    }

    fn small(&self, n: i64) -> u64 {
        let size = if n.unsigned_abs() < self.0 { n } else { n % self.0 as i64 };
        if size < 0 { self.0 - size.unsigned_abs() } else { size as u64 }
    }

    fn mul_add(&self, a: &u64, b: &u64, c: &u64) -> u64 {
        ((u128::from(*a) * u128::from(*b) + u128::from(*c)) % u128::from(self.0)) as u64
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let (mut low, mut high, modulus) = (0u128, 0u64, u128::from(self.0));
        for (&a, &b) in a.iter().zip(b) {
            let (sum, carry) = low.overflowing_add(u128::from(a) * u128::from(b));
            (low, high) = (sum, high + u64::from(carry));
        }
        if high != 0 {
            low = ((u128::from(high) << 64 | low >> 64) % modulus) << 64 | u128::from(low as u64);
        }
        (low % modulus) as u64
    }

    fn shrink(&self, a: &u64, n: u64) -> u64 {
        a / n
    }

    fn reciprocal(&self, n: u64) -> u64 {
        ((u128::from(cofactor(self.0 % n, n)) * u128::from(self.0) + 1) / u128::from(n)) as u64
    }
}

/// A modulus of any size.
pub(super) struct Long(pub(super) BigUint);

impl Digits for Long {
    type Digit = BigUint;

    fn reduce(&self, n: &BigUint) -> BigUint {
        n % &self.0
    }

    fn lift(&self, a: &BigUint) -> BigUint {
        a.clone()
    }

    fn small(&self, n: i64) -> BigUint {
        let size = BigUint::from(n.unsigned_abs()) % &self.0;
        if n < 0 && !size.is_zero() { &self.0 - size } else { size }
    }

    fn mul_add(&self, a: &BigUint, b: &BigUint, c: &BigUint) -> BigUint {
        (a * b + c) % &self.0
    }

    /// Adds up the halves of the products of words by column, and carries once.
    fn dot(&self, a: &[BigUint], b: &[BigUint]) -> BigUint {
        let mut columns = vec![0u128; 2 * self.0.iter_u64_digits().len() + 1];
        for (a, b) in a.iter().zip(b) {
            for (i, x) in a.iter_u64_digits().enumerate() {
                for (j, y) in b.iter_u64_digits().enumerate() {
                    let product = u128::from(x) * u128::from(y);
                    columns[i + j] += u128::from(product as u64);
                    columns[i + j + 1] += product >> 64;
                }
            }
        }
        let (mut halves, mut carry) = (Vec::with_capacity(2 * columns.len()), 0);
        for column in columns {
            carry += column;
            halves.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        BigUint::new(halves) % &self.0
    }

    fn shrink(&self, a: &BigUint, n: u64) -> BigUint {
        a / n
    }

    fn reciprocal(&self, n: u64) -> BigUint {
        (&self.0 * cofactor((&self.0 % n).to_u64().expect("a remainder by a word"), n) + 1u8) / n
    }
}
