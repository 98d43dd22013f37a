//! Early exercise and barriers.
