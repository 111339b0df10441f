//! Elimination by resultants, and the parametrisation of a finite set.

mod cutoffs;
mod parametrization;
mod residues;

pub use parametrization::{Block, Parametrization};
pub use residues::evaluate_modulo;
