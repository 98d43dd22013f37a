//! The recurrences, each run in its stable direction (DLMF §10.51):
//!
//! ```text
//! jₙ₋₁ + jₙ₊₁ = (2n + 1)/x · jₙ,        iₙ₋₁ − iₙ₊₁ = (2n + 1)/x · iₙ.
//! ```
//!
//! Forward recurrence is stable for jₙ while n ≤ x, where all solutions oscillate, and for iₙ while
//! n ≤ √x, since errors grow like exp(n²/x). Past that turn the function is the minimal solution
//! and has no zero. Olver's method gives the ratio of neighbours at the highest order, the
//! recurrence carries it down as a continued fraction, and the values are running products of the
//! ratios, so nothing overflows on the way.

use olver::Recurrence;

use crate::argument::Argument;

/// Below this x, the second term of the power series, x²/6 of the first at most, is lost in rounding.
const TINY: f64 = 1e-8;

/// eˣ is applied in factors of at most e to this power, each far from overflow.
const GROWTH_STEP: f64 = 256.0;

/// A running product takes on a factor of eˣ when it falls below this, far from underflow.
const REFILL_BELOW: f64 = 1e-100;

/// Fills `out` with `factor`·jₙ(x), for x ≥ 0.
pub(crate) fn ordinary(x: Argument, factor: f64, out: &mut [f64]) {
    let size = x.rounded();
    if size < TINY {
        return leading_terms(size, factor, out);
    }
    let (sin, cos) = x.sin_cos();
    let amplitude = factor / size;
    let turn = sweep(x, 1.0, (amplitude * cos, amplitude * sin), size as usize, out);
    multiply_out(turn, out);
}

/// Fills `out` with `factor`·e⁻ˣiₙ(x), for x ≥ 0.
pub(crate) fn modified_scaled(x: Argument, factor: f64, out: &mut [f64]) {
    if x.rounded() < TINY {
        return leading_terms(x.rounded(), factor * (-x.rounded()).exp(), out);
    }
    let turn = sweep_modified(x, factor, out);
    multiply_out(turn, out);
}

/// Fills `out` with `factor`·iₙ(x), for x ≥ 0. Orders that overflow are not finite.
///
/// At a high order iₙ can be of ordinary size although eˣ overflows and e⁻ˣiₙ underflows, so eˣ is
/// fed into the running product as the product shrinks.
pub(crate) fn modified(x: Argument, factor: f64, out: &mut [f64]) {
    if x.rounded() < TINY {
        return leading_terms(x.rounded(), factor, out);
    }
    let turn = sweep_modified(x, factor, out);
    let mut pending = x.rounded();
    let root = |pending: f64| (0.5 * pending).exp() * (0.5 * x.remainder()).exp();
    let mut half = root(pending);
    let mut product = 0.0;
    for (n, slot) in out.iter_mut().enumerate() {
        product = if n <= turn { *slot } else { product * *slot };
        if n > turn && product < REFILL_BELOW && pending > 0.0 {
            let step = pending.min(GROWTH_STEP);
            product *= step.exp();
            pending -= step;
            half = root(pending);
        }
        *slot = product * half * half;
    }
}

/// `first`·xⁿ/(2n + 1)!!.
fn leading_terms(x: f64, first: f64, out: &mut [f64]) {
    let mut term = first;
    for (n, slot) in out.iter_mut().enumerate() {
        *slot = term;
        term = term * x / (2 * n + 3) as f64;
    }
}

/// [`sweep`] from i₋₁ = cosh x/x and i₀ = sinh x/x, both times `factor`·e⁻ˣ.
fn sweep_modified(x: Argument, factor: f64, out: &mut [f64]) -> usize {
    let size = x.rounded();
    let amplitude = 0.5 * factor / size;
    let gap = -(-2.0 * size).exp_m1();
    sweep(x, -1.0, (amplitude * (2.0 - gap), amplitude * gap), size.sqrt() as usize, out)
}

/// Solves yₙ₋₁ + `sign`·yₙ₊₁ = (2n + 1)/x · yₙ from (y₋₁, y₀), leaving in `out` the values up to
/// index `turn` and the ratios yₙ/yₙ₋₁ after it. Returns the index of the last value.
fn sweep(x: Argument, sign: f64, start: (f64, f64), turn: usize, out: &mut [f64]) -> usize {
    let coefficient = x.coefficients();
    let top = out.len() - 1;
    let turn = turn.min(top);
    let (mut previous, mut current) = start;
    for (n, slot) in out[..=turn].iter_mut().enumerate() {
        *slot = current;
        (previous, current) = (current, sign * coefficient(n) * current - sign * previous);
    }
    if turn < top {
        // Past the turn the pivots are positive, and the rule is met within 7·top rows.
        let above = Recurrence::homogeneous(|k| (1.0, coefficient(top + k), sign)).solve(1.0, 1);
        let mut ratio = above.expect("a minimal solution exists past the turn").values()[1];
        for n in (turn + 1..=top).rev() {
            ratio = (coefficient(n) - sign * ratio).recip();
            out[n] = ratio;
        }
    }
    turn
}

/// Turns the ratios that follow index `turn` into values.
fn multiply_out(turn: usize, out: &mut [f64]) {
    let mut product = out[turn];
    for slot in &mut out[turn + 1..] {
        product *= *slot;
        *slot = product;
    }
}
