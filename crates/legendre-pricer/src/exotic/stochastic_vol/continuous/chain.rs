//! A chain of options on one mesh. This is where the contract and the model meet.

use std::array::from_fn;

use legendre_fourier::Source;

use super::domain::{Bulk, Course, Domain, may_jump_by, reach};
use super::evolution::{Stretch, Survivors, advance};
use super::generator::{Generator, Numbering};
use super::jumps::{Jumps, SampledExponent};
use super::payoff::Distribution;
use crate::curves::Period;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::BoundedPut;
use crate::exotic::model::{HestonParts, LevyWalk};
use crate::exotic::stochastic_vol::variance::VarianceProcess;
use crate::source::{ModelSource, checked_law};
use crate::{Curves, Error, Estimate, Model};

/// Each event that is ignored has at most this fraction of the tolerance as its probability.
const IGNORED_FRACTION: f64 = 1.0 / 128.0;
/// That probability is within these. A greater one would save little, and a lesser one is lost in rounding.
const LEAST_IGNORED: f64 = 1e-15;
const MOST_IGNORED: f64 = 1e-7;
/// Those events are that y or v passes either of its ends, and that a jump is too long on either side.
const IGNORED_EVENTS: f64 = 6.0;
/// The rounding of a pass, as a fraction of the largest value. The terms of a step cancel, which costs
/// about three digits.
const ROUNDING: f64 = 1e-12;
/// A tail of the density is this many times steeper than its bulk, where the domain ends.
const TAIL_SLOPE: f64 = 6.0;
/// An end that is no barrier is at least this many deviations away. With ρ = ±1 the paths can stop short of
/// that, in a peak that a mesh would spill over the end.
const LEAST_DEVIATIONS: f64 = 6.0;
/// The steps in a stretch: this many, and some more for each unit of the density of knots. They were chosen
/// with the [domain's](super::domain) constants.
const LEAST_STEPS: f64 = 2.0;
const STEPS_A_DENSITY: f64 = 0.7;
/// A drift needs as many more for each width that it moves the paths.
const STEPS_A_WIDTH: f64 = 0.25;
/// Periods are joined until the stretches are at most this many times the square of the density.
const STRETCHES: f64 = 8.0;
/// A Lévy exponent is sampled up to this over the width, times the density to the next power. So that
/// frequency doubles from pass to pass, and its error at least halves.
const FREQUENCY: f64 = 10.0;
const FREQUENCY_POWER: f64 = 2.5;

/// What every pass for a chain has in common.
pub(super) struct Chain<'a> {
    puts: &'a [BoundedPut],
    curves: &'a Curves,
    periods: &'a [Period],
    levy: Option<LevyWalk<'a>>,
    domain: Domain,
    /// The probability of each event that is ignored.
    ignored: f64,
    /// The largest value, as a fraction of a put's unit.
    pub ceiling: f64,
    /// 1 for the price alone, and 3 with its derivatives.
    orders: usize,
}

impl<'a> Chain<'a> {
    pub(super) fn new(
        puts: &'a [BoundedPut],
        (model, heston): (&'a Model, &'a HestonParts),
        (curves, periods): (&'a Curves, &'a [Period]),
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        let (put, market) = (puts[0], curves.market(puts[0].maturity)?);
        let walk = |model: &'a Model| -> Result<_, Error> {
            let source = ModelSource::new(checked_law(model, &market, put.maturity)?);
            Ok(LevyWalk::new(source, 0.0, put.sign, put.tilt))
        };
        let process = VarianceProcess::new(heston, put.sign, put.tilt);
        let levy = heston.levy.as_ref().map(walk).transpose()?;
        let bulk = Bulk::new(&process, levy.as_ref().map(|levy| levy as &dyn Source), put.maturity);

        let (ceiling, orders) = (put.ceiling(curves, periods), accuracy.orders());
        let largest = ceiling * puts.iter().map(|put| put.unit).fold(0.0, f64::max);
        let allowed =
            (0..orders).map(|order| accuracy.limits[order].at(0.0) / largest / gain(&bulk, order));
        let ignored =
            (IGNORED_FRACTION * allowed.fold(1.0, f64::min)).clamp(LEAST_IGNORED, MOST_IGNORED);

        let course = |own: f64| {
            let drift =
                |period: &Period| put.sign * (period.rate - period.dividend) + own / put.maturity;
            Course::of(periods.iter().map(|period| drift(period) * (period.end - period.start)))
        };
        let ([below, above], carried) = (reach(&walk(model)?, ignored), course(0.0));
        let [lower, upper] = put.corridor.map(|end| end - put.start);
        let lower = (lower.is_finite() && lower >= carried.least - below).then_some(lower);
        let upper = (upper.is_finite() && upper <= carried.most + above).then_some(upper);
        let margin = LEAST_DEVIATIONS * (bulk.variance * put.maturity).sqrt();
        let distances = lower.into_iter().chain(upper).map(f64::abs);
        let is_a_jump = |&distance: &f64| {
            accuracy.demand.with_greeks && levy.is_some_and(|levy| may_jump_by(&levy, distance))
        };
        let jump_to_barrier = distances.filter(is_a_jump).reduce(f64::min);
        let domain = Domain {
            process,
            maturity: put.maturity,
            ends: [
                lower.unwrap_or(carried.least - below.max(margin)),
                upper.unwrap_or(carried.most + above.max(margin)),
            ],
            barriers: lower.into_iter().chain(upper).collect(),
            course: course(bulk.drift),
            bulk,
            jump_to_barrier,
            strike: (puts.len() == 1 && !put.is_touch && !put.is_cash)
                .then_some(put.strike - put.start),
        };
        Ok(Self { puts, curves, periods, levy, domain, ignored, ceiling, orders })
    }

    /// Whether the chance of meeting a barrier is too great to be ignored.
    pub(super) fn can_knock(&self) -> bool {
        !self.domain.barriers.is_empty()
    }

    /// A put's results from these fractions of its unit, with the errors that a finer mesh would not show.
    /// `lost` is one more of those, in a value between 0 and 1.
    pub(super) fn in_money(&self, put: &BoundedPut, values: [f64; 3], lost: f64) -> CashGreeks {
        let error = self.ceiling * (IGNORED_EVENTS * self.ignored + lost);
        from_fn(|order| match order < self.orders {
            true => Estimate::new(
                put.unit * values[order],
                put.unit * error * gain(&self.domain.bulk, order),
            ),
            false => UNKNOWN,
        })
    }

    /// The results at some density of knots, unless they would take more `work` than is left.
    pub(super) fn pass(&self, density: f64, work: &mut usize) -> Option<Vec<CashGreeks>> {
        let Self { puts, domain, ignored, orders, .. } = self;
        let y = domain.splines(density)?;
        let v = domain.variance_splines(*ignored, density)?;
        let exponent = match self.levy {
            Some(walk) => Some(self.exponent(walk, density)?),
            None => None,
        };
        let numbering = Some(Numbering::new(y.len(), v.len(), exponent.is_some()))
            .filter(Numbering::fits_in_memory)?;
        let stretches = self.stretches(density);
        let needed = stretches.iter().map(|stretch| stretch.work(numbering, *orders));
        let for_jumps = exponent.iter().map(|exponent| exponent.work(y.len()));
        *work = needed.chain(for_jumps).try_fold(*work, usize::checked_sub)?;

        let generator = Generator::new(&domain.process, y, v, exponent.as_ref());
        let start = |order| Survivors::starting_at(&generator, 0.0, domain.process.v0, order);
        let mut survivors: Vec<_> = (0..*orders).map(start).collect();
        for stretch in stretches {
            advance(&generator, stretch, &mut survivors);
        }

        let laws: Vec<_> =
            survivors.iter().map(|own| Distribution::new(&generator.y, own)).collect();
        let lost = ROUNDING + exponent.map_or(0.0, |exponent| exponent.error);
        let read = |put: &BoundedPut| {
            let discount = if put.is_touch { 1.0 } else { self.ceiling };
            let paid =
                |order| laws.get(order).map_or(0.0, |law: &Distribution| discount * law.paid(put));
            self.in_money(put, put.in_spot(from_fn(paid)), lost)
        };
        Some(puts.iter().map(read).collect())
    }

    fn exponent(&self, walk: LevyWalk, density: f64) -> Option<SampledExponent> {
        let (maturity, width) = (self.domain.maturity, self.domain.bulk.width);
        let (yearly, longest) =
            (walk.step(maturity.recip(), 0.0), reach(&walk, self.ignored).iter().sum());
        let jumps = Jumps { walk: &yearly, maturity, longest, width, negligible: self.ignored };
        jumps.sample(self.domain.length(), FREQUENCY * density.powf(FREQUENCY_POWER) / width)
    }

    /// The periods of the curves. Where they are very many, a coarse pass takes the mean rates of several.
    fn stretches(&self, density: f64) -> Vec<Stretch> {
        let (put, Self { curves, periods, domain, .. }) = (self.puts[0], self);
        let stretch = |periods: &[Period]| {
            let (start, end) = (periods[0].start, periods[periods.len() - 1].end);
            let [rate, dividend] =
                [curves.rate(), curves.dividend()].map(|curve| curve.forward_rate(start, end));
            let (length, drift) = (end - start, put.sign * (rate - dividend));
            // Only a touch option pays before maturity, so only its density is discounted as it goes.
            let rate = if put.is_touch { rate } else { 0.0 };
            let travel =
                ((drift + domain.bulk.drift / put.maturity) * length).abs().min(domain.length());
            let growth = (-rate * length).max(0.0);
            let more = STEPS_A_DENSITY + STEPS_A_WIDTH * travel / domain.bulk.width + growth;
            Stretch { length, steps: (LEAST_STEPS + density * more).round() as usize, drift, rate }
        };
        let joined = periods.len().div_ceil((STRETCHES * density * density) as usize);
        periods.chunks(joined).map(stretch).collect()
    }
}

/// How many times an error in a value is that in its derivative of some order.
fn gain(bulk: &Bulk, order: usize) -> f64 {
    (1.0 + TAIL_SLOPE / bulk.width).powi(order as i32)
}
