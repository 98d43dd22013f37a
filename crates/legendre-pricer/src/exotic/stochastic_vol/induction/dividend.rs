//! A cash dividend: the value just before it is the value just after, at the price less the dividend.

use std::array::from_fn;

use charfn_simd::{Kernel, LANES, Lanes, dispatch};

use super::domain::Domain;
use crate::exotic::contract::{BoundedPut, Date};
use crate::exotic::induction::Dividend;
use crate::exotic::stochastic_vol::value::{Axis, HALF_STENCIL, STENCIL, Stencil, interpolation};

/// The nanoseconds that one sample takes to be prepared, and to be read in one row.
const PREPARATION_COST: f64 = 100.0;
const READING_COST: f64 = 8.0;

/// Where each sample of a row comes from. It is the same at every variance.
pub(super) struct Resampling {
    origins: Vec<Origin>,
    /// A row with half a stencil more at each end.
    padded: Vec<f64>,
}

struct Origin {
    /// Where its stencil begins in the padded row, and the shares of those samples.
    from: usize,
    shares: Stencil,
    /// The share of the sample itself. Nothing moves at the ends of the period, which keeps the value smooth there.
    unmoved: f64,
}

impl Resampling {
    /// That of a date's dividend. The lowest price of the inner range stands for all lower ones.
    pub(super) fn new(put: &BoundedPut, date: &Date, axis: &Axis, domain: &Domain) -> Self {
        let floor = put.sign * domain.inner[usize::from(put.sign < 0.0)];
        let dividend = Dividend {
            sign: put.sign,
            in_shares: put.tilt != 0.0,
            log_amount: date.dividend.ln(),
            floor,
        };
        let origin = |((image, left), taper): ((f64, f64), f64)| {
            let place = axis.place(image).clamp(0.0, (axis.points() - 1) as f64);
            let factor = if dividend.in_shares { taper * left } else { taper };
            let shares = interpolation(place.fract()).map(|share| factor * share);
            Origin { from: place as usize + 1, shares, unmoved: 1.0 - taper }
        };
        let images = dispatch(Images(dividend, axis));
        Self {
            origins: images.into_iter().zip(axis.taper(domain.outer)).map(origin).collect(),
            padded: Vec::new(),
        }
    }

    /// The nanoseconds that it takes on some `rows`, by a model of the cost.
    pub(super) fn cost(&self, rows: usize) -> f64 {
        self.origins.len() as f64 * (PREPARATION_COST + READING_COST * rows as f64)
    }

    /// Makes a row the value before the dividend.
    pub(super) fn apply(&mut self, samples: &mut [f64]) {
        self.padded.clear();
        for part in [&samples[samples.len() - HALF_STENCIL..], samples, &samples[..HALF_STENCIL]] {
            self.padded.extend_from_slice(part);
        }
        dispatch(Resample(self, samples));
    }
}

/// Where the dividend takes each point of an axis, and the fraction of the price that is left.
struct Images<'a>(Dividend, &'a Axis);

impl Kernel for Images<'_> {
    type Output = Vec<(f64, f64)>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let (Self(dividend, axis), mut all) = (self, Vec::new());
        for first in (0..axis.points()).step_by(LANES) {
            let (images, left) =
                dividend.map(lanes.load(&from_fn(|lane| axis.position((first + lane) as f64))));
            all.extend(images.store().into_iter().zip(left.store()));
        }
        all
    }
}

struct Resample<'a>(&'a Resampling, &'a mut [f64]);

impl Kernel for Resample<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self(Resampling { origins, padded }, samples) = self;
        for (sample, origin) in samples.iter_mut().zip(origins) {
            let mut sum = lanes.splat(0.0);
            let stencil = padded[origin.from..origin.from + STENCIL].as_chunks().0;
            for (shares, later) in origin.shares.as_chunks().0.iter().zip(stencil) {
                sum = lanes.load(shares).mul_add(lanes.load(later), sum);
            }
            *sample = origin.unmoved * *sample + sum.sum();
        }
    }
}
