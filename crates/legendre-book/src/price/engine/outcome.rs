//! What became of one option.

use legendre_pricer::{Error, Estimate};

use crate::output::Value;
use crate::price::greeks::GreekColumn;

/// A number and how far it may be from the exact one.
#[derive(Clone, Copy, Default)]
pub(in crate::price) struct Measured {
    pub(in crate::price) value: f64,
    pub(in crate::price) error: f64,
}

impl From<Estimate> for Measured {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.value(), error: estimate.error() }
    }
}

impl From<Measured> for Value<'_> {
    fn from(Measured { value, error }: Measured) -> Self {
        Self::Estimate { value, error }
    }
}

#[derive(Clone, Default)]
pub(in crate::price) struct Outcome {
    /// The best value found, whether or not it is good enough.
    pub(in crate::price) price: Option<f64>,
    pub(in crate::price) error: Option<f64>,
    /// Why the status is not `ok`.
    pub(in crate::price) fault: Option<Box<str>>,
    /// Apart, as most runs ask for none and rows are many.
    pub(in crate::price) extras: Option<Box<Extras>>,
}

#[derive(Clone, Default)]
pub(in crate::price) struct Extras {
    pub(in crate::price) implied_vol: Option<Measured>,
    pub(in crate::price) bid_vol: Option<Measured>,
    pub(in crate::price) ask_vol: Option<Measured>,
    greeks: Vec<(GreekColumn, Measured)>,
    /// Why a figure that was asked for is not one that this option has.
    reason: String,
}

impl Outcome {
    pub(super) fn new(price: Result<Estimate, Error>) -> Self {
        let best = Estimate::best(price);
        let fault = price.err().map(|error| error.to_string().into());
        Self { price: best.map(|e| e.value()), error: best.map(|e| e.error()), fault, extras: None }
    }

    pub(super) fn failed(fault: impl ToString) -> Self {
        Self { fault: Some(fault.to_string().into()), ..Self::default() }
    }

    /// Why it lacks a figure that was asked for, if it does.
    pub(in crate::price) fn reason(&self) -> Option<&str> {
        Some(self.extras.as_ref()?.reason.as_str()).filter(|reason| !reason.is_empty())
    }

    pub(super) fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    pub(super) fn add_greek(&mut self, greek: GreekColumn, found: Measured) {
        self.extras().greeks.push((greek, found));
    }

    pub(in crate::price) fn greek(&self, greek: GreekColumn) -> Option<Measured> {
        self.extras.as_ref()?.greeks.iter().find(|own| own.0 == greek).map(|own| own.1)
    }

    pub(super) fn explain(&mut self, reason: &str) {
        if self.price.is_some() {
            let all = &mut self.extras().reason;
            all.extend([if all.is_empty() { "" } else { "; " }, reason]);
        }
    }
}
