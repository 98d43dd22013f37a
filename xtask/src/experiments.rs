//! The cases that the figures, bounds and snapshots share, and true prices for them.

use std::f64::consts::PI;

use anyhow::{Result, bail};
use charfn_models::closed_form::ClosedForm;
use charfn_models::{Complex64, Model};
use legendre_pricer::paper::{PaperPricer, Truncation};
use legendre_pricer::{Contract, Market, Payoff};

/// In, at and out of the money, for a spot of 1.
pub(crate) const STRIKES: [f64; 3] = [0.8, 1.0, 1.2];

/// The trapezoid rule's step on the line Re z = ½. The poles at 0 and 1 leave an error of e^{−π/step}.
const STEP: f64 = 1.0 / 16.0;

/// The rule ends where |m| has fallen below this.
const NEGLIGIBLE: f64 = 1e-20;

/// A model, a maturity and a payoff, at a spot of 1 with no rates.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub(crate) title: &'static str,
    pub(crate) model: &'static str,
    pub(crate) maturity: f64,
    pub(crate) payoff: Payoff,
}

pub(crate) const BLACK_SCHOLES: Case = Case {
    title: "Black–Scholes digital, T = 10",
    model: "black-scholes sigma=0.25",
    maturity: 10.0,
    payoff: Payoff::DigitalCall,
};
pub(crate) const MERTON: Case = Case {
    title: "Merton digital, T = 3",
    model: "merton sigma=0.1765 lambda=0.089 mu=-0.8898 gamma=0.4505",
    maturity: 3.0,
    payoff: Payoff::DigitalCall,
};
pub(crate) const KOU: Case = Case {
    title: "Kou call, T = 1",
    model: "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5",
    maturity: 1.0,
    payoff: Payoff::Call,
};
pub(crate) const HESTON: Case = Case {
    title: "Heston call, T = 0.1",
    model: "heston v0=0.0983 kappa=0.9626 theta=0.2957 xi=0.7544 rho=-0.2919",
    maturity: 0.1,
    payoff: Payoff::Call,
};

/// The four cases of the paper's Section 5.
pub(crate) const PAPER: [Case; 4] = [BLACK_SCHOLES, MERTON, KOU, HESTON];

/// Those, and two of the same models on which the method stalls.
pub(crate) const WITH_FLOORS: [Case; 6] = [
    BLACK_SCHOLES,
    MERTON,
    KOU,
    HESTON,
    Case { title: "Heston call, T = 10", maturity: 10.0, ..HESTON },
    Case { title: "Kou put, one day", maturity: 1.0 / 365.0, payoff: Payoff::Put, ..KOU },
];

/// The paper's four models, and four more with jumps.
pub(crate) const MODELS: [&str; 8] = [
    BLACK_SCHOLES.model,
    MERTON.model,
    KOU.model,
    HESTON.model,
    "bates v0=0.04 kappa=1.5 theta=0.05 xi=0.5 rho=-0.7 lambda=0.3 mu=-0.1 gamma=0.15",
    "variance-gamma sigma=0.12 nu=0.2 theta=-0.14",
    "nig alpha=15 beta=-5 delta=0.5",
    "cgmy c=1 g=5 m=5 y=0.5",
];

/// The paper's market.
pub(crate) fn unit_market() -> Result<Market> {
    Ok(Market::new(1.0, 0.0, 0.0)?)
}

impl Case {
    pub(crate) fn model(&self) -> Result<Model> {
        Ok(self.model.parse()?)
    }

    /// The paper's method on the paper's range.
    pub(crate) fn pricer(&self, degree: usize, harmonics: usize) -> Result<PaperPricer> {
        let truncation = Truncation::new(degree, harmonics)?;
        Ok(PaperPricer::new(&self.model()?, &unit_market()?, self.maturity, truncation)?)
    }

    /// The size of the method's error at each of [`STRIKES`], for each (N, M).
    pub(crate) fn errors(
        &self,
        truncations: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Vec<Vec<f64>>> {
        let truths = STRIKES.map(|strike| self.true_price(strike));
        let truths = truths.into_iter().collect::<Result<Vec<_>>>()?;
        let contracts = STRIKES.map(|strike| Contract::new(self.payoff, strike));
        let errors = |(degree, harmonics)| {
            let prices = self.pricer(degree, harmonics)?.prices(&contracts).into_iter();
            prices.zip(&truths).map(|(price, truth)| Ok((price?.value() - truth).abs())).collect()
        };
        truncations.into_iter().map(errors).collect()
    }

    /// By a closed form where there is one, and else by direct integration: never by a Legendre series.
    fn true_price(&self, strike: f64) -> Result<f64> {
        let (model, k) = (self.model()?, strike.ln());
        Ok(match (self.payoff, ClosedForm::new(&model, self.maturity)) {
            (Payoff::DigitalCall, Ok(exact)) => exact.digital_call(k),
            (Payoff::Call, Ok(exact)) => exact.call(k),
            (Payoff::Put, Ok(exact)) => exact.call(k) - 1.0 + strike,
            (Payoff::Call, Err(_)) => integrated_call(&model, self.maturity, k)?,
            _ => bail!("{} has no true price", self.title),
        })
    }
}

/// Lewis's integral for the call over the forward, summed from the smallest term up.
fn integrated_call(model: &Model, maturity: f64, k: f64) -> Result<f64> {
    let law = model.at(maturity)?;
    let line = (0..).map(|j| Complex64::new(0.5, (f64::from(j) + 0.5) * STEP));
    let samples =
        line.map(|z| (z, law.log_mgf(z).exp())).take_while(|(_, m)| m.norm() > NEGLIGIBLE);
    let terms: Vec<_> =
        samples.map(|(z, m)| (m * ((1.0 - z) * k).exp() / (z * (z - 1.0))).re).collect();
    Ok(1.0 + STEP / PI * terms.iter().rev().sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direct_integration_agrees_with_kous_formula() {
        let integrated =
            integrated_call(&KOU.model().unwrap(), KOU.maturity, 1.2_f64.ln()).unwrap();
        assert!((integrated - KOU.true_price(1.2).unwrap()).abs() < 1e-15);
    }
}
