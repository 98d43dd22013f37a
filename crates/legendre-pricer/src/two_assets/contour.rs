//! The powers of the spread, as integrals along slices of the transform.
//!
//! Let D = (L − S)⁺, the long asset's price less the short one's. Euler's beta integral is the Laplace
//! transform of (eʸ − 1)₊ʷ, and inverting it at y = ln(L/S) gives, for Re w > −1 and Re q > 0,
//!
//! E Dʷ = (1/2πi) ∫ Γ(w + 1) Γ(q)/Γ(w + q + 1) · E(L^(w + q) S^(−q)) dq.
//!
//! This is the inner one of Hurd and Zhou's (2010) two integrals. It is summed evenly along a [`Line`].
//!
//! Where the terms fall only as a power, the sum is rolled off smoothly. That blurs ln(L/S) by a kernel whose
//! moments vanish, so it changes a price only as far as the law has a sharp peak near the strike.

use std::cell::{Cell, RefCell};
use std::f64::consts::TAU;

use charfn_simd::special::ln_gamma;
use charfn_simd::{Block, ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, Mask, dispatch};
use num_complex::Complex64;

use super::line::Line;
use super::pair::{Pair, VARIABLES};

/// The share of the target for the terms that a sum leaves out.
pub(super) const TAIL_SHARE: f64 = 0.01;
/// The roll-off ends at this multiple of the index at which it begins.
const ROLL_OFF_END: usize = 4;
/// Over it, the argument of ½ erfc runs from minus this to this, where that is 3·10⁻¹⁴.
const ROLL_OFF_REACH: f64 = 5.3;
/// The terms left out of a sum are below this share of the term at the real point, whatever the target.
const LOOSEST_TAIL: f64 = 1e-4;
/// A term's logarithm errs by this share of the sizes of its parts, with 30 more for Stirling's series.
const TERM_ROUNDING: f64 = 4.0 * f64::EPSILON;
const STIRLING_SIZE: f64 = 30.0;

/// What is wanted beside the values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Values,
    /// Their errors. These are asked for far beyond the frequencies that matter, so a sum then ends at its
    /// first negligible term, though later ones may rise again.
    Errors,
    /// Every column of a row.
    Derivatives,
}

/// E Dʷ and its derivatives at eight values of w.
pub(super) struct Powers {
    /// The logarithm of the unit of what follows: the term at Re w and q₀, which no other exceeds.
    pub log_scale: Block,
    pub columns: Vec<ComplexBlock>,
    /// The sizes of the first column's terms, summed; and its error from rounding and from the model's formula.
    pub mass: Block,
    pub error: Block,
    pub terms: usize,
    /// Whether a sum reached the roll-off.
    pub is_rolled_off: bool,
}

pub(super) struct Contour<'a> {
    pub pair: &'a Pair<'a>,
    pub line: Line,
    /// The index at which the roll-off begins.
    onset: usize,
    /// The least and the greatest ln K.
    log_strikes: [f64; 2],
    /// For j = 0, 1, …: the logarithm of the part of a term that does not depend on w.
    weights: RefCell<Vec<Complex64>>,
    /// The work left, in terms of eight values each. Once it is spent, every sum is NaN.
    work: &'a Cell<usize>,
}

/// A term at eight values of w.
#[derive(Clone, Copy)]
struct Term<V> {
    /// The powers of the two prices.
    z: [ComplexLanes<V>; 2],
    /// ln m, and the logarithm of the rest.
    log: ComplexLanes<V>,
    factor: ComplexLanes<V>,
    error: V,
}

impl<'a> Contour<'a> {
    pub(super) fn new(
        pair: &'a Pair<'a>,
        line: Line,
        onset: usize,
        log_strikes: [f64; 2],
        work: &'a Cell<usize>,
    ) -> Self {
        Self { pair, line, onset, log_strikes, weights: RefCell::default(), work }
    }

    pub(super) fn powers(&self, w: &ComplexBlock, wanted: Wanted) -> Powers {
        dispatch(Trapezoid { contour: self, w, wanted })
    }

    /// The powers of the two prices in the term at an index.
    #[inline(always)]
    fn point<V: Lanes>(&self, w: ComplexLanes<V>, index: f64) -> [ComplexLanes<V>; 2] {
        let q =
            ComplexLanes::new(w.re.splat(self.line.shift), w.re.splat(index * self.line.spacing));
        [w + q, -q]
    }

    #[inline(always)]
    fn weight<V: Lanes>(&self, lanes: V, index: usize) -> Complex64 {
        let mut weights = self.weights.borrow_mut();
        while weights.len() <= index {
            let indices: Block = std::array::from_fn(|lane| (weights.len() + lane) as f64);
            let frequencies = lanes.load(&indices) * self.line.spacing;
            let q = ComplexLanes::new(lanes.splat(self.line.shift), frequencies);
            let logs = (ln_gamma(q) - q * self.pair.log_ratio).store();
            weights.extend(
                (0..LANES).map(|lane| logs.get(lane) + self.quadrature_weight(indices[lane]).ln()),
            );
        }
        weights[index]
    }

    fn quadrature_weight(&self, index: f64) -> f64 {
        let progress = (index / self.onset as f64 - 1.0) / (ROLL_OFF_END - 1) as f64;
        let kept = match progress {
            ..=0.0 => 1.0,
            _ => 0.5 * libm::erfc(ROLL_OFF_REACH * (2.0 * progress - 1.0)),
        };
        kept * self.line.spacing / TAU
    }

    /// The term at an index on one side. `head` is ln Γ(w + 1), and `gradients` gets those of ln m.
    #[inline(never)]
    fn term<V: Lanes>(
        &self,
        [w, head]: [ComplexLanes<V>; 2],
        (index, side): (usize, f64),
        wanted: Wanted,
        gradients: &mut [ComplexBlock],
    ) -> Term<V> {
        w.re.outlined(
            #[inline(always)]
            || {
                let (lanes, law) = (w.re, self.pair.law);
                let [long, short] = self.point(w, side * index as f64);
                let z = self.pair.ordered(long, short);
                let points = &[[z[0].store(), z[1].store()]];
                let (mut log, mut error) = ([ComplexBlock::default()], [Block::default()]);
                match wanted {
                    Wanted::Values => law.sample(points, &mut log),
                    Wanted::Errors => law.sample_with_errors(points, &mut log, &mut error),
                    Wanted::Derivatives => law.sample_with_gradients(points, &mut log, gradients),
                }
                let (weight, foot) = (self.weight(lanes, index), ln_gamma(long + 1.0));
                let size = head.size() + foot.size() + (weight.l1_norm() + STIRLING_SIZE);
                let weight =
                    ComplexLanes::new(lanes.splat(weight.re), lanes.splat(side * weight.im));
                let error = size * TERM_ROUNDING + lanes.load(&error[0]);
                Term {
                    z,
                    log: ComplexLanes::load(lanes, &log[0]),
                    factor: head - foot + weight,
                    error,
                }
            },
        )
    }
}

struct Trapezoid<'a> {
    contour: &'a Contour<'a>,
    w: &'a ComplexBlock,
    wanted: Wanted,
}

impl Kernel for Trapezoid<'_> {
    type Output = Powers;

    /// An error δ in E Dʷ moves a call by about δK^(1 − Re w) at most. Once the terms fall, the rest are taken to
    /// fall at least as j⁻². While |m| still rises it counts at its ceiling, since its ridge may lie far out.
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Powers {
        let (contour, wanted, pair) = (self.contour, self.wanted, self.contour.pair);
        let w = ComplexLanes::load(lanes, self.w);
        let real = ComplexLanes::new(w.re, lanes);
        let ceiling = contour.term([real, ln_gamma(real + 1.0)], (0, 1.0), Wanted::Values, &mut []);
        let (log_scale, head) = (ceiling.factor.re + ceiling.log.re, ln_gamma(w + 1.0));
        let [least, greatest] = contour.log_strikes;
        let log_gain = ((-w.re + 1.0) * least).max((-w.re + 1.0) * greatest) + log_scale;
        let allowed = (-log_gain).exp() * (TAIL_SHARE * pair.targets.value);
        let allowed = allowed.min(lanes.splat(LOOSEST_TAIL));
        let ratio = pair.law.maturity().max(1.0) * pair.targets.value / pair.targets.derivative;
        let (columns, price, ratio) = match wanted {
            Wanted::Values => (1, 1, 0.0),
            Wanted::Errors => (1, 3, 0.0),
            Wanted::Derivatives => (pair.columns(), pair.variables(), ratio),
        };

        let mut sums = vec![ComplexLanes::new(lanes, lanes); columns];
        let mut gradients = vec![ComplexBlock::default(); columns.saturating_sub(VARIABLES)];
        let (mut mass, mut error, mut terms, mut is_rolled_off) = (lanes, lanes, 0, false);
        // At a real w, the two sides are conjugates.
        let is_real = self.w.im == [0.0; LANES];
        let last = if contour.work.get() == 0 { 0 } else { ROLL_OFF_END * contour.onset };
        let mut centre = ceiling;
        for (first, side) in [(0, 1.0), (1, -1.0)].into_iter().take(2 - usize::from(is_real)) {
            let mut before = centre;
            for index in first..=last {
                let term = contour.term([w, head], (index, side), wanted, &mut gradients);
                let log = term.factor + term.log;
                let size =
                    (log.re - log_scale).exp() * if is_real && index > 0 { 2.0 } else { 1.0 };
                add(&mut sums, ComplexLanes::cis(log.im).scale(size), term.z, &gradients);
                (mass, error, terms) = (mass + size, size.mul_add(term.error, error), terms + 1);
                is_rolled_off |= index > contour.onset;

                let (mut bound, mut rises) = (size, lanes.lt(lanes));
                if wanted != Wanted::Errors {
                    let nears_ridge = before.log.re.lt(term.log.re);
                    bound =
                        V::select(nears_ridge, (term.factor.re - ceiling.factor.re).exp(), size);
                    rises = before.factor.re.lt(term.factor.re) & nears_ridge
                        | (before.factor.re + before.log.re).lt(log.re) & !nears_ridge;
                }
                let tail = bound * (index + 1) as f64;
                let gain = (term.z[0].norm_sqr() + term.z[1].norm_sqr() + 1.0) * ratio + 1.0;
                let matters = allowed.lt(tail * gain) & (mass * f64::EPSILON).lt(tail);
                if index == 0 {
                    centre = term;
                } else if !(matters | rises).any() {
                    break;
                }
                before = term;
            }
        }
        contour.work.set(contour.work.get().saturating_sub(price * terms));

        let mut columns = Vec::with_capacity(columns);
        for sum in sums {
            let sum = ComplexLanes::new(sum.re, if is_real { lanes } else { sum.im });
            columns.push(if last == 0 { sum * f64::NAN } else { sum }.store());
        }
        let [log_scale, mass, error] = [log_scale.store(), mass.store(), error.store()];
        Powers { log_scale, columns, mass, error, terms, is_rolled_off }
    }
}

/// Adds a term to each column that there is.
#[inline(always)]
fn add<V: Lanes>(
    sums: &mut [ComplexLanes<V>],
    term: ComplexLanes<V>,
    [z1, z2]: [ComplexLanes<V>; 2],
    gradients: &[ComplexBlock],
) {
    sums[0] = sums[0] + term;
    if let Some((in_forwards, in_variables)) = sums[1..].split_at_mut_checked(VARIABLES - 1) {
        let factors = [z1, z2, z1 * (z1 - 1.0), z2 * (z2 - 1.0), z1 * z2];
        for (sum, factor) in in_forwards.iter_mut().zip(factors) {
            *sum = term.mul_add(factor, *sum);
        }
        for (sum, gradient) in in_variables.iter_mut().zip(gradients) {
            *sum = term.mul_add(ComplexLanes::load(term.re, gradient), *sum);
        }
    }
}
