//! Prices and Greeks by the trapezoid rule on a hyperbola (Boyarchenko and Levendorskiĭ, 2019).
//!
//! With k = ln(K/F), a price is residues plus (1/π) Im ∫ m(z) R(z) e^((s − z)k) dz along
//!
//! z(y) = α + b (sin θ (cosh y − 1) + i cos θ sinh y),  y ≥ 0.
//!
//! Bending the contour turns oscillation into decay. This shares only the model's formula with the
//! engines, and the model crate holds that against high-precision values.

use std::f64::consts::{FRAC_PI_8, PI};

use charfn_models::{Complex64, Law, Strip};
use charfn_simd::{Block, ComplexBlock, LANES};
use legendre_pricer::{Contract, Payoff};

use super::Reference;
use super::case::Case;

/// The values of θ tried.
const BENDS: [f64; 3] = [0.0, FRAC_PI_8, -FRAC_PI_8];
/// The contour is followed to this |z|.
const FARTHEST: f64 = 1e19;
/// A term is dropped when it is this share of the whole.
const NEGLIGIBLE: f64 = 1e-18;
/// The step in y starts at 1 and is halved between this many times.
const HALVINGS: [i32; 2] = [5, 8];
/// The relative rounding error of a term, beyond that of its exponent.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// The same for a derivative of ln m, which has no error estimate of its own.
const DERIVATIVE_ROUNDING: f64 = 1e-12;
/// α is chosen from this many points beyond each pole, whose distances grow by √2.
const LADDER: i32 = 64;
/// And from these between the poles.
const BETWEEN_POLES: [f64; 7] = [0.02, 0.08, 0.25, 0.5, 0.75, 0.92, 0.98];
/// A sum whose rounding error is above both this share of its value and this absolute size has
/// cancelled so much that its halvings can agree by chance.
const TRUSTED: [f64; 2] = [1e-6, 1e-11];
/// α goes at most this share of the way to the strip's edge.
const EDGE_SHARE: f64 = 0.99;

/// The price, and with `greeks` the other columns of the case.
pub(super) fn values(case: &Case, contract: Contract, greeks: bool) -> Vec<Reference> {
    let returns = case.returns();
    let law = returns.at(case.term()).expect("the dates are in range");
    let (payoff, (k, k_error)) = (contract.payoff(), case.log_strike(contract));
    let (s, residues) = match payoff {
        Payoff::Call | Payoff::Put => (1.0, [-1.0, 1.0]),
        Payoff::DigitalCall | Payoff::DigitalPut => (0.0, [1.0, 0.0]),
        _ => (1.0, [0.0, 1.0]),
    };
    let columns = if greeks { case.columns().len() } else { 1 };
    let integrand = Integrand { case, law, k, k_error, s, residues, columns };
    let (alpha, width) = integrand.saddle(if greeks { law.gradient_strip() } else { law.strip() });

    // Off the vertical, normal jumps can swell between the surveyed points and spoil the sum unseen.
    let bends = if returns.value("gamma").is_some() { &BENDS[..1] } else { &BENDS[..] };
    let mut paths: Vec<_> =
        bends.iter().map(|&bend| integrand.survey(Path { alpha, width, bend, reach: 0 })).collect();
    paths.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut results = vec![Reference::UNKNOWN; columns];
    for (path, _) in paths.iter().filter(|(_, cost)| cost.is_finite()) {
        if results[0].error.is_infinite() {
            results = integrand.integrate(path);
        }
    }

    // A call's contour lies right of both poles and a put's left of both, where a digital's integral
    // is minus its price.
    let side = if payoff.is_call() { 1.0 } else { -1.0 };
    let sign = if matches!(payoff, Payoff::Call | Payoff::Put) { 1.0 } else { side };
    let rounding = ROUNDING + k_error;
    for (column, result) in results.iter_mut().enumerate() {
        for (pole, residue) in [0.0, 1.0].into_iter().zip(residues) {
            if side * (pole - alpha) > 0.0 {
                let factor = integrand.factor(column, pole.into(), |_| Complex64::ZERO).re;
                let term = side * residue * ((s - pole) * k).exp() * factor;
                result.value += term;
                result.error += rounding * term.abs();
            }
        }
        let numeraire = case.numeraire(payoff);
        result.error =
            (result.error + rounding * result.value.abs() + f64::MIN_POSITIVE) * numeraire;
        result.value *= sign * numeraire;
    }
    results
}

#[derive(Clone, Copy)]
struct Path {
    alpha: f64,
    /// b.
    width: f64,
    /// θ.
    bend: f64,
    /// The y beyond which the integrand is negligible.
    reach: usize,
}

impl Path {
    /// z and dz/dy.
    fn at(&self, y: f64) -> (Complex64, Complex64) {
        let (sin, cos) = self.bend.sin_cos();
        let (sinh, cosh) = (y.sinh(), y.cosh());
        let offset = Complex64::new(sin * sinh * sinh / (cosh + 1.0), cos * sinh);
        (offset * self.width + self.alpha, Complex64::new(sin * sinh, cos * cosh) * self.width)
    }
}

struct Integrand<'a> {
    case: &'a Case,
    law: Law<'a>,
    k: f64,
    k_error: f64,
    s: f64,
    /// Those of R at 0 and 1.
    residues: [f64; 2],
    columns: usize,
}

impl Integrand<'_> {
    fn transform(&self, z: Complex64) -> Complex64 {
        let [at_zero, at_one] = self.residues;
        (z * (at_zero + at_one) - at_zero) / (z * (z - 1.0))
    }

    /// What a column multiplies the integrand by, given the derivatives of ln m.
    fn factor(&self, column: usize, z: Complex64, slope: impl Fn(usize) -> Complex64) -> Complex64 {
        let market = self.case.market;
        // The price goes with this power of the spot.
        let power = if self.case.start.is_some() { Complex64::ONE } else { z };
        match column {
            0 => Complex64::ONE,
            1 => power / market.spot(),
            2 => power * (power - 1.0) / market.spot().powi(2),
            3 => {
                let maturity = self.law.model().values().len();
                (1.0 - z) * market.rate() + z * market.dividend() - slope(maturity)
            }
            4 => (z - 1.0) * self.case.term(),
            _ => slope(column - 5),
        }
    }

    /// The derivatives of ln m at each point, if Greeks are wanted.
    fn gradients(&self, points: &[Complex64]) -> impl Fn(usize, usize) -> Complex64 {
        let variables = self.law.model().values().len() + 1;
        let mut gradients = Vec::new();
        if self.columns > 1 {
            let blocks = ComplexBlock::pack(points);
            gradients.resize(blocks.len() * variables, ComplexBlock::default());
            self.law.sample_with_gradients(&blocks, &mut blocks.clone(), &mut gradients);
        }
        move |point, variable| gradients[point / LANES * variables + variable].get(point % LANES)
    }

    /// ln(|m| Σ|factor|) at each point.
    fn log_sizes(&self, points: &[Complex64]) -> Vec<f64> {
        let gradients = self.gradients(points);
        let size = |(point, log): (usize, Complex64)| {
            let factor = |column| self.factor(column, points[point], |i| gradients(point, i));
            log.re + (0..self.columns).map(|column| factor(column).l1_norm()).sum::<f64>().ln()
        };
        self.law.log_mgf_many(points).into_iter().enumerate().map(size).collect()
    }

    /// The real α at which the integrand is least, and how far from there its exponent changes by 1.
    fn saddle(&self, strip: Strip) -> (f64, f64) {
        let mut alphas = BETWEEN_POLES.map(Complex64::from).to_vec();
        for (pole, edge) in [(0.0, strip.lower()), (1.0, strip.upper())] {
            let room = EDGE_SHARE * (edge - pole);
            for distance in (0..LADDER).map(|step| 0.1 * 2_f64.sqrt().powi(step)) {
                alphas.push((pole + distance.min(room.abs()).copysign(edge - 0.5)).into());
                if distance > room.abs() {
                    break;
                }
            }
        }
        let sizes = self
            .log_sizes(&alphas)
            .into_iter()
            .zip(&alphas)
            .map(|(log, z)| (log - z.re * self.k - (z.re * (z.re - 1.0)).abs().ln(), z.re));
        let finite = sizes.filter(|size| size.0.is_finite());
        let alpha = finite.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.5, |least| least.1);
        let peak = self.law.log_mgf(alpha.into());
        let change = |omega: f64| {
            let log = self.law.log_mgf(Complex64::new(alpha, omega));
            (log - peak - Complex64::I * omega * self.k).norm()
        };

        let singularities = [0.0, 1.0, strip.lower(), strip.upper()];
        let mut width =
            singularities.iter().fold(f64::MAX, |least, z| least.min((alpha - z).abs()));
        while change(width) > 1.0 && width > ROUNDING {
            width *= 0.5;
        }
        (alpha, width)
    }

    /// The path with its reach, and a cost that is infinite if the integrand does not die away.
    fn survey(&self, path: Path) -> (Path, f64) {
        let count = (FARTHEST / path.width).ln() as usize;
        let (points, slopes): (Vec<_>, Vec<_>) = (0..count).map(|y| path.at(y as f64)).unzip();
        let logs = self.log_sizes(&points);
        let size = |y: usize| {
            let z = points[y];
            let envelope = logs[y] + self.law.revival(z.re, z.im) - logs[0];
            (envelope - (z.re - path.alpha) * self.k).exp() * (self.transform(z) * slopes[y]).norm()
        };
        let sizes: Vec<_> = (0..count).map(size).collect();
        let mass: f64 = sizes.iter().sum();
        match sizes.iter().rposition(|&size| size > NEGLIGIBLE * sizes[0]) {
            Some(last) if last + 1 < count && mass.is_finite() => {
                (Path { reach: last + 1, ..path }, last as f64 + mass.ln())
            }
            _ => (path, f64::INFINITY),
        }
    }

    /// Halves the step until two halvings in a row change no column by more than its rounding.
    fn integrate(&self, path: &Path) -> Vec<Reference> {
        let mut sums = vec![Reference { value: 0.0, error: 0.0 }; self.columns];
        let mut settled = vec![0; self.columns];
        for halving in 0..=HALVINGS[1] {
            let step = 0.5_f64.powi(halving);
            let new = (0..=path.reach << halving).filter(|node| halving == 0 || node % 2 == 1);
            let added = self.sum(path, &new.map(|node| node as f64 * step).collect::<Vec<_>>());
            for ((sum, added), settled) in sums.iter_mut().zip(added).zip(&mut settled) {
                let value = 0.5 * sum.value + step * added.value / PI;
                let error = 0.5 * sum.error + step * added.error / PI;
                let is_quiet = (value - sum.value).abs() <= error && error.is_finite();
                *settled = if is_quiet { *settled + 1 } else { 0 };
                *sum = Reference { value, error };
            }
            if halving >= HALVINGS[0] && settled.iter().all(|&count| count >= 2) {
                break;
            }
        }
        // The last change was within the rounding error, so what the step still leaves out may be too.
        let judged = |(sum, count): (Reference, _)| {
            let trusted = sum.error <= (TRUSTED[0] * sum.value.abs()).max(TRUSTED[1]);
            if count >= 2 && trusted {
                Reference { error: 2.0 * sum.error, ..sum }
            } else {
                Reference::UNKNOWN
            }
        };
        sums.into_iter().zip(settled).map(judged).collect()
    }

    /// Each column's sum of terms at these y, and its rounding error.
    fn sum(&self, path: &Path, nodes: &[f64]) -> Vec<Reference> {
        let (points, slopes): (Vec<_>, Vec<_>) = nodes.iter().map(|&y| path.at(y)).unzip();
        let blocks = ComplexBlock::pack(&points);
        let (mut logs, mut errors) = (blocks.clone(), vec![Block::default(); blocks.len()]);
        let gradients = self.gradients(&points);
        self.law.sample_with_errors(&blocks, &mut logs, &mut errors);

        let mut sums = vec![Reference { value: 0.0, error: 0.0 }; self.columns];
        for (node, &z) in points.iter().enumerate() {
            let (block, lane) = (node / LANES, node % LANES);
            let weight = if nodes[node] == 0.0 { 0.5 } else { 1.0 };
            let exponent = logs[block].get(lane) + (self.s - z) * self.k;
            let price = exponent.exp() * self.transform(z) * slopes[node] * weight;
            let rounding =
                ROUNDING + 2.0 * errors[block][lane] + (z.l1_norm() + 1.0) * self.k_error;
            for (column, sum) in sums.iter_mut().enumerate().filter(|_| exponent.re.exp() != 0.0) {
                let term = price * self.factor(column, z, |i| gradients(node, i));
                let extra = if column > 0 { DERIVATIVE_ROUNDING } else { 0.0 };
                sum.value += term.im;
                sum.error += term.l1_norm() * (rounding + extra);
            }
        }
        sums
    }
}
