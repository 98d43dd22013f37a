//! A Bermudan put and a down-and-out put under NIG, at the default tolerance of 10⁻⁸ of spot.

use std::hint::black_box;

use anyhow::Result;
use legendre_pricer::exotic::{Barrier, Exotic, Knock, Schedule};
use legendre_pricer::{Contract, Market, Model};
use serde_json::json;

use super::chains::SPOT;
use super::race::{Contender, Workload};

const NIG: [f64; 3] = [15.0, -5.0, 0.5];
const RATE: f64 = 0.05;
const DIVIDEND: f64 = 0.02;
const ACCURACY: f64 = 1e-8 * SPOT;

/// From `fourier-option-pricer`'s COS method with 8,192 terms.
const BERMUDAN_PRICE: f64 = 6.483_075_097_5;
/// From Feng and Linetsky (2008).
const BARRIER_PRICE: f64 = 1.881_487_53;

pub(super) fn workloads() -> Result<[Workload; 2]> {
    Ok([
        workload("bermudan-50", 50, None, BERMUDAN_PRICE)?,
        workload("barrier-252", 252, Some(80.0), BARRIER_PRICE)?,
    ])
}

fn workload(name: &str, dates: usize, barrier: Option<f64>, reference: f64) -> Result<Workload> {
    let price = move || -> Result<_> {
        let [alpha, beta, delta] = black_box(NIG);
        let (put, schedule) = (Contract::put(SPOT), Schedule::even(1.0, dates)?);
        let option = match barrier {
            Some(level) => Exotic::barrier(put, schedule, Barrier::new(Knock::DownOut, level)?),
            None => Exotic::bermudan(put, schedule),
        };
        Ok(option.price(
            &Model::nig(alpha, beta, delta)?,
            &Market::new(SPOT, RATE, DIVIDEND)?,
            None,
        )?)
    };
    let contenders = vec![Contender::ours(price, |price| Ok(vec![price?.value()]))?];
    let request = json!({
        "kind": "exotic", "values": NIG, "spot": SPOT, "rate": RATE, "dividend": DIVIDEND,
        "strike": SPOT, "dates": dates, "barrier": barrier,
    });
    Ok(Workload {
        name: name.to_owned(),
        reference: vec![reference],
        accuracy: ACCURACY,
        contenders,
        request,
    })
}
