//! Trying every point, a few thousand at a time.
//!
//! A program runs on vectors of points through the field's slice kernels. Over F_2, 32 equations
//! share a word and the Möbius transform gives their truth table, in about one step for each point.

use ff_core::{Field, Halt, parallel};
use poly_multi_slp::{Algebra, MultiPoly, PolySystem};

use crate::cutoffs::BOOLEAN_VARIABLES;
use crate::search::{Point, Search};

/// The points in one batch of a program, and the variables in one truth table.
const LANES: u64 = 2048;
const TABLE_VARIABLES: usize = 14;

/// The space of a system, cut into batches.
pub(crate) struct Exhaustive<F: Field> {
    field: F,
    system: PolySystem<F>,
    method: Sieve<F>,
}

enum Sieve<F: Field> {
    /// All the elements of the field.
    Vectors(Vec<F::Elem>),
    /// Each monomial as a set of variables, with the set of equations that have it.
    TruthTables(Vec<(u64, u32)>),
}

impl<F: Field> Search<F> {
    /// An exhaustive search, if it is allowed and takes at most this many operations.
    pub(crate) fn exhaustive(
        &self,
        system: &PolySystem<F>,
        operations: f64,
    ) -> Result<Option<Exhaustive<F>>, Halt> {
        let (field, size) = (&self.field, system.variables());
        let points = self.order().powi(size as i32);
        if !self.exhaustive || size == 0 {
            return Ok(None);
        }
        let search = |method| Some(Exhaustive { field: field.clone(), system: system.clone(), method });
        if self.order() == 2.0
            && size <= BOOLEAN_VARIABLES
            && let Some(equations) = system.equations().expand(field, 1 << TABLE_VARIABLES, &self.control)?
            && points / 2f64.powi(equations.len().min(32) as i32) <= operations / 64.0
        {
            return Ok(search(Sieve::TruthTables(boolean_terms(&equations))));
        }
        let cost = || {
            let [equations, inequations] =
                [system.equations(), system.inequations()].map(|program| program.cost(field));
            let gates = 2 * (equations.products + inequations.products)
                + equations.scalar_operations
                + inequations.scalar_operations;
            (gates + 4 * size as u64) as f64 * if field.degree() > 1 { 32.0 } else { 1.0 }
        };
        let affordable =
            points <= operations && self.order() <= f64::from(1 << 22) && points * cost() <= operations;
        Ok(affordable
            .then(|| search(Sieve::Vectors((0..field.order_saturating()).map(|i| field.nth(i)).collect())))
            .flatten())
    }
}

fn boolean_terms<F: Field>(equations: &[MultiPoly<F>]) -> Vec<(u64, u32)> {
    let mut terms = std::collections::BTreeMap::new();
    for (bit, equation) in equations.iter().take(32).enumerate() {
        for (_, monomial) in equation.terms() {
            let set = monomial.iter().enumerate().fold(0u64, |set, (i, &e)| set | u64::from(e > 0) << i);
            *terms.entry(set).or_insert(0u32) ^= 1 << bit;
        }
    }
    terms.into_iter().collect()
}

impl<F: Field> Exhaustive<F> {
    fn points(&self) -> u64 {
        self.field.order_saturating().pow(self.system.variables() as u32)
    }

    fn batch_len(&self) -> u64 {
        self.points().min(if matches!(self.method, Sieve::Vectors(_)) { LANES } else { 1 << TABLE_VARIABLES })
    }

    /// The solutions, a group of batches at a time, from a batch that depends on `start`.
    pub(crate) fn into_groups(self, start: u64) -> impl Iterator<Item = Vec<Point<F>>> + Send {
        const GROUP: u64 = 16;
        let batches = self.points().div_ceil(self.batch_len());
        (0..batches).step_by(GROUP as usize).map(move |first| {
            let batch =
                |k: usize| self.batch((start % batches + first + k as u64) % batches * self.batch_len());
            parallel::map(GROUP.min(batches - first) as usize, batch).concat()
        })
    }

    fn batch(&self, first: u64) -> Vec<Point<F>> {
        let (field, size) = (&self.field, self.system.variables());
        let len = self.batch_len().min(self.points() - first) as usize;
        match &self.method {
            Sieve::TruthTables(terms) => {
                let table = truth_table(terms, first, len);
                let zeros = (first..).zip(table).filter(|&(_, values)| values == 0);
                let points = zeros
                    .map(|(index, _)| (0..size).map(|i| field.integer(index >> i & 1)).collect::<Point<F>>());
                points.filter(|point| self.system.holds_at(field, point)).collect()
            }
            Sieve::Vectors(elements) => {
                let order = elements.len() as u64;
                let column = |i: usize| {
                    let place = order.pow(i as u32);
                    (first..)
                        .take(len)
                        .map(|index| elements[(index / place % order) as usize].clone())
                        .collect()
                };
                let columns: Vec<Vec<F::Elem>> = (0..size).map(column).collect();
                let lanes = Lanes { field, len };
                let [zero, nonzero] = [self.system.equations(), self.system.inequations()]
                    .map(|p| p.evaluate(field, &lanes, &columns));
                let holds = |&k: &usize| {
                    zero.iter().all(|values| field.is_zero(&values[k]))
                        && nonzero.iter().all(|values| !field.is_zero(&values[k]))
                };
                (0..len)
                    .filter(holds)
                    .map(|k| columns.iter().map(|column| column[k].clone()).collect())
                    .collect()
            }
        }
    }
}

/// The values at the `len` points from `first`, a multiple of the power of two `len`.
fn truth_table(terms: &[(u64, u32)], first: u64, len: usize) -> Vec<u32> {
    let (mut table, low) = (vec![0; len], len as u64 - 1);
    for &(set, equations) in terms.iter().filter(|&&(set, _)| set & !low & !first == 0) {
        table[(set & low) as usize] ^= equations;
    }
    for half in (0..len.ilog2()).map(|bit| 1 << bit) {
        for pair in table.chunks_exact_mut(2 * half) {
            let (without, with) = pair.split_at_mut(half);
            with.iter_mut().zip(without).for_each(|(with, without)| *with ^= *without);
        }
    }
    table
}

/// Vectors of `len` elements, under pointwise operations.
struct Lanes<'a, F: Field> {
    field: &'a F,
    len: usize,
}

impl<F: Field> Algebra<F> for Lanes<'_, F> {
    type Value = Vec<F::Elem>;

    fn combination(&self, constant: &F::Elem, factors: &[F::Elem], values: &[&Self::Value]) -> Self::Value {
        let mut sum = vec![constant.clone(); self.len];
        self.field.add_combination(
            &mut sum,
            factors,
            &values.iter().map(|value| value.as_slice()).collect::<Vec<_>>(),
        );
        sum
    }

    fn product(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = a.clone();
        self.field.mul_slice(&mut product, b);
        product
    }
}
