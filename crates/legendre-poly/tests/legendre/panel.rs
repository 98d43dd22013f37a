//! The vector panels against the scalar series and closed forms, on both paths.

use charfn_simd::{Kernel, Lanes, Path};
use legendre_poly::panel::{Halving, Monic, Oscillation, Panel, Powers, Rule};
use legendre_poly::{Complex64, Series, fourier_integrals};

const POINTS: [f64; 8] = [-1.0, -0.83, -0.3, 0.0, 1e-9, 0.41, 0.999, 1.0];

fn series<const N: usize>(panel: &Panel<N>) -> Series {
    Series::new(-1.0, 1.0, *panel.coefficients()).unwrap()
}

fn uneven<const N: usize>() -> Panel<N> {
    Panel::from_fn(|n| (1.0 + 2.7 * n as f64).sin() * 0.7_f64.powi(n as i32))
}

macro_rules! on_both_paths {
    ($name:ident, |$lanes:ident| $body:block) => {
        #[test]
        fn $name() {
            struct Test;
            impl Kernel for Test {
                type Output = ();
                fn run<V: Lanes>(self, $lanes: V) $body
            }
            Path::Avx2.run(Test);
            Path::Portable.run(Test);
        }
    };
}

on_both_paths!(samples_of_a_polynomial_give_back_its_coefficients, |lanes| {
    let (rule, panel) = (Rule::<24>::new(), uneven::<24>());
    let found = rule.analyse(lanes, &rule.nodes().map(|t| series(&panel).value(t)));
    assert!((0..24).all(|n| (found[n] - panel[n]).abs() < 3e-15), "{found:?}");
});

on_both_paths!(values_match_the_scalar_series_within_what_was_chopped, |lanes| {
    let panel = uneven::<24>();
    for tolerance in [0.0, 1e-2, 10.0] {
        let (monic, dropped) = Monic::chopped(&panel, tolerance);
        assert!(dropped <= tolerance && (dropped > 0.0) == (tolerance > 0.0));
        for (t, value) in POINTS.into_iter().zip(monic.values(lanes.load(&POINTS)).store()) {
            assert!((value - series(&panel).value(t)).abs() <= dropped + 2e-15, "{t}");
        }
    }
    let ends = panel.ends(lanes);
    assert!((ends[0] - series(&panel).value(-1.0)).abs() < 1e-15);
    assert!((ends[1] - series(&panel).value(1.0)).abs() < 1e-15);
});

on_both_paths!(powers_match_the_scalar_series_within_their_rounding, |lanes| {
    for (decay, most) in [(1.0_f64, 1e-5), (0.3, 2e-14)] {
        let panel = Panel::<24>::from_fn(|n| uneven::<24>()[n] * (decay / 0.7).powi(n as i32));
        let powers = Powers::new(lanes, &panel);
        assert!(powers.rounding() < most, "{}", powers.rounding());
        for (t, value) in POINTS.into_iter().zip(powers.values(lanes.load(&POINTS)).store()) {
            assert!((value - series(&panel).value(t)).abs() <= powers.rounding(), "{decay} at {t}");
        }
    }
});

on_both_paths!(halves_are_the_same_polynomial_and_merge_back, |lanes| {
    let (halving, panel) = (Halving::<32>::new(), uneven::<32>());
    let [lower, upper] = halving.split(lanes, &panel);
    for t in POINTS {
        assert!((series(&lower).value(t) - series(&panel).value(0.5 * (t - 1.0))).abs() < 3e-15);
        assert!((series(&upper).value(t) - series(&panel).value(0.5 * (t + 1.0))).abs() < 3e-15);
    }
    let mut difference = halving.merge(lanes, &lower, &upper);
    difference.add_scaled(lanes, -1.0, &panel);
    assert!(difference.size(lanes) < 2e-14);
});

on_both_paths!(oscillations_match_the_scalar_integrals_and_a_closed_form, |lanes| {
    let polynomial = [uneven::<16>(), Panel::from_fn(|n| 0.5_f64.powi(n as i32))];
    let lambdas = [0.0, -0.4, 3.0, 8.99, -9.0, 33.0, -120.0, 1e5];
    let oscillation = Oscillation::new(lanes.load(&lambdas));
    let found = oscillation.integral(&polynomial).store();
    for (lane, lambda) in lambdas.into_iter().enumerate() {
        let terms = fourier_integrals(15, lambda).unwrap().into_iter().enumerate();
        let exact: Complex64 =
            terms.map(|(n, f)| f * Complex64::new(polynomial[0][n], polynomial[1][n])).sum();
        assert!((found.get(lane) - exact).norm() < 3e-15, "{lambda}");
    }

    let rule = Rule::<16>::new();
    let decay = [rule.analyse(lanes, &rule.nodes().map(|t| (-t).exp())), Panel::ZERO];
    let found = oscillation.integral_to_infinity(&decay).store();
    for (lane, lambda) in lambdas.into_iter().enumerate().skip(5) {
        let rate = Complex64::new(1.0, -lambda);
        assert!((found.get(lane) * rate / rate.exp() - 1.0).norm() < 2e-14, "{lambda}");
    }
});

#[test]
fn derivatives_match_the_scalar_series() {
    let panel = uneven::<16>();
    for t in POINTS {
        let mut exact = series(&panel);
        for found in panel.derivatives::<4>(t) {
            assert!((found - exact.value(t)).abs() < 1e-13 * (1.0 + found.abs()), "{t}");
            exact = exact.derivative().unwrap();
        }
    }
}

on_both_paths!(the_part_below_a_point_matches_plain_quadrature, |lanes| {
    let (rule, panel) = (Rule::<16>::new(), uneven::<16>());
    for at in POINTS {
        let found = rule.project_below(lanes, &panel, at);
        for n in 0..16 {
            let product = |t| series(&panel).value(t) * legendre_poly::value(n, t).unwrap();
            let integral = Rule::<24>::new().gauss().integrate(-1.0, at, product).unwrap();
            assert!((found[n] - (n as f64 + 0.5) * integral).abs() < 1e-14, "{at} {n}");
        }
    }
});

on_both_paths!(sizes_and_monotony_follow_the_coefficients, |lanes| {
    let (rule, panel) = (Rule::<16>::new(), uneven::<24>());
    let plain: f64 = panel.coefficients()[8..].iter().map(|a| a.abs()).sum();
    assert!((panel.size_from(lanes, 1) - plain).abs() < 1e-16);
    let sine = |rate: f64| rule.analyse(lanes, &rule.nodes().map(|t| (rate * t).sin()));
    assert!(sine(1.0).is_monotone(lanes) && !sine(1.6).is_monotone(lanes));
});
