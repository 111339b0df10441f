//! F4 over the rationals, through its images modulo many primes (Arnold, "Modular algorithms for
//! computing Gröbner bases").

use std::fmt;

use elim_resultant::Parametrization;
use ff_core::integer::{CONFIRMATIONS, WordField, random_field};
use ff_core::{Control, Halt, Rng};
use poly_multi_slp::rational::{RationalPoly, image_of, recover_polynomials, reduce_all};
use poly_multi_slp::{MultiPoly, PolySystem};

use crate::basis::import;
use crate::f4::{self, Monomials, Record, Rules};
use crate::solve::expand;
use crate::{GroebnerBasis, Options, Order, quotient};

/// The useful part of a run of F4 on one image of a system, which solves the other images faster.
pub struct Trace {
    /// The monomials of the equations.
    shape: Vec<u32>,
    record: Record,
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").finish_non_exhaustive()
    }
}

impl Trace {
    /// The trace for the equations of `system`, unless they have infinitely many zeros.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn record<F: WordField>(
        field: &F,
        system: &PolySystem<F>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>, Halt> {
        let equations = expand(field, system.equations(), control)?;
        let (mut rules, mut record) =
            (Rules::new(Monomials::new(system.variables(), Order::Grevlex)), Record::default());
        let generators = import(&mut rules.skeleton.monomials, &equations)?;
        f4::complete(field, &mut rules, generators, Some(rng), Some(&mut record), control)?;
        Ok(rules.skeleton.is_finite().then(|| Self { shape: image_of(&equations).shape, record }))
    }

    /// The solutions of another image, with this form if it is seen to separate them. `None` if the run
    /// departs from the trace. They are right if the recorded prime was lucky.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn solve<F: WordField>(
        &self,
        field: &F,
        system: &PolySystem<F>,
        form: &[u32],
        options: Options,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Parametrization<F>>, Halt> {
        let equations = expand(field, system.equations(), control)?;
        if image_of(&equations).shape != self.shape {
            return Ok(None);
        }
        let mut start = Rules::new(Monomials::new(system.variables(), Order::Grevlex));
        let generators = import(&mut start.skeleton.monomials, &equations)?;
        f4::push_generators(field, &mut start, generators);
        let Some(rules) = self.record.replay(field, start.tables, control)? else { return Ok(None) };
        let basis = GroebnerBasis { order: Order::Grevlex, rules };
        let points = quotient::parametrize(field, &basis, Some(form), options, rng, control)?;
        points.remove_zeros(field, system.inequations(), control).map(Some)
    }
}

/// The reduced Gröbner basis of an ideal over the rationals. Each result is confirmed at fresh primes, as
/// in [`recover`](ff_core::integer::recover).
#[derive(Clone, Debug)]
pub struct RationalBasis<F: WordField> {
    polynomials: Vec<RationalPoly>,
    image: GroebnerBasis<F>,
}

type Modular<'a, F> =
    dyn Fn(&F, Vec<MultiPoly<F>>, &mut Rng) -> Result<Option<GroebnerBasis<F>>, Halt> + Sync + 'a;

impl<F: WordField> RationalBasis<F> {
    /// The basis of the ideal with these generators.
    ///
    /// # Errors
    /// As [`GroebnerBasis::new`], or if too many primes are unlucky. So it is for all methods.
    pub fn new(
        variables: usize,
        generators: &[RationalPoly],
        order: Order,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self, Halt> {
        let modular = |field: &F, generators: Vec<_>, rng: &mut Rng| {
            GroebnerBasis::new(field, variables, &generators, order, Some(rng), control).map(Some)
        };
        Self::recover(variables, order, generators, &modular, rng, control)
    }

    /// The basis whose images `modular` makes from those of the `inputs`.
    fn recover(
        variables: usize,
        order: Order,
        inputs: &[RationalPoly],
        modular: &Modular<'_, F>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self, Halt> {
        let images = |field: &F, rng: &mut Rng| {
            let Some(inputs) = reduce_all(field, inputs) else { return Ok(None) };
            Ok(modular(field, inputs, rng)?.map(|basis| basis.polynomials(field)))
        };
        let polynomials = recover_polynomials(&images, rng, control)?;
        loop {
            control.check()?;
            let field: F = random_field(rng);
            if let Some(image) = reduce_all(&field, &polynomials) {
                return Ok(Self {
                    image: GroebnerBasis::from_reduced(&field, variables, &image, order)?,
                    polynomials,
                });
            }
        }
    }

    /// The polynomials, by increasing leading monomial.
    pub fn polynomials(&self) -> &[RationalPoly] {
        &self.polynomials
    }

    /// An image with the same monomials, and so the same dimension and degree.
    pub fn image(&self) -> &GroebnerBasis<F> {
        &self.image
    }

    fn reduce(&self, field: &F) -> Result<Option<GroebnerBasis<F>>, Halt> {
        let basis = |image: Vec<_>| {
            GroebnerBasis::from_reduced(field, self.image.variables(), &image, self.image.order())
        };
        reduce_all(field, &self.polynomials).map(basis).transpose()
    }

    /// The basis of the ideal with further generators.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn extend(
        &self,
        generators: &[RationalPoly],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self, Halt> {
        let modular = |field: &F, generators: Vec<_>, rng: &mut Rng| {
            self.reduce(field)?.map(|basis| basis.extend(field, &generators, Some(rng), control)).transpose()
        };
        Self::recover(self.image.variables(), self.image.order(), generators, &modular, rng, control)
    }

    /// The `Grevlex` basis of the saturation by `g`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn saturate(&self, g: &RationalPoly, rng: &mut Rng, control: &Control) -> Result<Self, Halt> {
        let modular = |field: &F, g: Vec<_>, rng: &mut Rng| {
            self.reduce(field)?.map(|basis| basis.saturate(field, &g[0], Some(rng), control)).transpose()
        };
        Self::recover(self.image.variables(), Order::Grevlex, std::slice::from_ref(g), &modular, rng, control)
    }

    /// Whether the ideal holds all these polynomials. One prime can prove that it does not.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn contains(
        &self,
        polynomials: &[RationalPoly],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<bool, Halt> {
        let mut confirmed = 0;
        while confirmed < CONFIRMATIONS {
            control.check()?;
            let field: F = random_field(rng);
            if let Some((basis, images)) = self.reduce(&field)?.zip(reduce_all(&field, polynomials)) {
                if !basis.contains(&field, &images, control)? {
                    return Ok(false);
                }
                confirmed += 1;
            }
        }
        Ok(true)
    }
}
