//! A preimage of a toy hash over the BN254 scalar field, with the system made by operators.

use fq_elim::{BigUint, Error, Expr, FieldSpec, SystemBuilder, rational_point};

const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";

/// Four rounds of a Feistel network with the fifth power.
fn hash(mut left: Expr, mut right: Expr) -> Expr {
    for constant in [17, 29, 43, 71] {
        (left, right) = (right + (&left + constant).pow(5), left);
    }
    left
}

fn main() -> Result<(), Error> {
    let modulus: BigUint = BN254.parse().expect("a number");
    let mut builder = SystemBuilder::new(FieldSpec::prime(modulus)?);
    let [left, right] = builder.variables(["left", "right"]);
    builder.equation(hash(left, right) - 123_456_789);

    match rational_point(&builder.build()?)? {
        Some(point) => println!("{point}"),
        None => println!("no preimage"),
    }
    Ok(())
}
