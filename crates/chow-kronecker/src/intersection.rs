//! The intersection of a curve with a hypersurface G = 0 (Cafure and Matera, sections 4.2 and 4.3).
//!
//! The norm R(t) of G vanishes at the fibres that meet the hypersurface. For a coordinate y, the
//! product `N_y = R·Tr(y/G)` is a polynomial too, and at a simple root of R only the point of
//! intersection contributes to it, so that `y = N_y/N_1` there. All have degree at most `δ·deg G`,
//! and are interpolated from as many independent fibres. This holds in every characteristic.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ff_core::{Control, Field, Halt, Ring, Rng, parallel};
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
    widest: usize,
    /// The bound on the number of points.
    bound: usize,
}

/// R, then `N_1`, then `N_y` for each coordinate y but t.
pub(crate) struct Eliminants<F: Field>(Vec<Poly<F>>);

/// What to find on one fibre, from the value of G on it.
type Measure<'a, F> = &'a (dyn Fn(&Section<F>, Poly<F>) -> Option<Vec<<F as Ring>::Elem>> + Sync);

impl<'a, F: Field> Intersection<'a, F> {
    pub(crate) fn new(field: &'a F, curve: &'a Curve<F>, equation: Equations<F>) -> Self {
        let bound = curve.degree() * equation.degrees()[0].max(1) as usize;
        let evaluator = equation.evaluator();
        let widest = evaluator.widest(curve.degree());
        let (equation, scalars) = evaluator.on_fibers(field);
        Self { field, curve, equation, scalars, widest, bound }
    }

    /// The norm R alone.
    pub(crate) fn norm(&self, rng: &mut Rng, control: &Control) -> Result<Poly<F>, Failure> {
        let measure =
            |section: &Section<F>, value: Poly<F>| Some(vec![section.minimal.resultant(self.field, &value)]);
        let norm = self.interpolate(&measure, rng, control)?.swap_remove(0);
        if norm.is_zero() { Err(Failure::NOT_REGULAR) } else { Ok(norm) }
    }

    pub(crate) fn eliminants(&self, rng: &mut Rng, control: &Control) -> Result<Eliminants<F>, Failure> {
        let measure = |section: &Section<F>, value: Poly<F>| {
            let (norm, inverse) = section.minimal.resultant_and_inverse(self.field, &value)?;
            let mut values = [vec![self.field.one()], section.traces(inverse)].concat();
            self.field.scale(&mut values, &norm);
            Some(values)
        };
        self.interpolate(&measure, rng, control).map(Eliminants)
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
        let values = values_at(field, self.curve.coefficients(), t);
        let section = self.curve.section(field, &values, self.widest);
        let Some(unknowns) = section.unknowns() else { return Ok(None) };
        let value =
            self.equation.evaluate(&section.ring, &unknowns, &values_at(field, &self.scalars, t), control)?;
        let roots = section.minimal.gcd(field, &value).roots(field, rng, control)?;
        Ok(roots.iter().map(|root| Some([section.point(root)?, vec![t.clone()]].concat())).collect())
    }

    /// The polynomials whose values `measure` gives. A few sets of fibres are tried, since one bad
    /// fibre spoils its set.
    fn interpolate(
        &self,
        measure: Measure<F>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Poly<F>>, Failure> {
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
            let Ok(values) = retryable(self.tabulate(measure, first, &ratio, control))? else { continue };
            let column = |j: usize| values.iter().map(|row| row[j].clone()).collect::<Vec<_>>();
            return Ok(parallel::map(values[0].len(), |j| points.interpolate(&column(j))));
        }
        Err(Failure::NOT_REGULAR)
    }

    fn batch_len(&self) -> usize {
        let most = MIN_BATCH.max(3 * self.curve.degree());
        (self.bound + 1).div_ceil((self.bound + 1).div_ceil(most))
    }

    /// The measures of the fibres at `first·ratio^i`.
    fn tabulate(
        &self,
        measure: Measure<F>,
        mut first: F::Elem,
        ratio: &F::Elem,
        control: &Control,
    ) -> Result<Vec<Vec<F::Elem>>, Failure> {
        // Neighbouring fibres read the same cache lines.
        const RUN: usize = 16;
        let (field, total) = (self.field, self.bound + 1);
        let mut rows = Vec::with_capacity(total);
        while rows.len() < total {
            let (done, count) = (rows.len(), self.batch_len().min(total - rows.len()));
            let points = GeometricPoints::new(field, &first, ratio, count).expect("a part of a progression");
            let [curve, scalars] =
                [self.curve.coefficients(), &self.scalars].map(|all| evaluate_all(&points, all));
            let spoiled = AtomicBool::new(false);
            let runs = parallel::try_map(count.div_ceil(RUN), |run| {
                control.report("intersecting", done + run * RUN, total)?;
                let fibers = (run * RUN..count.min((run + 1) * RUN)).map(|i| {
                    let at = |columns: &[Vec<F::Elem>]| {
                        columns.iter().map(|column| column[i].clone()).collect::<Vec<_>>()
                    };
                    let measured = if spoiled.load(Relaxed) {
                        None
                    } else {
                        self.measure(measure, &at(&curve), &at(&scalars), control)?
                    };
                    measured.ok_or_else(|| {
                        spoiled.store(true, Relaxed);
                        Failure::NOT_REGULAR
                    })
                });
                fibers.collect::<Result<Vec<_>, Failure>>()
            })?;
            rows.extend(runs.into_iter().flatten());
            first = field.mul(&first, &field.pow(ratio, count as u64));
        }
        Ok(rows)
    }

    fn measure(
        &self,
        measure: Measure<F>,
        curve: &[F::Elem],
        scalars: &[F::Elem],
        control: &Control,
    ) -> Result<Option<Vec<F::Elem>>, Halt> {
        let section = self.curve.section(self.field, curve, self.widest);
        let Some(unknowns) = section.unknowns() else { return Ok(None) };
        Ok(measure(&section, self.equation.evaluate(&section.ring, &unknowns, scalars, control)?))
    }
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
