//! The Baillie–PSW test (Baillie and Wagstaff, "Lucas pseudoprimes").

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::prime::WordModulus;

/// Miller–Rabin to these bases decides every number below 2^64.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Whether `n` is prime: proved below 2^64, and above by the Baillie–PSW test, which no known
/// composite passes.
///
/// ```
/// use ff_core::is_prime;
///
/// assert!(is_prime(&((1u128 << 127) - 1).into()));
/// assert!(!is_prime(&((1u128 << 67) - 1).into()));
/// ```
pub fn is_prime(n: &BigUint) -> bool {
    match n.to_u64() {
        Some(word) => is_prime_word(word),
        None => SMALL_PRIMES.iter().all(|&p| !(n % p).is_zero()) && passes_miller_rabin(n) && passes_lucas(n),
    }
}

pub(crate) fn is_prime_word(n: u64) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&p| n.is_multiple_of(p)) {
        return SMALL_PRIMES.contains(&n);
    }
    let (m, twos) = (WordModulus::new(n), (n - 1).trailing_zeros());
    SMALL_PRIMES.iter().all(|&base| {
        let odd_power = m.pow(base, (n - 1) >> twos);
        let mut squares = std::iter::successors(Some(odd_power), |&x| Some(m.mul(x, x))).take(twos as usize);
        odd_power == 1 || squares.any(|x| x == n - 1)
    })
}

/// The strong test to base 2, for odd `n > 2`.
fn passes_miller_rabin(n: &BigUint) -> bool {
    let minus_one = n - 1u8;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let odd_power = BigUint::from(2u8).modpow(&(&minus_one >> twos), n);
    odd_power.is_one()
        || std::iter::successors(Some(odd_power), |x| Some(x * x % n))
            .take(twos as usize)
            .any(|x| x == minus_one)
}

/// The strong Lucas test with Selfridge's parameters, for odd `n` without small factors.
fn passes_lucas(n: &BigUint) -> bool {
    if n.sqrt().pow(2) == *n {
        return false;
    }
    // For D = 5, -7, 9, …, reciprocity gives (D/n) = (n/|D|).
    let symbol = |d: u64| jacobi((n % d).to_u64().unwrap_or(0), d);
    let size = (5..).step_by(2).find(|&d| symbol(d) != 1).expect("n is not a square");
    if symbol(size) == 0 {
        return false;
    }
    let q = if size % 4 == 1 { n - size / 4 } else { BigUint::from(size / 4 + 1) };
    let plus_one = n + 1u8;
    let twos = plus_one.trailing_zeros().unwrap_or(0);
    let minus = |a: BigUint, b: BigUint| (a + n - b % n) % n;
    // V_k, V_(k+1) and Q^k, with P = 1.
    let (mut v, mut next, mut power) = (BigUint::from(2u8), BigUint::one(), BigUint::one());
    for bit in (twos..plus_one.bits()).rev() {
        let middle = minus(&v * &next, power.clone());
        if plus_one.bit(bit) {
            (v, next) = (middle, minus(&next * &next, &power * &q * 2u8));
            power = &power * &power * &q % n;
        } else {
            (v, next) = (minus(&v * &v, &power * 2u8), middle);
            power = &power * &power % n;
        }
    }
    // D·U_k = 2·V_(k+1) - V_k.
    next * 2u8 % n == v
        || (0..twos).any(|_| {
            let vanishes = v.is_zero();
            (v, power) = (minus(&v * &v, &power * 2u8), &power * &power % n);
            vanishes
        })
}

/// The Jacobi symbol `(a/n)`, for odd `n`.
fn jacobi(mut a: u64, mut n: u64) -> i32 {
    let mut sign = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos.is_odd() && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

/// `(base, exponent)` with `n = base^exponent` and the exponent as large as possible.
pub(crate) fn perfect_power(n: &BigUint) -> (BigUint, usize) {
    let exponents = (2..n.bits()).filter(|&k| is_prime_word(k));
    match exponents.map(|k| (n.nth_root(k as u32), k as u32)).find(|(root, k)| root.pow(*k) == *n) {
        Some((root, k)) => {
            let (base, exponent) = perfect_power(&root);
            (base, exponent * k as usize)
        }
        None => (n.clone(), 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_halves_of_the_test_fail_only_on_their_own_pseudoprimes() {
        let candidates = || (1001..20_000u64).filter(|n| n % 2 == 1);
        let liars = |test: fn(&BigUint) -> bool| -> Vec<u64> {
            candidates().filter(|&n| test(&n.into()) != is_prime_word(n)).collect()
        };
        assert_eq!(liars(passes_miller_rabin), [2047, 3277, 4033, 4681, 8321, 15841]);
        assert_eq!(liars(passes_lucas), [5459, 5777, 10877, 16109, 18971]);
        assert!(candidates().all(|n| is_prime_word(n) == (2..n.isqrt() + 1).all(|d| n % d != 0)));
    }
}
