//! The lowering of Yosys's word-level cells, held against Icarus Verilog and against Yosys's own.

mod damaged;
mod hints;
mod operators;
mod storage;

use crate::flows::yosys;
use crate::folder::Folder;

/// Has Yosys write `NAME.json` for `NAME.v`, after `passes`.
fn write_json(folder: &Folder, name: &str, passes: &str) {
    yosys(
        folder,
        &format!("read_verilog {name}.v; proc -noopt -norom; {passes}; write_json {name}.json"),
    );
}
