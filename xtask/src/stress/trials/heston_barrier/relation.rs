//! What each case is held to.

use legendre_pricer::exotic::{Schedule, Style};
use legendre_pricer::{Contract, Error, Estimate, Payoff, Pricer, Tolerance};

use super::Watched;
use crate::stress::interval::Interval;
use crate::stress::reference::KnockOut;
use crate::stress::trials::common::barrier;

/// A far barrier is this many deviations away.
const FAR: f64 = 12.0;
const DATES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    /// With ρ = 0 and no carry, a double knock-out is a series of sines.
    Sines,
    /// With ξ = 0 and v₀ next to θ, the model is Black-Scholes plus its Lévy part. At θ itself, the pricer
    /// would see that too.
    Levy,
    /// A knock-in and its knock-out add up to the European option. The knock-out is made of two other
    /// payoffs, which have different numéraires.
    Parity,
    /// One barrier is two, but for the paths that reach the far one.
    FarSide,
    /// Watching on dates alone knocks out fewer paths.
    Dates,
    Simulation,
    /// Only a tighter solve checks the rest, which have curves and may have a rebate.
    None,
}

pub(super) const RELATIONS: [(Relation, u32); 7] = [
    (Relation::Sines, 25),
    (Relation::Levy, 25),
    (Relation::Parity, 10),
    (Relation::FarSide, 10),
    (Relation::Dates, 5),
    (Relation::Simulation, 10),
    (Relation::None, 15),
];

impl Watched {
    /// The best price of a payoff at the same strike, in another style.
    fn price(&self, payoff: Payoff, style: Style, tolerance: Tolerance) -> Result<Estimate, Error> {
        let pricer = self.pricer(&self.setting.model, style, tolerance)?;
        pricer
            .price(Contract::new(payoff, self.contract.strike()))
            .or_else(|error| error.best().ok_or(error))
    }

    /// The price of the knock-in, from the European option and two knock-outs.
    pub(super) fn by_parity(&self, tolerance: Tolerance) -> Result<Interval, Error> {
        let (payoff, strike) = (self.contract.payoff(), self.contract.strike());
        let (family, sign) = match payoff.is_call() {
            true => ([Payoff::Call, Payoff::AssetCall, Payoff::DigitalCall], 1.0),
            false => ([Payoff::Put, Payoff::AssetPut, Payoff::DigitalPut], -1.0),
        };
        // These amounts of the three payoffs add up to nothing.
        let amounts = [sign, -1.0, strike];
        let own = family.iter().position(|&other| other == payoff).expect("it is one of the three");
        let european =
            Pricer::new(&self.setting.model, &self.setting.market(), self.setting.maturity)?;
        let mut terms = vec![(1.0, european.price(self.contract))];
        for other in (0..3).filter(|&other| other != own) {
            let knock_out = self.price(family[other], self.style(self.levels, false)?, tolerance);
            terms.push((amounts[other] / amounts[own], knock_out));
        }
        Ok(Estimate::sum(&terms)?.into())
    }

    /// The price with a far barrier on the free side. What that loses is at most its own knock-in.
    pub(super) fn with_far_side(&self, tolerance: Tolerance) -> Result<Interval, Error> {
        let (payoff, free) = (self.contract.payoff(), usize::from(self.levels[0] > 0.0));
        let (mut both, mut far) = (self.levels, [0.0, f64::INFINITY]);
        far[free] = self.setting.spot
            * ([-FAR, FAR][free] * self.setting.deviation(self.setting.maturity)).exp();
        both[free] = far[free];
        let double = self.price(payoff, self.style(both, false)?, tolerance)?;
        let lost = self.price(payoff, self.style(far, true)?, tolerance)?;
        Ok(Interval { value: double.value(), error: double.error() + lost.value() + lost.error() })
    }

    pub(super) fn on_dates(&self) -> Result<Interval, Error> {
        let style = Style::barrier(
            Schedule::even(self.setting.maturity, DATES)?,
            barrier(self.levels, false, self.rebate)?,
        );
        Ok(self.price(self.contract.payoff(), style, self.tolerance)?.into())
    }

    pub(super) fn knock_out(&self) -> KnockOut<'_> {
        KnockOut { setting: &self.setting, contract: self.contract, levels: self.levels }
    }
}
