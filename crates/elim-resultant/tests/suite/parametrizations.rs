use std::collections::{BTreeMap, BTreeSet};

use elim_resultant::{Block, Parametrization, evaluate_modulo};
use ff_core::{Control, Embedding, ExtensionField, Field, Halt, Limbs, Ring, Rng};
use poly_multi_slp::{AffineMap, PolySystem, Program};
use poly_univariate::{Modulus, Poly, ProductTree};

use crate::{ORDERS, below, for_fields, random};

type Set = Parametrization<ExtensionField>;

/// Points with their multiplicities.
type Points = BTreeMap<Vec<Limbs>, Option<usize>>;

fn separates(field: &ExtensionField, form: &[Limbs], points: &Points) -> bool {
    points.keys().map(|point| field.dot(form, point)).collect::<BTreeSet<_>>().len() == points.len()
}

/// One block for each multiplicity, or `None` if the form does not separate the points.
fn describe(field: &ExtensionField, form: Vec<Limbs>, points: &Points) -> Option<Set> {
    let block = |multiplicity: Option<usize>| {
        let points: Vec<_> = points.keys().filter(|&point| points[point] == multiplicity).collect();
        let tree =
            ProductTree::new(field, &points.iter().map(|point| field.dot(&form, point)).collect::<Vec<_>>());
        let coordinate = |i: usize| {
            tree.interpolate(&points.iter().map(|point| point[i].clone()).collect::<Vec<_>>()).unwrap()
        };
        Block::from_coordinates(field, tree.product(), &(0..form.len()).map(coordinate).collect::<Vec<_>>())
            .with_multiplicity(multiplicity)
    };
    let blocks = separates(field, &form, points).then(|| [None, Some(1), Some(2)].map(block).to_vec())?;
    Some(Set::new(form.len(), Some(form), blocks))
}

fn list(field: &ExtensionField, set: &Set, rng: &mut Rng) -> Points {
    let mut points = Points::new();
    for block in set.blocks() {
        let single = Set::new(set.variables(), None, vec![block.clone()]);
        points.extend(
            single
                .rational_points(field, rng, &Control::new())
                .unwrap()
                .into_iter()
                .map(|point| (point, block.multiplicity())),
        );
    }
    assert_eq!(points.len(), set.degree());
    points
}

fn sample(field: &ExtensionField, variables: usize, rng: &mut Rng) -> (Points, Set) {
    let form = field.random_vector(variables, rng);
    let mut points = Points::new();
    for _ in 0..below(rng, 50) {
        let point = field.random_vector(variables, rng);
        if points.keys().all(|other| field.dot(&form, other) != field.dot(&form, &point)) {
            points.insert(point, Some(1 + below(rng, 2)));
        }
    }
    let set = describe(field, form, &points).unwrap();
    (points, set)
}

#[test]
fn filters_and_checks_match_evaluation() {
    for_fields(&ORDERS, 200, |field, rng| {
        let ((mut points, set), control) = (sample(field, 2, rng), &Control::new());
        assert_eq!(
            set.rational_point(field, rng, control).unwrap().map(|point| points.contains_key(&point)),
            (!set.is_empty()).then_some(true)
        );
        let [equations, inequations] =
            [0; 2].map(|_| (0..below(rng, 2)).map(|_| random(field, 2, 4, 6, rng)).collect::<Vec<_>>());
        let system = PolySystem::from_polynomials(field, 2, &equations, &inequations);
        let open = set.remove_zeros(field, system.inequations(), control).unwrap();
        points.retain(|point, _| inequations.iter().all(|f| !field.is_zero(&f.evaluate(field, point))));
        assert_eq!(list(field, &open, rng), points);
        points.retain(|point, _| system.holds_at(field, point));
        let solutions = set.filter(field, &system, control).unwrap();
        assert_eq!(list(field, &solutions, rng), points);
        assert_eq!(set.check(field, &system, control), Ok(points.len() == set.degree()));
        assert_eq!(solutions.check(field, &system, control), Ok(true));
        let doubled =
            Set::new(2, set.form().map(<[_]>::to_vec), [solutions.blocks(), solutions.blocks()].concat());
        assert_eq!(doubled.check(field, &system, control), Ok(points.is_empty()));
    });
}

#[test]
fn forms_and_coordinates_change() {
    for_fields(&[2, 3, 1024, 729, 101, 65537], 200, |field, rng| {
        let ((points, set), control) = (sample(field, 2, rng), &Control::new());
        let form = field.random_vector(2, rng);
        assert_eq!(set.with_form(field, &form, control).unwrap(), describe(field, form, &points));
        let slopes =
            [field.random_vector(2, rng), vec![field.zero(), field.one(), field.one(), field.random(rng)]]
                .concat();
        let map = AffineMap::new(2, field.random_vector(3, rng), slopes);
        let image = set.map_affine(field, &map).unwrap();
        let moved =
            points.iter().map(|(point, &multiplicity)| (map.apply(field, point), multiplicity)).collect();
        assert_eq!(describe(field, image.form().unwrap().to_vec(), &moved), Some(image));
    });
}

#[test]
fn stable_sets_descend() {
    for_fields(&[2, 2, 3, 4, 101], 120, |field, rng| {
        let (embedding, control) =
            (Embedding::of_degree(field, if field.order_saturating() > 4 { 6 } else { 12 }), &Control::new());
        let large = embedding.target();
        let mut points = Points::new();
        for _ in 0..below(rng, 8) {
            let in_subfield = |degree: u32, rng: &mut Rng| {
                large
                    .pow_big(&large.random(rng), &((large.order() - 1u8) / (field.order().pow(degree) - 1u8)))
            };
            let mut point = vec![embedding.lift(&field.random(rng))];
            point.extend([0; 2].map(|_| in_subfield(1 + below(rng, 3) as u32, rng)));
            let multiplicity = Some(1 + below(rng, 2));
            while !points.contains_key(&point) {
                points.insert(point.clone(), multiplicity);
                point = point.iter().map(|x| embedding.conjugate(x)).collect();
            }
        }
        let set = std::iter::repeat_with(|| describe(large, large.random_vector(3, rng), &points))
            .flatten()
            .next()
            .unwrap();
        let small = set.descend(&embedding, rng, control).unwrap();
        assert!(small.form().is_some() || field.order_saturating() <= (points.len() as u64).pow(2));
        assert_eq!(small.check(field, &PolySystem::from_polynomials(field, 3, &[], &[]), control), Ok(true));
        assert_eq!(list(large, &small.lift(&embedding), rng), points);

        let stray = Points::from([(vec![large.generator(); 3], None)]);
        let unstable = describe(large, vec![large.one(); 3], &stray).unwrap();
        assert!(matches!(unstable.descend(&embedding, rng, control), Err(Halt::NotApplicable(_))));
    });
}

/// Orbits whose points lie outside the extension, and too many rational points for any form.
#[test]
fn descent_finds_orbits_beyond_the_extension() {
    for_fields(&[2, 3], 30, |field, rng| {
        let (middle, control) = (Embedding::of_degree(field, 8), &Control::new());
        let mut blocks = Vec::new();
        for corner in 0..4 {
            let m = Poly::new(field, [field.random_vector(6, rng), vec![field.one()]].concat());
            let x = Poly::x(field);
            let [y, z] = [corner / 2, corner % 2].map(|c| Poly::constant(field, field.integer(c)));
            blocks.push(Block::from_coordinates(field, &m.mul(field, &x).squarefree_part(field), &[x, y, z]));
        }
        let set = Set::new(3, None, blocks);
        let back = set.lift(&middle).descend(&middle, rng, control).unwrap();
        let large = Embedding::of_degree(field, 16);
        let form = large.target().random_vector(3, rng);
        let canonical = |set: &Set| {
            set.lift(&large)
                .with_form(large.target(), &form, control)
                .unwrap()
                .unwrap()
                .merged(large.target())
        };
        assert_eq!(canonical(&back), canonical(&set));
    });
}

/// Dense polynomials at points where T is an affine function of the coordinates, and at others.
#[test]
fn residues_match_termwise_evaluation() {
    for_fields(&ORDERS, 60, |field, rng| {
        let ring = Modulus::new(
            field,
            &Poly::new(field, [field.random_vector(below(rng, 50), rng), vec![field.one()]].concat()),
        );
        let y = Poly::new(field, field.random_vector(ring.degree(), rng));
        let affine = Poly::new(field, field.random_vector(2 + below(rng, 3) / 2, rng));
        let mut point = [affine.add(field, &y.scale(field, &field.integer(rng.below(3)))), y];
        rng.shuffle(&mut point);
        let polynomials: Vec<_> = (0..1 + below(rng, 2)).map(|_| random(field, 2, 10, 150, rng)).collect();
        let value = |f: &crate::Polynomial| {
            let monomial =
                |e: &[u32]| ring.mul(&ring.pow(&point[0], e[0].into()), &ring.pow(&point[1], e[1].into()));
            Poly::combination(
                field,
                f.coefficients(),
                &f.terms().map(|(_, e)| monomial(e)).collect::<Vec<_>>(),
            )
        };
        let values = evaluate_modulo(
            &ring,
            &Program::from_polynomials(field, 2, &polynomials),
            &point,
            &Control::new(),
        );
        assert_eq!(values, Ok(polynomials.iter().map(value).collect()));
    });
}
