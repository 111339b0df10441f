use ff_core::{Control, Field, Halt, Rng};
use hyperelliptic_jac::{AbelianVariety, FrobeniusPolynomial};
use num_bigint::BigInt;
use poly_multi_slp::MultiPoly;

use crate::common::{K, field, polynomials};

/// The two addition laws of the cubics `x³ + y³ + z³ = d·xyz`, for the points (x, y, z) and (u, v, w).
const HESSIAN: [[&str; 3]; 2] = [
    ["x^2*v*w - u^2*y*z", "z^2*u*v - w^2*x*y", "y^2*u*w - v^2*x*z"],
    ["w^2*x*z - y^2*u*v", "v^2*y*z - x^2*u*w", "u^2*x*y - z^2*v*w"],
];

/// The polynomial of a curve of genus 1, by trying every projective point.
fn counted(field: &K, equations: &[MultiPoly<K>]) -> FrobeniusPolynomial {
    let (q, n) = (field.order_saturating(), equations[0].variables() as u32);
    let vectors =
        (1..q.pow(n)).map(|index| (0..n).map(|i| field.nth(index / q.pow(i) % q)).collect::<Vec<_>>());
    let cone = vectors
        .filter(|point| equations.iter().all(|form| field.is_zero(&form.evaluate(field, point))))
        .count();
    FrobeniusPolynomial::new(field.order(), &[q.into(), BigInt::from(cone) / (q - 1) - q - 1, 1.into()])
        .unwrap()
}

fn variety(
    field: &K,
    equations: &[MultiPoly<K>],
    identity: &[i64],
    laws: &[Vec<MultiPoly<K>>],
) -> Result<AbelianVariety<K>, Halt> {
    let identity: Vec<_> = identity.iter().map(|&c| field.signed(c)).collect();
    AbelianVariety::new(field, equations, &identity, laws, &Control::new())
}

fn cubic(field: &K, d: &str) -> Vec<MultiPoly<K>> {
    polynomials(field, "x, y, z", &format!("x^3 + y^3 + z^3 = {d}*x*y*z"))
}

fn cubic_laws(field: &K) -> [Vec<MultiPoly<K>>; 2] {
    HESSIAN.map(|law| polynomials(field, "x, y, z, u, v, w", &law.join(", ")))
}

fn count(variety: &AbelianVariety<K>) -> Result<FrobeniusPolynomial, Halt> {
    variety.frobenius_polynomial(&[], &mut Rng::seeded(1), &Control::new())
}

#[test]
fn plane_cubics() {
    for (q, d) in [(2, "0"), (3, "1"), (8, "a"), (5, "1"), (7, "0"), (13, "2"), (23, "5")] {
        let (field, identity) = (field(q), [0, -1, 1]);
        let equations = cubic(&field, d);
        let variety = variety(&field, &equations, &identity, &cubic_laws(&field)).unwrap();
        assert_eq!(count(&variety), Ok(counted(&field, &equations)), "{q}");
    }
}

/// Jacobi's curve of the functions sn, cn and dn, with its four laws of bidegree (2, 2).
#[test]
fn an_intersection_of_two_quadrics() {
    for (q, k) in [(7, 3), (11, 4)] {
        let field = field(q);
        let equations = polynomials(&field, "s, c, d, z", &format!("s^2 + c^2 = z^2, {k}*s^2 + d^2 = z^2"));
        let laws = [
            format!("s*z*C*D + S*Z*c*d, c*z*C*Z - s*d*S*D, d*z*D*Z - {k}*s*c*S*C, z^2*Z^2 - {k}*s^2*S^2"),
            "s^2*Z^2 - S^2*z^2, s*c*D*Z - S*C*d*z, s*d*C*Z - S*D*c*z, s*z*C*D - S*Z*c*d".to_string(),
            format!("s*c*D*Z + S*C*d*z, c^2*Z^2 - S^2*d^2, c*d*C*D + (1 - {k})*s*z*S*Z, c*z*C*Z + s*d*S*D"),
            format!(
                "s*d*C*Z + S*D*c*z, c*d*C*D - (1 - {k})*s*z*S*Z, d^2*Z^2 - {k}*S^2*c^2, d*z*D*Z + {k}*s*c*S*C"
            ),
        ];
        let laws = laws.map(|law| polynomials(&field, "s, c, d, z, S, C, D, Z", &law));
        assert_eq!(
            count(&variety(&field, &equations, &[0, 1, 1, 1], &laws).unwrap()),
            Ok(counted(&field, &equations))
        );
    }
}

/// Two cubics in Segre's embedding, where `p{i}{j}` is the product of their coordinates i and j.
fn product_of_cubics(field: &K, d: [&str; 2]) -> AbelianVariety<K> {
    let cells = || (0..3).flat_map(|i| (0..3).map(move |j| (i, j)));
    let names = |point: &str| cells().map(|(i, j)| format!("{point}{i}{j}")).collect::<Vec<_>>().join(", ");
    let mut equations: Vec<_> = cells()
        .flat_map(|(i, j)| cells().map(move |(k, l)| format!("p{i}{j}*p{k}{l} - p{i}{l}*p{k}{j}")))
        .collect();
    for i in 0..3 {
        equations.push(format!("p0{i}^3 + p1{i}^3 + p2{i}^3 - {}*p0{i}*p1{i}*p2{i}", d[0]));
        equations.push(format!("p{i}0^3 + p{i}1^3 + p{i}2^3 - {}*p{i}0*p{i}1*p{i}2", d[1]));
    }
    // The product of two forms of bidegree (2, 2) is one in Segre's coordinates: pair off their factors.
    let factors = |monomial: &[u32]| (0..6).flat_map(|i| vec![i; monomial[i] as usize]).collect::<Vec<_>>();
    let segre = |a: &MultiPoly<K>, b: &MultiPoly<K>| {
        let terms = a.terms().flat_map(|a| b.terms().map(move |b| (a, b))).map(|((c, m), (e, n))| {
            let mut exponents = [0; 18];
            factors(m).into_iter().zip(factors(n)).for_each(|(i, j)| exponents[3 * i + j % 3] += 1);
            (ff_core::Ring::mul(field, c, e), exponents)
        });
        MultiPoly::from_terms(field, 18, terms)
    };
    let laws = cubic_laws(field);
    let pairs = laws.iter().flat_map(|a| laws.iter().map(move |b| (a, b)));
    let laws: Vec<Vec<_>> = pairs.map(|(a, b)| cells().map(|(i, j)| segre(&a[i], &b[j])).collect()).collect();
    let equations = polynomials(field, &names("p"), &equations.join(", "));
    variety(field, &equations, &[0, 0, 0, 0, 1, -1, 0, -1, 1], &laws).unwrap()
}

#[test]
fn a_product_of_two_cubics() {
    for (q, d, l) in [(7, ["0", "1"], 2), (11, ["1", "2"], 2), (5, ["0", "1"], 3)] {
        let field = field(q);
        let surface = product_of_cubics(&field, d);
        let [s, t] = d.map(|d| counted(&field, &cubic(&field, d)).coefficients().swap_remove(1));
        let product = [(q * q).into(), (&s + &t) * q, &s * &t + 2 * q, &s + &t, 1.into()];
        let expected = FrobeniusPolynomial::new(field.order(), &product).unwrap().residue(l);
        assert_eq!(surface.dimension(), 2);
        assert_eq!(surface.residue(l, &mut Rng::seeded(1), &Control::new()), Ok(expected));
    }
}

#[test]
fn bad_descriptions_are_refused() {
    let field = field(7);
    let (equations, laws) = (cubic(&field, "0"), cubic_laws(&field));
    let affine = polynomials(&field, "x, y, z", "y + 1");
    let singular = cubic(&field, "3");
    for outcome in [
        variety(&field, &equations, &[1, 1, 1], &laws),
        variety(&field, &equations, &[0, 0, 0], &laws),
        variety(&field, &equations, &[0, -1], &laws),
        variety(&field, &equations, &[0, -1, 1], &[]),
        variety(&field, &affine, &[0, -1, 1], &laws),
        variety(&field, &equations, &[0, -1, 1], &laws[..1]),
        variety(&field, &singular, &[0, -1, 1], &laws),
    ] {
        assert!(matches!(outcome.and_then(|variety| count(&variety)), Err(Halt::NotApplicable(_))));
    }
}
