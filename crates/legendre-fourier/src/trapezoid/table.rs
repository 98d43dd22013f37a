//! The Legendre coefficients of e^(−ixt) on [−1, 1], at x = j × step. They depend on no source.
//!
//! The identity ∫ Pₙ(t) e^(−ixt) dt = 2(−i)ⁿ jₙ(x) gives them as (2n + 1)(−i)ⁿ jₙ(x). Steps lie on a
//! fixed ladder, so each table is built once, on first use. All of them together take under 4 MB.

use std::sync::OnceLock;

use charfn_simd::{Block, LANES};

use super::ladder::MOST_SAMPLES;

/// The terms of each series. More would make fewer, longer series, and each point dearer.
pub(super) const TERMS: usize = 24;
/// The largest x tabulated. Beyond it, the series misses more than the whole term.
const LARGEST_ARGUMENT: f64 = 36.0;
/// For x ≤ 36, (2n + 1) jₙ(x) is below 10⁻¹⁹ from this order on, and falls faster than by halves.
const ORDERS: usize = 80;

const FIRST_STEP: f64 = 2.0;
const RUNGS_PER_HALVING: f64 = 3.0;
pub(super) const RUNGS: usize = 27;

/// Eight values of x.
#[repr(align(64))]
pub(super) struct Row {
    /// The real part of the coefficient for even n, and minus the imaginary part for odd n.
    pub(super) coefficients: [Block; TERMS],
    /// The sum of the moduli of the coefficients left out. As |Pₙ| ≤ 1, it bounds the error.
    pub(super) remainder: Block,
}

pub(super) struct Table {
    pub(super) step: f64,
    pub(super) rows: Vec<Row>,
}

impl Table {
    /// The rung whose step is nearest to this one in ratio.
    pub(super) fn rung(step: f64) -> usize {
        ((FIRST_STEP / step).log2() * RUNGS_PER_HALVING + 0.5) as usize
    }

    pub(super) fn get(rung: usize) -> &'static Self {
        static TABLES: [OnceLock<Table>; RUNGS] = [const { OnceLock::new() }; RUNGS];
        // Few bits, so that every multiple of the step is exact.
        let step = || f64::from((FIRST_STEP / (rung as f64 / RUNGS_PER_HALVING).exp2()) as f32);
        TABLES[rung].get_or_init(|| Self::new(step()))
    }

    fn new(step: f64) -> Self {
        let count = ((LARGEST_ARGUMENT / step) as usize).min(MOST_SAMPLES) / LANES;
        let row = |index: usize| {
            let mut row = Row { coefficients: [[0.0; LANES]; TERMS], remainder: [0.0; LANES] };
            let mut wave = [0.0; ORDERS];
            for lane in 0..LANES {
                let x = (index * LANES + lane) as f64 * step;
                legendre_poly::plane_wave(x, &mut wave).expect("the argument and orders are small");
                for (kept, coefficient) in row.coefficients.iter_mut().zip(wave) {
                    kept[lane] = coefficient;
                }
                row.remainder[lane] = wave[TERMS..].iter().map(|dropped| dropped.abs()).sum();
            }
            row
        };
        Self { step, rows: (0..count).map(row).collect() }
    }
}
