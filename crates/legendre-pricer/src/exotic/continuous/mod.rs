//! Barriers and extremes that are watched at every time, under a Lévy model.
//!
//! There are three methods. A path that is [`certain`] is followed. Black-Scholes with level curves has a
//! [`closed_form`]. Everything else goes by the [`wiener_hopf`] factors.

mod certain;
mod closed_form;
mod money;
mod stage;
mod wiener_hopf;

use self::money::{Derivatives, in_money};
use self::stage::Stage;
use super::budget::{Accuracy, CashGreeks, NOTHING, plus};
use super::contract::BoundedPut;
use super::european::{self, EUROPEAN_FRACTION};
use super::model::LevyWalk;
use crate::curves::Period;
use crate::estimate::UNKNOWN;
use crate::european::is_black_scholes;
use crate::source::{ModelSource, checked_law};
use crate::{Curves, Error, Estimate, Model, Pricer};

/// How y = ±ln S moves.
struct Motion<'a> {
    /// What the model adds to the curves.
    walk: LevyWalk<'a>,
    stages: Vec<Stage>,
    variance: f64,
    /// The deviation at maturity, under Black-Scholes with one stage.
    normal: Option<f64>,
}

impl<'a> Motion<'a> {
    /// Under the measure whose numéraire is S^`tilt`, with stages that are discounted at a `rate`.
    fn new(
        model: &'a Model,
        (curves, periods): (&Curves, &[Period]),
        (sign, tilt): (f64, f64),
        rate: impl Fn(&Period) -> f64,
    ) -> Result<Self, Error> {
        let maturity = periods[periods.len() - 1].end;
        refuse_cash_dividends(curves, maturity)?;
        let law = checked_law(model, &curves.market(maturity)?, maturity)?;
        let (stages, variance) = (Stage::all(periods, sign, rate), law.cumulants().c2);
        let is_normal = is_black_scholes(model.family()) && stages.len() == 1;
        let walk = LevyWalk::new(ModelSource::new(law), 0.0, sign, tilt);
        Ok(Self { walk, stages, variance, normal: is_normal.then(|| variance.sqrt()) })
    }

    fn is_certain(&self, distance: f64) -> bool {
        certain::holds(self.variance, &self.stages, distance)
    }

    fn levy(&self) -> (LevyWalk<'a>, &[Stage]) {
        (self.walk, &self.stages)
    }
}

/// Knock-outs that differ only in their strikes, or one touch option. The spot is inside the corridor.
pub(crate) fn solve(
    puts: &[BoundedPut],
    model: &Model,
    market: (&Curves, &[Period]),
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let put = &puts[0];
    let rate = |period: &Period| if put.is_touch { period.rate } else { 0.0 };
    let motion = Motion::new(model, market, (put.sign, put.tilt), rate)?;
    let ceiling = put.ceiling(market.0, market.1);
    if put.is_touch {
        return Ok(vec![within(touch(put, &motion, accuracy)?, ceiling)]);
    }
    let can_pay = |put: &BoundedPut| put.is_cash || put.strike > put.corridor[0];
    let paying: Vec<_> = puts.iter().copied().filter(can_pay).collect();
    let mut found = match paying.is_empty() {
        true => Vec::new(),
        false => knock_outs(&paying, &motion, (model, market.0), ceiling, accuracy)?,
    }
    .into_iter();
    let result = |put: &BoundedPut| match can_pay(put).then(|| found.next()).flatten() {
        Some(found) => within(found, put.unit * ceiling),
        None => NOTHING,
    };
    Ok(puts.iter().map(result).collect())
}

/// No method that watches every time takes a cash dividend.
pub(crate) fn refuse_cash_dividends(curves: &Curves, maturity: f64) -> Result<(), Error> {
    if !curves.paid_by(maturity).is_empty() {
        let reason = "a continuous barrier takes a dividend yield, and no cash dividend before \
                      maturity; a barrier that is watched on dates takes both";
        return Err(Error::Unsupported { reason });
    }
    Ok(())
}

/// The same puts with no barrier, to a part of the tolerance. Their numéraire has a `discount` factor.
pub(crate) fn europeans(
    puts: &[BoundedPut],
    (model, curves): (&Model, &Curves),
    discount: f64,
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    if puts[0].is_cash {
        let one = [Estimate::new(1.0, 0.0), NOTHING[1], NOTHING[2]];
        return Ok(vec![in_money(&puts[0], discount, one); puts.len()]);
    }
    let contracts: Vec<_> = puts.iter().map(BoundedPut::contract).collect();
    let (maturity, demand) = (puts[0].maturity, european::part_of(accuracy.demand)?);
    let pricer =
        Pricer::new(model, &curves.market(maturity)?, maturity)?.with_tolerance(demand.tolerance);
    european::values(&pricer, curves.spot(), &contracts, demand.with_greeks)
}

/// A price is between 0 and a ceiling, whatever its method lost.
pub(crate) fn within([price, delta, gamma]: CashGreeks, ceiling: f64) -> CashGreeks {
    let error = if price.error() > ceiling { ceiling } else { price.error() };
    [Estimate::new(price.value().clamp(0.0, ceiling), error), delta, gamma]
}

fn nearest_barrier(put: &BoundedPut) -> f64 {
    (put.start - put.corridor[0]).min(put.corridor[1] - put.start)
}

fn touch(put: &BoundedPut, motion: &Motion, accuracy: Accuracy) -> Result<CashGreeks, Error> {
    let exact = match motion.is_certain(nearest_barrier(put)) {
        true => Some(certain::touch(put, &motion.stages)),
        false => motion.normal.and_then(|s| closed_form::touch(put, &motion.stages[0], s)),
    };
    match exact {
        Some(found) => Ok(in_money(put, 1.0, found)),
        None => Ok(wiener_hopf::touch(put, motion.levy(), accuracy)?[0]),
    }
}

/// Knock-outs that can pay, whose numéraire has a `discount` factor.
fn knock_outs(
    puts: &[BoundedPut],
    motion: &Motion,
    (model, curves): (&Model, &Curves),
    discount: f64,
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let scales: Vec<_> = puts.iter().map(|put| put.unit * discount).collect();
    let europeans = |puts: &[BoundedPut]| europeans(puts, (model, curves), discount, accuracy);
    if motion.is_certain(nearest_barrier(&puts[0])) {
        let knocked = certain::touch(&puts[0], &motion.stages);
        let result = |european: CashGreeks| match knocked {
            _ if knocked == NOTHING => european,
            [_, slope, _] if slope.is_finite() => NOTHING,
            _ => [Estimate::new(0.0, european[0].value() + european[0].error()), UNKNOWN, UNKNOWN],
        };
        return Ok(europeans(puts)?.into_iter().map(result).collect());
    }
    if let Some(deviation) = motion.normal {
        let value = |put| closed_form::knock_out(put, &motion.stages[0], deviation);
        return Ok(puts
            .iter()
            .zip(scales)
            .map(|(put, scale)| in_money(put, scale, value(put)))
            .collect());
    }
    // A strike beyond the corridor is passed only by paths that have knocked.
    let is_inside = |put: &BoundedPut| put.is_cash || put.strike < put.corridor[1];
    let inside: Vec<_> = puts.iter().copied().filter(is_inside).collect();
    let mut known = if inside.is_empty() { Vec::new() } else { europeans(&inside)? }.into_iter();
    let known: Vec<_> =
        puts.iter().map(|put| is_inside(put).then(|| known.next()).flatten()).collect();
    wiener_hopf::knock_outs(
        (puts, &scales),
        &known,
        motion.levy(),
        accuracy.scaled(1.0 - EUROPEAN_FRACTION),
    )
}

/// For the highest price M (`sign` 1) or the lowest (−1), and each level H = S₀e^(`sign` × c) at a distance c ≥ 0,
/// the value of (`sign` × (M − H))⁺ at maturity. Its derivatives are in c, and mean nothing at c = 0.
pub(crate) fn excesses(
    (sign, distances): (f64, &[f64]),
    model: &Model,
    market: (&Curves, &[Period]),
    accuracy: Accuracy,
) -> Result<Vec<Derivatives>, Error> {
    let motion = Motion::new(model, market, (sign, 1.0), |period| period.dividend - period.rate)?;
    let unit = market.0.spot() * market.0.discount(market.1[market.1.len() - 1].end);
    let each = |value: &dyn Fn(f64) -> Derivatives| {
        Ok(distances.iter().map(|&distance| plus(NOTHING, unit, value(distance))).collect())
    };
    match motion.normal {
        _ if motion.is_certain(f64::EPSILON) => each(&|c| certain::excess(&motion.stages, sign, c)),
        Some(s) => each(&|c| closed_form::excess(&motion.stages[0], sign, s, c)),
        None => wiener_hopf::excesses((sign, distances), unit, motion.levy(), accuracy),
    }
}
