//! Arithmetic modulo one word, by Möller and Granlund, "Improved division by invariant integers".

/// A modulus of at least 2, with its reciprocal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordModulus {
    value: u64,
    shift: u32,
    reciprocal: u64,
}

impl WordModulus {
    pub(crate) fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        Self { value, shift, reciprocal: (u128::MAX / u128::from(value << shift)) as u64 }
    }

    #[inline]
    pub(crate) fn value(&self) -> u64 {
        self.value
    }

    /// `x` modulo the modulus, which must exceed the high word of `x`.
    #[inline]
    pub(crate) fn reduce(&self, x: u128) -> u64 {
        debug_assert!(x >> 64 < u128::from(self.value));
        let (x, divisor) = (x << (self.shift & 63), self.value << self.shift);
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let remainder = std::hint::select_unpredictable(
            remainder > estimate as u64,
            remainder.wrapping_add(divisor),
            remainder,
        );
        remainder.min(remainder.wrapping_sub(divisor)) >> self.shift
    }

    /// `high·2^128 + low` modulo the modulus, which must exceed `high`.
    #[inline]
    pub(crate) fn reduce_long(&self, high: u64, low: u128) -> u64 {
        let upper = self.reduce(u128::from(high) << 64 | low >> 64);
        self.reduce(u128::from(upper) << 64 | u128::from(low as u64))
    }

    #[inline]
    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.value - b)
    }

    #[inline]
    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.value, 0))
    }

    #[inline]
    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    pub(crate) fn pow(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }
}

/// The inverse of `a < modulus`, by Euclid's algorithm on cofactors of alternating sign.
pub(crate) fn inverse(a: u64, modulus: u64) -> Option<u64> {
    let (mut r0, mut r1, mut s0, mut s1, mut negative) = (modulus, a, 0, 1, false);
    while r1 > 1 {
        (r0, r1, s0, s1, negative) = (r1, r0 % r1, s1, s0 + r0 / r1 * s1, !negative);
    }
    (r1 == 1).then(|| if negative { modulus - s1 } else { s1 })
}
