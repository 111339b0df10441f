//! The values of a rational system in any algebra: numbers, polynomials and bounds on their size.

use ff_core::integer::Rational;
use ff_core::{Control, Halt};

use super::circuit::Gate;
use super::{RationalPoly, RationalSystem, Rationals, Wire};
use crate::{MultiPoly, Scalars};

/// A commutative algebra in which the constants of a [`RationalSystem`] have a meaning.
pub trait RationalAlgebra {
    /// An element.
    type Value: Clone;

    /// `constant + Σ factor·value`.
    ///
    /// # Errors
    /// If a limit is reached.
    fn combination(
        &self,
        constant: &Rational,
        terms: &[(&Rational, &Self::Value)],
    ) -> Result<Self::Value, Halt>;

    /// `a * b`.
    ///
    /// # Errors
    /// If a limit is reached.
    fn product(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value, Halt>;
}

impl Gate {
    fn operands(&self) -> Vec<Wire> {
        match self {
            Self::Variable => Vec::new(),
            Self::Linear(_, terms) => terms.iter().map(|(_, wire)| *wire).collect(),
            Self::Product(operands, _) => operands.to_vec(),
        }
    }
}

impl RationalSystem {
    /// The values of the equations at a point.
    ///
    /// # Errors
    /// If the algebra reaches a limit.
    pub fn evaluate<A: RationalAlgebra>(
        &self,
        algebra: &A,
        point: &[A::Value],
    ) -> Result<Vec<A::Value>, Halt> {
        self.run(&self.equations, algebra, point)
    }

    /// How often the outputs need each gate.
    fn uses(&self, outputs: &[Wire]) -> Vec<usize> {
        let mut uses = vec![0; self.gates.len()];
        outputs.iter().for_each(|&wire| uses[wire] += 1);
        for (wire, gate) in self.gates.iter().enumerate().rev() {
            if uses[wire] > 0 {
                gate.operands().into_iter().for_each(|operand| uses[operand] += 1);
            }
        }
        uses
    }

    /// The number of products in the equations.
    pub fn product_count(&self) -> usize {
        let needed = self.gates.iter().zip(self.uses(&self.equations)).filter(|(_, uses)| *uses > 0);
        needed.filter(|(gate, _)| matches!(gate, Gate::Product(..))).count()
    }

    fn run<A: RationalAlgebra>(
        &self,
        outputs: &[Wire],
        algebra: &A,
        point: &[A::Value],
    ) -> Result<Vec<A::Value>, Halt> {
        let (mut uses, mut values) = (self.uses(outputs), Vec::<Option<A::Value>>::new());
        for (wire, gate) in self.gates.iter().enumerate() {
            if uses[wire] == 0 {
                values.push(None);
                continue;
            }
            let read = |wire: &Wire| values[*wire].as_ref().expect("a value lives until its last use");
            let value = match gate {
                Gate::Variable => point[wire].clone(),
                Gate::Linear(constant, terms) => algebra
                    .combination(constant, &terms.iter().map(|(c, x)| (c, read(x))).collect::<Vec<_>>())?,
                Gate::Product([a, b], _) => algebra.product(read(a), read(b))?,
            };
            values.push(Some(value));
            for operand in gate.operands() {
                uses[operand] -= 1;
                values[operand].take_if(|_| uses[operand] == 0);
            }
        }
        Ok(outputs.iter().filter_map(|&wire| values[wire].clone()).collect())
    }

    /// The equations and the inequations as polynomials, exactly.
    ///
    /// # Errors
    /// If a product passes 2^24 terms or 2^32 in degree or bits, or `control` stops the computation.
    pub fn expand(&self, control: &Control) -> Result<[Vec<RationalPoly>; 2], Halt> {
        let size = self.variables();
        control.reserve(4 * (size as u64).pow(2))?;
        self.substitute(
            size,
            &(0..size).map(|i| MultiPoly::variable(&Rationals, size, i)).collect::<Vec<_>>(),
            control,
        )
    }

    /// Whether the system holds at a point, exactly.
    ///
    /// # Errors
    /// As [`expand`](Self::expand).
    pub fn holds_at(&self, point: &[Rational], control: &Control) -> Result<bool, Halt> {
        let point: Vec<_> = point.iter().map(|x| MultiPoly::constant(&Rationals, 0, x.clone())).collect();
        let [equations, inequations] = self.substitute(0, &point, control)?;
        Ok(equations.iter().all(MultiPoly::is_zero) && !inequations.iter().any(MultiPoly::is_zero))
    }

    fn substitute(
        &self,
        variables: usize,
        point: &[RationalPoly],
        control: &Control,
    ) -> Result<[Vec<RationalPoly>; 2], Halt> {
        let algebra = Polynomials { variables, control };
        Ok([self.run(&self.equations, &algebra, point)?, self.run(&self.inequations, &algebra, point)?])
    }

    /// For each equation, bounds on its degree and on the binary logarithm of its coefficients once
    /// its denominators are cleared.
    pub fn degrees_and_heights(&self) -> Vec<(f64, f64)> {
        let variable = Size { degree: 1.0, norm: 0.0, denominator: 0.0 };
        let sizes = self.evaluate(&Sizes, &vec![variable; self.variables()]).expect("sizes have no limit");
        sizes.iter().map(|size| (size.degree, size.norm + size.denominator)).collect()
    }
}

struct Polynomials<'a> {
    variables: usize,
    control: &'a Control,
}

impl RationalAlgebra for Polynomials<'_> {
    type Value = RationalPoly;

    fn combination(
        &self,
        constant: &Rational,
        terms: &[(&Rational, &RationalPoly)],
    ) -> Result<RationalPoly, Halt> {
        self.control.check()?;
        let origin = vec![0; self.variables];
        let terms =
            terms.iter().flat_map(|&(factor, f)| f.terms().map(move |(c, monomial)| (factor * c, monomial)));
        Ok(MultiPoly::from_terms(&Rationals, self.variables, terms.chain([(constant.clone(), &origin[..])])))
    }

    fn product(&self, a: &RationalPoly, b: &RationalPoly) -> Result<RationalPoly, Halt> {
        Rationals.polynomial_product(a, b, self.control)
    }
}

/// Bounds on a polynomial's degree, and on the logarithms of its 1-norm and of a common denominator.
#[derive(Clone, Copy)]
struct Size {
    degree: f64,
    norm: f64,
    denominator: f64,
}

struct Sizes;

impl RationalAlgebra for Sizes {
    type Value = Size;

    fn combination(&self, constant: &Rational, terms: &[(&Rational, &Size)]) -> Result<Size, Halt> {
        let one = Size { degree: 0.0, norm: 0.0, denominator: 0.0 };
        let mut sum = terms.iter().chain(&[(constant, &one)]).fold(one, |sum, (c, size)| Size {
            degree: sum.degree.max(size.degree),
            norm: sum.norm.max(size.norm + c.numerator().bits() as f64),
            denominator: sum.denominator + size.denominator + (c.denominator() - 1u8).bits() as f64,
        });
        sum.norm += (terms.len() as f64 + 1.0).log2();
        Ok(sum)
    }

    fn product(&self, a: &Size, b: &Size) -> Result<Size, Halt> {
        Ok(Size {
            degree: a.degree + b.degree,
            norm: a.norm + b.norm,
            denominator: a.denominator + b.denominator,
        })
    }
}
