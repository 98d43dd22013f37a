//! Expands Runge's function to several tolerances, and checks its values and its integral.

use legendre_poly::Series;

fn runge(x: f64) -> f64 {
    1.0 / (1.0 + 25.0 * x * x)
}

fn main() -> Result<(), legendre_poly::Error> {
    let points: Vec<_> = (-500..=500).map(|k| f64::from(k) / 500.0).collect();
    println!("tolerance  degree  worst error  integral");
    for tolerance in [1e-3, 1e-6, 1e-9, 1e-12] {
        let series = Series::fit_to_tolerance(-1.0, 1.0, tolerance, runge)?;
        let errors = series.values(&points).into_iter().zip(&points).map(|(y, &x)| y - runge(x));
        let worst = errors.map(f64::abs).fold(0.0, f64::max);
        println!("{tolerance:>9.0e} {:>7} {worst:>12.1e}  {}", series.degree(), series.integral());
    }
    println!("{:>29}  {}", "exact", 0.4 * 5f64.atan());
    Ok(())
}
