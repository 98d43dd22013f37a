//! The time to fill one sequence, in each regime.

use std::hint::black_box;

use bessel_half::Bessel;
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for function in [Bessel::SphericalJ, Bessel::SphericalIScaled] {
        for (orders, x) in [(70, 2.5), (70, 65.0), (70, 500.0), (10_000, 9000.0)] {
            let mut row = vec![0.0; orders];
            criterion.bench_function(&format!("{function:?}/{orders} orders/x={x}"), |bencher| {
                bencher.iter(|| function.fill(black_box(x), black_box(&mut row)));
            });
        }
    }
    criterion.final_summary();
}
