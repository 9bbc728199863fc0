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
    // The bar is drawn only on a terminal, and clears itself when it is dropped.
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left");
    let progress = ProgressBar::hidden().with_style(style.expect("a valid template"));
    progress.set_length(items.len() as u64);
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
        while let Some(result) = waiting.pop_front().and_then(|receiver| wait_for(&receiver, &progress)) {
            waiting.extend(started.next());
            progress.inc(1);
            progress.suspend(|| deliver(result))?;
        }
        Ok(())
    })
}

/// Keeps the progress bar going meanwhile.
fn wait_for<R>(receiver: &mpsc::Receiver<R>, progress: &ProgressBar) -> Option<R> {
    loop {
        if progress.elapsed() > PATIENCE && progress.is_hidden() {
            progress.set_draw_target(ProgressDrawTarget::stderr());
        }
        match receiver.recv_timeout(PATIENCE / 4) {
            Err(mpsc::RecvTimeoutError::Timeout) => progress.tick(),
            result => return result.ok(),
        }
    }
}
