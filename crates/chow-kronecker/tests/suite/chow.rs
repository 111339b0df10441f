use chow_kronecker::{AnyFiber, ChowForm, lifting_fiber, solve};
use ff_core::{Control, Field, Fp32, Matrix, Ring, Rng};
use poly_multi_slp::{MultiPoly, System};

fn form_of(field: &Fp32, text: &str, rng: &mut Rng) -> ChowForm<Fp32> {
    let system = text.parse::<System>().unwrap().over(field).unwrap();
    let AnyFiber::Rational(fiber) = lifting_fiber(field, &system, rng, &Control::new()).unwrap() else {
        panic!()
    };
    ChowForm::of_variety(field, &system, &fiber, rng, &Control::new()).unwrap()
}

/// Asserts that two lists are equal up to a non-zero scalar.
fn assert_proportional(field: &Fp32, values: Vec<(u32, u32)>) {
    assert!(values.iter().any(|&(a, b)| a != 0 && b != 0));
    assert_eq!(Matrix::from_rows(values.into_iter().map(|(a, b)| vec![a, b]).collect()).rank(field), 1);
}

#[test]
fn a_finite_set_gives_the_product_over_its_points() {
    let (field, mut rng, control) = (Fp32::new(2).unwrap(), Rng::seeded(0), Control::new());
    let system = "x, y\n2\nx^2 + x, y^2 + y".parse::<System>().unwrap().over(&field).unwrap();
    let points = solve(&field, &system, &mut rng, &control).unwrap();
    let form = ChowForm::of_points(&field, &points, &mut rng, &control).unwrap();
    let linear =
        |x: u32, y: u32| MultiPoly::from_terms(&field, 3, [(1, [1, 0, 0]), (x, [0, 1, 0]), (y, [0, 0, 1])]);
    let product = [(0, 1), (1, 0), (1, 1)]
        .iter()
        .fold(linear(0, 0), |product, &(x, y)| product.mul(&field, &linear(x, y)));
    assert_eq!(form.expand(&mut rng, &control).unwrap(), product);
}

#[test]
fn a_plane_curve_gives_its_equation_at_the_meeting_point() {
    for p in [3, 10007] {
        let (field, mut rng, control) = (Fp32::new(p).unwrap(), Rng::seeded(1), Control::new());
        let form = form_of(&field, &format!("x, y\n{p}\ny^2 = x^3 + x + 2"), &mut rng);
        let expanded = form.expand(&mut rng, &control).unwrap();
        let mut planes: Vec<_> = (0..12).map(|_| [0; 2].map(|_| field.random_vector(3, &mut rng))).collect();
        planes.extend([
            [vec![1, 0, 0], vec![0, 1, 0]],
            [vec![1, 0, 0], vec![0, 0, 1]],
            [vec![0, 1, 2], vec![0, 1, 2]],
        ]);
        let values = planes.iter().map(|planes @ [u, v]| {
            let minor =
                |i: usize, j: usize| i64::from(u[i]) * i64::from(v[j]) - i64::from(u[j]) * i64::from(v[i]);
            let [w, x, y] = [minor(1, 2), minor(2, 0), minor(0, 1)].map(|c| c % i64::from(p));
            let value = form.evaluate(planes, &mut rng, &control).unwrap();
            assert_eq!(value, expanded.evaluate(&field, &planes.concat()));
            (value, field.signed(y * y * w - x * x * x - x * w * w - 2 * w * w * w))
        });
        assert_proportional(&field, values.collect());
    }
}

#[test]
fn the_twisted_cubic_gives_the_resultant_of_two_cubics() {
    let (field, mut rng) = (Fp32::new(65537).unwrap(), Rng::seeded(2));
    let form = form_of(&field, "x, y, z\n65537\ny = x^2, z = x*y", &mut rng);
    let values = (0..5).map(|_| {
        let planes = [0; 2].map(|_| field.random_vector(4, &mut rng));
        let entry = |i: usize, j: usize| {
            j.checked_sub(i % 3).and_then(|k| planes[i / 3].get(k)).map_or(field.zero(), |&c| c)
        };
        (
            form.evaluate(&planes, &mut rng, &Control::new()).unwrap(),
            Matrix::from_fn(6, 6, entry).determinant(&field),
        )
    });
    assert_proportional(&field, values.collect());
}
