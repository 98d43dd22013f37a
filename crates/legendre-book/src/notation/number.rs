//! Numbers as people write them.
//!
//! Nearly every spelling shows by itself which mark is the decimal one: `0,05`, `1.234,5`,
//! `1,234,567`. The exception is a lone mark before three digits, as in `1,234`. Only there is the
//! file's [`Decimal`] consulted, and without one the number is refused.

use std::borrow::Cow;
use std::fmt;

use crate::Error;

pub(crate) const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
/// Marks that only ever group digits: spaces of several widths, and apostrophes.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// What is known of a file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
    /// A point is decimal, as in flags and comma-separated files; a comma could be either.
    PresumedPoint,
    /// Nothing, so `1.234` and `1,234` are both refused.
    Unknown,
}

/// Why a text was not read as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NumberError {
    /// Not a number, or not a finite one.
    Malformed,
    /// Its one mark could be decimal or could separate thousands.
    Ambiguous,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Malformed => "not a finite number",
            Self::Ambiguous => {
                "ambiguous, as its mark could be decimal or separate thousands; \
                 write it plainly, or for a file pass --decimal point or --decimal comma"
            }
        })
    }
}

impl std::error::Error for NumberError {}

impl Decimal {
    /// The mark that the unambiguous numbers among `cells` agree on, if they do.
    pub(crate) fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (mut point, mut comma) = (false, false);
        for cell in cells {
            if let Ok(plain) = respell(cell, Self::Unknown) {
                // The last mark is the decimal one if the number has a fraction; else it groups.
                let last = cell.chars().map(narrow).rfind(|c| ['.', ','].contains(c));
                let has_fraction = plain.contains('.');
                point |= last == Some(if has_fraction { '.' } else { ',' });
                comma |= last == Some(if has_fraction { ',' } else { '.' });
            }
        }
        (point != comma).then_some(if point { Self::Point } else { Self::Comma })
    }
}

/// The finite number that a flag spells, in any of the ways that a book may: `1,234.5`, `(0.5)`.
pub(crate) fn read_number(text: &str) -> Result<f64, Error> {
    parse(text, Decimal::PresumedPoint).map_err(Error::invalid)
}

/// The finite number that `text` spells.
pub(crate) fn parse(text: &str, decimal: Decimal) -> Result<f64, NumberError> {
    let value = respell(text, decimal)?.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or(NumberError::Malformed)
}

/// `text` as programs write it: a leading minus, a decimal point and nothing between the digits.
pub(crate) fn respell(text: &str, decimal: Decimal) -> Result<Cow<'_, str>, NumberError> {
    let trusts_point = matches!(decimal, Decimal::Point | Decimal::PresumedPoint);
    if trusts_point && is_plain(text) {
        return Ok(text.into());
    }
    if text.contains(|c| narrow(c) != c) {
        let narrowed: String = text.chars().map(narrow).collect();
        return Ok(respell(&narrowed, decimal)?.into_owned().into());
    }
    let (negative, unsigned) = split_sign(text.trim());
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    // Nobody groups the digits before an exponent.
    let mark = match exponent {
        "" => decimal_mark(mantissa, decimal)?,
        _ => mantissa.find(['.', ',']),
    };
    let (whole, fraction) = match mark {
        Some(at) => (&mantissa[..at], Some(&mantissa[at + 1..])),
        None => (mantissa, None),
    };
    if !whole.bytes().all(|byte| byte.is_ascii_digit()) && !is_grouped(whole) {
        return Err(NumberError::Malformed);
    }
    let mut plain = String::from(if negative { "-" } else { "" });
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
    plain.push_str(exponent);
    plain.parse::<f64>().map(|_| plain.into()).map_err(|_| NumberError::Malformed)
}

/// `c`, or the ASCII character whose full-width form it is, as East Asian keyboards type them.
pub(super) fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) {
        char::from((c as u32 - '！' as u32) as u8 + b'!')
    } else {
        c
    }
}

/// Digits with at most one point, and perhaps a minus: nearly every number in nearly every file.
fn is_plain(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let others = digits.iter().filter(|byte| !byte.is_ascii_digit()).count();
    others < digits.len() && (others == 0 || others == 1 && digits.contains(&b'.'))
}

/// Takes off a currency symbol and a sign, which may come before or after or be brackets.
fn split_sign(text: &str) -> (bool, &str) {
    fn bare(text: &str) -> &str {
        text.trim_matches(CURRENCIES).trim()
    }
    let text = bare(text);
    let negated = (text.strip_prefix(MINUS_SIGNS))
        .or_else(|| text.strip_suffix(MINUS_SIGNS))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    (negated.is_some(), bare(negated.or_else(|| text.strip_prefix('+')).unwrap_or(text)))
}

/// Where the decimal mark of `mantissa` is, if it has one.
fn decimal_mark(mantissa: &str, decimal: Decimal) -> Result<Option<usize>, NumberError> {
    let Some(last) = mantissa.rfind(['.', ',']) else { return Ok(None) };
    if !is_grouped(mantissa) {
        let mark = &mantissa[last..=last];
        let is_repeated = mantissa[..last].contains(mark);
        return if is_repeated { Err(NumberError::Malformed) } else { Ok(Some(last)) };
    }
    if mantissa[..last].contains(['.', ',']) {
        return Ok(None);
    }
    match (mantissa.as_bytes()[last], decimal) {
        (b'.', Decimal::Point | Decimal::PresumedPoint) | (b',', Decimal::Comma) => Ok(Some(last)),
        (b',', Decimal::Point) | (b'.', Decimal::Comma) => Ok(None),
        _ => Err(NumberError::Ambiguous),
    }
}

/// Whether `text` is a whole number with one kind of mark between its thousands, or between its
/// lakhs and crores as in `12,34,567`.
fn is_grouped(text: &str) -> bool {
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else { return false };
    let groups: Vec<_> = text.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let all_of = |length| middle.iter().all(|group| group.len() == length);
    (GROUPERS.contains(&mark) || ['.', ','].contains(&mark))
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (all_of(3) || mark == ',' && all_of(2))
        && last.len() == 3
}

#[cfg(test)]
mod tests {
    use super::Decimal::*;
    use super::*;

    #[test]
    fn unambiguous_spellings_need_no_convention() {
        let cases = [
            ("0,05", 0.05),
            ("0.125", 0.125),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.567", 1234.567),
            ("1,234,567", 1234567.0),
            ("12,34,567", 1234567.0),
            ("1\u{a0}234,500", 1234.5),
            ("1'234.5", 1234.5),
            ("−0.5", -0.5),
            ("(0.5)", -0.5),
            ("0.5-", -0.5),
            ("-$1,200.00", -1200.0),
            ("+1,5E-02", 0.015),
            (".5", 0.5),
            ("－１２．５", -12.5),
        ];
        for decimal in [Point, Comma, PresumedPoint, Unknown] {
            for (text, value) in cases {
                assert_eq!(parse(text, decimal), Ok(value), "{text} {decimal:?}");
            }
            for text in ["", "-", ".", "NaN", "inf", "1e999", "1 2", "1.2.3", "1,2,3", "--1", "1e"]
            {
                assert_eq!(parse(text, decimal), Err(NumberError::Malformed), "{text}");
            }
            assert_eq!(parse("19.12.2025", decimal), Err(NumberError::Malformed));
        }
    }

    #[test]
    fn a_lone_mark_before_three_digits_follows_the_file() {
        let ambiguous = Err(NumberError::Ambiguous);
        let read = |text| [Point, Comma, PresumedPoint, Unknown].map(|mark| parse(text, mark));
        assert_eq!(read("1.085"), [Ok(1.085), Ok(1085.0), Ok(1.085), ambiguous]);
        assert_eq!(read("1,085"), [Ok(1085.0), Ok(1.085), ambiguous, ambiguous]);
        assert_eq!(parse("1,085E+03", Unknown), Ok(1085.0));
    }

    #[test]
    fn a_file_shows_its_mark_by_its_other_numbers() {
        let shown = |cells: &[&str]| Decimal::shown_by(cells.iter().copied());
        assert_eq!(shown(&["4.500", "0,25"]), Some(Comma));
        assert_eq!(shown(&["4,500", "1,000,000"]), Some(Point));
        assert_eq!(shown(&["4.500", "100", "sigma=0.2"]), None);
        assert_eq!(shown(&["0.25", "0,25"]), None);
    }
}
