//! A family with validated values.

use std::fmt::{self, Debug};

use charfn_simd::{DIRECTIONS, Dual};

use crate::volterra::{FINEST_TOLERANCE, Solver};
use crate::{Family, Formula, Law, ModelError, Range, models, values};

/// A model with valid parameters.
///
/// Make one with a constructor such as [`Model::heston`], by parsing a model string, or from your
/// own `Formula`. It displays as a model string, which parses back exactly if the model is made of
/// [`Family::all`].
#[derive(Clone)]
pub struct Model {
    family: Family,
    values: Vec<f64>,
    inner: Inner,
}

/// What a model keeps besides its values, all of which follows from them.
#[derive(Clone)]
pub(crate) enum Inner {
    Nothing,
    /// The simpler models that it is made of.
    Parts(Box<[Model]>),
    Solver(Box<Solver>),
}

/// What paths are weighted by, up to a start date.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Numeraire {
    /// The price at that date.
    Asset,
    /// Nothing.
    Cash,
}

impl Model {
    /// The model that a formula defines, with these values.
    ///
    /// # Errors
    ///
    /// If the count is wrong, a value is outside its parameter's range, the values break the family's
    /// [condition](Family::condition), or the formula does not vanish at z = 1.
    pub fn new<F: Formula>(values: &[f64]) -> Result<Self, ModelError> {
        Family::of::<F>().model(values)
    }

    pub(crate) fn validated(family: Family, values: &[f64]) -> Result<Self, ModelError> {
        values::check(family.name(), family.parameters(), values)?;
        let model = Self::unchecked(family, values.to_vec(), FINEST_TOLERANCE);
        model.check()?;
        Ok(model)
    }

    pub(crate) fn unchecked(family: Family, values: Vec<f64>, tolerance: f64) -> Self {
        Self { family, inner: family.0.transform.inner(&values, tolerance), values }
    }

    /// Checks the conditions on values that are each in range.
    pub(crate) fn check(&self) -> Result<(), ModelError> {
        self.family.0.transform.check(self).map_err(|error| match error {
            ModelError::NoForward { model, condition } if models::can_bubble(self.family) => {
                ModelError::Condition { model, condition }
            }
            error => error,
        })
    }

    pub(crate) fn inner(&self) -> &Inner {
        &self.inner
    }

    /// The simpler models that it is made of, if any.
    pub(crate) fn pieces(&self) -> &[Self] {
        if let Inner::Parts(pieces) = &self.inner { pieces } else { &[] }
    }

    /// The kind of model this is.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The parameters' values, in the order of [`Family::parameters`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of the parameter of this name.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.family.position(name).ok().map(|index| self.values[index])
    }

    /// The distribution of X = ln(S<sub>T</sub>/F) at a maturity in years.
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0. On a `Clock`, the forward must also
    /// be finite at that maturity.
    pub fn at(&self, maturity: f64) -> Result<Law<'_>, ModelError> {
        Range::at_least(0.0).check("maturity", maturity)?;
        let law = Law::new(self, maturity);
        if !self.pieces().is_empty() {
            self.family.0.transform.check_maturity(law)?;
        }
        Ok(law)
    }

    /// The error that is aimed at in m(z)/m(Re z), if the model is solved numerically, as rough Heston
    /// is. At first it is 10⁻¹³.
    ///
    /// Whatever error is left is part of what `Law::log_mgf_with_error` states. Such a model prepares
    /// a grid for each maturity, which takes some tens of microseconds, and keeps the last few.
    pub fn tolerance(&self) -> Option<f64> {
        match &self.inner {
            Inner::Solver(solver) => Some(solver.tolerance),
            _ if self.family.0.numerical => self.pieces().iter().find_map(Self::tolerance),
            _ => None,
        }
    }

    /// The same model with another [`tolerance`](Self::tolerance), which is held between 10⁻¹³ and 10⁻³.
    ///
    /// A looser one is faster. At real z its stated errors are then far above the true ones, since it checks
    /// those on a small grid. A pricer chooses its own tolerance, whatever this one is. A model that is not
    /// solved numerically has none, and is unchanged.
    #[must_use]
    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        /// Beyond this the sweeps and the grid are already the fewest and the coarsest.
        const LOOSEST_TOLERANCE: f64 = 1e-3;
        let is_loose = tolerance > FINEST_TOLERANCE;
        let tolerance = if is_loose { tolerance.min(LOOSEST_TOLERANCE) } else { FINEST_TOLERANCE };
        Self::unchecked(self.family, self.values.clone(), tolerance)
    }

    /// The model of the return from `start` onwards, with each path weighted by the price at
    /// `start`: what a forward-start option depends on. Its maturities count from `start`, and its
    /// parameters begin with this model's.
    ///
    /// A Lévy model is its own forward-start model. This gives `None` if `start` is negative or not
    /// finite, or if it is positive and a part defines no such model. Of the built-in ones, those are the
    /// 3/2, 4/2, Hull-White, rough and lifted Heston models, and any on a clock.
    pub fn forward_start(&self, start: f64) -> Option<Self> {
        self.starting_at(start, Numeraire::Asset)
    }

    /// The [same](Self::forward_start) with no weights: what a payment of cash on that return depends on.
    /// Every built-in model that has the one has the other.
    pub fn cash_forward_start(&self, start: f64) -> Option<Self> {
        self.starting_at(start, Numeraire::Cash)
    }

    fn starting_at(&self, start: f64, numeraire: Numeraire) -> Option<Self> {
        Range::at_least(0.0).check("start", start).ok()?;
        if self.family.is_levy() || start == 0.0 {
            return Some(self.clone());
        }
        let values = [self.values(), &[start]].concat();
        Some(Self::unchecked(self.family.forward_start(numeraire)?, values, FINEST_TOLERANCE))
    }

    /// The volatility of a Lévy model's Brownian part. It is 0 for a model that only jumps, and its squares
    /// add over a sum. `None` if the model is not Lévy, or a part has no `Formula::diffusion`.
    ///
    /// ```
    /// use charfn_models::Model;
    ///
    /// let model: Model = "black-scholes sigma=0.3 + merton sigma=0.4 lambda=1 mu=0 gamma=0.1".parse()?;
    /// assert_eq!((model.diffusion(), model.diffusion_slope(1)), (Some(0.5), Some(0.8)));
    /// assert_eq!(Model::nig(15.0, -5.0, 0.5)?.diffusion(), Some(0.0));
    /// # Ok::<(), charfn_models::ModelError>(())
    /// ```
    pub fn diffusion(&self) -> Option<f64> {
        let add = |sum: f64, part: &Self| Some(sum.hypot(part.block_diffusion(None)?.get()));
        self.parts().iter().try_fold(0.0, add).filter(|_| self.family.is_levy())
    }

    /// The derivative of the [`diffusion`](Self::diffusion) in the parameter at a position, if it has one.
    /// Where the diffusion is 0, that is the derivative from above.
    pub fn diffusion_slope(&self, mut position: usize) -> Option<f64> {
        let whole = self.diffusion()?;
        let holds_it = |part: &&Self| {
            position.checked_sub(part.values.len()).map(|rest| position = rest).is_none()
        };
        let own = self.parts().iter().find(holds_it)?.block_diffusion(Some(position))?;
        Some(own.slopes()[0] * if whole > 0.0 { own.get() / whole } else { 1.0 })
    }

    /// That of one block, with its derivative in the parameter at a position.
    fn block_diffusion(&self, position: Option<usize>) -> Option<Dual<f64>> {
        let seed = |(index, &value): (usize, &f64)| {
            Dual::variable(value, if Some(index) == position { 0 } else { DIRECTIONS })
        };
        self.family.0.transform.diffusion(&Vec::from_iter(self.values.iter().enumerate().map(seed)))
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.family == other.family && self.values == other.values
    }
}

impl Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("family", &self.family).field("values", &self.values).finish()
    }
}
