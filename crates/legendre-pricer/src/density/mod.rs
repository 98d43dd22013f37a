//! Densities.
