//! A curve in Kronecker form, and its fibres.
//!
//! In Noether position the minimal polynomial q of T, and the product of q′ with each coordinate,
//! are polynomials whose total degree is that of the curve. So series to that precision are exact.

use ff_core::{Control, Field};
use poly_univariate::Poly;

use crate::bivariate::Bivariate;
use crate::equations::Equations;
use crate::failure::Failure;
use crate::fiber::Fiber;
use crate::lifting::{Branches, lift};
use crate::ring::CurveRing;

/// The coefficients of q and of each numerator, one after another, as polynomials in t.
#[derive(Clone, Debug)]
pub(crate) struct Curve<F: Field> {
    degree: usize,
    coefficients: Vec<Vec<F::Elem>>,
    /// `1, 2, …, degree`.
    exponents: Vec<F::Elem>,
}

/// The curve at one value of t.
pub(crate) struct Section<'a, F: Field> {
    pub(crate) ring: CurveRing<'a, F>,
    pub(crate) minimal: Poly<F>,
    pub(crate) derivative: Poly<F>,
    /// `degree` coefficients for each coordinate before T.
    pub(crate) numerators: &'a [F::Elem],
}

impl<F: Field> Curve<F> {
    /// The curve of `equations` through `fiber`, which is its whole fibre at t = 0.
    pub(crate) fn through(
        field: &F,
        equations: Equations<F>,
        fiber: &Fiber<F>,
        control: &Control,
    ) -> Result<Self, Failure> {
        let degree = fiber.degree();
        let Branches { minimal, unknowns } = lift(field, equations, fiber, degree + 1, control)?;
        let ring = CurveRing::new(field, &minimal, degree + 1, 2 * degree);
        let numerators = ring.scale_all(&minimal.derivative(field), &unknowns);
        let parts = || [&minimal].into_iter().chain(&numerators);
        if !parts().all(|part| part.has_degree_at_most(field, degree)) {
            return Err(Failure::Degenerate("no coordinates in Noether position were found"));
        }
        let columns = parts()
            .flat_map(|part| (0..degree).map(|j| Poly::new(field, part.column(j)).into_coefficients()));
        let exponents = (1..=degree as u64).map(|j| field.integer(j)).collect();
        Ok(Self { degree, coefficients: columns.collect(), exponents })
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    /// Whether T and t are the only coordinates.
    pub(crate) fn is_plane(&self) -> bool {
        self.coefficients.len() == self.degree
    }

    /// The polynomials in t whose values make a [`section`](Self::section).
    pub(crate) fn coefficients(&self) -> &[Vec<F::Elem>] {
        &self.coefficients
    }

    /// The fibre where the coefficients have these values.
    pub(crate) fn section<'a>(&self, field: &'a F, values: &'a [F::Elem]) -> Section<'a, F> {
        let (lower, numerators) = values.split_at(self.degree);
        let minimal = Bivariate::from_row([lower, &[field.one()]].concat());
        let (ring, minimal) = (CurveRing::new(field, &minimal, 1, 0), minimal.first_row(field));
        let mut derivative = minimal.coefficients()[1..].to_vec();
        field.mul_slice(&mut derivative, &self.exponents);
        Section { ring, minimal, derivative: Poly::new(field, derivative), numerators }
    }
}

impl<F: Field> Section<'_, F> {
    fn numerators(&self) -> impl Iterator<Item = &[F::Elem]> {
        self.numerators.chunks(self.ring.degree())
    }

    /// The coordinates before T as polynomials in T, given the inverse of q′.
    pub(crate) fn unknowns(&self, inverse: Vec<F::Elem>) -> Vec<Bivariate<F>> {
        let numerators: Vec<_> =
            self.numerators().map(|numerator| Bivariate::from_row(numerator.to_vec())).collect();
        self.ring.scale_all(&Bivariate::from_row(inverse), &numerators)
    }

    /// The sums over the points of h times 1, each coordinate before T, and T. They are dot products
    /// of the numerators with the expansion of `h/q` at infinity.
    pub(crate) fn traces(&self, expansion: &[F::Elem]) -> Vec<F::Elem> {
        let (field, derivative) = (self.ring.field, self.derivative.coefficients());
        let mut traces = vec![field.dot(expansion, derivative)];
        traces.extend(self.numerators().map(|numerator| field.dot(expansion, numerator)));
        // The numerator of T is `T·q′ - degree·q`.
        let excess = field
            .mul(&field.integer(expansion.len() as u64), &field.dot(expansion, self.minimal.coefficients()));
        traces.push(field.sub(&field.dot(&expansion[1..], derivative), &excess));
        traces
    }

    /// The point at a root of q, with T last, or `None` if that root is repeated.
    pub(crate) fn point(&self, root: &F::Elem) -> Option<Vec<F::Elem>> {
        let field = self.ring.field;
        let powers = field.powers(root, self.ring.degree());
        let slope = field.dot(self.derivative.coefficients(), &powers);
        let unknowns = self.numerators().map(|numerator| field.div(&field.dot(numerator, &powers), &slope));
        unknowns.chain([Some(root.clone())]).collect()
    }
}

/// The values of `polynomials` at one point.
pub(crate) fn values_at<F: Field>(field: &F, polynomials: &[Vec<F::Elem>], point: &F::Elem) -> Vec<F::Elem> {
    let powers = field.powers(point, polynomials.iter().map(Vec::len).max().unwrap_or(0));
    polynomials.iter().map(|polynomial| field.dot(polynomial, &powers)).collect()
}
