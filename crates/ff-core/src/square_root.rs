//! Square roots, by Tonelli and Shanks in odd characteristic.

use crate::{Field, Rng};

pub(crate) fn square_root<F: Field>(field: &F, a: &F::Elem) -> Option<F::Elem> {
    if field.is_zero(a) || !field.characteristic().bit(0) {
        return Some(field.pth_root(a));
    }
    let units = field.order() - 1u8;
    let twos = units.trailing_zeros().unwrap_or(0);
    let odd = units >> twos;
    let log_order = |x: &F::Elem| {
        std::iter::successors(Some(x.clone()), |x| Some(field.square(x)))
            .take_while(|x| !field.is_one(x))
            .count() as u64
    };
    // Throughout, root² = a·error, and the order of the error is a power of two.
    let power = field.pow_big(a, &(&odd >> 1u8));
    let mut root = field.mul(a, &power);
    let mut error = field.mul(&root, &power);
    match log_order(&error) {
        0 => return Some(root),
        order if order == twos => return None,
        _ => {}
    }
    let mut rng = Rng::seeded(0);
    let candidates = std::iter::repeat_with(|| field.pow_big(&field.random_nonzero(&mut rng), &odd));
    let (mut unit, mut unit_order) = (candidates.into_iter().find(|unit| log_order(unit) == twos)?, twos);
    while let order @ 1.. = log_order(&error) {
        let correction = (order + 1..unit_order).fold(unit, |x, _| field.square(&x));
        (unit, unit_order) = (field.square(&correction), order);
        (root, error) = (field.mul(&root, &correction), field.mul(&error, &unit));
    }
    Some(root)
}
