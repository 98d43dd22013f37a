//! Regime switching: m = pᵀ exp(sQ) exp(TQ + diag(ln mᵢ)) 1, by Taylor's series and squaring.

use charfn_models::Family;

use super::{Inputs, LogMgf, Number};

/// The series is summed where the entries of a row add up to less than this.
const NORM: f64 = 0.25;
/// Each squaring doubles the rounding, so after this many nothing is known in either precision.
const MOST_SQUARINGS: f64 = 100.0;
/// It is summed in groups of this many terms, each of which costs one product.
const GROUP: usize = 4;

/// `lists` has σ, λ, μ, γ, the rates, and the chances of all states but the last.
pub(super) fn log_mgf<N: Number>(lists: &[Vec<N>], inputs: &Inputs<N>) -> LogMgf<N> {
    let (n, t) = (lists[5].len() + 1, inputs.term);
    let entry = |list: usize, index: usize| *lists[list].get(index).unwrap_or(&lists[list][0]);
    let merton = Family::named("merton").expect("Merton's model is built in");
    let state = |i| {
        super::with_jumps(
            merton,
            &Inputs { values: (0..4).map(|list| entry(list, i)).collect(), ..*inputs },
        )
    };
    let states: Vec<_> = (0..n).map(state).collect();
    let row = |i: usize| {
        let mut row: Vec<_> = (0..n - 1).map(|j| entry(4, i * (n - 1) + j)).collect();
        row.insert(i, -sum(&row));
        row
    };
    let generator = Vec::from_iter((0..n).flat_map(row));
    let mut chances = [&lists[5][..], &[-sum(&lists[5]) + 1.0]].concat();
    if inputs.start.size() > 0.0 {
        chances = product(&chances, &exponential(scaled(&generator, inputs.start)));
    }
    let (moves, i) = (scaled(&generator, t), N::i());
    Box::new(move |z| {
        let logs: Vec<_> = states.iter().map(|state| state(z)).collect();
        let leading = logs.iter().map(|log| log.centre()).max_by(|a, b| a.re.total_cmp(&b.re));
        let leading = leading.map_or(N::unknown(), |log| i * log.im + log.re);
        let mut whole = moves.clone();
        for (entry, log) in whole.iter_mut().step_by(n + 1).zip(logs) {
            *entry = *entry + (log - leading);
        }
        sum(&product(&chances, &exponential(whole))).ln() + leading
    })
}

fn sum<N: Number>(row: &[N]) -> N {
    row[1..].iter().fold(row[0], |sum, &x| sum + x)
}

fn scaled<N: Number>(matrix: &[N], factor: N) -> Vec<N> {
    matrix.iter().map(|&x| x * factor).collect()
}

/// Some rows times a square matrix. Both are stored row after row.
fn product<N: Number>(rows: &[N], matrix: &[N]) -> Vec<N> {
    let (n, mut product) = (matrix.len().isqrt(), vec![N::from(0.0); rows.len()]);
    for (sums, row) in product.chunks_mut(n).zip(rows.chunks(n)) {
        for (&factor, other) in row.iter().zip(matrix.chunks(n)) {
            sums.iter_mut().zip(other).for_each(|(sum, &entry)| *sum = factor * entry + *sum);
        }
    }
    product
}

fn exponential<N: Number>(matrix: Vec<N>) -> Vec<N> {
    let n = matrix.len().isqrt();
    let norm = matrix.chunks(n).map(|row| row.iter().map(|x| x.size()).sum()).fold(0.0, f64::max);
    let squarings = (norm / NORM).log2().ceil().max(0.0);
    if squarings > MOST_SQUARINGS {
        return scaled(&matrix, N::unknown());
    }
    let mut powers = vec![scaled(&matrix, 0.5_f64.powf(squarings).into())];
    for _ in 1..GROUP {
        powers.push(product(&powers[powers.len() - 1], &powers[0]));
    }
    // An entry that takes several moves starts up to n − 1 terms late.
    let (mut terms, mut size) = (n - 2, 1.0);
    while size > N::ROUNDOFF {
        terms += 1;
        size *= NORM / (terms + 2 - n) as f64;
    }
    // The series is 1 + (A + (A² + (A³ + A⁴R/4)/3)/2)/1, where R is the same with divisors from 5 on.
    let mut series: Option<Vec<N>> = None;
    for first in (0..terms).step_by(GROUP).rev() {
        let last = &powers[GROUP - 1];
        let mut group = series.map_or_else(|| last.clone(), |rest| product(last, &rest));
        for (at, entry) in group.iter_mut().enumerate() {
            let nested =
                (1..GROUP).rfold(*entry, |sum, k| sum / (first + k + 1) as f64 + powers[k - 1][at]);
            *entry = nested / (first + 1) as f64;
        }
        group.iter_mut().step_by(n + 1).for_each(|entry| *entry = *entry + 1.0);
        series = Some(group);
    }
    let series = series.expect("there is a term");
    (0..squarings as usize).fold(series, |power, _| product(&power, &power))
}
