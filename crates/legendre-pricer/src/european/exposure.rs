//! How a price depends on the market, and so what each Greek multiplies its integrand by.
//!
//! Under the integral a price is a discount factor times the forward to the power z. So a change of any input
//! multiplies the integrand by a constant, for the first, plus a multiple of z, for the second.

use legendre_fourier::Multiplier;

use crate::{Greek, Market, Model};

#[derive(Clone, Copy, Debug)]
pub(super) struct Exposure {
    pub(super) kind: Kind,
    /// The constant and the multiple of z.
    pub(super) theta: [f64; 2],
    pub(super) rho: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// A contract on the asset's price, in its own currency.
    Spot,
    /// One on the return after a start date, times the price on that date.
    ForwardStart(Start),
    /// Cash, on a condition on that return.
    CashForwardStart,
    /// One whose log forward falls by `drag` times the model's diffusion.
    Quanto { drag: f64 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) date: f64,
    pub(super) maturity: f64,
    /// The integral of the interest rate from today to maturity.
    pub(super) interest: f64,
}

impl Exposure {
    #[inline]
    pub(super) fn of_spot(market: &Market, maturity: f64) -> Self {
        let theta = [market.rate(), market.dividend() - market.rate()];
        Self { kind: Kind::Spot, theta, rho: [-maturity, maturity] }
    }

    /// What a Greek multiplies the integrand by, under this model of the return. The source's variables are the
    /// model's parameters and then the maturity.
    pub(super) fn multiplier(&self, greek: Greek, model: &Model) -> Multiplier {
        let Self { kind, theta, rho } = *self;
        let linear = |[constant, slope]: [f64; 2]| Multiplier::polynomial(constant, slope, 0.0);
        match (greek, kind) {
            (Greek::Delta, Kind::ForwardStart(_)) => Multiplier::ONE,
            (Greek::Delta | Greek::Gamma, Kind::CashForwardStart)
            | (Greek::Gamma, Kind::ForwardStart(_)) => Multiplier::ZERO,
            (Greek::Delta, _) => linear([0.0, 1.0]),
            (Greek::Gamma, _) => Multiplier::polynomial(0.0, 0.0, 1.0),
            (Greek::Theta, _) => linear(theta).with_derivative(model.values().len(), -1.0),
            (Greek::Rho, _) => linear(rho),
            (Greek::Parameter(index), Kind::Quanto { drag }) if drag != 0.0 => {
                let slope = model.diffusion_slope(index).unwrap_or(f64::NAN);
                linear([0.0, -drag * slope]).with_derivative(index, 1.0)
            }
            (Greek::Parameter(index), _) => Multiplier::ZERO.with_derivative(index, 1.0),
        }
    }
}
