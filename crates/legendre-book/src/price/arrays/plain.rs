//! The arrays that need no book: European options on plain numbers that raise no doubt.

use std::borrow::Cow;
use std::ops::Range;

use legendre_pricer::Payoff;

use super::Arrays;
use super::array::{Stretch, Values, decode};
use crate::notation::units::{DOUBTFUL_VOL, FAR_STRIKES};
use crate::price::Keyword;
use crate::price::engine::Engine;
use crate::price::parser::Parser;
use crate::price::request::Task;
use crate::price::template::Template;
use crate::vocabulary::product::{Named, Product};
use crate::vocabulary::words::Exercise;
use crate::vocabulary::{Notation, SIGMA, contracts};
use crate::{Cell, Conventions, Field};

/// A number for each option.
pub(super) enum Numbers<'a> {
    One(f64),
    Many(&'a [f64], Stretch),
}

impl Numbers<'_> {
    #[inline]
    pub(super) fn at(&self, row: usize) -> f64 {
        match self {
            Self::One(number) => *number,
            Self::Many(numbers, stretch) => numbers[stretch.index(row)],
        }
    }

    /// Those of some consecutive options, or the one that they all have.
    pub(super) fn run(&self, rows: Range<usize>) -> Cow<'_, [f64]> {
        match self {
            Self::One(number) => std::slice::from_ref(number).into(),
            Self::Many(numbers, Stretch::None) => numbers[rows].into(),
            Self::Many(..) => rows.map(|row| self.at(row)).collect(),
        }
    }
}

/// A payoff for each option.
pub(super) enum Payoffs<'a> {
    One(Payoff),
    /// Each code is a position among the payoffs.
    Many(&'a [i64], Vec<Payoff>, Stretch),
}

impl Payoffs<'_> {
    #[inline]
    pub(super) fn at(&self, row: usize) -> Payoff {
        match self {
            Self::One(payoff) => *payoff,
            Self::Many(codes, payoffs, stretch) => payoffs[codes[stretch.index(row)] as usize],
        }
    }
}

/// European options under one model string, with every number within its field's usual range.
pub(super) struct Plain<'a> {
    pub(super) len: usize,
    pub(super) engine: Engine,
    pub(super) template: Template,
    /// Those that the model string leaves out, in order.
    pub(super) parameters: Vec<Numbers<'a>>,
    pub(super) spot: Numbers<'a>,
    pub(super) rate: Numbers<'a>,
    pub(super) dividend: Numbers<'a>,
    pub(super) maturity: Numbers<'a>,
    pub(super) strike: Numbers<'a>,
    pub(super) payoffs: Payoffs<'a>,
}

impl<'a> Plain<'a> {
    /// The options of `arrays`, unless they have an input or a value that only a book can judge.
    pub(super) fn new(arrays: &Arrays<'a>) -> Option<Self> {
        let request = &arrays.request;
        let is_prices =
            request.task == Task::Price && request.greeks.is_empty() && !request.implied_vol;
        if !is_prices || request.conventions != Conventions::default() || !request.fits.is_empty() {
            return None;
        }
        let mut given = Given { arrays, read: 0 };
        let template = given.template()?;
        let parameter = |name| match name {
            SIGMA => Keyword::Field(Field::Vol),
            name => Keyword::Parameter(name),
        };
        let parameters = template.lacking().map(|p| given.numbers(parameter(p.name()), None));
        let parameters = parameters.collect::<Option<_>>()?;
        let mut field = |field, default| given.numbers(Keyword::Field(field), default);
        let plain = Self {
            len: arrays.len(),
            engine: Engine::new(request).ok()?,
            template,
            parameters,
            spot: field(Field::Spot, None)?,
            rate: field(Field::Rate, Some(0.0))?,
            dividend: field(Field::Dividend, Some(0.0))?,
            maturity: field(Field::Maturity, None)?,
            strike: field(Field::Strike, None)?,
            payoffs: given.payoffs()?,
        };
        let style = given.cell(Keyword::Field(Field::Exercise)).map(Cell::as_text);
        let is_european = style.is_none_or(|text| text == Some(Exercise::European.names()[0]));
        let count = request.inputs.len() + request.parameters.len() + arrays.arrays.len();
        (is_european && given.read == count && plain.len > 0).then_some(plain)
    }
}

/// Counts the inputs as they are read, so that none can go unnoticed.
struct Given<'r, 'a> {
    arrays: &'r Arrays<'a>,
    read: usize,
}

impl<'r, 'a> Given<'r, 'a> {
    fn cell(&mut self, keyword: Keyword) -> Option<Cell<'a>> {
        let request = &self.arrays.request;
        let cell = match keyword {
            Keyword::Field(field) => request.get(field)?,
            Keyword::Parameter(name) => request.parameters.iter().find(|own| own.0 == name)?.1,
        };
        self.read += 1;
        Some(cell)
    }

    fn array(&mut self, keyword: Keyword) -> Option<(&'r Values<'a>, Stretch)> {
        let (_, array) = self.arrays.arrays.iter().find(|own| own.0 == keyword)?;
        self.read += 1;
        Some((&array.values, Stretch::new(array.shape, &self.arrays.shape)))
    }

    fn template(&mut self) -> Option<Template> {
        let text = self.cell(Keyword::Field(Field::Model))?.as_text()?;
        let template = Template::parse(text).ok().filter(|own| own.partial.one().is_some())?;
        let mut values = template.family().parameters().iter().zip(template.partial.values());
        let is_doubtful =
            values.any(|(p, &value)| p.name() == SIGMA && value >= Some(DOUBTFUL_VOL));
        (!is_doubtful).then_some(template)
    }

    fn numbers(&mut self, keyword: Keyword, default: Option<f64>) -> Option<Numbers<'a>> {
        // A parameter is any finite number, as a price is, until the model judges it.
        let field = if let Keyword::Field(field) = keyword { field } else { Field::Price };
        let is_usual =
            |&number: &f64| Parser::quick(field, number.into(), Notation::FLAG).is_some();
        if let Some((values, stretch)) = self.array(keyword) {
            let &Values::Numbers(numbers, None) = values else { return None };
            // The usual values of these fields are intervals.
            return extremes(numbers)?
                .iter()
                .all(is_usual)
                .then_some(Numbers::Many(numbers, stretch));
        }
        let number = match self.cell(keyword) {
            None => default,
            Some(Cell::Number(number)) => Some(number),
            // Such as 6m or 5%. Other marks could make it a list, a curve or money.
            Some(Cell::Text(text)) if text.chars().all(is_of_measure) => field.read(text).ok(),
            Some(_) => None,
        };
        number.filter(is_usual).map(Numbers::One)
    }

    fn payoffs(&mut self) -> Option<Payoffs<'a>> {
        let keyword = Keyword::Field(Field::Contract);
        let payoff = |cell: &Cell| match contracts::contract(*cell) {
            Ok((Named { product: Product::Plain, payoff }, None)) => Some(payoff),
            _ => None,
        };
        let Some((values, stretch)) = self.array(keyword) else {
            return self
                .cell(keyword)
                .as_ref()
                .map_or(Some(Payoff::Call), payoff)
                .map(Payoffs::One);
        };
        let Values::Coded(codes, cells) = values else { return None };
        let payoffs: Vec<_> = cells.iter().map(payoff).collect::<Option<_>>()?;
        let is_whole = codes.iter().all(|&code| decode(code, &payoffs).is_some());
        is_whole.then_some(Payoffs::Many(codes, payoffs, stretch))
    }
}

/// Whether a book would take this strike on this spot without a doubt.
#[inline]
pub(super) fn is_usual_strike(strike: f64, spot: f64) -> bool {
    strike <= FAR_STRIKES * spot
}

/// The least and the greatest, unless one is NaN. Plain comparisons keep this free of branches.
fn extremes(numbers: &[f64]) -> Option<[f64; 2]> {
    let (mut least, mut greatest, mut has_nan) = (f64::INFINITY, f64::NEG_INFINITY, false);
    for &number in numbers {
        least = if number < least { number } else { least };
        greatest = if number > greatest { number } else { greatest };
        has_nan |= number.is_nan();
    }
    (!has_nan).then_some([least, greatest])
}

fn is_of_measure(c: char) -> bool {
    c.is_ascii_alphanumeric() || ".-%".contains(c)
}
