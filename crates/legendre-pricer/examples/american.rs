//! What the right to exercise early is worth, and where to use it.
//!
//! Run with `cargo run --release -p legendre-pricer --example american`.

use legendre_pricer::exotic::{Exotic, Schedule};
use legendre_pricer::{Contract, Market, Model, Pricer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model: Model = "nig alpha=15 beta=-5 delta=0.5".parse()?;
    let (market, put, maturity) = (Market::new(100.0, 0.05, 0.02)?, Contract::put(100.0), 1.0);
    println!("A one-year put at the money, under {model}\n");

    println!("European   {:.8}", Pricer::new(&model, &market, maturity)?.price(put)?);
    for dates in [4, 12, 52, 252] {
        let bermudan = Exotic::bermudan(put, Schedule::even(maturity, dates)?);
        let price = bermudan.price(&model, &market, None)?;
        println!("{dates:>3} dates  {price:.8}");
    }
    let american = Exotic::american(put, maturity);
    let greeks = american.greeks(&model, &market, None)?;
    println!("American   {:.8}", greeks.price()?);
    println!("  delta   {:.8}\n  gamma    {:.8}\n", greeks.delta()?, greeks.gamma()?);

    let quarterly = Exotic::bermudan(put, Schedule::even(maturity, 4)?);
    for region in quarterly.exercise_regions(&model, &market)? {
        if let Some((_, boundary)) = region.spots() {
            println!("With 4 dates, exercise after {:.2} years below {boundary:.4}", region.time());
        }
    }
    Ok(())
}
