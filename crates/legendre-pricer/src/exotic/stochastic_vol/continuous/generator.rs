//! The model's generator on products of splines in y and in the variance.
//!
//! With the drift c·v + μ of y, and that of the variance κθ − κv, it is
//!
//! v(½∂²/∂y² + c∂/∂y) + ρξv ∂²/∂y∂v + ½ξ²v ∂²/∂v² + (κθ − κv)∂/∂v + μ∂/∂y + J,
//!
//! and each term is the Kronecker product of a matrix in y and one in v. Paths are [killed](super::killed)
//! at the ends of y. There is no condition at either end of v. The equation itself holds at 0, whether
//! Feller's condition does or not, and the variance does not reach any other end.

use charfn_simd::{Block, LANES, Lanes};

use super::banded::BandedMatrix;
use super::jumps::{Diffusion, SampledExponent};
use super::killed::Killed;
use super::spline::{DEGREE, Matrix, Splines};
use crate::exotic::stochastic_vol::variance::VarianceProcess;

/// The diagonals of a matrix of splines.
const DIAGONALS: usize = 2 * DEGREE + 1;
/// The most entries on each side of a matrix's diagonal. The matrix then takes 130 megabytes.
const MOST_ENTRIES: usize = 1 << 23;

/// The order of the unknowns, which is the one that fills the fewest diagonals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numbering {
    /// How far apart neighbours in y are, and neighbours in v.
    strides: [usize; 2],
    pub size: usize,
    /// The diagonals on each side of the main one.
    pub off_diagonals: usize,
}

impl Numbering {
    /// For so many splines in y and in v. Jumps join every pair of those in y.
    pub(super) fn new(in_y: usize, in_v: usize, has_jumps: bool) -> Self {
        let (strides, off_diagonals) = match has_jumps {
            true => ([1, in_y], DEGREE * in_y + in_y - 1),
            false if in_y < in_v => ([1, in_y], DEGREE * in_y + DEGREE),
            false => ([in_v, 1], DEGREE * in_v + DEGREE),
        };
        Self { strides, size: in_y * in_v, off_diagonals }
    }

    pub(super) fn fits_in_memory(&self) -> bool {
        self.size.saturating_mul(self.off_diagonals) <= MOST_ENTRIES
    }

    #[inline(always)]
    fn place(&self, in_y: usize, in_v: usize) -> usize {
        in_y * self.strides[0] + in_v * self.strides[1]
    }
}

/// The Galerkin matrices of the generator, but for the rates.
pub(super) struct Generator {
    pub y: Splines,
    v: Splines,
    numbering: Numbering,
    in_y: Killed,
    convexity: f64,
    /// Those in v of 1, of the variance's own generator, of ρξv∂/∂v, and of v.
    in_v: [Matrix; 4],
    /// J is a diffusion, and the rest of it if it has any.
    local: Diffusion,
    jumps: Option<Matrix>,
    /// The two factors of the mass matrix.
    mass: [Diagonals; 2],
}

impl Generator {
    pub(super) fn new(
        process: &VarianceProcess,
        y: Splines,
        v: Splines,
        levy: Option<&SampledExponent>,
    ) -> Self {
        let VarianceProcess { inflow, reversion, xi, rho, convexity, .. } = *process;
        let numbering = Numbering::new(y.len(), v.len(), levy.is_some());
        let (in_y, local) = (Killed::new(&y), levy.map(|levy| levy.local).unwrap_or_default());
        let jumps = levy.map(|levy| {
            // The rest takes back the diffusion's damping of a step at an end, up to the highest frequency.
            let (mut matrix, last) = (levy.matrix(&y), y.len() - 1);
            [0, last].into_iter().for_each(|end| matrix[end][end] -= local.variance * levy.highest);
            matrix
        });
        let in_v = [
            v.matrix(|_| [1.0, 0.0, 0.0]),
            v.matrix(|v| [0.0, inflow - reversion * v, 0.5 * xi * xi * v]),
            v.matrix(|v| [0.0, rho * xi * v, 0.0]),
            v.matrix(|v| [v, 0.0, 0.0]),
        ];
        let mass = [(&in_y.mass, 0), (&in_v[0], 1)]
            .map(|(matrix, axis)| Diagonals::new(matrix, numbering.strides[axis], numbering.size));
        Self { y, v, numbering, in_y, convexity, in_v, local, jumps, mass }
    }

    /// The transpose of M − `time` × A, for the mass matrix M and the generator A with a further drift and
    /// rate of killing.
    pub(super) fn implicit_step(&self, time: f64, drift: f64, killing: f64) -> BandedMatrix {
        let Self { y, v, numbering, in_y, convexity, in_v, local, jumps, .. } = self;
        let steady =
            Diffusion { killing: local.killing + killing, drift: local.drift + drift, ..*local };
        let by_variance = Diffusion { killing: 0.0, drift: *convexity, variance: 1.0 };
        let mut system = BandedMatrix::identity(numbering.size, numbering.off_diagonals);
        for i in 0..y.len() {
            let near = y.neighbours(i);
            for j in if jumps.is_some() { 0..y.len() } else { near } {
                let jump = jumps.as_ref().map_or(0.0, |jumps| jumps[i][j]);
                let own = in_y.mass[i][j] - time * (in_y.entry(steady, i, j) + jump);
                let [b, c, d] = [in_y.mass[i][j], in_y.slope[i][j], in_y.entry(by_variance, i, j)]
                    .map(|entry| -time * entry);
                for k in 0..v.len() {
                    let [one, variance, cross, level] = in_v.each_ref().map(|matrix| &matrix[k]);
                    for l in v.neighbours(k) {
                        let entry = own * one[l] + b * variance[l] + c * cross[l] + d * level[l];
                        system.set(numbering.place(j, l), numbering.place(i, k), entry);
                    }
                }
            }
        }
        system
    }

    /// Multiplies a vector by the mass matrix.
    #[inline(always)]
    pub(super) fn weigh<V: Lanes>(&self, lanes: V, vector: &mut [Block]) {
        for factor in &self.mass {
            factor.multiply(lanes, vector);
        }
    }

    /// The derivative of some order in y of every product of splines, at a point.
    pub(super) fn at(&self, y: f64, v: f64, order: usize) -> Vec<Block> {
        let (in_y, in_v) = (self.y.at(y, order), self.v.at(v, 0));
        let mut all = vec![[0.0; LANES]; self.numbering.size.div_ceil(LANES)];
        for (i, one) in in_y.iter().enumerate() {
            for (k, other) in in_v.iter().enumerate() {
                all.as_flattened_mut()[self.numbering.place(i, k)] = one * other;
            }
        }
        all
    }

    /// From the coefficients of a density in y and v, those of the density in y.
    pub(super) fn marginal(&self, density: &[Block]) -> Vec<f64> {
        let (density, integrals) = (density.as_flattened(), self.v.integrals());
        let sum = |i: usize| {
            integrals
                .iter()
                .enumerate()
                .map(|(k, weight)| weight * density[self.numbering.place(i, k)])
                .sum()
        };
        (0..self.y.len()).map(sum).collect()
    }
}

/// A matrix of the splines of one variable, as it acts on all the unknowns.
struct Diagonals {
    stride: usize,
    rows: Vec<[Block; DIAGONALS]>,
}

impl Diagonals {
    fn new(matrix: &Matrix, stride: usize, size: usize) -> Self {
        let mut rows = vec![[[0.0; LANES]; DIAGONALS]; size.div_ceil(LANES)];
        for at in 0..size {
            let spline = at / stride % matrix.len();
            let entries = &matrix[spline][spline.saturating_sub(DEGREE)..];
            for (diagonal, &entry) in
                rows[at / LANES][DEGREE.saturating_sub(spline)..].iter_mut().zip(entries)
            {
                diagonal[at % LANES] = entry;
            }
        }
        Self { stride, rows }
    }

    #[inline(always)]
    fn multiply<V: Lanes>(&self, lanes: V, vector: &mut [Block]) {
        let margin = vec![0.0; DEGREE * self.stride];
        let padded = [&margin, vector.as_flattened(), &margin].concat();
        for (row, (product, diagonals)) in vector.iter_mut().zip(&self.rows).enumerate() {
            let mut sum = lanes.splat(0.0);
            for (place, diagonal) in diagonals.iter().enumerate() {
                let shifted = padded[row * LANES + place * self.stride..].first_chunk();
                sum = lanes.load(diagonal).mul_add(lanes.load(shifted.expect("it is padded")), sum);
            }
            *product = sum.store();
        }
    }
}
