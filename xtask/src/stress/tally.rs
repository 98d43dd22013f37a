//! What a run found, and its report.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use super::case::Case;
use super::draw::Regime;

/// A busy machine makes any case slow, so this many of the slowest are timed again, this many times.
const SUSPECTS: usize = 64;
const RETIMINGS: usize = 2;

/// How often something happened, and the first inputs on which it did.
#[derive(Default)]
struct Finding {
    count: u64,
    examples: Vec<String>,
}

impl Finding {
    fn add(&mut self, count: u64, examples: impl IntoIterator<Item = String>, kept: usize) {
        self.count += count;
        self.examples.extend(examples.into_iter().take(kept - self.examples.len()));
    }
}

#[derive(Default)]
pub(super) struct Tally {
    /// How many examples a finding keeps.
    kept: usize,
    cases: u64,
    /// For each kind of result and regime: all, and those refused.
    results: BTreeMap<[&'static str; 2], [u64; 2]>,
    /// For each kind of result and reference: all, and those where the reference had less error.
    comparisons: BTreeMap<[&'static str; 2], [u64; 2]>,
    refusals: BTreeMap<String, Finding>,
    faults: BTreeMap<String, Finding>,
    slowest: Vec<(Reverse<Duration>, u64)>,
}

impl Tally {
    pub(super) fn new(kept: usize) -> Self {
        Self { kept, ..Self::default() }
    }

    pub(super) fn time(&mut self, number: u64, time: Duration) {
        self.cases += 1;
        self.suspect((Reverse(time), number));
    }

    fn suspect(&mut self, entry: (Reverse<Duration>, u64)) {
        self.slowest.insert(self.slowest.partition_point(|other| *other < entry), entry);
        self.slowest.truncate(SUSPECTS);
    }

    pub(super) fn count(&mut self, kind: &'static str, regime: Regime, refused: bool) {
        add(self.results.entry([kind, name(regime)]).or_default(), [1, refused.into()]);
    }

    pub(super) fn comparison(&mut self, kind: &'static str, source: &'static str, sharp: bool) {
        add(self.comparisons.entry([kind, source]).or_default(), [1, sharp.into()]);
    }

    pub(super) fn refusal(
        &mut self,
        kind: &str,
        regime: Regime,
        reason: &str,
        example: impl FnOnce() -> String,
    ) {
        let title = format!("refused {kind}, {}: {reason}", name(regime));
        self.refusals.entry(title).or_default().add(1, std::iter::once_with(example), self.kept);
    }

    pub(super) fn fault(&mut self, title: String, example: String) {
        self.faults.entry(title).or_default().add(1, [example], self.kept);
    }

    pub(super) fn faults(&self) -> u64 {
        self.faults.values().map(|finding| finding.count).sum()
    }

    /// The tally of these cases followed by `later` ones.
    pub(super) fn merge(mut self, later: Self) -> Self {
        self.cases += later.cases;
        let counts =
            [(&mut self.results, later.results), (&mut self.comparisons, later.comparisons)];
        for (ours, theirs) in counts {
            theirs.into_iter().for_each(|(key, pair)| add(ours.entry(key).or_default(), pair));
        }
        for (ours, theirs) in
            [(&mut self.refusals, later.refusals), (&mut self.faults, later.faults)]
        {
            for (title, Finding { count, examples }) in theirs {
                ours.entry(title).or_default().add(count, examples, self.kept);
            }
        }
        later.slowest.into_iter().for_each(|entry| self.suspect(entry));
        self
    }

    /// The slowest case, and its best time.
    pub(super) fn slowest(&self, draw: impl Fn(u64) -> Case) -> Option<(Duration, Case)> {
        let retimed = self.slowest.iter().map(|&(Reverse(first), number)| {
            let case = draw(number);
            let times = (0..RETIMINGS).map(|_| {
                let began = Instant::now();
                black_box(case.solve());
                began.elapsed()
            });
            (times.fold(first, Duration::min), case)
        });
        retimed.max_by_key(|(time, _)| *time)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (title, finding) in self.refusals.iter().chain(&self.faults) {
            writeln!(f, "{} × {title}", finding.count)?;
            finding.examples.iter().try_for_each(|example| writeln!(f, "    {example}"))?;
        }
        let tables = [
            (["regime", "asked", "refused"], &self.results),
            (["reference", "compared", "sharper"], &self.comparisons),
        ];
        for ([by, all, some], table) in tables {
            writeln!(f, "\n{:<14}{by:<12}{all:>10}{some:>10}", "result")?;
            for ([kind, by], [all, some]) in table {
                writeln!(f, "{kind:<14}{by:<12}{all:>10}{some:>10}")?;
            }
        }
        write!(f, "\n{} cases, {} broken bounds or panics", self.cases, self.faults())
    }
}

fn add(pair: &mut [u64; 2], more: [u64; 2]) {
    *pair = [pair[0] + more[0], pair[1] + more[1]];
}

fn name(regime: Regime) -> &'static str {
    match regime {
        Regime::Market => "market",
        Regime::Corner => "corner",
    }
}
