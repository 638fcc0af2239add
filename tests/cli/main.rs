//! The check, `sim`, `completions` and `man` commands, as a shell sees them.

mod checkpoints;
mod counterexamples;
mod folder;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod options;
mod output_files;
#[cfg(unix)]
mod signals;
mod verdicts;
