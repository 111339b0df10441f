//! Multivariate polynomials over finite fields, in three forms.
//!
//! - [`MultiPoly`] lists the terms of one polynomial.
//! - [`Program`] computes several polynomials by a straight-line program, over any [`Algebra`].
//! - [`PolySystem`] holds equations and inequations as programs.

mod cutoffs;
mod poly;
mod poly_system;
mod program;

pub use poly::{AffineMap, MultiPoly};
pub use poly_system::PolySystem;
pub use program::{Algebra, Cost, Node, Program, ProgramBuilder, RingAlgebra};
