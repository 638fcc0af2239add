//! Reading and matching designs, and explaining their differences.

mod aiger;
mod bench;
mod blif;
mod cases;
mod damaged;
mod diagnosis;
mod differential;
mod expressions;
mod flows;
#[expect(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/folder.rs"]
mod folder;
mod fpga;
mod liberty;
mod lowering;
mod matching;
mod projects;
mod reading;
mod saved;
mod sequential;
mod verilog;
mod yosys;
