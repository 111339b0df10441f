//! Norms and inverses on several fibres at once.
//!
//! Where the field has vector lanes, each fibre takes one and Euclid's algorithm runs on all in
//! lockstep. Its step `r₂ = c·r₀ + (a·x + b)·r₁` needs no inversion. A fibre whose remainders skip a
//! degree, like any fibre of high degree, goes through the half-gcd by itself.

use ff_core::{Field, LANES, Lanewise, Ring};
use poly_univariate::{Poly, series};

use crate::cutoffs::LOCKSTEP_DEGREE;

/// What to compute besides the norm of a value g modulo a monic q.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extra {
    Nothing,
    /// The inverse h of g.
    Inverse,
    /// The first `deg q` coefficients of `h/q` at infinity.
    Expansion,
}

/// The norm and the extra, or `None` for a norm of zero.
pub(super) type Outcome<F> = Option<(<F as Ring>::Elem, Vec<<F as Ring>::Elem>)>;

/// The outcomes for at most [`LANES`] pairs `[q, g]`, whose q have one degree.
pub(super) fn norms<F: Field>(field: &F, pairs: &[[&Poly<F>; 2]], extra: Extra) -> Vec<Outcome<F>> {
    let degree = pairs[0][0].len() - 1;
    let normal = pairs.iter().filter(|[_, g]| g.len() == degree).count();
    let outcomes = match field.lanes() {
        Some(lanes) if degree <= LOCKSTEP_DEGREE && normal > LANES / 4 => {
            in_lockstep(field, lanes, pairs, extra)
        }
        _ => vec![None; pairs.len()],
    };
    outcomes
        .into_iter()
        .zip(pairs)
        .map(|(outcome, pair)| outcome.or_else(|| alone(field, *pair, extra)))
        .collect()
}

fn alone<F: Field>(field: &F, [q, g]: [&Poly<F>; 2], extra: Extra) -> Outcome<F> {
    if extra == Extra::Nothing {
        return Some((q.resultant(field, g), Vec::new())).filter(|(norm, _)| !field.is_zero(norm));
    }
    let ((norm, inverse), degree) = (q.resultant_and_inverse(field, g)?, q.len() - 1);
    if extra == Extra::Inverse {
        return Some((norm, inverse.into_coefficients()));
    }
    let [above, below] = [inverse.reversed(field, degree), q.reversed(field, degree + 1)];
    Some((norm, series::divide(field, above.coefficients(), below.coefficients(), degree)?))
}

/// Polynomials side by side, one line of lanes for each coefficient. A line of zeros comes first, so
/// that the product with x is a slice of the same buffer.
fn interleave<'a, F: Field>(
    field: &F,
    polynomials: impl Iterator<Item = &'a Poly<F>>,
    len: usize,
) -> Vec<F::Elem> {
    let mut lines = vec![field.zero(); (len + 1) * LANES];
    for (lane, polynomial) in polynomials.enumerate() {
        lines[LANES + lane..]
            .iter_mut()
            .step_by(LANES)
            .zip(polynomial.coefficients())
            .for_each(|(to, c)| to.clone_from(c));
    }
    lines
}

/// The outcomes, with `None` also for a lane whose degrees did not fall one at a time.
fn in_lockstep<F: Field>(
    field: &F,
    lanes: &dyn Lanewise<F::Elem>,
    pairs: &[[&Poly<F>; 2]],
    extra: Extra,
) -> Vec<Outcome<F>> {
    let degree = pairs[0][0].len() - 1;
    let line = |lines: &[F::Elem], index: usize| -> [F::Elem; LANES] {
        std::array::from_fn(|lane| lines[index * LANES + lane].clone())
    };
    let times = |mut a: [F::Elem; LANES], b: &[F::Elem]| {
        field.mul_slice(&mut a, b);
        a
    };
    let minus = |mut a: [F::Elem; LANES], b: &[F::Elem]| {
        field.sub_slice(&mut a, b);
        a
    };
    let [modulus, value] =
        [0, 1].map(|side| interleave(field, pairs.iter().map(|pair| pair[side]), degree + 1));
    let zeros = vec![field.zero(); modulus.len()];
    let mut cofactors = [(); 3].map(|()| zeros.clone());
    cofactors[1][LANES..2 * LANES].fill(field.one());
    let mut remainders = [modulus.clone(), value, zeros.clone()];
    // The norm is the last remainder over `Π c^(n-2)`, where n is the degree of r₀.
    let [mut scales, mut denominator] = [(); 2].map(|()| line(&cofactors[1], 1));
    for n in (2..=degree).rev() {
        let [r0, r1, r2] = &mut remainders;
        let (upper, lower) = (line(r0, n + 1), line(r1, n));
        let c = times(lower.clone(), &lower);
        let a = minus(line(&zeros, 0), &times(upper.clone(), &lower));
        let b = minus(times(upper, &line(r1, n - 1)), &times(lower, &line(r0, n)));
        lanes.set_combination(&mut r2[LANES..n * LANES], [&c, &a, &b], [&r0[LANES..], r1, &r1[LANES..]]);
        remainders.rotate_left(1);
        if extra != Extra::Nothing {
            let [t0, t1, t2] = &mut cofactors;
            lanes.set_combination(
                &mut t2[LANES..(degree - n + 3) * LANES],
                [&c, &a, &b],
                [&t0[LANES..], t1, &t1[LANES..]],
            );
            cofactors.rotate_left(1);
        }
        scales = times(scales, &c);
        if n > 2 {
            denominator = times(denominator, &scales);
        }
    }
    let last = line(&remainders[1], 1);
    let mut inverses = [denominator, last.clone()].concat();
    field.invert_slice(&mut inverses);
    let (norms, healthy) = (times(last.clone(), &inverses), times(last, &scales));
    let mut extras =
        if extra == Extra::Nothing { Vec::new() } else { cofactors[1][LANES..(degree + 1) * LANES].to_vec() };
    extras.chunks_mut(LANES).for_each(|line| field.mul_slice(line, &inverses[LANES..]));
    if extra == Extra::Expansion {
        extras = expand(field, lanes, &extras, &modulus[LANES..(degree + 1) * LANES]);
    }
    let outcome =
        |lane: usize| (norms[lane].clone(), extras.iter().skip(lane).step_by(LANES).cloned().collect());
    (0..pairs.len()).map(|lane| (!field.is_zero(&healthy[lane])).then(|| outcome(lane))).collect()
}

/// The expansions of `h/q` by the recurrence that q gives, where `lower` is q without its leading 1.
fn expand<F: Field>(
    field: &F,
    lanes: &dyn Lanewise<F::Elem>,
    h: &[F::Elem],
    lower: &[F::Elem],
) -> Vec<F::Elem> {
    let mut terms = Vec::with_capacity(h.len());
    for line in h.rchunks(LANES) {
        let (known, carried) = (terms.len(), lanes.dots(&terms, &lower[lower.len() - terms.len()..]));
        terms.extend_from_slice(line);
        field.sub_slice(&mut terms[known..], &carried);
    }
    terms
}
