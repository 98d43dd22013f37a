//! How a model is defined.

use charfn_simd::{Number, Real};

use crate::{Cumulants, Family, Parameter, Strip};

/// The definition of a model: its parameters, its formula and where that is finite.
///
/// Every function receives the parameters' values, already validated, in the order of
/// [`PARAMETERS`](Self::PARAMETERS), and the maturity `t` ≥ 0. Only `NAME`, `PARAMETERS`, `log_mgf`
/// and `strip` are required.
///
/// The formula is written on generic numbers, in which z, parameters and constants mix freely.
/// Functions such as `exp`, `cosh` and `powf` come from [`Field`](crate::Field), and the imaginary
/// unit is [`z.i()`](Number::i). Products of parameters cost least when they are formed before z
/// joins them.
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
///             move |z: Z| t * (sigma * sigma / 2.0 * z * z - lambda * size * z / (1.0 + size * z)),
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
///
/// # Declare the error of a numerical solution
///
/// Rounding is tracked without your help. Any other error, such as that of a time step, is declared
/// with [`with_error`](crate::Field::with_error), and is then part of every result's stated error.
///
/// ```
/// use charfn_models::{Field, Formula, Model, Number, Parameter, Range, Strip};
///
/// /// A variance that decays from its value today, integrated by the midpoint rule.
/// struct Fading;
///
/// impl Formula for Fading {
///     const NAME: &str = "fading";
///     const PARAMETERS: &[Parameter] =
///         &[Parameter::new("v0", "variance today", Range::at_least(0.0), (0.01, 0.4))];
///
///     fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
///         let integral = |steps: u8| {
///             let step = t * f64::from(steps).recip();
///             let area = |n: u8| (step * -(f64::from(n) + 0.5)).exp() * step;
///             (1..steps).fold(area(0), |sum, n| sum + area(n))
///         };
///         let (coarse, fine) = (integral(50), integral(100));
///         let variance = fine.with_error(fine - coarse) * p[0];
///         move |z: Z| z * (z - 1.0) * (variance * 0.5)
///     }
///
///     fn strip(_: &[f64], _: f64) -> Strip {
///         Strip::WHOLE_LINE
///     }
/// }
///
/// let (log, error) = Model::new::<Fading>(&[0.04])?.at(1.0)?.log_mgf_with_error(2.0.into());
/// let miss = (log.re - 0.04 * (1.0 - (-1.0_f64).exp())).abs();
/// assert!(1e-7 < miss && miss < error && error < 1e-6);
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
    /// Says that this formula's own tests run [`laws::check`](crate::laws::check) over its
    /// parameters and maturities. Its strips and its drift are then taken on trust, which saves
    /// some tens of microseconds at each maturity.
    const LAWS_TESTED: bool = false;
    /// About how many times longer the formula takes than Heston's. It affects only speed: a pricer
    /// chooses its method by it.
    const COST: f64 = 1.0;
    /// Whether the phase of [`log_mgf`](Self::log_mgf) is continuous, as it must be in a Lévy model.
    /// That of a mixture may be known only up to multiples of 2π, which costs a little speed.
    const CONTINUOUS_PHASE: bool = true;

    /// The function z ↦ ln E e<sup>zX</sup>, which must vanish at 0 and 1 (see [`martingale`]) and
    /// be continuous throughout the strip.
    ///
    /// Work out what does not depend on z before the closure. Mark this function and the closure
    /// `#[inline(always)]`: otherwise they give the same results several times slower.
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z;

    /// Where E e<sup>zX</sup> is finite. Too narrow a strip costs speed. Too wide a one is narrowed
    /// by [`Law::strip`](crate::Law::strip), unless [`LAWS_TESTED`](Self::LAWS_TESTED) is set: then it
    /// gives wrong results.
    fn strip(p: &[f64], t: f64) -> Strip;

    /// Another formula to evaluate in place of this one's [`log_mgf`](Self::log_mgf), where that
    /// would cancel. It has the same parameters. A branch inside `log_mgf` gives the same results, but
    /// slows both of its sides by up to a third.
    fn rearranged(_p: &[f64], _t: f64) -> Option<Family> {
        None
    }

    /// Where the derivatives in the parameters are finite too. This differs from
    /// [`strip`](Self::strip) only where a parameter at 0 switches off a term with a pole.
    fn gradient_strip(p: &[f64], t: f64) -> Strip {
        Self::strip(p, t)
    }

    /// Whether parameters that are each in range also meet the model's [`CONDITION`](Self::CONDITION), so that
    /// E S<sub>T</sub> is the forward.
    fn has_forward(_p: &[f64]) -> bool {
        true
    }

    /// For a Lévy model with ln m(z) = T (ψ(z) − zψ(1)): the drift ψ(1) that has been taken away.
    ///
    /// It matters only on a random clock, which runs the process whose exponent is ψ. The default, 0,
    /// runs the process with its martingale drift. A model for which this is not finite takes no clock.
    /// `one` is 1 in every lane.
    #[inline(always)]
    fn compensator<Z: Number>(_p: &[Z::Real], one: Z) -> Z {
        one.constant(0.0)
    }

    /// For a Lévy model: the volatility of its Brownian part, which is 0 if it only jumps. Quantos need
    /// it. `None` says that it is not known.
    fn diffusion<R: Real>(_p: &[R]) -> Option<R> {
        None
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

    /// The same for forward-start cash digitals. See
    /// [`Model::cash_forward_start`](crate::Model::cash_forward_start).
    fn cash_forward_start() -> Option<Family> {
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
