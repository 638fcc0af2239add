//! File lists, as simulators take them with `-f`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{Project, Surroundings, read_text};
use crate::Error;
use crate::formats::text::excerpt;

/// Lists inside one another, and in all.
const DEPTH: usize = 32;
const LISTS: usize = 10_000;

struct List<'a> {
    name: &'a str,
    world: &'a dyn Surroundings,
    depth: usize,
}

impl Project<'_> {
    /// Whether a file is a list by its name. Nothing in its content tells.
    pub fn is_list(file: &str) -> bool {
        let ending = file.rsplit_once('.').map_or("", |(_, ending)| ending);
        ["f", "flist", "vc"].iter().any(|known| ending.eq_ignore_ascii_case(known))
    }

    pub fn add_list(
        &mut self,
        name: &str,
        text: &str,
        world: &dyn Surroundings,
    ) -> Result<(), Error> {
        let before = self.sources.len();
        List { name, world, depth: 0 }.add_to(self, text)?;
        if self.sources.len() == before {
            return Err(
                Error::invalid("the file list is empty, or names no source file").in_file(name)
            );
        }
        Ok(())
    }
}

impl List<'_> {
    fn add_to(&self, project: &mut Project<'_>, text: &str) -> Result<(), Error> {
        let mut words = words(text).into_iter();
        while let Some((word, line)) = words.next() {
            let next = || words.next().map(|(word, _)| word);
            self.entry(project, &word, next).map_err(|error| match error.file() {
                None => error.on_line(line).in_file(self.name),
                Some(_) => error,
            })?;
        }
        Ok(())
    }

    fn entry(
        &self,
        project: &mut Project<'_>,
        word: &str,
        next: impl FnOnce() -> Option<String>,
    ) -> Result<(), Error> {
        let word = self.expanded(word)?;
        let define = |text: &str| {
            let (name, body) = text.split_once('=').unwrap_or((text, "1"));
            (name.to_owned(), body.to_owned())
        };
        if let Some((option, values)) = word.strip_prefix('+').and_then(|rest| rest.split_once('+'))
        {
            let values = values.split('+').filter(|value| !value.is_empty());
            match option {
                "incdir" => {
                    project.include_folders.extend(values.flat_map(|folder| self.places(folder)))
                }
                "define" => project.defines.extend(values.map(define)),
                "libext" => project.library_endings.extend(values.map(str::to_owned)),
                _ => return Err(unknown_option(&word)),
            }
            return Ok(());
        }
        if !word.starts_with(['-', '+']) {
            let (name, text) = self.file(&word, project)?;
            // Lists that include one another often name a file twice.
            if project.sources.iter().all(|(known, _)| *known != name) {
                project.sources.push((name, Cow::Owned(text)));
            }
            return Ok(());
        }
        let (option, value) = match word.split_at_checked(2) {
            _ if matches!(word.as_str(), "-sv" | "-sverilog" | "+v2k")
                || word.starts_with("-timescale=") =>
            {
                return Ok(());
            }
            Some((option @ ("-I" | "-D"), value)) if !value.is_empty() => {
                (option, value.to_owned())
            }
            Some((option @ ("-I" | "-D" | "-f" | "-F" | "-v" | "-y"), "")) => {
                let value =
                    next().ok_or_else(|| Error::invalid(format!("`{option}` needs a value")))?;
                (option, self.expanded(&value)?)
            }
            _ => return Err(unknown_option(&word)),
        };
        match option {
            "-I" => project.include_folders.extend(self.places(&value)),
            "-D" => project.defines.push(define(&value)),
            "-y" => project.library_folders.extend(self.places(&value)),
            "-v" => {
                let (name, text) = self.file(&value, project)?;
                project.libraries.push((name, Cow::Owned(text)));
            }
            _ => {
                let (name, text) = self.file(&value, project)?;
                project.lists += 1;
                if self.depth == DEPTH || project.lists > LISTS {
                    return Err(Error::invalid(format!(
                        "the list `{name}` includes itself, or too many others"
                    )));
                }
                List { name: &name, world: self.world, depth: self.depth + 1 }
                    .add_to(project, &text)?;
            }
        }
        Ok(())
    }

    /// Tools differ on whether a path starts from the list's folder or the working one.
    fn places(&self, path: &str) -> Vec<PathBuf> {
        let beside = Path::new(self.name).parent().unwrap_or(Path::new("")).join(path);
        let mut places = vec![beside, PathBuf::from(path)];
        places.dedup();
        places
    }

    fn file(&self, path: &str, project: &mut Project<'_>) -> Result<(String, String), Error> {
        let places = self.places(path);
        let mut found = places.iter().filter_map(|place| read_text(place, self.world));
        let (name, text) = found.next().ok_or_else(|| {
            Error::invalid(format!("the file `{}` is not found", excerpt(path)))
        })??;
        if let Some(Ok((other, _))) =
            found.next().filter(|other| other.as_ref().is_ok_and(|(_, own)| *own != text))
        {
            project.notes.assume_and_warn(format!(
                "`{path}` is taken to mean {name}, and not {other} in the working folder"
            ));
        }
        Ok((name, text))
    }

    /// The word with `$NAME`, `${NAME}` and `$(NAME)` replaced from the environment.
    fn expanded(&self, word: &str) -> Result<String, Error> {
        let mut parts = word.split('$');
        let mut result = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let bracketed =
                part.strip_prefix(['{', '(']).and_then(|rest| rest.split_once(['}', ')']));
            let end = part
                .find(|own: char| !own.is_ascii_alphanumeric() && own != '_')
                .unwrap_or(part.len());
            let (name, rest) = bracketed.unwrap_or(part.split_at(end));
            let unset = || {
                Error::invalid(format!("the environment variable `{}` is not set", excerpt(name)))
            };
            result.extend([self.world.variable(name).ok_or_else(unset)?.as_str(), rest]);
        }
        Ok(result)
    }
}

fn unknown_option(word: &str) -> Error {
    Error::invalid(format!("the option `{}` is not known in a file list", excerpt(word)))
        .with_help("a list has files, +incdir+, +define+, +libext+, -I, -D, -f, -F, -v and -y")
}

/// The words outside comments, each with its line. Quotes keep spaces in a word.
fn words(text: &str) -> Vec<(String, u32)> {
    let (mut words, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            [b'\\', b'\n', ..] => 1,
            _ if first.is_whitespace() => first.len_utf8(),
            _ => {
                let mut is_quoted = false;
                let ends = |own: char| {
                    is_quoted ^= own == '"';
                    own == '\n' || own.is_whitespace() && !is_quoted
                };
                let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
                // In a macro's value the quotes are part of it.
                let keeps_quotes = word.contains("=\"") && !word.starts_with('"');
                words.push((
                    if keeps_quotes { word.to_owned() } else { word.replace('"', "") },
                    line,
                ));
                word.len()
            }
        };
        line += rest[..length].matches('\n').count() as u32;
        rest = &rest[length..];
    }
    words
}
