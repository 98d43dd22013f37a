//! Vectors at rest: what kernels load and store.

use num_complex::Complex64;

/// How many numbers a vector holds. Eight doubles are two AVX2 registers, whose independent
/// instructions overlap along the long dependent chains of a characteristic function.
pub const LANES: usize = 8;

/// Real numbers in memory, one for each lane.
pub type Block = [f64; LANES];

/// Complex numbers in memory, one for each lane, with the parts stored apart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ComplexBlock {
    /// The real parts.
    pub re: Block,
    /// The imaginary parts.
    pub im: Block,
}

impl ComplexBlock {
    /// The number in one lane.
    ///
    /// # Panics
    ///
    /// If `lane` is not below [`LANES`].
    #[inline]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    /// Packs numbers into blocks. Spare lanes repeat the last number.
    pub fn pack(numbers: &[Complex64]) -> Vec<Self> {
        let block = |chunk: &[Complex64]| {
            let at = |lane: usize| chunk[lane.min(chunk.len() - 1)];
            Self { re: std::array::from_fn(|i| at(i).re), im: std::array::from_fn(|i| at(i).im) }
        };
        numbers.chunks(LANES).map(block).collect()
    }
}
