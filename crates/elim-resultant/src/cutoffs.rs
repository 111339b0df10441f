//! Bounds on random attempts, and the sizes at which one method takes over from another.

/// Tries for a separating form where each fails with probability under 1/2.
pub(crate) const SURE_FORM_ATTEMPTS: usize = 128;

/// Tries for a separating form in a field so small that there may be none.
pub(crate) const HOPEFUL_FORM_ATTEMPTS: usize = 6;

/// Tries for a generator of the field of one point, where each succeeds with probability 1/O(log d).
pub(crate) const GENERATOR_ATTEMPTS: u64 = 4096;

/// From this degree on, independent modular products are shared between threads.
pub(crate) const PARALLEL_DEGREE: usize = 512;
