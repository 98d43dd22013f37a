//! Cutting a sampled function between two of its points, at a barrier or at a boundary of exercise.
//!
//! Dropping the samples on one side would misplace the cut by up to a cell. Instead each cell is integrated as the
//! polynomial through the nearest 32 samples, up to the cut. Away from it that gives every sample the weight 1
//! or 0, as in the trapezoid rule, so only those 32 need a correction. The FFT of the weighted samples is then the
//! Fourier series of the function that was cut, as accurately as if it were smooth.

use std::array::from_fn;
use std::sync::LazyLock;

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};

use crate::exotic::value::{RULE, TERMS, ValuePanel, basis, root};

/// The samples on each side of a cell that determine the function in it.
pub(crate) const HALF_STENCIL: usize = 16;
pub(crate) const STENCIL: usize = 2 * HALF_STENCIL;
const BLOCKS: usize = STENCIL / LANES;
/// Newton's method stops once a cut is misplaced by this little, times the change over the cell.
const ROOT_ERROR: f64 = 1e-14;

/// The samples around a cell, or a weight for each.
pub(crate) type Stencil = [f64; STENCIL];

struct Tables {
    /// On the middle cell, the polynomial that is 1 at each sample and 0 at the others. It is about a half wave
    /// there, so a panel holds it to rounding.
    cardinals: [ValuePanel; STENCIL],
    /// Their coefficients, by degree.
    values: [Stencil; TERMS],
    /// Those of the corrections for a cut at each point of the cell.
    cuts: [Stencil; TERMS],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let cardinal = |own: usize, t: f64| {
        let place = HALF_STENCIL as f64 - 0.5 + 0.5 * t;
        let others = (0..STENCIL).filter(|&other| other != own);
        others.map(|other| (place - other as f64) / (own as f64 - other as f64)).product()
    };
    let cardinals: [_; STENCIL] =
        from_fn(|own| RULE.interpolate(&RULE.nodes().map(|t| cardinal(own, t))));
    let cut = |own: usize| {
        // The cells below this one give the sample what this one gives to the samples after it.
        let below: f64 = cardinals[own + 1..].iter().map(|later| later[0]).sum();
        let inside = |t: f64| {
            0.5 * RULE.gauss().on(-1.0, t).map(|(u, weight)| weight * cardinal(own, u)).sum::<f64>()
        };
        RULE.interpolate(&RULE.nodes().map(|t| below + inside(t) - f64::from(own < HALF_STENCIL)))
    };
    let by_degree =
        |panels: &[ValuePanel; STENCIL]| from_fn(|degree| from_fn(|own| panels[own][degree]));
    Tables { values: by_degree(&cardinals), cuts: by_degree(&from_fn(cut)), cardinals }
});

/// One of the tables at a fraction of the cell.
struct Read<'a>(&'a [Stencil; TERMS], f64);

impl Kernel for Read<'_> {
    type Output = Stencil;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Stencil {
        let (basis, mut sums) =
            (basis(lanes.splat(2.0 * self.1 - 1.0)), [lanes.splat(0.0); BLOCKS]);
        for (coefficients, polynomial) in self.0.iter().zip(basis) {
            let blocks: &[Block] = coefficients.as_chunks().0;
            for block in 0..BLOCKS {
                sums[block] = lanes.load(&blocks[block]).mul_add(polynomial, sums[block]);
            }
        }
        let mut weights = [0.0; STENCIL];
        for (block, sum) in weights.as_chunks_mut().0.iter_mut().zip(sums) {
            *block = sum.store();
        }
        weights
    }
}

/// The share of each sample in the value at a fraction of the cell.
pub(crate) fn interpolation(fraction: f64) -> Stencil {
    dispatch(Read(&TABLES.values, fraction))
}

/// Completes some `sums` that hold a function's `samples` up to the cell, so that they hold it up to a fraction of
/// the cell.
pub(crate) fn add_cut(sums: &mut Stencil, samples: &Stencil, fraction: f64) {
    let weights = dispatch(Read(&TABLES.cuts, fraction));
    (0..STENCIL).for_each(|at| sums[at] += weights[at] * samples[at]);
}

/// The fraction of the cell at which a function is 0, if its samples change sign there.
pub(crate) fn crossing(samples: &Stencil) -> f64 {
    struct Fit<'a>(&'a Stencil);
    impl Kernel for Fit<'_> {
        type Output = ValuePanel;

        #[inline(always)]
        fn run<V: Lanes>(self, lanes: V) -> ValuePanel {
            let (cardinals, mut panel) = (&TABLES.cardinals, ValuePanel::ZERO);
            for (&sample, cardinal) in self.0.iter().zip(cardinals) {
                panel.add_scaled(lanes, sample, cardinal);
            }
            panel
        }
    }
    let (lower, upper) = (samples[HALF_STENCIL - 1], samples[HALF_STENCIL]);
    // Newton's method fails only where the function is nearly tangent to 0, so that the place hardly matters.
    let found = root(&dispatch(Fit(samples)), ROOT_ERROR * (lower - upper).abs());
    found.map_or(lower / (lower - upper), |(t, _)| 0.5 * (t + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_is_interpolated_and_its_zero_is_found() {
        let wave = |place: f64| (0.7 * (place - 15.3)).sin();
        let samples = from_fn(|at| wave(at as f64));
        let value: f64 =
            interpolation(0.8).iter().zip(samples).map(|(share, own)| share * own).sum();
        assert!((value - wave(15.8)).abs() < 1e-14);
        assert!((crossing(&samples) - 0.3).abs() < 1e-12);
    }
}
