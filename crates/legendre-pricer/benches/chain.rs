//! Chains of calls from parameters to prices, for watching changes. `cargo xtask bench` has the peers.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion};
use legendre_pricer::{Contract, Market, Model, Pricer};

/// One case for each engine: the expansion in strike, and that in frequency.
const CASES: [(&str, f64); 2] = [
    ("heston v0=0.0983 kappa=0.9626 theta=0.2957 xi=0.7544 rho=-0.2919", 1.0),
    ("variance-gamma sigma=0.12 nu=0.2 theta=-0.14", 0.02),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let market = Market::new(100.0, 0.0, 0.0)?;
    for (text, maturity) in CASES {
        let model: Model = text.parse()?;
        let pricer = Pricer::new(&model, &market, maturity)?;
        let mut group = criterion.benchmark_group(model.family().name());
        for count in [1, 21, 100, 1000] {
            let calls: Vec<_> = (0..count)
                .map(|i| Contract::call(50.0 + 100.0 * (f64::from(i) + 0.5) / f64::from(count)))
                .collect();
            group.bench_function(BenchmarkId::new("prices", count), |b| {
                b.iter(|| pricer.prices(black_box(&calls)))
            });
            group.bench_function(BenchmarkId::new("greeks", count), |b| {
                b.iter(|| pricer.greeks(black_box(&calls)))
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
