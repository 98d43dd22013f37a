//! Laplace transforms whose inverses are known.

use legendre_fourier::{Bromwich, Error};

use crate::{assert_covers, normal_tail};

#[test]
fn smooth_functions_meet_the_stated_errors() {
    for (terms, aliasing, limit) in [(24, 1e-7, 1e-5), (32, 1e-9, 3e-8), (48, 1e-13, 1e-11)] {
        let rule = Bromwich::new(terms, aliasing).unwrap();
        for time in [1e-3, 0.3, 1.0, 7.0, 1e4] {
            let decay = rule.invert(time, |q| 1.0 / (q + 1.0)).unwrap();
            assert_covers(decay, f64::exp(-time), limit, (terms, time));
            let passage = rule.invert(time, |q| (-(2.0 * q).sqrt()).exp() / q).unwrap();
            assert_covers(passage, 2.0 * normal_tail(time.sqrt().recip()), limit, (terms, time));
        }
    }
}

#[test]
fn a_jump_shows_in_the_error_only_near_its_time() {
    let rule = Bromwich::new(128, 1e-9).unwrap();
    let step = |time| rule.invert(time, |q| (-q).exp() / q).unwrap();
    assert_covers(step(0.7), 0.0, 1e-6, "before");
    assert_covers(step(3.0), 1.0, 1e-6, "after");
    assert!(step(1.0).error > 0.05);
}

#[test]
fn a_rule_out_of_range_is_refused() {
    assert!(matches!(Bromwich::new(7, 1e-9), Err(Error::Input { field: "terms", .. })));
    assert!(matches!(Bromwich::new(32, f64::NAN), Err(Error::Input { field: "aliasing", .. })));
}

#[test]
fn a_bad_time_or_transform_gives_no_value() {
    let rule = Bromwich::new(32, 1e-9).unwrap();
    for time in [-1.0, 0.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(rule.invert(time, |q| 1.0 / q), Err(Error::Input { field: "time", .. })));
    }
    assert_eq!(rule.invert(1.0, |q| q * f64::NAN), Err(Error::LostDigits));
}
