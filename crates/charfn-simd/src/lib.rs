//! Vector kernels and generic numbers for characteristic functions.
