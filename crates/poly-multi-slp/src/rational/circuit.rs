//! Equations and inequations as one straight-line program with rational constants.
//!
//! A product remembers which powers it multiplies. So polynomials share their monomials with each other
//! and with their derivatives, and a dense Jacobian costs no further products.

use std::collections::HashMap;

use ff_core::Field;
use ff_core::integer::Rational;

use super::RationalPoly;
use crate::cutoffs::{SPARSE_MAX_VARIABLES, SPARSE_MIN_TERMS};
use crate::{MultiPoly, Node, PolySystem, ProgramBuilder};

/// The index of a gate. The first are the variables.
pub(crate) type Wire = usize;

/// A product of powers.
pub(crate) type Powers = Vec<(Wire, u64)>;

/// The most powers that one product remembers.
const MAX_POWERS: usize = 32;

#[derive(Clone, Debug)]
pub(super) enum Gate {
    Variable,
    Linear(Rational, Vec<(Rational, Wire)>),
    Product([Wire; 2], Powers),
}

/// A system with rational coefficients, ready for any ring.
#[derive(Clone, Debug)]
pub struct RationalSystem {
    variables: usize,
    pub(super) gates: Vec<Gate>,
    products: HashMap<Powers, Wire>,
    pub(crate) equations: Vec<Wire>,
    pub(crate) inequations: Vec<Wire>,
}

impl RationalSystem {
    /// The system with no constraint.
    pub fn new(variables: usize) -> Self {
        let (products, equations, inequations) = Default::default();
        Self { variables, gates: vec![Gate::Variable; variables], products, equations, inequations }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of equations.
    pub fn equation_count(&self) -> usize {
        self.equations.len()
    }

    /// The system with further equations.
    #[must_use]
    pub fn with_equations(mut self, polynomials: &[RationalPoly]) -> Self {
        for polynomial in polynomials {
            let powers = |monomial: &[u32]| monomial.iter().map(|&e| e.into()).enumerate().collect();
            let terms = polynomial.terms().map(|(c, monomial)| (c.clone(), powers(monomial))).collect();
            let wire = self.sum(terms);
            self.equations.push(wire);
        }
        self
    }

    /// The system whose equations are these integer combinations of the present ones.
    #[must_use]
    pub fn combined(mut self, rows: &[Vec<u64>]) -> Self {
        let old = std::mem::take(&mut self.equations);
        for row in rows {
            let wire =
                self.sum(row.iter().zip(&old).map(|(&c, &f)| (Rational::integer(c), vec![(f, 1)])).collect());
            self.equations.push(wire);
        }
        self
    }

    /// The system whose equations are the entries of the Jacobian matrix, row by row.
    #[must_use]
    pub fn jacobian(&self) -> Self {
        let mut result = self.clone();
        let columns: Vec<_> = (0..self.variables).map(|x| result.derivatives(&self.gates, x)).collect();
        let entries = self.equations.iter().flat_map(|&f| columns.iter().map(move |column| &column[f]));
        result.equations = entries.map(|entry| result.sum(entry.iter().cloned().collect())).collect();
        result
    }

    /// The derivative of each gate as one term, unless it is plainly zero.
    fn derivatives(&mut self, gates: &[Gate], variable: Wire) -> Vec<Option<(Rational, Powers)>> {
        let mut slopes: Vec<Option<(Rational, Powers)>> = Vec::with_capacity(gates.len());
        for (wire, gate) in gates.iter().enumerate() {
            let mut terms: Vec<(Rational, Powers)> = match gate {
                Gate::Variable => {
                    Vec::from_iter((wire == variable).then(|| (Rational::integer(1), Vec::new())))
                }
                Gate::Linear(_, terms) => terms
                    .iter()
                    .filter_map(|(c, operand)| {
                        slopes[*operand].as_ref().map(|(d, powers)| (c * d, powers.clone()))
                    })
                    .collect(),
                Gate::Product(_, powers) => (0..powers.len())
                    .filter_map(|k| {
                        let (c, inner) = slopes[powers[k].0].as_ref()?;
                        let mut lowered = [&powers[..], inner].concat();
                        lowered[k].1 -= 1;
                        Some((c * &Rational::integer(powers[k].1), lowered))
                    })
                    .collect(),
            };
            let is_short = terms.len() < 2 && terms.iter().all(|(_, powers)| powers.len() <= MAX_POWERS);
            slopes.push(if is_short {
                terms.pop()
            } else {
                Some((Rational::integer(1), vec![(self.sum(terms), 1)]))
            });
        }
        slopes
    }

    pub(crate) fn sum(&mut self, terms: Vec<(Rational, Powers)>) -> Wire {
        let (mut constant, mut operands) = (Rational::integer(0), Vec::new());
        for (c, powers) in terms.into_iter().filter(|(c, _)| !c.is_zero()) {
            match self.product(powers) {
                Some(wire) => operands.push((c, wire)),
                None => constant = &constant + &c,
            }
        }
        self.gates.push(Gate::Linear(constant, operands));
        self.gates.len() - 1
    }

    /// `None` for the empty product.
    pub(crate) fn product(&mut self, mut powers: Powers) -> Option<Wire> {
        powers.retain(|&(_, exponent)| exponent > 0);
        powers.sort_unstable();
        powers.dedup_by(|later, kept| {
            let total = kept.1.checked_add(later.1).filter(|_| kept.0 == later.0);
            total.map(|total| kept.1 = total).is_some()
        });
        let halves = match powers[..] {
            [] => return None,
            [(wire, 1)] => return Some(wire),
            _ if self.products.contains_key(&powers) => return Some(self.products[&powers]),
            _ if powers.len() > MAX_POWERS => {
                let parts = powers.chunks(MAX_POWERS).filter_map(|part| self.product(part.to_vec()));
                let parts = parts.map(|wire| (wire, 1)).collect();
                return self.product(parts);
            }
            [(wire, exponent)] if exponent % 2 == 0 => {
                [vec![(wire, exponent / 2)], vec![(wire, exponent / 2)]]
            }
            [(wire, exponent)] => [vec![(wire, exponent - 1)], vec![(wire, 1)]],
            [ref rest @ .., last] => [rest.to_vec(), vec![last]],
        };
        let operands = halves.map(|half| self.product(half).expect("a non-empty product"));
        self.products.insert(powers.clone(), self.gates.len());
        self.gates.push(Gate::Product(operands, powers));
        Some(self.gates.len() - 1)
    }

    /// The exponents of a gate that is a monomial in the variables.
    fn monomial(&self, wire: Wire) -> Option<Vec<u32>> {
        let mut exponents = vec![0u32; self.variables];
        let own = [(wire, 1)];
        let powers = if let Gate::Product(_, powers) = &self.gates[wire] { &powers[..] } else { &own };
        for &(base, exponent) in powers {
            *exponents.get_mut(base)? = exponent.try_into().ok()?;
        }
        Some(exponents)
    }

    /// The image in a finite field, unless its characteristic divides a denominator.
    pub fn reduce<F: Field>(&self, field: &F) -> Option<PolySystem<F>> {
        let mut builder = ProgramBuilder::new(field, self.variables);
        let inputs = builder.inputs();
        let mut nodes: Vec<Option<Node>> = inputs.iter().copied().map(Some).collect();
        for gate in &self.gates[self.variables..] {
            let Gate::Linear(constant, terms) = gate else {
                nodes.push(None);
                continue;
            };
            let nonlinear = terms.iter().filter(|(_, wire)| matches!(self.gates[*wire], Gate::Product(..)));
            let is_sparse = self.variables <= SPARSE_MAX_VARIABLES && nonlinear.count() >= SPARSE_MIN_TERMS;
            let (mut monomials, mut others) = (Vec::new(), Vec::new());
            for (c, wire) in terms {
                match is_sparse.then(|| self.monomial(*wire)).flatten() {
                    Some(monomial) => monomials.push((c.reduce(field)?, monomial)),
                    None => others.push((c.reduce(field)?, self.node(*wire, &mut nodes, &mut builder))),
                }
            }
            if !monomials.is_empty() {
                let polynomial = MultiPoly::from_terms(field, self.variables, monomials);
                others.push((field.one(), builder.polynomial(polynomial, &inputs)));
            }
            nodes.push(Some(builder.linear(constant.reduce(field)?, others)));
        }
        let [equations, inequations] = [&self.equations, &self.inequations].map(|sums| {
            builder.finish(&sums.iter().map(|&sum| nodes[sum].expect("a sum")).collect::<Vec<_>>())
        });
        Some(PolySystem::new(equations, inequations))
    }

    /// The node of a gate. Products are made only when they are needed.
    fn node<F: Field>(
        &self,
        wire: Wire,
        nodes: &mut [Option<Node>],
        builder: &mut ProgramBuilder<F>,
    ) -> Node {
        if let (None, Gate::Product(operands, powers)) = (nodes[wire], &self.gates[wire]) {
            nodes[wire] = Some(if let [(base, exponent)] = powers[..] {
                let base = self.node(base, nodes, builder);
                builder.pow(base, exponent)
            } else {
                let [a, b] = operands.map(|operand| self.node(operand, nodes, builder));
                builder.mul(a, b)
            });
        }
        nodes[wire].expect("sums come before their uses")
    }
}
