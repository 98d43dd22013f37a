//! The default engines: Fourier inversion for many strikes at once.
//!
//! With X = ln(S_T/F), m(z) = E e^(zX), k = ln(K/F) and z = α + iω, every European price and Greek
//! is some residues plus
//!
//! e^((s − α)k) m(α) S(k),   S(k) = (1/π) Re ∫₀^∞ h(ω) e^(−iωk) dω,   h = m(z) R(z) M(z) / m(α).
//!
//! The payoff sets s and R ([`Transform`]), and the Greek sets M ([`Multiplier`]). An engine returns
//! the damped sum S(k) with its error. [`strike`] samples h evenly and expands S in Legendre series
//! over k. [`frequency`] expands h itself over ω, for when h decays too slowly for that.

mod contour;
mod frequency;
mod integrand;
mod saddle;
mod samples;
mod strike;

mod window;

use charfn_simd::Block;

pub(crate) use contour::Contour;
pub(crate) use integrand::{Integrand, Multiplier, Transform};
pub(crate) use saddle::saddle;
pub(crate) use window::{Forward, StrikeBlock, Window};

/// Values and their absolute errors, for one block of strikes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub(crate) value: Block,
    pub(crate) error: Block,
}

/// What an engine returns.
pub(crate) struct Inversion {
    pub(crate) alpha: f64,
    /// ln m(α).
    pub(crate) log_scale: f64,
    /// The period in k that even sampling imposes; infinite if there is none.
    pub(crate) period: f64,
    /// A bound on aliasing, undamped, for the price and for any Greek.
    pub(crate) aliasing: Aims,
    /// S(k): for each block of strikes, one entry for each multiplier.
    pub(crate) sums: Vec<Sum>,
    /// Whether the limit on work was reached, so that trying again is useless.
    pub(crate) exhausted: bool,
}

/// An error for the price, and one for each Greek.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aims {
    pub(crate) price: f64,
    pub(crate) greek: f64,
}

impl Aims {
    /// The one for the multiplier at this index. The price comes first.
    #[inline]
    pub(crate) fn of(self, column: usize) -> f64 {
        if column == 0 { self.price } else { self.greek }
    }

    #[inline]
    fn scaled(self, factor: f64) -> Self {
        Self { price: self.price * factor, greek: self.greek * factor }
    }
}

/// Inverts on a planned contour with the engine that is predicted to cost less. `aims` are undamped.
pub(crate) fn invert(
    integrand: &Integrand<'_>,
    window: &Window,
    contour: &Contour,
    aims: Aims,
) -> Inversion {
    strike::Plan::new(integrand, window, contour, aims)
        .filter(|plan| {
            plan.cost() <= frequency::cost(integrand, window, contour.alpha, plan.bandwidth())
        })
        .and_then(|plan| plan.invert())
        .unwrap_or_else(|| invert_on(integrand, window, contour.alpha, |_| aims))
}

/// Inverts on a given contour, in frequency. `aims` gives the undamped errors wanted at each strike.
pub(crate) fn invert_on(
    integrand: &Integrand<'_>,
    window: &Window,
    alpha: f64,
    aims: impl Fn(usize) -> Aims,
) -> Inversion {
    let engine = frequency::Engine::new(integrand, window, alpha);
    let mut least = Aims { price: f64::INFINITY, greek: f64::INFINITY };
    for (index, k) in window.log_strikes().enumerate() {
        let aim = aims(index).scaled((-engine.log_scale() - integrand.exponent(alpha) * k).exp());
        // An aim of 0 times an overflowed factor is still 0.
        least = Aims {
            price: least.price.min(aim.price.max(0.0)),
            greek: least.greek.min(aim.greek.max(0.0)),
        };
    }
    engine.invert(least)
}

/// The expansion in strike whatever it costs, for testing one engine against the other.
#[cfg(test)]
pub(crate) fn invert_in_strike(
    integrand: &Integrand<'_>,
    window: &Window,
    contour: &Contour,
    aims: Aims,
) -> Option<Inversion> {
    strike::Plan::new(integrand, window, contour, aims)?.invert()
}

/// Predicted costs, in nanoseconds on one core with AVX2. Only their ratios matter.
mod cost {
    /// One sample of the model.
    pub(super) const SAMPLE: f64 = 22.0;
    /// One sample's share of one strike, in a direct sum.
    pub(super) const DIRECT_TERM: f64 = 0.2;
    /// The same for one of several columns.
    pub(super) const SHARED_TERM: f64 = 0.13;
    /// One sample's share of one Legendre series in strike.
    pub(super) const SERIES_TERM: f64 = 1.8;
    /// The rest of building such a series.
    pub(super) const SERIES: f64 = 140.0;
    /// Evaluating it at one strike.
    pub(super) const SERIES_STRIKE: f64 = 3.0;
    /// Expanding and judging one panel in frequency, beyond its samples.
    pub(super) const PANEL: f64 = 300.0;
    /// Integrating that panel for one strike.
    pub(super) const PANEL_STRIKE: f64 = 8.0;
}
