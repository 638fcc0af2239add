//! The cells that tools write without defining them.

mod yosys;

use super::{Module, Parameter};
use crate::{Edition, Error};

/// The module of a built-in cell with these parameters, if there is a cell of that name.
pub(crate) fn built_in(
    name: &str,
    _parameters: &[Parameter],
    edition: Edition,
) -> Option<Result<Module, Error>> {
    yosys::cell(name, edition).map(Ok)
}
