//! `cargo xtask figures`: the default engines at work, and the experiments of the paper's Section 5.

mod compare;
mod convergence;
mod densities;
mod engines;
mod error_scale;

use anyhow::Result;
use legendre_book::plot::Chart;

use crate::experiments::PAPER;
use crate::generated::Mode;

pub(crate) fn run(mode: Mode) -> Result<()> {
    let save = |name: &str, chart: Chart| {
        let svg = chart.to_svg()?;
        mode.apply_with(
            "figures",
            &format!("docs/figures/{name}.svg"),
            &svg,
            compare::looks_the_same,
        )
    };
    save("engine-strike", engines::in_strike()?)?;
    save("engine-frequency", engines::in_frequency()?)?;
    save("density-black-scholes", densities::black_scholes()?)?;
    save("density-merton", densities::merton()?)?;
    save("density-kou", densities::kou()?)?;
    save("density-heston", densities::heston()?)?;
    save("gaussian-derivatives", densities::gaussian_derivatives()?)?;
    for (case, most_terms) in PAPER.iter().zip(convergence::MOST_TERMS) {
        let name = format!("convergence-{}", case.model()?.family().name());
        save(&name, convergence::in_each_sum(case, most_terms)?)?;
    }
    save("floors", convergence::floors()?)?;
    save("integrals", convergence::integrals_figure()?)
}
