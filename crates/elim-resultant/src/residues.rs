//! Programs evaluated in `F[T]/(m)`.

use ff_core::{Control, Field, Halt, Ring};
use poly_multi_slp::{Algebra, Program};
use poly_univariate::{Modulus, Poly};

/// The outputs of `program` at a point of `ring`.
///
/// Sums of monomials go by baby steps and giant steps: k dense polynomials of t terms cost about
/// 2√(kt) modular products, and the rest is linear combinations with one reduction per coefficient.
///
/// ```
/// use elim_resultant::evaluate_modulo;
/// use ff_core::{Control, Field, Fp32};
/// use poly_multi_slp::{MultiPoly, Program};
/// use poly_univariate::{Modulus, Poly};
///
/// let field = Fp32::new(7)?;
/// let ring = Modulus::new(&field, &Poly::from_integers(&field, &[1, 0, 1]));
/// let cube = MultiPoly::variable(&field, 1, 0).pow(&field, 3);
/// let program = Program::from_polynomials(&field, 1, &[cube]);
/// let values = evaluate_modulo(&ring, &program, &[Poly::x(&field)], &Control::new())?;
/// assert_eq!(values, [Poly::from_integers(&field, &[0, -1])]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `control` stops the computation.
///
/// # Panics
/// Unless the point has one coordinate per input.
pub fn evaluate_modulo<F: Field>(
    ring: &Modulus<F>,
    program: &Program<F>,
    point: &[Poly<F>],
    control: &Control,
) -> Result<Vec<Poly<F>>, Halt> {
    let field = ring.field();
    let value_bytes = ring.degree() as u64 * field.spec().element_bytes();
    control.reserve(program.cost(field).live_values.saturating_mul(value_bytes))?;
    let point: Vec<_> = point.iter().map(|coordinate| ring.reduce(coordinate)).collect();
    program.try_evaluate(field, &Residues(ring), &point, control)
}

struct Residues<'a, F: Field>(&'a Modulus<F>);

impl<F: Field> Algebra<F> for Residues<'_, F> {
    type Value = Poly<F>;

    fn combination(&self, constant: &F::Elem, factors: &[F::Elem], values: &[&Poly<F>]) -> Poly<F> {
        let field = self.0.field();
        let mut sum = vec![field.zero(); values.iter().fold(1, |len, value| len.max(value.len()))];
        sum[0] = constant.clone();
        let (mut full_factors, mut full_rows) = (Vec::new(), Vec::new());
        for (factor, value) in factors.iter().zip(values) {
            if value.len() == sum.len() {
                full_factors.push(factor.clone());
                full_rows.push(value.coefficients());
            } else {
                field.add_scaled(&mut sum, factor, value.coefficients());
            }
        }
        field.add_combination(&mut sum, &full_factors, &full_rows);
        self.0.reduce_coefficients(sum)
    }

    fn product(&self, a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
        self.0.mul(a, b)
    }

    fn square(&self, a: &Poly<F>) -> Poly<F> {
        self.0.square(a)
    }
}
