//! What the text formats have in common: modules of named nets, which may be read before they are
//! driven. A reader fills in [`Module`]s; [`flatten`] and [`elaborate`] make a design of them.

mod by_name;
mod doubts;
mod drivers;
mod elaborate;
mod faults;
mod flatten;
mod gates;
mod hierarchy;
mod instance;
mod module;
mod name_table;
mod physical;
mod ports;
mod primitives;
mod registers;
mod state_table;
mod storage;

pub(crate) use by_name::NamedNets;
pub(crate) use drivers::Strength;
pub(crate) use gates::Primitive;
pub(crate) use instance::{Constant, Instance, Parameter};
pub(crate) use module::{Direction, Module, Net, Port, Wire};
pub(crate) use name_table::NameTable;
pub(crate) use primitives::built_in;
pub(crate) use state_table::{Moves, Next, Row};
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

/// The design that some modules describe.
pub(crate) fn into_design(
    modules: Vec<Module>,
    dialect: Dialect,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let hierarchy = hierarchy::Hierarchy::resolve(modules, dialect, options)?;
    let mut flat = flatten::flatten(hierarchy)?;
    physical::check_unknown_cells(&mut flat)?;
    drivers::resolve(&mut flat)?;
    elaborate::elaborate(flat, dialect)
}
