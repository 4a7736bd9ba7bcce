//! A job on threads of its own, while the calling thread runs its Python and listens for Ctrl-C.

use std::io;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use pipeline::{Event, Observer, Report};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;

use crate::errors::Result;
use crate::pool::{self, Threads};

/// How long a Ctrl-C may go unnoticed.
const POLL: Duration = Duration::from_millis(50);

enum Message {
    Call(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    /// There is a matching that Ctrl-C should wait for.
    PassEnded,
    Finished,
}

/// A job's line to the thread that started it.
#[derive(Clone)]
pub struct Caller {
    sender: Sender<Message>,
    is_stopping: Arc<AtomicBool>,
    /// A `Listener` of `_progress.py`.
    listener: Option<Arc<Py<PyAny>>>,
}

impl Caller {
    /// Runs `work` on the calling thread. If it raises, the exception is that thread's to handle,
    /// and the job only learns that it should end.
    pub fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        let (reply, replies) = mpsc::channel();
        let is_stopping = self.is_stopping.clone();
        self.post(move |py| {
            let result = work(py);
            // The job must see this before it sees that no reply is coming.
            is_stopping.fetch_or(result.is_err(), Ordering::SeqCst);
            result.map(|value| drop(reply.send(value)))
        });
        replies.recv().map_err(|_| io::Error::other("stopped"))
    }

    /// Runs `work` with an observer that tells the listener of each event.
    pub fn observe<T>(&self, work: impl FnOnce(Observer<'_>) -> T) -> T {
        work(&mut |event| self.tell(event))
    }

    /// Like [`observe`](Self::observe), but Ctrl-C within [`call`](Self::call) keeps the result of
    /// the passes before it.
    pub fn observe_passes(
        &self,
        work: impl FnOnce(Observer<'_>) -> std::result::Result<Report, pipeline::Error>,
    ) -> Result<Report> {
        let mut last = None;
        let report = work(&mut |event| {
            let flow = self.tell(event);
            if let (Event::LastResult(report), ControlFlow::Break(())) = (event, flow) {
                last = Some(report.clone());
            }
            flow
        });
        Ok(report.or_else(|error| last.ok_or(error))?)
    }

    fn tell(&self, event: Event<'_>) -> ControlFlow<()> {
        match event {
            Event::Progress(progress) => {
                let total = progress.total_bytes.filter(|&total| total > 0);
                self.notify("read", total.map(|total| progress.bytes_read as f64 / total as f64));
            }
            Event::Counting => self.notify("enter", "counting"),
            Event::Solving => self.notify("enter", "solving"),
            Event::PassEnded(best) => {
                let _ = self.sender.send(Message::PassEnded);
                self.notify("end_pass", (best.passes, best.edges.len(), best.upper_bound));
            }
            _ => {}
        }
        match self.is_stopping.load(Ordering::SeqCst) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// Calls a method of the listener, without waiting for it.
    pub fn notify(
        &self,
        method: &'static str,
        value: impl for<'py> IntoPyObject<'py> + Send + 'static,
    ) {
        if let Some(listener) = self.listener.clone() {
            self.post(move |py| listener.call_method1(py, method, (value,)).map(drop));
        }
    }

    fn post(&self, work: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static) {
        // Nobody listens once the caller has left.
        let _ = self.sender.send(Message::Call(Box::new(work)));
    }
}

/// Asks the job to stop when it is dropped, however the caller leaves.
struct Leash(Arc<AtomicBool>);

impl Drop for Leash {
    fn drop(&mut self) {
        self.0.store(true, Ordering::SeqCst);
    }
}

/// Returns what `work` does, and whether Ctrl-C cut it short.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Threads,
    listener: Option<Py<PyAny>>,
    work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
) -> Result<(T, bool)> {
    let ((sender, messages), (finish, finished)) = (mpsc::channel(), mpsc::channel());
    let caller = Caller { sender, is_stopping: Arc::default(), listener: listener.map(Arc::new) };
    let leash = Leash(caller.is_stopping.clone());
    // A job that is left behind may be stuck on a pipe, so it must not hold up a shared pool.
    let pool = pool::build(threads)?;
    pool.spawn(move || {
        let _ = finish.send(panic::catch_unwind(AssertUnwindSafe(|| work(&caller))));
        let _ = caller.sender.send(Message::Finished);
    });
    let was_stopped = serve(py, messages, leash)?;
    match finished.try_recv() {
        Ok(Ok(Err(_))) if was_stopped => Err(PyKeyboardInterrupt::new_err(()).into()),
        Ok(Ok(result)) => Ok((result?, was_stopped)),
        Ok(Err(payload)) => panic::resume_unwind(payload),
        Err(_) => Err(PyRuntimeError::new_err("the job ended without a result").into()),
    }
}

/// Once a pass has ended there is a matching to save, so the first Ctrl-C after that waits for it.
/// Any other exception leaves at once.
fn serve(py: Python<'_>, mut messages: Receiver<Message>, leash: Leash) -> PyResult<bool> {
    let (mut leash, mut has_matching) = (Some(leash), false);
    loop {
        let messages = &mut messages;
        let heard = match py.detach(move || messages.recv_timeout(POLL)) {
            Ok(Message::Finished) | Err(RecvTimeoutError::Disconnected) => {
                return Ok(leash.is_none());
            }
            Ok(Message::PassEnded) => {
                has_matching = true;
                Ok(())
            }
            Ok(Message::Call(_)) if leash.is_none() => Ok(()),
            Ok(Message::Call(work)) => work(py),
            Err(RecvTimeoutError::Timeout) => Ok(()),
        };
        if let Err(error) = heard.and_then(|()| py.check_signals()) {
            let can_wait = has_matching && error.is_instance_of::<PyKeyboardInterrupt>(py);
            if leash.take().is_none() || !can_wait {
                return Err(error);
            }
        }
    }
}
