//! Cell libraries.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::netlist::Module;

/// The cells of one or more Liberty files.
#[derive(Clone, Default)]
pub struct Liberty {
    cells: Arc<FxHashMap<String, Module>>,
}

impl Liberty {
    pub(super) fn cell(&self, name: &str) -> Option<&Module> {
        self.cells.get(name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.cells.keys().map(String::as_str)
    }
}
