//! Rough and lifted Heston, by another scheme than the crates': h = K ∗ F(h) is marched over panels that
//! double in length. F is a polynomial on each, through Gauss nodes, and is integrated against K exactly.
//!
//! This works in doubles only. Its error is the gap between two resolutions.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use charfn_models::Complex64;
use gauss_quad::GaussLegendre;
use nalgebra::{DMatrix, DVector};

use super::{Inputs, LogMgf, Number};
use crate::stress::number::Resolution;

/// Near its singularity the kernel is integrated over this many intervals, each half the one before.
const GRADES: i32 = 36;
/// Newton's method on a panel ends with a step this small, after which the error is its square.
const LAST_STEP: f64 = 1e-8;
/// It keeps its Jacobian while each step is below this share of the one before. Where the kernel's own part is
/// that small, the identity will do.
const CONTRACTION: f64 = 0.03;
/// A singular kernel needs this many panels after the first. A smooth one gets no more,
const MOST_DOUBLINGS: i32 = 30;
/// and takes them in multiples of this many, so that few schemes serve a whole contour.
const DOUBLINGS_AT_ONCE: f64 = 3.0;
const MOST_STEPS: usize = 40;
/// The weights of this many kernels are kept: one case's, with those of its differences.
const KEPT_KERNELS: usize = 80;

/// `lists` has Heston's five values, and then the Hurst exponent or the weights and the speeds.
pub(super) fn log_mgf<N: Number>(lists: &[Vec<N>], inputs: &Inputs<N>) -> LogMgf<N> {
    let count = lists[5..].iter().map(Vec::len).max().unwrap_or(1);
    let full =
        lists[5..].iter().flat_map(|list| (0..count).map(|i| *list.get(i).unwrap_or(&list[0])));
    let values: Vec<_> =
        inputs.values[..5].iter().copied().chain([inputs.term]).chain(full).collect();
    Box::new(move |z| N::approximate(&[&[z], &values[..]].concat(), &solve))
}

fn solve(inputs: &[Complex64], resolution: Resolution) -> Complex64 {
    let (z, reals) = (inputs[0], Vec::from_iter(inputs[1..].iter().map(|x| x.re)));
    let (&[v0, kappa, theta, xi, rho, t], kernel) =
        reals.split_first_chunk().expect("there are six");
    let (w, b) = (z * (z - 1.0) * 0.5, kappa - rho * xi * z);
    let Some(doublings) = doublings(kernel, t, b.norm() + xi * z.norm()) else {
        return f64::NAN.into();
    };
    let scheme = Scheme::kept(kernel, t, doublings, resolution);
    // Over a long time h is huge, and a product of two parameters alone would underflow.
    let (force, slope) =
        (|h: Complex64| w + h * (0.5 * xi * (xi * h) - b), |h: Complex64| xi * (xi * h) - b);

    let n = scheme.nodes;
    let (mut forces, mut h, mut log) = (Vec::new(), DVector::zeros(n), Complex64::ZERO);
    for (rows, weights) in scheme.rows.chunks(n).zip(scheme.weights.chunks(n)) {
        let (known, last) = (forces.len(), h[n - 1]);
        let history = DVector::from_fn(n, |i, _| dot(&rows[i][..known], &forces));
        let own = |i: usize| &rows[i][known..];
        h.fill(last);
        let reach = own(n - 1).iter().map(|weight| weight.abs()).sum::<f64>() * slope(last).norm();
        let (mut jacobian, mut is_stale, mut before) = (None, reach > CONTRACTION, 0.0);
        let has_converged = (0..MOST_STEPS).any(|_| {
            if is_stale {
                let entry = |i, j| f64::from(i == j) - own(i)[j] * slope(h[j]);
                jacobian = Some(DMatrix::from_fn(n, n, entry).lu());
            }
            let now = h.map(force);
            let mut step =
                DVector::from_fn(n, |i, _| h[i] - history[i] - dot(own(i), now.as_slice()));
            if jacobian.as_ref().is_some_and(|jacobian| !jacobian.solve_mut(&mut step)) {
                return false;
            }
            h -= &step;
            let size = step.camax() / h.camax().max(f64::MIN_POSITIVE);
            let is_done =
                if is_stale { size <= LAST_STEP } else { size * size <= f64::EPSILON * before };
            (is_stale, before) = (before > 0.0 && size > CONTRACTION * before, size);
            is_done
        });
        if !has_converged {
            return f64::NAN.into();
        }
        for (&h, weight) in h.iter().zip(weights) {
            forces.push(force(h));
            log += (v0 * force(h) + kappa * (theta * h)) * (weight * t);
        }
    }
    log
}

/// How often the panels double. The first is no longer than the time in which a smooth kernel, or a
/// solution with this rate of change, moves by a factor of e. `None` if that would take too many, since
/// both resolutions would then miss the same start.
fn doublings(kernel: &[f64], t: f64, rate: f64) -> Option<i32> {
    if let [hurst] = kernel {
        let first = t * 0.5_f64.powi(MOST_DOUBLINGS);
        return (rate * first.powf(hurst + 0.5) <= 1.0).then_some(MOST_DOUBLINGS);
    }
    let (weights, speeds) = kernel.split_at(kernel.len() / 2);
    let fastest = speeds.iter().copied().fold(0.0, f64::max) + rate * weights.iter().sum::<f64>();
    let needed = ((t * fastest).log2() / DOUBLINGS_AT_ONCE).ceil().max(1.0) * DOUBLINGS_AT_ONCE;
    Some(needed as i32).filter(|&needed| needed <= MOST_DOUBLINGS)
}

/// In four sums, which the processor adds side by side.
fn dot(weights: &[f64], values: &[Complex64]) -> Complex64 {
    let ((weights, last_weights), (values, last_values)) =
        (weights.as_chunks::<4>(), values.as_chunks::<4>());
    let sums = weights.iter().zip(values).fold([Complex64::ZERO; 4], |sums, (weights, values)| {
        std::array::from_fn(|at| sums[at] + weights[at] * values[at])
    });
    last_weights.iter().zip(last_values).map(|(weight, value)| weight * value).chain(sums).sum()
}

/// A kernel on the nodes of all the panels, in units of the maturity.
struct Scheme {
    /// How many each panel has.
    nodes: usize,
    /// Gauss's weight of each node.
    weights: Vec<f64>,
    /// For each node, the weights of F in K ∗ F, up to the end of its panel.
    rows: Vec<Vec<f64>>,
}

impl Scheme {
    fn kept(kernel: &[f64], t: f64, doublings: i32, resolution: Resolution) -> Rc<Self> {
        type Key = (Vec<u64>, i32, Resolution);
        thread_local!(static KEPT: RefCell<HashMap<Key, Rc<Scheme>>> = RefCell::default());
        let key = (kernel.iter().chain([&t]).map(|x| x.to_bits()).collect(), doublings, resolution);
        KEPT.with_borrow_mut(|kept| {
            if kept.len() > KEPT_KERNELS {
                kept.clear();
            }
            Rc::clone(
                kept.entry(key)
                    .or_insert_with(|| Rc::new(Self::new(kernel, t, doublings, resolution))),
            )
        })
    }

    fn new(kernel: &[f64], t: f64, doublings: i32, resolution: Resolution) -> Self {
        let (nodes, doublings) =
            if resolution == Resolution::Fine { (17, doublings) } else { (15, doublings - 2) };
        let (weights, speeds) = kernel.split_at(kernel.len() / 2);
        let alpha = if let [hurst] = kernel { hurst + 0.5 } else { 1.0 };
        let scale = t.powf(alpha) / libm::tgamma(alpha);
        let kernel = |u: f64| match kernel {
            [_] => scale * u.powf(alpha - 1.0),
            _ => weights.iter().zip(speeds).map(|(c, x)| t * c * (-x * t * u).exp()).sum(),
        };

        let gauss = GaussLegendre::new(nodes.try_into().expect("there are nodes"));
        let mut rule = Vec::from_iter(
            gauss.as_node_weight_pairs().iter().map(|(x, w)| (0.5 + 0.5 * x, 0.5 * w)),
        );
        rule.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lagrange = |x: f64| {
            let basis = |&(own, _): &(f64, f64)| -> f64 {
                let others = rule.iter().filter(|node| node.0 != own);
                others.map(|node| (x - node.0) / (own - node.0)).product()
            };
            Vec::from_iter(rule.iter().map(basis))
        };
        // The rule for ∫K(u) ℓⱼ(x − u) du over the part of a unit panel that lies before x.
        let graded = |x: f64| {
            let (least, mut points) = ((x - 1.0).max(x * 0.5_f64.powi(GRADES)), Vec::new());
            let mut from = least;
            while from < x {
                let length = from.min(x - from);
                let point =
                    |&(place, weight): &(f64, f64)| (from + length * place, length * weight);
                points
                    .extend(rule.iter().map(point).map(|(u, weight)| (u, weight, lagrange(x - u))));
                from = if length < from { x } else { 2.0 * from };
            }
            points.extend((x < 1.0).then(|| (least, least / alpha, lagrange(x))));
            points
        };
        // A node in its own panel, and as seen from the panel before, which is as long or half as long.
        let rules = [0.0, 1.0, 2.0].map(|ratio: f64| {
            let place = |x: f64| if ratio == 0.0 { x } else { 1.0 + ratio * x };
            Vec::from_iter(rule.iter().map(|node| graded(place(node.0))))
        });

        let panel = |p: i32| {
            (
                if p == 0 { 0.0 } else { 0.5_f64.powi(doublings + 1 - p) },
                0.5_f64.powi(doublings + 1 - p.max(1)),
            )
        };
        let spread = |(from, length): (f64, f64)| {
            rule.iter().map(move |node| (from + length * node.0, length * node.1))
        };
        let all: Vec<_> = (0..=doublings).map(panel).flat_map(spread).collect();
        let row = |(index, &(time, _)): (usize, &(f64, f64))| {
            let (p, i) = (index / nodes, index % nodes);
            let far = &all[..p.saturating_sub(1) * nodes];
            let mut row: Vec<_> =
                far.iter().map(|&(s, weight)| weight * kernel(time - s)).collect();
            for (source, rule) in
                p.checked_sub(1).map(|before| (before, p.min(2))).into_iter().chain([(p, 0)])
            {
                let (length, first) = (panel(source as i32).1, row.len());
                row.resize(first + nodes, 0.0);
                for (u, weight, basis) in &rules[rule][i] {
                    let share = length * weight * kernel(length * u);
                    row[first..]
                        .iter_mut()
                        .zip(basis)
                        .for_each(|(entry, value)| *entry += share * value);
                }
            }
            row
        };
        let rows = all.iter().enumerate().map(row).collect();
        Self { nodes, weights: all.iter().map(|node| node.1).collect(), rows }
    }
}
