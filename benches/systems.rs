//! Seeded families of systems, as text.

use ff_core::Rng;
use fq_elim::System;

/// A prime of 30 bits with no useful roots of unity.
pub(crate) const P30: &str = "1073741827";
pub(crate) const GOLDILOCKS: &str = "2^64-2^32+1";
pub(crate) const BN254: &str =
    "21888242871839275222246405745257275088548364400416034343698204186575808495617";

pub(crate) fn system(variables: usize, field: &str, items: &[String]) -> System {
    let names: Vec<String> = (0..variables).map(|i| format!("x{i}")).collect();
    format!("{}\n{field}\n{}", names.join(", "), items.join(",\n")).parse().expect("a valid system")
}

/// A polynomial with every monomial up to `degree`, and coefficients of `bits` bits.
pub(crate) fn polynomial(variables: usize, degree: u32, bits: u32, rng: &mut Rng) -> String {
    let mut monomials = vec![(String::new(), degree)];
    for i in 0..variables {
        let extend =
            |(text, left): (String, u32)| (0..=left).map(move |e| (format!("{text}*x{i}^{e}"), left - e));
        monomials = monomials.into_iter().flat_map(extend).collect();
    }
    let terms: Vec<String> =
        monomials.iter().map(|(text, _)| format!("{}{text}", rng.below(1 << bits))).collect();
    terms.join("+")
}

pub(crate) fn dense(variables: usize, equations: usize, degree: u32, field: &str) -> System {
    let (mut rng, bits) = (Rng::seeded(0), if field == "0" { 8 } else { 60 });
    system(
        variables,
        field,
        &(0..equations).map(|_| polynomial(variables, degree, bits, &mut rng)).collect::<Vec<_>>(),
    )
}

pub(crate) fn katsura(size: usize, field: &str) -> System {
    let products = |m: usize| {
        let indices = (0..2 * size - 1).map(|i| (i.abs_diff(size - 1), (i + m).abs_diff(size - 1)));
        indices.filter(|&(_, j)| j < size).map(|(i, j)| format!("x{i}*x{j}+")).collect::<String>()
            + &format!("0 = x{m}")
    };
    let linear = (1..size).map(|i| format!("+2*x{i}")).collect::<String>();
    system(size, field, &(0..size - 1).map(products).chain([format!("x0{linear} = 1")]).collect::<Vec<_>>())
}

/// A chain of gates that each cube a mix of the two values before.
pub(crate) fn circuit(gates: usize, field: &str) -> System {
    let gate = |i: usize| format!("x{} = (x{} + {i})^2*x{i} + 1", i + 2, i + 1);
    system(gates + 2, field, &(0..gates).map(gate).collect::<Vec<_>>())
}

/// The adjacent 2×2 minors of a matrix with two rows.
pub(crate) fn adjacent_minors(columns: usize, field: &str) -> System {
    let minor = |j: usize| format!("x{}*x{} - x{}*x{}", 2 * j, 2 * j + 3, 2 * j + 1, 2 * j + 2);
    system(2 * columns, field, &(0..columns - 1).map(minor).collect::<Vec<_>>())
}

/// `f² + g²` where -1 is no square: conjugate surfaces, whose rational points lie on a curve.
pub(crate) fn conjugate_surfaces(degree: u32) -> System {
    let mut rng = Rng::seeded(0);
    let [f, g] = [(); 2].map(|()| polynomial(3, degree, 30, &mut rng));
    system(3, P30, &[format!("({f})^2 + ({g})^2")])
}

pub(crate) fn product(variables: usize, degrees: &[u32], field: &str) -> System {
    let mut rng = Rng::seeded(0);
    let factors: Vec<String> =
        degrees.iter().map(|&d| format!("({})", polynomial(variables, d, 30, &mut rng))).collect();
    system(variables, field, &[factors.join("*")])
}

pub(crate) fn curve(genus: u32, field: &str) -> System {
    system(2, field, &[format!("x1^2 = {}", polynomial(1, 2 * genus + 1, 60, &mut Rng::seeded(0)))])
}
