//! The method of Hok and Chan, as published.
