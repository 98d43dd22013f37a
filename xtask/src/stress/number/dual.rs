//! A number with its derivative in one variable.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Complex64, Number, Resolution, Solver};

/// A solver's slope is a central difference with a step of this share of the input, and three times
/// that at its coarse resolution. Rounding and truncation then both cost about 10⁻¹⁰.
const STEP: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<N> {
    pub(crate) value: N,
    pub(crate) slope: N,
}

impl<N: Number> Dual<N> {
    /// The variable itself, or else a constant.
    pub(crate) fn new(value: N, is_variable: bool) -> Self {
        Self { value, slope: f64::from(is_variable).into() }
    }
}

impl<N: Number> Number for Dual<N> {
    const ROUNDOFF: f64 = N::ROUNDOFF;

    fn size(self) -> f64 {
        self.value.size()
    }

    fn is_zero(self) -> bool {
        self.value.is_zero() && self.slope.is_zero()
    }

    fn is_smaller(self, other: Self) -> bool {
        self.value.is_smaller(other.value)
    }

    fn centre(self) -> Complex64 {
        self.value.centre()
    }

    fn approximate(inputs: &[Self], solver: Solver<'_>) -> Self {
        let values = Vec::from_iter(inputs.iter().map(|input| input.value));
        let partial = |index: usize| {
            N::approximate(&values, &|centres, resolution| {
                let share = if resolution == Resolution::Fine { STEP } else { 3.0 * STEP };
                let step = share
                    * if centres[index] == Complex64::ZERO { 1.0 } else { centres[index].norm() };
                let [up, down] = [step, -step].map(|step| {
                    let mut moved = centres.to_vec();
                    moved[index] += step;
                    solver(&moved, resolution)
                });
                (up - down) / (2.0 * step)
            })
        };
        let moving = inputs.iter().enumerate().filter(|(_, input)| !input.slope.is_zero());
        let slope =
            moving.fold(N::from(0.0), |sum, (index, input)| sum + partial(index) * input.slope);
        Self { value: N::approximate(&values, solver), slope }
    }

    /// The derivative is the series with every parameter raised by 1.
    fn hypergeometric<const COUNT: usize>(self, upper: [f64; COUNT], lower: f64) -> Self {
        let value = self.value.hypergeometric(upper, lower);
        if self.slope.is_zero() {
            return Self::new(value, false);
        }
        let raised = self.value.hypergeometric(upper.map(|a| a + 1.0), lower + 1.0);
        Self { value, slope: self.slope * raised * upper.iter().product::<f64>() / lower }
    }

    fn recip(self) -> Self {
        let value = self.value.recip();
        Self { value, slope: -(self.slope * value * value) }
    }

    fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        Self { value, slope: self.slope / (value * 2.0) }
    }

    fn exp(self) -> Self {
        let value = self.value.exp();
        Self { value, slope: self.slope * value }
    }

    fn ln(self) -> Self {
        Self { value: self.value.ln(), slope: self.slope / self.value }
    }
}

impl<N: Number> From<f64> for Dual<N> {
    #[inline]
    fn from(x: f64) -> Self {
        Self::new(x.into(), false)
    }
}

impl<N: Number> Neg for Dual<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}

impl<N: Number> Add for Dual<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<N: Number> Sub for Dual<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<N: Number> Mul for Dual<N> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self { value: self.value * other.value, slope }
    }
}

impl<N: Number> Div for Dual<N> {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        let inverse = other.value.recip();
        let value = self.value * inverse;
        Self { value, slope: (self.slope - value * other.slope) * inverse }
    }
}

impl<N: Number> Add<f64> for Dual<N> {
    type Output = Self;

    #[inline]
    fn add(self, constant: f64) -> Self {
        Self { value: self.value + constant, ..self }
    }
}

impl<N: Number> Sub<f64> for Dual<N> {
    type Output = Self;

    #[inline]
    fn sub(self, constant: f64) -> Self {
        Self { value: self.value - constant, ..self }
    }
}

impl<N: Number> Mul<f64> for Dual<N> {
    type Output = Self;

    #[inline]
    fn mul(self, constant: f64) -> Self {
        Self { value: self.value * constant, slope: self.slope * constant }
    }
}

impl<N: Number> Div<f64> for Dual<N> {
    type Output = Self;

    #[inline]
    fn div(self, constant: f64) -> Self {
        Self { value: self.value / constant, slope: self.slope / constant }
    }
}
