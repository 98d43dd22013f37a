//! The settings of a calibration, and running it.

use legendre_pricer::charfn_models::{Parameter, PartialModel};
use legendre_pricer::{Family, Model};

use crate::constraint::Constraint;
use crate::error::Error;
use crate::fit::Fit;
use crate::loss::{self, Loss, Weights};
use crate::objective::Objective;
use crate::progress::{Progress, Tally};
use crate::quote::Quote;
use crate::report;
use crate::search::{self, Space};

/// The limit on work unless another is set. It is sized for a search of rough Heston on an index chain of
/// 14 expiries, which needs an estimated 1,800,000. One of Heston's model there takes 16,000.
const WORK_LIMIT: u64 = 2_500_000;

/// Where the search begins.
#[derive(Clone, Debug, PartialEq)]
enum Search {
    Global(Option<Model>),
    Local(Model),
}

/// How to fit one family of models: where to start, what to minimise, and within which bounds.
///
/// ```
/// use legendre_calibrate::{Calibration, Family, Loss, Weights};
///
/// let calibration = Calibration::new(Family::named("heston")?)
///     .with_loss(Loss::Price)
///     .with_weights(Weights::Vega)
///     .with_fixed("kappa", 2.0)?
///     .with_bounds("rho", -0.9, 0.0)?;
/// # Ok::<(), legendre_calibrate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    family: Family,
    search: Search,
    constraints: Vec<Constraint>,
    loss: Loss,
    weights: Weights,
    seed: u64,
    work_limit: u64,
}

impl Calibration {
    /// A global search, which needs no starting point.
    ///
    /// It runs on the current `rayon` pool, and its result does not depend on the number of
    /// threads.
    pub fn new(family: Family) -> Self {
        let widest = |parameter| Constraint::widest(parameter, None);
        Self {
            family,
            search: Search::Global(None),
            constraints: family.parameters().iter().map(widest).collect(),
            loss: Loss::default(),
            weights: Weights::default(),
            seed: 0,
            work_limit: WORK_LIMIT,
        }
    }

    /// A global search over the [open](PartialModel::open) parameters, which a model string leaves out. The
    /// others are held.
    ///
    /// ```
    /// use legendre_calibrate::Calibration;
    ///
    /// let calibration = Calibration::of_open(&"heston until=0.25/1 + kou sigma=0".parse()?)?;
    /// # Ok::<(), legendre_calibrate::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a value is not valid.
    pub fn of_open(model: &PartialModel) -> Result<Self, Error> {
        let given = model.family().parameters().iter().zip(model.values());
        let mut given = given.filter_map(|(parameter, &value)| Some((parameter.name(), value?)));
        given.try_fold(Self::new(model.family()), |own, (name, value)| own.with_fixed(name, value))
    }

    /// A global search that also descends from `start`. A date (`Parameter::is_date`) stays where `start`
    /// has it, unless it is given bounds.
    pub fn from_start(start: &Model) -> Self {
        let constraint = |(parameter, &value): (&Parameter, _)| match parameter.is_date() {
            true => Constraint { lower: value, upper: value },
            false => Constraint::widest(parameter, Some(value)),
        };
        let parameters = start.family().parameters().iter().zip(start.values());
        Self {
            search: Search::Global(Some(start.clone())),
            constraints: parameters.map(constraint).collect(),
            ..Self::new(start.family())
        }
    }

    /// One descent from `start` to the nearest minimum, on the calling thread.
    pub fn local(start: &Model) -> Self {
        Self { search: Search::Local(start.clone()), ..Self::from_start(start) }
    }

    /// Sets the error to minimise; by default, that in implied volatility.
    #[must_use]
    pub fn with_loss(self, loss: Loss) -> Self {
        Self { loss, ..self }
    }

    /// Sets the weights; by default they are equal.
    #[must_use]
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// Sets the seed of the global search; by default 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the most work that the search may do; by default 2,500,000.
    ///
    /// The unit is the pricing of one expiry under Heston's model. Each derivative counts as another
    /// pricing, and another model as many times more as its `Law::cost` says. A law that needs more than
    /// 256 samples, as one with little diffusion does, counts in proportion. That is all a count, so a fit
    /// does not depend on the machine's speed or threads.
    ///
    /// A search that meets the limit ends with the best model that it has found, and
    /// [`Concern::WorkLimit`](crate::Concern::WorkLimit). It passes the limit by at most one pricing of the
    /// quotes for each of its last descents, or by what it takes to find one model that can be priced.
    #[must_use]
    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    /// Holds a parameter at `value`.
    ///
    /// # Errors
    ///
    /// [`Error::Model`] if there is no such parameter; [`Error::Input`] if the value is not valid.
    pub fn with_fixed(self, name: &str, value: f64) -> Result<Self, Error> {
        self.with_bounds(name, value, value)
    }

    /// Keeps a parameter within [`lower`, `upper`]. A start outside moves to the nearer bound.
    ///
    /// An infinite bound leaves that side at its default: the end of the valid range or, where that
    /// has none, 100 times the width of the
    /// `Parameter::typical` values beyond them.
    ///
    /// # Errors
    ///
    /// [`Error::Model`] if there is no such parameter; [`Error::Input`] if a bound is outside the
    /// valid range or the two are in the wrong order.
    pub fn with_bounds(mut self, name: &str, lower: f64, upper: f64) -> Result<Self, Error> {
        let i = self.family.position(name)?;
        self.constraints[i] = Constraint::between(&self.family.parameters()[i], lower, upper)?;
        Ok(self)
    }

    /// Fits the model to `quotes`, which may come in any order.
    ///
    /// Too few quotes, or quotes that no model can match, are not errors: the [`Fit`] shows them.
    ///
    /// # Errors
    ///
    /// [`Error::NoQuotes`] if none has weight; [`Error::NoSpread`] if [`Weights::BidAsk`] meets a
    /// quote without a spread; [`Error::NoStart`] if the constraints leave no model to start from.
    pub fn fit(&self, quotes: &[Quote]) -> Result<Fit, Error> {
        self.fit_with_progress(quotes, |_| ())
    }

    /// As [`fit`](Self::fit), calling `report` from the working threads as a global search
    /// advances.
    ///
    /// # Errors
    ///
    /// As [`fit`](Self::fit).
    pub fn fit_with_progress(
        &self,
        quotes: &[Quote],
        report: impl Fn(Progress) + Sync,
    ) -> Result<Fit, Error> {
        let factors = loss::factors(quotes, self.loss, self.weights)?;
        let objective = Objective::new(quotes, &factors, self.loss);
        let space = Space::new(self.family, &self.constraints);
        let descent = match &self.search {
            Search::Local(start) => search::local(&objective, &space, start, self.work_limit),
            Search::Global(start) => {
                let (start, tally) = (start.as_ref(), Tally::new(&report));
                search::global(&objective, &space, start, self.seed, self.work_limit, &tally)
            }
        };
        let fit = descent
            .and_then(|descent| report::fit(quotes, &objective, self.weights, &space, descent));
        fit.ok_or_else(|| self.no_start(&space))
    }

    /// Why the search found nothing, judged at its start or at the middle of the typical values.
    fn no_start(&self, space: &Space) -> Error {
        let x = match &self.search {
            Search::Local(start) | Search::Global(Some(start)) => space.point(start.values()),
            Search::Global(None) => space.typical_point(std::iter::repeat(0.5), 1.0),
        };
        let reason = match space.model(&x) {
            Ok(model) => format!("the quotes cannot be priced under {model}"),
            Err(error) => error.to_string(),
        };
        Error::NoStart { model: self.family.name(), reason }
    }
}
