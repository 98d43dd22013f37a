//! Jumps of normal size, taken apart from the rest of a model.

use crate::Model;

/// A model as the sum of two independent parts: jumps whose logarithms are normal, and the rest.
///
/// Given the number of jumps, they only shift and [blur](crate::Law::blurred) the rest. A pricer can
/// therefore sum over that number where the whole law is too lumpy to invert.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NormalJumps {
    /// The model without its jumps.
    pub rest: Model,
    /// Jumps a year.
    pub rate: f64,
    /// The mean of a jump in the log price.
    pub mean: f64,
    /// Its standard deviation.
    pub deviation: f64,
}

impl Model {
    /// This model's normal jumps, if its `Formula::NORMAL_JUMPS` declares any.
    pub fn normal_jumps(&self) -> Option<NormalJumps> {
        let first = self.family().0.normal_jumps?;
        let &[rate, mean, deviation] = self.values().get(first..)?.first_chunk()?;
        let mut values = self.values().to_vec();
        values[first] = 0.0;
        (rate > 0.0).then_some(NormalJumps {
            rest: self.family().model(&values).ok()?,
            rate,
            mean,
            deviation,
        })
    }
}
