//! Commutative rings as objects that operate on bare elements.

/// A commutative ring with unity.
///
/// The ring object holds the modulus and whatever was precomputed from it; elements hold only
/// their value. Passing an element to another ring than its own gives a meaningless result.
///
/// ```
/// use ff_core::{Field, Fp32, Ring};
///
/// let field = Fp32::new(101)?;
/// let three = field.integer(3);
/// assert_eq!(field.pow(&three, 100), field.one());
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub trait Ring {
    /// An element of the ring.
    type Elem: Clone;

    /// The additive identity.
    fn zero(&self) -> Self::Elem;

    /// The multiplicative identity.
    fn one(&self) -> Self::Elem;

    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a - b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a * b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `-a`.
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    /// `a * a`.
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        self.mul(a, a)
    }

    /// `a` to the given power, with `0^0 = 1`.
    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(a.clone(), |power, bit| {
            let square = self.square(&power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }
}
