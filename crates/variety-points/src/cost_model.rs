//! Which engine is likely to solve a square system sooner.
//!
//! Both models assume dense equations, and are fitted to the benchmarks `solver/kronecker` and
//! `solver/macaulay`. A sparse system with few solutions favours F4 beyond what they say.

use ff_core::Field;
use poly_multi_slp::PolySystem;

use crate::cutoffs::{LONGEST_SEARCH, QUICK_SEARCH};

/// Whether the Kronecker solver should go first, on a slice with one dimension for each equation.
pub(crate) fn prefers_kronecker<F: Field>(field: &F, system: &PolySystem<F>) -> bool {
    let mut degrees: Vec<f64> =
        system.equations().degree_bounds().iter().map(|&degree| degree as f64).collect();
    if degrees.len() > system.variables() || degrees.len() < 2 || degrees.contains(&0.0) {
        return false;
    }
    degrees.sort_by(f64::total_cmp);
    let _ = field;
    let (count, last) = (degrees.len() as f64, degrees[degrees.len() - 1]);
    let bezout: f64 = degrees.iter().product();
    let curve = bezout / last;
    let kronecker = 100.0 * count * count * curve * bezout + 1e6;
    let macaulay = 0.02 * bezout.powi(3) * count;
    kronecker < macaulay
}

/// The operations up to which trying every point is likely to beat both engines.
pub(crate) fn search_budget<F: Field>(system: &PolySystem<F>) -> f64 {
    let (size, mut degrees) = (system.variables(), system.equations().degree_bounds());
    // Spare equations make F4 much faster, and a search no faster.
    if 2 * degrees.len() > 3 * size {
        return QUICK_SEARCH;
    }
    degrees.sort_unstable();
    let bezout: f64 = degrees.iter().take(size).map(|&degree| degree as f64).product();
    (8.0 * bezout.powf(2.5)).clamp(QUICK_SEARCH, LONGEST_SEARCH)
}
