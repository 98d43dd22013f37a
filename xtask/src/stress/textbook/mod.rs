//! Each model's ln m(z) = ln E e^(zX), written a second time for the references.
//!
//! The formulas run on balls, so one that cancels or overflows says so. They are arranged to keep
//! their digits at parameters of any magnitude. A new model is one file, and one line in [`of`].

mod bessel;
mod black_scholes;
mod cgmy;
mod clocks;
mod composed;
mod gamma;
pub(super) mod heston;
mod hull_white;
mod kou;
mod kummer;
mod log_stable;
mod meixner;
pub(super) mod merton;
mod nig;
mod normal_tempered_stable;
mod piecewise;
mod regimes;
mod schobel_zhu;
pub(super) mod series;
mod variance_gamma;
pub(super) mod variance_jumps;
mod volterra;

use charfn_models::Family;

pub(super) use composed::{Bend, Composed};

use super::number::Number;

/// z ↦ ln m(z).
pub(super) type LogMgf<N> = Box<dyn Fn(N) -> N>;

type Formula<N> = fn(&Inputs<N>) -> LogMgf<N>;

/// What a formula is given.
pub(super) struct Inputs<N> {
    /// The model's parameters.
    pub(super) values: Vec<N>,
    /// The date from which the return is counted.
    pub(super) start: N,
    /// 1 if paths are weighted by the price on that date, and 0 if they are not.
    pub(super) weight: f64,
    /// The time from then to maturity.
    pub(super) term: N,
}

impl<N: Copy> Inputs<N> {
    fn first<const COUNT: usize>(&self) -> [N; COUNT] {
        std::array::from_fn(|index| self.values[index])
    }
}

/// What the run knows of a block in closed form.
struct Textbook<N> {
    /// Its formula, without any normal jumps.
    log_mgf: Formula<N>,
    /// If it has normal jumps, the index of the first of their three parameters.
    jumps: Option<usize>,
    /// Each parameter is in units of this power of 1/time.
    per_time: &'static [f64],
}

/// About how many times longer a block's formula takes than Heston's, in doubles.
pub(super) fn cost(family: Family) -> f64 {
    match family.name().split(' ').next().unwrap_or_default() {
        "rough-heston" | "lifted-heston" => 2000.0,
        "generalised-hyperbolic"
        | "bilateral-gig"
        | "three-halves"
        | "four-halves"
        | "regime-switching" => 50.0,
        "svcj" => 4.0,
        _ if family.name().contains("until") => 10.0,
        _ => 1.0,
    }
}

/// A block's whole formula.
fn with_jumps<N: Number>(family: Family, inputs: &Inputs<N>) -> LogMgf<N> {
    let Textbook { log_mgf, jumps, .. } = of(family);
    let rest = log_mgf(inputs);
    match jumps.map(|index| merton::Jumps::new(inputs, index).log_mgf()) {
        Some(jumps) => Box::new(move |z| rest(z) + jumps(z)),
        None => rest,
    }
}

/// # Panics
///
/// For a model that has no formula here, so that it cannot go unchecked.
fn of<N: Number>(family: Family) -> Textbook<N> {
    let (log_mgf, jumps, per_time): (Formula<N>, _, &[f64]) = match family.name() {
        "black-scholes" => (black_scholes::log_mgf, None, &[0.5]),
        "merton" => (black_scholes::log_mgf, Some(1), &[0.5, 1.0, 0.0, 0.0]),
        "kou" => (kou::log_mgf, None, &[0.5, 1.0, 0.0, 0.0, 0.0]),
        "variance-gamma" => (variance_gamma::log_mgf, None, &[0.5, -1.0, 1.0]),
        "nig" => (nig::log_mgf, None, &[0.0, 0.0, 1.0]),
        "cgmy" => (cgmy::log_mgf, None, &[1.0, 0.0, 0.0, 0.0]),
        "heston" => (heston::log_mgf, None, &[1.0, 1.0, 1.0, 1.0, 0.0]),
        "bates" => (heston::log_mgf, Some(5), &[1.0, 1.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0]),
        "meixner" => (meixner::log_mgf, None, &[0.0, 0.0, 1.0]),
        "tempered-stable" => (cgmy::tempered_stable, None, &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
        "normal-tempered-stable" => (normal_tempered_stable::log_mgf, None, &[0.0, 0.0, 1.0, 0.0]),
        "bilateral-gamma" => (cgmy::bilateral_gamma, None, &[1.0, 0.0, 1.0, 0.0]),
        // These three have no such powers in general. They are given those of a special case.
        "generalised-hyperbolic" => (bessel::generalised_hyperbolic, None, &[0.0, 0.0, 0.0, 1.0]),
        "bilateral-gig" => (bessel::bilateral_gig, None, &[0.0, 2.0, 0.0, 0.0, 2.0, 0.0]),
        "log-stable" => (log_stable::log_mgf, None, &[2.0 / 3.0, 0.0]),
        "schobel-zhu" => (schobel_zhu::log_mgf, None, &[0.5, 1.0, 0.5, 1.0, 0.0]),
        "three-halves" => (kummer::three_halves, None, &[1.0, 0.0, 1.0, 0.0, 0.0]),
        "four-halves" => (kummer::four_halves, None, &[1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0]),
        "svcj" => {
            (variance_jumps::svcj, None, &[1.0, 1.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0, -1.0])
        }
        "bns" => (variance_jumps::bns, None, &[1.0, 1.0, 0.0, -1.0, -1.0]),
        "hull-white" => (hull_white::log_mgf, None, &[0.5, 1.0, 1.5, 0.0]),
        name => panic!("the stress run has no formula for {name}"),
    };
    Textbook { log_mgf, jumps, per_time }
}
