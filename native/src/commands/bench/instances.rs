//! Finding what to run: miters in folders, and pairs in lists.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

/// One miter, or one pair.
pub struct Instance {
    pub name: String,
    /// Absolute, so that none can be taken for a flag or a subcommand.
    pub files: Vec<PathBuf>,
}

/// What marks a file in a folder as a circuit, before any `.gz`.
const EXTENSIONS: [&str; 7] = ["aig", "aiger", "aag", "blif", "bench", "v", "sv"];

pub fn collect(paths: &[PathBuf], lists: &[PathBuf]) -> anyhow::Result<Vec<Instance>> {
    let mut instances = Vec::new();
    for path in paths {
        let files = if path.is_dir() { circuits_in(path)? } else { vec![path.clone()] };
        for file in files {
            // Names alone are short, but only unique within one folder.
            let is_one_folder = path.is_dir() && paths.len() == 1;
            let name = file.strip_prefix(path).ok().filter(|_| is_one_folder).unwrap_or(&file);
            let name = name.display().to_string();
            instances.push(Instance { name, files: vec![existing(&file)?] });
        }
    }
    for list in lists {
        instances.extend(listed_in(list)?);
    }
    Ok(instances)
}

fn existing(file: &Path) -> anyhow::Result<PathBuf> {
    ensure!(file.is_file(), "{}: there is no such file", file.display());
    Ok(std::path::absolute(file)?)
}

fn circuits_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.with_context(|| format!("{}: cannot list it", folder.display()))?;
    let mut files: Vec<PathBuf> = entries.iter().map(std::fs::DirEntry::path).collect();
    files.retain(|file| {
        let name = file.to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        file.is_file() && EXTENSIONS.contains(&extension)
    });
    files.sort();
    ensure!(
        !files.is_empty(),
        "{}: it holds no circuit\n  help: a circuit's name ends in .{}",
        folder.display(),
        EXTENSIONS.join(", .")
    );
    Ok(files)
}

fn listed_in(list: &Path) -> anyhow::Result<Vec<Instance>> {
    let text =
        std::fs::read(list).with_context(|| format!("{}: cannot read it", list.display()))?;
    let folder = list.parent().unwrap_or(Path::new(""));
    let mut instances = Vec::new();
    let text = String::from_utf8_lossy(&text);
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        let place = || format!("{}:{}", list.display(), index + 1);
        let words: Vec<&str> =
            line.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        ensure!(
            words.len() <= 2,
            "{}: expected `GOLD REVISED` or `MITER`, found {} names",
            place(),
            words.len()
        );
        let files = words.iter().map(|word| existing(&folder.join(word)).with_context(place));
        let files = files.collect::<anyhow::Result<Vec<PathBuf>>>()?;
        if !files.is_empty() {
            let short = words.iter().map(|word| word.rsplit('/').next().unwrap_or(word));
            instances.push(Instance { name: short.collect::<Vec<_>>().join(" "), files });
        }
    }
    ensure!(!instances.is_empty(), "{}: it lists nothing", list.display());
    Ok(instances)
}
