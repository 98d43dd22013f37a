//! What a run found, and its report in Markdown.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::answer::{Answer, Refusal};
use super::judge::{Check, Verdict};
use super::setting::Regime;
use super::trials::{Case, Trial};

/// How often something happened, and the first cases in which it did.
#[derive(Default, Serialize, Deserialize)]
struct Finding {
    count: u64,
    examples: BTreeMap<u64, String>,
}

/// The counts of one regime.
#[derive(Default, Serialize, Deserialize)]
struct Outcomes {
    cases: u64,
    refused_cases: u64,
    ok: u64,
    missed: u64,
    refused: u64,
    broken: u64,
}

/// The time spent on one kind of case.
#[derive(Default, Serialize, Deserialize)]
struct Times {
    cases: u64,
    solving: Duration,
    checking: Duration,
    /// The longest solve, and its case.
    slowest: (Duration, u64),
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tally {
    /// How many examples a finding keeps.
    kept: usize,
    /// For each kind of result, the number that got each check, and then the number broken.
    checks: BTreeMap<String, [u64; Check::TITLES.len() + 1]>,
    outcomes: BTreeMap<Regime, Outcomes>,
    /// By kind of case, and by model.
    times: [BTreeMap<String, Times>; 2],
    /// The results that the surest reference was asked about, and cleared.
    cleared: u64,
    faults: BTreeMap<String, Finding>,
    /// Refusals, misses and weak checks.
    notes: BTreeMap<String, Finding>,
}

impl Tally {
    pub(super) fn new(kept: usize) -> Self {
        Self { kept, ..Self::default() }
    }

    pub(super) fn time(
        &mut self,
        case: Case,
        trial: &dyn Trial,
        solving: Duration,
        checking: Duration,
    ) {
        for (table, name) in
            self.times.iter_mut().zip([case.kind().name, trial.setting().model_group()])
        {
            let times = table.entry(name.to_owned()).or_default();
            times.cases += 1;
            times.solving += solving;
            times.checking += checking;
            times.slowest = times.slowest.max((solving, case.number));
        }
    }

    /// Counts a case that was refused as a whole.
    pub(super) fn refusal(&mut self, case: Case, trial: &dyn Trial, Refusal(reason): &Refusal) {
        let regime = trial.setting().regime;
        let outcomes = self.outcomes.entry(regime).or_default();
        outcomes.cases += 1;
        outcomes.refused_cases += 1;
        let title = format!("{}: the case is refused: {reason}", regime.title());
        self.notes.entry(title).or_default().add(case, self.kept, || trial.describe(0));
    }

    pub(super) fn results(
        &mut self,
        case: Case,
        trial: &dyn Trial,
        answers: &[Answer],
        verdicts: Vec<Option<Verdict>>,
    ) {
        let (regime, family) = (trial.setting().regime, trial.setting().family.name());
        let outcomes = self.outcomes.entry(regime).or_default();
        outcomes.cases += 1;
        let mut faults = Vec::new();
        for (index, (answer, verdict)) in answers.iter().zip(verdicts).enumerate() {
            let mut note = |what: &str| {
                let title = format!("{}: {} {what}", regime.title(), answer.kind);
                self.notes.entry(title).or_default().add(case, self.kept, || trial.describe(index));
            };
            if let Err(Refusal(reason)) = &answer.claim {
                outcomes.refused += 1;
                note(&format!("is refused: {reason}"));
            } else if answer.is_ok {
                outcomes.ok += 1;
            } else {
                outcomes.missed += 1;
                note("misses its tolerance");
            }
            let Some(Verdict { check, was_disputed, fault }) = verdict else { continue };
            if check >= Check::SecondSolve {
                note(&format!("has no reference: {}", Check::TITLES[check as usize]));
            }
            let checks = self.checks.entry(answer.kind.to_owned()).or_default();
            checks[check as usize] += 1;
            self.cleared += u64::from(was_disputed && fault.is_none());
            if let Some((what, figures)) = fault {
                checks[Check::TITLES.len()] += 1;
                outcomes.broken += 1;
                let title = format!("{}, {family}: {} {what}", regime.title(), answer.kind);
                faults.push((title, format!("{figures}\n      {}", trial.describe(index))));
            }
        }
        for (title, example) in faults {
            self.fault(case, title, example);
        }
    }

    /// Counts a fault, and prints it at once.
    pub(super) fn fault(&mut self, case: Case, title: String, example: String) {
        eprintln!("{title}\n    case {}: {example}", case.number);
        self.faults.entry(title).or_default().add(case, self.kept, || example);
    }

    pub(super) fn faults(&self) -> u64 {
        self.faults.values().map(|finding| finding.count).sum()
    }

    /// The share of the results that had no check.
    pub(super) fn unchecked_share(&self) -> f64 {
        let all: u64 = self.checks.values().flat_map(|row| &row[..Check::TITLES.len()]).sum();
        let unchecked: u64 = self.checks.values().map(|row| row[Check::Unchecked as usize]).sum();
        unchecked as f64 / all.max(1) as f64
    }

    /// The refusals, misses and weak checks, each with examples.
    pub(super) fn notes(&self) -> impl fmt::Display {
        fmt::from_fn(|f| list(f, &self.notes))
    }

    /// Where the processor's time went.
    pub(super) fn times(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            for (title, table) in ["Kind of case", "Model"].into_iter().zip(&self.times) {
                heading(f, &[title, "Cases", "Solving", "Checking", "Slowest solve"])?;
                for (name, Times { cases, solving, checking, slowest: (time, number) }) in table {
                    let (cases, slowest) = (grouped(*cases), format!("{time:.1?}, case {number}"));
                    writeln!(
                        f,
                        "| {name} | {cases} | {solving:.1?} | {checking:.1?} | {slowest} |"
                    )?;
                }
            }
            Ok(())
        })
    }
}

impl Finding {
    fn add(&mut self, case: Case, kept: usize, example: impl FnOnce() -> String) {
        self.count += 1;
        let is_early = self.examples.last_key_value().is_some_and(|(&last, _)| case.number < last);
        if self.examples.len() < kept || is_early {
            self.examples.entry(case.number).or_insert_with(example);
        }
        if self.examples.len() > kept {
            self.examples.pop_last();
        }
    }
}

/// The faults, and then the counts as they stand in docs/accuracy.md.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list(f, &self.faults)?;
        let rows = self.checks.iter().map(|(kind, counts)| (kind.as_str(), counts.to_vec()));
        counts(f, &[&["Result"], &Check::TITLES[..], &["Broken"]].concat(), rows)?;

        let titles =
            ["Draws", "Cases", "Cases refused", "Results ok", "Missed", "Refused", "Broken"];
        let rows = self.outcomes.iter().map(|(regime, o)| {
            (regime.title(), vec![o.cases, o.refused_cases, o.ok, o.missed, o.refused, o.broken])
        });
        counts(f, &titles, rows)?;
        writeln!(
            f,
            "\nThe surest reference cleared {} results that a quicker one disputed.",
            grouped(self.cleared)
        )
    }
}

fn list(f: &mut fmt::Formatter<'_>, findings: &BTreeMap<String, Finding>) -> fmt::Result {
    for (title, Finding { count, examples }) in findings {
        writeln!(f, "- {count} × {title}")?;
        examples.iter().try_for_each(|(number, text)| writeln!(f, "    case {number}: {text}"))?;
    }
    Ok(())
}

fn heading(f: &mut fmt::Formatter<'_>, titles: &[&str]) -> fmt::Result {
    writeln!(f, "\n| {} |\n| --- |{}", titles.join(" | "), " ---: |".repeat(titles.len() - 1))
}

/// A table of counts, with their totals.
fn counts<'a>(
    f: &mut fmt::Formatter<'_>,
    titles: &[&str],
    rows: impl Iterator<Item = (&'a str, Vec<u64>)>,
) -> fmt::Result {
    let mut rows = Vec::from_iter(rows);
    let totals = (0..titles.len() - 1).map(|column| rows.iter().map(|row| row.1[column]).sum());
    rows.push(("All", totals.collect()));
    heading(f, titles)?;
    rows.into_iter().try_for_each(|(name, counts)| {
        writeln!(f, "| {name} | {} |", Vec::from_iter(counts.into_iter().map(grouped)).join(" | "))
    })
}

/// A count with commas between its thousands.
fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}
