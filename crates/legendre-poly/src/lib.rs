//! Legendre polynomials.

mod error;
pub mod exponential;
mod fit;
mod fourier;
mod gauss;
mod moments;
mod polynomial;
mod series;

pub use error::Error;
pub use fourier::fourier_integrals;
pub use gauss::GaussLegendre;
pub use polynomial::{derivative, derivatives, power_coefficients, value, values};
pub use series::Series;

/// The largest degree accepted by the functions whose cost is linear in it.
pub const MAX_DEGREE: usize = bessel_half::MAX_ORDER;

/// The most nodes in a Gauss-Legendre rule, whose cost is quadratic in their number.
pub const MAX_NODES: usize = 10_000;
