//! What the text formats have in common: modules of named nets, which may be read before they are
//! driven. A reader fills in [`Module`]s; [`flatten`] and [`elaborate`] make a design of them.

mod by_name;
mod cells;
mod elaborate;
mod flatten;
mod gates;
mod hierarchy;
mod module;
mod registers;
mod storage;

pub(super) use by_name::NamedNets;
pub(super) use gates::Primitive;
pub(super) use module::{Direction, Instance, Module, Net, Port, Wire};
pub(super) use storage::Controls;

use super::ReadOptions;
use crate::design::{Design, Error};

/// Which module is the top when none is asked for and several could be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TopRule {
    First,
    Ask,
}

/// The design that the modules of one file describe.
pub(super) fn into_design(
    modules: Vec<Module>,
    rule: TopRule,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let hierarchy = hierarchy::Hierarchy::resolve(modules, rule, options)?;
    elaborate::elaborate(flatten::flatten(hierarchy)?)
}
