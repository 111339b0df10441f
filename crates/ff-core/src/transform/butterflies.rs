//! The inner loops of the number-theoretic transform.
//!
//! Forward passes take and give residues of size at most 2.2, and the last one reduces to 1/2.
//! Inverse passes take and give residues of size at most 1. The last six levels run on 64 points in
//! registers, with one transposition that is never undone: spectra have their own order.

use super::float::Modular;
use super::roots::Twiddles;
use crate::simd::{Line, Simd};

/// The lines in the smallest transform.
pub(super) const LEAF: usize = 8;

impl<S: Simd> Modular<S> {
    /// `(a + w·b, a - w·b)`.
    #[inline(always)]
    fn split(self, a: S::F, b: S::F, w: S::F) -> (S::F, S::F) {
        let product = self.mul(b, w);
        (self.simd.add(a, product), self.simd.sub(a, product))
    }

    /// `(a + b, w·(a - b))`.
    #[inline(always)]
    fn merge(self, a: S::F, b: S::F, w: S::F) -> (S::F, S::F) {
        (self.simd.add(a, b), self.mul(self.simd.sub(a, b), w))
    }

    /// Two forward levels.
    #[inline(always)]
    fn split4(self, x: [S::F; 4], w: [S::F; 3]) -> [S::F; 4] {
        let (a0, a2) = self.split(self.reduce(x[0]), x[2], w[0]);
        let (a1, a3) = self.split(x[1], x[3], w[0]);
        let ((y0, y1), (y2, y3)) = (self.split(a0, a1, w[1]), self.split(a2, a3, w[2]));
        [y0, y1, y2, y3]
    }

    /// Two inverse levels.
    #[inline(always)]
    fn merge4(self, x: [S::F; 4], w: [S::F; 3]) -> [S::F; 4] {
        let ((a0, a1), (a2, a3)) = (self.merge(x[0], x[1], w[1]), self.merge(x[2], x[3], w[2]));
        let ((y0, y2), (y1, y3)) = (self.merge(a0, a2, w[0]), self.merge(a1, a3, w[0]));
        [self.reduce(y0), self.reduce(y1), y2, y3]
    }

    /// Three forward levels. The first leaves size 3, and the others bring that back to 2.2.
    #[inline(always)]
    fn split8(self, mut x: [S::F; 8], w: [S::F; 7]) -> [S::F; 8] {
        for i in 0..4 {
            // `split4` reduces only its first point, and needs its second to be small too.
            let a = if i == 1 { self.reduce(x[i]) } else { x[i] };
            (x[i], x[i + 4]) = self.split(a, x[i + 4], w[0]);
        }
        let low = self.split4([x[0], x[1], x[2], x[3]], [w[1], w[3], w[4]]);
        let high = self.split4([x[4], x[5], x[6], x[7]], [w[2], w[5], w[6]]);
        [low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]]
    }

    /// Three inverse levels.
    #[inline(always)]
    fn merge8(self, mut x: [S::F; 8], w: [S::F; 7]) -> [S::F; 8] {
        let low = self.merge4([x[0], x[1], x[2], x[3]], [w[1], w[3], w[4]]);
        let high = self.merge4([x[4], x[5], x[6], x[7]], [w[2], w[5], w[6]]);
        for i in 0..4 {
            let (sum, difference) = self.merge(low[i], high[i], w[0]);
            (x[i], x[i + 4]) = (if i < 2 { sum } else { self.reduce(sum) }, difference);
        }
        x
    }

    /// The factors of the three levels across the lines of block `b`, and of the three within them.
    #[inline(always)]
    fn leaf_factors(self, table: &Twiddles, b: usize) -> ([S::F; 7], [S::F; 7]) {
        let s = self.simd;
        let (mut across, mut within) = ([self.p; 7], [self.p; 7]);
        for (k, (level, c)) in
            [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (2, 3)].into_iter().enumerate()
        {
            across[k] = s.splat(table.outer[(b << level) + c]);
            within[k] = self.mul(s.load(&table.lanes[k]), s.splat(table.block[b][level]));
        }
        (across, within)
    }

    /// Two levels on each block of `len` lines, the first of which has index `first`.
    #[inline(always)]
    fn pass<const FORWARD: bool>(self, table: &Twiddles, lines: &mut [Line], len: usize, first: usize) {
        let s = self.simd;
        for (block, j) in lines.chunks_exact_mut(len).zip(first..) {
            let w = [s.splat(table.outer[j]), s.splat(table.outer[2 * j]), s.splat(table.outer[2 * j + 1])];
            let (low, high) = block.split_at_mut(len / 2);
            let ((q0, q1), (q2, q3)) = (low.split_at_mut(len / 4), high.split_at_mut(len / 4));
            for ((x0, x1), (x2, x3)) in q0.iter_mut().zip(q1).zip(q2.iter_mut().zip(q3)) {
                let x = [s.load(x0), s.load(x1), s.load(x2), s.load(x3)];
                let y = if FORWARD { self.split4(x, w) } else { self.merge4(x, w) };
                s.store(x0, y[0]);
                s.store(x1, y[1]);
                s.store(x2, y[2]);
                s.store(x3, y[3]);
            }
        }
    }

    #[inline(always)]
    fn load_leaf(self, leaf: &[Line; LEAF]) -> [S::F; 8] {
        let mut x = [self.p; 8];
        for (x, line) in x.iter_mut().zip(leaf) {
            *x = self.simd.load(line);
        }
        x
    }
}

kernel! {
    /// Two forward levels on each block of `len` lines, the first of which has index `first`.
    pub(super) fn forward_pass(s, table: &Twiddles, lines: &mut [Line], len: usize, first: usize) {
        Modular::new(s, table.p).pass::<true>(table, lines, len, first);
    }
}

kernel! {
    /// Undoes [`forward_pass`], up to a factor 4.
    pub(super) fn inverse_pass(s, table: &Twiddles, lines: &mut [Line], len: usize, first: usize) {
        Modular::new(s, table.p).pass::<false>(table, lines, len, first);
    }
}

kernel! {
    /// The last six levels on each block of 64 points.
    pub(super) fn forward_leaves(s, table: &Twiddles, lines: &mut [Line], first: usize) {
        let m = Modular::new(s, table.p);
        for (leaf, b) in lines.as_chunks_mut::<LEAF>().0.iter_mut().zip(first..) {
            let (across, within) = m.leaf_factors(table, b);
            let x = m.split8(s.transpose(m.split8(m.load_leaf(leaf), across)), within);
            for (line, x) in leaf.iter_mut().zip(x) {
                s.store(line, m.reduce(x));
            }
        }
    }
}

kernel! {
    /// Undoes [`forward_leaves`], up to a factor 64. Its input has size at most 1/2.
    pub(super) fn inverse_leaves(s, table: &Twiddles, lines: &mut [Line], first: usize) {
        let m = Modular::new(s, table.p);
        for (leaf, b) in lines.as_chunks_mut::<LEAF>().0.iter_mut().zip(first..) {
            let (across, within) = m.leaf_factors(table, b);
            let x = m.merge8(s.transpose(m.merge8(m.load_leaf(leaf), within)), across);
            for (line, x) in leaf.iter_mut().zip(x) {
                s.store(line, x);
            }
        }
    }
}

kernel! {
    /// One forward level with the factor `w`.
    pub(super) fn forward_level(s, p: f64, low: &mut [Line], high: &mut [Line], w: f64) {
        let (m, w) = (Modular::new(s, p), s.splat(w));
        for (a, b) in low.iter_mut().zip(high) {
            let (x, y) = m.split(m.reduce(s.load(a)), s.load(b), w);
            s.store(a, x);
            s.store(b, y);
        }
    }
}

kernel! {
    /// One inverse level with the factor `w`.
    pub(super) fn inverse_level(s, p: f64, low: &mut [Line], high: &mut [Line], w: f64) {
        let (m, w) = (Modular::new(s, p), s.splat(w));
        for (a, b) in low.iter_mut().zip(high) {
            let (x, y) = m.merge(s.load(a), s.load(b), w);
            s.store(a, m.reduce(x));
            s.store(b, y);
        }
    }
}

kernel! {
    /// `target = u·target + v·source`, reduced.
    pub(super) fn mix(s, p: f64, target: &mut [Line], u: f64, source: &[Line], v: f64) {
        let (m, u, v) = (Modular::new(s, p), s.splat(u), s.splat(v));
        for (a, b) in target.iter_mut().zip(source) {
            let sum = s.add(m.mul(s.load(a), u), m.mul(s.load(b), v));
            s.store(a, m.reduce(sum));
        }
    }
}

kernel! {
    /// Appends `len` lines of the sum of pointwise products, reduced.
    pub(super) fn push_products(s, p: f64, target: &mut Vec<Line>, pairs: &[(&[Line], &[Line])], len: usize) {
        let m = Modular::new(s, p);
        for start in (0..len).step_by(4) {
            let mut sums = [s.splat(0.0); 4];
            // Each product has size at most 9/16, and a double holds 8.
            for group in pairs.chunks(12) {
                for (a, b) in group {
                    let (a, b) = (&a[start..start + 4], &b[start..start + 4]);
                    for i in 0..4 {
                        sums[i] = s.add(sums[i], m.mul(s.load(&a[i]), s.load(&b[i])));
                    }
                }
                for sum in &mut sums {
                    *sum = m.reduce(*sum);
                }
            }
            let mut lines = [Line::default(); 4];
            for (line, sum) in lines.iter_mut().zip(sums) {
                s.store(line, sum);
            }
            target.extend_from_slice(&lines);
        }
    }
}
