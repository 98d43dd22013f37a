//! The logarithmic scale on which errors are drawn.

use legendre_book::plot::Axis;

/// A price's error is drawn no lower than 10 to this power; below it is rounding, which differs
/// between processors.
pub(super) const PRICE_FLOOR: f64 = -14.0;

/// Where an error is drawn: at its logarithm, but no lower than `floor`.
pub(super) fn decades(error: f64, floor: f64) -> f64 {
    error.log10().max(floor)
}

/// An axis whose data are logarithms to base 10.
pub(super) fn log_axis(label: &str) -> Axis {
    Axis::new(label).with_ticks(|at| format!("1e{at:.0}"))
}

pub(super) fn error_axis(floor: f64, ceiling: f64) -> Axis {
    log_axis("absolute error").with_range(floor - 0.5..ceiling)
}
