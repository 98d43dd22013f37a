//! `cargo xtask bounds`: the bounds of the paper's Section 4 against the errors they bound.

mod tables;
mod trial;

use anyhow::{Result, ensure};
use legendre_pricer::Payoff;
use rayon::prelude::*;

use crate::experiments::{Case, MODELS};
use crate::generated::Mode;
use trial::{Trial, Verdict};

const MATURITIES: [f64; 3] = [0.1, 1.0, 10.0];

/// (N, M, L), chosen so that ε₂, ε₃, and then ε₁ and ε₄ each lead in turn.
const TRUNCATIONS: [(usize, usize, f64); 3] = [(32, 64, 10.0), (64, 12, 7.0), (48, 192, 3.0)];

/// Payoffs and strikes, at a spot of [`SPOT`].
const CONTRACTS: [(Payoff, f64); 2] = [(Payoff::Call, 110.0), (Payoff::DigitalPut, 90.0)];
const SPOT: f64 = 100.0;

pub(crate) fn run(mode: Mode) -> Result<()> {
    let trials = grid();
    let verdicts = trials.par_iter().map(Trial::verdicts).collect::<Result<Vec<_>>>()?;
    let is_broken = |verdict: &&Verdict| verdict.is_broken_by(|pair| pair.bound);
    let broken: Vec<_> = (trials.iter().zip(&verdicts))
        .flat_map(|(trial, verdicts)| verdicts.iter().filter(is_broken).map(move |v| (trial, v)))
        .map(|(trial, verdict)| format!("{}: {trial}", verdict.name))
        .collect();
    ensure!(broken.is_empty(), "{} bounds are broken:\n  {}", broken.len(), broken.join("\n  "));
    mode.apply("bounds", "docs/bounds.md", &tables::page(&verdicts)?)
}

fn grid() -> Vec<Trial> {
    let mut trials = Vec::new();
    for model in MODELS {
        for maturity in MATURITIES {
            for (degree, harmonics, width) in TRUNCATIONS {
                trials.extend(CONTRACTS.map(|(payoff, strike)| Trial {
                    case: Case { title: model, model, maturity, payoff },
                    spot: SPOT,
                    strike,
                    degree,
                    harmonics,
                    width: Some(width),
                }));
            }
        }
    }
    trials
}
