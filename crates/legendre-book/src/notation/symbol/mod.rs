//! Option symbols, which hold the underlying, the expiry, the side and the strike.

use chrono::{Month, NaiveDate};
use legendre_calibrate::Side;

use super::dates::civil;

/// The strike of an OCC symbol has this many digits, and is in thousandths.
const OCC_STRIKE_DIGITS: usize = 8;
/// What the OCC and OptionMetrics multiply strikes by.
pub(crate) const THOUSANDTHS: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Symbol<'a> {
    /// The ticker, with any letter that marks a series (SPXW) or digit that marks an adjusted
    /// deliverable (XYZ1).
    pub(crate) root: &'a str,
    pub(crate) expiry: NaiveDate,
    pub(crate) side: Side,
    pub(crate) strike: f64,
    pub(crate) form: SymbolForm,
}

/// What the way in which a symbol is written says beyond its parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SymbolForm {
    Plain,
    /// The strike is as written, and may be in thousandths: `XYZ 260403C85000` is struck at 85 for
    /// OptionMetrics, and at 85,000 for some brokers.
    Unpadded,
    /// An option on a coin.
    Coin,
}

impl<'a> Symbol<'a> {
    /// Reads any of these, which may stand in brackets after a description:
    ///
    /// | Source | Example |
    /// | --- | --- |
    /// | the OCC, OptionMetrics, brokers | `SPXW220110C01200000`, `XYZ 260403C85000`, `.XYZ260320C47.5` |
    /// | CBOE until 2011: year, day, a letter for month and side | `SPXW1128A1075-E` |
    /// | Barchart | `SPY\|20210115\|25.00C` |
    /// | Deribit and other exchanges for coins | `BTC-3APR26-42500-C`, `BTC-USD-260403-42500-C` |
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let text = text.rsplit_once('(').map_or(text, |(_, inner)| inner).trim_end_matches(')');
        let text = text.trim();
        let symbol =
            Self::compact(text).or_else(|| Self::barchart(text)).or_else(|| Self::coin(text));
        symbol.filter(|symbol| !symbol.root.is_empty())
    }

    /// The strike, in thousandths if it may be and that brings it nearer to `spot` in ratio.
    pub(crate) fn strike_near(self, spot: f64) -> f64 {
        let is_scaled =
            self.form == SymbolForm::Unpadded && self.strike > THOUSANDTHS.sqrt() * spot;
        if is_scaled { self.strike / THOUSANDTHS } else { self.strike }
    }

    fn compact(text: &'a str) -> Option<Self> {
        let bare = text.trim_start_matches(['.', '-']);
        let (head, digits) = split_end(bare.split('-').next()?.trim(), is_in_number);
        let (head, letter) = split_end(head, |c| c.is_ascii_alphabetic());
        let date = split_end(head, |c| c.is_ascii_digit()).1;
        let (mut strike, mut form) = (number(digits)?, SymbolForm::Plain);
        let (length, expiry, side) = match (date.len(), letter.as_bytes()) {
            // A digit before the date belongs to the root.
            (6 | 7, _) => {
                if bare.len() == text.len() && !digits.contains('.') {
                    form = SymbolForm::Unpadded;
                }
                (6, numeric_date(&date[date.len() - 6..])?, side(letter)?)
            }
            (4, &[letter @ (b'A'..=b'X' | b'a'..=b'x')]) => {
                let code = u32::from(letter.to_ascii_uppercase() - b'A');
                let side = if code < 12 { Side::Call } else { Side::Put };
                (4, civil(&date[..2], code % 12 + 1, &date[2..])?, side)
            }
            _ => return None,
        };
        if digits.len() == OCC_STRIKE_DIGITS && !digits.contains('.') {
            (strike, form) = (strike / THOUSANDTHS, SymbolForm::Plain);
        }
        let root = head[..head.len() - length].rsplit(':').next()?.trim_matches([' ', '.']);
        Some(Self { root, expiry, side, strike, form })
    }

    fn barchart(text: &'a str) -> Option<Self> {
        let (root, rest) = text.split_once('|')?;
        let (date, rest) = rest.split_once('|')?;
        let (strike, letters) = split_end(rest, |c| c.is_ascii_alphabetic());
        // A W before the side marks a weekly option.
        let side = side(letters.trim_start_matches('W'))?;
        let (expiry, strike) = (numeric_date(date)?, number(strike)?);
        Some(Self { root, expiry, side, strike, form: SymbolForm::Plain })
    }

    fn coin(text: &'a str) -> Option<Self> {
        let parts: Vec<_> = text.split('-').collect();
        let is_currency = |part: &str| part.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
        let (root, date, strike, letter) = match parts[..] {
            [root, currency, date, strike, letter] if is_currency(currency) => {
                (root, date, strike, letter)
            }
            [root, date, strike, letter] | [root, date, strike, letter, _] => {
                (root, date, strike, letter)
            }
            _ => return None,
        };
        let expiry = numeric_date(date).or_else(|| spelled_date(date))?;
        // Deribit writes the decimal point as a d.
        let strike = number(&strike.replace('d', "."))?;
        Some(Self { root, expiry, side: side(letter)?, strike, form: SymbolForm::Coin })
    }
}

fn side(letter: &str) -> Option<Side> {
    match letter {
        "C" | "c" => Some(Side::Call),
        "P" | "p" => Some(Side::Put),
        _ => None,
    }
}

fn is_in_number(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && text.chars().all(is_in_number))
}

/// `260403` or `20260403`.
fn numeric_date(text: &str) -> Option<NaiveDate> {
    if !matches!(text.len(), 6 | 8) || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (year, rest) = text.split_at(text.len() - 4);
    civil(year, rest[..2].parse().ok()?, &rest[2..])
}

/// `3APR26`.
fn spelled_date(text: &str) -> Option<NaiveDate> {
    let (head, year) = split_end(text, |c| c.is_ascii_digit());
    let (day, month) = split_end(head, |c| c.is_ascii_alphabetic());
    civil(year, month.parse::<Month>().ok()?.number_from_month(), day)
}

/// Splits off the longest ending whose characters all pass `test`.
fn split_end(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.trim_end_matches(test).len())
}

#[cfg(test)]
mod tests;
