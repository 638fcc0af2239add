//! The `-p KEY VALUE` settings.

use std::path::PathBuf;

use anyhow::{Context, bail};

use crate::commands::check::output::warn;

pub const KEYS: &str = "seed, log_sub_aiger, log_sub_cnfs, log_features, vis, log_dir";

#[derive(Default)]
pub struct Parameters {
    pub seed: u64,
    pub writes_aiger: bool,
    pub writes_cnf: bool,
    pub writes_features: bool,
    pub draws_scores: bool,
    pub folder: PathBuf,
}

impl Parameters {
    /// From keys and values in turn. The paper's tool has further keys, which tune its own engines.
    pub fn parse(words: &[String]) -> anyhow::Result<Parameters> {
        let mut parameters = Parameters { folder: ".".into(), ..Parameters::default() };
        for [key, value] in words.as_chunks().0 {
            let switch = || match value.as_str() {
                "1" | "true" => Ok(true),
                "0" | "false" => Ok(false),
                _ => bail!("-p {key} is `{value}`, but must be true, false, 1 or 0"),
            };
            match key.as_str() {
                "seed" => {
                    let seed = value.parse().or_else(|_| value.parse().map(i64::cast_unsigned));
                    parameters.seed = seed
                        .ok()
                        .with_context(|| format!("-p seed is `{value}`, not an integer"))?;
                }
                "log_sub_aiger" => parameters.writes_aiger = switch()?,
                "log_sub_cnfs" => parameters.writes_cnf = switch()?,
                "log_features" => parameters.writes_features = switch()?,
                "vis" => parameters.draws_scores = switch()?,
                "log_dir" => parameters.folder = value.into(),
                _ => warn(&[format!("-p {key} has no effect here; the keys are {KEYS}")]),
            }
        }
        Ok(parameters)
    }

    pub fn exports_sub_miters(&self) -> bool {
        self.writes_aiger || self.writes_cnf || self.writes_features
    }
}
