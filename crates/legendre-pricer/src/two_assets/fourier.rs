//! Any model of two assets, by inverting a source: the [ratio](super::exchange) of the prices if there is no
//! strike, and otherwise the [positive part](super::mellin) of their difference.

use std::cell::Cell;

use legendre_fourier::{Integrand, Method, Multiplier, Points, Shape, Source, Targets};

use super::contour::{Contour, TAIL_SHARE};
use super::exchange::Ratio;
use super::line::{ALIAS_SHARE, Line};
use super::lognormal;
use super::mellin::PositivePart;
use super::pair::{Pair, Row, combined};
use crate::error::LOST_DIGITS;
use crate::estimate::UNKNOWN;
use crate::refinement::at_seen_rate;
use crate::{Error, Estimate};

/// The work allowed for a chain, in terms of eight values each: about a second and a half.
pub(super) const WORK: usize = 4_000_000;
/// Targets are held between these, where rounding takes over and where the work no longer falls.
const FINEST_TARGET: f64 = 1e-14;
const LOOSEST_TARGET: f64 = 1e-4;
/// The inversion's share of the target.
const INVERSION_SHARE: f64 = 0.5;
/// The terms left out of the sums count this many times: on both sides, in the integral and in two residues.
const TAIL_COUNT: f64 = 8.0;
/// Sums that end within this many terms on each side are not rolled off.
const LATE_ONSET: usize = 1024;
/// Others are first rolled off from here, and then twice as far out each time.
const EARLY_ONSET: usize = 64;

/// The rows of some strikes, which are all 0 or all positive. It takes some of the `work` that is left.
pub(super) fn solve(
    pair: &Pair<'_>,
    log_strikes: &[f64],
    work: &Cell<usize>,
) -> Result<Vec<Row>, Error> {
    let targets = [pair.targets.value, pair.targets.derivative];
    let [value, derivative] = targets.map(|target| target.clamp(FINEST_TARGET, LOOSEST_TARGET));
    let pair = &Pair { targets: Targets { value, derivative }, ..*pair };
    // By Jensen's inequality, the mean of a price's root is below that of its forward unless it is certain.
    let is_certain = |[z1, z2]: [f64; 2]| pair.law.log_mgf(z1.into(), z2.into()) == 0.0.into();
    let rows = match log_strikes[0] {
        _ if is_certain([0.5, 0.0]) && is_certain([0.0, 0.5]) => None,
        f64::NEG_INFINITY => exchange(pair)?.map(|row| vec![row; log_strikes.len()]),
        _ => Some(spreads(pair, log_strikes, work)?),
    };
    Ok(rows.unwrap_or_else(|| log_strikes.iter().map(|&k| lognormal::certain(pair, k)).collect()))
}

/// The row of an exchange option, unless the ratio of the prices is certain.
fn exchange(pair: &Pair<'_>) -> Result<Option<Row>, Error> {
    let multipliers = Ratio(pair).multipliers();
    let poles = [0, 1].map(|pole| {
        let at_pole = |multiplier: &Multiplier| Estimate::new(multiplier.at_poles()[pole], 0.0);
        (multipliers.iter().map(at_pole).collect(), 0.0)
    });
    let calls =
        Calls { source: &Ratio(pair), multipliers: &multipliers, poles: &poles, scale: [0.0; 2] };
    Ok(calls.rows(pair, &[pair.log_ratio], &|_, _| 0.0)?.and_then(|mut rows| rows.pop()))
}

/// The rows of positive strikes. If the sums must be rolled off, that is done ever further out, and the
/// changes give its error.
fn spreads(pair: &Pair<'_>, log_strikes: &[f64], work: &Cell<usize>) -> Result<Vec<Row>, Error> {
    let line = Line::plan(pair)?;
    let range = [f64::min, f64::max].map(|pick| log_strikes.iter().copied().fold(f64::NAN, pick));
    let source = |onset| PositivePart::new(Contour::new(pair, line, onset, range, work));
    let (mut onset, mut next) = (LATE_ONSET, source(LATE_ONSET));
    if next.is_rolled_off.get() {
        (onset, next) = (EARLY_ONSET, source(EARLY_ONSET));
    }
    let (mut passes, mut best) =
        (Vec::new(), vec![vec![UNKNOWN; pair.columns()]; log_strikes.len()]);
    loop {
        let before = work.get();
        let rows = pass(pair, &next, log_strikes);
        if work.get() == 0 {
            return Ok(best);
        }
        if !next.is_rolled_off.get() {
            return rows;
        }
        passes.push(rows?);
        if let [.., oldest, older, newest] = &passes[..] {
            for (strike, row) in best.iter_mut().enumerate() {
                for (column, best) in row.iter_mut().enumerate() {
                    *best = at_seen_rate([oldest, older, newest].map(|rows| rows[strike][column]));
                }
            }
            // A later roll-off is no help to a row that misses without it.
            let is_final = |(row, own): (&Row, &Row)| pair.is_met(row) || !pair.is_met(own);
            if best.iter().zip(newest).all(is_final) {
                return Ok(best);
            }
            // The next pass would take twice the work of this one.
            if 2 * (before - work.get()) > work.get() {
                work.set(0);
                return Ok(best);
            }
        }
        onset *= 2;
        next = source(onset);
    }
}

/// The rows from one source, with every error but that of the roll-off.
fn pass(
    pair: &Pair<'_>,
    source: &PositivePart<'_>,
    log_strikes: &[f64],
) -> Result<Vec<Row>, Error> {
    let columns =
        (0..source.variables()).map(|column| Multiplier::ZERO.with_derivative(column, 1.0));
    let multipliers = &Vec::from_iter([Multiplier::ONE].into_iter().chain(columns));
    let (poles, scale) = (&source.poles, [source.log_chance, source.log_mean]);
    let share = ALIAS_SHARE + TAIL_COUNT * TAIL_SHARE;
    let own = |column, log_strike| share * pair.target(column) + source.noise_in_call(log_strike);
    Calls { source, multipliers, poles, scale }.rows(pair, log_strikes, &own)?.ok_or(LOST_DIGITS)
}

/// Calls on an amount μe^X, which is paid with the chance p.
struct Calls<'a> {
    /// The transform of X.
    source: &'a dyn Source,
    multipliers: &'a [Multiplier],
    /// The rows of p and of pμ, and the logarithms of their units.
    poles: &'a [(Row, f64); 2],
    /// ln p and ln μ.
    scale: [f64; 2],
}

impl Calls<'_> {
    /// A row for each strike, unless X is certain. The source adds its `own` error in each column and strike.
    fn rows(
        &self,
        pair: &Pair<'_>,
        log_strikes: &[f64],
        own: &dyn Fn(usize, f64) -> f64,
    ) -> Result<Option<Vec<Row>>, Error> {
        let [log_chance, log_mean] = self.scale;
        let unit = (log_chance + log_mean).exp();
        let points = Points::new(&Vec::from_iter(log_strikes.iter().map(|k| k - log_mean)));
        let [value, derivative] = [pair.targets.value, pair.targets.derivative]
            .map(|target| INVERSION_SHARE * target / unit);
        let integrand = Integrand::new(self.source, Shape::Ramp).with_multipliers(self.multipliers);
        let inversion =
            integrand.invert(&points.map_err(|_| LOST_DIGITS)?, Targets { value, derivative });
        let Some(inversion) = inversion else { return Ok(None) };
        if inversion.method() == Method::LostDigits {
            return Err(LOST_DIGITS);
        }
        let ([cash, asset], weights) = (self.poles, inversion.residue_weights());
        let row = |(strike, &log_strike): (usize, &f64)| {
            let amounts = [-(log_strike + cash.1).exp(), asset.1.exp()];
            let result = |column: usize| {
                let residue = |pole: usize| {
                    let (found, weights) = (self.poles[pole].0[column], weights[pole]);
                    let doubt = weights.error + weights.above.abs() * pair.rounding;
                    let error = weights.above.abs() * found.error() + doubt * found.value().abs();
                    (amounts[pole], Estimate::new(weights.above * found.value(), error))
                };
                let integral = inversion.integral(strike, column);
                // Rounding the forwards moves the value by at most twice the long delta, which is at most 1.
                let own = Estimate::new(0.0, own(column, log_strike) + 2.0 * pair.rounding);
                let integral = Estimate::new(integral.value, integral.error);
                combined(&[(unit, integral), residue(0), residue(1), (1.0, own)])
            };
            (0..pair.columns()).map(result).collect()
        };
        Ok(Some(log_strikes.iter().enumerate().map(row).collect()))
    }
}
