//! What the text formats have in common: modules of named nets, which may be read before they are
//! driven. A reader fills in [`Module`]s; [`flatten`] and [`elaborate`] make a design of them.

mod by_name;
mod cells;
mod elaborate;
mod flatten;
mod gates;
mod hierarchy;
mod module;
mod name_table;
mod registers;
mod storage;
mod undefined;

pub(crate) use by_name::NamedNets;
pub(crate) use gates::Primitive;
pub(crate) use module::{Direction, Module, Net, Wire};
use module::{Instance, Port};
pub(crate) use name_table::NameTable;
pub(crate) use storage::Controls;

use crate::formats::ReadOptions;
use crate::{Design, Error};

/// Where modules came from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    /// BLIF or BENCH, where the first module is the top.
    Blif,
    Verilog,
    /// Yosys's netlist of behavioural Verilog.
    Elaborated,
}

/// The design that the modules of one file describe.
pub(crate) fn into_design(
    modules: Vec<Module>,
    dialect: Dialect,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let hierarchy = hierarchy::Hierarchy::resolve(modules, dialect, options)?;
    elaborate::elaborate(flatten::flatten(hierarchy)?, dialect)
}
