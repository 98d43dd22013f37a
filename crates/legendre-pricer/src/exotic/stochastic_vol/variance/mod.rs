//! The variance: its process, and its generator as a small matrix.

mod gauss;
mod grid;
mod process;
mod shear;
mod weight;

pub(super) use grid::VarianceGrid;
pub(super) use process::VarianceProcess;
pub(super) use shear::{Generator, Shear};
