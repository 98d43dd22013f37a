//! How far a run has come, and the file that lets it go on from there.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::tally::Tally;

#[derive(Serialize, Deserialize)]
pub(super) struct Checkpoint {
    /// The flags that decide what is counted. A run goes on only with the same ones.
    flags: String,
    /// How many cases have been drawn, each of which is in the tally or was skipped.
    pub(super) cases: u64,
    pub(super) elapsed: Duration,
    pub(super) tally: Tally,
}

impl Checkpoint {
    /// What a file holds, or the start of a run if there is no such file.
    pub(super) fn open(path: Option<&Path>, flags: String, examples: usize) -> Result<Self> {
        let start = Self { flags, cases: 0, elapsed: Duration::ZERO, tally: Tally::new(examples) };
        let Some(path) = path else { return Ok(start) };
        let saved: Self = match fs::read_to_string(path) {
            // A file that cannot be written is better found now than after the first cases.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return start.save(path).map(|()| start);
            }
            text => (text.map_err(anyhow::Error::from))
                .and_then(|text| Ok(serde_json::from_str(&text)?))
                .with_context(|| format!("cannot read the checkpoint {}", path.display()))?,
        };
        let (file, theirs, ours) = (path.display(), &saved.flags, &start.flags);
        ensure!(theirs == ours, "{file} is from a run with `{theirs}`, and this one has `{ours}`");
        Ok(saved)
    }

    /// Replaces the file in one step, so that a run may be stopped at any time.
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let draft = path.with_added_extension("new");
        fs::write(&draft, serde_json::to_string(self)?)
            .and_then(|()| fs::rename(&draft, path))
            .with_context(|| format!("cannot write the checkpoint {}", path.display()))
    }
}
