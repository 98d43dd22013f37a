//! Every option of this module as a bounded put on y = ±ln S.
//!
//! The numéraire is what the holder receives: cash for a put, and the share for a call. Under the
//! share's measure, e^(−rt) E (Sₜ − K)⁺ = S₀e^(−qt) E* (1 − K/Sₜ)⁺, which is a put on −ln S. That keeps
//! every value bounded, however heavy the model's right tail. See Geman, El Karoui and Rochet (1995),
//! *Changes of numéraire, changes of probability measure and option pricing*.

use legendre_fourier::Shape;

use super::style::{Kind, Style};
use crate::curves::Period;
use crate::error::AMOUNTS;
use crate::market::log_return;
use crate::{Contract, Curve, Curves, Error, Payoff};

/// What happens on a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Nothing,
    Exercise,
    /// The option ends if y is below 0.
    KnockOutBelow,
    KnockOutAbove,
    /// The option ends if y is below 0 or above the top of its corridor.
    KnockOutside,
    /// A y outside the corridor is put back at its nearer end.
    Reflect,
    /// The same, where y is measured from an extreme that the asset may pass. Any payoff outside the
    /// corridor is earned, and is paid at maturity.
    Ratchet,
    /// The asset's price joins a mean, and so takes from what is left of the strike.
    Fix,
}

impl Event {
    pub(crate) fn reflects(self) -> bool {
        matches!(self, Self::Reflect | Self::Ratchet)
    }
}

/// An option that pays 1 − e^(y − `strike`), or 1, below its strike. Positions are measured from the
/// barrier, or else from the strike, and values in today's units of the numéraire.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundedPut {
    /// What happens on each date of its schedule.
    pub event: Event,
    /// Whether it may also be exercised just before a cash dividend.
    pub is_american: bool,
    pub is_digital: bool,
    /// Whether it pays 1 in cash when it is found knocked out, and nothing else.
    pub is_touch: bool,
    /// Whether it has no strike, so that it pays even if the asset is worth nothing.
    pub is_cash: bool,
    /// How many prices its mean is yet to take in, if it has one.
    pub fixings: usize,
    /// The least and the greatest y at which it is not knocked out. A side with no barrier is infinite.
    pub corridor: [f64; 2],
    pub strike: f64,
    pub maturity: f64,
    /// Today's y.
    pub start: f64,
    /// The price of the asset at y = 0.
    pub origin: f64,
    /// The multiple of ln S in y. It is ±1 unless the put has been [aligned](Self::aligned).
    pub sign: f64,
    /// The power of S in the numéraire: 0 for cash and 1 for the share.
    pub tilt: f64,
    /// The money that a value of 1 stands for.
    pub unit: f64,
}

impl BoundedPut {
    /// The contract in a style. With a barrier, it is the knock-out.
    pub(crate) fn new(contract: Contract, style: &Style, spot: f64) -> Result<Self, Error> {
        let payoff = contract.checked()?.payoff();
        let is_digital = payoff.shape() != Shape::Ramp;
        let sign = -payoff.side().sign();
        let sides = style.watched().map(|barrier| {
            let [lower, upper] = barrier.sides();
            if sign > 0.0 { [lower, upper] } else { [upper, lower] }
        });
        let (below, above) = (f64::NEG_INFINITY, f64::INFINITY);
        let (event, origin, corridor) = match sides {
            Some([Some(near), Some(far)]) => {
                (Event::KnockOutside, near, [0.0, sign * log_return(far, near)])
            }
            Some([Some(level), None]) => (Event::KnockOutBelow, level, [0.0, above]),
            Some([None, Some(level)]) => (Event::KnockOutAbove, level, [below, 0.0]),
            _ if matches!(style.0, Kind::European(_)) => {
                (Event::Nothing, contract.strike(), [below, above])
            }
            _ if is_digital => {
                let reason = "only calls and puts can be exercised early";
                return Err(Error::Unsupported { reason });
            }
            _ => (Event::Exercise, contract.strike(), [below, above]),
        };
        let (tilt, unit) = match contract.legs() {
            (cash, _) if cash > 0.0 => (0.0, cash),
            (_, asset) => (1.0, asset * spot),
        };
        Ok(Self {
            event,
            is_american: matches!(style.0, Kind::American(_)),
            is_digital,
            is_touch: false,
            is_cash: contract == Contract::cash(),
            fixings: 0,
            corridor,
            strike: sign * log_return(contract.strike(), origin),
            maturity: style.maturity(),
            start: sign * log_return(spot, origin),
            origin,
            sign,
            tilt,
            unit,
        })
    }

    /// The one-touch option on a style's barrier. Its y is ln S, from the lower level if there is one.
    pub(crate) fn touch(style: &Style, spot: f64) -> Result<Self, Error> {
        let digital = Self::new(Contract::new(Payoff::DigitalPut, spot), style, spot)?;
        Ok(Self { is_touch: true, ..digital })
    }

    /// A call, in shares, or else a put, with an event on each date. Its y is measured from the strike.
    pub(crate) fn on_path(
        event: Event,
        is_call: bool,
        [strike, spot]: [f64; 2],
        maturity: f64,
    ) -> Self {
        let (sign, tilt, unit) = if is_call { (-1.0, 1.0, spot) } else { (1.0, 0.0, strike) };
        Self {
            event,
            is_american: false,
            is_digital: false,
            is_touch: false,
            is_cash: false,
            fixings: 0,
            corridor: [f64::NEG_INFINITY, f64::INFINITY],
            strike: 0.0,
            maturity,
            start: sign * log_return(spot, strike),
            origin: strike,
            sign,
            tilt,
            unit,
        }
    }

    /// The same option with y stretched, by a factor within √2, so that the top of a corridor is a
    /// power of two. Both barriers are then on edges of dyadic cells. A strike that plays no part
    /// is put at 0.
    pub(crate) fn aligned(self) -> Self {
        let strike = if self.is_cash || self.is_touch { 0.0 } else { self.strike };
        if self.event != Event::KnockOutside {
            return Self { strike, ..self };
        }
        let top = self.corridor[1].log2().round().exp2();
        let [strike, start, sign] =
            [strike, self.start, self.sign].map(|own| own / self.corridor[1] * top);
        Self { corridor: [0.0, top], strike, start, sign, ..self }
    }

    /// Of two things that belong to cash and to the share, that of the numéraire and then the other.
    fn numeraire_first<T>(&self, cash: T, share: T) -> (T, T) {
        if self.tilt == 0.0 { (cash, share) } else { (share, cash) }
    }

    /// The yield of the numéraire, which discounts the price.
    pub(crate) fn discounting<'a>(&self, curves: &'a Curves) -> &'a Curve {
        self.numeraire_first(curves.rate(), curves.dividend()).0
    }

    /// Today's value of a unit of the numéraire at a time. What a path earns then is paid at maturity.
    pub(crate) fn discount(&self, curves: &Curves, time: f64) -> f64 {
        let growth = |curve: &Curve, time: f64| curve.rate(time) * time;
        let wait = match self.event {
            Event::Ratchet | Event::Fix => {
                growth(curves.rate(), self.maturity) - growth(curves.rate(), time)
            }
            _ => 0.0,
        };
        (-growth(self.discounting(curves), time) - wait).exp()
    }

    /// Whether it earns something in shares on any of its dates, and not only on the last.
    pub(crate) fn accrues(&self) -> bool {
        match self.event {
            Event::Ratchet => self.corridor[0] == 0.0,
            event => event == Event::Fix && self.tilt != 0.0,
        }
    }

    /// In a period, the yield of the numéraire and that of the other asset.
    pub(crate) fn yields(&self, period: &Period) -> (f64, f64) {
        self.numeraire_first(period.rate, period.dividend)
    }

    /// Whether exercise within a period can be better than at its end. It earns the first yield on the
    /// strike, and gives up the second on something smaller.
    pub(crate) fn exercises_in(&self, period: &Period) -> bool {
        let (earned, lost) = self.yields(period);
        self.event == Event::Exercise && period.end > period.start && earned > lost.min(0.0)
    }

    /// The most that the option can earn on one date.
    pub(crate) fn ceiling(&self, curves: &Curves, periods: &[Period]) -> f64 {
        let discount = |time: f64| self.discount(curves, time);
        if self.is_touch || self.event == Event::Exercise || self.accrues() {
            periods.iter().map(|period| discount(period.end)).fold(discount(0.0), f64::max)
        } else {
            discount(self.maturity)
        }
    }

    pub(crate) fn has_barrier(&self) -> bool {
        matches!(self.event, Event::KnockOutBelow | Event::KnockOutAbove | Event::KnockOutside)
    }

    /// The European contract that it pays at maturity, but for the rounding of its strike.
    pub(crate) fn contract(&self) -> Contract {
        let payoff = match (self.sign > 0.0, self.is_digital, self.tilt == 0.0) {
            (true, false, _) => Payoff::Put,
            (true, true, true) => Payoff::DigitalPut,
            (true, true, false) => Payoff::AssetPut,
            (false, false, _) => Payoff::Call,
            (false, true, true) => Payoff::DigitalCall,
            (false, true, false) => Payoff::AssetCall,
        };
        let strike = self.origin * (self.sign * self.strike).exp();
        Contract::new(payoff, strike.clamp(*AMOUNTS.start(), *AMOUNTS.end()))
    }

    /// Whether its value can jump. Otherwise the slope in y is at most the ceiling.
    pub(crate) fn has_jumps(&self) -> bool {
        self.is_digital || self.has_barrier()
    }

    /// What exercise today would pay, even if that is negative, with its cash delta and gamma. Its
    /// origin is its strike.
    pub(crate) fn intrinsic(&self, spot: f64) -> [f64; 3] {
        [self.sign * (self.origin - spot), -self.sign * spot, 0.0]
    }

    /// From a value and its two derivatives in y, those in the spot: V, S∂V/∂S and S²∂²V/∂S².
    pub(crate) fn in_spot(&self, [value, first, second]: [f64; 3]) -> [f64; 3] {
        let (slope, bend) = (self.sign * first, self.sign * self.sign * second);
        [value, self.tilt * value + slope, bend + (2.0 * self.tilt - 1.0) * slope]
    }
}
