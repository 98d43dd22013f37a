//! The range of y that a pass must cover.
//!
//! The walk leaves it with a negligible probability, except in two cases that make it much shorter.
//!
//! - Beyond a barrier the value is known on every date, so one step past it is enough.
//! - At one end the other asset becomes worthless beside the numéraire, and the value settles to a known limit, to
//!   within their ratio. The chance of getting there times that ratio is the chance under the other asset's
//!   measure, whose tail is lighter. One step past that point is enough too.

use legendre_fourier::Side;

use super::chain::Chain;
use crate::Error;
use crate::exotic::contract::BoundedPut;
use crate::exotic::model::LARGEST_DISTANCE;

/// Two ranges of y.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    /// Where the value must be found.
    pub inner: [f64; 2],
    /// Where one step from there can end. The value between the two is known.
    pub outer: [f64; 2],
}

impl Domain {
    /// The domain of a chain whose events are at some `times`.
    pub(crate) fn new(chain: &Chain, times: &[f64]) -> Result<Self, Error> {
        let gap =
            times.array_windows().map(|[before, time]| time - before).fold(times[0], f64::max);
        let mut domain = Self { inner: [0.0; 2], outer: [0.0; 2] };
        for side in [Side::Below, Side::Above] {
            let end = End::new(chain, side);
            let (inner, outer) = end.limits(gap, times.len())?;
            if !(outer - end.start <= LARGEST_DISTANCE && inner.is_finite()) {
                let reason = "the model's tails are too heavy for early exercise or a barrier: the log \
                              of the price must stay within 8192 of today's until maturity";
                return Err(Error::Unsupported { reason });
            }
            let at = usize::from(end.outwards > 0.0);
            (domain.inner[at], domain.outer[at]) = (end.outwards * inner, end.outwards * outer);
        }
        Ok(domain)
    }
}

/// The end of the domain on one side of the price. Positions here grow outwards.
struct End<'a> {
    chain: &'a Chain<'a>,
    side: Side,
    /// The sign of y in a position.
    outwards: f64,
    /// The outermost start, and how far the innermost is behind it.
    start: f64,
    span: f64,
    /// How far the forward goes outwards, and the whole range that it covers.
    carry: f64,
    swing: f64,
    /// The position of the price that is the sum of the cash dividends.
    paid: Option<f64>,
}

impl<'a> End<'a> {
    fn new(chain: &'a Chain<'a>, side: Side) -> Self {
        let Chain { puts, curves, periods, .. } = chain;
        let outwards = side.sign() * puts[0].sign;
        let widen = |[least, most]: [f64; 2], own: f64| [least.min(own), most.max(own)];
        let starts = puts.iter().map(|put| outwards * put.start);
        let [innermost, start] = starts.fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        let growth = |time: f64| (curves.rate().rate(time) - curves.dividend().rate(time)) * time;
        let [back, carry] =
            periods.iter().map(|period| side.sign() * growth(period.end)).fold([0.0; 2], widen);
        let cash: f64 = curves.paid_by(puts[0].maturity).iter().map(|dividend| dividend.1).sum();
        let paid = (cash > 0.0).then(|| side.sign() * (cash.ln() - puts[0].origin.ln()));
        Self {
            chain,
            side,
            outwards,
            start,
            span: start - innermost,
            carry,
            swing: carry - back,
            paid,
        }
    }

    /// A position that the walk passes with at most this probability under one measure, with no dividend.
    fn beyond(&self, in_shares: bool, probability: f64) -> f64 {
        self.start
            + self.carry
            + self.chain.dynamics.tail(in_shares, self.side).path_distance(probability)
    }

    /// The outermost price that matters to the value: a strike, a barrier, or what the dividends take.
    fn last_feature(&self) -> f64 {
        let corridor = self.chain.puts[0].corridor.into_iter().filter(|end| end.is_finite());
        let strikes = self.chain.puts.iter().filter(|put| !put.is_cash).map(|put| put.strike);
        let paid = self.paid.filter(|_| self.side == Side::Above).unwrap_or(f64::NEG_INFINITY);
        corridor.chain(strikes).map(|y| self.outwards * y).fold(paid, f64::max)
    }

    /// The inner and the outer limit, if no two of some number of `dates` are more than a `gap` apart.
    fn limits(&self, gap: f64, dates: usize) -> Result<(f64, f64), Error> {
        let Chain { puts, dynamics, periods, escape, .. } = *self.chain;
        let BoundedPut { tilt, corridor, .. } = puts[0];
        let in_shares = tilt != 0.0;
        let settles = in_shares == (self.side == Side::Above);
        // The value differs from its limit by at most the ratio of the price to that of the last feature.
        let log_ratio = (self.last_feature() - self.start + self.span).max(0.0) + 2.0 * self.swing;
        let mut unreached = self.beyond(in_shares, escape);
        let mut settled =
            if settles { self.beyond(!in_shares, escape * (-log_ratio).exp()) } else { unreached };
        if let Some(paid) = self.paid.filter(|_| self.side == Side::Below) {
            // The price is at least the least that it would have been, less all the dividends. Where that may be
            // nothing, a price is as good as 0 if its ratio times the chance of getting there is negligible.
            let less_paid = |free: f64| free - (-(free - paid).min(0.0).exp_m1()).ln();
            let twice_paid = paid - std::f64::consts::LN_2 - self.start - self.carry;
            let log_chance = dynamics.tail(false, Side::Below).log_bound(twice_paid);
            let worthless = paid.max(self.start + log_ratio + log_chance - escape.ln());
            settled = less_paid(settled).min(worthless);
            unreached = if settles { less_paid(unreached) } else { settled };
        }
        let drift = periods.iter().map(|period| self.side.sign() * (period.rate - period.dividend));
        let step = dynamics.step_distance(self.side, gap, escape / dates as f64)?
            + gap * drift.fold(0.0, f64::max);
        let barrier = (self.outwards * corridor[usize::from(self.outwards > 0.0)]).max(self.start);
        // A dividend can take the price any distance past a barrier before a date finds it there.
        let last = if self.paid.is_some() { settled } else { settled.min(barrier) };
        let outer = unreached.min(last + step);
        Ok((settled.min(outer), outer))
    }
}
