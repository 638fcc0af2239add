//! The options of a check. This one type feeds the flags, the library and the JavaScript API.

use serde::{Deserialize, Serialize};

/// How to run a check. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Options {
    /// Threads to use [default: all cores]
    #[cfg_attr(feature = "clap", arg(short = 'c', long, value_name = "N"))]
    pub threads: Option<std::num::NonZeroUsize>,

    /// Answer "unknown" after this many seconds [default: no limit]
    #[cfg_attr(feature = "clap", arg(short, long, value_name = "SECONDS"))]
    pub timeout: Option<f64>,

    /// Engines to use, separated by commas [default: all]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAMES", value_delimiter = ','))]
    pub engines: Vec<String>,

    /// How threads are shared among the engines
    #[cfg_attr(feature = "clap", arg(long, value_enum, default_value_t))]
    pub schedule: Schedule,

    /// Hand the whole miter to the engines, without looking for internal equivalences
    #[cfg_attr(feature = "clap", arg(long))]
    pub no_sweep: bool,

    /// Go on after the first counterexample, until every output is proved or refuted
    #[cfg_attr(feature = "clap", arg(long))]
    pub all_outputs: bool,

    /// Seed of the random patterns; with one thread, a seed repeats a run exactly
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", default_value_t = 0))]
    pub seed: u64,
}

/// The policy that shares threads among engines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Schedule {
    /// By predicted run times
    #[default]
    Learned,
    /// All threads to one engine, chosen by XOR density
    Select,
    /// Evenly, whatever the obligation
    Even,
}
