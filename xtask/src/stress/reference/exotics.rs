//! Options with early exercise or a barrier: as European options where they are such, and else by
//! [induction](super::induction).

use legendre_pricer::exotic::{Barrier, Knock};
use legendre_pricer::{Contract, Market, Model, Payoff};

use super::integral::keep_sharper;
use super::series::{Problem, Rule, Span};
use super::{Effort, European, Law, Quantity};
use crate::stress::interval::Interval;
use crate::stress::number::{Number, Precise, Real};

/// An American price is bounded by that of a Bermudan option with this many dates.
const BOUNDING_DATES: u32 = 16;

/// A price, delta and gamma.
type Jet = [Interval; 3];

pub(crate) struct Exotics<'a> {
    model: &'a Model,
    law: Law,
    european: European,
    market: Market,
    contract: Contract,
    maturity: f64,
    effort: Effort,
}

/// Each method is given the errors that would do, which are infinite for what is not wanted.
impl<'a> Exotics<'a> {
    pub(crate) fn new(
        model: &'a Model,
        market: Market,
        contract: Contract,
        maturity: f64,
        effort: Effort,
    ) -> Self {
        let law = Law::new(model, 0.0, maturity, false);
        let european = European::new(law.clone(), market, None, effort);
        Self { model, law, european, market, contract, maturity, effort }
    }

    pub(crate) fn bermudan(&mut self, times: &[f64], aims: [f64; 3]) -> Jet {
        if times.len() == 1 || !self.may_exercise_early() {
            return self.plain(self.contract, aims).map(Interval::from);
        }
        self.induce(times, Rule::Exercise, aims)
    }

    /// Known only where early exercise cannot pay.
    pub(crate) fn american(&mut self, aims: [f64; 3]) -> Jet {
        if self.may_exercise_early() {
            [Interval::UNKNOWN; 3]
        } else {
            self.bermudan(&[self.maturity], aims)
        }
    }

    pub(crate) fn barrier(&mut self, times: &[f64], barrier: Barrier, aims: [f64; 3]) -> Jet {
        let (aims, knock, level) = (aims.map(|aim| 0.25 * aim), barrier.knock(), barrier.level());
        let is_down = !matches!(knock, Knock::UpOut | Knock::UpIn);
        let mut alive = self.beyond(level, is_down);
        alive.1 = barrier.upper_level().map_or(alive.1, |upper| self.beyond(upper, false).1);
        let is_on_atom =
            barrier.upper_level().into_iter().chain([level]).any(|own| self.is_on_atom(own));
        let mut value = if times.len() == 1 && !is_on_atom {
            let past_first = self.knocked_out_at_maturity(level, is_down, aims);
            let past_second =
                barrier.upper_level().map(|upper| self.knocked_out_at_maturity(upper, true, aims));
            past_second.map_or(past_first, |past_second| less(past_first, past_second))
        } else {
            let mut out =
                self.induce(times, Rule::KnockOut { alive, rebate: 0.0 }, aims).map(Precise::from);
            if out[0].radius.to_f64() > aims[0] && barrier.upper_level().is_none() {
                keep_sharper(&mut out, self.spitzer(times, level, is_down).as_slice());
            }
            out
        };
        let is_in = matches!(knock, Knock::DownIn | Knock::UpIn | Knock::DoubleIn);
        if is_in {
            value = less(self.plain(self.contract, aims), value);
        }
        if let bound @ f64::MIN_POSITIVE.. = barrier.rebate() {
            // It is paid in place of nothing if a knock-out knocks, or at maturity if a knock-in does not.
            let (cash, rebate) = if is_in { (bound, 0.0) } else { (0.0, bound) };
            let (law, market, rule) = (&self.law, self.market, Rule::KnockOut { alive, rebate });
            let problem = Problem {
                law,
                market,
                times,
                cash,
                asset: 0.0,
                pays: alive,
                rule,
                bound,
                tilt: 0.0,
            };
            let paid = problem.solve(aims, self.effort).unwrap_or([Interval::UNKNOWN; 3]);
            value = std::array::from_fn(|order| value[order] + Precise::from(paid[order]));
        }
        value.map(Interval::from)
    }

    pub(crate) fn european_price(&mut self) -> Interval {
        self.plain(self.contract, [0.0, f64::INFINITY, f64::INFINITY])[0].into()
    }

    /// Early exercise is worth no less than none, and adds no more than exercise at maturity forgoes.
    pub(crate) fn early_exercise_bounds(&mut self) -> [f64; 2] {
        let european = self.european_price();
        [european.lower().max(0.0), european.upper() + self.cost_of_waiting(self.maturity)]
    }

    /// Likewise against a Bermudan option, and exercise today.
    pub(crate) fn american_bounds(&mut self) -> [f64; 2] {
        let gap = self.maturity / f64::from(BOUNDING_DATES);
        let times = Vec::from_iter((1..=BOUNDING_DATES).map(|date| gap * f64::from(date)));
        let (cost, (cash, asset)) = (self.cost_of_waiting(gap), self.legs());
        let bermudan = self.bermudan(&times, [0.01 * cost, f64::INFINITY, f64::INFINITY])[0];
        let [lower, upper] = self.early_exercise_bounds();
        let intrinsic = cash + asset * self.market.spot();
        [lower.max(bermudan.lower()).max(intrinsic), upper.min(bermudan.upper() + cost)]
    }

    /// The most that is lost by exercising up to this much later: the yield on what is received, and
    /// any negative yield on what is given.
    fn cost_of_waiting(&self, delay: f64) -> f64 {
        let (cash, asset) = self.legs();
        let cost = |amount: f64, rate: f64| {
            (-amount * (-rate * delay).exp_m1()).max(0.0) * (-rate * self.maturity).exp().max(1.0)
        };
        cost(cash, self.market.rate()) + cost(asset * self.market.spot(), self.market.dividend())
    }

    fn may_exercise_early(&self) -> bool {
        let (rate, dividend) = (self.market.rate(), self.market.dividend());
        let (received, given) =
            if self.contract.payoff().is_call() { (dividend, rate) } else { (rate, dividend) };
        received > given.min(0.0)
    }

    /// Whether a certain price stays on a barrier. It has then reached it, where a digital pays half.
    fn is_on_atom(&self, level: f64) -> bool {
        self.european.log_strike(level).is_zero() && self.law.is_certain(None)
    }

    /// The amounts of cash and of the asset that are paid.
    fn legs(&self) -> (f64, f64) {
        match self.contract.payoff() {
            Payoff::Call => (-self.contract.strike(), 1.0),
            Payoff::Put => (self.contract.strike(), -1.0),
            Payoff::DigitalCall | Payoff::DigitalPut => (1.0, 0.0),
            _ => (0.0, 1.0),
        }
    }

    /// The values of ln(S/S₀) above a level, or below it.
    fn beyond(&self, level: f64, is_above: bool) -> Span {
        let edge = (level / self.market.spot()).ln();
        if is_above { (edge, f64::INFINITY) } else { (f64::NEG_INFINITY, edge) }
    }

    fn plain(&mut self, contract: Contract, aims: [f64; 3]) -> [Precise; 3] {
        // It pays even below its nominal strike, which a heavy tail can reach.
        if contract == Contract::cash() {
            let discount = (Precise::from(-self.market.rate()) * self.maturity).exp();
            return [discount, Precise::ZERO, Precise::ZERO];
        }
        let all = [Quantity::Price, Quantity::Delta, Quantity::Gamma].into_iter().zip(aims);
        let wanted = Vec::from_iter(all.filter(|(_, aim)| aim.is_finite()));
        let mut values = self.european.values(contract, &wanted).into_iter();
        aims.map(|aim| aim.is_finite().then(|| values.next()).flatten().unwrap_or(Precise::UNKNOWN))
    }

    /// The payoff beyond the barrier is a sum of digitals.
    fn knocked_out_at_maturity(
        &mut self,
        level: f64,
        is_down: bool,
        aims: [f64; 3],
    ) -> [Precise; 3] {
        let (is_call, whole) = (self.contract.payoff().is_call(), self.plain(self.contract, aims));
        let (cash, asset) = self.legs();
        let beyond = if is_call == (level > self.contract.strike()) {
            let [digital, share] = digitals(is_call);
            let digitals = self
                .plain(Contract::new(digital, level), aims.map(|aim| aim / cash.abs().max(1.0)));
            let shares = self.plain(Contract::new(share, level), aims);
            std::array::from_fn(|order| digitals[order] * cash + shares[order] * asset)
        } else {
            whole
        };
        if is_call == is_down { beyond } else { less(whole, beyond) }
    }

    /// The price of a knock-out whose barrier is at the spot, whose dates are evenly spaced, and whose
    /// payoff is linear wherever it survives. This holds for any Lévy law, however rough.
    ///
    /// Let aₖ be the price of a cash or asset digital on the side that survives, paid on date k, and pₙ
    /// that of one that must also survive all n dates. By Spitzer's identity, n pₙ = Σ aₖ pₙ₋ₖ.
    fn spitzer(&self, times: &[f64], level: f64, is_down: bool) -> Option<Precise> {
        let (spot, strike) = (self.market.spot(), self.contract.strike());
        let is_linear = self.contract.payoff().is_call() == is_down
            && (strike == spot || (strike < spot) == is_down);
        let is_even = (1..)
            .zip(times)
            .all(|(date, &time)| time == self.maturity * (f64::from(date) / times.len() as f64));
        if level != spot || !is_linear || !is_even || self.is_on_atom(level) {
            return None;
        }
        let mut dates = Vec::from_iter(times.iter().map(|&time| {
            European::new(Law::new(self.model, 0.0, time, false), self.market, None, self.effort)
        }));
        let mut surviving = |payoff, unit: f64| {
            let digital = |date: &mut European| {
                date.values(Contract::new(payoff, spot), &[(Quantity::Price, 0.0)])[0] / unit
            };
            let (digitals, mut prices) =
                (Vec::from_iter(dates.iter_mut().map(digital)), vec![Precise::from(1.0)]);
            for n in 1..=times.len() {
                let terms = digitals.iter().zip(prices.iter().rev()).map(|(&a, &p)| a * p);
                prices.push(terms.fold(Precise::ZERO, |sum, term| sum + term) / n as f64);
            }
            prices[times.len()] * unit
        };
        let ((cash, asset), [digital, share]) = (self.legs(), digitals(is_down));
        Some(surviving(digital, 1.0) * cash + surviving(share, spot) * asset)
    }

    fn induce(&self, times: &[f64], rule: Rule, aims: [f64; 3]) -> Jet {
        let ((cash, asset), strike) = (self.legs(), self.contract.strike());
        let is_call = self.contract.payoff().is_call();
        let (tilt, bound) = match (asset != 0.0, is_call) {
            (true, true) => (1.0, self.market.spot()),
            (true, false) => (0.0, strike),
            (false, _) => (0.0, 1.0),
        };
        let strike = if self.contract == Contract::cash() { 0.0 } else { strike };
        let (law, market, pays) = (&self.law, self.market, self.beyond(strike, is_call));
        let problem = Problem { law, market, times, cash, asset, pays, rule, bound, tilt };
        problem.solve(aims, self.effort).unwrap_or([Interval::UNKNOWN; 3])
    }
}

fn less(one: [Precise; 3], other: [Precise; 3]) -> [Precise; 3] {
    std::array::from_fn(|order| one[order] - other[order])
}

/// The cash and the asset digital that pay above their strike, or below it.
fn digitals(is_above: bool) -> [Payoff; 2] {
    if is_above {
        [Payoff::DigitalCall, Payoff::AssetCall]
    } else {
        [Payoff::DigitalPut, Payoff::AssetPut]
    }
}
