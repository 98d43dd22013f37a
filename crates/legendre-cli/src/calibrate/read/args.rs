//! The flags that supply what a chain lacks and settle what it leaves open.

use legendre_calibrate::Side;

use super::dates::{Order, Written};
use super::names;
use crate::field::{Field, Notation};
use crate::input::units::{self, Unit};

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "What the file lacks or leaves open")]
pub(crate) struct ChainArgs {
    /// The price of the underlying
    #[arg(long, value_name = "PRICE", value_parser = spot, allow_hyphen_values = true)]
    pub(super) spot: Option<f64>,

    /// The day of the quotes, as YYYY-MM-DD; in a file of several days, the one to fit
    #[arg(long, value_parser = date)]
    pub(super) date: Option<Written>,

    /// The day on which the options expire
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub(super) expiry: Option<Written>,

    /// The continuously compounded interest rate: 0.04 or 4% [default: 0]
    #[arg(long, value_parser = |text: &str| rate(Field::Rate, text), allow_hyphen_values = true)]
    pub(super) rate: Option<f64>,

    /// The continuously compounded dividend yield [default: 0]
    #[arg(long, value_name = "YIELD", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| rate(Field::Dividend, text))]
    pub(super) dividend: Option<f64>,

    /// Whether the prices are of calls or of puts
    #[arg(long, value_name = "call|put", value_parser = side)]
    pub(super) contract: Option<Side>,

    /// In a file of several underlyings, the one to fit
    #[arg(long, value_name = "TICKER")]
    pub(super) underlying: Option<String>,

    /// Which columns to fit [default: the first of these that the file has]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub(super) quotes: Option<Quotes>,

    /// Whether the day or the month comes first in a date like 03/04/2025
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub(super) date_order: Option<Order>,

    /// Whether the file writes a volatility of 20% as 0.2 or as 20
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub(super) vol_unit: Option<ShareUnit>,

    /// Whether the file writes a rate or yield of 4% as 0.04 or as 4
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub(super) rate_unit: Option<ShareUnit>,

    /// The unit of a time to expiry whose column does not name one
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub(super) time_unit: Option<TimeUnit>,

    /// What the file's strikes have been multiplied by
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    pub(super) strike_scale: Option<f64>,
}

/// The columns that give an option's worth, in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum Quotes {
    BidAsk,
    Price,
    BidAskVol,
    Vol,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum ShareUnit {
    Decimal,
    Percent,
}

impl ShareUnit {
    pub(super) fn unit(self) -> Option<Unit> {
        (self == Self::Percent).then_some(Unit::Percent)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum TimeUnit {
    Days,
    Weeks,
    Months,
    Years,
}

impl TimeUnit {
    pub(super) fn unit(self) -> Unit {
        match self {
            Self::Days => Unit::Day,
            Self::Weeks => Unit::Week,
            Self::Months => Unit::Month,
            Self::Years => Unit::Year,
        }
    }
}

fn spot(text: &str) -> Result<f64, String> {
    Field::Spot.number(text, Notation::FLAG)
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&x: &f64| x.is_normal() && x > 0.0).ok_or("expected a number above 0")
}

fn rate(field: Field, text: &str) -> Result<f64, String> {
    let value = field.number(text, Notation::FLAG)?;
    if value.abs() >= 1.0 && units::split(text).1.is_empty() {
        return Err(format!("that is {}% a year; write {text}% for a percentage", 100.0 * value));
    }
    Ok(value)
}

fn date(text: &str) -> Result<Written, &'static str> {
    Written::parse(text).ok_or("not a date; write it as YYYY-MM-DD")
}

fn side(text: &str) -> Result<Side, &'static str> {
    names::side(text).ok_or("it must be call or put")
}
