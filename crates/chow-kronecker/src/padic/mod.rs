//! From a Kronecker representation modulo a prime to the one over the rationals (Giménez and Matera, "On
//! the bit complexity of polynomial system solving", section 6.2).
//!
//! Newton's method doubles the p-adic precision until the fractions stand out and hold at fresh primes.
//! For D points whose coefficients have η bits it takes O(L + n² log η) products of integers of Dη bits,
//! where L is the length of the program with its Jacobian.

mod heights;
mod newton;

use elim_resultant::Parametrization;
use elim_resultant::rational::RationalParametrization;
use ff_core::integer::{CONFIRMATIONS, Fractions, Recovered, WordField};
use ff_core::{Control, Halt, Rng};
pub use heights::HeightBounds;
use newton::Newton;
use poly_multi_slp::rational::RationalSystem;

/// The bits beyond twice the height that a reconstruction can need.
const RECONSTRUCTION_BITS: f64 = 256.0;

/// The solutions of `system` of which `points` is the image, with the same form. They satisfy the system
/// modulo fresh primes. An unlucky prime gives `None`, or loses solutions: the caller must confirm the degree.
///
/// # Errors
/// If the Jacobian matrix has rank below the number of variables at a point, or `control` stops the
/// computation.
#[doc(hidden)]
pub fn lift_to_rationals<F: WordField>(
    field: &F,
    system: &RationalSystem,
    points: &Parametrization<F>,
    form: &[i64],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<RationalParametrization>, Halt> {
    let merged = points.merged(field);
    let [block] = merged.blocks() else { return Err(singular()) };
    let square = square_subsystem(system, rng);
    let choices = form.iter().map(|c| c.unsigned_abs()).fold(1, u64::max) as f64;
    let ceiling = HeightBounds::new(form.len(), &square.degrees_and_heights()).fiber(choices.log2());
    let mut newton = Newton::new(field, square, block, form, rng, control)?.ok_or_else(singular)?;
    while (newton.modulus().bits() as f64) < 2.0 * ceiling + RECONSTRUCTION_BITS {
        newton.double()?;
        let Some(values) = Fractions::reconstruct(&newton.kronecker_form(), newton.modulus(), rng) else {
            continue;
        };
        let shape = vec![block.degree() as u32, block.multiplicity().unwrap_or(0) as u32];
        let candidate = RationalParametrization::from_recovered(form, Recovered { shape, values });
        let holds = |all, _| Ok::<_, Halt>(all && candidate.holds_modulo_prime::<F>(system, rng, control)?);
        if (0..CONFIRMATIONS).try_fold(true, holds)? {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

fn singular() -> Halt {
    Halt::NotApplicable("Newton's method needs simple solutions".into())
}

/// As many equations as variables: random combinations if there are more.
fn square_subsystem(system: &RationalSystem, rng: &mut Rng) -> RationalSystem {
    let (size, count) = (system.variables(), system.equation_count());
    if count == size {
        return system.clone();
    }
    let rows: Vec<Vec<u64>> = (0..size).map(|_| (0..count).map(|_| rng.below(1 << 30)).collect()).collect();
    system.clone().combined(&rows)
}
