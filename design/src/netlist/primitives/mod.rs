//! The cells that tools write without defining them.

mod cell;
mod ecp5;
mod ice40;
mod xilinx;
mod yosys;

use super::{Module, Parameter};
use crate::{Edition, Error};
use cell::Cell;

/// The module of a built-in cell with these parameters, if there is a cell of that name.
pub(crate) fn built_in(
    name: &str,
    parameters: &[Parameter],
    edition: Edition,
) -> Option<Result<Module, Error>> {
    let of_family = |build: fn(&mut Cell<'_>, &str) -> Option<()>| {
        let mut cell = Cell::new(name, parameters, edition);
        build(&mut cell, name).map(|()| cell.finish())
    };
    let families = [ice40::build, xilinx::build, ecp5::build];
    yosys::cell(name, edition).map(Ok).or_else(|| families.into_iter().find_map(of_family))
}
