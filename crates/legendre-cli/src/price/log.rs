//! What `legendre price` says on standard error: enough to find each problem, and never a flood.

use std::collections::HashSet;

use super::batch::Part;
use super::book::Book;
use super::report::{LISTED_FAULTS, Piece};
use crate::Verdict;
use crate::field::Field;
use crate::progress::say;

/// The kinds of warning, each given once.
#[derive(PartialEq, Eq, Hash)]
enum Topic {
    Encoding,
    Doubt(Field),
    Gap,
}

/// Messages wait here until the rows that they are about have been written.
#[derive(Default)]
pub(super) struct Log {
    waiting: Vec<String>,
    warned: HashSet<Topic>,
    rows: usize,
    failed: usize,
}

impl Log {
    pub(super) fn record(&mut self, book: &Book, part: &Part, piece: &Piece) {
        if let Some(warning) = part.rows.encoding_warning() {
            self.warn(Topic::Encoding, warning);
        }
        for &(line, doubt) in &part.doubts {
            self.warn(
                Topic::Doubt(doubt.field()),
                format!("{}: {}", book.place(line), doubt.message()),
            );
        }
        if let Some((line, reason)) = &piece.gap {
            self.warn(
                Topic::Gap,
                format!("{}: {reason}; see the column reason", book.place(*line)),
            );
        }
        let faults = piece.faults.iter().take(LISTED_FAULTS.saturating_sub(self.failed));
        self.waiting.extend(faults.map(|(line, fault)| format!("{}: {fault}", book.place(*line))));
        self.rows += piece.rows;
        self.failed += piece.failed;
    }

    fn warn(&mut self, topic: Topic, message: String) {
        if self.warned.insert(topic) {
            self.waiting.push(format!("warning: {message}"));
        }
    }

    pub(super) fn flush(&mut self) {
        self.waiting.drain(..).for_each(say);
    }

    pub(super) fn finish(mut self) -> Verdict {
        self.flush();
        let Self { rows, failed, .. } = self;
        if rows == 0 {
            say("warning: the book has a header and no rows");
        } else if failed > LISTED_FAULTS {
            say(format_args!(
                "{failed} of {rows} rows are not ok; the column status has every cause"
            ));
        }
        if failed == 0 { Verdict::AllOk } else { Verdict::SomeFailed }
    }
}
