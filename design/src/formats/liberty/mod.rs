//! Liberty cell libraries. Only functions and storage are read; timing and power are skipped.

mod cell;
mod function;
mod pins;
mod state_table;
mod storage;
mod syntax;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::text;
use crate::netlist::Module;
use crate::{Edition, Error};

/// The cells of one or more Liberty files.
#[derive(Clone, Default)]
pub struct Liberty {
    /// Each as it is read now, and as the first edition read it.
    cells: Arc<FxHashMap<String, Arc<[Module; 2]>>>,
}

impl Liberty {
    /// Adds the cells of a file, in place of any with the same names. `file` names it in messages.
    /// A cell that cannot be checked is an error only when a design uses it.
    pub fn add(&mut self, file: &str, bytes: &[u8]) -> Result<(), Error> {
        let text = text::read(file, bytes)?;
        let root = syntax::parse(&text).map_err(|error| error.in_file(file))?;
        let libraries = root.groups.iter().filter(|group| group.is("library"));
        let mut cells = Vec::new();
        for library in libraries.chain([&root]) {
            for group in library.groups.iter().filter(|group| group.is("cell")) {
                let build = |edition| cell::build(file, library, group, edition);
                cells.push(Arc::new([Edition::Current, Edition::First].map(build)));
            }
        }
        if cells.is_empty() {
            let error = Error::invalid("the file is empty, or defines no cell").in_file(file);
            return Err(
                error.with_help("--liberty takes a .lib file, which starts with `library (...) {`")
            );
        }
        Arc::make_mut(&mut self.cells)
            .extend(cells.into_iter().map(|cell| (cell[0].name.clone(), cell)));
        Ok(())
    }

    pub(crate) fn cell(&self, name: &str, edition: Edition) -> Option<&Module> {
        self.cells.get(name).map(|cell| &cell[usize::from(edition == Edition::First)])
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.cells.keys().map(String::as_str)
    }
}
