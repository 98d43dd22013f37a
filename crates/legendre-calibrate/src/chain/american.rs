//! American quotes as the European ones that have the same volatility.
//!
//! A price with early exercise is turned into the volatility at which Black-Scholes gives it, and that
//! into Black's price on the forward. The volatility depends on the forward, through the dividend yield
//! that the forward implies. So the forward is found with it: it is the one at which the converted
//! prices obey put-call parity, which is where calls and puts agree on their volatilities.

use legendre_pricer::exotic::{ExoticPricer, Style, VolSolver};
use legendre_pricer::{Contract, Curve, Curves, Model, Tolerance, black};

use super::listing::{Listing, Premium, PriceUnit};
use super::parity::{self, Pair};
use crate::expiry::Expiry;
use crate::side::Side;
use crate::statistics::median;

/// The strikes nearest to the spot that give a forward. Further out, one side is deep in the money,
/// where its spread is wide and its premium least sure.
const MOST_PAIRS: usize = 5;
/// A forward is found to this share of itself, which is far inside any spread.
const FORWARD_ACCURACY: f64 = 1e-5;
/// The secant method takes two to four steps for it.
const FORWARD_STEPS: usize = 12;
/// A volatility is found to about this share of itself.
const VOL_ACCURACY: f64 = 1e-5;
/// The error that an American price may state, in volatility. Its true error is far smaller.
const STATED_ERROR: f64 = 1e-4;
/// The tolerance that this gives, as a share of the spot, is kept within these.
const FINEST_TOLERANCE: f64 = 1e-7;
const COARSEST_TOLERANCE: f64 = 1e-4;
/// The secant method for a volatility gets this many prices before a search with a bracket takes over.
const VOL_STEPS: usize = 4;
/// That search also takes over at a slope beyond this factor of 1, which shows an option deep in the money.
const STEEPEST: f64 = 2.0;

/// What ties the underlying's price today to its forward.
#[derive(Clone, Copy)]
enum Underlying {
    /// It has this price, and the forward gives its yield.
    Spot(f64),
    /// It has this yield, and the forward gives its price.
    Yield(f64),
    /// It is a future, and its own forward.
    Future,
}

/// The market of one expiry of American options, but for its forward.
pub(super) struct EarlyExercise<'a> {
    maturity: f64,
    discount: f64,
    underlying: Underlying,
    dividends: &'a [(f64, f64)],
}

impl<'a> EarlyExercise<'a> {
    /// That of the listings of one maturity, if any has the price of an American option. `spot` stands
    /// in if they give no spot, forward or dividend yield.
    pub(super) fn of(
        listings: &[&Listing],
        spot: Option<f64>,
        dividends: &'a [(f64, f64)],
    ) -> Option<Self> {
        let maturity = listings
            .iter()
            .find(|listing| listing.is_american && listing.mid().is_some())?
            .maturity;
        let carries = || listings.iter().map(|listing| listing.carry);
        let underlying = (parity::spot(listings).map(Underlying::Spot))
            .or_else(|| carries().find_map(|carry| carry.forward).map(|_| Underlying::Future))
            .or_else(|| median(carries().filter_map(|carry| carry.dividend)).map(Underlying::Yield))
            .unwrap_or(spot.map_or(Underlying::Yield(0.0), Underlying::Spot));
        let discount = parity::given_discount(listings).unwrap_or(1.0);
        Some(Self { maturity, discount, underlying, dividends })
    }

    /// The expiry at which the calls and puts near the money agree, if a strike has both.
    pub(super) fn imply(&self, listings: &[&Listing]) -> Option<Expiry> {
        let pairs = parity::liquid(listings, PriceUnit::Currency, MOST_PAIRS)?;
        let is_american =
            |side| listings.iter().any(|listing| listing.is_american && listing.side == Some(side));
        let american = [Side::Call, Side::Put].map(is_american);
        // How far the forward of the converted prices is from the one that they were converted at.
        let miss = |forward: f64| {
            let conversion = self.at(Expiry::new(self.maturity, forward, self.discount).ok()?)?;
            let converted: Vec<_> =
                pairs.iter().filter_map(|pair| conversion.pair(*pair, american)).collect();
            Some(parity::forward(&converted, self.discount)? - forward)
        };
        let (mut forward, mut last) = (parity::forward(&pairs, self.discount)?, None);
        for _ in 0..FORWARD_STEPS {
            let own = miss(forward)?;
            // The secant's gain, or at first 1, which takes the converted prices' own forward.
            let gain = last.map(|(before, missed)| (forward - before) / (missed - own));
            let step =
                own * gain.filter(|gain: &f64| gain.is_normal() && *gain > 0.0).unwrap_or(1.0);
            (last, forward) = (Some((forward, own)), forward + step);
            if step.abs() <= FORWARD_ACCURACY * forward {
                return Expiry::new(self.maturity, forward, self.discount).ok();
            }
        }
        None
    }

    /// The market that has this expiry's forward and discount factor.
    pub(super) fn at(&self, expiry: Expiry) -> Option<Conversion> {
        let (maturity, forward) = (self.maturity, expiry.forward());
        let rate = 0.0 - expiry.discount().ln() / maturity;
        let market = |spot, dividend| Curves::new(spot, Curve::flat(rate)?, Curve::flat(dividend)?);
        let curves = match self.underlying {
            Underlying::Spot(spot) => market(spot, rate - (forward / spot).ln() / maturity)
                .and_then(|gross| {
                    gross.with_cash_dividends_in_forwards(self.dividends, &[maturity])
                }),
            Underlying::Yield(dividend) => {
                let paid = self.dividends.iter().copied().filter(|&(time, _)| time <= maturity);
                let today = |(time, amount): (f64, f64)| amount * ((dividend - rate) * time).exp();
                let spot = paid.chain([(maturity, forward)]).map(today).sum();
                market(spot, dividend).and_then(|market| market.with_cash_dividends(self.dividends))
            }
            Underlying::Future => market(forward, rate),
        };
        Some(Conversion { expiry, curves: curves.ok()? })
    }
}

/// One expiry of American options, with its forward settled.
pub(super) struct Conversion {
    expiry: Expiry,
    curves: Curves,
}

impl Conversion {
    pub(super) fn spot(&self) -> f64 {
        self.curves.spot()
    }

    /// The European listing with the same volatility, if there is one. A bid and an ask shrink in the
    /// same proportion as their mid.
    pub(super) fn listing(&self, listing: &Listing, side: Side) -> Option<Listing> {
        let Some((mid, _)) = listing.mid() else { return Some(*listing) };
        let share = self.european_price(side, listing.strike, mid)? / mid;
        let premium = match listing.premium {
            Premium::BidAsk(bid, ask) => Premium::BidAsk(share * bid, share * ask),
            _ => Premium::Price(share * mid),
        };
        Some(Listing { premium, ..*listing })
    }

    /// The same for a call and a put, each of which may be American.
    fn pair(&self, pair: Pair, american: [bool; 2]) -> Option<Pair> {
        let convert = |side, price, is_american| match is_american {
            true => self.european_price(side, pair.strike, price),
            false => Some(price),
        };
        let call = convert(Side::Call, pair.call, american[0])?;
        Some(Pair { call, put: convert(Side::Put, pair.put, american[1])?, ..pair })
    }

    fn european_price(&self, side: Side, strike: f64, price: f64) -> Option<f64> {
        let contract =
            if side == Side::Call { Contract::call(strike) } else { Contract::put(strike) };
        let (expiry, style) = (self.expiry, Style::american(self.expiry.maturity()));
        let vol = self.nearby_vol(contract, price).or_else(|| {
            let vol = VolSolver::new(&self.curves, style).ok()?.implied_vol(contract, price);
            Some(vol.ok()?.value())
        })?;
        Some(
            expiry.discount()
                * black::price(contract, expiry.forward(), expiry.maturity(), vol).ok()?,
        )
    }

    /// The volatility of an American price, if it is near the one that a European price would have.
    ///
    /// The Black volatility of an American price is nearly in proportion to the true one, so the secant
    /// method starts from the origin. One price is then enough where the premium is small.
    fn nearby_vol(&self, contract: Contract, price: f64) -> Option<f64> {
        let (maturity, forward) = (self.expiry.maturity(), self.expiry.forward());
        let black_vol = |price: f64| {
            black::implied_vol(contract, forward, maturity, price / self.expiry.discount()).ok()
        };
        let quoted_vol = black_vol(price)?;
        let vega = black::vega(contract, forward, maturity, quoted_vol).ok()? / forward;
        let tolerance =
            Tolerance::new((STATED_ERROR * vega).clamp(FINEST_TOLERANCE, COARSEST_TOLERANCE))
                .ok()?;
        let (mut vol, mut last, mut last_step) = (quoted_vol, (0.0, 0.0), 0.0_f64);
        for _ in 0..VOL_STEPS {
            let model = Model::black_scholes(vol).ok()?;
            let pricer = ExoticPricer::new(&model, &self.curves, Style::american(maturity)).ok()?;
            let own = black_vol(pricer.with_tolerance(tolerance).price(contract).ok()?.value())?;
            let slope = Some((own - last.1) / (vol - last.0))
                .filter(|slope| (1.0 / STEEPEST..STEEPEST).contains(slope))?;
            let step = (quoted_vol - own) / slope;
            (last, vol) = ((vol, own), vol + step);
            // What is left is about the product of the last two steps.
            if step.abs() * step.abs().max(last_step.abs()) <= VOL_ACCURACY * vol * vol {
                return Some(vol);
            }
            last_step = step;
        }
        None
    }
}
