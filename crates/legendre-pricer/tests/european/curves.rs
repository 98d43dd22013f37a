//! Curves, against Black's formula on forwards and discount factors that are worked out by hand.

use legendre_pricer::{Contract, Curve, Curves, Error, Pricer, black};

use crate::model;

const SIGMA: f64 = 0.2;
/// The step of central differences. Their error is about its square, and 10⁻¹⁶ over it.
const STEP: f64 = 1e-5;

fn curves() -> Curves {
    let rate = Curve::new(&[(2.0, 0.03), (0.5, 0.05)]).unwrap();
    Curves::new(100.0, rate, Curve::new(&[(0.25, -0.01), (1.0, 0.02)]).unwrap()).unwrap()
}

/// r·t and q·t of [`curves`].
fn accrued(t: f64) -> (f64, f64) {
    let line = |(t0, r0): (f64, f64), (t1, r1): (f64, f64)| match t {
        t if t <= t0 => r0 * t,
        t if t >= t1 => r1 * t,
        t => (r0 * t0 * (t1 - t) + r1 * t1 * (t - t0)) / (t1 - t0),
    };
    (line((0.5, 0.05), (2.0, 0.03)), line((0.25, -0.01), (1.0, 0.02)))
}

/// A call struck at 1.05 times the spot at `start`, with every rate raised by `shift`.
fn call(start: f64, maturity: f64, shift: f64) -> f64 {
    let ((r0, q0), (r1, q1), term) = (accrued(start), accrued(maturity), maturity - start);
    let interest = r1 - r0 + shift * term;
    let unit = black::price(Contract::call(1.05), (interest - q1 + q0).exp(), term, SIGMA);
    100.0 * (-q0 - interest).exp() * unit.unwrap()
}

#[test]
fn price_theta_and_rho_match_blacks_formula_along_the_curves() {
    let (curves, model) = (curves(), model("black-scholes sigma=0.2"));
    for (start, maturity) in [(0.0, 0.1), (0.0, 0.75), (0.0, 3.0), (0.3, 0.75), (0.6, 2.5)] {
        let table = if start == 0.0 {
            let pricer = Pricer::new(&model, &curves.market(maturity).unwrap(), maturity);
            pricer.unwrap().greeks(&[Contract::call(105.0)])
        } else {
            let pricer = Pricer::forward_start_on_curves(&model, &curves, start, maturity);
            pricer.unwrap().greeks(&[Contract::call(1.05)])
        };
        let greeks = table.get(0).unwrap();
        let theta = match start {
            0.0 => curves.theta(maturity, greeks),
            _ => greeks.theta(),
        };
        let slope = |at: &dyn Fn(f64) -> f64| (at(STEP) - at(-STEP)) / (2.0 * STEP);
        let cases = [
            (greeks.price(), call(start, maturity, 0.0), 1e-13),
            (theta, -slope(&|step| call(start, maturity + step, 0.0)), 1e-7),
            (greeks.rho(), slope(&|step| call(start, maturity, step)), 1e-7),
        ];
        for (found, exact, slack) in cases {
            let found = found.unwrap();
            let miss = (found.value() - exact).abs();
            assert!(miss <= found.error() + slack, "{start} to {maturity}: {found}, not {exact}");
        }
    }
}

#[test]
fn curves_from_forwards_give_them_back() {
    let expiries = [(1.0, 103.0, 0.96), (0.25, 99.5, 1.001)];
    let curves = Curves::from_forwards(100.0, &expiries).unwrap();
    for (maturity, forward, discount) in expiries {
        assert!((curves.forward(maturity) / forward - 1.0).abs() < 1e-15);
        assert!((curves.discount(maturity) - discount).abs() < 1e-15);
    }
}

#[test]
fn no_flat_market_stands_for_a_cash_dividend() {
    assert!(matches!(
        curves().with_cash_dividends(&[(0.25, 1.0)]).unwrap().market(0.25),
        Err(Error::Unsupported { .. })
    ));
}

#[test]
fn points_that_make_no_curve_are_refused() {
    let bad: [&[_]; 5] =
        [&[], &[(0.0, 0.1)], &[(1.0, 0.1), (1.0, 0.2)], &[(f64::NAN, 0.1)], &[(1.0, f64::NAN)]];
    for points in bad {
        assert!(matches!(Curve::new(points), Err(Error::Input { .. })), "{points:?}");
    }
    assert!(curves().market(f64::NAN).is_err());
    let model = model("black-scholes sigma=0.2");
    assert!(Pricer::forward_start_on_curves(&model, &curves(), 2.0, 1.0).is_err());
}

#[test]
fn a_future_keeps_its_forward_and_an_overflowing_forward_is_not_met() {
    let future = Curves::future(100.0, curves().rate().clone()).unwrap();
    let kept = future.with_cash_dividends_in_forwards(&[], &[1.0]).unwrap();
    assert_eq!([0.3, 1.0, 3.0].map(|time| kept.forward(time)), [100.0; 3]);

    let steep = Curves::new(100.0, Curve::flat(1e6).unwrap(), Curve::flat(0.0).unwrap()).unwrap();
    let found = steep.with_cash_dividends_in_forwards(&[(0.5, 1.0)], &[1.0]);
    assert!(matches!(found, Err(Error::Undefined { .. })), "{found:?}");
}
