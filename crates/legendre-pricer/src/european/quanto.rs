//! Contracts on a foreign asset that pay in domestic money, at a fixed exchange rate.
//!
//! Changing the numéraire from foreign to domestic cash adds to each Brownian motion a drift of minus its
//! covariance with the exchange rate. Jumps that are independent of that rate keep their law. So the model
//! stays as it is, and only the forward moves.

use super::exposure::{Exposure, Kind};
use super::pricer::Pricer;
use super::setting::Carry;
use super::strikes::Forward;
use crate::error::{amount, is_amount, require};
use crate::market::{AMOUNT_EPSILONS, LARGEST_GROWTH};
use crate::{Curve, Curves, Error, Model};

/// The terms on which a contract on a foreign asset pays in domestic money, for [`Pricer::quanto`].
///
/// ```
/// use legendre_pricer::{Contract, Curve, Market, Model, Pricer, Quanto};
///
/// let model = Model::black_scholes(0.2)?;
/// let market = Market::new(100.0, 0.08, 0.04)?; // the spot in foreign money, and the domestic rate
/// let quanto = Quanto::new(Curve::flat(0.05)?, 0.1, 0.3, 1.5)?;
/// let price = Pricer::quanto(&model, &market.into(), &quanto, 0.5)?.price(Contract::call(105.0))?;
/// assert!((price.value() - 5.3280).abs() < 1e-4); // Haug, 1998
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Unchecked"))]
pub struct Quanto {
    foreign_rate: Curve,
    fx_sigma: f64,
    fx_rho: f64,
    fx_fixed: f64,
}

impl Quanto {
    /// From the interest rates of the asset's currency, the volatility of the exchange rate, its correlation
    /// with the asset, and the rate at which the payoff is converted. An exchange rate is domestic money for
    /// one unit of foreign.
    ///
    /// # Errors
    ///
    /// Unless `fx_sigma` is finite and at least 0, −1 ≤ `fx_rho` ≤ 1, and `fx_fixed` is from 10⁻¹⁰⁰ to 10¹⁰⁰.
    pub fn new(
        foreign_rate: Curve,
        fx_sigma: f64,
        fx_rho: f64,
        fx_fixed: f64,
    ) -> Result<Self, Error> {
        let is_volatility = fx_sigma.is_finite() && fx_sigma >= 0.0;
        Ok(Self {
            foreign_rate,
            fx_sigma: require(is_volatility, "fx_sigma", fx_sigma, "finite and at least 0")?,
            fx_rho: require(fx_rho.abs() <= 1.0, "fx_rho", fx_rho, "from -1 to 1")?,
            fx_fixed: amount("fx_fixed", fx_fixed)?,
        })
    }
}

impl<'a> Pricer<'a> {
    /// A pricer of [quantos](Quanto), which pay `fx_fixed` times their payoffs in domestic money.
    ///
    /// The `curves` have the asset's spot in its own currency, its dividend yields, and the domestic interest
    /// rates. The asset drifts at `foreign_rate` − `dividend` − `fx_rho` × `fx_sigma` × σ, where σ is the model's
    /// [diffusion](Model::diffusion). That is exact if any jumps are independent of the exchange rate. A future
    /// has only the last term.
    ///
    /// A sensitivity includes the parameter's effect on that drift, theta follows the curves, and rho moves only
    /// the domestic rates. An implied volatility is Black's at the forward that the drift gives. Tolerances are
    /// shares of the spot as ever, whatever `fx_fixed` is.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new) and [`Curves::market`], whose limits hold for each term of the drift.
    /// [`Error::Unsupported`] unless the model is a Lévy model with a known diffusion.
    pub fn quanto(
        model: &'a Model,
        curves: &Curves,
        quanto: &Quanto,
        maturity: f64,
    ) -> Result<Self, Error> {
        let reason = if model.family().is_levy() {
            "a quanto needs the volatility of the model's Brownian part, which Formula::diffusion declares"
        } else {
            "a quanto needs black-scholes or another Lévy model, such as merton, kou, variance-gamma, nig or \
             cgmy: under stochastic volatility its drift is random"
        };
        let sigma = model.diffusion().ok_or(Error::Unsupported { reason })?;
        let market = curves.market(maturity)?;
        let plain = Self::new(model, &market, maturity)?;
        let Quanto { ref foreign_rate, fx_sigma, fx_rho, fx_fixed } = *quanto;
        let ((foreign, foreign_now), covariance) =
            (foreign_rate.rates(maturity), fx_rho * fx_sigma);
        let range = "from -100 to 100 when multiplied by the maturity";
        require((foreign * maturity).abs() <= LARGEST_GROWTH, "foreign_rate", foreign, range)?;
        let range = "at most 100 in size when multiplied by fx_rho, the diffusion and the maturity";
        require(
            (covariance * sigma * maturity).abs() <= LARGEST_GROWTH,
            "fx_sigma",
            fx_sigma,
            range,
        )?;
        let range = "from 1e-100 to 1e100 when multiplied by the spot";
        require(is_amount(fx_fixed * market.spot()), "fx_fixed", fx_fixed, range)?;

        // A future costs nothing to hold, in any currency.
        let [carry, carry_now] = match curves.is_future() {
            true => [0.0; 2],
            false => {
                [foreign - market.dividend(), foreign_now - curves.dividend().rates(maturity).1]
            }
        };
        let [gain, loss] = [carry, covariance * sigma].map(|rate| rate * maturity);
        let (growth, growth_size) = (gain - loss, gain.abs() + loss.abs());
        let interest = market.rate() * maturity;
        let carry = Carry {
            forward: Forward { base: market.spot(), growth, growth_size },
            asset: fx_fixed * market.spot() * (growth - interest).exp(),
            cash: fx_fixed * plain.carry.cash,
            rounding: (AMOUNT_EPSILONS + 2.0 * interest.abs() + 4.0 * growth_size) * f64::EPSILON,
        };
        let exposure = Exposure {
            kind: Kind::Quanto { drag: covariance * maturity },
            theta: [curves.rate().rates(maturity).1, covariance * sigma - carry_now],
            rho: [-maturity, 0.0],
        };
        Ok(Self { carry, exposure, ..plain })
    }
}

/// The terms as they are read, before they are validated.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Quanto", deny_unknown_fields)]
struct Unchecked {
    foreign_rate: Curve,
    fx_sigma: f64,
    fx_rho: f64,
    fx_fixed: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Quanto {
    type Error = Error;

    fn try_from(read: Unchecked) -> Result<Self, Error> {
        Self::new(read.foreign_rate, read.fx_sigma, read.fx_rho, read.fx_fixed)
    }
}
