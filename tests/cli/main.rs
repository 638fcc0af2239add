//! The check, `sim`, `completions` and `man` commands, as a shell sees them.

mod counterexamples;
mod folder;
mod manual;
mod options;
mod output_files;
mod verdicts;
