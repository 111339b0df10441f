//! Prime fields of several limbs, in Montgomery form: one implementation over two kinds of storage.

use std::marker::PhantomData;
use std::sync::Arc;

use num_bigint::BigUint;

use super::montgomery::{Accumulator, Montgomery};
use super::rows::{Indexed, Strided};
use super::{Shared, fp256_kernels as kernels};
use crate::cutoffs::{ProductCutoffs, WIDE_PRODUCT};
use crate::matrix::{product_by_dots, product_shape};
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

/// The limbs of an element, possibly followed by zeros.
pub trait Storage: Element {
    /// The name of the field type, and the most limbs that it holds.
    const CAPACITY: (&'static str, usize);

    /// The element that `fill` writes over `len` zeros.
    fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Self;

    fn words(&self) -> &[u64];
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
        let modulus = Montgomery::new(p, isa);
        let shared = Shared::new(p, modulus.transform_scale(), isa);
        Self { modulus: modulus.into(), shared, element: PhantomData }
    }

    fn encode(&self, residue: &[u64]) -> E {
        E::filled(self.modulus.width(), |out| self.modulus.encode(residue, out))
    }

    fn invert(&self, a: &E) -> E {
        compute!(self, |out| self.modulus.invert(a.words(), out))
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

/// The methods of [`Field`] that do not depend on the storage.
macro_rules! scalar_methods {
    () => {
        fn spec(&self) -> &FieldSpec {
            &self.shared.spec
        }

        fn with_simd(&self, level: SimdLevel) -> Self {
            Self::from_prime(self.characteristic(), Isa::at_most(level))
        }

        #[inline]
        fn is_zero(&self, a: &Self::Elem) -> bool {
            Storage::words(a).iter().all(|&limb| limb == 0)
        }

        fn inv(&self, a: &Self::Elem) -> Option<Self::Elem> {
            (!self.is_zero(a)).then(|| self.invert(a))
        }

        fn integer(&self, n: u64) -> Self::Elem {
            self.encode(&[n])
        }

        fn element(&self, digits: &[BigUint]) -> Self::Elem {
            self.encode(&self.shared.residue(digits).to_u64_digits())
        }

        fn digits(&self, a: &Self::Elem) -> Vec<BigUint> {
            vec![self.modulus.decode(Storage::words(a))]
        }

        /// A uniform residue is uniform in Montgomery form too.
        fn random(&self, rng: &mut Rng) -> Self::Elem {
            Storage::filled(self.modulus.width(), |out| self.modulus.random(rng, out))
        }
    };
}

impl Field for Fp256 {
    scalar_methods!();

    fn scale(&self, target: &mut [[u64; 4]], factor: &[u64; 4]) {
        let source = target.to_vec();
        target.fill([0; 4]);
        self.add_scaled(target, factor, &source);
    }

    fn add_scaled(&self, target: &mut [[u64; 4]], factor: &[u64; 4], source: &[[u64; 4]]) {
        let len = target.len().min(source.len());
        self.add_combination(&mut target[..len], &[*factor], &[source]);
    }

    fn dot(&self, a: &[[u64; 4]], b: &[[u64; 4]]) -> [u64; 4] {
        let len = a.len().min(b.len());
        kernels::dot(self.modulus.isa, &self.modulus, &a[..len], &b[..len])
    }

    fn add_combination(&self, target: &mut [[u64; 4]], factors: &[[u64; 4]], rows: &[&[[u64; 4]]]) {
        kernels::combine_slices(self.modulus.isa, &self.modulus, target, factors, rows);
    }

    fn add_sparse_combination(
        &self,
        target: &mut [[u64; 4]],
        factors: &[[u64; 4]],
        indices: &[u32],
        table: &[[u64; 4]],
    ) {
        let rows = Indexed { table, width: target.len(), indices };
        kernels::combine_indexed(self.modulus.isa, &self.modulus, target, factors, rows);
    }

    fn add_matrix_product(&self, target: &mut [[u64; 4]], a: &[[u64; 4]], b: &[[u64; 4]], inner: usize) {
        let Some((_, columns @ 8..)) = product_shape(target, a, b, inner) else {
            return product_by_dots(self, target, a, b, inner);
        };
        for (target, factors) in target.chunks_exact_mut(columns).zip(a.chunks_exact(inner)) {
            kernels::combine_strided(
                self.modulus.isa,
                &self.modulus,
                target,
                factors,
                Strided { entries: b, step: columns },
            );
        }
    }
}

impl Convolution for Fp256 {
    fn engine(&self) -> &Engine {
        &self.shared.engine
    }

    fn product_cutoffs(&self) -> ProductCutoffs {
        WIDE_PRODUCT
    }

    fn pack<'a>(&self, coefficients: &'a [[u64; 4]], _: usize) -> Integers<'a> {
        Integers::Limbs { limbs: coefficients.as_flattened().into(), width: 4 }
    }

    fn unpack(&self, residues: &Residues, _: usize) -> Vec<[u64; 4]> {
        kernels::unpack(&self.modulus, residues)
    }
}

impl FpBig {
    fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a Limbs, &'a Limbs)>) -> Limbs {
        Limbs::filled(self.modulus.width(), |out| {
            let mut sum = Accumulator::zero(2 * out.len() + 1);
            pairs.for_each(|(a, b)| Montgomery::accumulate(out.len(), &mut sum, a.words(), b.words()));
            self.modulus.reduce(&mut sum, out);
        })
    }
}

impl Field for FpBig {
    scalar_methods!();

    fn dot(&self, a: &[Limbs], b: &[Limbs]) -> Limbs {
        self.sum_of_products(a.iter().zip(b))
    }

    fn add_combination(&self, target: &mut [Limbs], factors: &[Limbs], rows: &[&[Limbs]]) {
        for (i, entry) in target.iter_mut().enumerate() {
            *entry =
                self.add(entry, &self.sum_of_products(factors.iter().zip(rows.iter().map(|row| &row[i]))));
        }
    }
}

impl Convolution for FpBig {
    fn engine(&self) -> &Engine {
        &self.shared.engine
    }

    fn product_cutoffs(&self) -> ProductCutoffs {
        WIDE_PRODUCT
    }

    fn pack<'a>(&self, coefficients: &'a [Limbs], _: usize) -> Integers<'a> {
        let width = self.modulus.width();
        Integers::Limbs {
            limbs: coefficients.iter().flat_map(|c| &c.words()[..width]).copied().collect(),
            width,
        }
    }

    fn unpack(&self, residues: &Residues, _: usize) -> Vec<Limbs> {
        let (m, weights) = (&self.modulus, residues.weights());
        residues.map(|digits| {
            std::array::from_fn(|lane| {
                Limbs::filled(m.width(), |out| m.reduce_weighted(digits, lane, weights, out))
            })
        })
    }
}
