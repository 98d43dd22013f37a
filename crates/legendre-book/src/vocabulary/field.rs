//! The fields. To add one, add its entry here and its other names to `names`. Its place matters:
//! [`Field::is_basic`] and [`Field::is_term`] are ranges of the list.

use std::fmt;

use crate::notation::name;
use crate::notation::units::Unit;

/// What the values of a field are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A number above 0.
    Positive,
    /// A number of either sign.
    Amount,
    /// A whole number, not negative.
    Count,
    /// A rate or a volatility, which may be in percent.
    Share,
    /// A span of time.
    Time,
    Date,
    /// One of a few words, or any text.
    Text,
}

/// Defines [`Field`] from entries of the form `Variant "name" Kind`. The documentation of each is
/// also its help in the command.
macro_rules! fields {
    ($($(#[doc = $doc:literal])+ $variant:ident $name:literal $kind:ident,)+) => {
        /// What a column can hold. Its [name](Self::name) is that of the column and of the flag.
        ///
        /// A later release may add fields anywhere in their order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Field {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Field {
            /// Every field.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its own name, such as `strike`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            /// What it means, in a line.
            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => concat!($($doc),+)),+ }.trim().trim_end_matches('.')
            }

            #[inline]
            pub(crate) fn kind(self) -> Kind {
                match self { $(Self::$variant => Kind::$kind),+ }
            }
        }
    };
}

fields! {
    /// A name and its parameters (see `legendre models`), or the path of a saved fit.
    Model "model" Text,
    /// The price of the underlying today.
    Spot "spot" Positive,
    /// The continuously compounded interest rate, as 0.05 or 5%; or a curve, as '6m:4.1% 2y:3.8%' or a file.
    Rate "rate" Share,
    /// The dividend yield, likewise.
    Dividend "dividend" Share,
    /// auto, or paper for Hok and Chan's truncated series, which promises no tolerance.
    Method "method" Text,
    /// The highest Legendre degree of the paper's method.
    Degree "degree" Count,
    /// The highest harmonic of the paper's method.
    Harmonics "harmonics" Count,
    /// The half-width of the paper's range, in standard deviations.
    Width "width" Positive,
    /// european, bermudan or american.
    Exercise "exercise" Text,
    /// The number of equally spaced exercise, monitoring or fixing dates, the last at maturity; or continuous.
    Dates "dates" Count,
    /// The level of a barrier, or the lower of two.
    Barrier "barrier" Positive,
    /// down-out, up-out, double-out, down-in, up-in or double-in.
    Knock "knock" Text,
    /// A forward-start date in years; the strike is then a multiple of the spot on that date.
    Start "start" Time,
    /// The time to expiry: years, or 4.5h, 30d, 2w, 6m, 1y.
    Maturity "maturity" Time,
    /// The strike.
    Strike "strike" Positive,
    /// call or put, alone or after digital-, asset-, asian-, geometric-, lookback-, floating- or spread-; cliquet, variance-swap or variance-call.
    Contract "contract" Text,
    /// The upper level of a double barrier.
    UpperBarrier "upper_barrier" Amount,
    /// The cash that a knock-out pays when it is found knocked, or a knock-in at maturity if it never was.
    Rebate "rebate" Amount,
    /// true if today's price is one of an Asian's fixings.
    WithToday "with_today" Text,
    /// The average so far of a running trade: of an Asian's fixings, a cliquet's clipped returns, or the variance.
    PastAverage "past_average" Amount,
    /// The number of fixings in that average.
    PastFixings "past_fixings" Count,
    /// The time that it covers, if the fixings are continuous.
    PastYears "past_years" Time,
    /// The highest or lowest price so far of a running lookback, whichever it pays on.
    Extreme "extreme" Amount,
    /// The least that each return of a cliquet counts as.
    LocalFloor "local_floor" Share,
    /// The most that each counts as.
    LocalCap "local_cap" Share,
    /// The least that a cliquet pays.
    GlobalFloor "global_floor" Share,
    /// The most that it pays.
    GlobalCap "global_cap" Share,
    /// The price today of a spread's second asset, which is subtracted from the first.
    Spot2 "spot2" Amount,
    /// Its dividend yield, or a curve.
    Dividend2 "dividend2" Share,
    /// For a quanto, the interest rate in the asset's own currency, or a curve.
    ForeignRate "foreign_rate" Share,
    /// For a quanto, the volatility of the exchange rate.
    FxSigma "fx_sigma" Share,
    /// For a quanto, the correlation of the asset with the exchange rate, in domestic money for a unit of foreign.
    FxRho "fx_rho" Share,
    /// For a quanto, the fixed exchange rate at which it pays.
    FxFixed "fx_fixed" Amount,
    /// The day on which the option expires, with or without a time of day.
    Expiry "expiry" Date,
    /// The day of the valuation or of the quotes, with or without a time of day.
    Date "date" Date,
    /// The time to expiry in days.
    Days "days" Time,
    /// The time to expiry in years.
    Years "years" Time,
    /// The forward price at expiry; with no spot, the price of a future.
    Forward "forward" Positive,
    /// The discount factor to expiry.
    Discount "discount" Positive,
    /// Cash dividends, as times or dates with their amounts: '0.25:1.5 0.75:1.5'.
    CashDividends "cash_dividends" Text,
    /// The path of a saved fit, whose forwards and discount factors are used.
    Market "market" Text,
    /// The number of contracts held, negative if short.
    Quantity "quantity" Amount,
    /// The units of the underlying in one contract.
    Multiplier "multiplier" Positive,
    /// Whether a position was bought or sold.
    Direction "direction" Text,
    /// An option symbol, which holds the underlying, the expiry, the side and the strike.
    Symbol "symbol" Text,
    /// The ticker of the underlying.
    Underlying "underlying" Text,
    /// The ticker of an option's series, such as SPXW.
    Root "root" Text,
    /// What an option delivers, which a split or a merger may have changed.
    Deliverable "deliverable" Text,
    /// AM if the option settles at the opening, or PM if at the close.
    Settlement "settlement" Text,
    /// The market's price of the option.
    Price "price" Amount,
    /// The market's bid.
    Bid "bid" Amount,
    /// The market's ask.
    Ask "ask" Amount,
    /// A volatility: the market's in a chain, and in a book the `sigma` that a model leaves out.
    Vol "vol" Share,
    /// The bid as a volatility.
    BidVol "bid_vol" Share,
    /// The ask as a volatility.
    AskVol "ask_vol" Share,
}

impl Field {
    /// Whether a column with its name holds it whatever the values are. The names of the other
    /// fields are ordinary words, which a book may use for something else.
    pub(crate) fn is_basic(self) -> bool {
        self <= Self::FxFixed
    }

    /// Whether it is a term that only a few contracts have. Books of several kinds fill it with 0, false or
    /// N/A in the rows of the others, so the pricer judges its range.
    pub(crate) fn is_term(self) -> bool {
        (Self::UpperBarrier..=Self::FxFixed).contains(&self)
    }

    /// Whether it is an interest rate or a yield, which may be a curve.
    pub(crate) fn is_rate(self) -> bool {
        matches!(self, Self::Rate | Self::Dividend | Self::Dividend2 | Self::ForeignRate)
    }

    /// The unit that its name gives its numbers.
    pub(crate) fn unit(self) -> Option<Unit> {
        match self {
            Self::Days => Some(Unit::Day),
            Self::Years => Some(Unit::Year),
            _ => None,
        }
    }

    /// Whether it says what one option is worth.
    pub(crate) fn is_premium(self) -> bool {
        self.is_price() || matches!(self, Self::BidVol | Self::AskVol | Self::Vol)
    }

    pub(crate) fn is_price(self) -> bool {
        matches!(self, Self::Bid | Self::Ask | Self::Price)
    }

    /// The field whose own name this is, in any case and punctuation.
    pub(crate) fn named(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| name::same_word(field.name(), text))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
