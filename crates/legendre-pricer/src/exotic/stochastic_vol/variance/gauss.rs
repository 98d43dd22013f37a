//! The Gauss rule of any measure on [0, 1], through its orthogonal polynomials.

/// Bisection from [0, 1] finds a node to rounding in this many steps.
const BISECTIONS: usize = 56;

/// The rule of some `nodes` for `atoms`, which are places with masses that add up to 1. It gives the nodes, in
/// order, and their masses.
pub(super) fn rule(atoms: &[(f64, f64)], nodes: usize) -> (Vec<f64>, Vec<f64>) {
    let recurrence = Recurrence::of(atoms, nodes);
    let zeros = recurrence.zeros();
    let masses = zeros.iter().map(|&s| recurrence.christoffel(s)).collect();
    (zeros, masses)
}

/// The centres aₙ and links bₙ of orthonormal polynomials: bₙ₊₁pₙ₊₁ = (s − aₙ)pₙ − bₙpₙ₋₁, with b₀ = 0.
struct Recurrence(Vec<(f64, f64)>);

impl Recurrence {
    /// That of some atoms, by Stieltjes's procedure.
    fn of(atoms: &[(f64, f64)], terms: usize) -> Self {
        // Each atom keeps the last two polynomials, times the root of its mass.
        let mut state: Vec<_> = atoms.iter().map(|&(s, mass)| (s, 0.0, mass.sqrt())).collect();
        let mut link = 0.0;
        let term = |_| {
            let centre: f64 = state.iter().map(|&(s, _, now)| s * now * now).sum();
            let (own, mut square) = (link, 0.0);
            for (s, before, now) in &mut state {
                (*before, *now) = (*now, (*s - centre) * *now - own * *before);
                square += *now * *now;
            }
            link = f64::sqrt(square);
            let scale = link.recip();
            state.iter_mut().for_each(|atom| atom.2 *= scale);
            (centre, own)
        };
        Self((0..terms).map(term).collect())
    }

    /// The zeros of the next polynomial, all bisected together. By Sturm's theorem, those below a point are as
    /// many as the negative pivots of the recurrence's matrix less that point.
    fn zeros(&self) -> Vec<f64> {
        let (mut zeros, mut step) = (vec![0.5; self.0.len()], 0.25);
        for _ in 0..BISECTIONS {
            let (mut pivots, mut below) = (vec![1.0; zeros.len()], vec![0; zeros.len()]);
            for &(centre, link) in &self.0 {
                for ((pivot, below), zero) in pivots.iter_mut().zip(&mut below).zip(&zeros) {
                    *pivot = centre - zero - link * link / *pivot;
                    *below += usize::from(*pivot < 0.0);
                }
            }
            for (rank, (zero, below)) in zeros.iter_mut().zip(below).enumerate() {
                *zero += if below > rank { -step } else { step };
            }
            step *= 0.5;
        }
        zeros
    }

    /// 1/Σpₙ², which at a zero is its mass in the Gauss rule.
    fn christoffel(&self, s: f64) -> f64 {
        let (mut before, mut now, mut sum) = (0.0, 1.0, 1.0);
        for [(centre, link), (_, next)] in self.0.array_windows() {
            (before, now) = (now, ((s - centre) * now - link * before) / next);
            sum += now * now;
        }
        sum.recip()
    }
}
