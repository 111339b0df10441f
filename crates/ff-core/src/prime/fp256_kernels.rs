//! Sums of products modulo a prime of up to four limbs: in IFMA where the processor has it and the
//! prime has all four, and otherwise with the processor's best scalar multiplication.

use super::montgomery::Montgomery;
use super::rows::{Indexed, Rows, Strided};
#[cfg(target_arch = "x86_64")]
use crate::simd::ifma::{self, Results, TERMS};
use crate::transform::Residues;

type Residue = [u64; 4];

/// Runs `$body` with the number of limbs as the constant `$n`.
macro_rules! with_width {
    ($modulus:ident, $n:ident => $body:expr) => {
        match $modulus.width() {
            1 => {
                const $n: usize = 1;
                $body
            }
            2 => {
                const $n: usize = 2;
                $body
            }
            3 => {
                const $n: usize = 3;
                $body
            }
            _ => {
                const $n: usize = 4;
                $body
            }
        }
    };
}

/// `entry += Σ a·b`.
#[inline(always)]
fn add_sum<'a, const N: usize>(
    m: &Montgomery,
    entry: &mut Residue,
    pairs: impl Iterator<Item = (&'a Residue, &'a Residue)>,
) {
    let (mut sum, mut reduced) = ([0; 9], [0; N]);
    for (a, b) in pairs {
        Montgomery::accumulate(N, &mut sum, a, b);
    }
    m.reduce(&mut sum, &mut reduced);
    m.add(&mut entry[..N], &reduced);
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn lane(m: &Montgomery, results: &Results, i: usize) -> Residue {
    let mut residue = [results[0][i], results[1][i], results[2][i], results[3][i]];
    m.settle(&mut residue, results[4][i] != 0);
    residue
}

#[inline(always)]
fn combine(m: &Montgomery, target: &mut [Residue], factors: &[Residue], rows: impl Rows<Residue>) {
    #[cfg(not(target_arch = "x86_64"))]
    let done = 0;
    #[cfg(target_arch = "x86_64")]
    let done = m.ifma.filter(|_| target.len() >= 8).map_or(0, |vector| {
        for (run, factors) in factors.chunks(TERMS).enumerate() {
            let digits: Vec<_> = factors.iter().map(|factor| ifma::digits(factor)).collect();
            for (tile, start) in target.as_chunks_mut::<8>().0.iter_mut().zip((0..).step_by(8)) {
                let row =
                    |k: usize| rows.row(run * TERMS + k, start).first_chunk().expect("a row is too short");
                let results = vector.combination(&digits, row);
                tile.iter_mut().enumerate().for_each(|(i, entry)| m.add(entry, &lane(m, &results, i)));
            }
        }
        target.len() / 8 * 8
    });
    for (i, entry) in target.iter_mut().enumerate().skip(done) {
        let pairs = factors.iter().enumerate().map(|(k, factor)| (factor, &rows.row(k, i)[0]));
        with_width!(m, N => add_sum::<N>(m, entry, pairs));
    }
}

kernel! {
    pub(super) fn combine_slices(_s, m: &Montgomery, target: &mut [Residue], factors: &[Residue], rows: &[&[Residue]]) {
        combine(m, target, factors, rows);
    }
}

kernel! {
    pub(super) fn combine_indexed(_s, m: &Montgomery, target: &mut [Residue], factors: &[Residue], rows: Indexed<Residue>) {
        combine(m, target, factors, rows);
    }
}

kernel! {
    pub(super) fn combine_strided(_s, m: &Montgomery, target: &mut [Residue], factors: &[Residue], rows: Strided<Residue>) {
        combine(m, target, factors, rows);
    }
}

kernel! {
    /// The dot product of two slices of equal length.
    pub(super) fn dot(_s, m: &Montgomery, a: &[Residue], b: &[Residue]) -> Residue {
        let mut total = [0; 4];
        #[cfg(not(target_arch = "x86_64"))]
        let done = 0;
        #[cfg(target_arch = "x86_64")]
        let done = m.ifma.filter(|_| a.len() >= crate::cutoffs::IFMA_DOT).map_or(0, |vector| {
            for (a, b) in a.as_chunks().0.chunks(TERMS).zip(b.as_chunks().0.chunks(TERMS)) {
                let results = vector.dots(a, b);
                (0..8).for_each(|i| m.add(&mut total, &lane(m, &results, i)));
            }
            a.len() / 8 * 8
        });
        with_width!(m, N => add_sum::<N>(m, &mut total, a[done..].iter().zip(&b[done..])));
        total
    }
}

/// The integers of a product as stored residues.
pub(super) fn unpack(m: &Montgomery, residues: &Residues) -> Vec<Residue> {
    #[cfg(target_arch = "x86_64")]
    if let Some(vector) = m.ifma {
        let weights: Vec<_> = residues.weights().chunks_exact(4).map(ifma::digits).collect();
        return residues.map(|digits| {
            let results = vector.weighted(digits, &weights);
            std::array::from_fn(|i| lane(m, &results, i))
        });
    }
    residues.map(|digits| unpack_line(m.isa, m, digits, residues.weights()))
}

kernel! {
    fn unpack_line(_s, m: &Montgomery, digits: &[[u64; 8]], weights: &[u64]) -> [Residue; 8] {
        let mut line = [[0; 4]; 8];
        for (lane, residue) in line.iter_mut().enumerate() {
            with_width!(m, N => m.reduce_weighted(digits, lane, weights, &mut residue[..N]));
        }
        line
    }
}
