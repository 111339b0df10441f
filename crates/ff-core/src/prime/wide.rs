//! Prime fields of several limbs, in Montgomery form: one implementation over two kinds of storage.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Shared;
use super::montgomery::{Accumulator, Montgomery};
use crate::cutoffs::{ProductCutoffs, WIDE_PRODUCT};
use crate::simd::Isa;
use crate::transform::{Convolution, Engine, Integers, Residues};
use crate::{Element, Field, FieldError, FieldSpec, Limbs, Ring, Rng, SimdLevel};

/// The integers modulo an odd prime below 2^256, with no allocation.
///
/// ```
/// use ff_core::{Field, Fp256, Ring};
/// use num_bigint::BigUint;
///
/// let field = Fp256::new(&(BigUint::from(2u8).pow(255) - 19u8))?;
/// assert_eq!(field.format(&field.pow(&field.integer(2), 255)), "19");
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub type Fp256 = Wide<[u64; 4]>;

/// The integers modulo an odd prime of any size.
///
/// ```
/// use ff_core::{Field, FpBig, Ring};
/// use num_bigint::BigUint;
///
/// let field = FpBig::new(&(BigUint::from(2u8).pow(521) - 1u8))?;
/// assert_eq!(field.pow(&field.integer(2), 521), field.one());
/// # Ok::<(), ff_core::FieldError>(())
/// ```
pub type FpBig = Wide<Limbs>;

/// A prime field whose elements are stored as `E`.
#[derive(Clone, Debug)]
pub struct Wide<E> {
    modulus: Arc<Montgomery>,
    shared: Arc<Shared>,
    element: PhantomData<E>,
}

/// Where the limbs of an element live.
pub trait Storage: Element {
    /// The name of the field type, and the most limbs that it holds.
    const CAPACITY: (&'static str, usize);

    /// The element that `fill` writes over `len` zeros.
    fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Self;

    /// The limbs, possibly followed by zeros.
    fn words(&self) -> &[u64];

    /// All the limbs in one slice, and how many each element has there.
    fn flatten(elements: &[Self], len: usize) -> (Cow<'_, [u64]>, usize);
}

impl Storage for [u64; 4] {
    const CAPACITY: (&'static str, usize) = ("Fp256", 4);

    #[inline(always)]
    fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Self {
        let mut limbs = [0; 4];
        fill(&mut limbs[..len]);
        limbs
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        self
    }

    fn flatten(elements: &[Self], _: usize) -> (Cow<'_, [u64]>, usize) {
        (elements.as_flattened().into(), 4)
    }
}

impl Storage for Limbs {
    const CAPACITY: (&'static str, usize) = ("FpBig", usize::MAX);

    #[inline(always)]
    fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Self {
        Self::filled(len, fill)
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        self.words()
    }

    fn flatten(elements: &[Self], len: usize) -> (Cow<'_, [u64]>, usize) {
        (elements.iter().flat_map(|element| &element.words()[..len]).copied().collect(), len)
    }
}

/// The element that `$body` writes to `$out`, with the usual widths as constants.
macro_rules! compute {
    ($field:ident, |$out:ident| $body:expr) => {
        match $field.modulus.width() {
            4 if E::CAPACITY.1 == 4 => E::filled(4, |$out| $body),
            2 if E::CAPACITY.1 == 4 => E::filled(2, |$out| $body),
            len => E::filled(len, |$out| $body),
        }
    };
}

impl<E: Storage> Wide<E> {
    /// The field with `p` elements.
    ///
    /// # Errors
    /// If `p` is not prime, is 2, or is too large for the type.
    pub fn new(p: &BigUint) -> Result<Self, FieldError> {
        FieldSpec::prime(p.clone())?;
        if !p.bit(0) || crate::limbs::count(p) > E::CAPACITY.1 {
            return Err(FieldError::WrongType(E::CAPACITY.0));
        }
        Ok(Self::from_prime(p, Isa::best()))
    }

    pub(crate) fn from_prime(p: &BigUint, isa: Isa) -> Self {
        let modulus = Montgomery::new(p);
        let shared = Shared::new(p, modulus.transform_scale(), isa);
        Self { modulus: modulus.into(), shared, element: PhantomData }
    }

    #[inline(always)]
    fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a E, &'a E)>) -> E {
        compute!(self, |out| {
            let mut sum = Accumulator::zero(2 * out.len() + 1);
            for (a, b) in pairs {
                Montgomery::accumulate(out.len(), &mut sum, a.words(), b.words());
            }
            self.modulus.reduce(&mut sum, out);
        })
    }
}

impl<E: Storage> Ring for Wide<E> {
    type Elem = E;

    #[inline]
    fn zero(&self) -> E {
        E::filled(self.modulus.width(), |_| {})
    }

    fn one(&self) -> E {
        E::filled(self.modulus.width(), |out| out.copy_from_slice(self.modulus.one()))
    }

    fn add(&self, a: &E, b: &E) -> E {
        compute!(self, |out| {
            out.copy_from_slice(&a.words()[..out.len()]);
            self.modulus.add(out, b.words());
        })
    }

    fn sub(&self, a: &E, b: &E) -> E {
        compute!(self, |out| {
            out.copy_from_slice(&a.words()[..out.len()]);
            self.modulus.sub(out, b.words());
        })
    }

    fn mul(&self, a: &E, b: &E) -> E {
        compute!(self, |out| self.modulus.mul(a.words(), b.words(), out))
    }
}

impl<E: Storage> Field for Wide<E> {
    fn spec(&self) -> &FieldSpec {
        &self.shared.spec
    }

    fn with_simd(&self, level: SimdLevel) -> Self {
        Self::from_prime(self.characteristic(), Isa::at_most(level))
    }

    #[inline]
    fn is_zero(&self, a: &E) -> bool {
        a.words().iter().all(|&limb| limb == 0)
    }

    fn inv(&self, a: &E) -> Option<E> {
        (!self.is_zero(a)).then(|| compute!(self, |out| self.modulus.invert(a.words(), out)))
    }

    fn integer(&self, n: u64) -> E {
        E::filled(self.modulus.width(), |out| self.modulus.encode(&[n], out))
    }

    fn element(&self, digits: &[BigUint]) -> E {
        let residue = self.shared.residue(digits).to_u64_digits();
        E::filled(self.modulus.width(), |out| self.modulus.encode(&residue, out))
    }

    fn digits(&self, a: &E) -> Vec<BigUint> {
        vec![self.modulus.decode(a.words())]
    }

    fn random(&self, rng: &mut Rng) -> E {
        self.big_integer(&rng.big_below(self.characteristic()))
    }

    fn dot(&self, a: &[E], b: &[E]) -> E {
        self.sum_of_products(a.iter().zip(b))
    }

    fn add_combination(&self, target: &mut [E], factors: &[E], rows: &[&[E]]) {
        for (i, entry) in target.iter_mut().enumerate() {
            *entry =
                self.add(entry, &self.sum_of_products(factors.iter().zip(rows.iter().map(|row| &row[i]))));
        }
    }

    fn add_sparse_combination(&self, target: &mut [E], factors: &[E], indices: &[u32], table: &[E]) {
        let width = target.len();
        for (i, entry) in target.iter_mut().enumerate() {
            let column = indices.iter().map(|&index| &table[index as usize * width + i]);
            *entry = self.add(entry, &self.sum_of_products(factors.iter().zip(column)));
        }
    }
}

impl<E: Storage> Convolution for Wide<E> {
    fn engine(&self) -> &Engine {
        &self.shared.engine
    }

    fn product_cutoffs(&self) -> ProductCutoffs {
        WIDE_PRODUCT
    }

    fn pack<'a>(&self, coefficients: &'a [E], _: usize) -> Integers<'a> {
        let (limbs, width) = E::flatten(coefficients, self.modulus.width());
        Integers::Limbs { limbs, width }
    }

    fn unpack(&self, residues: &Residues, _: usize) -> Vec<E> {
        residues
            .map(|digits, weights| compute!(self, |out| self.modulus.reduce_weighted(digits, weights, out)))
    }
}
