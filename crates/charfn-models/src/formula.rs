//! How a model is defined.

use charfn_simd::Number;

use crate::{Cumulants, Family, Parameter, Strip};

/// The definition of a model: its parameters, its formula and where that is finite.
///
/// Every function receives the parameters' values, already validated, in the order of
/// [`PARAMETERS`](Self::PARAMETERS), and the maturity `t` ≥ 0. Only `NAME`, `PARAMETERS`, `log_mgf`
/// and `strip` are required.
///
/// The formula is written on generic numbers. Keep z on the left of a parameter, and constants on
/// the right of both: `z * sigma * 0.5`, `-p + 1.0`. Functions such as `exp` and `sqrt` come from
/// [`Field`](crate::Field), which must be in scope to call them on a parameter.
///
/// ```
/// use charfn_models::{Formula, Model, Number, Parameter, Range, Strip, martingale};
///
/// /// A diffusion with downward jumps of exponential size.
/// struct Crash;
///
/// impl Formula for Crash {
///     const NAME: &str = "crash";
///     const PARAMETERS: &[Parameter] = &[
///         Parameter::new("sigma", "volatility", Range::at_least(0.0), (0.05, 0.5)),
///         Parameter::new("lambda", "crashes a year", Range::at_least(0.0), (0.01, 2.0)),
///         Parameter::new("size", "mean fall of the log price", Range::above(0.0), (0.02, 0.4)),
///     ];
///     const LEVY: bool = true;
///
///     #[inline(always)]
///     fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
///         let (sigma, lambda, size) = (p[0], p[1], p[2]);
///         martingale(
///             #[inline(always)]
///             move |z: Z| (z * z * (sigma * sigma * 0.5) - z * (lambda * size) / (z * size + 1.0)) * t,
///         )
///     }
///
///     fn strip(p: &[f64], _t: f64) -> Strip {
///         Strip::new(-1.0 / p[2], f64::INFINITY)
///     }
/// }
///
/// let model = Model::new::<Crash>(&[0.2, 0.5, 0.1])?;
/// assert!((model.at(1.0)?.cumulants().c2 - 0.05).abs() < 1e-14);
/// # Ok::<(), charfn_models::ModelError>(())
/// ```
pub trait Formula: 'static {
    /// The model's name, in lower case with hyphens.
    const NAME: &'static str;
    /// What the model is, in a phrase.
    const SUMMARY: &'static str = "";
    /// Its parameters.
    const PARAMETERS: &'static [Parameter];
    /// What [`has_forward`](Self::has_forward) asks of the parameters together, in words.
    const CONDITION: Option<&'static str> = None;
    /// Whether increments are independent and stationary, so that ln m is proportional to `t`. Early
    /// exercise and barriers need this.
    const LEVY: bool = false;
    /// If the model adds independent, compensated Poisson jumps of normal size in the log price: the
    /// index of the first of three parameters that are their rate, mean and standard deviation.
    const NORMAL_JUMPS: Option<usize> = None;

    /// The function z ↦ ln E e<sup>zX</sup>, which must vanish at 0 and 1 (see [`martingale`]) and
    /// be continuous throughout the strip.
    ///
    /// Work out what does not depend on z before the closure. Mark this function and the closure
    /// `#[inline(always)]`: otherwise they give the same results several times slower.
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z;

    /// Where E e<sup>zX</sup> is finite. Too narrow a strip costs speed; too wide a one gives wrong
    /// results.
    fn strip(p: &[f64], t: f64) -> Strip;

    /// Where the derivatives in the parameters are finite too. This differs from
    /// [`strip`](Self::strip) only where a parameter at 0 switches off a term with a pole.
    fn gradient_strip(p: &[f64], t: f64) -> Strip {
        Self::strip(p, t)
    }

    /// Whether E S<sub>T</sub> is finite, for parameters that are each in range.
    fn has_forward(_p: &[f64]) -> bool {
        true
    }

    /// What must be added to ln|m(α + iω)| to make it non-increasing in ω ≥ 0.
    ///
    /// The default, 0, is right for diffusions and for jumps whose density falls away from 0 like a
    /// mixture of exponentials. Jumps of nearly fixed size make |m| dip and revive, and error bounds
    /// hold only if this function says by how much.
    fn revival(_p: &[f64], _t: f64, _alpha: f64, _omega: f64) -> f64 {
        0.0
    }

    /// The cumulants in closed form. By default they come from Cauchy's integral formula.
    fn cumulants(_p: &[f64], _t: f64) -> Option<Cumulants> {
        None
    }

    /// For forward-start options under a model that is not Lévy: the family that describes the
    /// return after a start date. See [`Model::forward_start`](crate::Model::forward_start). It has
    /// this model's parameters followed by the start date.
    fn forward_start() -> Option<Family> {
        None
    }
}

/// Adds the drift that makes a martingale: z ↦ f(z) − z f(1), for a log moment generating function f.
#[inline(always)]
pub fn martingale<Z: Number>(f: impl Fn(Z) -> Z) -> impl Fn(Z) -> Z {
    let drift = std::cell::Cell::new(None);
    #[inline(always)]
    move |z: Z| {
        let at_one = match drift.get() {
            Some(known) => known,
            None => f(z.constant(1.0)),
        };
        drift.set(Some(at_one));
        f(z) - z * at_one
    }
}
