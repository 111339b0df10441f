//! From the syntax of a system over an infinite field to a program with rational constants.
//!
//! Parameters and the generator become variables. A divisor in them is a non-zero constant of the
//! field, so each sum is brought over one denominator and only its numerator constrains.

use ff_core::Halt;
use ff_core::integer::Rational;

use super::syntax::{Atom, Factor, Joint, Syntax};
use super::{GroundField, System};
use crate::rational::{Powers, RationalSystem, Wire};

/// The most bits in a power of a constant.
const MAX_CONSTANT_BITS: u64 = 1 << 26;

/// `scale·above / below`.
#[derive(Clone)]
struct Term {
    scale: Rational,
    above: Powers,
    below: Powers,
}

impl Term {
    fn constant(scale: Rational) -> Self {
        Self { scale, above: Vec::new(), below: Vec::new() }
    }

    fn wire(wire: Wire) -> Self {
        Self { above: vec![(wire, 1)], ..Self::constant(Rational::integer(1)) }
    }
}

struct Compiler {
    circuit: RationalSystem,
    generator: Wire,
    first_parameter: Wire,
}

impl System {
    /// The system as a program with rational constants. Its variables are the system's, then the
    /// field's generator and parameters. The generator's modulus is the last equation.
    ///
    /// # Errors
    /// If the field is finite, or a constant has over 2^26 bits.
    #[doc(hidden)]
    pub fn over_rationals(&self) -> Result<RationalSystem, Halt> {
        let modulus = match &self.field {
            GroundField::Finite(_) => return Err(Halt::NotApplicable("the field is finite".into())),
            GroundField::Rationals => None,
            GroundField::Generated(field) => field.algebraic.as_ref().map(|(_, modulus)| modulus),
        };
        let generator = self.variables.len();
        let first_parameter = generator + usize::from(modulus.is_some());
        let circuit = RationalSystem::new(first_parameter + self.field.parameters().len());
        let mut compiler = Compiler { circuit, generator, first_parameter };
        let values = compiler.values(&self.syntax)?;
        for constraint in &self.constraints {
            let right = constraint.right.map(|sum| &values[sum as usize]);
            let right = right.map(|term| Term { scale: -&term.scale, ..term.clone() });
            let (numerator, _) = compiler
                .fraction([values[constraint.left as usize].clone()].into_iter().chain(right).collect());
            let RationalSystem { equations, inequations, .. } = &mut compiler.circuit;
            if constraint.is_equation { equations } else { inequations }.push(numerator);
        }
        if let Some(modulus) = modulus {
            let last = compiler.values(modulus)?.pop();
            let (numerator, _) = compiler.fraction(last.into_iter().collect());
            compiler.circuit.equations.push(numerator);
        }
        Ok(compiler.circuit)
    }
}

impl Compiler {
    /// The value of each sum, with no exponent above 1.
    fn values(&mut self, syntax: &Syntax) -> Result<Vec<Term>, Halt> {
        let mut values = Vec::new();
        for sum in 0..syntax.len() {
            let terms = syntax.terms(sum).map(|factors| self.term(syntax, factors, &values));
            let terms = terms.collect::<Result<Vec<_>, _>>()?;
            values.push(if terms.iter().all(|term| term.above.is_empty() && term.below.is_empty()) {
                Term::constant(terms.iter().fold(Rational::integer(0), |sum, term| &sum + &term.scale))
            } else {
                let (above, below) = self.fraction(terms);
                Term { below, ..Term::wire(above) }
            });
        }
        Ok(values)
    }

    fn term(&self, syntax: &Syntax, factors: &[Factor], values: &[Term]) -> Result<Term, Halt> {
        let mut product =
            Term::constant(Rational::integer(if factors[0].joint == Joint::Minus { -1 } else { 1 }));
        for factor in factors.iter().filter(|factor| factor.exponent > 0) {
            let mut base = match factor.atom {
                Atom::Small(n) => Term::constant(Rational::integer(n)),
                Atom::Long(index) => {
                    Term::constant(Rational::integer(syntax.long_numbers[index as usize].clone()))
                }
                Atom::Variable(index) => Term::wire(index as usize),
                Atom::Parameter(index) => Term::wire(self.first_parameter + index as usize),
                Atom::Generator => Term::wire(self.generator),
                Atom::Group(sum) | Atom::Defined(sum) => values[sum as usize].clone(),
            };
            if factor.joint == Joint::Over {
                let scale =
                    base.scale.inverse().ok_or_else(|| Halt::NotApplicable("a divisor is zero".into()))?;
                base = Term { scale, above: base.below, below: base.above };
            }
            product.scale = &product.scale * &power(&base.scale, factor.exponent)?;
            product.above.extend(base.above.iter().map(|&(wire, _)| (wire, factor.exponent)));
            product.below.extend(base.below.iter().map(|&(wire, _)| (wire, factor.exponent)));
        }
        Ok(product)
    }

    /// The numerator of a sum, and the distinct denominators of its terms.
    fn fraction(&mut self, terms: Vec<Term>) -> (Wire, Powers) {
        let own: Vec<_> = terms.iter().map(|term| self.circuit.product(term.below.clone())).collect();
        let mut all: Powers = own.iter().flatten().map(|&wire| (wire, 1)).collect();
        all.sort_unstable();
        all.dedup();
        let numerators = terms.into_iter().zip(own).map(|(mut term, own)| {
            term.above.extend(all.iter().filter(|&&(wire, _)| Some(wire) != own));
            (term.scale, term.above)
        });
        (self.circuit.sum(numerators.collect()), all)
    }
}

fn power(base: &Rational, exponent: u64) -> Result<Rational, Halt> {
    match base.bits() {
        0 | 1 => Ok(base.pow(2 - (exponent % 2) as u32)),
        bits if (bits - 1).saturating_mul(exponent) <= MAX_CONSTANT_BITS => Ok(base.pow(exponent as u32)),
        _ => Err(Halt::TooLarge("a constant has over 2^26 bits".into())),
    }
}
