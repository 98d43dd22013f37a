//! That the run can fail.

use std::collections::BTreeSet;

use super::answer::{Answer, Refusal};
use super::interval::Interval;
use super::judge::{Check, Verdict, judge};
use super::reference::Effort;
use super::setting::{Regime, Setting};
use super::trials::UNBOUNDED;
use super::*;

/// Moves one result of each kind by a few times its error, in the first market-like cases.
#[test]
fn a_perturbed_value_of_each_kind_of_result_is_caught() {
    let (mut seen, mut caught) = (BTreeSet::new(), BTreeSet::new());
    for kind in &KINDS {
        let cases = (0..).map(|number| Case { seed: 0, number });
        let trials = cases.filter(|case| case.kind().name == kind.name).map(Case::draw);
        let count = match kind.name {
            "prices" | "barrier" => 40,
            "spread" | "continuous" | "heston" | "heston-barrier" | "cliquet" | "variance" => 2,
            _ => 8,
        };
        let trials = trials.filter(|trial| trial.setting().regime == Regime::Market);
        for (number, trial) in trials.take(40).enumerate() {
            // A closed form is sharper than its check, so a later case may have to catch its kind.
            if number >= count && caught == seen {
                break;
            }
            // The tails of a log-stable law are too heavy for an induction.
            let Ok(answers) = trial.solve() else { continue };
            for (index, answer) in answers.iter().enumerate() {
                let Ok(claim) = answer.claim else { continue };
                if caught.contains(answer.kind) {
                    continue;
                }
                seen.insert(answer.kind);
                let judge_alone = |claim| {
                    let skipped = Answer { claim: Err(Refusal::new("skipped")), ..*answer };
                    let mut answers = vec![skipped; answers.len()];
                    answers[index].claim = Ok(claim);
                    judge(&*trial, &answers).remove(index).unwrap()
                };
                let before = judge_alone(claim);
                let shift = 4.0 * (claim.error + f64::EPSILON * claim.value.abs()) + 1e-300;
                let after = judge_alone(Interval { value: claim.value + shift, ..claim });
                assert!(before.fault.is_none(), "{before:?} {}", trial.describe(index));
                if after.fault.is_some() {
                    caught.insert(answer.kind);
                } else {
                    assert_ne!(before.check, Check::Sharper, "{}", trial.describe(index));
                }
            }
        }
    }
    assert!(seen.len() >= KINDS.len(), "{seen:?}");
    assert_eq!(caught, seen);
}

/// One result, 1 ± 10⁻¹⁰, with whatever evidence a test gives it.
#[derive(Clone, Copy)]
struct Staged {
    references: [Interval; 3],
    second_solve: Interval,
    bounds: [f64; 2],
}

const CLAIM: Interval = Interval { value: 1.0, error: 1e-10 };
const RIGHT: Interval = Interval { value: 1.0, error: 1e-12 };
const WRONG: Interval = Interval { value: 1.1, error: 1e-12 };
const UNKNOWN: Interval = Interval::UNKNOWN;
const NOTHING: Staged =
    Staged { references: [UNKNOWN; 3], second_solve: UNKNOWN, bounds: UNBOUNDED };

impl Trial for Staged {
    fn setting(&self) -> &Setting {
        unreachable!("the judge needs no setting")
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        panic!("the solve gives way")
    }

    fn references(&self, _: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        vec![self.references[effort as usize]]
    }

    fn second_solves(&self, _: &[Option<Interval>]) -> Vec<Interval> {
        vec![self.second_solve]
    }

    fn bounds(&self, _: usize) -> [f64; 2] {
        self.bounds
    }

    fn describe(&self, _: usize) -> String {
        "the staged inputs".to_owned()
    }
}

/// The check that a claim gets when 10⁻⁹ is allowed, and whether it is a fault.
fn verdict(staged: Staged, claim: Interval) -> (Check, bool) {
    let answer = Answer { kind: "staged", claim: Ok(claim), is_ok: true, unit: 1.0, allowed: 1e-9 };
    let Verdict { check, fault, .. } = judge(&staged, &[answer]).remove(0).unwrap();
    (check, fault.is_some())
}

#[test]
fn the_surest_reference_settles_a_dispute_if_it_can() {
    let settle = |sure| verdict(Staged { references: [WRONG, UNKNOWN, sure], ..NOTHING }, CLAIM).1;
    assert_eq!([RIGHT, WRONG, UNKNOWN].map(settle), [false, true, true]);
}

#[test]
fn what_cannot_disagree_is_no_check() {
    let vague = Interval { value: 1.0, error: 0.1 };
    let staged = Staged { references: [vague; 3], second_solve: CLAIM, ..NOTHING };
    assert_eq!(verdict(staged, CLAIM), (Check::Unchecked, false));
}

#[test]
fn the_weaker_checks_can_fail() {
    assert_eq!(
        verdict(Staged { second_solve: WRONG, ..NOTHING }, CLAIM),
        (Check::SecondSolve, true)
    );
    assert_eq!(verdict(Staged { bounds: [0.0, 0.9], ..NOTHING }, CLAIM), (Check::Bounds, true));
    assert!(verdict(NOTHING, Interval { value: f64::NAN, ..CLAIM }).1);
    assert!(verdict(NOTHING, Interval { error: 1e-8, ..CLAIM }).1);
}

#[derive(clap::Parser)]
struct Command {
    #[command(flatten)]
    options: Options,
}

/// The counts and the notes of a run of cheap cases.
fn report(flags: &str, checkpoint: Option<PathBuf>) -> Result<String> {
    let words = ["stress", "--only=prices", "--models=kou,nig"].into_iter().chain(flags.split(' '));
    let options = Options { checkpoint, ..<Command as clap::Parser>::parse_from(words).options };
    count(&options).map(|done| format!("{}{}", done.tally, done.tally.notes()))
}

#[test]
fn a_run_that_goes_on_from_its_checkpoint_counts_as_an_unbroken_one() {
    let file = std::env::temp_dir().join(format!("stress-{}.json", std::process::id()));
    let sitting = |flags| report(flags, Some(file.clone()));
    let (first, second) = (sitting("--cases 200").unwrap(), sitting("--cases 500").unwrap());
    let refusals = ["--cases 200", "--cases 600 --seed 2"].map(|flags| sitting(flags).unwrap_err());
    std::fs::remove_file(&file).unwrap();
    assert_ne!(first, second);
    assert_eq!(second, report("--cases 500", None).unwrap());
    assert_eq!(refusals[0].to_string(), "--cases is 200, but the checkpoint has 500");
    assert!(refusals[1].to_string().contains("is from a run with `--seed 1 "), "{}", refusals[1]);
}

#[test]
fn waiting_is_not_counted_as_work() {
    let pause = Duration::from_millis(200);
    assert!(timed(|| std::thread::sleep(pause)).1 < pause / 2);
}

#[test]
fn a_panic_is_reported_with_its_inputs() {
    let tally = Mutex::new(Tally::new(1));
    attempt(Case { seed: 0, number: 7 }, || Box::new(NOTHING), &tally);
    let report = lock(&tally).to_string();
    assert!(report.contains("case 7: the solve gives way\n      the staged inputs"), "{report}");
}
