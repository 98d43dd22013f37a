//! Two baselines on our own vector kernels: a plain COS pricer (Fang and Oosterlee, 2008), which
//! shows what SIMD alone buys, and the model's evaluations alone.

use std::f64::consts::PI;

use charfn_models::Law;
use charfn_simd::{Block, ComplexBlock, ComplexLanes, Field, Kernel, LANES, Lanes, dispatch};

/// Calls with no carry from `terms` cosines, a multiple of eight, on this range of ln(S_T/K). There is
/// no planning and no error bound.
pub(super) fn calls(
    law: &Law<'_>,
    spot: f64,
    strikes: &[f64],
    terms: usize,
    range: [f64; 2],
) -> Vec<f64> {
    let spacing = PI / (range[1] - range[0]);
    dispatch(Calls { values: sample(law, terms, spacing), spacing, lower: range[0], spot, strikes })
}

/// The characteristic function at `count` multiples of `spacing`.
pub(super) fn sample(law: &Law<'_>, count: usize, spacing: f64) -> Vec<ComplexBlock> {
    let points: Vec<_> = (0..count / LANES)
        .map(|block| ComplexBlock { re: [0.0; LANES], im: frequencies(block, spacing) })
        .collect();
    let mut values = vec![ComplexBlock::default(); points.len()];
    law.sample(&points, &mut values);
    dispatch(Exponentiate(&mut values));
    values
}

fn frequencies(block: usize, spacing: f64) -> Block {
    std::array::from_fn(|lane| (block * LANES + lane) as f64 * spacing)
}

struct Exponentiate<'a>(&'a mut [ComplexBlock]);

impl Kernel for Exponentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        for block in self.0 {
            *block = ComplexLanes::load(lanes, block).exp().store();
        }
    }
}

struct Calls<'a> {
    values: Vec<ComplexBlock>,
    spacing: f64,
    lower: f64,
    spot: f64,
    strikes: &'a [f64],
}

impl Kernel for Calls<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<f64> {
        let Self { mut values, spacing, lower, spot, strikes } = self;
        // Each value times the put's cosine coefficient over [lower, 0], and e^(−iu × lower).
        for (block, value) in values.iter_mut().enumerate() {
            let u = lanes.load(&frequencies(block, spacing));
            let turn = ComplexLanes::cis(u * -lower);
            let exponential = (u.mul_add(turn.im, turn.re) - lower.exp()) / (u * u + 1.0);
            let flat = V::select(lanes.lt(u), turn.im / u, lanes.splat(-lower));
            let weight =
                V::select(lanes.lt(u), lanes.splat(2.0), lanes.splat(1.0)) * (spacing / PI);
            *value = (ComplexLanes::load(lanes, value) * turn)
                .scale((flat - exponential) * weight)
                .store();
        }

        let mut prices = Vec::with_capacity(strikes.len() + LANES);
        for chunk in strikes.chunks(LANES) {
            let strike = lanes.load(&std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]));
            let turn = ComplexLanes::cis((strike * spot.recip()).ln() * -spacing);
            let (double, mut chains) = (turn * turn, [ComplexLanes::new(lanes, lanes); 2]);
            for block in values.iter().rev() {
                for lane in (0..LANES).rev() {
                    let term =
                        ComplexLanes::new(lanes.splat(block.re[lane]), lanes.splat(block.im[lane]));
                    chains[lane % 2] = chains[lane % 2].mul_add(double, term);
                }
            }
            let put = chains[1].mul_add(turn, chains[0]).re;
            prices.extend(((put - 1.0) * strike + spot).store());
        }
        prices.truncate(strikes.len());
        prices
    }
}
