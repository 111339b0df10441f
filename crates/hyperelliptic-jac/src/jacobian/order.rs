//! The order of a divisor from a multiple of it, which is split by Pollard's rho method as needed.

use ff_core::{Control, Field, Halt, is_prime};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Divisor, Jacobian};

impl<F: Field> Jacobian<F> {
    /// The order of `a`, given a multiple of it such as the
    /// [order of the group](crate::FrobeniusPolynomial::jacobian_order). The time grows as the square
    /// root of the second largest prime factor of `multiple`.
    ///
    /// # Errors
    /// If `multiple` is zero or does not kill `a`, or `control` stops the computation.
    pub fn order(&self, a: &Divisor<F>, multiple: &BigUint, control: &Control) -> Result<BigUint, Halt> {
        let kills = |n: &BigUint| self.multiple(a, &n.clone().into()).is_zero();
        if multiple.is_zero() || !kills(multiple) {
            return Err(Halt::NotApplicable(format!(
                "{multiple} is no positive multiple of the divisor's order"
            )));
        }
        let (mut order, mut pending) = (multiple.clone(), vec![multiple.clone()]);
        while let Some(factor) = pending.pop() {
            if kills(&(&order / &factor)) {
                order /= factor;
            } else if !is_prime(&factor) {
                let part = proper_factor(&factor, control)?;
                pending.extend([factor / &part, part]);
            }
        }
        Ok(order)
    }
}

/// A factor of a composite number, other than 1 and itself.
fn proper_factor(n: &BigUint, control: &Control) -> Result<BigUint, Halt> {
    if n.is_even() {
        return Ok(2u8.into());
    }
    if let Some(root) = (2..n.bits() as u32).map(|k| (k, n.nth_root(k))).find(|(k, root)| root.pow(*k) == *n)
    {
        return Ok(root.1);
    }
    let mut shift = BigUint::zero();
    loop {
        shift += 1u8;
        let next = |x: &BigUint| (x * x + &shift) % n;
        let (mut slow, mut fast, mut factor) = (shift.clone(), shift.clone(), BigUint::one());
        while factor.is_one() {
            control.check()?;
            (slow, fast) = (next(&slow), next(&next(&fast)));
            factor = (n + &slow - &fast).gcd(n);
        }
        if factor != *n {
            return Ok(factor);
        }
    }
}
