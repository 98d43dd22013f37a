//! An option as a known amount and a position in a bounded put.

use crate::Estimate;
use crate::exotic::budget::{CashGreeks, NOTHING};

/// How an option's price, cash delta and cash gamma follow from those of its put.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Replication {
    pub known: CashGreeks,
    /// For its price, cash delta and cash gamma, the multiples of the put's that are added.
    pub amounts: [[f64; 3]; 3],
}

impl Replication {
    /// The put itself.
    pub(crate) const PUT: Self = Self::of(1.0, NOTHING);

    /// An amount of the put, on top of something known.
    pub(crate) const fn of(amount: f64, known: CashGreeks) -> Self {
        Self { known, amounts: [[amount, 0.0, 0.0], [0.0, amount, 0.0], [0.0, 0.0, amount]] }
    }

    /// Whether the put's delta or gamma plays a part.
    pub(crate) fn has_derivatives(&self) -> bool {
        self.amounts.iter().any(|[_, delta, gamma]| *delta != 0.0 || *gamma != 0.0)
    }

    /// The option's price, cash delta and cash gamma, from the put's as fractions of a `unit`.
    pub(crate) fn value(&self, put: CashGreeks, unit: f64) -> CashGreeks {
        std::array::from_fn(|order| {
            let terms = self.amounts[order].iter().zip(put).filter(|term| *term.0 != 0.0);
            terms.fold(self.known[order], |sum, (amount, own)| {
                let amount = amount * unit;
                Estimate::new(
                    sum.value() + amount * own.value(),
                    sum.error() + amount.abs() * own.error(),
                )
            })
        })
    }
}
