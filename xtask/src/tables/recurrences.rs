//! Classical functions that obey three-term recurrences, from their power series.

use super::big::{Big, GUARD, big, round, sum_series, widen};
use super::{csv, pairs};

/// Includes the doubles nearest the first zeros of J₀ and J₁.
const ARGUMENTS: [f64; 8] =
    [0.01, 1.0, 2.404_825_557_695_773, 3.831_705_970_207_512_5, 10.0, 50.0, 200.0, 1000.0];
const ORDERS: [usize; 14] = [0, 1, 2, 3, 5, 10, 20, 45, 70, 100, 190, 250, 990, 1100];

/// The series' terms reach eˣ, which is fewer than this many bits for each unit of x.
const BITS_PER_UNIT: f64 = 1.5;

pub(super) fn table() -> String {
    csv("x,n,bessel_j,scaled_bessel_i,weber_e", &pairs(&ARGUMENTS, &ORDERS), |&(x, n)| {
        let half = widen(&big(x / 2.0), (BITS_PER_UNIT * x) as usize);
        let scaled_i = bessel(n, &half, 1) * big(-x).exp();
        vec![[x, n as f64, round(&bessel(n, &half, -1)), round(&scaled_i), round(&weber(n, &half))]]
    })
}

/// Σ (±1)ᵏ (x/2)²ᵏ⁺ⁿ/(k!(n + k)!): Iₙ for `sign` = 1 and Jₙ for −1.
fn bessel(n: usize, half: &Big, sign: i32) -> Big {
    let first = (1..=n).fold(widen(&Big::ONE, half.precision()), |term, k| term * half / k);
    sum_series(first, |k, term| term * half * half * sign / (k * (n + k)))
}

/// Weber's Eₙ(x) = (1/π) ∫ sin(nθ − x sin θ) dθ over [0, π], expanded in powers of x.
///
/// The powers that appear have the opposite parity to n, and tₘ₊₂ = −tₘ·x²/((m + 2)² − n²).
fn weber(n: usize, half: &Big) -> Big {
    let order = n as i64;
    let x: Big = half * 2;
    let (power, first) = if n % 2 == 1 {
        (0, widen(&big(2.0), x.precision()) / order)
    } else {
        (1, &x * 2 / (order * order - 1))
    };
    // The terms can dip and grow again, and are surely small only once m passes 2n + 4x.
    let next =
        |k: usize, term: &Big| -term * &x * &x / ((power + 2 * k as i64).pow(2) - order * order);
    let unjudged = n + 2 * round(&x) as usize;
    let (mut head, mut term): (Big, Big) = (Big::ZERO, first);
    for k in 1..=unjudged {
        head += &term;
        term = next(k, &term);
    }
    (head + sum_series(term, |k, term| next(unjudged + k, term))) / Big::pi(GUARD)
}
