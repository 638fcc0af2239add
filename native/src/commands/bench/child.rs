//! Running one process under a time limit, and what it cost.

use std::io::{self, Read, Seek};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Context;

/// A process that is over.
pub struct Ended {
    /// Its exit code, unless a signal ended it.
    pub code: Option<i32>,
    /// Wall time from start to exit.
    pub elapsed: Duration,
    /// Its peak resident memory, where the system tells.
    pub peak_bytes: Option<u64>,
    /// Its standard output and standard error.
    pub output: String,
}

/// Runs `command`, and kills it at `limit`.
pub fn run(command: &mut Command, limit: Duration) -> anyhow::Result<Ended> {
    // A file rather than a pipe, which would stall a talkative child.
    let mut log = tempfile::tempfile().context("cannot make a temporary file")?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let start = Instant::now();
    let child = command
        .spawn()
        .with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let (code, peak_bytes) = wait(child, limit)?;
    let elapsed = start.elapsed();
    let mut bytes = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut bytes)?;
    Ok(Ended { code, elapsed, peak_bytes, output: String::from_utf8_lossy(&bytes).into_owned() })
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library does not give a child's resource usage")]
fn wait(mut child: Child, limit: Duration) -> io::Result<(Option<i32>, Option<u64>)> {
    use std::mem::MaybeUninit;
    use std::sync::mpsc::{RecvTimeoutError, channel};

    let pid = child.id();
    let (exited, exit) = channel::<()>();
    std::thread::spawn(move || {
        let mut info = MaybeUninit::zeroed();
        // The child is left unreaped, so that its number cannot be reused before the kill below.
        // SAFETY: `info` has room for the `siginfo_t` that the call writes.
        unsafe { libc::waitid(libc::P_PID, pid, info.as_mut_ptr(), libc::WEXITED | libc::WNOWAIT) };
        drop(exited);
    });
    if exit.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
        child.kill()?;
    }
    let (mut status, mut usage) = (0, MaybeUninit::<libc::rusage>::zeroed());
    // SAFETY: both pointers are to live values of the types that the call writes.
    if unsafe { libc::wait4(pid.cast_signed(), &mut status, 0, usage.as_mut_ptr()) } < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `rusage` is plain integers, which were zeroed and then filled in.
    let peak = unsafe { usage.assume_init() }.ru_maxrss as u64;
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Ok((libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)), Some(peak * unit)))
}

#[cfg(not(unix))]
fn wait(mut child: Child, limit: Duration) -> io::Result<(Option<i32>, Option<u64>)> {
    let status = wait_timeout::ChildExt::wait_timeout(&mut child, limit)?;
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    Ok((status.and_then(|status| status.code()), None))
}
