//! The count of the options that are left out.

use std::collections::BTreeMap;
use std::fmt;

use legendre_calibrate::Chain;

use super::entry::Fault;
use crate::Note;
use crate::error::{Result, refuse};
use crate::note::note;

/// At most this many unreadable rows are described; all are counted.
const DESCRIBED: usize = 10;

pub(super) const OTHER_DATE: &str = "other date";

/// How many options were left out for each reason. It prints as `3 in the money, 12 no bid`.
#[derive(Clone, Debug)]
pub struct Dropped(BTreeMap<String, usize>);

impl Dropped {
    /// Each reason that occurred with its count, in alphabetical order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.0.iter().map(|(reason, &count)| (reason.as_str(), count))
    }

    /// Whether every option made a quote.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts: Vec<_> =
            self.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
        f.write_str(&counts.join(", "))
    }
}

/// The counts while a chain is being read.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) dropped: BTreeMap<&'static str, usize>,
    /// The last complaint, which the options of a row may share.
    complaint: String,
}

impl Tally {
    pub(super) fn exclude(&mut self, reason: &'static str, count: usize) {
        if count > 0 {
            *self.dropped.entry(reason).or_default() += count;
        }
    }

    /// These counts, and those of the selection that followed.
    pub(super) fn finish(self, selected: &Chain) -> Dropped {
        let own = self.dropped.into_iter().map(|(reason, count)| (reason.into(), count));
        Dropped(
            own.chain(selected.dropped().map(|(why, count)| (why.to_string(), count))).collect(),
        )
    }

    /// Counts options that cannot be read, unless the fault is the whole file's.
    pub(super) fn reject(
        &mut self,
        fault: Fault,
        count: usize,
        notes: &mut Vec<Note>,
    ) -> Result<()> {
        let complaint = match fault {
            Fault::Ambiguous(message) => refuse!(Ambiguous, "{message}"),
            Fault::Unreadable(complaint) => complaint,
        };
        let so_far = self.dropped.entry("unreadable").or_default();
        if *so_far < DESCRIBED && complaint != self.complaint {
            notes.push(note!(Row, "{complaint}; dropped"));
            self.complaint = complaint;
        }
        *so_far += count;
        Ok(())
    }
}
