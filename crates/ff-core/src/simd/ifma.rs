//! Sums of products modulo a four-limb prime, eight at a time, in AVX-512 IFMA.
//!
//! Numbers are cut into five digits of 52 bits. The instructions ignore a word's upper twelve bits,
//! and those give each column of a product room for hundreds of terms.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Isa, SimdLevel};

const DIGIT: u64 = (1 << 52) - 1;

/// The most products in one sum.
pub(crate) const TERMS: usize = 384;

/// Five digits, of which only the low 52 bits count.
pub(crate) type Digits = [u64; 5];

/// Eight results below 2p: four limbs and a carry, limb by limb.
pub(crate) type Results = [[u64; 8]; 5];

pub(crate) fn digits(x: &[u64]) -> Digits {
    [x[0], x[0] >> 52 | x[1] << 12, x[1] >> 40 | x[2] << 24, x[2] >> 28 | x[3] << 36, x[3] >> 16]
}

/// An odd modulus of four limbs. Holding one proves that the processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ifma {
    p: Digits,
    /// `-1/p` modulo 2^64.
    inverse: u64,
}

impl Ifma {
    pub(crate) fn new(isa: Isa, p: &[u64], inverse: u64) -> Option<Self> {
        (isa.level() >= SimdLevel::Avx512Ifma && p.len() == 4).then(|| Self { p: digits(p), inverse })
    }

    /// `Σ factors[k]·row(k) / 2^320` for rows of eight residues, and at most [`TERMS`] of them.
    pub(crate) fn combination<'a>(
        &self,
        factors: &[Digits],
        row: impl Fn(usize) -> &'a [[u64; 4]; 8],
    ) -> Results {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn run<'a>(m: &Ifma, factors: &[Digits], row: impl Fn(usize) -> &'a [[u64; 4]; 8]) -> Results {
            let mut sum = [_mm512_setzero_si512(); 12];
            for (k, factor) in factors.iter().enumerate() {
                add_product(&mut sum, &split(row(k)), &splat(factor));
            }
            divide::<320>(m, sum)
        }
        debug_assert!(factors.len() <= TERMS);
        // SAFETY: `self` exists only where the features were detected.
        unsafe { run(self, factors, row) }
    }

    /// `Σ a[k]·b[k] / 2^320` in each of eight lanes, for at most [`TERMS`] groups.
    pub(crate) fn dots(&self, a: &[[[u64; 4]; 8]], b: &[[[u64; 4]; 8]]) -> Results {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn run(m: &Ifma, a: &[[[u64; 4]; 8]], b: &[[[u64; 4]; 8]]) -> Results {
            let mut sum = [_mm512_setzero_si512(); 12];
            for (a, b) in a.iter().zip(b) {
                add_product(&mut sum, &split(a), &split(b));
            }
            divide::<320>(m, sum)
        }
        debug_assert!(a.len() <= TERMS);
        // SAFETY: as above.
        unsafe { run(self, a, b) }
    }

    /// `Σ words[k]·weights[k] / 2^64` in each of eight lanes, for a few words of at most 52 bits.
    pub(crate) fn weighted(&self, words: &[[u64; 8]], weights: &[Digits]) -> Results {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn run(m: &Ifma, words: &[[u64; 8]], weights: &[Digits]) -> Results {
            let mut sum = [_mm512_setzero_si512(); 12];
            for (words, weight) in words.iter().zip(weights) {
                add_product(&mut sum, &[load(words)], &splat(weight));
            }
            divide::<64>(m, sum)
        }
        // SAFETY: as above.
        unsafe { run(self, words, weights) }
    }
}

#[inline(always)]
fn load(words: &[u64; 8]) -> __m512i {
    // SAFETY: both types are 64 bytes of plain numbers.
    unsafe { transmute(*words) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(digits: &Digits) -> [__m512i; 5] {
    let [a, b, c, d, e] = digits.map(|digit| digit as i64);
    [
        _mm512_set1_epi64(a),
        _mm512_set1_epi64(b),
        _mm512_set1_epi64(c),
        _mm512_set1_epi64(d),
        _mm512_set1_epi64(e),
    ]
}

/// `low >> shift | high << (width - shift)`, with what lies above dropped.
#[inline]
#[target_feature(enable = "avx512f")]
fn window(low: __m512i, high: __m512i, width: u32, shift: u32) -> __m512i {
    let [right, left] = [shift, width - shift].map(i64::from);
    _mm512_or_si512(
        _mm512_srlv_epi64(low, _mm512_set1_epi64(right)),
        _mm512_sllv_epi64(high, _mm512_set1_epi64(left)),
    )
}

/// The digits of eight residues, one residue in each lane.
#[inline]
#[target_feature(enable = "avx512f")]
fn split(residues: &[[u64; 4]; 8]) -> [__m512i; 5] {
    let pairs = residues.as_flattened().as_chunks().0;
    let [a, b, c, d] = [load(&pairs[0]), load(&pairs[1]), load(&pairs[2]), load(&pairs[3])];
    let (lower, upper) = (load(&[0, 4, 8, 12, 1, 5, 9, 13]), load(&[2, 6, 10, 14, 3, 7, 11, 15]));
    let (ab01, ab23) = (_mm512_permutex2var_epi64(a, lower, b), _mm512_permutex2var_epi64(a, upper, b));
    let (cd01, cd23) = (_mm512_permutex2var_epi64(c, lower, d), _mm512_permutex2var_epi64(c, upper, d));
    let (x0, x1) = (_mm512_shuffle_i64x2::<0x44>(ab01, cd01), _mm512_shuffle_i64x2::<0xee>(ab01, cd01));
    let (x2, x3) = (_mm512_shuffle_i64x2::<0x44>(ab23, cd23), _mm512_shuffle_i64x2::<0xee>(ab23, cd23));
    [x0, window(x0, x1, 64, 52), window(x1, x2, 64, 40), window(x2, x3, 64, 28), _mm512_srli_epi64::<16>(x3)]
}

#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn add_product<const N: usize>(sum: &mut [__m512i], a: &[__m512i; N], b: &[__m512i; 5]) {
    for i in 0..N {
        for j in 0..5 {
            sum[i + j] = _mm512_madd52lo_epu64(sum[i + j], a[i], b[j]);
            sum[i + j + 1] = _mm512_madd52hi_epu64(sum[i + j + 1], a[i], b[j]);
        }
    }
}

/// Montgomery's division by `2^BITS`: whole digits, and then the bits that are left.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn divide<const BITS: usize>(m: &Ifma, mut sum: [__m512i; 12]) -> Results {
    let (whole, bits) = (BITS / 52, (BITS % 52) as u32);
    let (p, inverse) = (splat(&m.p), _mm512_set1_epi64(m.inverse as i64));
    for i in 0..whole + 5 {
        if i <= whole {
            let factor = _mm512_madd52lo_epu64(_mm512_setzero_si512(), sum[i], inverse);
            let mask = _mm512_set1_epi64(if i < whole { -1 } else { (1 << bits) - 1 });
            add_product(&mut sum[i..], &[_mm512_and_si512(factor, mask)], &p);
        }
        sum[i + 1] = _mm512_add_epi64(sum[i + 1], _mm512_srli_epi64::<52>(sum[i]));
        sum[i] = _mm512_and_si512(sum[i], _mm512_set1_epi64(DIGIT as i64));
    }
    let mut limbs = [_mm512_setzero_si512(); 5];
    for (k, limb) in limbs.iter_mut().enumerate() {
        let (at, shift) = (whole + (64 * k + bits as usize) / 52, (64 * k as u32 + bits) % 52);
        let digit = |i: usize| sum.get(at + i).copied().unwrap_or(load(&[0; 8]));
        *limb = _mm512_or_si512(
            window(digit(0), digit(1), 52, shift),
            window(load(&[0; 8]), digit(2), 104, shift),
        );
    }
    // SAFETY: both types are 320 bytes of plain numbers.
    unsafe { transmute(limbs) }
}
