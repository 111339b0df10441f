//! The vector operations as loops over arrays. On aarch64 they compile to NEON with fused multiply-adds.

use std::array::from_fn;

use super::{Line, Simd};

/// No instructions beyond the build's target.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Simd for Portable {
    type F = [f64; 8];
    type U = [u64; 8];
    const ROOMY: bool = false;

    #[inline(always)]
    fn splat(self, x: f64) -> Self::F {
        [x; 8]
    }

    #[inline(always)]
    fn load(self, line: &Line) -> Self::F {
        line.0
    }

    #[inline(always)]
    fn store(self, line: &mut Line, x: Self::F) {
        line.0 = x;
    }

    #[inline(always)]
    fn add(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn mul(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] * b[i])
    }

    #[inline(always)]
    fn mul_add(self, a: Self::F, b: Self::F, c: Self::F) -> Self::F {
        from_fn(|i| a[i].mul_add(b[i], c[i]))
    }

    #[inline(always)]
    fn mul_sub(self, a: Self::F, b: Self::F, c: Self::F) -> Self::F {
        from_fn(|i| a[i].mul_add(b[i], -c[i]))
    }

    #[inline(always)]
    fn neg_mul_add(self, a: Self::F, b: Self::F, c: Self::F) -> Self::F {
        from_fn(|i| (-a[i]).mul_add(b[i], c[i]))
    }

    #[inline(always)]
    fn add_if_negative(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| if a[i] < 0.0 { a[i] + b[i] } else { a[i] })
    }

    #[inline(always)]
    fn transpose(self, rows: [Self::F; 8]) -> [Self::F; 8] {
        from_fn(|i| from_fn(|j| rows[j][i]))
    }

    #[inline(always)]
    fn to_bits(self, x: Self::F) -> Self::U {
        x.map(f64::to_bits)
    }

    #[inline(always)]
    fn to_float(self, bits: Self::U) -> Self::F {
        bits.map(f64::from_bits)
    }

    #[inline(always)]
    fn splat_word(self, x: u64) -> Self::U {
        [x; 8]
    }

    #[inline(always)]
    fn splat_low(self, x: u32) -> Self::U {
        [u64::from(x) * (1 << 32 | 1); 8]
    }

    #[inline(always)]
    fn load_words(self, words: &[u64; 8]) -> Self::U {
        *words
    }

    #[inline(always)]
    fn to_words(self, x: Self::U) -> [u64; 8] {
        x
    }

    #[inline(always)]
    fn load_halves(self, halves: &[u32; 16]) -> Self::U {
        from_fn(|i| u64::from(halves[2 * i]) | u64::from(halves[2 * i + 1]) << 32)
    }

    #[inline(always)]
    fn store_halves(self, halves: &mut [u32; 16], x: Self::U) {
        *halves = from_fn(|i| (x[i / 2] >> (i % 2 * 32)) as u32);
    }

    #[inline(always)]
    fn load_partial(self, halves: &[u32]) -> Self::U {
        self.load_halves(&from_fn(|i| halves.get(i).copied().unwrap_or(0)))
    }

    #[inline(always)]
    fn store_partial(self, halves: &mut [u32], x: Self::U) {
        for (i, half) in halves.iter_mut().take(16).enumerate() {
            *half = (x[i / 2] >> (i % 2 * 32)) as u32;
        }
    }

    #[inline(always)]
    fn widen(self, halves: &[u32; 8]) -> Self::U {
        halves.map(u64::from)
    }

    #[inline(always)]
    fn narrow(self, x: Self::U) -> [u32; 8] {
        x.map(|word| word as u32)
    }

    #[inline(always)]
    fn add_words(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn sub_words(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| a[i].wrapping_sub(b[i]))
    }

    #[inline(always)]
    fn and(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| a[i] & b[i])
    }

    #[inline(always)]
    fn or(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| a[i] | b[i])
    }

    #[inline(always)]
    fn shift_left(self, x: Self::U, bits: u32) -> Self::U {
        x.map(|word| word << bits)
    }

    #[inline(always)]
    fn shift_right(self, x: Self::U, bits: u32) -> Self::U {
        x.map(|word| word >> bits)
    }

    #[inline(always)]
    fn mul_low(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| u64::from(a[i] as u32) * u64::from(b[i] as u32))
    }

    #[inline(always)]
    fn sub_if_at_least(self, a: Self::U, b: Self::U) -> Self::U {
        from_fn(|i| a[i].min(a[i].wrapping_sub(b[i])))
    }

    #[inline(always)]
    fn high_halves(self, even: Self::U, odd: Self::U) -> Self::U {
        from_fn(|i| even[i] >> 32 | odd[i] >> 32 << 32)
    }

    #[inline(always)]
    fn sub_halves_modulo(self, a: Self::U, b: Self::U, p: Self::U) -> Self::U {
        let half = |i: usize, shift: u32| {
            let difference = ((a[i] >> shift) as u32).wrapping_sub((b[i] >> shift) as u32);
            u64::from(difference.min(difference.wrapping_add(p[i] as u32))) << shift
        };
        from_fn(|i| half(i, 0) | half(i, 32))
    }

    #[inline(always)]
    fn carryless_mul(self, a: u64, b: u64) -> u128 {
        let mut multiples = [0; 16];
        for i in 1..16 {
            multiples[i] = multiples[i / 2] << 1 ^ if i % 2 == 1 { u128::from(a) } else { 0 };
        }
        (0..16).rev().fold(0, |product, nibble| product << 4 ^ multiples[(b >> (4 * nibble) & 15) as usize])
    }
}
