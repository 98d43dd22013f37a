//! The special functions, their derivatives and their errors, against 256-bit arithmetic.

use std::f64::consts::TAU;

use charfn_simd::{Complex64, ComplexLanes, Kernel, Lanes, Number, Path, TrackedDual, special};

use crate::PATHS;

const TABLE: &str = include_str!("../tables/special.csv");
/// The rates at which the three arguments move, for the derivative.
const RATES: [f64; 3] = [1.0, 0.5, 0.25];
/// For each function, the greatest error in ε of max(1, |result|).
const LIMITS: [f64; 4] = [50.0, 20.0, 500.0, 500.0];

#[derive(Clone, Copy, Debug)]
struct Call(usize, [Complex64; 3]);

impl Call {
    #[inline(always)]
    fn of<Z: Number>(self, first: Z::Real, [a, b, c]: [Z; 3]) -> Z {
        match self.0 {
            0 => special::ln_gamma(a),
            1 => special::ln_bessel_k_scaled(first, b),
            2 => special::ln_hyp1f1_scaled(a, b, c),
            _ => special::ln_hyp1f1(a, b, c),
        }
    }

    fn value(self) -> Complex64 {
        Path::current().run(self).0[0]
    }
}

impl Kernel for Call {
    /// The value in plain and in tracked arithmetic, and the derivative; then the errors of the last two.
    type Output = ([Complex64; 3], [f64; 2]);

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let plain = self.1.map(|z| ComplexLanes::new(lanes.splat(z.re), lanes.splat(z.im)));
        let moving =
            [0, 1, 2].map(|i| TrackedDual::exact(plain[i]) + TrackedDual::variable(0.0, RATES[i]));
        let tracked = self.of(TrackedDual::variable(self.1[0].re, RATES[0]), moving);
        let values = [self.of(self.1[0].re, plain), tracked.values(), tracked.slope().get()];
        (
            values.map(|z| z.store().get(0)),
            [tracked.get(), tracked.slope()].map(|z| z.error().store()[0]),
        )
    }
}

#[test]
fn values_derivatives_and_errors_hold_against_high_precision() {
    let mut peaks = [0.0_f64; 4];
    for (line, path) in TABLE.lines().skip(2).flat_map(|line| PATHS.map(|path| (line, path))) {
        let numbers: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [a, b, c, mut value, slope] =
            [1, 3, 5, 7, 9].map(|i| Complex64::new(numbers[i], numbers[i + 1]));
        let call = Call(numbers[0] as usize, [a, b, c]);
        let ([plain, tracked, found_slope], [error, slope_error]) = path.run(call);
        // The table has the continuous phase of K alone.
        if call.0 != 1 {
            value.im += TAU * ((plain.im - value.im) / TAU).round();
        }
        let (miss, unit) = (
            (plain - value).norm().max((tracked - value).norm()),
            f64::EPSILON * value.norm().max(1.0),
        );
        peaks[call.0] = peaks[call.0].max(miss / unit);
        assert!(miss <= 2.0 * error && error <= 1e4 * unit, "{call:?}: {miss:e} against {error:e}");
        let miss = (found_slope - slope).norm();
        let is_sharp = slope_error <= 1e-10 * slope.norm().max(1.0);
        assert!(
            miss <= 4.0 * slope_error && is_sharp,
            "{call:?}: {miss:e} against {slope_error:e}"
        );
    }
    println!("peak errors: {peaks:.0?}");
    assert!(
        peaks.iter().zip(LIMITS).all(|(&peak, limit)| 0.0 < peak && peak <= limit),
        "{peaks:?}"
    );
}

/// Along each path the phase makes several turns, and the methods change.
#[test]
fn phases_are_continuous() {
    let paths: [fn(f64) -> [Complex64; 3]; 4] = [
        |s| [Complex64::new(0.3, 40.0 * s), 0.0.into(), 0.0.into()],
        |s| [30.5.into(), Complex64::from_polar(2.0, 0.78 * s), 0.0.into()],
        |s| [Complex64::new(9.0, -40.0) * s, Complex64::new(9.0, 42.0) * s + 3.0, 1.0.into()],
        |s| [Complex64::new(2.0, 5.0), Complex64::new(4.5, 1.0), Complex64::new(160.0, 60.0) * s],
    ];
    for (function, path) in paths.into_iter().enumerate() {
        let phases = Vec::from_iter(
            (0..=300).map(|step| Call(function, path(f64::from(step) / 300.0)).value().im),
        );
        assert!(
            phases[0].abs() < 1e-14 && phases[300].abs() > 2.0 * TAU,
            "{function}: {}",
            phases[300]
        );
        assert!(phases.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1.0), "{function}");
    }
}

#[test]
fn what_is_out_of_reach_is_lost() {
    let (zero, one) = (Complex64::ZERO, Complex64::ONE);
    for call in [
        Call(0, [Complex64::new(-1e300, 1.0), zero, zero]),
        Call(1, [one, Complex64::I, zero]),
        Call(1, [one, zero, zero]),
        Call(2, [one, one, Complex64::new(9.0, 1.5)]),
        Call(3, [one, one + one, f64::NAN.into()]),
    ] {
        let ([plain, ..], [error, _]) = Path::current().run(call);
        assert!(
            plain.is_nan() && (error.is_nan() || error > 1e50),
            "{call:?}: {plain} and {error:e}"
        );
    }
}
