//! The page of results.

use anyhow::{Context, Result, ensure};
use legendre_pricer::Payoff;

use super::trial::{ANALYTIC, HARMONIC, Pair, SMOOTH, SMOOTHNESS, Trial, Verdict};
use super::{MATURITIES, SPOT, TRUNCATIONS};
use crate::experiments::{BLACK_SCHOLES, Case, KOU, MODELS, PAPER, WITH_FLOORS};

/// Smaller figures are shown only as "below this", since their digits differ between processors.
const LEAST_SHOWN: f64 = 1e-12;

/// A bound's tightness is judged where the measurement is this many times its own error.
const SIGNIFICANT: f64 = 1e4;

pub(super) fn page(verdicts: &[Vec<Verdict>]) -> Result<String> {
    Ok(format!(
        "# The paper's errors, measured

[paper.md](paper.md#the-method) defines the errors ε₁ to ε₄, the degree N, the M samples and the range's width L.
Bounds that assume k or l derivatives of the density take {SMOOTHNESS}. A dash is a figure below {LEAST_SHOWN:e}.

## Every bound against its error

{count} trials: {models} models, a call and a digital put at a spot of {SPOT}, maturities of
{MATURITIES:?} years, and (N, M, L) in {TRUNCATIONS:?}.
No corrected bound is broken. The last column is the largest ratio of an error to its corrected bound.

{}
## Counter-examples

{}
The printed form of ε₃ is its term of order C/Mˡ alone, whose hypothesis the trial does not meet.

## The paper's cases

S₀ = K = 1 on the paper's range. Each cell is the size of the error, then its bound.

{}
## Where convergence stops

The worst error of the price over K = 0.8, 1 and 1.2, at S₀ = 1 on the paper's range.

{}",
        summary(verdicts),
        counter_examples()?,
        papers_cases()?,
        floors()?,
        count = verdicts.len(),
        models = MODELS.len(),
    ))
}

fn summary(verdicts: &[Vec<Verdict>]) -> String {
    let rows = (0..verdicts[0].len()).map(|i| {
        let all = || verdicts.iter().map(|trial| &trial[i]);
        let ratios = all().flat_map(|verdict| &verdict.pairs).filter_map(|pair| {
            let size = pair.measured.value().abs();
            (size > SIGNIFICANT * pair.measured.error()).then_some(size / pair.bound)
        });
        vec![
            verdicts[0][i].name.to_owned(),
            all().filter(|verdict| !verdict.pairs.is_empty()).count().to_string(),
            all().filter(|verdict| verdict.is_broken_by(|pair| pair.printed)).count().to_string(),
            format!("{:.0e}", ratios.fold(0.0, f64::max)),
        ]
    });
    table(&["Bound", "Trials where it applies", "Broken as printed", "Tightest"], rows.collect())
}

fn counter_examples() -> Result<String> {
    let trial = |case, spot, degree, harmonics, width| Trial {
        case,
        spot,
        strike: spot,
        degree,
        harmonics,
        width,
    };
    let long_call = Case { payoff: Payoff::Call, ..BLACK_SCHOLES };
    let examples = [
        (SMOOTH, trial(long_call, 1e6, 16, 32, None)),
        (ANALYTIC, trial(long_call, 1e6, 16, 32, None)),
        (HARMONIC, trial(KOU, 1.0, 16, 1024, Some(3.0))),
    ];
    let row = |(name, trial): (&str, Trial)| {
        let verdicts = trial.verdicts()?;
        let verdict =
            verdicts.iter().find(|verdict| verdict.name == name).context("no such bound")?;
        ensure!(verdict.is_broken_by(|pair| pair.printed), "{name} holds as printed for {trial}");
        ensure!(!verdict.is_broken_by(|pair| pair.bound), "{name} is broken for {trial}");
        let Pair { measured, bound, printed } = verdict.pairs[0];
        let figures = [printed, measured.value(), bound].map(figure);
        Ok([name.to_owned(), trial.to_string()].into_iter().chain(figures).collect())
    };
    let rows = examples.into_iter().map(row).collect::<Result<_>>()?;
    Ok(table(&["Bound", "Trial", "As printed", "Measured", "Corrected"], rows))
}

fn papers_cases() -> Result<String> {
    let (mut header, mut rows) = (vec!["Case", "N = M"], Vec::new());
    for case in PAPER {
        for terms in [32, 64, 128] {
            let trial = Trial {
                case,
                spot: 1.0,
                strike: 1.0,
                degree: terms,
                harmonics: terms,
                width: None,
            };
            let mut verdicts = trial.verdicts()?;
            verdicts.retain(|verdict| verdict.name.starts_with('ε'));
            if rows.is_empty() {
                header.extend(verdicts.iter().map(|verdict| verdict.name));
            }
            let pairs = verdicts.iter().flat_map(|verdict| &verdict.pairs);
            let cells =
                pairs.map(|p| format!("{} ≤ {}", figure(p.measured.value()), figure(p.bound)));
            rows.push(
                [case.title.to_owned(), terms.to_string()].into_iter().chain(cells).collect(),
            );
        }
    }
    Ok(table(&header, rows))
}

fn floors() -> Result<String> {
    let row = |case: &Case| {
        let errors = case.errors([32, 64, 128, 256, 1024].map(|terms| (terms, terms)))?.into_iter();
        let worst = errors.map(|errors| figure(errors.into_iter().fold(0.0, f64::max)));
        Ok(std::iter::once(case.title.to_owned()).chain(worst).collect())
    };
    let rows = WITH_FLOORS.iter().map(row).collect::<Result<_>>()?;
    Ok(table(&["Case", "N = M = 32", "64", "128", "256", "1024"], rows))
}

fn figure(value: f64) -> String {
    if value.abs() < LEAST_SHOWN { "–".into() } else { format!("{:.0e}", value.abs()) }
}

fn table(header: &[&str], rows: Vec<Vec<String>>) -> String {
    let lines = [header.join(" | "), vec!["---"; header.len()].join(" | ")];
    let lines = lines.into_iter().chain(rows.iter().map(|row| row.join(" | ")));
    lines.map(|line| format!("| {line} |\n")).collect()
}
