//! The components of the variety of idempotent 2×2 matrices.

use fq_elim::{Error, System, components_with_equations};

fn main() -> Result<(), Error> {
    let system: System =
        "a, b, c, d\n32003\na^2 + b*c = a, a*b + b*d = b, a*c + c*d = c, b*c + d^2 = d".parse()?;
    for component in components_with_equations(&system)? {
        println!("dimension {}, degree {}:", component.dimension, component.degree);
        component.equations.iter().flatten().for_each(|equation| println!("  {equation} = 0"));
    }
    Ok(())
}
