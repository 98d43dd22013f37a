//! What happens to JSON text before it is parsed.
//!
//! Python writes a missing number as a bare `NaN`, and people paste JSON with a comment or a code
//! fence around it. Neither is JSON, and neither leaves any doubt. The limits are kept here too, so
//! that the parser never holds more than one record.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use crate::error::{Result, require};
use crate::format::Bytes;
use crate::format::nested::MAX_DEPTH;
use crate::table::MAX_ROW_BYTES;

/// How much is read at a time.
pub(super) const CHUNK_BYTES: usize = 1 << 14;

/// Where in the text a byte is.
#[derive(Clone, Copy, PartialEq)]
enum State {
    LineStart,
    Plain,
    Text,
    Escape,
    Comment,
    /// After a minus that has not been passed on, since it may begin `-Infinity`.
    Minus,
    Word,
}

/// Quotes `NaN` and `Infinity`, drops lines that start with `/` or a backtick, and bounds the depth.
pub(super) struct Scanner<'a> {
    source: Bytes<'a>,
    ready: Cursor<Vec<u8>>,
    state: State,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: Bytes<'a>) -> Self {
        Self { source, ready: Cursor::default(), state: State::LineStart, depth: 0 }
    }

    fn step(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<()> {
        use State::*;
        match (self.state, byte) {
            (Minus, b'I') => out.extend(b"\"-"),
            (Minus, _) => out.push(b'-'),
            (LineStart | Plain, b'N' | b'I') => out.push(b'"'),
            (Word, _) if !byte.is_ascii_alphabetic() => out.push(b'"'),
            _ => {}
        }
        self.state = match (self.state, byte) {
            (Text, b'"') => Plain,
            (Text, b'\\') => Escape,
            (Text | Escape, _) => Text,
            (_, b'\n' | b'\r') | (LineStart, b' ' | b'\t') => LineStart,
            (Comment, _) | (LineStart, b'/' | b'`') => Comment,
            (Word, b'A'..=b'Z' | b'a'..=b'z') | (LineStart | Plain, b'N') | (_, b'I') => Word,
            (_, b'"') => Text,
            (_, b'-') => Minus,
            (_, b'[' | b'{') => {
                self.depth += 1;
                require!(
                    self.depth <= MAX_DEPTH,
                    Limit,
                    "its arrays and objects nest deeper than the limit of {MAX_DEPTH}"
                );
                Plain
            }
            (_, b']' | b'}') => {
                self.depth = self.depth.saturating_sub(1);
                Plain
            }
            _ => Plain,
        };
        if !matches!(self.state, Comment | Minus) {
            out.push(byte);
        }
        Ok(())
    }
}

impl Read for Scanner<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            let mut chunk = [0; CHUNK_BYTES];
            let count = self.source.read(&mut chunk)?;
            if count == 0 {
                break;
            }
            let mut out = Vec::with_capacity(count);
            let scanned = chunk[..count].iter().try_for_each(|&byte| self.step(byte, &mut out));
            scanned.map_err(io::Error::other)?;
            self.ready = Cursor::new(out);
        }
        self.ready.read(buffer)
    }
}

/// Fails if more than a record's worth of bytes is read without the count being set back to 0.
pub(super) struct Metered<'a> {
    pub(super) source: Bytes<'a>,
    pub(super) since_record: Rc<Cell<usize>>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let check = || -> Result<()> {
            require!(
                self.since_record.get() <= MAX_ROW_BYTES,
                Limit,
                "a record, or what lies between two, is over the limit of {MAX_ROW_BYTES} bytes"
            );
            Ok(())
        };
        check().map_err(io::Error::other)?;
        let count = self.source.read(buffer)?;
        self.since_record.update(|bytes| bytes + count);
        Ok(count)
    }
}
