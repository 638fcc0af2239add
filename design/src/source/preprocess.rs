//! The preprocessor: `include, `define, `ifdef and their kin (IEEE 1800, clause 22).

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::macros::Macro;
use super::tokens::{Kind, Tokens};
use super::{Lines, Surroundings, read_text};
use crate::Error;
use crate::formats::limits::{self, exceeded};

/// What includes and macros may add, besides [`GROWTH`] times the size of the design's own files.
pub(super) const FREE_BYTES: usize = 64 << 20;
const GROWTH: usize = 8;
/// Includes and macros inside one another.
const DEPTH: usize = 100;
/// What each use of an include or a macro counts as, so that empty ones are not free.
const BYTES_PER_USE: usize = 16;
/// Yosys defines these, and RTL relies on them to hide what is only for simulation.
const PREDEFINED: [&str; 2] = ["SYNTHESIS", "YOSYS"];
/// Directives that end with their line, and change no function.
const HARMLESS: [&str; 6] = [
    "timescale",
    "line",
    "pragma",
    "default_decay_time",
    "default_trireg_strength",
    "begin_keywords",
];
const BARE: [&str; 10] = [
    "celldefine",
    "endcelldefine",
    "resetall",
    "end_keywords",
    "nounconnected_drive",
    "delay_mode_path",
    "delay_mode_unit",
    "delay_mode_zero",
    "suppress_faults",
    "nosuppress_faults",
];

pub(super) struct Preprocessor<'a, 'w> {
    pub text: Cow<'a, str>,
    pub lines: Lines,
    pub include_folders: &'w [PathBuf],
    world: &'w dyn Surroundings,
    macros: FxHashMap<String, Rc<Macro>>,
    /// The line of `text` that is being written, once that has been counted.
    line: Option<u32>,
    bytes_left: usize,
    /// A predefined macro that has decided an `ifdef.
    tested: Option<&'static str>,
}

/// What is being read: a file, or the expansion of a macro that is used on one line of it.
#[derive(Clone, Copy)]
struct Origin<'f> {
    file: &'f Arc<str>,
    macro_line: Option<u32>,
    depth: usize,
}

/// One `ifdef that has not ended yet.
struct Condition {
    line: u32,
    is_active: bool,
    /// No later branch can be taken.
    is_decided: bool,
}

impl<'a, 'w> Preprocessor<'a, 'w> {
    pub fn new(
        include_folders: &'w [PathBuf],
        defines: &[(String, String)],
        world: &'w dyn Surroundings,
    ) -> Self {
        let own = PREDEFINED.iter().map(|name| (name.to_string(), Macro::plain("1")));
        let given = defines.iter().map(|(name, body)| (name.clone(), Macro::plain(body)));
        Preprocessor {
            text: Cow::Borrowed(""),
            lines: Lines::default(),
            include_folders,
            world,
            macros: own.chain(given).map(|(name, body)| (name, Rc::new(body))).collect(),
            line: None,
            bytes_left: FREE_BYTES,
            tested: None,
        }
    }

    pub fn assumption(&self) -> Option<String> {
        self.tested.map(|name| format!("the macro `{name}` is defined, as in synthesis"))
    }

    /// Appends a file. Its macros stay defined for those that follow.
    pub fn add_file(&mut self, file: &str, text: Cow<'a, str>) -> Result<(), Error> {
        let file = &Arc::from(file);
        self.bytes_left = self.bytes_left.saturating_add(text.len().saturating_mul(GROWTH));
        if self.text.is_empty() && !text.contains('`') {
            // A netlist may be very large, and is not copied.
            self.lines.mark(1, file, 1);
            self.text = text;
            return Ok(());
        }
        self.start_line(file, 1);
        self.scan(&text, Origin { file, macro_line: None, depth: 0 })
    }

    fn start_line(&mut self, file: &Arc<str>, line: u32) {
        let counted = || 1 + self.text.bytes().filter(|&byte| byte == b'\n').count() as u32;
        let mut own = self.line.unwrap_or_else(counted);
        if !self.text.is_empty() {
            self.text.to_mut().push('\n');
            own += 1;
        }
        self.line = Some(own);
        self.lines.mark(own, file, line);
    }

    fn scan(&mut self, text: &str, origin: Origin<'_>) -> Result<(), Error> {
        let (mut tokens, mut conditions) = (Tokens::new(text), Vec::<Condition>::new());
        let place = |line: u32| origin.macro_line.unwrap_or(line);
        // The line of `text` that the line being written belongs to.
        let mut written = 1;
        while let Some(token) = tokens.next() {
            let line = place(token.line);
            let locate = |error: Error| match error.file() {
                None => error.on_line(line).in_file(origin.file),
                Some(_) => error,
            };
            let is_active = conditions.iter().all(|condition| condition.is_active);
            if is_active && token.line != written && token.text != "\n" {
                written = token.line;
                self.start_line(origin.file, line);
            }
            match (token.kind, token.text) {
                (Kind::Directive, "`ifdef" | "`ifndef" | "`elsif" | "`else" | "`endif") => {
                    self.branch(token.text, line, &mut tokens, &mut conditions).map_err(locate)?;
                }
                // Its body may hold directives, which are not for now.
                (Kind::Directive, "`define") if !is_active => drop(Macro::define(&mut tokens)),
                _ if !is_active => {}
                (Kind::Directive, name) => {
                    self.directive(&name[1..], line, &mut tokens, origin).map_err(locate)?;
                }
                (Kind::Comment, comment)
                    if comment.starts_with("/*") && !comment[2..].ends_with("*/") =>
                {
                    return Err(locate(Error::invalid("this comment is never closed")));
                }
                (Kind::Space, "\n") => {}
                (Kind::Comment, comment) if comment.contains('\n') => self.text.to_mut().push(' '),
                (_, text) => *self.text.to_mut() += &text.replace("\\\n", ""),
            }
        }
        match conditions.last() {
            Some(open) => {
                Err(Error::at(open.line, "this `ifdef has no `endif").in_file(origin.file))
            }
            None => Ok(()),
        }
    }

    fn branch(
        &mut self,
        directive: &str,
        line: u32,
        tokens: &mut Tokens<'_>,
        conditions: &mut Vec<Condition>,
    ) -> Result<(), Error> {
        let holds = matches!(directive, "`else" | "`endif") || {
            let name = name_after(directive, tokens)?;
            self.tested = self.tested.or(PREDEFINED.into_iter().find(|own| *own == name));
            self.macros.contains_key(name) != (directive == "`ifndef")
        };
        if directive.starts_with("`if") {
            if conditions.len() == limits::NESTING {
                return Err(exceeded("the nesting", limits::NESTING));
            }
            conditions.push(Condition { line, is_active: holds, is_decided: holds });
            return Ok(());
        }
        let last = conditions
            .pop()
            .ok_or_else(|| Error::invalid(format!("this {directive} has no `ifdef")))?;
        if directive != "`endif" {
            let (is_active, is_decided) = (holds && !last.is_decided, holds || last.is_decided);
            conditions.push(Condition { is_active, is_decided, ..last });
        }
        Ok(())
    }

    fn directive(
        &mut self,
        name: &str,
        line: u32,
        tokens: &mut Tokens<'_>,
        origin: Origin<'_>,
    ) -> Result<(), Error> {
        let faulty =
            |name: &str, fault: &str| Error::invalid(format!("the macro `{name}` {fault}"));
        match name {
            "define" => {
                let name = name_after("`define", tokens)?;
                let body = Macro::define(tokens).map_err(|fault| faulty(name, fault))?;
                self.macros.insert(name.to_owned(), Rc::new(body));
            }
            "undef" => drop(self.macros.remove(name_after("`undef", tokens)?)),
            "undefineall" => self.macros.clear(),
            "include" => {
                let (file, text) = self.included(tokens, origin.file)?;
                self.spend(text.len(), origin, || format!("`{file}` includes itself"))?;
                let file = &Arc::from(file);
                self.start_line(file, 1);
                self.scan(&text, Origin { file, macro_line: None, depth: origin.depth + 1 })?;
                self.start_line(origin.file, line);
            }
            "__LINE__" => *self.text.to_mut() += &line.to_string(),
            "__FILE__" => *self.text.to_mut() += &format!("{:?}", origin.file),
            // Yosys reports an undeclared net under it.
            "default_nettype" => {
                *self.text.to_mut() += &format!("`default_nettype {} ", name_after(name, tokens)?);
                self.start_line(origin.file, line);
            }
            _ if BARE.contains(&name) => {}
            _ if HARMLESS.contains(&name) => {
                while !tokens.rest().starts_with('\n') && tokens.next().is_some() {}
            }
            _ => {
                let known = self.macros.get(name).ok_or_else(|| {
                    faulty(name, "is not defined").with_help(format!(
                        "define it with -D {name}=VALUE, or read the file that defines it first"
                    ))
                })?;
                let text = known.expand(tokens).map_err(|fault| faulty(name, fault))?;
                self.spend(text.len(), origin, || format!("the macro `{name}` uses itself"))?;
                self.scan(
                    &text,
                    Origin { macro_line: Some(line), depth: origin.depth + 1, ..origin },
                )?;
            }
        }
        Ok(())
    }

    fn spend(
        &mut self,
        bytes: usize,
        origin: Origin<'_>,
        cycle: impl Fn() -> String,
    ) -> Result<(), Error> {
        if origin.depth == DEPTH {
            return Err(Error::invalid(cycle()));
        }
        let left = self.bytes_left.checked_sub(bytes + BYTES_PER_USE);
        self.bytes_left = left.ok_or_else(|| {
            exceeded("the text that includes and macros add", format_args!("{FREE_BYTES} bytes"))
        })?;
        Ok(())
    }

    /// The name and the text of the file that an `include names.
    fn included(&self, tokens: &mut Tokens<'_>, from: &str) -> Result<(String, String), Error> {
        let quoted = match tokens.next_code() {
            Some(token) if token.kind == Kind::String => Some(token.text.to_owned()),
            Some(token) if token.kind == Kind::Directive => {
                self.macros.get(&token.text[1..]).and_then(|known| known.expand(tokens).ok())
            }
            Some(token) if token.text == "<" => {
                Some(tokens.map(|token| token.text).take_while(|&text| text != ">").collect())
            }
            _ => None,
        };
        let quoted = quoted
            .ok_or_else(|| Error::invalid("expected a file name in quotes after `include"))?;
        let name = quoted.trim().trim_matches('"');
        self.places(name, from).iter().find_map(|path| read_text(path, self.world)).unwrap_or_else(
            || {
                Err(Error::invalid(format!("the included file `{name}` is not found"))
                    .with_help("give its folder with -I FOLDER, or with +incdir+ in a file list"))
            },
        )
    }

    /// Where to look for a file that `from` names: beside it, in the include folders, and here.
    pub fn places(&self, name: &str, from: &str) -> Vec<PathBuf> {
        let folders = self.include_folders.iter().map(PathBuf::as_path);
        let folders = Path::new(from).parent().into_iter().chain(folders).chain([Path::new("")]);
        folders.map(|folder| folder.join(name)).collect()
    }
}

fn name_after<'t>(directive: &str, tokens: &mut Tokens<'t>) -> Result<&'t str, Error> {
    let name = tokens.next_code().and_then(|token| token.name());
    name.ok_or_else(|| Error::invalid(format!("expected a name after {directive}")))
}
