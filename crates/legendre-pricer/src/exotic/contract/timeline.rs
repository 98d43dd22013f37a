//! The dates of one pass: those of the contract and of the cash dividends, with the curves read off.

use super::bounded_put::{BoundedPut, Event};
use super::schedule::REGULAR_GAPS;
use crate::curves::TIME_ROUNDING;
use crate::{Curves, Error};

/// The most kinds of step. Building the transitions of that many takes a second or two.
const MAX_KINDS: usize = 4_096;

/// One date, and the step that leads to it. The walk has the curves' mean drift of its own, and the
/// moves here are further ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Date {
    /// In years.
    pub time: f64,
    /// The cash paid just before the event, as a multiple of the price at y = 0. A fixing before
    /// maturity counts as 1, which it takes from the ratio of the strike to the asset.
    pub dividend: f64,
    pub event: Event,
    /// The put's [discount factor](BoundedPut::discount).
    pub discount: f64,
    /// The years since the date before.
    pub gap: f64,
    /// How fast the curves move y in that step, in a year.
    pub drift: f64,
    /// How far they have moved it since today.
    pub shift: f64,
    /// Steps of one kind have the same gap and drift. A step joins only one of the [`REGULAR_GAPS`]
    /// newest kinds, so a cache of that many transitions builds each once.
    pub kind: usize,
}

/// The dates after today, in order. The last is the maturity.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    pub dates: Vec<Date>,
    pub kinds: usize,
}

impl Timeline {
    /// The put's event at each of some `times`, and the dividends up to the last. One that falls on a
    /// date is paid before its event.
    pub(crate) fn new(put: &BoundedPut, curves: &Curves, times: &[f64]) -> Result<Self, Error> {
        let (slack, [rate, dividend]) =
            (TIME_ROUNDING * put.maturity, [curves.rate(), curves.dividend()]);
        let carry = |time: f64| rate.rate(time) - dividend.rate(time);
        let mean_carry = carry(put.maturity);
        let (mut dates, mut kinds) =
            (Vec::<Date>::with_capacity(times.len()), Vec::<(f64, f64)>::new());
        let mut push = |time: f64, event: Event, cash: f64| {
            let before = dates.last().map_or(0.0, |date| date.time);
            let forward = rate.forward_rate(before, time) - dividend.forward_rate(before, time);
            let (gap, drift) = (time - before, put.sign * (forward - mean_carry));
            let is_like = |kind: &(f64, f64)| (kind.0 - gap).abs() <= slack && kind.1 == drift;
            let back =
                kinds.iter().rev().take(REGULAR_GAPS).position(is_like).unwrap_or_else(|| {
                    kinds.push((gap, drift));
                    0
                });
            dates.push(Date {
                time,
                dividend: if event == Event::Fix && time < put.maturity {
                    1.0
                } else {
                    cash / put.origin
                },
                event,
                discount: put.discount(curves, time),
                gap,
                drift,
                shift: put.sign * (carry(time) - mean_carry) * time,
                kind: kinds.len() - 1 - back,
            });
        };
        let mut unpaid = curves.paid_by(put.maturity).iter().copied().peekable();
        for &time in times {
            let mut cash = 0.0;
            while let Some((at, amount)) = unpaid.next_if(|next| next.0 <= time + slack) {
                cash += amount;
                if at < time - slack && unpaid.peek().is_none_or(|next| next.0 > at) {
                    push(at, Event::Nothing, std::mem::take(&mut cash));
                }
            }
            push(time, put.event, cash);
        }
        let reason = "the dates, the curves and the dividends make more than 4096 different steps";
        if kinds.len() > MAX_KINDS {
            return Err(Error::Unsupported { reason });
        }
        Ok(Self { dates, kinds: kinds.len() })
    }

    /// The same steps from the last to the first, each times `sign`, with an `event` after each.
    pub(crate) fn reversed(&self, sign: f64, event: Event) -> Self {
        let last = self.dates[self.dates.len() - 1];
        let reversed = self.dates.iter().enumerate().rev().map(|(at, &step)| {
            let before = at.checked_sub(1).map(|before| self.dates[before]);
            let (time, shift) = before.map_or((0.0, 0.0), |date| (date.time, date.shift));
            Date {
                time: last.time - time,
                event,
                discount: last.discount,
                drift: sign * step.drift,
                shift: sign * (last.shift - shift),
                ..step
            }
        });
        Self { dates: reversed.collect(), kinds: self.kinds }
    }

    /// The least and the greatest shift, today's among them.
    pub(crate) fn shifts(&self) -> (f64, f64) {
        let widen =
            |(least, most): (f64, f64), date: &Date| (least.min(date.shift), most.max(date.shift));
        self.dates.iter().fold((0.0, 0.0), widen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exotic::{Schedule, Style};
    use crate::{Contract, Curve};

    #[test]
    fn dividends_join_the_dates_and_like_steps_share_a_kind() {
        let rates = Curve::new(&[(0.5, 0.02), (1.0, 0.04)]).unwrap();
        let dividends = [(0.25, 1.0), (0.625, 2.0), (0.625, 3.0), (1.5, 9.0)];
        let curves = Curves::new(100.0, rates, Curve::flat(0.0).unwrap()).unwrap();
        let curves = curves.with_cash_dividends(&dividends).unwrap();
        let style = Style::bermudan(Schedule::even(1.0, 4).unwrap());
        let put = BoundedPut::new(Contract::put(50.0), &style, 100.0).unwrap();
        let dates = Timeline::new(&put, &curves, style.times()).unwrap().dates;
        let found: Vec<_> =
            dates.iter().map(|date| (date.time, date.dividend, date.kind)).collect();
        assert_eq!(
            found,
            [(0.25, 0.02, 0), (0.5, 0.0, 0), (0.625, 0.1, 1), (0.75, 0.0, 1), (1.0, 0.0, 2)]
        );
        assert_eq!((dates[2].event, dates[3].event), (Event::Nothing, Event::Exercise));
        // The forward rate is 2% and then 6%, against a mean of 4%.
        assert!((dates[1].shift + 0.01).abs() < 1e-16 && (dates[4].drift - 0.02).abs() < 1e-16);
    }
}
