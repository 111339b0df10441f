//! The closure of the rational points, as absolutely irreducible varieties and a finite set.
//!
//! A rational point of a component that splits over an extension lies on all the conjugates. So it
//! is a zero of each coordinate of one conjugate's equation, and those cut out a smaller variety in
//! which the search goes on (Kayal, section 6.3).

use std::collections::BTreeSet;

use elim_macaulay::Options;
use factor_multivar::absolute_factors;
use ff_core::{Arrange, Field, Halt};
use poly_multi_slp::{PolySystem, Program};

use crate::decomposition::{Decomposition, Ideal, Piece, Toolkit};
use crate::search::{Point, Search};
use crate::structure::coordinates;

/// Sets that may overlap, and together hold every rational point.
pub(crate) struct Strata<F: Field> {
    /// Absolutely irreducible, by decreasing dimension, and none inside an inequation's zeros.
    pub(crate) pieces: Vec<Piece<F>>,
    /// Distinct solutions.
    pub(crate) points: Vec<Point<F>>,
}

impl<F: Field> Search<F> {
    /// The strata of a system whose equations generate `ideal`, up to saturation.
    pub(crate) fn strata(&mut self, system: &PolySystem<F>, ideal: Ideal<F>) -> Result<Strata<F>, Halt> {
        let (field, inequations) = (self.field.clone(), self.expand(system.inequations())?);
        let (mut pieces, mut points) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(ideal, system.equations().outputs())];
        while let Some((ideal, codimension)) = pending.pop() {
            let mut decomposition =
                Decomposition::new(&mut Toolkit::random(self), ideal, codimension, &inequations)?;
            while let Some(piece) = decomposition.next_piece(&mut Toolkit::random(self), 1)? {
                match self.meeting_of_conjugates(&piece)? {
                    Some(ideal) => pending.push((ideal, system.variables())),
                    None => pieces.push(piece),
                }
            }
            for ideal in decomposition.into_finite() {
                let zeros = ideal.parametrize(&field, Options::default(), &mut self.rng, &self.control)?;
                points.extend(zeros.rational_points(&field, &mut self.rng, &self.control)?);
            }
        }
        pieces.arrange_by_key(|piece| std::cmp::Reverse(piece.dimension()));
        Ok(Strata {
            pieces,
            points: points.into_iter().filter(|point| system.holds_at(&field, point)).collect(),
        })
    }

    /// A proper subvariety with all the rational points of a component, unless that is absolutely irreducible.
    fn meeting_of_conjugates(&mut self, piece: &Piece<F>) -> Result<Option<Ideal<F>>, Halt> {
        let factor =
            absolute_factors(&self.field, &piece.hypersurface, &mut self.rng, &self.control)?.swap_remove(0);
        if factor.embedding.degree() == 1 {
            return Ok(None);
        }
        let mut tools = Toolkit::random(self);
        let pull_back = |part| tools.pull_back(part, &piece.parameters, &piece.form);
        let parts = coordinates(tools.field, &factor);
        let equations: Vec<_> = parts.iter().map(pull_back).collect();
        tools.add(&piece.ideal, &equations).map(Some)
    }

    /// The solutions of `system` that lie on one of its pieces.
    pub(crate) fn stratum(&self, piece: &Piece<F>, system: &PolySystem<F>) -> PolySystem<F> {
        let equations =
            Program::from_polynomials(&self.field, system.variables(), &piece.ideal.polynomials(&self.field));
        PolySystem::new(equations, system.inequations().clone())
    }
}
