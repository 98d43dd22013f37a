//! Adds a model from outside the crate, and prices a chain under it with Greeks.
//!
//! The model is the normal tempered stable process: Brownian motion with drift on a tempered stable
//! clock. It is NIG at `stability` = ½, and variance gamma at 0. One formula gives vector
//! evaluation, exact sensitivities and error bounds.

use legendre_pricer::charfn_models::{Field, Formula, Number, Parameter, Range, Strip, martingale};
use legendre_pricer::{Contract, Market, Model, Pricer};

struct NormalTemperedStable;

impl Formula for NormalTemperedStable {
    const NAME: &str = "normal-tempered-stable";
    const PARAMETERS: &[Parameter] = &[
        Parameter::new("sigma", "volatility", Range::above(0.0), (0.05, 0.6)),
        Parameter::new("nu", "variance rate of the clock", Range::above(0.0), (0.02, 1.0)),
        Parameter::new("theta", "drift on the clock", Range::ANY, (-0.6, 0.2)),
        Parameter::new(
            "stability",
            "index of the clock",
            Range::at_least(0.0).below(1.0),
            (0.1, 0.9),
        ),
    ];
    const CONDITION: Option<&str> = Some("nu (theta + sigma²/2) < 1 - stability");
    const LEVY: bool = true;

    /// With a the stability and c = ν/(1 − a), this is T (1 − (1 − c(θz + ½σ²z²))ᵃ)/ac, plus a
    /// drift. `exp_rel` keeps it exact at a = 0.
    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let (sigma, nu, theta, stability) = (p[0], p[1], p[2], p[3]);
        let c = nu * (-stability + 1.0).recip();
        martingale(
            #[inline(always)]
            move |z: Z| {
                let log = (z * (z * (sigma * sigma * 0.5) + theta) * -c).ln_1p();
                log * (log * stability).exp_rel() * (-t / c)
            },
        )
    }

    /// Between the roots of 1 − c(θz + ½σ²z²).
    fn strip(p: &[f64], _t: f64) -> Strip {
        let (variance, theta) = (p[0] * p[0], p[2]);
        let root = (theta * theta + 2.0 * variance * (1.0 - p[3]) / p[1]).sqrt();
        Strip::new((-theta - root) / variance, (-theta + root) / variance)
    }

    fn has_forward(p: &[f64]) -> bool {
        p[1] * (p[2] + 0.5 * p[0] * p[0]) < 1.0 - p[3]
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::new::<NormalTemperedStable>(&[0.2, 0.3, -0.15, 0.7])?;
    let pricer = Pricer::new(&model, &Market::new(100.0, 0.03, 0.01)?, 0.5)?;
    let calls = [80.0, 90.0, 100.0, 110.0, 120.0].map(Contract::call);
    let (greeks, vols) = (pricer.greeks(&calls), pricer.implied_vols(&calls));

    println!("{model}");
    println!("strike         price    error   delta   gamma  d_stability     vol");
    for ((call, row), vol) in calls.iter().zip(greeks.iter()).zip(vols) {
        println!(
            "{:6} {:13.9} {:8.0e} {:7.4} {:7.4} {:12.4} {:7.4}",
            call.strike(),
            row.price()?.value(),
            row.price()?.error(),
            row.delta()?.value(),
            row.gamma()?.value(),
            row.sensitivity("stability")?.value(),
            vol?.value(),
        );
    }
    Ok(())
}
