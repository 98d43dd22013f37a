//! Gives each result the best check that can be had, and says which that was.
//!
//! A result is broken when it and a reference differ by more than their two errors together. The
//! references climb a ladder: doubles for all, 33 digits where those cannot tell, and the surest for
//! any that disagrees, whose word is the last. What none can serve is solved a second time. Every
//! result must also be finite, within its bounds, and within its tolerance if it says so.

use super::answer::Answer;
use super::interval::Interval;
use super::reference::Effort;
use super::trials::{Trial, UNBOUNDED};

/// A reference that is blunter than a claim counts if it is within this factor of it,
pub(super) const BLUNT_FACTOR: f64 = 100.0;
/// or within this share of the value or its unit.
const BLUNT_SHARE: f64 = 1e-9;
/// Bounds and tolerances are worked out in doubles, with exponents up to 100.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// The kinds of check, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Check {
    /// An independent reference whose error is no more than the claim's.
    Sharper,
    /// One whose error is larger, within the limits above.
    Blunter,
    /// Another solve by the same crates, within those limits.
    SecondSolve,
    /// Bounds that no arbitrage sets.
    Bounds,
    Unchecked,
}

impl Check {
    pub(super) const TITLES: [&str; 5] =
        ["Sharper reference", "Blunter reference", "Second solve", "Bounds only", "Unchecked"];
}

/// What became of a result that has a value.
#[derive(Debug)]
pub(super) struct Verdict {
    pub(super) check: Check,
    /// Whether a reference disagreed, so that the surest was asked.
    pub(super) was_disputed: bool,
    /// What is wrong, in a few words and in figures.
    pub(super) fault: Option<(&'static str, String)>,
}

/// The verdict on each answer that has a value.
pub(super) fn judge(trial: &dyn Trial, answers: &[Answer]) -> Vec<Option<Verdict>> {
    let mut files = Vec::from_iter(answers.iter().map(File::open));
    let claims_where = |files: &[Option<File>], is_wanted: Filter| {
        let claim = |file: &Option<File>| {
            file.as_ref().filter(|f| f.is_finite() && is_wanted(f)).map(|f| f.claim)
        };
        Some(Vec::from_iter(files.iter().map(claim))).filter(|all| all.iter().any(Option::is_some))
    };
    let ladder: [(Option<Effort>, Filter); 4] = [
        (Some(Effort::Quick), |_| true),
        (Some(Effort::Wide), |file| !file.counts(file.reference) && !file.is_disputed()),
        (Some(Effort::Sure), |file| file.is_disputed()),
        (None, |file| !file.counts(file.reference)),
    ];
    for (effort, is_wanted) in ladder {
        let Some(claims) = claims_where(&files, is_wanted) else { continue };
        let values = match effort {
            Some(effort) => trial.references(&claims, effort),
            None => trial.second_solves(&claims),
        };
        for ((file, claim), value) in files.iter_mut().zip(claims).zip(values) {
            if let (Some(file), Some(_)) = (file, claim) {
                file.add(effort, value);
            }
        }
    }
    let close = |(index, file): (usize, Option<File>)| Some(file?.close(trial.bounds(index)));
    files.into_iter().enumerate().map(close).collect()
}

/// Which results go on to a step of the ladder.
type Filter = fn(&File) -> bool;

/// The evidence on one result.
struct File<'a> {
    answer: &'a Answer,
    claim: Interval,
    reference: Interval,
    second_solve: Interval,
    was_disputed: bool,
}

impl<'a> File<'a> {
    fn open(answer: &'a Answer) -> Option<Self> {
        let (claim, unknown) = (*answer.claim.as_ref().ok()?, Interval::UNKNOWN);
        Some(Self { answer, claim, reference: unknown, second_solve: unknown, was_disputed: false })
    }

    fn is_finite(&self) -> bool {
        self.claim.value.is_finite() && self.claim.error.is_finite() && self.claim.error >= 0.0
    }

    fn is_disputed(&self) -> bool {
        !self.claim.agrees_with(self.reference)
    }

    /// Whether a value is sharp enough to be a check.
    fn counts(&self, other: Interval) -> bool {
        let size = self.claim.value.abs().max(self.answer.unit);
        other.error.is_finite()
            && other.error <= (BLUNT_FACTOR * self.claim.error).max(BLUNT_SHARE * size)
    }

    /// Adds a reference, or without an effort a second solve.
    fn add(&mut self, effort: Option<Effort>, value: Interval) {
        match effort {
            // A solve that took the same path to the same digits cannot disagree.
            None if value == self.claim => {}
            None => self.second_solve = value,
            Some(Effort::Sure) => {
                self.was_disputed = true;
                if self.counts(value) || !self.reference.agrees_with(value) {
                    self.reference = value;
                }
            }
            Some(_) if value.error < self.reference.error => self.reference = value,
            Some(_) => {}
        }
    }

    fn close(self, bounds: [f64; 2]) -> Verdict {
        let Self { answer, claim, reference, second_solve, was_disputed } = self;
        let check = if reference.error <= claim.error.max(f64::MIN_POSITIVE) {
            Check::Sharper
        } else if self.counts(reference) {
            Check::Blunter
        } else if self.counts(second_solve) {
            Check::SecondSolve
        } else if bounds != UNBOUNDED {
            Check::Bounds
        } else {
            Check::Unchecked
        };
        let [lower, upper] = bounds;
        let fault = if !self.is_finite() {
            Some(("is not finite", String::new()))
        } else if self.is_disputed() {
            Some(("breaks its error", format!(", against the reference {reference}")))
        } else if !claim.agrees_with(second_solve) {
            Some(("disagrees with a second solve", format!(", against {second_solve}")))
        } else if claim.upper() < lower - ROUNDING * lower.abs()
            || claim.lower() > upper + ROUNDING * upper.abs()
        {
            Some(("is out of bounds", format!(", outside {bounds:?}")))
        } else if answer.is_ok && claim.error > answer.allowed * (1.0 + ROUNDING) {
            Some((
                "is ok above its tolerance",
                format!(", where {:.1e} is allowed", answer.allowed),
            ))
        } else {
            None
        };
        let status = if answer.is_ok { "ok" } else { "missed" };
        let fault = fault.map(|(what, figures)| (what, format!("{claim} ({status}){figures}")));
        Verdict { check, was_disputed, fault }
    }
}
