//! What to compute, and the inputs that hold for every row.

use super::greeks::GreekChoice;
use crate::notation::name;
use crate::saved::SavedFit;
use crate::vocabulary::SIGMA;
use crate::{Cell, Conventions, Error, Field};

/// What messages call the fits that are in memory, in place of their paths.
const MODEL_FIT: &str = "given as the model";
const MARKET_FIT: &str = "given as the market";

/// The fields that only a model needs.
const OF_MODELS: [Field; 6] =
    [Field::Model, Field::Vol, Field::Method, Field::Degree, Field::Harmonics, Field::Width];
/// The fields of contracts that have no implied volatility, besides [the terms](Field::is_term).
const OF_EXOTICS: [Field; 3] = [Field::Barrier, Field::Knock, Field::Start];
/// The fields that give a market's price.
const OF_QUOTES: [Field; 3] = [Field::Price, Field::Bid, Field::Ask];
/// The fields that only totals need.
pub(super) const OF_POSITIONS: [Field; 3] = [Field::Quantity, Field::Multiplier, Field::Direction];
/// The fields that describe any option and its market.
const OF_OPTIONS: [Field; 13] = {
    use Field::*;
    [
        Spot,
        Rate,
        Dividend,
        Exercise,
        Dates,
        Maturity,
        Strike,
        Contract,
        Expiry,
        Date,
        Forward,
        Discount,
        CashDividends,
    ]
};

/// What to compute for a [`Book`](crate::Book), and the inputs that fill the rows that lack them.
///
/// Its inputs are not checked until the book is made.
///
/// ```
/// use legendre_book::{Field, Request};
///
/// let request = Request::price()
///     .with(Field::Model, "black-scholes")
///     .with_parameter("sigma", "20%")
///     .with(Field::Spot, 100.0)
///     .with(Field::Rate, "6m:4.1% 2y:3.8%")
///     .with_greeks(true);
/// ```
#[derive(Clone, Debug)]
pub struct Request<'a> {
    pub(super) task: Task,
    pub(super) inputs: Vec<(Field, Cell<'a>)>,
    pub(super) parameters: Vec<(&'a str, Cell<'a>)>,
    /// The fits that are in memory, under the names that their inputs hold instead of paths.
    pub(super) fits: Vec<(&'static str, &'a SavedFit)>,
    pub(super) conventions: Conventions,
    pub(super) tolerance: Option<f64>,
    pub(super) relative_tolerance: Option<f64>,
    pub(super) implied_vol: bool,
    pub(super) greeks: GreekChoice,
    /// Whether its table is made of [`Arrays`](crate::Arrays), which the user does not know as columns.
    pub(super) has_arrays: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Price,
    Implied,
}

impl Task {
    pub(super) fn takes(self, field: Field) -> bool {
        let own: &[&[Field]] = match self {
            Self::Price => &[&OF_MODELS, &OF_EXOTICS, &[Field::Quantity, Field::Multiplier]],
            Self::Implied => &[&OF_QUOTES],
        };
        field == Field::Market
            || self == Self::Price && field.is_term()
            || OF_OPTIONS.contains(&field)
            || own.iter().any(|fields| fields.contains(&field))
    }
}

impl<'a> Request<'a> {
    /// Asks for each row's price under its model, with its error.
    pub fn price() -> Self {
        Self {
            task: Task::Price,
            inputs: Vec::new(),
            parameters: Vec::new(),
            fits: Vec::new(),
            conventions: Conventions::default(),
            tolerance: None,
            relative_tolerance: None,
            implied_vol: false,
            greeks: GreekChoice::NONE,
            has_arrays: false,
        }
    }

    /// Asks for the Black-Scholes volatility of each row's market price, or of the middle of its bid
    /// and ask. It takes no model, and serves European, Bermudan and American calls and puts.
    pub fn implied() -> Self {
        Self { task: Task::Implied, ..Self::price() }
    }

    /// The fields that [`with`](Self::with) takes for this request.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<> {
        let task = self.task;
        Field::ALL.iter().copied().filter(move |&field| task.takes(field))
    }

    /// Gives `field` a value in the rows that have none.
    ///
    /// The spot may be a list such as `"90:110:5"`, for a ladder: each row is then priced at each.
    #[must_use]
    pub fn with(mut self, field: Field, value: impl Into<Cell<'a>>) -> Self {
        let value = value.into();
        self.inputs.retain(|&(other, _)| other != field);
        if value != Cell::Empty {
            self.inputs.push((field, value.as_text().map_or(value, Cell::Text)));
        }
        self
    }

    /// Gives a value to a parameter that the model string leaves out, in the rows that have none.
    #[must_use]
    pub fn with_parameter(mut self, name: &'a str, value: impl Into<Cell<'a>>) -> Self {
        if name::same_word(name, SIGMA) {
            return self.with(Field::Vol, value);
        }
        self.parameters.retain(|&(other, _)| other != name);
        self.parameters.push((name, value.into()));
        self
    }

    /// Gives the model as a saved fit that is in memory, which serves as its path would.
    #[must_use]
    pub fn with_model_of(mut self, fit: &'a SavedFit) -> Self {
        self.fits.push((MODEL_FIT, fit));
        self.with(Field::Model, MODEL_FIT)
    }

    /// Likewise gives the market.
    #[must_use]
    pub fn with_market_of(mut self, fit: &'a SavedFit) -> Self {
        self.fits.push((MARKET_FIT, fit));
        self.with(Field::Market, MARKET_FIT)
    }

    /// Says how the table writes its dates and numbers.
    #[must_use]
    pub fn with_conventions(self, conventions: Conventions) -> Self {
        Self { conventions, ..self }
    }

    /// Sets the largest error, as a share of spot (of 1 for digitals and notionals). Each kind of contract has its
    /// own default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Also keeps the error under this share of the price.
    #[must_use]
    pub fn with_relative_tolerance(self, share: impl Into<Option<f64>>) -> Self {
        Self { relative_tolerance: share.into(), ..self }
    }

    /// Adds `implied_vol`, the Black-Scholes volatility of each price.
    #[must_use]
    pub fn with_implied_vol(self, implied_vol: bool) -> Self {
        Self { implied_vol, ..self }
    }

    /// Adds `delta`, `gamma`, `theta`, `rho` and `vega`, and `d_NAME` for each parameter of a model.
    #[must_use]
    pub fn with_greeks(self, greeks: bool) -> Self {
        Self { greeks: if greeks { GreekChoice::All } else { GreekChoice::NONE }, ..self }
    }

    /// Adds only the Greeks whose columns have these names, in this order, and spares the work for others.
    ///
    /// ```
    /// use legendre_book::{Book, Field, Request};
    ///
    /// let request = Request::price()
    ///     .with(Field::Model, "heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7")
    ///     .with(Field::Spot, 100.0)
    ///     .with(Field::Maturity, "1y")
    ///     .with(Field::Strike, 100.0)
    ///     .with_some_greeks(["delta", "d_v0"])?;
    /// let results = Book::grid(&request)?.collect()?;
    /// assert!(results.column("d_v0").is_some() && results.column("gamma").is_none());
    /// # Ok::<(), legendre_book::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a name is not that of a Greek. The message lists those that are.
    pub fn with_some_greeks(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        Ok(Self { greeks: GreekChoice::named(names, self.task == Task::Price)?, ..self })
    }

    pub(super) fn get(&self, field: Field) -> Option<Cell<'a>> {
        self.inputs.iter().find(|&&(other, _)| other == field).map(|&(_, value)| value)
    }

    /// Whether a column of this field bears on the result of a row.
    pub(super) fn reads(&self, field: Field) -> bool {
        let is_taken = self.task.takes(field) && !OF_POSITIONS.contains(&field);
        is_taken || field == Field::Symbol || field.is_term() || OF_EXOTICS.contains(&field)
    }
}
