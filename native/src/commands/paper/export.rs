//! Writing a miter's sub-miters, their features and its splitting scores into the log folder.

use std::path::Path;

use anyhow::Context;
use fastlec_core::schedule::Features;
use fastlec_core::{Obligation, Pair, Stop};
use fastlec_design::Design;
use fastlec_design::formats::write_aig;
use fastlec_sat::Cnf;

use super::parameters::Parameters;
use super::virtual_sweep::VirtualSweep;
use crate::commands::check::output::{Target, warn};
#[cfg(feature = "tools")]
use crate::commands::explain::splits::draw_scores;

const FEATURES_VERSION: u32 = 1;

/// Writes what `parameters` ask for, and returns the number of files.
pub fn export(
    miter: &Obligation,
    input: &Path,
    parameters: &Parameters,
    stop: &Stop,
) -> anyhow::Result<usize> {
    if !parameters.exports_sub_miters() && !parameters.draws_scores {
        return Ok(0);
    }
    let folder = &parameters.folder;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make this folder", folder.display()))?;
    let stem = input.file_stem().filter(|&stem| stem != "-").unwrap_or("miter".as_ref());
    let mut files = 0;
    let mut write = |ending: &str, bytes: &[u8]| {
        files += 1;
        let mut name = stem.to_owned();
        name.push(ending);
        Target::new(&folder.join(name), [input])?.write(bytes)
    };
    if parameters.draws_scores {
        write("_scores.svg", draw_scores(miter)?.as_bytes())?;
    }
    if parameters.exports_sub_miters() {
        let mut sweep =
            VirtualSweep::of(miter, &mut fastrand::Rng::with_seed(parameters.seed), stop)?;
        let candidates = std::mem::take(&mut sweep.candidates).into_iter();
        let mut table = format!("version,sub_miter,{}\n", Features::NAMES.join(","));
        for (number, candidate) in (1..).zip(candidates.take_while(|_| !stop.is_requested())) {
            let sub_miter = sweep.sub_miter(candidate);
            if parameters.writes_features {
                let values = Features::of(&sub_miter).0.map(|value| value.to_string());
                table += &format!("{FEATURES_VERSION},{number},{}\n", values.join(","));
            }
            if parameters.writes_cnf {
                write(&format!("_{number}.cnf"), Cnf::of_miter(&sub_miter).to_string().as_bytes())?;
            }
            if parameters.writes_aiger {
                write(&format!("_{number}.aig"), &write_aig(&as_design(sub_miter)))?;
            }
        }
        if parameters.writes_features {
            write("_features.csv", table.as_bytes())?;
        }
        if stop.is_requested() {
            warn(&["the time ran out before all sub-miters were written".to_owned()]);
        }
    }
    Ok(files)
}

/// A circuit whose outputs are true where a pair differs.
fn as_design(Obligation { mut xag, pairs, .. }: Obligation) -> Design {
    let differences = Vec::from_iter(pairs.into_iter().map(|Pair(a, b)| xag.xor(a, b)));
    Design::unnamed(xag, &differences)
}

#[cfg(not(feature = "tools"))]
fn draw_scores(_: &Obligation) -> anyhow::Result<String> {
    anyhow::bail!("this program was built without plots\n  help: build it with the feature `tools`")
}
