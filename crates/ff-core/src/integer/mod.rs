//! Large integers and fractions, and their recovery from residues modulo word-size primes.

mod cutoffs;
mod euclid;
mod images;
mod product;
mod rational;
mod reconstruction;
mod remainders;
mod simultaneous;
#[cfg(test)]
mod tests;

pub use euclid::{content, gcd};
pub use images::{CONFIRMATIONS, Image, Images, Recovered, WordField, random_field, recover, residue};
pub use product::mul;
pub use rational::Rational;
pub use reconstruction::Fractions;
