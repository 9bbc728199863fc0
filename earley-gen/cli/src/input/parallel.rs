//! Works on many items at once, and hands over the results in order.

use crate::output::Outcome;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::collections::VecDeque;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

const MAX_THREADS: usize = 16;
/// How many results each thread may be ahead of the output. They wait in memory.
const AHEAD: usize = 4;
/// Quicker work shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

/// Calls `work` on each item, on all cores, and `deliver` on each result in the order of the items.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut deliver: impl FnMut(R) -> Outcome,
) -> Outcome {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS).min(items.len());
    let (tasks, queue) = mpsc::channel::<(&T, mpsc::Sender<R>)>();
    let queue = Mutex::new(queue);
    let next_task = || queue.lock().ok()?.recv().ok();
    let progress = Progress::new(items.len());
    thread::scope(|scope| {
        // The threads end once this is dropped.
        let tasks = tasks;
        for _ in 0..threads {
            // Sending a result fails only once the output has failed, and the thread then ends.
            scope.spawn(|| {
                std::iter::from_fn(next_task).all(|(item, result)| result.send(work(item)).is_ok())
            });
        }
        let mut started = items.iter().map(|item| {
            let (result, receiver) = mpsc::channel();
            tasks.send((item, result)).expect("the queue outlives the threads");
            receiver
        });
        let mut waiting: VecDeque<_> = started.by_ref().take(threads * AHEAD).collect();
        while let Some(result) = waiting.pop_front().and_then(|receiver| progress.wait_for(&receiver)) {
            waiting.extend(started.next());
            progress.0.suspend(|| deliver(result))?;
        }
        Ok(())
    })
}

/// A progress bar on standard error, if that is a terminal.
struct Progress(ProgressBar);

impl Progress {
    fn new(length: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left")
            .expect("a valid template");
        Self(
            ProgressBar::with_draw_target(Some(length as u64), ProgressDrawTarget::hidden())
                .with_style(style),
        )
    }

    fn wait_for<R>(&self, receiver: &mpsc::Receiver<R>) -> Option<R> {
        loop {
            if self.0.elapsed() > PATIENCE && self.0.is_hidden() {
                self.0.set_draw_target(ProgressDrawTarget::stderr());
            }
            match receiver.recv_timeout(PATIENCE / 4) {
                Err(mpsc::RecvTimeoutError::Timeout) => self.0.tick(),
                result => {
                    self.0.inc(1);
                    return result.ok();
                }
            }
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
