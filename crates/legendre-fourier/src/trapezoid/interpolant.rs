//! An even sum as Legendre series in eᵏ itself: the cheapest way for very many points.
//!
//! A point then needs no logarithm and no exponential, only one short series. The panels grow in a fixed
//! ratio, so the nodes of each are those of the first, moved along k.
//!
//! The error on a panel has these terms. The first three are errors of the damped sum S, and are multiplied by
//! the greatest I(k)/S(k) on the panel.
//!
//! | Term | Where it is found |
//! | --- | --- |
//! | The sum's own error | [`Column::fixed`] |
//! | The remainder of interpolation | [`Layout::new`] |
//! | Rounding at the nodes and in the fit | [`Nodes::rounding`] |
//! | Rounding in the powers of the series | [`Powers::rounding`] |
//! | Aliasing and underflow | [`Damping::least_error`] |

use std::sync::LazyLock;

use charfn_simd::{ComplexLanes, LANES, Lanes, Mask};
use legendre_poly::panel::{Powers, Rule};
use smallvec::SmallVec;

use super::direct;
use super::sum::EvenSum;
use super::terms::{Column, indices};
use crate::approx::ApproxBlock;
use crate::cost;
use crate::inversion::Damping;
use crate::points::PointBlock;

/// The terms of each series: two blocks of nodes.
const TERMS: usize = 16;
static RULE: LazyLock<Rule<TERMS>> = LazyLock::new(Rule::new);
/// 16! times the leading coefficient of P₁₆, which is 31 × 29 × … × 1.
const REMAINDER_DIVISOR: f64 = 191_898_783_962_510_625.0;
/// The rule's Lebesgue constant is 6.9, and so an error at the nodes grows by at most this.
const NODE_GAIN: f64 = 8.0;
/// The rounding in fitting a series, as a share of the largest value. It is an estimate: the entries of the
/// rule's matrix sum to 54 in size, and each term is allowed about ε.
const SERIES_ROUNDING: f64 = 64.0 * f64::EPSILON;
/// Each panel, and each unit of k that a node is moved along, rounds its place by up to this share.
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
    /// It holds the lower end and not the upper.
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
    /// it did. It is left as it was if summing at `count` points costs less, or if it would spoil the sum's error.
    ///
    /// `points` gives k for any x between those two, and those k must be in the sum's extent.
    #[inline(always)]
    pub fn fit<V: Lanes>(
        &mut self,
        lanes: V,
        sum: &EvenSum,
        ([least, greatest], count): ([f64; 2], usize),
        points: impl Fn(V) -> PointBlock,
    ) -> bool {
        let affordable = count as f64 * cost::INTERPOLATED_SHARE - cost::INTERPOLANT_POINTS;
        if affordable < cost::PANEL_POINTS || sum.terms.columns.is_empty() {
            return false;
        }
        let Some(layout) = Layout::new(lanes, sum, (greatest / least).ln(), affordable) else {
            return false;
        };
        let mut nodes = Nodes::first(lanes, &sum.damping, layout, least, points);
        let (column, exponent) = (sum.terms.columns[0], sum.damping.exponent());
        let rounding = nodes.rounding(layout, column, exponent);
        if !(nodes.can_rise() && rounding <= (1.0 - REMAINDER_SHARE) * sum.for_degrees.value) {
            return false;
        }

        let (mut lower, count) = (least, layout.panels as usize);
        let (mut scale, rise) =
            (nodes.greatest_scale(layout, exponent), (exponent * layout.stride).exp());
        self.pieces.clear();
        for panel in 0..count {
            let mut values = [[0.0; LANES]; 2];
            for (block, values) in values.iter_mut().enumerate() {
                let k = nodes.k[block] + panel as f64 * layout.stride;
                *values = (direct::first_sums(&sum.terms, k) * nodes.scales[block]).store();
                nodes.scales[block] = nodes.scales[block] * rise;
            }
            let samples = values.as_flattened().try_into().expect("two blocks are the nodes");
            let series = Powers::new(lanes, &RULE.analyse(lanes, samples));
            let error = scale * (column.fixed + layout.remainder + rounding)
                + series.rounding()
                + sum.damping.least_error(0);
            let (half_width, upper) = (0.5 * layout.width * lower, lower + layout.width * lower);
            let ends = [lower, if panel + 1 == count { greatest.next_up() } else { upper }];
            let (centre, inverse_half_width) = (lower + half_width, half_width.recip());
            self.pieces.push(Piece { ends, centre, inverse_half_width, series, error });
            (lower, scale) = (upper, scale * rise);
        }
        self.last = 0;
        true
    }

    /// For vector kernels: the integrals at eight values of x. They take one pass for each panel that they
    /// touch. Outside the interval that was fitted, the error is infinite.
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

/// Panels of equal width in k.
#[derive(Clone, Copy)]
struct Layout {
    /// How many there are.
    panels: f64,
    /// The width in k of all, and of each.
    span: f64,
    stride: f64,
    /// The width of each in x, as a share of its lower end.
    width: f64,
    /// A bound on the error of interpolating on any of them, over the greatest I/S there.
    remainder: f64,
}

impl Layout {
    /// The fewest panels whose remainder meets its share of the target, if they cost no more than the direct
    /// sums at an `affordable` number of points.
    ///
    /// The integral is Re Σ tⱼ x^γⱼ times a constant, where γⱼ = s − α − iωⱼ. So its n-th derivative is at
    /// most I(k)/S(k) × x⁻ⁿ × [`derivative_bound`]. Interpolating at the n Gauss points of a panel of half-width
    /// h errs by at most that, times hⁿ, over n! and over the leading coefficient of Pₙ.
    #[inline(always)]
    fn new<V: Lanes>(lanes: V, sum: &EvenSum, span: f64, affordable: f64) -> Option<Self> {
        let (growth, target) =
            (derivative_bound(lanes, sum), REMAINDER_SHARE * sum.for_degrees.value);
        // The greatest h/x is a sixteenth root. A NaN passes through, and fails the test below.
        let widest = (target * REMAINDER_DIVISOR / growth).sqrt().sqrt().sqrt().sqrt();
        let panels = (span / (2.0 * widest.clamp(0.0, WIDEST)).ln_1p()).ceil();
        if !(panels * cost::PANEL_POINTS <= affordable && span >= NARROWEST * panels && span > 0.0)
        {
            return None;
        }
        let stride = span / panels;
        let width = stride.exp_m1();
        let remainder = growth * (0.5 * width).powi(TERMS as i32) / REMAINDER_DIVISOR;
        Some(Self { panels, span, stride, width, remainder })
    }
}

/// The nodes of the first panel.
struct Nodes<V> {
    k: [V; 2],
    /// I/S at each.
    scales: [V; 2],
    /// In each lane, the greater error of its two k, and the greater relative error of its two scales.
    k_error: V,
    scale_error: V,
}

impl<V: Lanes> Nodes<V> {
    /// Those of the panel that starts at the `least` x.
    #[inline(always)]
    fn first(
        lanes: V,
        damping: &Damping,
        layout: Layout,
        least: f64,
        points: impl Fn(V) -> PointBlock,
    ) -> Self {
        let mut nodes =
            Self { k: [lanes; 2], scales: [lanes; 2], k_error: lanes, scale_error: lanes };
        for (block, unit) in RULE.nodes().as_chunks().0.iter().enumerate() {
            let own = points((lanes.load(unit) + 1.0) * (0.5 * layout.width * least) + least);
            let [root, error] = damping.root_of_scale(lanes, &own);
            (nodes.k[block], nodes.scales[block]) = (lanes.load(&own.k), root * root);
            nodes.k_error = nodes.k_error.max(lanes.load(&own.error));
            nodes.scale_error = nodes.scale_error.max(error);
        }
        nodes
    }

    /// Whether no scale has underflowed. One that has would lack its digits on every later panel.
    #[inline(always)]
    fn can_rise(&self) -> bool {
        self.scales[0].min(self.scales[1]).least() >= f64::MIN_POSITIVE
    }

    /// The greatest I/S on the panel. Its logarithm has the slope `exponent` in k, and an end is within
    /// [`END_GAP`] × the width of a node.
    #[inline(always)]
    fn greatest_scale(&self, layout: Layout, exponent: f64) -> f64 {
        self.scales[0].max(self.scales[1]).greatest()
            * (END_GAP * layout.width * exponent.abs()).exp()
    }

    /// What rounding adds to the error of the series on any panel, over the greatest I/S there.
    #[inline(always)]
    fn rounding(&self, layout: Layout, column: Column, exponent: f64) -> f64 {
        let drift = NODE_ROUNDING * (layout.panels + layout.span);
        // A moved node has the first one's error, the drift of the panel's ends, and the rounding of k itself.
        let k_error = self.k_error.greatest() + drift * (1.0 + self.k[0].abs().greatest());
        // Its scale has the first one's error, a rounding for each panel, and the effect of that drift.
        let scale_error = self.scale_error.greatest() + drift * (1.0 + exponent.abs());
        // S is rounded itself. Its slope is at most Σ ωⱼ|tⱼ|, and its size at most Σ|tⱼ|.
        let at_nodes = column.rounding + column.slope * k_error + column.mass * scale_error;
        NODE_GAIN * at_nodes + SERIES_ROUNDING * column.mass
    }
}

/// Σ |tⱼ| |γⱼ (γⱼ − 1) … (γⱼ − n + 1)|.
#[inline(always)]
fn derivative_bound<V: Lanes>(lanes: V, sum: &EvenSum) -> f64 {
    let (exponent, mut total) = (sum.damping.exponent(), lanes.splat(0.0));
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
