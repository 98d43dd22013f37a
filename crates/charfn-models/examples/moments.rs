//! Prints the volatility, kurtosis and finite moments of a model at several maturities.
//!
//! `cargo run -p charfn-models --example moments -- "nig alpha=15 beta=-5 delta=0.5"`

use charfn_models::{Model, ModelError};

fn main() -> Result<(), ModelError> {
    let model = match std::env::args().nth(1) {
        Some(text) => text.parse()?,
        None => Model::heston(0.04, 1.5, 0.04, 0.6, -0.7)?,
    };
    println!("{model}\n years  volatility  excess kurtosis  E S^α is finite for");
    for maturity in [0.1, 1.0, 5.0, 30.0] {
        let law = model.at(maturity)?;
        let (cumulants, strip) = (law.cumulants(), law.strip());
        let (volatility, kurtosis) =
            ((cumulants.c2 / maturity).sqrt(), cumulants.c4 / cumulants.c2.powi(2));
        println!(
            "{maturity:6}  {volatility:10.4}  {kurtosis:15.4}  {:.2} < α < {:.2}",
            strip.lower(),
            strip.upper()
        );
    }
    Ok(())
}
