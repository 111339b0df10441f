//! The intersection of a curve with a hypersurface G = 0 (Cafure and Matera, sections 4.2 and 4.3).
//!
//! The norm R(t) of G vanishes at the fibres that meet the hypersurface. For a coordinate y, the
//! product `N_y = R·Tr(y/G)` is a polynomial too, and at a simple root of R only the point of
//! intersection contributes to it, so that `y = N_y/N_1` there. All have degree at most `δ·deg G`,
//! and are interpolated from as many independent fibres. This holds in every characteristic.

mod lockstep;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ff_core::{Control, Field, Halt, LANES, Ring, Rng, parallel};
use lockstep::{Extra, Outcome, norms};
use poly_univariate::{GeometricPoints, Modulus, Poly};

use crate::curve::{Curve, Section, values_at};
use crate::cutoffs::MIN_BATCH;
use crate::equations::{Equations, FiberEvaluator};
use crate::failure::{Failure, retryable};
use crate::fiber::Fiber;

/// A curve and the equation that cuts it.
pub(crate) struct Intersection<'a, F: Field> {
    field: &'a F,
    curve: &'a Curve<F>,
    equation: FiberEvaluator<F>,
    /// The polynomials in t whose values the equation needs.
    scalars: Vec<Vec<F::Elem>>,
    /// The bound on the number of points.
    bound: usize,
}

/// R, then `N_1`, then `N_y` for each coordinate y but t.
pub(crate) struct Eliminants<F: Field>(Vec<Poly<F>>);

impl<'a, F: Field> Intersection<'a, F> {
    pub(crate) fn new(field: &'a F, curve: &'a Curve<F>, equation: Equations<F>) -> Self {
        let bound = curve.degree() * equation.degrees()[0].max(1) as usize;
        let (equation, scalars) = equation.evaluator().on_fibers(field);
        Self { field, curve, equation, scalars, bound }
    }

    /// The norm R alone.
    pub(crate) fn norm(&self, rng: &mut Rng, control: &Control) -> Result<Poly<F>, Failure> {
        let norm = self.interpolate(Extra::Nothing, rng, control)?.swap_remove(0);
        if norm.is_zero() { Err(Failure::NOT_REGULAR) } else { Ok(norm) }
    }

    pub(crate) fn eliminants(&self, rng: &mut Rng, control: &Control) -> Result<Eliminants<F>, Failure> {
        self.interpolate(Extra::Expansion, rng, control).map(Eliminants)
    }

    /// The points with coordinates in the field above a root `t` of the norm, with t last; or `None`
    /// if T does not separate that fibre.
    pub(crate) fn points_above(
        &self,
        t: &F::Elem,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Vec<Vec<F::Elem>>>, Halt> {
        let field = self.field;
        let [curve, scalars] = [self.curve.coefficients(), &self.scalars].map(|all| values_at(field, all, t));
        let section = self.curve.section(field, &curve);
        let Some(values) = self.values(std::slice::from_ref(&section), &[scalars], control)? else {
            return Ok(None);
        };
        let roots = section.minimal.gcd(field, &values[0]).roots(field, rng, control)?;
        Ok(roots.iter().map(|root| Some([section.point(root)?, vec![t.clone()]].concat())).collect())
    }

    /// The norm, and with the expansions also the other eliminants. A few sets of fibres are tried, since one bad
    /// fibre spoils its set.
    fn interpolate(&self, extra: Extra, rng: &mut Rng, control: &Control) -> Result<Vec<Poly<F>>, Failure> {
        const TRIES: usize = 3;
        let field = self.field;
        let batch = self.batch_len().min(self.bound + 1);
        let held = batch * (self.curve.coefficients().len() + self.scalars.len()) + 64 * self.bound;
        control.reserve(held as u64 * field.spec().element_bytes())?;
        let mut progressions = std::iter::repeat_with(|| {
            let (first, ratio) = (field.random(rng), field.random(rng));
            Some((GeometricPoints::new(field, &first, &ratio, self.bound + 1)?, first, ratio))
        })
        .take(16 * TRIES)
        .flatten();
        for (points, first, ratio) in progressions.by_ref().take(TRIES) {
            let Ok(values) = retryable(self.tabulate(extra, first, &ratio, control))? else { continue };
            let column = |j: usize| values.iter().map(|row| row[j].clone()).collect::<Vec<_>>();
            return Ok(parallel::map(values[0].len(), |j| points.interpolate(&column(j))));
        }
        Err(Failure::NOT_REGULAR)
    }

    fn batch_len(&self) -> usize {
        let most = MIN_BATCH.max(3 * self.curve.degree());
        (self.bound + 1).div_ceil((self.bound + 1).div_ceil(most))
    }

    /// The values of the eliminants at `first·ratio^i`.
    fn tabulate(
        &self,
        extra: Extra,
        mut first: F::Elem,
        ratio: &F::Elem,
        control: &Control,
    ) -> Result<Vec<Vec<F::Elem>>, Failure> {
        let (field, total) = (self.field, self.bound + 1);
        let mut rows = Vec::with_capacity(total);
        while rows.len() < total {
            let (done, count) = (rows.len(), self.batch_len().min(total - rows.len()));
            let points = GeometricPoints::new(field, &first, ratio, count).expect("a part of a progression");
            let [curve, scalars] =
                [self.curve.coefficients(), &self.scalars].map(|all| evaluate_all(&points, all));
            let spoiled = AtomicBool::new(false);
            let runs = parallel::try_map(count.div_ceil(LANES), |run| {
                control.report("intersecting", done + run * LANES, total)?;
                let fibers = run * LANES..count.min((run + 1) * LANES);
                let measured = if spoiled.load(Relaxed) {
                    None
                } else {
                    self.measure(
                        extra,
                        &by_fiber(&curve, fibers.clone()),
                        &by_fiber(&scalars, fibers),
                        control,
                    )?
                };
                spoiled.fetch_or(measured.is_none(), Relaxed);
                measured.ok_or(Failure::NOT_REGULAR)
            })?;
            rows.extend(runs.into_iter().flatten());
            first = field.mul(&first, &field.pow(ratio, count as u64));
        }
        Ok(rows)
    }

    /// The values of the eliminants on a few fibres, unless one of those is bad.
    fn measure(
        &self,
        extra: Extra,
        curve: &[Vec<F::Elem>],
        scalars: &[Vec<F::Elem>],
        control: &Control,
    ) -> Result<Option<Vec<Vec<F::Elem>>>, Halt> {
        let field = self.field;
        let sections: Vec<_> = curve.iter().map(|values| self.curve.section(field, values)).collect();
        let Some(values) = self.values(&sections, scalars, control)? else { return Ok(None) };
        let pairs: Vec<_> =
            sections.iter().zip(&values).map(|(section, value)| [&section.minimal, value]).collect();
        let row = |(section, outcome): (&Section<F>, Outcome<F>)| {
            if extra == Extra::Nothing {
                return Some(vec![outcome.map_or(field.zero(), |(norm, _)| norm)]);
            }
            let (norm, expansion) = outcome?;
            let mut row = [vec![field.one()], section.traces(&expansion)].concat();
            field.scale(&mut row, &norm);
            Some(row)
        };
        Ok(sections.iter().zip(norms(field, &pairs, extra)).map(row).collect())
    }

    /// The values of G on a few fibres, unless T fails to separate one.
    fn values(
        &self,
        sections: &[Section<F>],
        scalars: &[Vec<F::Elem>],
        control: &Control,
    ) -> Result<Option<Vec<Poly<F>>>, Halt> {
        let inverses = if self.curve.is_plane() {
            vec![Some((self.field.one(), Vec::new())); sections.len()]
        } else {
            norms(
                self.field,
                &sections.iter().map(|section| [&section.minimal, &section.derivative]).collect::<Vec<_>>(),
                Extra::Inverse,
            )
        };
        let mut values = Vec::with_capacity(sections.len());
        for ((section, scalars), inverse) in sections.iter().zip(scalars).zip(inverses) {
            let Some((_, inverse)) = inverse else { return Ok(None) };
            values.push(self.equation.evaluate(
                &section.ring,
                &section.unknowns(inverse),
                scalars,
                control,
            )?);
        }
        Ok(Some(values))
    }
}

/// The entries of the columns for each of some neighbouring fibres.
fn by_fiber<T: Clone>(columns: &[Vec<T>], fibers: std::ops::Range<usize>) -> Vec<Vec<T>> {
    let mut rows: Vec<Vec<T>> = fibers.clone().map(|_| Vec::with_capacity(columns.len())).collect();
    for column in columns {
        rows.iter_mut().zip(&column[fibers.clone()]).for_each(|(row, entry)| row.push(entry.clone()));
    }
    rows
}

fn evaluate_all<F: Field>(points: &GeometricPoints<F>, polynomials: &[Vec<F::Elem>]) -> Vec<Vec<F::Elem>> {
    let evaluator = points.evaluator(polynomials.iter().map(Vec::len).max().unwrap_or(0));
    parallel::map(polynomials.len(), |j| evaluator.evaluate(&polynomials[j]))
}

impl<F: Field> Eliminants<F> {
    pub(crate) fn norm(&self) -> &Poly<F> {
        &self.0[0]
    }

    /// The points above the roots of a `factor` of the norm, or `None` unless each is a simple root.
    pub(crate) fn fiber(&self, field: &F, factor: &Poly<F>) -> Option<Fiber<F>> {
        let ring = Modulus::new(field, factor);
        let slope = self.norm().derivative(field);
        // One inversion tests the derivative and inverts N_1.
        let inverse = ring.inverse(&ring.mul(&slope, &self.0[1]))?;
        let inverse = ring.multiplier(&ring.mul(&inverse, &slope));
        let unknowns =
            parallel::map(self.0.len() - 2, |j| ring.mul_prepared(&ring.reduce(&self.0[j + 2]), &inverse));
        Some(Fiber { minimal: ring.polynomial().clone(), unknowns })
    }
}
