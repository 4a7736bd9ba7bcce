//! Ctrl-C, and the signals by which a scheduler or a closed terminal ends a job.
//!
//! Each ends the process as usual, but leaves no temporary file. After [`defer`], the first is only
//! noted, so that there is time to save a result.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

static IS_DEFERRED: AtomicBool = AtomicBool::new(false);
static HAS_COME: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the first signal is only noted. A later one ends the process.
pub fn defer() -> io::Result<()> {
    IS_DEFERRED.store(true, SeqCst);
    #[cfg(not(unix))]
    flag::register_conditional_default(SIGINT, Arc::clone(&HAS_COME))?;
    // Even where it is ignored, as in a script's background job, Ctrl-C asks for the result so far.
    flag::register(SIGINT, Arc::clone(&HAS_COME)).map(drop)
}

/// Whether a signal has been noted.
pub fn has_come() -> bool {
    IS_DEFERRED.load(SeqCst) && HAS_COME.load(SeqCst)
}

/// From now on a signal removes unfinished outputs before it ends the process.
#[cfg(unix)]
pub fn watch() -> io::Result<()> {
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGHUP, SIGTERM};

    /// `timeout` and a closing terminal send their signal twice: to the job, and to its group.
    const ECHO: Duration = Duration::from_millis(500);

    let heeded: Vec<_> =
        [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)).collect();
    let mut signals = signal_hook::iterator::Signals::new(&heeded)?;
    for signal in heeded {
        flag::register(signal, Arc::clone(&HAS_COME))?;
    }
    let listen = move || {
        let mut first = None;
        for signal in &mut signals {
            if !IS_DEFERRED.load(SeqCst) || first.get_or_insert_with(Instant::now).elapsed() > ECHO
            {
                pipeline::abandon_outputs(|| {
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                });
            }
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(listen).map(drop)
}

#[cfg(not(unix))]
pub fn watch() -> io::Result<()> {
    Ok(())
}

/// `nohup` starts a job with SIGHUP ignored, and so it must stay.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe wrapper reads a signal's action without setting it")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
