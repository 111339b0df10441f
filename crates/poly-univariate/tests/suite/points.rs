use std::collections::BTreeSet;

use ff_core::{Field, Rng};
use poly_univariate::{GeometricPoints, Poly, ProductTree};

use crate::plain::{any, rem, size};

over_fields!(150; arbitrary_points, geometric_points);

fn values<F: Field>(field: &F, f: &Poly<F>, points: &[F::Elem]) -> Vec<F::Elem> {
    points.iter().map(|point| f.evaluate(field, point)).collect()
}

fn are_distinct<T: Ord>(points: &[T]) -> bool {
    points.iter().collect::<BTreeSet<_>>().len() == points.len()
}

fn arbitrary_points<F: Field>(field: &F, rng: &mut Rng) {
    let (points, f) = (field.random_vector(size(rng, 270), rng), any(field, 0, 400, rng));
    let (tree, expected) = (ProductTree::new(field, &points), values(field, &f, &points));
    assert_eq!(*tree.product(), Poly::from_roots(field, &points));
    assert_eq!(tree.evaluate(&f), expected);
    assert_eq!(tree.interpolate(&expected), are_distinct(&points).then(|| rem(field, &f, tree.product())));
}

fn geometric_points<F: Field>(field: &F, rng: &mut Rng) {
    let count = 1 + size(rng, field.order_saturating().min(270) as usize);
    let (first, ratio, f) = (field.random_nonzero(rng), field.random_nonzero(rng), any(field, 0, 300, rng));
    let points: Vec<_> = field.powers(&ratio, count).iter().map(|power| field.mul(power, &first)).collect();
    let prepared = GeometricPoints::new(field, &first, &ratio, count);
    assert_eq!(prepared.is_some(), are_distinct(&points));
    if let Some(prepared) = prepared {
        let expected = values(field, &f, &points);
        assert_eq!(prepared.points(), points);
        assert_eq!(prepared.evaluator(f.len() + size(rng, 2)).evaluate(f.coefficients()), expected);
        assert_eq!(prepared.interpolate(&expected), rem(field, &f, &Poly::from_roots(field, &points)));
    }
}
