//! The library call behind each command.

use fq_elim::{
    BigUint, Component, Error, Estimate, Factorization, FrobeniusPolynomial, Point, Residue, Solutions,
    Solver, System, UniformPart,
};

use crate::arguments::Question;

pub(crate) enum Answer {
    Point(Option<Point>),
    Points(Vec<Point>),
    Count(BigUint),
    Estimate(Estimate),
    Solvable(bool),
    Solutions(Solutions),
    Components(Vec<Component>),
    Factors(Factorization),
    UniformParts(Vec<UniformPart>),
    Permutation(bool),
    Frobenius(FrobeniusPolynomial),
    Residue(Residue),
}

impl Answer {
    pub(crate) fn of(question: &Question, solver: Solver, system: &System) -> Result<Self, Error> {
        match question {
            Question::Point { engine, .. } => {
                solver.method(engine.method()).rational_point(system).map(Self::Point)
            }
            Question::Sample { count, engine, .. } => {
                solver.method(engine.method()).sample(system, *count).map(Self::Points)
            }
            Question::Points { projective: true, .. } => solver.projective_points(system).map(Self::Points),
            Question::Points { .. } => solver.all_points(system).map(Self::Points),
            Question::Count { estimate: true, .. } => solver.estimate(system).map(Self::Estimate),
            Question::Count { .. } => solver.count(system).map(Self::Count),
            Question::Solvable(_) => solver.is_solvable(system).map(Self::Solvable),
            Question::Solve { multiplicities: true, exact, engine, .. } => solver
                .method(engine.method())
                .exact(*exact)
                .solve_with_multiplicities(system)
                .map(Self::Solutions),
            Question::Solve { exact, engine, .. } => {
                solver.method(engine.method()).exact(*exact).solve(system).map(Self::Solutions)
            }
            Question::Components { equations: true, .. } => {
                solver.components_with_equations(system).map(Self::Components)
            }
            Question::Components { .. } => solver.components(system).map(Self::Components),
            Question::Factor { uniform: true, .. } => solver.uniform_factors(system).map(Self::UniformParts),
            Question::Factor { absolute: true, .. } => solver.absolute_factors(system).map(Self::Factors),
            Question::Factor { .. } => solver.factor(system).map(Self::Factors),
            Question::IsPermutation(_) => solver.is_permutation(system).map(Self::Permutation),
            Question::Zeta { modulus: Some(modulus), method, .. } => {
                solver.zeta_method((*method).into()).frobenius_residue(system, *modulus).map(Self::Residue)
            }
            Question::Zeta { method, .. } => {
                solver.zeta_method((*method).into()).frobenius_polynomial(system).map(Self::Frobenius)
            }
        }
    }
}
