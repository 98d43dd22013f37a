//! A table of the spherical Bessel functions at x = 10π, where jₙ oscillates until n is about 31.

use bessel_half::{Argument, Bessel};

fn main() -> Result<(), bessel_half::Error> {
    let x = Argument::pi_times(10.0);
    let j = Bessel::SphericalJ.sequence(100, x)?;
    let i = Bessel::SphericalI.sequence(100, x)?;
    println!("{:>3} {:>22} {:>22}", "n", "jₙ(10π)", "iₙ(10π)");
    for n in [0, 1, 2, 10, 20, 30, 40, 60, 100] {
        println!("{n:>3} {:>22.14e} {:>22.14e}", j[n], i[n]);
    }
    Ok(())
}
