//! Prices and densities in closed form.
