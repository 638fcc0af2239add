//! How the first release read RTL, for its certificates and checkpoints.
//!
//! Yosys made gates of every module, and wrote them as Verilog. The same Yosys and the same script
//! give the same gates in the same order, so nothing here may change.

use std::path::{Path, PathBuf};

use super::rtl::INPUT;
use super::{Surroundings, YosysJob, YosysRun, messages};
use crate::formats::{ReadOptions, verilog};
use crate::netlist::Dialect;
use crate::{Design, Error, ErrorKind};

const SCRIPT: &str = "\
    read_verilog -sv -noblackbox -Ibeside -Iworking design.sv; \
    hierarchy; \
    proc -noopt; \
    chformal -remove; \
    delete t:$print t:$specify2 t:$specify3 t:$specrule; \
    opt_expr -mux_undef w:*$memwr$* %ci*:+$mux,$pmux[Y,A,B]; \
    check; \
    logger -werror conflicting.drivers; \
    insbuf; \
    check; \
    opt_clean; \
    opt_expr -keepdc; \
    opt_muxtree; \
    opt_clean; \
    memory_collect; \
    memory_map; \
    wreduce -keepdc t:*; \
    alumacc; \
    techmap; \
    opt_expr -keepdc; \
    opt_merge; \
    opt_dff -nodffe -nosdff; \
    opt_clean; \
    write_verilog -noexpr netlist.v";

pub(super) fn read(
    file: &str,
    text: &str,
    world: &dyn Surroundings,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let cause = match verilog::read(text, Dialect::Verilog, options) {
        Err(error) if error.kind() == ErrorKind::NeedsYosys => error,
        result => return result,
    };
    let beside = Path::new(file).parent().unwrap_or(Path::new("")).to_owned();
    let job = YosysJob {
        script: SCRIPT.to_owned(),
        inputs: vec![(INPUT.to_owned(), text.into())],
        links: vec![("beside", beside), ("working", PathBuf::new())],
        outputs: vec!["netlist.v"],
    };
    match world.yosys(&job)? {
        YosysRun::Done(outputs) => {
            verilog::read(&String::from_utf8_lossy(&outputs.concat()), Dialect::Elaborated, options)
        }
        YosysRun::Failed(messages) => Err(messages::error(&messages)),
        YosysRun::Missing(advice) => Err(cause.with_help(advice)),
    }
}
