//! Yosys's JSON netlists, whose word-level cells are lowered to gates here.

use super::ReadOptions;
use crate::netlist::Module;
use crate::{Design, Error};

/// What Yosys runs once the hierarchy is elaborated. It writes [`NETLIST`] and [`RULES`].
pub(crate) const PASSES: &str = "proc -noopt -norom; write_json netlist.json";
pub(crate) const NETLIST: &str = "netlist.json";
pub(crate) const RULES: &str = "rules.il";

/// A JSON netlist that the user gave.
pub(super) fn read(_text: &str, _options: &ReadOptions) -> Result<Design, Error> {
    Err(Error::invalid("JSON netlists are not read yet"))
}

/// The modules in what [`PASSES`] wrote. `line_of` gives the line for a `src` attribute, or 0.
pub(crate) fn modules(
    _netlist: &str,
    _rules: &str,
    _line_of: &dyn Fn(&str) -> u32,
    _options: &ReadOptions,
) -> Result<Vec<Module>, Error> {
    Err(Error::invalid("JSON netlists are not read yet"))
}
