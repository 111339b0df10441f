//! Polynomials over the integers and the p-adic integers, and their factors over the rationals.

mod factor;
mod hensel;
mod knapsack;
mod lattice;
mod padic;
mod poly;

pub use padic::PadicQuotient;
pub use poly::IntegerPoly;
