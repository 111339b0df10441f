//! The minimal recurrence of a sequence of m × p matrices S_k, by the matrix form of Berlekamp and
//! Massey's algorithm (Coppersmith, "Solving homogeneous linear equations over GF(2) via block
//! Wiedemann algorithm"), in O(pD²) operations that are all matrix products.
//!
//! It keeps a reduced basis of m + p rows R(z), each with a degree d such that `R(z)·Σ S_k z^k` has
//! no known term from z^d on. Suppose that the sequence comes from a space of dimension D, and that
//! the m smallest degrees add up to D and lie below the others. The true recurrences have degrees
//! no smaller and a sum no larger, so they span the same module: the result is then proved.

use ff_core::{Arrange, Control, Field, Halt, Matrix};

struct Row<F: Field> {
    degree: usize,
    /// The m entries of each power of z in turn.
    coefficients: Vec<F::Elem>,
    /// The first term of the product with the sequence that is not known to vanish.
    discrepancy: Vec<F::Elem>,
}

pub(super) struct Generator<F: Field> {
    /// By increasing degree.
    rows: Vec<Row<F>>,
}

/// The coefficients of the rows up to this length, as a matrix.
fn pack<F: Field>(field: &F, rows: &[Row<F>], len: usize) -> Matrix<F> {
    let mut entries = Vec::with_capacity(rows.len() * len);
    for (i, row) in rows.iter().enumerate() {
        entries.extend_from_slice(&row.coefficients[..len.min(row.coefficients.len())]);
        entries.resize((i + 1) * len, field.zero());
    }
    Matrix::from_entries(rows.len(), len, entries)
}

fn longest<F: Field>(rows: &[Row<F>]) -> usize {
    rows.iter().map(|row| row.coefficients.len()).max().unwrap_or(0)
}

/// A sequence of matrices with m rows, last first, so that a coefficient of a product with
/// polynomial rows is one matrix product.
struct Reversed<F: Field> {
    entries: Vec<F::Elem>,
    m: usize,
    columns: usize,
}

impl<F: Field> Reversed<F> {
    fn new(terms: &[Matrix<F>]) -> Self {
        let entries = terms.iter().rev().flat_map(|term| term.entries()).cloned().collect();
        Self { entries, m: terms[0].rows(), columns: terms[0].columns() }
    }

    /// The coefficient of z^k in the product of the rows with the sequence.
    fn coefficient(&self, field: &F, rows: &[Row<F>], k: usize) -> Matrix<F> {
        let len = longest(rows).min((k + 1) * self.m);
        let window =
            &self.entries[self.entries.len() - (k + 1) * self.m * self.columns..][..len * self.columns];
        pack(field, rows, len).mul(field, &Matrix::from_entries(len, self.columns, window.to_vec()))
    }
}

impl<F: Field> Generator<F> {
    /// The recurrences, unless they do not stand out or their degrees add up to more than `dimension`.
    pub(super) fn new(
        field: &F,
        terms: &[Matrix<F>],
        dimension: usize,
        control: &Control,
    ) -> Result<Option<Self>, Halt> {
        let (sequence, m) = (Reversed::new(terms), terms[0].rows());
        let p = terms[0].columns();
        let unit = |len, i| (0..len).map(|j| field.integer(u64::from(i == j))).collect();
        let mut fresh: Vec<Row<F>> =
            (0..m).map(|i| Row { degree: 0, coefficients: unit(m, i), discrepancy: Vec::new() }).collect();
        let mut shifted: Vec<Row<F>> =
            (0..p).map(|i| Row { degree: 1, coefficients: Vec::new(), discrepancy: unit(p, i) }).collect();
        for k in 0..terms.len() {
            control.check()?;
            let discrepancies = sequence.coefficient(field, &fresh, k);
            fresh.iter_mut().enumerate().for_each(|(i, row)| row.discrepancy = discrepancies.row(i).to_vec());
            shifted.append(&mut fresh);
            (fresh, shifted) = Self::step(field, shifted, m);
        }
        let mut rows = fresh;
        rows.append(&mut shifted);
        rows.arrange_by_key(|row| row.degree);
        let stands_out = rows[m - 1].degree < rows[m].degree;
        rows.truncate(m);
        Ok((stands_out && rows.iter().map(|row| row.degree).sum::<usize>() <= dimension)
            .then_some(Self { rows }))
    }

    /// Clears the discrepancies of m rows with the p others of no larger degree, and multiplies those by z.
    fn step(field: &F, mut rows: Vec<Row<F>>, m: usize) -> (Vec<Row<F>>, Vec<Row<F>>) {
        let p = rows.len() - m;
        rows.arrange_by_key(|row| row.degree);
        let mut relations = Matrix::<F>::from_fn(p, m + p, |i, j| rows[j].discrepancy[i].clone());
        let pivots = relations.echelonize(field);
        let others: Vec<usize> = (0..m + p).filter(|j| !pivots.contains(j)).collect();
        let (mut cleared, mut shifted) = (Vec::new(), Vec::new());
        for (j, row) in rows.into_iter().enumerate() {
            if pivots.contains(&j) { &mut shifted } else { &mut cleared }.push(row);
        }
        let factors = Matrix::<F>::from_fn(m, p, |i, k| relations[(k, others[i])].clone());
        let corrections = factors.mul(field, &pack(field, &shifted, longest(&shifted)));
        for (i, row) in cleared.iter_mut().enumerate() {
            row.coefficients.resize((row.degree + 1) * m, field.zero());
            field.sub_slice(&mut row.coefficients, corrections.row(i));
        }
        for row in &mut shifted {
            row.degree += 1;
            row.coefficients.splice(..0, vec![field.zero(); m]);
        }
        (cleared, shifted)
    }

    /// Extends the top row of a sequence of matrices that satisfies the recurrences: its first
    /// entry to `2·count` terms, and the others to `count`. `None` if they do not determine it.
    ///
    /// The sequence is `R⁻¹·N` for a polynomial N, so the series of the first row of `R⁻¹` suffices.
    pub(super) fn extend_first(
        &self,
        field: &F,
        terms: &[Matrix<F>],
        count: usize,
        control: &Control,
    ) -> Result<Option<Vec<Vec<F::Elem>>>, Halt> {
        let (sequence, m, outputs) = (Reversed::new(terms), self.rows.len(), terms[0].columns());
        let degree = self.rows[m - 1].degree;
        let all = pack(field, &self.rows, (degree + 1) * m);
        let coefficient = |k: usize| Matrix::<F>::from_fn(m, m, |i, j| all[(i, k * m + j)].clone());
        let Some(inverse) = coefficient(0).inverse(field).filter(|_| degree <= terms.len()) else {
            return Ok(None);
        };
        // Both act on the last `degree` terms of the series: one gives its next term, the other the outputs.
        let (mut feedback, mut numerators) = (Vec::new(), vec![Vec::new(); outputs]);
        for k in (0..degree).rev() {
            feedback.extend(coefficient(k + 1).mul(field, &inverse).entries().iter().map(|c| field.neg(c)));
            let product = sequence.coefficient(field, &self.rows, k);
            for (j, numerator) in numerators.iter_mut().enumerate() {
                let entry =
                    |i: usize| if k < self.rows[i].degree { product[(i, j)].clone() } else { field.zero() };
                numerator.extend((0..m).map(entry));
            }
        }
        let mut series = vec![field.zero(); degree * m];
        series.extend_from_slice(inverse.row(0));
        let mut sequences = vec![Vec::new(); outputs];
        for k in 0..2 * count {
            control.check()?;
            let (window, mut next) = (&series[series.len() - degree * m..], vec![field.zero(); m]);
            for (terms, numerator) in
                sequences.iter_mut().zip(&numerators).take(if k < count { outputs } else { 1 })
            {
                terms.push(field.dot(window, numerator));
            }
            field.add_matrix_product(&mut next, window, &feedback, degree * m);
            series.extend(next);
        }
        Ok(Some(sequences))
    }
}
