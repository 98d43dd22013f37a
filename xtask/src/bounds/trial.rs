//! One contract and truncation, with every bound set against what it bounds.

use std::fmt;

use anyhow::Result;
use legendre_pricer::paper::{DegreeBound, ErrorAnalysis, Truncation};
use legendre_pricer::{Contract, Error, Estimate, Market};

use crate::experiments::Case;

/// The derivatives assumed by the bounds that take a number of them: the paper's k and l.
pub(super) const SMOOTHNESS: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) case: Case,
    pub(super) spot: f64,
    pub(super) strike: f64,
    pub(super) degree: usize,
    pub(super) harmonics: usize,
    /// L, or else the paper's.
    pub(super) width: Option<f64>,
}

/// A measured quantity, its bound, and the bound as printed where that differs.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) measured: Estimate,
    pub(super) bound: f64,
    pub(super) printed: f64,
}

/// One bound in one trial.
pub(super) struct Verdict {
    pub(super) name: &'static str,
    /// Empty if the bound's hypothesis fails.
    pub(super) pairs: Vec<Pair>,
}

const RANGE: &str = "ε₁";
pub(super) const SMOOTH: &str = "ε₂, k derivatives";
pub(super) const ANALYTIC: &str = "ε₂, analytic";
pub(super) const HARMONIC: &str = "ε₃, l derivatives";
const FOLDING: &str = "ε₄";

impl Verdict {
    /// Whether a quantity exceeds its `limit` by more than the error of measuring it.
    pub(super) fn is_broken_by(&self, limit: fn(&Pair) -> f64) -> bool {
        let holds =
            |pair: &Pair| pair.measured.value().abs() - pair.measured.error() <= limit(pair);
        !self.pairs.iter().all(holds)
    }
}

impl Trial {
    pub(super) fn verdicts(&self) -> Result<Vec<Verdict>> {
        let (model, market) = (self.case.model()?, Market::new(self.spot, 0.0, 0.0)?);
        let truncation = Truncation::new(self.degree, self.harmonics)?;
        let truncation = self.width.map_or(Ok(truncation), |width| truncation.with_width(width))?;
        let contract = Contract::new(self.case.payoff, self.strike);
        let analysis =
            ErrorAnalysis::new(&model, &market, self.case.maturity, contract, truncation)?;

        let [e1, e2, e3, e4] = analysis.errors();
        let unchanged = |measured, bound| Pair { measured, bound, printed: bound };
        let on_e2 =
            |b: &DegreeBound| Pair { measured: e2, bound: b.value(), printed: b.as_printed() };
        let on_coefficients = |bound: &DegreeBound| {
            let coefficients = analysis.coefficients().iter().enumerate();
            coefficients.filter_map(|(n, &a)| Some(unchanged(a, bound.coefficient(n)?))).collect()
        };
        let smooth = if_defined(analysis.smooth_bound(SMOOTHNESS))?;
        let analytic = if_defined(analysis.analytic_bound())?;
        let on_e3 = if_defined(analysis.harmonic_bound(SMOOTHNESS))?.map(|b| Pair {
            measured: e3,
            bound: b.value(),
            printed: b.as_printed(),
        });
        let verdicts = [
            (RANGE, vec![unchanged(e1, analysis.range_bound())]),
            (SMOOTH, smooth.iter().map(on_e2).collect()),
            (ANALYTIC, analytic.iter().map(on_e2).collect()),
            (HARMONIC, on_e3.into_iter().collect()),
            (FOLDING, vec![unchanged(e4, analysis.folding_bound()?)]),
            ("every Aₙ, k derivatives", smooth.as_ref().map_or(Vec::new(), on_coefficients)),
            ("every Aₙ, analytic", analytic.as_ref().map_or(Vec::new(), on_coefficients)),
        ];
        Ok(verdicts.map(|(name, pairs)| Verdict { name, pairs }).into())
    }
}

/// The bound, or `None` if its hypothesis fails.
fn if_defined<T>(bound: Result<T, Error>) -> Result<Option<T>, Error> {
    match bound {
        Err(Error::Undefined { .. }) => Ok(None),
        bound => bound.map(Some),
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            case: Case { model, maturity, payoff, .. },
            spot,
            strike,
            degree,
            harmonics,
            width,
        } = self;
        write!(f, "`{model}`, T = {maturity}, {payoff}, S₀ = {spot}, K = {strike}, ")?;
        write!(f, "N = {degree}, M = {harmonics}")?;
        width.map_or(Ok(()), |width| write!(f, ", L = {width}"))
    }
}
