//! The way into a transform: integers as lines of doubles, reduced modulo one prime.

use super::float::{Modular, from_integers};
use crate::simd::{Line, Simd};

/// Multi-limb integers enter a transform in pieces of this many bits.
pub(super) const PIECE_BITS: usize = 48;

#[inline(always)]
fn line<S: Simd>(s: S, x: S::F) -> Line {
    let mut line = Line::default();
    s.store(&mut line, x);
    line
}

kernel! {
    /// Writes `words` as doubles.
    pub(super) fn words(s, words: &[u32], lines: &mut [Line]) {
        let (chunks, rest) = words.as_chunks::<8>();
        for (chunk, line) in chunks.iter().zip(lines.iter_mut()) {
            s.store(line, from_integers(s, s.widen(chunk)));
        }
        if !rest.is_empty() {
            lines[chunks.len()] = Line(std::array::from_fn(|i| rest.get(i).map_or(0.0, |&word| word.into())));
        }
    }
}

kernel! {
    /// Cuts integers of `width` limbs into `count` pieces, with eight integers to a group of lines.
    pub(super) fn cut(s, limbs: &[u64], width: usize, count: usize) -> Vec<Line> {
        let mut pieces = Vec::with_capacity((limbs.len() / width).div_ceil(8) * count);
        let mut columns = vec![[0; 8]; width + 1];
        for integers in limbs.chunks(8 * width) {
            if integers.len() < 8 * width {
                columns.fill([0; 8]);
            }
            if width == 1 {
                columns[0][..integers.len()].copy_from_slice(integers);
            } else {
                for (lane, integer) in integers.chunks_exact(width).enumerate() {
                    columns.iter_mut().zip(integer).for_each(|(column, &limb)| column[lane % 8] = limb);
                }
            }
            for start in (0..count).map(|k| k * PIECE_BITS) {
                let (at, shift) = (start / 64, start as u32 % 64);
                let above = s.shift_left(s.shift_left(s.load_words(&columns[at + 1]), 63 - shift), 1);
                let bits = s.or(s.shift_right(s.load_words(&columns[at]), shift), above);
                pieces.push(line(s, from_integers(s, s.and(bits, s.splat_word((1 << PIECE_BITS) - 1)))));
            }
        }
        pieces
    }
}

kernel! {
    /// Writes `Σ weights[k]·pieces[k]` modulo `p` for each group of lines in `pieces`.
    pub(super) fn pieces(s, p: f64, pieces: &[Line], weights: &[f64], lines: &mut [Line]) {
        let m = Modular::new(s, p);
        for (group, line) in pieces.chunks_exact(weights.len()).zip(lines) {
            let mut sum = s.load(&group[0]);
            for k in 1..weights.len() {
                sum = s.add(sum, m.mul(s.load(&group[k]), s.splat(weights[k])));
                if k % 8 == 0 {
                    sum = m.reduce(sum);
                }
            }
            s.store(line, m.reduce(sum));
        }
    }
}
