//! Weber's function Eₙ(1), by forward recurrence and by Olver's method at several tolerances.

use std::f64::consts::PI;

use olver::Recurrence;

const E0: f64 = -0.568_656_627_048_287_9;
const E1: f64 = 0.438_162_436_165_636_94;

fn main() -> Result<(), olver::Error> {
    // Eₙ₋₁ − 2nEₙ + Eₙ₊₁ is −4/π for odd n and 0 for even n.
    let weber = Recurrence::new(|n| (1.0, 2.0 * n as f64, 1.0), |n| -4.0 / PI * (n % 2) as f64);

    println!("{:>9} {:>3} {:>22} {:>8}", "tolerance", "N", "E₂₀(1)", "error");
    for tolerance in [1e-2, 1e-5, 1e-8, 1e-12, f64::EPSILON] {
        let solution = weber.clone().with_tolerance(tolerance).solve(E0, 20)?;
        let (index, value) = (solution.truncation_index(), solution.values()[20]);
        println!("{tolerance:>9.0e} {index:>3} {value:>22.15e} {:>8.0e}", solution.error());
    }
    println!("{:>9} {:>26.15e}", "forward", weber.forward(E0, E1, 20)?[20]);
    Ok(())
}
