//! The symbol table after the gates.

use super::header::Header;
use super::scanner::{Scanner, excerpt, number};
use crate::formats::text::decode_narrow;
use crate::{Design, Error, Register};

pub(super) fn read(
    scanner: &mut Scanner<'_>,
    header: &Header,
    design: &mut Design,
) -> Result<(), Error> {
    while let Some(line) = scanner.line() {
        let split = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        let (kind, index) = (line[0].to_ascii_lowercase(), number(&line[1..split]));
        // ABC puts binary extensions straight after the `c` that opens the comments.
        if kind == b'c' && (index.is_none() || header.constraints == 0) {
            break;
        }
        let count = match kind {
            b'i' => Some(header.inputs),
            b'l' => Some(header.latches),
            b'o' => Some(header.outputs),
            b'b' => Some(header.bad_states),
            b'c' => Some(header.constraints),
            _ => None,
        };
        let name = decode_narrow(line[split..].trim_ascii()).replace(char::is_control, " ");
        let (Some(count), Some(index), false) = (count, index, name.is_empty()) else {
            return Err(scanner
                .error(format!("expected a symbol like `i0 name`, found `{}`", excerpt(line)))
                .with_help("check the counts in the header; comments go after a line `c`"));
        };
        let label = excerpt(&line[..split]);
        if index >= count as u64 {
            return Err(scanner.error(format!("symbol `{label}` is beyond the header's {count}")));
        }
        let index = index as usize;
        let earlier = match kind {
            b'i' => design.inputs[index].replace(name),
            b'l' => name_latch(&mut design.registers[index], name),
            b'o' => design.outputs[index].name.replace(name),
            b'b' => design.outputs[header.outputs + index].name.replace(name),
            _ => None,
        };
        if earlier.is_some() {
            return Err(scanner.error(format!("symbol `{label}` is given twice")));
        }
    }
    Ok(())
}

/// Yosys lists every name of a latch, with `!` before those of its complement.
fn name_latch(register: &mut Register, names: String) -> Option<String> {
    let aliases = names.split_whitespace().map(|name| match name.strip_prefix('!') {
        Some(name) => (name.to_owned(), true),
        None => (name.to_owned(), false),
    });
    register.aliases = aliases.collect();
    let name = match register.aliases.iter().position(|(_, is_complement)| !is_complement) {
        Some(first) => register.aliases.remove(first).0,
        None => names,
    };
    register.name.replace(name)
}
