//! The curves `y² + h(x)·y = f(x)`: their recognition, smoothness and genus.

use ff_core::{Embedding, ExtensionField, Field};
use poly_multi_slp::MultiPoly;
use poly_univariate::Poly;

use crate::cutoffs::MAX_DEGREE;

/// Why an equation defines no hyperelliptic curve.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// The equation does not have the form `c·y² + h(x)·y = f(x)` in two variables.
    #[error("the equation is not hyperelliptic: it must have the form y^2 + h(x)*y = f(x), in two variables")]
    NotHyperelliptic,
    /// The equation has that form, but defines a rational curve or a pair of them.
    #[error("the curve is not hyperelliptic: its genus is 0")]
    GenusZero,
    /// The affine curve has a singular point over the algebraic closure.
    #[error("the curve is singular")]
    Singular,
    /// The degree in x is beyond a fixed limit.
    #[error("the degree of the curve is above the limit of {MAX_DEGREE}")]
    TooLarge,
}

/// The smooth projective curve with an affine model `y² + h(x)·y = f(x)`, of genus at least 1.
///
/// The stored model differs from the given one by adding a polynomial in x to y. In odd
/// characteristic that makes h zero. In characteristic 2 it only cancels needless top terms of f.
///
/// ```
/// use ff_core::Fp32;
/// use hyperelliptic_jac::{Curve, CurveError};
/// use poly_univariate::Poly;
///
/// let field = Fp32::new(7)?;
/// let curve = |f: &[i64]| Curve::new(&field, Poly::zero(), Poly::from_integers(&field, f));
/// assert_eq!(curve(&[1, 0, 0, 0, 0, 1])?.genus(), 2);
/// assert_eq!(curve(&[0, 0, 1, 1]), Err(CurveError::Singular));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve<F: Field> {
    pub(crate) h: Poly<F>,
    pub(crate) f: Poly<F>,
    pub(crate) genus: usize,
}

impl<F: Field> Curve<F> {
    /// The curve `y² + h·y = f`.
    ///
    /// # Errors
    /// If the affine curve is singular, the genus is 0, or a degree is above 2^14.
    pub fn new(field: &F, mut h: Poly<F>, mut f: Poly<F>) -> Result<Self, CurveError> {
        if h.len().max(f.len()) > MAX_DEGREE + 1 {
            return Err(CurveError::TooLarge);
        }
        let smooth = if is_binary(field) {
            while let Some(top) = f.degree().filter(|&d| d % 2 == 0 && d >= 2 * h.len()) {
                let shift = Poly::monomial(field, field.pth_root(&f.coefficient(field, top)), top / 2);
                f = f.add(field, &shift.mul(field, &shift.add(field, &h)));
            }
            let slopes = h.derivative(field).pow(field, 2).mul(field, &f);
            h.gcd(field, &slopes.add(field, &f.derivative(field).pow(field, 2))).len() == 1
        } else {
            let quarter = field.inv(&field.integer(4)).expect("an odd characteristic");
            f = f.add(field, &std::mem::take(&mut h).pow(field, 2).scale(field, &quarter));
            f.is_squarefree(field)
        };
        if !smooth {
            return Err(CurveError::Singular);
        }
        match h.len().max(f.len() / 2 + 1).saturating_sub(2) {
            0 => Err(CurveError::GenusZero),
            genus => Ok(Self { h, f, genus }),
        }
    }

    /// The curve `polynomial = 0`. Either variable may be y, with any non-zero constant on `y²`.
    ///
    /// ```
    /// use ff_core::{Fp32, Ring};
    /// use hyperelliptic_jac::Curve;
    /// use poly_multi_slp::MultiPoly;
    ///
    /// let field = Fp32::new(7)?;
    /// let polynomial = MultiPoly::from_terms(&field, 2, [(3, [2, 0]), (1, [0, 5]), (1, [0, 0])]);
    /// assert_eq!(Curve::from_polynomial(&field, &polynomial)?.genus(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomial does not have that form in two variables, and as [`new`](Self::new).
    pub fn from_polynomial(field: &F, polynomial: &MultiPoly<F>) -> Result<Self, CurveError> {
        let is_ordinate = |&y: &usize| {
            polynomial.variables() == 2
                && polynomial.degree_in(y) == 2
                && polynomial.terms().all(|(_, monomial)| monomial[y] < 2 || monomial[1 - y] == 0)
        };
        let y = [1, 0].into_iter().find(is_ordinate).ok_or(CurveError::NotHyperelliptic)?;
        if polynomial.degree_in(1 - y) as usize > MAX_DEGREE {
            return Err(CurveError::TooLarge);
        }
        let parts = polynomial.coefficients_in(y);
        let unit = field.inv(&parts[2].constant_term(field)).expect("the degree in y is 2");
        let part = |i: usize| {
            Poly::new(field, parts[i].to_univariate(field, 1 - y).expect("only x is left"))
                .scale(field, &unit)
        };
        Self::new(field, part(1), part(0).neg(field))
    }

    /// The genus g.
    pub fn genus(&self) -> usize {
        self.genus
    }

    /// The polynomial h of the stored model, of degree at most g + 1.
    pub fn h(&self) -> &Poly<F> {
        &self.h
    }

    /// The polynomial f of the stored model, of degree at most 2g + 2.
    pub fn f(&self) -> &Poly<F> {
        &self.f
    }

    /// The same model over a larger field.
    pub fn lift(&self, embedding: &Embedding<F>) -> Curve<ExtensionField> {
        self.map(embedding.target(), |c| embedding.lift(c))
    }

    /// The model with the images of the coefficients under an injective homomorphism.
    pub(crate) fn map<G: Field>(&self, target: &G, image: impl Fn(&F::Elem) -> G::Elem) -> Curve<G> {
        let [h, f] = [&self.h, &self.f].map(|poly| poly.map_coefficients(target, &image));
        Curve { h, f, genus: self.genus }
    }
}

impl<F: Field> PartialEq for Curve<F> {
    fn eq(&self, other: &Self) -> bool {
        self.h == other.h && self.f == other.f
    }
}

impl<F: Field> Eq for Curve<F> {}

pub(crate) fn is_binary<F: Field>(field: &F) -> bool {
    field.characteristic_saturating() == 2
}
