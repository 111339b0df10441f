//! The number-theoretic transform modulo one prime, depth first, in (n/2)·log n butterflies.
//!
//! Truncation follows van der Hoeven, "The truncated Fourier transform and applications": only the
//! first points are computed, and they determine as many coefficients.

use super::butterflies::{
    LEAF, forward_leaves, forward_level, forward_pass, inverse_leaves, inverse_level, inverse_pass, mix,
};
use super::roots::Twiddles;
use crate::cutoffs::TRANSFORM_BLOCK;
use crate::simd::{Isa, Line};

/// Transforms of one size modulo one prime. Lengths count lines, and `j` is a block's index.
#[derive(Clone, Copy)]
pub(super) struct Ntt<'a> {
    isa: Isa,
    forward: &'a Twiddles,
    inverse: &'a Twiddles,
}

impl<'a> Ntt<'a> {
    pub(super) fn new(isa: Isa, [forward, inverse]: &'a [Twiddles; 2]) -> Self {
        Self { isa, forward, inverse }
    }

    /// The first `wanted` lines of values, from coefficients in the first `filled` lines. The other
    /// lines count as zero, whatever they hold.
    pub(super) fn forward(self, lines: &mut [Line], j: usize, filled: usize, wanted: usize) {
        let (half, p) = (lines.len() / 2, self.forward.p);
        if wanted == lines.len() && (filled > half || half < LEAF) {
            lines[filled..].fill(Line::default());
            return self.forward_whole(lines, j);
        }
        let (low, high) = lines.split_at_mut(half);
        let (paired, filled) = (filled.saturating_sub(half), filled.min(half));
        let w = self.forward.outer[j];
        if wanted <= half {
            mix(self.isa, p, low, 1.0, &high[..paired], w);
        } else {
            forward_level(self.isa, p, low, &mut high[..paired], w);
            high[paired..filled].copy_from_slice(&low[paired..filled]);
            self.forward(high, 2 * j + 1, filled, wanted - half);
        }
        self.forward(low, 2 * j, filled, wanted.min(half));
    }

    fn forward_whole(self, lines: &mut [Line], j: usize) {
        let total = lines.len();
        if total * 8 > TRANSFORM_BLOCK {
            forward_pass(self.isa, self.forward, lines, total, j);
            return lines
                .chunks_exact_mut(total / 4)
                .zip(4 * j..)
                .for_each(|(part, j)| self.forward_whole(part, j));
        }
        let mut len = total;
        if (total / LEAF).ilog2() % 2 == 1 {
            len /= 2;
            let (low, high) = lines.split_at_mut(len);
            forward_level(self.isa, self.forward.p, low, high, self.forward.outer[j]);
        }
        while len > LEAF {
            forward_pass(self.isa, self.forward, lines, len, j * (total / len));
            len /= 4;
        }
        forward_leaves(self.isa, self.forward, lines, j * (total / LEAF));
    }

    /// Turns the first `known` lines from values into coefficients times the block's size. The
    /// other lines hold their coefficients on that scale already, and are destroyed.
    pub(super) fn inverse(self, lines: &mut [Line], j: usize, known: usize) {
        if known == lines.len() {
            return self.inverse_whole(lines, j);
        }
        let (isa, p, half, w) = (self.isa, self.forward.p, lines.len() / 2, self.forward.outer[j]);
        let (low, high) = lines.split_at_mut(half);
        if known > half {
            let rest = known - half;
            self.inverse_whole(low, 2 * j);
            mix(isa, p, &mut high[rest..], -w, &low[rest..], 1.0);
            mix(isa, p, &mut low[rest..], 1.0, &high[rest..], 1.0);
            self.inverse(high, 2 * j + 1, rest);
            inverse_level(isa, p, &mut low[..rest], high, self.inverse.outer[j]);
        } else {
            let halve = |x: f64| if x % 2.0 == 0.0 { x / 2.0 } else { (x - p.copysign(x)) / 2.0 };
            mix(isa, p, &mut low[known..], halve(1.0), &high[known..], halve(w));
            self.inverse(low, 2 * j, known);
            mix(isa, p, &mut low[..known], 2.0, high, -w);
        }
    }

    fn inverse_whole(self, lines: &mut [Line], j: usize) {
        let total = lines.len();
        if total * 8 > TRANSFORM_BLOCK {
            lines.chunks_exact_mut(total / 4).zip(4 * j..).for_each(|(part, j)| self.inverse_whole(part, j));
            return inverse_pass(self.isa, self.inverse, lines, total, j);
        }
        inverse_leaves(self.isa, self.inverse, lines, j * (total / LEAF));
        let mut len = LEAF;
        while 4 * len <= total {
            len *= 4;
            inverse_pass(self.isa, self.inverse, lines, len, j * (total / len));
        }
        if len < total {
            let (low, high) = lines.split_at_mut(len);
            inverse_level(self.isa, self.inverse.p, low, high, self.inverse.outer[j]);
        }
    }
}
