//! Tests of the public interface, against counts by brute force.

mod abelian;
mod common;
mod curve;
mod jacobian;
mod torsion;
mod weil;
mod zeta;
