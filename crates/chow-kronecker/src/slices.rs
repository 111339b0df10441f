//! Random affine subspaces and flags.

use ff_core::{Field, Rng};
use poly_multi_slp::AffineMap;

/// More on affine maps.
pub trait Slices<F: Field>: Sized {
    /// A random subspace of this dimension: the graph of an affine function of some coordinates.
    fn random_slice(field: &F, variables: usize, dimension: usize, rng: &mut Rng) -> Self;
    /// A random change `x_i = y_i + b_i + Σ_{j<i} c_ij·y_j`.
    fn random_flag(field: &F, dimension: usize, rng: &mut Rng) -> Self;
    /// The inclusion of the first `dimension` axes.
    fn axes(field: &F, variables: usize, dimension: usize) -> Self;
    /// The map that applies `inner` and then `self`.
    fn compose(&self, field: &F, inner: &Self) -> Self;
    /// The map with the images of the coefficients.
    fn map_coefficients<G: Field>(&self, image: impl Fn(&F::Elem) -> G::Elem) -> AffineMap<G>;
}

impl<F: Field> Slices<F> for AffineMap<F> {
    fn random_slice(field: &F, variables: usize, dimension: usize, rng: &mut Rng) -> Self {
        let mut axes: Vec<usize> = (0..variables).collect();
        if dimension < variables {
            rng.shuffle(&mut axes);
        }
        let offsets: Vec<_> = axes
            .iter()
            .map(|&axis| if axis < dimension { field.zero() } else { field.random(rng) })
            .collect();
        let slope = |i: usize, j| {
            if axes[i] < dimension { field.integer((axes[i] == j).into()) } else { field.random(rng) }
        };
        Self::from_fn(variables, dimension, |i| offsets[i].clone(), slope)
    }

    fn random_flag(field: &F, dimension: usize, rng: &mut Rng) -> Self {
        let offsets = field.random_vector(dimension, rng);
        let slope =
            |i: usize, j: usize| if j < i { field.random(rng) } else { field.integer((i == j).into()) };
        Self::from_fn(dimension, dimension, |i| offsets[i].clone(), slope)
    }

    fn axes(field: &F, variables: usize, dimension: usize) -> Self {
        Self::from_fn(variables, dimension, |_| field.zero(), |i, j| field.integer((i == j).into()))
    }

    fn compose(&self, field: &F, inner: &Self) -> Self {
        let origin: Vec<_> = (0..inner.old_variables()).map(|k| inner.offset(k).clone()).collect();
        let mut slopes = vec![field.zero(); self.old_variables() * inner.new_variables()];
        let flat =
            |map: &Self| (0..map.old_variables()).flat_map(|i| map.slopes(i).to_vec()).collect::<Vec<_>>();
        field.add_matrix_product(&mut slopes, &flat(self), &flat(inner), self.new_variables());
        Self::new(inner.new_variables(), self.apply(field, &origin), slopes)
    }

    fn map_coefficients<G: Field>(&self, image: impl Fn(&F::Elem) -> G::Elem) -> AffineMap<G> {
        AffineMap::from_fn(
            self.old_variables(),
            self.new_variables(),
            |i| image(self.offset(i)),
            |i, j| image(&self.slopes(i)[j]),
        )
    }
}
