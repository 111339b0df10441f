//! Case distinctions on the factors of one equation: those that it shows, and its absolute factors.

use factor_multivar::{AbsoluteFactor, absolute_factors};
use ff_core::{Field, Halt};
use poly_multi_slp::{MultiPoly, PolySystem, Program};

use super::{Inspected, Reduced};
use crate::cutoffs::{FACTORED_TERMS, MAX_CASE_DEPTH};
use crate::search::Search;

impl<F: Field> Inspected<'_, F> {
    /// For an equation that is written as a product or a power, or that a variable divides: one case
    /// for each factor, where those before it do not vanish.
    pub(super) fn by_factors(&self) -> Option<Vec<Reduced<F>>> {
        let (field, size) = (self.field, self.system.variables());
        let (index, factors) = self.equations.iter().enumerate().find_map(|(index, item)| {
            let by_variables = || {
                Some(Program::from_polynomials(field, size, &monomial_factors(field, item.terms.as_ref()?)?))
            };
            Some((index, self.system.equations().factors(field, index).or_else(by_variables)?))
        })?;
        let case = |k: usize| self.replacing(index, Some(&factors.select([k])), Some(&factors.select(0..k)));
        Some((0..factors.outputs()).map(|k| Reduced::identity(field, case(k))).collect())
    }
}

impl<F: Field> Search<F> {
    /// Disjoint systems with the same rational points, if some equation is not absolutely irreducible.
    /// This costs a factoring, but can save a decomposition.
    pub(crate) fn by_absolute_factors(
        &mut self,
        system: &PolySystem<F>,
        depth: usize,
    ) -> Result<Option<Vec<Reduced<F>>>, Halt> {
        let (field, size) = (self.field.clone(), system.variables());
        let seen = self.inspect(&field, system)?;
        let polynomials =
            seen.equations.iter().enumerate().filter_map(|(index, item)| Some((index, item.terms.as_ref()?)));
        for (index, terms) in
            polynomials.filter(|(_, terms)| depth < MAX_CASE_DEPTH && terms.len() <= FACTORED_TERMS)
        {
            let factors = absolute_factors(&field, terms, &mut self.rng, &self.control)?;
            if factors.iter().all(|factor| factor.conjugate.total_degree() < terms.total_degree()) {
                let whole: Vec<_> = factors.iter().map(|factor| factor.polynomial.clone()).collect();
                let case = |(k, factor)| {
                    let [zero, nonzero] = [&coordinates(&field, factor), &whole[..k]]
                        .map(|items| Program::from_polynomials(&field, size, items));
                    Reduced::identity(&field, seen.replacing(index, Some(&zero), Some(&nonzero)))
                };
                return Ok(Some(factors.iter().enumerate().map(case).collect()));
            }
        }
        Ok(None)
    }
}

/// The coordinates of one conjugate on a basis of its field. They all vanish exactly at the rational
/// zeros of the factor.
pub(crate) fn coordinates<F: Field>(field: &F, factor: &AbsoluteFactor<F>) -> Vec<MultiPoly<F>> {
    let coordinate = |k: usize| {
        factor.conjugate.map_coefficients(field, |c| factor.embedding.coordinates(c).swap_remove(k))
    };
    (0..factor.embedding.degree()).map(coordinate).collect()
}

/// The variables that divide a polynomial of degree above 1 and its cofactor, if there are any.
fn monomial_factors<F: Field>(field: &F, polynomial: &MultiPoly<F>) -> Option<Vec<MultiPoly<F>>> {
    let size = polynomial.variables();
    let common: Vec<u32> =
        (0..size).map(|i| polynomial.terms().map(|(_, monomial)| monomial[i]).min().unwrap_or(0)).collect();
    let mut factors: Vec<_> =
        (0..size).filter(|&i| common[i] > 0).map(|i| MultiPoly::variable(field, size, i)).collect();
    if factors.is_empty() || polynomial.total_degree() <= 1 {
        return None;
    }
    let exponents =
        polynomial.terms().flat_map(|(_, monomial)| monomial.iter().zip(&common).map(|(e, c)| e - c));
    let cofactor = MultiPoly::from_flat(field, size, polynomial.coefficients().to_vec(), exponents.collect());
    factors.extend(Some(cofactor).filter(|cofactor| !cofactor.is_constant()));
    Some(factors)
}
