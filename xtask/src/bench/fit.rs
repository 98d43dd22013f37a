//! `dax-fit`: Heston's model fitted to the DAX options of 5 July 2002, from QuantLib's start.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use legendre_calibrate::{Calibration, Expiry, Fit, Quote};
use legendre_pricer::{Contract, Market, Model, Pricer};
use serde_json::json;

use super::race::{Contender, Workload};

const SPOT: f64 = 4468.17;
const START: [f64; 5] = [0.1, 1.0, 0.1, 0.5, -0.5];
/// Two fits have the same optimum if their sums of squared errors, in volatility points, differ by
/// less than this. The sum is 177.23 on the real quotes.
const ACCURACY: f64 = 0.01;

/// The real quotes belong to others. The stand-in has their grid, and the volatilities of the Bates
/// model that fits them best, which Heston's fits about as badly.
const STAND_IN: &str = "bates v0=0.1396 kappa=9.514 theta=0.03112 xi=0.8678 rho=-0.5367 lambda=0.2991 mu=-0.271 gamma=0.2735";
const STAND_IN_RATE: f64 = 0.036;
const DAYS: [f64; 8] = [14.0, 42.0, 77.0, 168.0, 259.0, 343.0, 525.0, 700.0];
const STRIKES: [f64; 13] = [
    3400.0, 3600.0, 3800.0, 4000.0, 4200.0, 4400.0, 4500.0, 4600.0, 4800.0, 5000.0, 5200.0, 5400.0,
    5600.0,
];

/// Days, strike, rate and volatility.
type Row = [f64; 4];

pub(super) fn workload(file: Option<&Path>) -> Result<Workload> {
    let rows = match file {
        Some(file) => read(file).with_context(|| format!("cannot read {}", file.display()))?,
        None => stand_in()?,
    };
    let quote = |&[days, strike, rate, vol]: &Row| {
        Quote::from_vol(Expiry::from_rates(days / 365.0, SPOT, rate, 0.0)?, strike, vol)
    };
    let quotes = rows.iter().map(quote).collect::<Result<Vec<_>, _>>()?;
    let start = legendre_pricer::Family::named("heston")?.model(&START)?;
    let squared_errors =
        |fit: Fit| vec![(100.0 * fit.rmse()).powi(2) * fit.residuals().len() as f64];

    // The optimum comes from the global search; QuantLib reaching it too is the independent check.
    let reference = squared_errors(Calibration::new(start.family()).fit(&quotes)?);
    let ours = Contender::ours(
        move || Calibration::local(&start).fit(&quotes),
        |fit| Ok(squared_errors(fit?)),
    )?;
    let request = json!({ "kind": "fit", "spot": SPOT, "values": START, "quotes": rows });
    Ok(Workload {
        name: "dax-fit".to_owned(),
        reference,
        accuracy: ACCURACY,
        contenders: vec![ours],
        request,
    })
}

fn read(file: &Path) -> Result<Vec<Row>> {
    let row = |line: &str| {
        let numbers =
            line.split(',').map(|cell| cell.trim().parse()).collect::<Result<Vec<f64>, _>>();
        numbers
            .ok()
            .and_then(|numbers| Row::try_from(numbers).ok())
            .ok_or_else(|| anyhow!("{line:?} is not four numbers"))
    };
    let rows =
        std::fs::read_to_string(file)?.lines().skip(1).map(row).collect::<Result<Vec<_>>>()?;
    ensure!(!rows.is_empty(), "it has no quotes");
    Ok(rows)
}

fn stand_in() -> Result<Vec<Row>> {
    eprintln!("dax-fit uses a synthetic surface; --dax FILE gives it the real quotes");
    let (model, market) = (STAND_IN.parse::<Model>()?, Market::new(SPOT, STAND_IN_RATE, 0.0)?);
    let mut rows = Vec::new();
    for days in DAYS {
        let vols =
            Pricer::new(&model, &market, days / 365.0)?.implied_vols(&STRIKES.map(Contract::call));
        for (strike, vol) in STRIKES.into_iter().zip(vols) {
            rows.push([days, strike, STAND_IN_RATE, vol?.value()]);
        }
    }
    Ok(rows)
}
