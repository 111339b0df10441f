//! Polynomials and straight-line programs with rational coefficients.

mod circuit;
mod evaluate;
mod polynomials;

pub use circuit::RationalSystem;
pub(crate) use circuit::{Powers, Wire};
pub use evaluate::RationalAlgebra;
pub use polynomials::{RationalPoly, Rationals, image_of, primitive_part, recover_polynomials, reduce_all};
