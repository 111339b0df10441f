//! Powers of the Frobenius map `a ↦ a^q` on `F[x]/(m)`.
//!
//! `a^(q^s)` is `a` composed with `x^(q^s)`, so s doubles in one composition: von zur Gathen and
//! Shoup, "Computing Frobenius maps and factoring polynomials".

use ff_core::{Control, Field, Halt, Ring};
use num_bigint::BigUint;

use crate::{Composer, Modulus, Poly};

/// The map `a ↦ a^(q^s)`, by whichever of powering and composition is cheaper.
pub(crate) enum Frobenius<F: Field> {
    Power(Modulus<F>, BigUint),
    Composition(Composer<F>),
}

impl<F: Field> Frobenius<F> {
    /// Prepares about `uses` applications, given `image = x^(q^s)`.
    pub(crate) fn new(
        ring: &Modulus<F>,
        s: usize,
        image: &Poly<F>,
        uses: usize,
        control: &Control,
    ) -> Result<Self, Halt> {
        let order = ring.field().order();
        let squarings = (order.bits() as usize - 1).saturating_mul(s);
        Ok(if squarings <= (ring.degree() / uses.clamp(1, 16)).isqrt() {
            Self::Power(ring.clone(), order.pow(s as u32))
        } else {
            Self::Composition(Composer::new(ring, image, uses, control)?)
        })
    }

    pub(crate) fn apply(&self, a: &Poly<F>, control: &Control) -> Result<Poly<F>, Halt> {
        control.check()?;
        match self {
            Self::Power(ring, exponent) => ring.pow_big(a, exponent, control),
            Self::Composition(composer) => Ok(composer.compose(a)),
        }
    }
}

impl<F: Field> Modulus<F> {
    /// `x^q`, where q is the order of the field.
    ///
    /// # Errors
    /// If `control` stops the computation.
    pub fn frobenius(&self, control: &Control) -> Result<Poly<F>, Halt> {
        self.pow_x(self.field().order(), control)
    }

    /// `x^(q^count)` from `frobenius = x^q`, in O(log count) compositions.
    ///
    /// # Errors
    /// If `control` stops the computation.
    pub fn iterate_frobenius(
        &self,
        frobenius: &Poly<F>,
        count: usize,
        control: &Control,
    ) -> Result<Poly<F>, Halt> {
        Ok(self.conjugate_sum(frobenius, &Poly::zero(), count, control)?.0)
    }

    /// `x^(q^count)` and `a + a^q + … + a^(q^(count-1))`, given `frobenius = x^q`.
    pub(crate) fn conjugate_sum(
        &self,
        frobenius: &Poly<F>,
        a: &Poly<F>,
        count: usize,
        control: &Control,
    ) -> Result<(Poly<F>, Poly<F>), Halt> {
        let Some(top) = count.checked_ilog2() else {
            return Ok((self.reduce(&Poly::x(self.field())), Poly::zero()));
        };
        let (mut image, mut sum) = (self.reduce(frobenius), self.reduce(a));
        let uses = 2 * (count.count_ones() as usize - 1);
        let step = (uses > 0).then(|| Frobenius::new(self, 1, &image, uses, control)).transpose()?;
        for bit in (0..top).rev() {
            let leap = Frobenius::new(self, count >> (bit + 1), &image, 2, control)?;
            (image, sum) = (leap.apply(&image, control)?, self.add(&sum, &leap.apply(&sum, control)?));
            if let Some(step) = step.as_ref().filter(|_| count >> bit & 1 == 1) {
                (image, sum) = (step.apply(&image, control)?, self.add(a, &step.apply(&sum, control)?));
            }
        }
        Ok((image, sum))
    }
}
