//! Quadrature rules, Clenshaw's sum and the integrals against exponentials.

use std::hint::black_box;

use criterion::Criterion;
use legendre_poly::{GaussLegendre, Series, exponential};

fn main() {
    let series = Series::fit(0.0, 1.0, 63, f64::exp).expect("the inputs are valid");
    let points: Vec<_> = (0..1024).map(|k| f64::from(k) / 1024.0).collect();
    Criterion::default()
        .configure_from_args()
        .bench_function("rule/64 nodes", |b| b.iter(|| GaussLegendre::new(black_box(64))))
        .bench_function("series/64 terms/1 point", |b| b.iter(|| series.value(black_box(0.3))))
        .bench_function("series/64 terms/1024 points", |b| {
            b.iter(|| series.values(black_box(&points)))
        })
        .bench_function("integrals/degree 128", |b| {
            b.iter(|| exponential::integrals(128, black_box(0.1), 3.0))
        })
        .final_summary();
}
