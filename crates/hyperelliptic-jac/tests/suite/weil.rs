use hyperelliptic_jac::FrobeniusPolynomial;
use num_bigint::BigInt;

fn weil(q: i64, coefficients: &[i64]) -> Option<FrobeniusPolynomial> {
    FrobeniusPolynomial::new(
        &q.unsigned_abs().into(),
        &coefficients.iter().map(|&c| BigInt::from(c)).collect::<Vec<_>>(),
    )
}

/// Rück's inequalities describe the quartics whose roots have absolute value √q.
#[test]
fn exactly_the_weil_polynomials_are_accepted() {
    for q in [2, 4, 9] {
        for (a, b) in (-14i64..=14).flat_map(|a| (-25..=60).map(move |b| (a, b))) {
            let inside = a * a <= 16 * q
                && 4 * b <= a * a + 8 * q
                && b + 2 * q >= 0
                && (b + 2 * q).pow(2) >= 4 * a * a * q;
            assert_eq!(weil(q, &[q * q, q * a, b, a, 1]).is_some(), inside, "{q} {a} {b}");
        }
    }
    for malformed in [&[][..], &[1], &[5, 0, 2], &[4, 0, 1], &[5, 0, 0, 1]] {
        assert_eq!(weil(5, malformed), None);
    }
}

#[test]
fn extensions_compose() {
    let chi = weil(3, &[27, -9, -3, 8, -1, -1, 1]).unwrap();
    assert_eq!(chi.over_extension(1), chi);
    assert_eq!(chi.over_extension(35), chi.over_extension(5).over_extension(7));
    assert_eq!(chi.over_extension(2).jacobian_order(), chi.jacobian_order() * chi.twist().jacobian_order());
}
