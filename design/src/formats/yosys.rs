//! Behavioural Verilog and SystemVerilog, which Yosys turns into a netlist for us.
//!
//! When [`read`](super::read) fails with `ErrorKind::NeedsYosys`, save [`source`] as [`INPUT`] in
//! an empty folder, run `yosys -q -p` [`SCRIPT`] there, and give the file [`OUTPUT`] to
//! [`read_output`], or its messages to [`failure`]. The script is a constant: it turns every module
//! into gates and the top is chosen afterwards, so no name of the user's ever enters it.

use super::{ReadOptions, text, verilog};
use crate::netlist::Dialect;
use crate::{Design, Error, ErrorKind};

/// The file that the script reads.
pub const INPUT: &str = "design.sv";
/// The file that it writes.
pub const OUTPUT: &str = "netlist.v";
/// The folders in which it looks for included files, if they exist.
pub const INCLUDE_FOLDERS: [&str; 2] = ["beside", "working"];

/// The commands. They keep every x, but for those that Yosys itself puts on idle memory ports, and
/// merge and drop the registers that `synth` would. Of the two checks for double drivers, the first
/// still knows their lines, and the second finds those that are plain wires.
pub const SCRIPT: &str = "\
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

/// The text to save as [`INPUT`]: unpacked, and in UTF-8.
pub fn source(file: &str, bytes: &[u8]) -> Result<String, Error> {
    text::read(file, bytes)
}

/// The design in Yosys's output, with the names and lines of `file`, the source.
pub fn read_output(file: &str, netlist: &[u8], options: &ReadOptions) -> Result<Design, Error> {
    let design = verilog::read(&text::read(file, netlist)?, Dialect::Elaborated, options);
    let mut design = design.map_err(|error| {
        match error.kind() {
            ErrorKind::NeedsYosys => Error::invalid(format!(
                "Yosys did not turn all of it into gates: {}",
                error.message()
            )),
            _ => error,
        }
        .in_file(file)
    })?;
    (design.source, design.edition) = (file.to_owned(), options.edition);
    Ok(design)
}

/// The error for a run of Yosys on `file` that failed with these messages.
pub fn failure(file: &str, messages: &str) -> Error {
    let mut lines = messages.lines().map(str::trim).filter(|line| !line.is_empty());
    let last = lines.clone().next_back().unwrap_or("it gave no reason");
    let line = lines.find(|line| line.contains("ERROR: ")).unwrap_or(last);
    let (place, cause) = line.split_once("ERROR: ").unwrap_or(("", line));
    // An earlier warning may have a line that has nothing to do with the error.
    let details = messages.find("conflicting drivers").or(messages.find(line));
    let details = details.filter(|_| place.is_empty()).map_or(place, |start| &messages[start..]);
    let number = source_line(details);
    let place = if number.is_some() { "" } else { place };
    let cause = cause.replace(INPUT, file).replace('\\', "");
    Error::at(number.unwrap_or(0), format!("Yosys stops: {place}{}", cause.trim_end_matches(':')))
        .in_file(file)
}

/// The first line of the source that a text like `design.sv:7.2-7.35` names.
pub(super) fn source_line(text: &str) -> Option<u32> {
    text.split(INPUT).skip(1).find_map(|rest| {
        let digits =
            rest.strip_prefix(':')?.split(|character: char| !character.is_ascii_digit()).next()?;
        digits.parse().ok().filter(|&line| line > 0)
    })
}
