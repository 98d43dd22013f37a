//! Gauss-Legendre rules.

use legendre_poly::GaussLegendre;

use crate::{hold, rows};

#[test]
fn nodes_and_weights_match_high_precision() {
    let (mut nodes, mut weights) = (Vec::new(), Vec::new());
    for same_rule in rows(include_str!("../tables/gauss.csv")).chunk_by(|a, b| a[0] == b[0]) {
        let rule = GaussLegendre::new(same_rule[0][0] as usize).unwrap();
        for row in same_rule {
            let index = (row[0] - 1.0 - row[1]) as usize;
            nodes.push(((rule.nodes()[index] - row[2]).abs(), row.clone()));
            weights.push(((rule.weights()[index] / row[3] - 1.0).abs(), row.clone()));
        }
    }
    hold("nodes", f64::EPSILON, nodes);
    hold("weights", 1e-13, weights);
}

#[test]
fn every_small_rule_is_exact_up_to_its_degree() {
    for n in 1..=100 {
        let rule = GaussLegendre::new(n).unwrap();
        assert!(rule.nodes().is_sorted_by(|a, b| a < b));
        assert!(rule.nodes().iter().zip(rule.nodes().iter().rev()).all(|(a, b)| *a == -b));
        for power in [0, n as i32, 2 * n as i32 - 1] {
            let integral = rule.integrate(0.0, 1.0, |x| x.powi(power)).unwrap();
            assert!((integral - 1.0 / f64::from(power + 1)).abs() < 2e-15, "n={n} power={power}");
        }
    }
}

#[test]
fn reversed_ends_change_the_sign() {
    assert_eq!(GaussLegendre::new(1).unwrap().integrate(3.0, 1.0, |x| x), Ok(-4.0));
}
