//! The `--threads` flag.

use anyhow::{Context, Result};

/// Far more than any machine has cores; starting many more would only exhaust it.
const MAX_THREADS: i64 = 1024;

#[derive(clap::Args, Debug)]
pub(crate) struct ThreadsArg {
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
}

impl ThreadsArg {
    /// Runs `work` with a pool of that many threads, of which it takes one.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build().context("cannot start the threads")?.install(work)
    }
}
