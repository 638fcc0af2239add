//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use tempfile::TempPath;

/// A file to be written. It is checked before the work starts, and touched only when that is done.
#[derive(Clone)]
pub struct Target {
    name: String,
    /// With links resolved, so that a link is written through and not replaced.
    path: PathBuf,
    /// A device or a pipe, which cannot be replaced.
    is_stream: bool,
}

/// A target being written. Dropped without [`Draft::finish`], it leaves nothing behind.
pub struct Draft<'a> {
    target: &'a Target,
    file: BufWriter<File>,
    temporary: Option<TempPath>,
}

impl Target {
    /// Fails if `path` cannot be written, or is one of the files in `taken`.
    pub fn new<'a>(
        path: &Path,
        taken: impl IntoIterator<Item = &'a Path>,
    ) -> anyhow::Result<Target> {
        let name = path.display().to_string();
        if path == Path::new("-") {
            bail!(
                "`-` cannot be written, as standard output holds the verdict\n  help: name a file"
            );
        }
        let metadata = fs::metadata(path).ok();
        if metadata.as_ref().is_some_and(|metadata| metadata.is_dir()) {
            bail!("{name}: cannot write it: it is a folder");
        }
        if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Target { name, path: path.to_owned(), is_stream: true });
        }
        if metadata.is_some_and(|metadata| metadata.permissions().readonly()) {
            bail!("{name}: cannot write it: it is read-only");
        }
        let path = resolve(path).with_context(|| format!("{name}: cannot write it"))?;
        let standard_input = Path::new("/dev/stdin");
        let mut taken = taken
            .into_iter()
            .map(|other| if other == Path::new("-") { standard_input } else { other });
        if taken.any(|other| resolve(other).is_ok_and(|other| other == path)) {
            bail!(
                "{name}: this run already uses that file, so it is not overwritten\n  help: choose another name"
            );
        }
        let target = Target { name, path, is_stream: false };
        target.open()?;
        Ok(target)
    }

    /// Begins to write it.
    pub fn open(&self) -> anyhow::Result<Draft<'_>> {
        let open = || -> io::Result<(File, Option<TempPath>)> {
            let Some(folder) = self.path.parent().filter(|_| !self.is_stream) else {
                return Ok((File::options().append(true).open(&self.path)?, None));
            };
            let draft = tempfile::Builder::new()
                .prefix(".fastlec")
                .make_in(folder, |path| File::create_new(path))?;
            if let Ok(old) = fs::metadata(&self.path) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            let (file, path) = draft.into_parts();
            Ok((file, Some(path)))
        };
        let (file, temporary) = self.explain(open())?;
        Ok(Draft { target: self, file: BufWriter::new(file), temporary })
    }

    /// Writes all of it at once.
    pub fn write(&self, bytes: &[u8]) -> anyhow::Result<()> {
        let mut draft = self.open()?;
        let written = draft.writer().write_all(bytes);
        draft.finish(written)
    }

    fn explain<T>(&self, result: io::Result<T>) -> anyhow::Result<T> {
        result.with_context(|| format!("{}: cannot write it", self.name))
    }
}

impl Draft<'_> {
    /// Where the bytes go.
    pub fn writer(&mut self) -> &mut impl Write {
        &mut self.file
    }

    /// Puts the file in place, if all was `written`.
    pub fn finish(mut self, written: io::Result<()>) -> anyhow::Result<()> {
        let placed = written.and_then(|()| self.file.flush()).and_then(|()| match self.temporary {
            Some(temporary) => {
                // Some file systems tell of a full disk only now.
                self.file.get_ref().sync_data()?;
                Ok(temporary.persist(&self.target.path)?)
            }
            None => Ok(()),
        });
        self.target.explain(placed)
    }
}

/// The real path of a file that need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let path = std::path::absolute(path)?;
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
        Ok(folder.canonicalize()?.join(name))
    })
}
