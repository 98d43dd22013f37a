//! Runs numbered jobs on every core, and leaves behind any that does not end.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// How often the workers are looked at.
const POLL: Duration = Duration::from_millis(20);

/// A lock whose data stay good when a job panics.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does `job` for each number, and returns those that took longer than `patience`.
///
/// A thread cannot be stopped, so one that hangs spins until the process ends, and a new one takes
/// its place. Time is counted in looks at the workers, so none passes while the process is suspended.
pub(super) fn run(
    numbers: Range<u64>,
    patience: Duration,
    job: impl Fn(u64) + Send + Sync + 'static,
) -> Vec<u64> {
    let shared = Arc::new((Mutex::new(numbers), job));
    let hire = || {
        let (shared, current) = (Arc::clone(&shared), Arc::new(Mutex::new(None)));
        let report = Arc::clone(&current);
        let worker = thread::spawn(move || {
            let next = || lock(&shared.0).next();
            while let Some(number) = next() {
                *lock(&report) = Some((number, Duration::ZERO));
                (shared.1)(number);
                if lock(&report).take().is_none() {
                    return;
                }
            }
        });
        (worker, current)
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let (mut workers, mut hung) = (Vec::from_iter((0..cores).map(|_| hire())), Vec::new());
    while !workers.iter().all(|(worker, _)| worker.is_finished()) {
        thread::sleep(POLL);
        for worker in &mut workers {
            let overdue = lock(&worker.1).take_if(|(_, waited)| {
                *waited += POLL;
                *waited > patience
            });
            if let Some((number, _)) = overdue {
                hung.push(number);
                *worker = hire();
            }
        }
    }
    for (worker, _) in workers {
        worker.join().expect("a job catches its own panics");
    }
    hung
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_never_ends_is_named_and_the_others_are_done() {
        let done = Arc::new(Mutex::new(Vec::new()));
        let record = Arc::clone(&done);
        let hung = run(0..9, Duration::from_secs(1), move |number| match number {
            2..5 => loop {
                thread::park();
            },
            _ => lock(&record).push(number),
        });
        assert_eq!((hung.len(), hung.iter().sum()), (3, 9));
        assert_eq!(lock(&done).len(), 6);
    }
}
