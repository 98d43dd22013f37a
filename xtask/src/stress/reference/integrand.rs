//! A law and an integral in one precision, ready to be sampled.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::LazyLock;

use charfn_models::Complex64;

use super::Effort;
use super::integral::{Integral, Kernel, Weight};
use super::law::{Law, Ripple};
use crate::stress::number::{Ball, Number, Precise, Real, Wide};
use crate::stress::textbook::LogMgf;

static OVER_PI: LazyLock<Precise> =
    LazyLock::new(|| Ball::rounded(Wide::tau(), Wide::ZERO, 1.0).recip() * 2.0);

/// A law's formulas in one precision.
pub(super) struct Sampler<R> {
    pub(super) log_mgf: LogMgf<Ball<R>>,
    slopes: Vec<LogMgf<Ball<R>>>,
    pub(super) ripple: Box<dyn Fn(Complex64) -> Ripple>,
    pub(super) swell: Box<dyn Fn(f64) -> f64>,
}

impl<R: Real> Sampler<R> {
    pub(super) fn new(law: &Law) -> Self {
        let slopes = (0..law.variables).map(|variable| law.slope(variable)).collect();
        Self {
            log_mgf: law.log_mgf(),
            slopes,
            ripple: Box::new(law.ripple()),
            swell: Box::new(law.swell()),
        }
    }

    pub(super) fn node(&self, z: Ball<R>, dz: Ball<R>, tanh: R) -> Node<R> {
        let (log, slopes) = ((self.log_mgf)(z), vec![OnceCell::new(); self.slopes.len()]);
        Node { z, dz, tanh, log, slopes, kernel: Cell::new(None) }
    }
}

/// An [`Integral`] in one precision, divided by its size on the real axis.
pub(super) struct Integrand<R> {
    sampler: Rc<Sampler<R>>,
    kernel: Kernel,
    k: Ball<R>,
    height: f64,
    weights: Vec<Weight<R>>,
    /// What multiplies a sum to give an integral.
    pub(super) factor: Precise,
    /// The error that would do in each sum.
    pub(super) aims: Vec<R>,
    /// No sum need have an error below this share of its terms.
    pub(super) precision: R,
    /// How many halvings in a row must change the sums by no more than that.
    pub(super) quiet_halvings: usize,
    /// Whether the harmonics of a ripple must be resolved too. One can resonate with several steps in a row.
    pub(super) heeds_harmonics: bool,
}

impl<R: Real> Integrand<R> {
    pub(super) fn new(
        sampler: Rc<Sampler<R>>,
        integral: &Integral,
        height: f64,
        effort: Effort,
    ) -> Self {
        let (share, precision, quiet_halvings) = match effort {
            Effort::Quick => (0.25, 1e-16, 1),
            Effort::Wide => (0.25, 1e-20, 1),
            Effort::Sure => (1e-4, 1e-24, 2),
        };
        let precision = R::ROUNDOFF.max(precision);
        let factor = Precise::from(height).exp() * *OVER_PI;
        let aims = integral.columns.iter().map(|column| {
            R::narrow(Wide::from(share * column.aim) * (factor * column.scale).bound().recip())
        });
        Self {
            sampler,
            kernel: integral.kernel,
            k: Ball::narrow(integral.k),
            height,
            weights: integral.columns.iter().map(|column| column.weight()).collect(),
            factor,
            aims: aims.collect(),
            precision: precision.into(),
            quiet_halvings,
            heeds_harmonics: effort == Effort::Sure,
        }
    }

    #[inline]
    pub(super) fn exponent(&self, node: &Node<R>) -> Ball<R> {
        node.log - node.z * self.k - self.height
    }

    /// Each column's term, given the exponent.
    #[inline]
    pub(super) fn terms(&self, node: &Node<R>, exponent: Ball<R>) -> impl Iterator<Item = Ball<R>> {
        let common = exponent.exp() * node.measure(self.kernel);
        let slope = |variable: usize| {
            *node.slopes[variable].get_or_init(|| self.sampler.slopes[variable](node.z))
        };
        self.weights.iter().map(move |weight| match weight.is_one {
            true => common,
            false => common * (weight.at(node.z) + weight.variable.map_or(Ball::ZERO, slope)),
        })
    }
}

/// A point of a contour, with the law's values there.
pub(super) struct Node<R> {
    pub(super) z: Ball<R>,
    /// dz/dy.
    pub(super) dz: Ball<R>,
    /// tanh y.
    pub(super) tanh: R,
    log: Ball<R>,
    /// The derivatives of ln m, each found when it is first wanted.
    slopes: Vec<OnceCell<Ball<R>>>,
    /// The kernel that was last wanted, and its value times dz/dy.
    kernel: Cell<Option<(Kernel, Ball<R>)>>,
}

impl<R: Real> Node<R> {
    /// A kernel's value times dz/dy.
    #[inline]
    fn measure(&self, kernel: Kernel) -> Ball<R> {
        if let Some((_, known)) = self.kernel.get().filter(|last| last.0 == kernel) {
            return known;
        }
        let measure = kernel.at(self.z) * self.dz;
        self.kernel.set(Some((kernel, measure)));
        measure
    }
}
