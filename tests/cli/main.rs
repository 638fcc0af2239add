//! The check, `sim`, `completions` and `man` commands, as a shell sees them.

mod arithmetic;
mod certificates;
mod checkpoints;
#[cfg(all(feature = "cluster", target_os = "linux"))]
mod cluster;
mod counterexamples;
mod environment;
mod first_edition;
#[cfg(unix)]
mod flow;
mod folder;
#[path = "../liar.rs"]
mod liar;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod options;
mod output_files;
#[cfg(unix)]
mod signals;
mod stats;
mod verdicts;
