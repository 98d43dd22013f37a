//! Sums the terms by Legendre series on panels of log-strikes: the cheaper way for many strikes.
//!
//! On a panel with centre k₀ and half-width w, S(k) = Σ Aₙ Pₙ((k − k₀)/w), where
//!
//! Aₙ = (2n + 1) Re Σⱼ tⱼ e^(−iωⱼk₀) (−i)ⁿ jₙ(ωⱼw).

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, Mask, dispatch};

use super::table::{RUNGS, TERMS, Table};
use super::terms::{Terms, indices};
use crate::engine::{Aims, Sum, Window, cost};

/// The highest frequency times the half-width that a series usually resolves. Panels narrow from
/// here until the dropped degrees meet their share of the tolerance.
const USUAL_PHASE: f64 = 22.0;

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
    let panels = 1.0 + window.width() * samples * spacing / (1.5 * USUAL_PHASE);
    panels * (cost::SERIES + samples * cost::SERIES_TERM) + window.lanes() * cost::SERIES_STRIKE
}

/// The sums, unless no table is fine enough for the `aims`.
pub(super) fn sum(terms: &mut Terms, window: &Window, aims: Aims) -> Option<Vec<Sum>> {
    dispatch(Series { terms, window, aims })
}

struct Series<'a> {
    terms: &'a mut Terms,
    window: &'a Window,
    aims: Aims,
}

impl Kernel for Series<'_> {
    type Output = Option<Vec<Sum>>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Option<Vec<Sum>> {
        let Self { terms, window, aims } = self;
        let table = choose_table(lanes, terms, aims)?;
        let (start, width) = (window.ends[0], 2.0 * table.step / terms.spacing);
        let columns = terms.columns.len();
        for column in &mut terms.columns {
            // The rounding of a strike's place in its panel.
            column.fixed +=
                column.slope * 2.0 * f64::EPSILON * (window.width() + width + start.abs());
        }

        let panels = (window.width() * width.recip()) as usize + 1;
        let mut series = vec![[0.0; TERMS]; panels * columns];
        let mut turned = vec![ComplexBlock::default(); terms.most_blocks()];
        for (panel, series) in series.chunks_mut(columns).enumerate() {
            let angle = -terms.spacing * (start + (panel as f64 + 0.5) * width);
            let first = ComplexLanes::cis(indices(lanes, 0) * angle);
            let step = ComplexLanes::cis(lanes.splat(LANES as f64 * angle));
            for (column, series) in series.iter_mut().enumerate() {
                let mut turn = first;
                for (turned, term) in turned.iter_mut().zip(terms.column(column)) {
                    *turned = (ComplexLanes::load(lanes, term) * turn).store();
                    turn = turn * step;
                }
                expand(lanes, &turned[..terms.columns[column].blocks], table, series);
            }
        }

        let mut sums = Vec::with_capacity(window.blocks.len() * columns);
        for strikes in &window.blocks {
            let place = (lanes.load(&strikes.k) - start) * width.recip();
            for (index, column) in terms.columns.iter().enumerate() {
                let value = evaluate(&series[index..], columns, place);
                sums.push(Sum { value: value.store(), error: column.error(lanes, strikes) });
            }
        }
        Some(sums)
    }
}

/// The table with the widest panels whose dropped degrees meet the aims. Adds those to the errors.
#[inline(always)]
fn choose_table<V: Lanes>(lanes: V, terms: &mut Terms, aims: Aims) -> Option<&'static Table> {
    let mut dropped = Vec::with_capacity(terms.columns.len());
    'rungs: for rung in Table::rung(USUAL_PHASE / (terms.most_blocks() * LANES) as f64)..RUNGS {
        let table = Table::get(rung);
        let Some(rows) = table.rows.get(..terms.most_blocks()) else { continue };
        dropped.clear();
        for column in 0..terms.columns.len() {
            let mut sum = lanes;
            for (term, row) in terms.column(column).iter().zip(rows) {
                let size = lanes.load(&term.re).abs() + lanes.load(&term.im).abs();
                sum = size.mul_add(lanes.load(&row.remainder), sum);
            }
            // An aim below the rounding error is not worth narrower panels.
            if sum.sum() > aims.of(column).max(terms.columns[column].fixed / 4.0) {
                continue 'rungs;
            }
            dropped.push(sum.sum());
        }
        for (column, dropped) in terms.columns.iter_mut().zip(dropped) {
            column.fixed += dropped;
        }
        return Some(table);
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

/// The value at each `place`, counted in panels, where every `stride`-th series is the next panel's.
/// Strikes in order mostly share a panel. Others take one pass for each panel they touch.
#[inline(always)]
fn evaluate<V: Lanes>(series: &[[f64; TERMS]], stride: usize, place: V) -> V {
    let (places, mut value, mut pending) = (place.store(), place, u8::MAX);
    while pending != 0 {
        let panel = places[pending.trailing_zeros() as usize] as u32;
        let within = place - f64::from(panel);
        let inside = place.splat(0.0).le(within) & within.lt(place.splat(1.0));
        value = V::select(
            inside,
            clenshaw(&series[panel as usize * stride], within + within - 1.0),
            value,
        );
        pending &= !inside.bits();
    }
    value
}

/// Σ aₙ pₙ(t) by Clenshaw's rule. Even and odd degrees form two chains, and each step puts one
/// operation on its chain.
#[inline(always)]
fn clenshaw<V: Lanes>(series: &[f64; TERMS], t: V) -> V {
    let square = t * t;
    let mut sums = [t.splat(series[TERMS - 2]), t.splat(series[TERMS - 1])];
    let mut later = [t.splat(0.0); 2];
    for pair in (0..TERMS / 2 - 1).rev() {
        for parity in 0..2 {
            let n = 2 * pair + parity;
            let (shift, factor) = RECURRENCE[n];
            let rest = later[parity].mul_add(t.splat(factor), t.splat(series[n]));
            (later[parity], sums[parity]) =
                (sums[parity], sums[parity].mul_add(square - shift, rest));
        }
    }
    sums[1].mul_add(t, sums[0])
}
