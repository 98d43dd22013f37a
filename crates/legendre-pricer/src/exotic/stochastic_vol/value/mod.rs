//! The value on one date: a Fourier series in y at each node of the variance, and its samples.

mod axis;
mod cut;
mod sampler;
mod spectrum;

pub(super) use axis::{Axis, ORDERS};
pub(super) use cut::{HALF_STENCIL, STENCIL, Stencil, add_cut, crossing, interpolation};
pub(super) use sampler::Sampler;
pub(super) use spectrum::ValueSpectrum;
