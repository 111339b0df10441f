//! Bounds on attempts, and the choice between lifting and many primes.

/// The reference primes that are tried.
pub(super) const ATTEMPTS: usize = 6;

/// The variables that are tried as the separating form, from the last one down.
pub(super) const SINGLE_VARIABLES: usize = 4;

/// The random forms or slices that are tried. Their coefficients gain a bit every second time.
pub(super) const SMALL_CHOICES: u32 = 56;

/// Parameters take their values in a field with at least this many bits, in positive characteristic.
pub(super) const SPECIALIZATION_BITS: u32 = 60;

/// Whether one more word of precision costs less by Newton's method than by one more prime, for `degree`
/// points of a program with this many products.
pub(super) fn prefers_lifting(variables: usize, products: usize, degree: usize) -> bool {
    let (size, degree) = (variables as f64, degree as f64);
    let lifting = 12_000.0 * (products as f64 + 2.0 * size * size) * degree;
    lifting < (0.1 * size * degree).min(100.0 * size * size) * degree * degree
}
