//! Olver's algorithm against high-precision tables, a dense solve and closed forms.

mod classical;
mod closed_forms;
mod dense;
mod refusals;

/// The coefficients of Bessel's recurrence, Jₙ₋₁ − (2n/x)Jₙ + Jₙ₊₁ = 0.
fn bessel(x: f64) -> impl Fn(usize) -> (f64, f64, f64) {
    move |n| (1.0, 2.0 * n as f64 / x, 1.0)
}

/// The weights in J₀ + 2J₂ + 2J₄ + … = 1.
fn neumann(n: usize) -> f64 {
    if n == 0 { 1.0 } else { [2.0, 0.0][n % 2] }
}

/// Weber's function obeys Bessel's recurrence with this right-hand side.
fn weber(x: f64) -> impl Fn(usize) -> f64 {
    move |n| -4.0 / (std::f64::consts::PI * x) * (n % 2) as f64
}

/// The largest absolute difference over the shorter of the two.
fn distance(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
