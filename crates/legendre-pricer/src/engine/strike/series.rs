//! Sums the terms by Legendre series on panels of log-strikes: the cheaper way for many strikes.
//!
//! On a panel with centre k₀ and half-width w, S(k) = Σ Aₙ Pₙ((k − k₀)/w), where
//!
//! Aₙ = (2n + 1) Re Σⱼ tⱼ e^(−iωⱼk₀) (−i)ⁿ jₙ(ωⱼw).

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, Mask, dispatch};

use super::table::{LEADING, RUNGS, TERMS, Table};
use super::terms::{Terms, indices};
use crate::engine::{Aims, Sum, Window, cost};

/// The highest frequency times the half-width that a series usually resolves. Panels narrow from
/// here until the dropped degrees meet their share of the tolerance.
const USUAL_PHASE: f64 = 22.0;
/// By how much they narrow on average.
const USUAL_NARROWING: f64 = 0.75;
/// Panels narrow further, which shortens their series, while each still holds this many strikes.
const CROWD: f64 = 96.0;
/// The most that they narrow for that reason.
const MOST_NARROWING: f64 = 0.25;
/// An aim below this share of a column's other errors is not worth more work.
const NEGLIGIBLE_SHARE: f64 = 0.25;

/// The monic Legendre polynomials satisfy pₙ₊₁ = t pₙ − cₙ pₙ₋₁ with cₙ = n²/(4n² − 1). Two steps of
/// that give pₙ₊₂ = (t² − cₙ − cₙ₊₁) pₙ − cₙ₋₁cₙ pₙ₋₂. These are cₙ + cₙ₊₁ and −cₙ₊₁cₙ₊₂.
const RECURRENCE: [(f64, f64); TERMS] = {
    const fn c(n: usize) -> f64 {
        (n * n) as f64 / (4.0 * (n * n) as f64 - 1.0)
    }
    let mut factors = [(0.0, 0.0); TERMS];
    let mut n = 0;
    while n < TERMS {
        factors[n] = (c(n) + c(n + 1), -c(n + 1) * c(n + 2));
        n += 1;
    }
    factors
};

pub(super) fn cost(window: &Window, samples: usize, spacing: f64) -> f64 {
    let samples = samples as f64;
    let panels = 1.0 + window.width() * samples * spacing / (2.0 * USUAL_PHASE * USUAL_NARROWING);
    panels * (cost::SERIES + samples * cost::SERIES_TERM) + window.lanes() * cost::SERIES_STRIKE
}

/// The sums, unless no table is fine enough for the `aims`.
pub(super) fn sum(terms: &Terms, window: &Window, aims: Aims) -> Option<Vec<Sum>> {
    dispatch(Summation { terms, window, aims })
}

/// The coefficients of the monic polynomials on one panel, and how many pairs of them are summed.
#[derive(Clone, Copy)]
struct Series {
    coefficients: [f64; TERMS],
    pairs: usize,
}

struct Summation<'a> {
    terms: &'a Terms,
    window: &'a Window,
    aims: Aims,
}

impl Kernel for Summation<'_> {
    type Output = Option<Vec<Sum>>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Option<Vec<Sum>> {
        let Self { terms, window, aims } = self;
        let (start, columns) = (window.ends[0], terms.columns.len());
        let mut sums = vec![Sum::default(); window.blocks.len() * columns];
        let (mut panels, mut turned) = (Vec::new(), Vec::new());
        for (index, mut column) in terms.columns.iter().copied().enumerate() {
            // Half the aim is for the degrees beyond the table, and half for those chopped below.

            let aim = 0.5 * aims.of(index).max(column.fixed * NEGLIGIBLE_SHARE);
            let crowded_step = 0.5 * terms.spacing * window.width() * CROWD / window.lanes();
            let (table, dropped) = choose_table(lanes, terms.column(index), crowded_step, aim)?;
            let width = 2.0 * table.step / terms.spacing;

            panels.clear();
            let mut chopped = 0.0_f64;
            for panel in 0..=(window.width() * width.recip()) as usize {
                let angle = -terms.spacing * (start + (panel as f64 + 0.5) * width);
                let mut turn = ComplexLanes::cis(indices(lanes, 0) * angle);
                let step = ComplexLanes::cis(lanes.splat(LANES as f64 * angle));
                turned.clear();
                for term in terms.column(index) {
                    turned.push((ComplexLanes::load(lanes, term) * turn).store());
                    turn = turn * step;
                }
                let mut series = Series { coefficients: [0.0; TERMS], pairs: TERMS / 2 };
                expand(lanes, &turned, table, &mut series.coefficients);
                chopped = chopped.max(series.chop(aim));
                panels.push(series);
            }

            let place_error = 2.0 * f64::EPSILON * (window.width() + width + start.abs());
            column.fixed += dropped + chopped + column.slope * place_error;
            for (strikes, sum) in
                window.blocks.iter().zip(sums[index..].iter_mut().step_by(columns))
            {
                let value = evaluate(&panels, (lanes.load(&strikes.k) - start) * width.recip());
                *sum = Sum { value: value.store(), error: column.error(lanes, strikes) };
            }
        }
        Some(sums)
    }
}

impl Series {
    /// Leaves out the highest degrees while their Legendre coefficients sum to at most `aim`, and
    /// returns that sum.
    #[inline(always)]
    fn chop(&mut self, aim: f64) -> f64 {
        let mut chopped = 0.0;
        while self.pairs > 1 {
            let size = |n: usize| self.coefficients[n].abs() * LEADING[n].recip();
            let with_pair = chopped + size(2 * self.pairs - 1) + size(2 * self.pairs - 2);
            if with_pair > aim {
                break;
            }
            (self.pairs, chopped) = (self.pairs - 1, with_pair);
        }
        chopped
    }
}

/// The table with the widest panels whose dropped degrees meet the aim, and the bound on those.
#[inline(always)]
fn choose_table<V: Lanes>(
    lanes: V,
    terms: &[ComplexBlock],
    crowded_step: f64,
    aim: f64,
) -> Option<(&'static Table, f64)> {
    let usual_step = USUAL_PHASE / (terms.len() * LANES) as f64;
    let first =
        Table::rung(crowded_step.clamp(usual_step * MOST_NARROWING, usual_step)).min(RUNGS - 1);
    for rung in first..RUNGS {
        let table = Table::get(rung);
        let Some(rows) = table.rows.get(..terms.len()) else { continue };
        let mut dropped = lanes;
        for (term, row) in terms.iter().zip(rows) {
            let size = lanes.load(&term.re).abs() + lanes.load(&term.im).abs();
            dropped = size.mul_add(lanes.load(&row.remainder), dropped);
        }
        if dropped.sum() <= aim {
            return Some((table, dropped.sum()));
        }
    }
    None
}

/// The coefficients of one panel, four at a time so that their sums stay in registers.
#[inline(always)]
fn expand<V: Lanes>(lanes: V, turned: &[ComplexBlock], table: &Table, series: &mut [f64; TERMS]) {
    for first in (0..TERMS).step_by(4) {
        let mut sums = [lanes; 4];
        for (term, row) in turned.iter().zip(&table.rows) {
            let parts = [lanes.load(&term.re), lanes.load(&term.im)];
            for n in 0..4 {
                sums[n] = parts[n % 2].mul_add(lanes.load(&row.coefficients[first + n]), sums[n]);
            }
        }
        for n in 0..4 {
            series[first + n] = sums[n].sum();
        }
    }
}

/// The value at each `place`, counted in panels. Strikes in order mostly share a panel. Others take
/// one pass for each panel they touch.
#[inline(always)]
fn evaluate<V: Lanes>(panels: &[Series], place: V) -> V {
    let (places, mut value, mut pending) = (place.store(), place, u8::MAX);
    while pending != 0 {
        let panel = places[pending.trailing_zeros() as usize] as u32;
        let within = place - f64::from(panel);
        let inside = place.splat(0.0).le(within) & within.lt(place.splat(1.0));
        value = V::select(inside, clenshaw(&panels[panel as usize], within + within - 1.0), value);
        pending &= !inside.bits();
    }
    value
}

/// Σ aₙ pₙ(t) by Clenshaw's rule. Even and odd degrees form two chains, and each step puts one
/// operation on its chain.
#[inline(always)]
fn clenshaw<V: Lanes>(series: &Series, t: V) -> V {
    let square = t * t;
    let (mut sums, mut later) = ([t.splat(0.0); 2], [t.splat(0.0); 2]);
    let steps = series.coefficients.as_chunks::<2>().0.iter().zip(RECURRENCE.as_chunks::<2>().0);
    for (coefficients, factors) in steps.take(series.pairs).rev() {
        for parity in 0..2 {
            let (shift, factor) = factors[parity];
            let rest = later[parity].mul_add(t.splat(factor), t.splat(coefficients[parity]));
            (later[parity], sums[parity]) =
                (sums[parity], sums[parity].mul_add(square - shift, rest));
        }
    }
    sums[1].mul_add(t, sums[0])
}
