//! Solves Dη = F(η) for eight frequencies at a time.
//!
//! Newton's method would factorise a complex matrix for each frequency. Instead the real D is factorised
//! once, as UL, and each sweep solves the triangular system Lη = F(η) − (U − I)Lη, with the last term
//! from the sweep before and one Newton step at each node. This is the "LU trick" of spectral deferred
//! correction (Weiser, 2015). Its error matrix is nilpotent in the stiff limit, and at any stiffness a
//! sweep was measured to divide the error by 2.5 to 10. The exception is a solution that grows fast, which
//! is left to [`newton`].

use charfn_simd::{
    Block, ComplexBlock, ComplexLanes, Field, Kernel, Lanes, Mask, Number, dispatch,
};

use super::convergence::Convergence;
use super::equation::{Equation, Scheme};
use super::matrix::{add_multiple, dot, size};
use super::newton;

/// The lowest frequencies carry most of a price. Up to this one, the error allowed grows with |z|.
pub(super) const LOW_FREQUENCY: f64 = 30.0;
/// A smaller ln m is found to the same relative accuracy as one of this size, for its derivatives' sake.
const LEAST_SIZE: f64 = 0.1;

/// The equation on one grid, and how far to take the sweeps.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) equation: &'a Equation,
    pub(super) scheme: &'a Scheme,
    /// The error that the sweeps may leave in ln m at the lowest frequencies.
    pub(super) tolerance: f64,
    /// That grows as |m| falls, slowly enough to be interpolated between far frequencies, up to this.
    pub(super) loosest: f64,
    /// After this many, Newton's method takes over.
    pub(super) most_sweeps: usize,
    /// A lane that it has not solved in this many steps is NaN.
    pub(super) most_steps: usize,
}

/// What is kept of the solution at one block of points.
pub(super) struct Solved {
    pub(super) log: ComplexBlock,
    /// η at the maturity.
    pub(super) last: ComplexBlock,
    /// The sum of the sizes of the terms of ln m.
    size: Block,
    /// The relative error that the sweeps and rounding leave in η.
    pub(super) precision: Block,
}

impl Solved {
    /// The error of ln m, beside that of the grid.
    pub(super) fn error(&self, lane: usize) -> f64 {
        self.size[lane] * self.precision[lane]
    }
}

/// F(η) = `source` − `damping` η + `curvature` η².
#[derive(Clone, Copy)]
pub(super) struct Quadratic<V> {
    pub(super) source: ComplexLanes<V>,
    pub(super) damping: ComplexLanes<V>,
    pub(super) curvature: f64,
}

impl<V: Lanes> Quadratic<V> {
    #[inline(always)]
    pub(super) fn new(equation: &Equation, z: ComplexLanes<V>) -> Self {
        let &Equation { kappa, xi, rho, scale, .. } = equation;
        Self {
            source: z * (z - 1.0) * 0.5,
            damping: (z * (-rho * xi) + kappa) * scale,
            curvature: 0.5 * (xi * scale) * (xi * scale),
        }
    }

    /// F and F′.
    #[inline(always)]
    pub(super) fn at(self, eta: ComplexLanes<V>) -> (ComplexLanes<V>, ComplexLanes<V>) {
        let secant = eta * self.curvature - self.damping;
        (eta.mul_add(secant, self.source), secant + eta * self.curvature)
    }

    /// The η that solves η = `mass` F(η), and that is 0 where the source is. Where that would explode, a
    /// smaller, real one stands in.
    #[inline(always)]
    fn single_step(self, mass: f64) -> ComplexLanes<V> {
        let (linear, constant) = (self.damping * mass + 1.0, self.source * mass);
        let square = linear * linear - constant * (4.0 * self.curvature * mass);
        let root = ComplexLanes::new(square.re.abs(), square.im).sqrt();
        let is_zero = size(constant).le(constant.re.splat(0.0));
        ComplexLanes::select(is_zero, constant, constant * 2.0 / (linear + root))
    }
}

impl Problem<'_> {
    pub(super) fn solve(self, points: &[ComplexBlock]) -> Vec<Solved> {
        dispatch(Solve(&[self], points))
    }

    /// For each block in turn, the solutions on a grid and on the next, which starts from the first.
    pub(super) fn solve_pair(pair: [Self; 2], points: &[ComplexBlock]) -> Vec<Solved> {
        dispatch(Solve(&pair, points))
    }

    /// Writes a first guess to `eta`.
    #[inline(always)]
    pub(super) fn guess<V: Lanes>(self, f: Quadratic<V>, eta: &mut [ComplexLanes<V>]) {
        for (eta, &mass) in eta.iter_mut().zip(&self.scheme.operator.mass) {
            *eta = f.single_step(mass);
        }
    }

    /// Turns a guess in `eta` into the solution. The other two are room.
    #[inline(always)]
    pub(super) fn solve_block<V: Lanes>(
        self,
        f: Quadratic<V>,
        eta: &mut [ComplexLanes<V>],
        [lower, gains]: [&mut [ComplexLanes<V>]; 2],
    ) -> Solved {
        let (Scheme { operator, factors, weights, .. }, lanes) =
            (self.scheme, f.source.re.splat(0.0));
        for (i, lower) in lower.iter_mut().enumerate() {
            *lower = dot(lanes, &factors.row(i)[..=i], &eta[..=i]);
        }
        let magnitude = self.equation.maturity * (self.equation.v0 + self.equation.inflow());
        let frequency = (f.source.size() * 2.0).sqrt().max(lanes.splat(1.0));
        let fall = (self.log(eta).re * -0.5).max(lanes);
        let leeway = frequency.min(lanes.splat(LOW_FREQUENCY)) * (fall * fall * fall * fall + 1.0);
        let allowed = (leeway * self.tolerance).min(lanes.splat(self.loosest));
        let norm = self.norm(eta);
        let target = allowed / (norm * magnitude).max(lanes.splat(LEAST_SIZE));

        let mut convergence = Convergence::new(target, eta.len());
        for _ in 0..self.most_sweeps {
            if convergence.is_reached(self.sweep(f, eta, lower, gains), norm) {
                break;
            }
        }
        // Each node has two roots. The right one makes the solution grow more slowly than its step allows.
        for (i, &eta) in eta.iter().enumerate() {
            let is_wrong = lanes.splat(factors.row(i)[i]).le(f.at(eta).1.re);
            convergence.is_done = convergence.is_done & !is_wrong;
        }
        let precision = convergence.precision();
        if !convergence.is_done.all() {
            newton::finish(
                &operator.derivative,
                weights,
                (convergence, self.most_steps),
                eta,
                #[inline(always)]
                |_, eta| f.at(eta),
            );
        }
        Solved {
            log: self.log(eta).store(),
            last: eta[eta.len() - 1].store(),
            size: (self.norm(eta) * magnitude).store(),
            precision: precision.store(),
        }
    }

    /// One sweep, which keeps `lower` = Lη. It gives the norm of the change.
    ///
    /// All that does not wait for the node before comes first, in a loop that fits the registers.
    #[inline(always)]
    fn sweep<V: Lanes>(
        self,
        f: Quadratic<V>,
        eta: &mut [ComplexLanes<V>],
        lower: &mut [ComplexLanes<V>],
        gains: &mut [ComplexLanes<V>],
    ) -> V {
        let (Scheme { factors, weights, .. }, lanes) = (self.scheme, f.source.re.splat(0.0));
        for (i, (gain, &eta)) in gains.iter_mut().zip(&*eta).enumerate() {
            let (row, (value, slope)) = (&factors.row(i)[i..], f.at(eta));
            *gain = (slope - row[0]).recip();
            // This entry of Lη is not needed again, and holds the node's residual for now.
            lower[i] = add_multiple(dot(lanes, &row[1..], &lower[i + 1..]) - value, row[0], eta);
        }
        let mut change = lanes;
        for (i, ((lower, &gain), &weight)) in lower.iter_mut().zip(&*gains).zip(weights).enumerate()
        {
            let row = &factors.row(i)[..=i];
            let earlier = dot(lanes, &row[..i], eta);
            let step = (*lower + earlier) * gain;
            eta[i] = eta[i] + step;
            *lower = add_multiple(earlier, row[i], eta[i]);
            change = size(step).mul_add(lanes.splat(weight), change);
        }
        change
    }

    #[inline(always)]
    fn norm<V: Lanes>(self, eta: &[ComplexLanes<V>]) -> V {
        let mut norm = eta[0].re.splat(0.0);
        for (&eta, &weight) in eta.iter().zip(&self.scheme.weights) {
            norm = norm + size(eta) * weight;
        }
        norm
    }

    /// ln m.
    #[inline(always)]
    fn log<V: Lanes>(self, eta: &[ComplexLanes<V>]) -> ComplexLanes<V> {
        let (Self { equation, .. }, operator, lanes) = (self, &self.scheme.operator, eta[0].re);
        let (growth, mean) = (dot(lanes, &operator.growth, eta), dot(lanes, &operator.mean, eta));
        (growth * equation.v0 + mean * equation.inflow()) * equation.maturity
    }
}

struct Solve<'a>(&'a [Problem<'a>], &'a [ComplexBlock]);

impl Kernel for Solve<'_> {
    type Output = Vec<Solved>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<Solved> {
        let Self(problems, points) = self;
        let most = problems[problems.len() - 1].scheme.grid.degree();
        let mut room = vec![ComplexLanes::new(lanes, lanes); 3 * most];
        let (gains, room) = room.split_at_mut(most);
        let (mut eta, mut other) = room.split_at_mut(most);
        let mut solved = Vec::with_capacity(problems.len() * points.len());
        for z in points {
            let f = Quadratic::new(problems[0].equation, ComplexLanes::load(lanes, z));
            problems[0].guess(f, eta);
            for (index, problem) in problems.iter().enumerate() {
                if let Some(before) =
                    index.checked_sub(1).map(|before| problems[before].scheme.grid)
                {
                    let rows = before.prolongation().chunks_exact(before.degree());
                    for (entry, row) in other.iter_mut().zip(rows) {
                        *entry = dot(lanes, row, &eta[..row.len()]);
                    }
                    (eta, other) = (other, eta);
                }
                let degree = problem.scheme.grid.degree();
                solved.push(problem.solve_block(
                    f,
                    &mut eta[..degree],
                    [&mut other[..degree], &mut gains[..degree]],
                ));
            }
        }
        solved
    }
}
