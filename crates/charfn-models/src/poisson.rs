//! The law of the number of jumps, for a method that sums over it. See [`NormalJumps`](crate::NormalJumps).

use statrs::distribution::{Discrete, Poisson};

/// ln P(N = `count`), for a Poisson number N of this `mean`; NaN if that is negative or NaN.
///
/// It errs by at most 2 ε (`mean` + `count` |ln `mean`| + ln `count`!).
///
/// ```
/// let weight = charfn_models::poisson::log_weight(2.0, 3).exp();
/// assert!((weight - 8.0 / 6.0 * (-2.0_f64).exp()).abs() < 1e-15);
/// ```
pub fn log_weight(mean: f64, count: u64) -> f64 {
    match Poisson::new(mean) {
        Ok(law) => law.ln_pmf(count),
        Err(_) if mean == 0.0 => f64::from(count == 0).ln(),
        Err(_) => f64::NAN,
    }
}
