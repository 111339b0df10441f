use hyperelliptic_jac::{Curve, CurveError, Method};

use crate::common::{field, parse, polynomials, zeta};

#[test]
fn either_variable_may_be_the_ordinate() {
    let field = field(101);
    let curve = parse(&field, "y^2 + x*y = x^5 + 3");
    assert_eq!(curve.as_ref().map(Curve::genus), Ok(2));
    assert_eq!(parse(&field, "7*x^2 + 7*x*y = 7*y^5 + 21"), curve);
}

#[test]
fn each_refusal_names_its_cause() {
    for (q, text, cause) in [
        (101, "y^3 = x^4 + 1", CurveError::NotHyperelliptic),
        (101, "x*y^2 = x^5 + 1", CurveError::NotHyperelliptic),
        (101, "0", CurveError::NotHyperelliptic),
        (101, "y^2 = x^2 + 1", CurveError::GenusZero),
        (101, "y^2 = 3", CurveError::GenusZero),
        (101, "(y + x^3)^2 = x", CurveError::GenusZero),
        (101, "y^2", CurveError::Singular),
        (101, "y^2 = (x^2 + 2)^2*(x + 1)", CurveError::Singular),
        (3, "y^2 = x^3 + 1", CurveError::Singular),
        (2, "y^2 = x^5 + x + 1", CurveError::Singular),
        (2, "y^2 + x*y = x^5", CurveError::Singular),
        (2, "y^2 + y = x^4 + x^2", CurveError::GenusZero),
        (2, "y^2 = x^4 + x", CurveError::GenusZero),
        (101, "y^2 = x^1000001 + 1", CurveError::TooLarge),
    ] {
        assert_eq!(parse(&field(q), text), Err(cause), "{text}");
    }
    let field = field(7);
    let surface = &polynomials(&field, "x, y, z", "y^2 = x^3 + 1")[0];
    assert_eq!(Curve::from_polynomial(&field, surface), Err(CurveError::NotHyperelliptic));
}

#[test]
fn needless_high_terms_do_not_raise_the_genus() {
    for q in [8, 9] {
        let field = field(q);
        let plain = parse(&field, "y^2 + x*y = x^5 + a*x + 1").unwrap();
        let sheared = parse(&field, "s := y + a*x^9 + x^4, s^2 + x*s = x^5 + a*x + 1").unwrap();
        assert_eq!(zeta(&field, &sheared, Method::Auto), zeta(&field, &plain, Method::Auto));
    }
}
