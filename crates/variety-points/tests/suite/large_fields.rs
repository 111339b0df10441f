use ff_core::{Field, Fp64, Halt, Matrix, Rng};
use poly_multi_slp::{AffineMap, PolySystem};
use proptest::prelude::*;

use crate::{config, parse, search, sorted};

/// A field in which -1 is not a square.
fn field() -> Fp64 {
    Fp64::new((1 << 61) - 1).unwrap()
}

/// The system in random coordinates, and the map from those to its own.
fn hidden(field: &Fp64, items: &str, rng: &mut Rng) -> (PolySystem<Fp64>, AffineMap<Fp64>) {
    let matrix = Matrix::from_fn(3, 3, |_, _| field.random(rng));
    assert_eq!(matrix.rank(field), 3);
    let map = AffineMap::new(3, field.random_vector(3, rng), matrix.into_entries())
        .compose(field, &AffineMap::random_flag(field, 3, rng));
    let system = parse(field, "x, y, z", items).substitute_affine(field, &map);
    let [equations, inequations] = [system.equations(), system.inequations()]
        .map(|p| p.expand(field, 9999, &ff_core::Control::new()).unwrap().unwrap());
    (PolySystem::from_polynomials(field, 3, &equations, &inequations), map)
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    fn finitely_many_points_on_infinite_varieties(seed: u64) {
        let (field, mut rng) = (field(), Rng::seeded(seed));
        for (items, expected) in [
            ("x^2 + y^2, z", &[[0, 0, 0]][..]),
            ("(x^2 + y^2)^2 + (z - 1)^2", &[[0, 0, 1]]),
            ("(x*y - 6)^2 + (x + y - 5)^2, z = x", &[[2, 3, 2], [3, 2, 3]]),
            ("(x^2 + 1)*y, (x^2 + 1)*(z - 4), (x^2 + 1)*(x - 7)", &[[7, 0, 4]]),
            ("(x^2 + 1)^2 + y^2, z^2", &[]),
            ("x^2 + y^2, z^2 = z, z != 0", &[[0, 0, 1]]),
            ("x^2 + y^2, x*z != 0", &[]),
            // Here no single equation splits.
            ("x^2 + y^2 + z, z + x*(x^2 + y^2 + z)", &[[0, 0, 0]]),
        ] {
            let ((system, map), mut search) = (hidden(&field, items, &mut rng), search(&field, seed));
            let points = search.all_points(&system)?.iter().map(|point| map.apply(&field, point)).collect();
            prop_assert_eq!(sorted(points), expected, "{}", items);
            prop_assert_eq!(search.point(&system)?.is_some(), !expected.is_empty());
            prop_assert_eq!(search.is_solvable(&system)?, !expected.is_empty());
            prop_assert_eq!(search.estimate(&system)?.components, expected.len() as u64);
            prop_assert_eq!(search.count(&system)?, expected.len().into());
            prop_assert_eq!(search.sample(&system, 9)?.len(), expected.len());
        }
    }

    #[test]
    fn estimates_count_each_variety_once(seed: u64) {
        let (field, mut rng) = (field(), Rng::seeded(seed));
        for (items, dimension, components) in [
            ("x^4 - y^4", 2, 2),
            ("(x^2 + y^2)*(x^2 + 4*y^2)", 1, 1),
            ("(x^2 + y^2)*(x^2 + z^2), x*y*z", 1, 2),
            ("(x*y - 1)^2 + z^2", 1, 1),
        ] {
            let (system, mut search) = (hidden(&field, items, &mut rng).0, search(&field, seed));
            let estimate = search.estimate(&system)?;
            prop_assert_eq!((estimate.dimension, estimate.components), (Some(dimension), components), "{}", items);
            prop_assert_eq!(search.points(&system).take(4).collect::<Result<Vec<_>, _>>()?.len(), 4);
            prop_assert!(matches!(search.all_points(&system), Err(Halt::TooLarge(_))));
        }
    }

    #[test]
    fn samples_reach_every_component_with_points(seed: u64) {
        let (field, mut rng) = (field(), Rng::seeded(seed));
        let (system, map) = hidden(&field, "(z - 1)*(x*y - z^2 - 1)*(x^2 + y^2)", &mut rng);
        let points: Vec<_> = search(&field, seed).sample(&system, 30)?.iter().map(|point| map.apply(&field, point)).collect();
        for component in ["z - 1", "x*y - z^2 - 1", "x^2 + y^2"].map(|items| parse(&field, "x, y, z", items)) {
            prop_assert!(points.iter().any(|point| component.holds_at(&field, point)));
        }
    }
}

#[test]
fn deep_circuits_run_in_both_directions() {
    let field = field();
    let names: Vec<String> = (0..=150).map(|i| format!("x{i}")).collect();
    let gates: String = (0..150).map(|i| format!("x{} = x{i}^17 + {i}, ", i + 1)).collect();
    for ends in ["x0 = 5", "x150 = 5", "x150 != x0"] {
        let system = parse(&field, &names.join(", "), &format!("{gates}{ends}"));
        assert!(search(&field, 0).point(&system).unwrap().is_some(), "{ends}");
    }
}

#[test]
fn a_slice_can_avoid_a_degree_that_is_out_of_reach() {
    let field = field();
    assert!(search(&field, 0).point(&parse(&field, "x, y", "x^(2^40) = y^3 + x + 1")).unwrap().is_some());
}

#[test]
fn counts_use_structure() {
    let (field, q) = (field(), field().order().clone());
    for (items, expected) in [
        ("x*y = z*w", q.pow(3) + q.pow(2) - &q),
        ("x*y*z = 0, w^2 = 4", (q.pow(3) - (&q - 1u8).pow(3)) * 2u8),
        ("x + y + z = 1, x != y, w != 0", (q.pow(2) - &q) * (&q - 1u8)),
    ] {
        assert_eq!(search(&field, 0).count(&parse(&field, "x, y, z, w", items)), Ok(expected), "{items}");
    }
    assert!(matches!(
        search(&field, 0).count(&parse(&field, "x, y", "y^2 = x^3 + 7")),
        Err(Halt::TooLarge(_))
    ));
}
