//! The time to fill one sequence, in each regime.
#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

use std::hint::black_box;

use bessel_half::Bessel;
use criterion::{Criterion, criterion_group, criterion_main};

fn sequences(criterion: &mut Criterion) {
    for function in [Bessel::SphericalJ, Bessel::SphericalIScaled] {
        for (orders, x) in [(70, 2.5), (70, 65.0), (70, 500.0), (10_000, 9000.0)] {
            let mut row = vec![0.0; orders];
            criterion.bench_function(&format!("{function:?}/{orders} orders/x={x}"), |bencher| {
                bencher.iter(|| function.fill(black_box(x), black_box(&mut row)));
            });
        }
    }
}

criterion_group!(benches, sequences);
criterion_main!(benches);
