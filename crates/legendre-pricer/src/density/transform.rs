//! What a density is recovered from: its transform along one vertical line.

use charfn_models::Law;
use num_complex::Complex64;

use crate::Error;

/// A characteristic function may miss 1 at the origin, or exceed it in modulus, by this much.
const UNIT_SLACK: f64 = 1e-9;

/// The fall of |φ| from 1 that measures the spread: far above rounding, and well inside the bulk.
const FIRST_FALL: f64 = 1e-4;

/// The spread is sought among the frequencies 2⁻ⁿ to 2ⁿ.
const SPREAD_OCTAVES: i32 = 200;

/// The Fourier transform of e<sup>αx</sup> times a density or one of its derivatives, over m(α).
pub(crate) trait Transform {
    /// Its values at frequencies ω ≥ 0.
    fn sample(&self, frequencies: &[f64]) -> Result<Vec<Complex64>, Error>;

    /// Its value at ω = 0.
    fn mass(&self) -> f64 {
        1.0
    }

    /// α and ln m(α).
    fn tilt(&self) -> Tilt {
        Tilt::default()
    }

    /// The height to which its modulus may come back beyond `frequency`, if that is known.
    fn revival(&self, _frequency: f64) -> f64 {
        0.0
    }
}

/// The weight e<sup>αx</sup>/m(α).
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tilt {
    pub(crate) alpha: f64,
    log_mean: f64,
}

impl Tilt {
    /// ln(m(α) e<sup>−αx</sup>): Chernoff's bound on the tail beyond `x`, and the scale of errors there.
    pub(crate) fn ln_scale(self, x: f64) -> f64 {
        self.log_mean - self.alpha * x
    }
}

/// A model's m(z) on the line Re z = α, times (−z)ᵏ for the k-th derivative of the density.
pub(crate) struct Contour<'a> {
    law: Law<'a>,
    tilt: Tilt,
    derivative: u32,
}

impl<'a> Contour<'a> {
    pub(crate) fn tilted(law: Law<'a>, alpha: f64) -> Self {
        let log_mean = law.log_mgf(alpha.into()).re;
        Self { law, tilt: Tilt { alpha, log_mean }, derivative: 0 }
    }

    pub(crate) fn of_derivative(law: Law<'a>, derivative: u32) -> Self {
        Self { law, tilt: Tilt::default(), derivative }
    }

    fn value(&self, z: Complex64, log_mgf: Complex64) -> Complex64 {
        (log_mgf - self.tilt.log_mean).exp() * (-z).powu(self.derivative)
    }
}

impl Transform for Contour<'_> {
    fn sample(&self, frequencies: &[f64]) -> Result<Vec<Complex64>, Error> {
        let line: Vec<_> =
            frequencies.iter().map(|&omega| Complex64::new(self.tilt.alpha, omega)).collect();
        let logs = self.law.log_mgf_many(&line);
        let values: Vec<_> = line.iter().zip(logs).map(|(&z, log)| self.value(z, log)).collect();
        if values.iter().all(|value| value.is_finite()) {
            Ok(values)
        } else {
            Err(Error::Unsupported { reason: "the model's characteristic function overflows" })
        }
    }

    fn mass(&self) -> f64 {
        if self.derivative == 0 { 1.0 } else { 0.0 }
    }

    fn tilt(&self) -> Tilt {
        self.tilt
    }

    fn revival(&self, frequency: f64) -> f64 {
        let z = Complex64::new(self.tilt.alpha, frequency);
        let envelope = self.law.log_mgf(z).re + self.law.revival(z.re, z.im);
        self.value(z, envelope.into()).norm()
    }
}

/// A bare characteristic function on the real line.
pub(crate) struct Closure<F>(F);

impl<F: Fn(f64) -> Complex64> Closure<F> {
    pub(crate) fn new(function: F) -> Result<Self, Error> {
        // Formulas such as sin(u)/u are 0/0 at the origin, where no method here needs them.
        let miss = (function(0.0) - 1.0).norm();
        if miss > UNIT_SLACK {
            return Err(Error::Input {
                field: "distance of the characteristic function from 1 at 0",
                value: miss,
                range: "at most 1e-9",
            });
        }
        Ok(Self(function))
    }
}

impl<F: Fn(f64) -> Complex64> Transform for Closure<F> {
    fn sample(&self, frequencies: &[f64]) -> Result<Vec<Complex64>, Error> {
        let checked = |value: Complex64| match value.norm() {
            modulus if modulus <= 1.0 + UNIT_SLACK => Ok(value),
            modulus => Err(Error::Input {
                field: "modulus of the characteristic function",
                value: modulus,
                range: "from 0 to 1",
            }),
        };
        frequencies.iter().map(|&u| checked((self.0)(u))).collect()
    }
}

/// The standard deviation of the normal law whose |φ| first falls as this one's does.
pub(crate) fn spread(characteristic: &impl Transform) -> Result<f64, Error> {
    let has_fallen = |octave: i32| {
        let modulus = characteristic.sample(&[2_f64.powi(octave)])?[0].norm();
        Ok::<_, Error>(modulus < 1.0 - FIRST_FALL)
    };
    let starts_fallen = has_fallen(0)?;
    let direction = if starts_fallen { -1 } else { 1 };
    for octave in (1..=SPREAD_OCTAVES).map(|step| step * direction) {
        if has_fallen(octave)? != starts_fallen {
            return Ok((2.0 * FIRST_FALL).sqrt() / 2_f64.powi(octave));
        }
    }
    Err(Error::Undefined {
        reason: if starts_fallen {
            "the law is spread too widely for a density in double precision"
        } else {
            "there is no density: the price at maturity is certain"
        },
    })
}
