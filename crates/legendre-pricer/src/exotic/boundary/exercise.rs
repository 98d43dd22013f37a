//! The exercise boundary, as users read it.

use super::certain::{LEAST_DEVIATION, NORMAL_REACH};
use super::collocation::Target;
use super::curve::BoundaryCurve;
use super::piece::POINT_MARGIN;
use super::put::{Edge, UnitPut};
use super::region::Region;
use super::solve::FlatAmerican;
use crate::error::require;
use crate::{Contract, Error, Estimate};

/// Where to exercise an American option under Black-Scholes, at any time of its life.
///
/// ```
/// use legendre_pricer::exotic::{ExoticPricer, Style};
/// use legendre_pricer::{Contract, Market, Model};
///
/// let model = Model::black_scholes(0.2)?;
/// let pricer = ExoticPricer::new(&model, &Market::new(100.0, 0.08, 0.0)?.into(), Style::american(300.0))?;
/// let boundary = pricer.exercise_boundary(Contract::put(100.0))?;
/// let (_, highest) = boundary.spots(0.0)?.unwrap();
/// assert!((highest.value() - 80.0).abs() < 1e-6); // The perpetual put's: 2rK/(2r + σ²).
/// assert_eq!(boundary.spots(300.0)?.unwrap().1.value(), 100.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExerciseBoundary {
    contract: Contract,
    maturity: f64,
    put: UnitPut,
    /// None for a certain path, whose boundaries stay where they start.
    region: Option<Region>,
}

impl ExerciseBoundary {
    /// That of a call or put, to about the fraction `tolerance` of its strike.
    pub(crate) fn new(
        american: &FlatAmerican,
        contract: Contract,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let put = american.unit_put(contract.payoff().is_call());
        let relative = tolerance / (POINT_MARGIN * put.deviation.max(1.0));
        let find = || {
            let region = Region::find(put, None, Target { effects: [tolerance; _], relative });
            region.ok_or(Error::Undefined { reason: "the exercise boundary could not be resolved" })
        };
        let region = (put.deviation >= LEAST_DEVIATION).then(find).transpose()?;
        Ok(Self { contract, maturity: american.maturity, put, region })
    }

    /// The lowest and the highest price of the asset at which to exercise at a time, in years from
    /// today. It is `None` if waiting is as good at every price.
    ///
    /// A put's region starts at 0 and a call's ends at infinity, except that a put with q < r < 0 and a
    /// call with r < q < 0 have two boundaries. Those may meet, and before that time there is no
    /// region. At maturity, the region is the limit of those just before it.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless the time is from 0 to the maturity.
    pub fn spots(&self, time: f64) -> Result<Option<(Estimate, Estimate)>, Error> {
        require((0.0..=self.maturity).contains(&time), "time", time, "from 0 to the maturity")?;
        let root = if time == self.maturity {
            0.0
        } else {
            ((self.maturity - time) / self.maturity).sqrt().sqrt()
        };
        if self.region.as_ref().is_some_and(|region| root > region.reach) {
            return Ok(None);
        }
        let Some(upper) = self.put.upper_edge() else { return Ok(None) };
        let curve = |index: usize| self.region.as_ref().and_then(|region| region.curves.get(index));
        let near = self.spot(&upper, curve(0), root);
        let far = self.put.lower_edge().map(|lower| self.spot(&lower, curve(1), root));
        Ok(Some(if self.contract.payoff().is_call() {
            (near, far.unwrap_or(Estimate::new(f64::INFINITY, 0.0)))
        } else {
            (far.unwrap_or(Estimate::new(0.0, 0.0)), near)
        }))
    }

    /// One boundary at a root of the time left.
    fn spot(&self, edge: &Edge, curve: Option<&BoundaryCurve>, root: f64) -> Estimate {
        let (depth, error) = match curve {
            Some(curve) if root > 0.0 => {
                (curve.depth(root).max(0.0), curve.piece_at(root).point_error(root))
            }
            _ => (0.0, NORMAL_REACH * self.put.deviation * root * root),
        };
        let position = edge.position(depth);
        let spot = self.contract.strike()
            * if self.contract.payoff().is_call() { -position } else { position }.exp();
        Estimate::new(spot, spot * (error.exp_m1() + 4.0 * f64::EPSILON * (1.0 + position.abs())))
    }
}
