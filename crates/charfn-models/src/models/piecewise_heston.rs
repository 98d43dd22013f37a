use super::heston::{KAPPA, RHO, THETA, V0, XI};
use crate::compose::Extent::{Between, Each, One};
use crate::compose::ListBlock;
use crate::{
    Family, Formula, HestonStep, Model, ModelError, Number, Parameter, Range, Real, Strip,
};

/// Its values are v₀, then n each of κ, θ, ξ and ρ, then n − 1 dates, and perhaps a start date. With
/// `BY_PRICE`, paths are weighted by the price at that date.
struct PiecewiseHeston<const BY_PRICE: bool = true>;

pub(super) static BLOCK: ListBlock = ListBlock {
    name: "heston",
    summary: "square-root stochastic variance, with parameters that change on dates",
    parameters: &[
        V0,
        KAPPA,
        THETA,
        XI,
        RHO,
        Parameter::new("until", "end of a piece, in years", Range::above(0.0), (0.1, 0.5))
            .as_date(),
    ],
    extents: &[One, Each, Each, Each, Each, Between],
    counts: 2..=32,
    limit: "heston has at most 32 pieces",
    condition: Some("the dates in until rise"),
    formula: Family::of::<PiecewiseHeston>(),
};

impl Model {
    /// [Heston's model](Self::heston) with parameters that are constant between dates (Mikhailov and
    /// Nögel, 2003). Piece i ends at `until[i]`, and the last never does.
    ///
    /// A list of one entry stands for all the pieces, and is one parameter.
    ///
    /// ```
    /// use charfn_models::Model;
    ///
    /// let model = Model::piecewise_heston(0.04, &[1.5], &[0.04], &[0.9, 0.4], &[-0.7], &[0.5])?;
    /// assert_eq!(model.to_string(), "heston v0=0.04 kappa=1.5 theta=0.04 xi=0.9/0.4 rho=-0.7 until=0.5");
    /// assert_eq!(model.value("xi_2"), Some(0.4));
    /// # Ok::<(), charfn_models::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`heston`](Self::heston), and unless there are 2 to 32 pieces, with dates that are positive
    /// and rise.
    pub fn piecewise_heston(
        v0: f64,
        kappa: &[f64],
        theta: &[f64],
        xi: &[f64],
        rho: &[f64],
        until: &[f64],
    ) -> Result<Self, ModelError> {
        BLOCK.model(&[&[v0], kappa, theta, xi, rho, until])
    }
}

/// A span of time within one piece.
struct Span<R> {
    step: HestonStep<R>,
    /// κθ.
    inflow: R,
    /// Whether it lies before the start date. z is then 1 if paths are weighted by the price, and else 0.
    is_early: bool,
}

fn dates<R>(p: &[R]) -> &[R] {
    let pieces = p.len() / 5;
    &p[1 + 4 * pieces..5 * pieces]
}

/// The spans from the maturity back to today. One that ends on a date belongs to the piece before.
fn spans<R: Real>(p: &[R], t: R) -> Vec<Span<R>> {
    let (pieces, zero, mut spans) = (p.len() / 5, t * 0.0, Vec::new());
    let start = p.get(5 * pieces).copied();
    let phases = [start.map(|start| (zero, start, true)), Some((start.unwrap_or(zero), t, false))];
    for (origin, length, is_early) in phases.into_iter().flatten() {
        let mut from = zero;
        for piece in 0..pieces {
            let end = dates(p).get(piece).map(|&date| date - origin);
            if end.is_some_and(|end| end.value() <= 0.0) {
                continue;
            }
            let end = end.filter(|end| end.value() < length.value());
            let [kappa, theta, xi, rho] = [0, 1, 2, 3].map(|list| p[1 + list * pieces + piece]);
            let step = HestonStep::new(kappa, xi, rho, end.unwrap_or(length) - from);
            spans.push(Span { step, inflow: kappa * theta, is_early });
            let Some(end) = end else { break };
            from = end;
        }
    }
    spans.reverse();
    spans
}

/// ln m. D is 0 at the maturity, and each span carries it further back.
#[inline(never)]
fn chain<Z: Number>(spans: &[Span<Z::Real>], v0: Z::Real, early: f64, z: Z) -> Z {
    z.outlined(
        #[inline(always)]
        || {
            let (integral, mut slope) = spans[0].step.last(z);
            let mut log = integral * spans[0].inflow;
            for span in &spans[1..] {
                let z = if span.is_early { z.constant(early) } else { z };
                let (integral, earlier) = span.step.back(z, slope);
                (log, slope) = (log + integral * span.inflow, earlier);
            }
            log + slope * v0
        },
    )
}

impl<const BY_PRICE: bool> Formula for PiecewiseHeston<BY_PRICE> {
    const NAME: &'static str = "heston";
    const PARAMETERS: &'static [Parameter] = &[];
    const LAWS_TESTED: bool = true;
    const COST: f64 = 3.0;

    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let spans = spans(p, t);
        #[inline(always)]
        move |z: Z| chain(&spans, p[0], BY_PRICE.into(), z)
    }

    fn strip(p: &[f64], t: f64) -> Strip {
        let spans = spans(p, t);
        Strip::WHOLE_LINE.narrowed(|z| {
            let carry = |slope, span: &Span<f64>| {
                span.step.real_slope(if span.is_early { BY_PRICE.into() } else { z }, slope)
            };
            spans.iter().try_fold(0.0, carry).is_some()
        })
    }

    fn has_forward(p: &[f64]) -> bool {
        dates(p).is_sorted_by(|earlier, later| earlier < later)
    }

    fn forward_start() -> Option<Family> {
        Some(Family::of::<PiecewiseHeston<true>>())
    }

    fn cash_forward_start() -> Option<Family> {
        Some(Family::of::<PiecewiseHeston<false>>())
    }
}
