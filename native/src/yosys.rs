//! Running the Yosys on the PATH, in a folder of its own.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use fastlec_core::Stop;
use fastlec_design::formats::yosys::{self, INCLUDE_FOLDERS, INPUT, OUTPUT, SCRIPT};
use fastlec_design::{Error, ErrorKind};
use wait_timeout::ChildExt;

const MESSAGES: &str = "messages";
const POLL: Duration = Duration::from_millis(20);

/// The netlist of a behavioural source that lies in `beside`. `cause` is why it needs Yosys.
pub(crate) fn elaborate(
    name: &str,
    bytes: &[u8],
    beside: Option<&Path>,
    cause: Error,
    deadline: Option<Instant>,
    stop: &Stop,
) -> Result<Vec<u8>, Error> {
    let Ok(program) = which::which("yosys") else {
        return Err(cause.with_help(
            "behavioural Verilog is read through Yosys, which is not on the PATH; \
             install it, as with `apt install yosys` or `brew install yosys`",
        ));
    };
    let source = yosys::source(name, bytes)?;
    let run = || -> io::Result<Result<Vec<u8>, Error>> {
        let folder = tempfile::tempdir()?;
        let file = |name: &str| folder.path().join(name);
        fs::write(file(INPUT), source)?;
        let working = std::env::current_dir()?;
        let targets = [working.join(beside.unwrap_or(Path::new(""))), working];
        for (link, target) in INCLUDE_FOLDERS.iter().zip(targets) {
            link_folder(&target, &file(link))?;
        }
        let messages = File::create(file(MESSAGES))?;
        let mut command = Command::new(std::path::absolute(program)?);
        command.args(["-q", "-p", SCRIPT]).current_dir(folder.path());
        command.stdin(Stdio::null()).stdout(messages.try_clone()?).stderr(messages);
        Ok(match finish(&mut command, deadline, stop)? {
            None => Err(Error::new(ErrorKind::TimedOut, "the time ran out while Yosys read it")),
            Some(status) if status.success() => Ok(fs::read(file(OUTPUT))?),
            Some(status) => {
                let messages = String::from_utf8_lossy(&fs::read(file(MESSAGES))?).into_owned();
                Err(yosys::failure(name, &format!("{messages}\n{status}")))
            }
        })
    };
    let result = run().unwrap_or_else(|error| {
        Err(Error::new(ErrorKind::Io, format!("cannot run Yosys: {error}")))
    });
    result.map_err(|error| error.in_file(name))
}

/// How the command ended, unless it had to be ended at the deadline or on request.
fn finish(
    command: &mut Command,
    deadline: Option<Instant>,
    stop: &Stop,
) -> io::Result<Option<ExitStatus>> {
    let mut child = command.spawn()?;
    while !stop.is_requested() && deadline.is_none_or(|deadline| Instant::now() < deadline) {
        if let Some(status) = child.wait_timeout(POLL)? {
            return Ok(Some(status));
        }
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// Gives Yosys a fixed name for one of the user's folders, so that its path enters no script.
#[cfg(unix)]
fn link_folder(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(windows)]
fn link_folder(target: &Path, link: &Path) -> io::Result<()> {
    // It takes a privilege, and only a source with `include misses it.
    std::os::windows::fs::symlink_dir(target, link).or(Ok(()))
}
