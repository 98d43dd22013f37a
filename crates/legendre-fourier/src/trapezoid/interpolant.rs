//! An even sum as Legendre series in eᵏ itself: the cheapest way for very many points.
//!
//! A point then needs no logarithm and no exponential, only one short series. With x proportional to eᵏ,
//! the integral is Re Σ tⱼ x^γⱼ times a constant, where γⱼ = s − α − iωⱼ. So its n-th derivative is at most
//!
//! I(k)/S(k) × x⁻ⁿ × Σ |tⱼ| |γⱼ (γⱼ − 1) … (γⱼ − n + 1)|.
//!
//! Interpolating at the n Gauss points of a panel of half-width h errs by at most that, times hⁿ, over n!
//! and over the leading coefficient of Pₙ. The panels grow in a fixed ratio, so all have the same h/x, and the
//! nodes of each are those of the first, moved along k.

use std::sync::LazyLock;

use charfn_simd::{ComplexLanes, LANES, Lanes, Mask};
use legendre_poly::panel::{Powers, Rule};
use smallvec::SmallVec;

use super::direct;
use super::sum::EvenSum;
use super::terms::indices;
use crate::approx::ApproxBlock;
use crate::cost;
use crate::points::PointBlock;

/// The terms of each series: two blocks of nodes.
const TERMS: usize = 16;
static RULE: LazyLock<Rule<TERMS>> = LazyLock::new(Rule::new);
/// 16! times the leading coefficient of P₁₆, which is 31 × 29 × … × 1.
const REMAINDER_DIVISOR: f64 = 191_898_783_962_510_625.0;
/// The rule's Lebesgue constant is 6.7, and so an error at the nodes grows by at most this.
const NODE_GAIN: f64 = 8.0;
/// Fitting a series rounds by up to this share of the largest value.
const SERIES_ROUNDING: f64 = 64.0 * f64::EPSILON;
/// A node is rounded by up to this share of itself, and by as much again for each panel or unit of k that it is
/// moved along.
const NODE_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The share of the target for the remainder. The rest is for rounding.
const REMAINDER_SHARE: f64 = 2.0 / 3.0;
/// The outermost nodes are within this share of a panel's width from its ends.
const END_GAP: f64 = 0.006;
/// Panels narrower than this share of x would show that rounding in their own variable.
const NARROWEST: f64 = 1e-6;
/// Where the terms are so small that any width would do, a half-width is this share of x.
const WIDEST: f64 = 1.0;

/// The series on one panel.
#[derive(Clone, Copy, Debug)]
struct Piece {
    /// The first panel has no lower end, and the last no upper.
    ends: [f64; 2],
    centre: f64,
    inverse_half_width: f64,
    series: Powers<TERMS>,
    error: f64,
}

/// The first column of an [`EvenSum`], on an interval of some x that is proportional to eᵏ.
///
/// Up to sixteen panels are not allocated.
#[derive(Clone, Debug, Default)]
pub struct Interpolant {
    pieces: SmallVec<[Piece; 16]>,
    /// The piece that was last used. Points in order seldom need another.
    last: usize,
}

impl Interpolant {
    /// For vector kernels: makes this the interpolant from the least x to the greatest, and says whether
    /// it did. It does not if summing at `count` points costs less, or if it would spoil the sum's error.
    ///
    /// `points` gives k for any x between those two.
    #[inline(always)]
    pub fn fit<V: Lanes>(
        &mut self,
        lanes: V,
        sum: &EvenSum,
        ([least, greatest], count): ([f64; 2], usize),
        points: impl Fn(V) -> PointBlock,
    ) -> bool {
        let (terms, target) = (&sum.terms, sum.for_degrees.value);
        let affordable = count as f64 * cost::INTERPOLATED_SHARE - cost::INTERPOLANT_POINTS;
        if affordable < cost::PANEL_POINTS || terms.columns.is_empty() {
            return false;
        }
        let (growth, span) = (derivative_bound(lanes, sum), (greatest / least).ln());
        // The sixteenth root.
        let widest =
            (REMAINDER_SHARE * target * REMAINDER_DIVISOR / growth).sqrt().sqrt().sqrt().sqrt();
        let panels = (span / (2.0 * widest.min(WIDEST)).ln_1p()).ceil();
        if !(panels * cost::PANEL_POINTS <= affordable && span >= NARROWEST * panels && span > 0.0)
        {
            return false;
        }

        // The first panel: its nodes in k, and I/S at each of them and at the greater of its ends.
        let (stride, exponent) = (span / panels, sum.damping.shape.exponent(sum.damping.alpha));
        let (excess, rise) = (stride.exp_m1(), (exponent * stride).exp());
        let (mut nodes, mut scales, mut place, mut scale_error) =
            ([lanes; 2], [lanes; 2], lanes, lanes);
        for (block, unit) in RULE.nodes().as_chunks().0.iter().enumerate() {
            let first = points((lanes.load(unit) + 1.0) * (0.5 * excess * least) + least);
            let [scale, error] = sum.damping.scale(lanes, &first);
            (nodes[block], scales[block]) = (lanes.load(&first.k), scale);
            (place, scale_error) = (place.max(lanes.load(&first.error)), scale_error.max(error));
        }
        let mut scale =
            scales[0].max(scales[1]).greatest() * (END_GAP * excess * exponent.abs()).exp();

        let (column, moves) = (terms.columns[0], NODE_ROUNDING * (panels + span));
        let place = place.greatest() + moves * (1.0 + nodes[0].abs().greatest());
        let scale_error = scale_error.greatest() + moves * (1.0 + exponent.abs());
        let at_nodes = column.rounding + column.slope * place + column.mass * scale_error;
        let rounding = NODE_GAIN * at_nodes + SERIES_ROUNDING * column.mass;
        // Scales that have underflowed could not rise again.
        let are_normal = scales[0].min(scales[1]).least() > 0.0;
        if !(are_normal && rounding <= (1.0 - REMAINDER_SHARE) * target) {
            return false;
        }

        let remainder = growth * (0.5 * excess).powi(TERMS as i32) / REMAINDER_DIVISOR;
        let (mut lower, count) = (least, panels as usize);
        self.pieces.clear();
        for panel in 0..count {
            let mut values = [[0.0; LANES]; 2];
            for (block, values) in values.iter_mut().enumerate() {
                let k = nodes[block] + panel as f64 * stride;
                *values = (direct::first_sums(terms, k) * scales[block]).store();
                scales[block] = scales[block] * rise;
            }
            let samples = values.as_flattened().try_into().expect("two blocks are the nodes");
            let series = Powers::new(lanes, &RULE.analyse(lanes, samples));
            let error = scale * (column.fixed + remainder + rounding)
                + series.rounding()
                + sum.damping.least_error(0);
            let (half_width, upper) = (0.5 * excess * lower, lower + excess * lower);
            let ends = [
                if panel == 0 { 0.0 } else { lower },
                if panel + 1 == count { f64::INFINITY } else { upper },
            ];
            let (centre, inverse_half_width) = (lower + half_width, half_width.recip());
            self.pieces.push(Piece { ends, centre, inverse_half_width, series, error });
            (lower, scale) = (upper, scale * rise);
        }
        self.last = 0;
        true
    }

    /// For vector kernels: the integrals at eight values of x in the interval that was fitted. They take one
    /// pass for each panel that they touch.
    ///
    /// # Panics
    ///
    /// If nothing has been fitted.
    #[inline(always)]
    pub fn at<V: Lanes>(&mut self, x: V) -> ApproxBlock {
        let (mut value, mut error, mut pending) = (x, x.splat(f64::INFINITY), u8::MAX);
        loop {
            let piece = &self.pieces[self.last];
            let inside = x.splat(piece.ends[0]).le(x) & x.lt(x.splat(piece.ends[1]));
            let own = piece.series.values((x - piece.centre) * piece.inverse_half_width);
            if inside.all() {
                return ApproxBlock { value: own.store(), error: [piece.error; LANES] };
            }
            (value, error) =
                (V::select(inside, own, value), V::select(inside, x.splat(piece.error), error));
            pending &= !inside.bits();
            if pending == 0 {
                return ApproxBlock { value: value.store(), error: error.store() };
            }
            // A lane that is in no panel, as a NaN is not, keeps an infinite error.
            let next = x.store()[pending.trailing_zeros() as usize];
            pending &= pending - 1;
            self.last = self.pieces[1..].partition_point(|piece| piece.ends[0] <= next);
        }
    }
}

/// Σ |tⱼ| |γⱼ (γⱼ − 1) … (γⱼ − n + 1)|.
#[inline(always)]
fn derivative_bound<V: Lanes>(lanes: V, sum: &EvenSum) -> f64 {
    let (exponent, mut total) = (sum.damping.shape.exponent(sum.damping.alpha), lanes.splat(0.0));
    for (block, term) in sum.terms.column(0).iter().enumerate() {
        let omega = indices(lanes, block) * sum.terms.spacing;
        let mut squares = [lanes.splat(1.0); 2];
        for order in 0..TERMS {
            let real = exponent - order as f64;
            squares[order % 2] =
                squares[order % 2] * omega.mul_add(omega, lanes.splat(real * real));
        }
        let term = ComplexLanes::load(lanes, term);
        total = (term.re.abs() + term.im.abs()).mul_add((squares[0] * squares[1]).sqrt(), total);
    }
    total.sum()
}
