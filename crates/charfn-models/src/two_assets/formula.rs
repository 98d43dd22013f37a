//! How a model of two assets is defined.

use charfn_simd::{ComplexBlock, Number};

use crate::Parameter;
use crate::evaluate::Exponent;

/// The definition of a model of two assets. It is written as a `Formula` is, and gets
/// vector evaluation, derivatives and an estimate of its own error in the same way.
///
/// A pricer takes it that |m| does not dip deeply and revive as the frequencies grow. It would under many
/// jumps of nearly one size with little diffusion.
///
/// ```
/// use charfn_models::two_assets::{TwoAssetFormula, TwoAssetModel};
/// use charfn_models::{Number, Parameter, Range};
///
/// /// Two independent diffusions that crash together, by an exponential amount.
/// struct CommonCrash;
///
/// impl TwoAssetFormula for CommonCrash {
///     const NAME: &str = "common-crash";
///     const PARAMETERS: &[Parameter] = &[
///         Parameter::new("sigma", "volatility of each", Range::at_least(0.0), (0.05, 0.5)),
///         Parameter::new("lambda", "crashes a year", Range::at_least(0.0), (0.01, 2.0)),
///         Parameter::new("size", "mean fall of the log prices", Range::above(0.0), (0.02, 0.4)),
///     ];
///
///     #[inline(always)]
///     fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z, Z) -> Z {
///         let (sigma, lambda, size) = (p[0], p[1], p[2]);
///         #[inline(always)]
///         move |z1: Z, z2: Z| {
///             let (diffusion, z) = (z1 * (z1 - 1.0) + z2 * (z2 - 1.0), z1 + z2);
///             let crashes = z / (1.0 + size) - z / (1.0 + size * z);
///             t * (sigma * sigma / 2.0 * diffusion + lambda * size * crashes)
///         }
///     }
///
///     fn has_moment(p: &[f64], _t: f64, alpha1: f64, alpha2: f64) -> bool {
///         1.0 + p[2] * (alpha1 + alpha2) > 0.0
///     }
/// }
///
/// let model = TwoAssetModel::new::<CommonCrash>(&[0.2, 0.5, 0.1])?;
/// assert!(model.at(1.0)?.log_mgf(1.0.into(), 1.0.into()).re > 0.0); // they move together
/// # Ok::<(), charfn_models::ModelError>(())
/// ```
pub trait TwoAssetFormula: 'static {
    /// The model's name, in lower case with hyphens.
    const NAME: &'static str;
    /// What the model is, in a phrase.
    const SUMMARY: &'static str = "";
    /// Its parameters.
    const PARAMETERS: &'static [Parameter];
    /// What [`is_valid`](Self::is_valid) asks of the parameters together, in words.
    const CONDITION: Option<&'static str> = None;

    /// The function (z₁, z₂) ↦ ln E exp(z₁X₁ + z₂X₂), which must vanish at (0, 0), (1, 0) and (0, 1).
    ///
    /// Mark this function and the closure `#[inline(always)]`: otherwise they give the same results several
    /// times slower.
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z, Z) -> Z;

    /// Whether E exp(α₁X₁ + α₂X₂) and its derivatives in the parameters are finite. Such points form a convex
    /// set. Too large a one is narrowed by `TwoAssetLaw::reach`.
    fn has_moment(p: &[f64], t: f64, alpha1: f64, alpha2: f64) -> bool;

    /// Whether parameters that are each in range make a model together.
    fn is_valid(_p: &[f64]) -> bool {
        true
    }
}

impl<F: TwoAssetFormula> Exponent<[ComplexBlock; 2]> for F {
    const COUNT: usize = F::PARAMETERS.len();

    #[inline(always)]
    fn exponent<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn([Z; 2]) -> Z {
        let log_mgf = F::log_mgf::<Z>(p, t);
        #[inline(always)]
        move |[z1, z2]: [Z; 2]| log_mgf(z1, z2)
    }
}
