//! Fits every built-in model to one volatility surface, and shows the best in full.

use legendre_calibrate::{Calibration, Error, Expiry, Family, Quote};

const STRIKES: [f64; 7] = [80.0, 90.0, 95.0, 100.0, 105.0, 110.0, 120.0];

/// An invented equity surface: maturities, and volatilities in percent at each strike.
const SURFACE: [(f64, [f64; 7]); 4] = [
    (0.25, [29.8, 24.3, 21.6, 18.9, 16.7, 15.6, 15.9]),
    (0.5, [27.5, 23.2, 21.1, 19.1, 17.3, 16.1, 15.3]),
    (1.0, [25.4, 22.4, 21.0, 19.6, 18.4, 17.3, 15.9]),
    (2.0, [24.0, 22.1, 21.2, 20.4, 19.6, 18.9, 17.7]),
];

fn main() -> Result<(), Error> {
    let mut quotes = Vec::new();
    for (maturity, vols) in SURFACE {
        let expiry = Expiry::from_rates(maturity, 100.0, 0.03, 0.01)?;
        for (strike, vol) in STRIKES.into_iter().zip(vols) {
            quotes.push(Quote::from_vol(expiry, strike, vol / 100.0)?);
        }
    }

    let fits = Family::all().iter().map(|&family| Calibration::new(family).fit(&quotes));
    let mut fits = fits.collect::<Result<Vec<_>, _>>()?;
    fits.sort_by(|a, b| a.rmse().total_cmp(&b.rmse()));
    for fit in &fits {
        println!("{:<15} RMSE {:.5}", fit.model().family().name(), fit.rmse());
    }

    println!();
    for parameter in fits[0].parameters() {
        let (name, value) = (parameter.name(), parameter.value());
        match parameter.standard_error() {
            Some(error) => println!("{name:<7} {value:>8.4} ± {error:.4}"),
            None => println!("{name:<7} {value:>8.4} ({})", parameter.status()),
        }
    }
    Ok(())
}
