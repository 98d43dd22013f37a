//! The limit on a search's work.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use legendre_calibrate::{Calibration, Concern, Fit, Model, Quote};

use crate::{assert_sound, family, surface};

/// Two expiries, so that one pricing with Heston's five derivatives is 12 units of work.
fn quotes() -> Vec<Quote> {
    surface(&Model::heston(0.03, 1.6, 0.06, 0.7, -0.65).unwrap(), &[0.25, 1.0])
}

fn is_limited(fit: &Fit) -> bool {
    fit.concerns().contains(&Concern::WorkLimit)
}

#[test]
fn a_descent_takes_the_steps_that_its_limit_pays_for_and_keeps_the_best() {
    let start = Model::heston(0.2, 9.0, 0.2, 0.3, 0.3).unwrap();
    let fit = |limit| Calibration::local(&start).with_work_limit(limit).fit(&quotes()).unwrap();
    let [none, three, all] = [0, 48, u64::MAX].map(fit);
    assert_eq!([none.iterations(), three.iterations()], [0, 3]);
    assert!(none.rmse() > three.rmse() && three.rmse() > all.rmse() && all.rmse() < 1e-8);
    assert!(!three.converged() && is_limited(&three));
    assert_eq!(all.concerns(), []);
}

#[test]
fn a_global_search_that_is_cut_short_says_so_on_any_number_of_threads() {
    let quotes = quotes();
    let search = |limit, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (calibration, descents) =
            (Calibration::new(family("heston")).with_work_limit(limit), AtomicUsize::new(0));
        let count = |_| _ = descents.fetch_add(1, Relaxed);
        let fit = pool.install(|| calibration.fit_with_progress(&quotes, count)).unwrap();
        (fit, descents.into_inner())
    };
    let (whole, all_descents) = search(u64::MAX, 1);
    assert!(!is_limited(&whole));
    assert_eq!(Calibration::new(family("heston")).fit(&quotes), Ok(whole));
    for limit in [0, 100, 500, 2000] {
        let (fit, descents) = search(limit, 1);
        assert_sound(&fit);
        assert!(is_limited(&fit) && descents < all_descents, "{limit}: {descents}");
        assert_eq!(search(limit, 5).0, fit, "{limit}");
    }
}

/// The same limit that is ample for Heston's model stops one whose samples are dear.
#[test]
fn a_dear_model_meets_the_limit_sooner() {
    let fit = |text: &str| {
        let calibration = Calibration::local(&text.parse().unwrap());
        calibration.with_work_limit(500).fit(&quotes()).unwrap()
    };
    let values = "v0=0.05 kappa=1 theta=0.05 xi=0.4 rho=-0.4";
    assert!(!is_limited(&fit(&format!("heston {values}"))));
    let lifted = fit(&format!("lifted-heston {values} weights=1/1 speeds=0.5/20"));
    assert_sound(&lifted);
    assert!(is_limited(&lifted) && lifted.iterations() <= 5, "{}", lifted.iterations());
}

/// Both starts are Merton's model, but without diffusion its transform hardly decays.
#[test]
fn a_law_that_needs_many_samples_meets_the_limit_sooner() {
    let steps = |sigma| {
        let calibration = Calibration::local(&Model::merton(sigma, 2.0, -0.3, 0.01).unwrap());
        calibration
            .with_fixed("sigma", sigma)
            .unwrap()
            .with_work_limit(24)
            .fit(&quotes())
            .unwrap()
            .iterations()
    };
    assert_eq!([steps(0.2), steps(1e-3)], [2, 0]);
}
