//! The order of the Jacobian of a curve of genus 2, over its field and over the quadratic extension.

use fq_elim::{Error, System, frobenius_polynomial};

fn main() -> Result<(), Error> {
    let curve: System = "x, y\n2^31-1\ny^2 = x^5 + 3*x^3 + 7*x + 11".parse()?;
    let frobenius = frobenius_polynomial(&curve)?;
    println!("over GF(p):   {}", frobenius.jacobian_order());
    println!("over GF(p^2): {}", frobenius.over_extension(2).jacobian_order());
    Ok(())
}
