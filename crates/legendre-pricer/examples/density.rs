//! The risk-neutral distribution under Heston, and three payoffs priced against it.

use legendre_pricer::density::{Claim, Density};
use legendre_pricer::{Market, Model, Tolerance};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::heston(0.04, 1.5, 0.04, 0.3, -0.7)?;
    let market = Market::new(100.0, 0.03, 0.01)?;
    let density = Density::new(&model, &market, 1.0, Tolerance::default())?;

    let variance = density.variance()?;
    let skewness = density.central_moment(3)?.value() / variance.value().powf(1.5);
    println!("log return: mean {:.6}, variance {variance:.6}", density.mean()?);
    println!("skewness {skewness:.3}\n");

    println!("chance  price   density");
    for probability in [0.01, 0.25, 0.5, 0.75, 0.99] {
        let x = density.quantile(probability)?.value();
        let price = market.spot() * x.exp();
        println!("{probability:<6}  {price:6.2}  {:.6}", density.pdf(x)?);
    }

    println!();
    let butterfly = |s: f64| (10.0 - (s - 100.0).abs()).max(0.0);
    for (name, claim) in [
        ("gap call", Claim::gap_call(110.0, 100.0)),
        ("squared call", Claim::power_call(2.0, 10_000.0)),
        ("butterfly", Claim::piecewise(butterfly, &[90.0, 100.0, 110.0])),
    ] {
        println!("{name:<12}  {:.8}", density.price(claim)?);
    }
    Ok(())
}
