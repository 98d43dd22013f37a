//! What the user supplies of a chain, and how the user settles what it leaves open.

use legendre_calibrate::{PriceUnit, Selection, Side};

use crate::error::{Error, Result};
use crate::notation::dates::{TimeOfDay, Written};
use crate::vocabulary::words::{self, Exercise};
use crate::{Conventions, Field};

/// What a chain lacks or leaves open. The default suits one that says everything itself.
///
/// Its [settings](crate::Settings::with_setting) are these flags of `legendre calibrate`: `spot`, `date`,
/// `expiry`, `rate`, `dividend`, `cash_dividends`, `exercise`, `contract`, `underlying`, `where`,
/// `intraday`, `price_unit` and `quotes`.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) spot: Option<f64>,
    pub(super) date: Option<Written>,
    pub(super) expiry: Option<Written>,
    pub(super) rate: Option<f64>,
    pub(super) dividend: Option<f64>,
    /// As they are written, since their dates count from the day of the quotes.
    pub(super) cash_dividends: Option<String>,
    pub(super) exercise: Option<Exercise>,
    pub(super) contract: Option<Side>,
    pub(super) underlyings: Vec<String>,
    /// The columns to choose rows by, each with the value that it must have.
    pub(super) conditions: Vec<(String, String)>,
    pub(super) close: Option<TimeOfDay>,
    /// Which options to keep. Its unit of prices is replaced by the setting `price_unit`.
    pub selection: Selection,
    /// Whether to count times of day, and a morning settlement, instead of whole days.
    pub(super) intraday: bool,
    /// What the prices are counted in. By default, put-call parity decides.
    pub(super) price_unit: Option<PriceUnit>,
    /// Which columns to fit.
    pub(super) quotes: Option<QuoteKind>,
    /// How the file writes its dates and numbers.
    pub conventions: Conventions,
}

impl Options {
    /// Supplies the spot, date, expiry, rate, dividend, cash dividends, exercise or contract, or chooses
    /// the underlying.
    ///
    /// In a history, the date chooses the day, and with a time of day, the snapshot. Several roots
    /// of one underlying may be given with commas between them.
    pub(super) fn set(&mut self, field: Field, text: &str) -> Result<()> {
        let fault = |why: &str| Error::invalid(field.fault(text.into(), why));
        let date =
            || Written::parse(text).ok_or_else(|| fault("not a date; write it as YYYY-MM-DD"));
        let rate = || match field.read(text)? {
            value if field.doubt(text.into(), value).is_some() => Err(fault(&format!(
                "that is {}% a year; write {text}% for a percentage",
                100.0 * value
            ))),
            value => Ok(value),
        };
        match field {
            Field::Spot => self.spot = Some(field.read(text)?),
            Field::Date => self.date = Some(date()?),
            Field::Expiry => self.expiry = Some(date()?),
            Field::Rate => self.rate = Some(rate()?),
            Field::Dividend => self.dividend = Some(rate()?),
            Field::CashDividends => self.cash_dividends = Some(text.into()),
            Field::Exercise => {
                let style = Exercise::named(text).filter(|&style| style != Exercise::Bermudan);
                self.exercise = Some(style.ok_or_else(|| fault("it must be european or american"))?)
            }
            Field::Contract => {
                self.contract =
                    Some(words::side(text).ok_or_else(|| fault("it must be call or put"))?)
            }
            Field::Underlying => {
                self.underlyings = text.split(',').map(|root| root.trim().into()).collect()
            }
            _ => return Err(fault("a chain does not take it")),
        }
        Ok(())
    }
}

/// The columns that give an option's worth, in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum QuoteKind {
    /// A bid and an ask.
    BidAsk,
    /// One price.
    Price,
    /// A bid and an ask that are volatilities.
    BidAskVol,
    /// One volatility.
    Vol,
}

impl QuoteKind {
    pub(super) const ALL: &[Self] = &[Self::BidAsk, Self::Price, Self::BidAskVol, Self::Vol];

    pub(super) fn fields(self) -> &'static [Field] {
        match self {
            Self::BidAsk => &[Field::Bid, Field::Ask],
            Self::Price => &[Field::Price],
            Self::BidAskVol => &[Field::BidVol, Field::AskVol],
            Self::Vol => &[Field::Vol],
        }
    }

    pub(super) fn are_prices(self) -> bool {
        self.fields()[0].is_price()
    }
}
