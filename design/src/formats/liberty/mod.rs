//! Liberty cell libraries. Only functions and storage are read; timing and power are skipped.

mod cell;
mod function;
mod syntax;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::text;
use crate::Error;
use crate::netlist::Module;

/// The cells of one or more Liberty files.
#[derive(Clone, Default)]
pub struct Liberty {
    cells: Arc<FxHashMap<String, Module>>,
}

impl Liberty {
    /// Adds the cells of a file, in place of any with the same names. `file` names it in messages.
    /// A cell that cannot be checked is an error only when a design uses it.
    pub fn add(&mut self, file: &str, bytes: &[u8]) -> Result<(), Error> {
        let text = text::read(file, bytes)?;
        let root = syntax::parse(&text).map_err(|error| error.in_file(file))?;
        let libraries = root.groups.iter().filter(|group| group.is("library"));
        let cells = libraries
            .chain([&root])
            .flat_map(|library| &library.groups)
            .filter(|group| group.is("cell"));
        let cells: Vec<Module> = cells.map(|group| cell::build(file, group)).collect();
        if cells.is_empty() {
            let error = Error::invalid("the file is empty, or defines no cell").in_file(file);
            return Err(
                error.with_help("--liberty takes a .lib file, which starts with `library (...) {`")
            );
        }
        Arc::make_mut(&mut self.cells)
            .extend(cells.into_iter().map(|cell| (cell.name.clone(), cell)));
        Ok(())
    }

    pub(crate) fn cell(&self, name: &str) -> Option<&Module> {
        self.cells.get(name)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.cells.keys().map(String::as_str)
    }
}
