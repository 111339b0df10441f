//! From a fibre to the power series of the curve through it (Cafure and Matera, section 4.1).
//!
//! This is the global Newton iteration of Giusti, Lecerf and Salvy, "A Gröbner free alternative for
//! polynomial system solving". A step moves every coordinate, T included, and then changes the
//! minimal polynomial so that T is again its root. For s equations that take L products, on a fibre
//! of degree δ, precision N costs O((L + s² log N)·M(δN)).

mod linear;

use ff_core::{Control, Field, parallel};
use linear::LinearSolver;

use crate::bivariate::Bivariate;
use crate::equations::Equations;
use crate::failure::Failure;
use crate::fiber::Fiber;
use crate::ring::{CurveRing, doublings};

/// The branches of a curve through a fibre at t = 0: the points `(unknowns(t, T), T)` on the roots
/// of `minimal(t, T)`, as truncated series in t.
#[derive(Debug)]
pub(crate) struct Branches<F: Field> {
    pub(crate) minimal: Bivariate<F>,
    pub(crate) unknowns: Vec<Bivariate<F>>,
}

/// The branches modulo `t^precision` of as many `equations` as the fibre has coordinates.
pub(crate) fn lift<F: Field>(
    field: &F,
    equations: Equations<F>,
    fiber: &Fiber<F>,
    precision: usize,
    control: &Control,
) -> Result<Branches<F>, Failure> {
    let (degree, size) = (fiber.degree(), fiber.unknowns.len() + 1);
    let (jacobian, equations) = (equations.jacobian(field).evaluator(), equations.evaluator());
    let values =
        equations.live_values(field).max(jacobian.live_values(field) / 2) + (size * (size + 16)) as u64 + 64;
    control.reserve(
        values.saturating_mul((degree * precision) as u64).saturating_mul(field.spec().element_bytes()),
    )?;

    let mut branches = Branches {
        minimal: Bivariate::from_row(fiber.minimal.coefficients().to_vec()),
        unknowns: fiber
            .unknowns
            .iter()
            .map(|unknown| Bivariate::from_row(unknown.padded(field, degree)))
            .collect(),
    };
    let widest = equations.widest(degree).max(jacobian.widest(degree));
    let origin = CurveRing::new(field, &branches.minimal, 1, widest);
    let solver =
        LinearSolver::new(&origin, size, &jacobian.evaluate(&origin, &branches.unknowns, control)?, control)?;
    let mut known = 1;
    for next in doublings(precision) {
        control.report("lifting", known, precision)?;
        let errors = equations.evaluate(
            &CurveRing::new(field, &branches.minimal, next, widest),
            &branches.unknowns,
            control,
        )?;
        let errors = errors.into_iter().map(|error| error.view(known..next).to_owned()).collect();
        let ring = CurveRing::new(field, &branches.minimal, next - known, widest);
        let steps =
            solver.solve(&ring, jacobian.evaluate(&ring, &branches.unknowns, control)?, errors, control)?;
        branches.advance(&ring, known, &steps);
        known = next;
    }
    Ok(branches)
}

impl<F: Field> Branches<F> {
    /// Moves each coordinate by `-t^known·step`. The move of T is undone by a Taylor expansion.
    fn advance(&mut self, ring: &CurveRing<F>, known: usize, steps: &[Bivariate<F>]) {
        let field = ring.field;
        let (drift, steps) = steps.split_last().expect("T has a step");
        let mut moving: Vec<&mut Bivariate<F>> =
            self.unknowns.iter_mut().chain([&mut self.minimal]).collect();
        let slopes = parallel::map_if(ring.is_large(), moving.len(), |i| moving[i].derivative(field));
        for (value, shift) in moving.iter_mut().zip(ring.scale_all(drift, &slopes)) {
            value.merge_rows(field, known, shift.whole(), F::add_slice);
        }
        for (unknown, step) in moving.into_iter().zip(steps) {
            unknown.merge_rows(field, known, step.whole(), F::sub_slice);
        }
    }
}
