use factor_multivar::{reduced_basis, shortest_vector};
use ff_core::{Control, Field, Rng};
use poly_univariate::Poly;

use crate::samples::between;

over_orders!(any: 200, crate::ORDERS; hidden_minima_are_found);

/// A triangular basis whose diagonal entries are the longest of their rows is reduced, so its lengths
/// are the successive minima. Row operations and dependent vectors hide it.
fn hidden_minima_are_found<F: Field>(field: &F, rng: &mut Rng) {
    let (width, control) = (between(rng, 1, 5), &Control::new());
    let mut minima: Vec<_> = (0..between(rng, 0, width)).map(|_| between(rng, 1, 6)).collect();
    let mut vectors = vec![vec![Poly::zero(); width]; minima.len() + 2];
    for (i, &len) in minima.iter().enumerate() {
        vectors[i][i] = Poly::monomial(field, field.one(), len - 1);
        (i + 1..width).for_each(|j| vectors[i][j] = Poly::new(field, field.random_vector(len, rng)));
    }
    for _ in 0..20 {
        rng.shuffle(&mut vectors);
        let factor = Poly::new(field, field.random_vector(3, rng));
        vectors[0] =
            vectors[0].iter().zip(&vectors[1]).map(|(a, b)| a.add(field, &b.mul(field, &factor))).collect();
    }
    minima.sort_unstable();
    let length = |vector: &Vec<Poly<F>>| vector.iter().map(Poly::len).max().unwrap();
    let basis = reduced_basis(field, &vectors, control).unwrap();
    assert_eq!(basis.iter().map(length).collect::<Vec<_>>(), minima);
    assert_eq!(
        shortest_vector(field, &vectors, control).unwrap().as_ref().map(length),
        minima.first().copied()
    );
    let together = reduced_basis(field, &[basis, vectors].concat(), control).unwrap();
    assert_eq!(together.iter().map(length).collect::<Vec<_>>(), minima, "the basis leaves the lattice");
}
