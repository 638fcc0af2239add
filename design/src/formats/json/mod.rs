//! Yosys's JSON netlists, whose word-level cells are lowered to gates here.
//!
//! A module goes through these steps: [`decode`] checks its cells, [`processes`] adds those that
//! its `always` blocks stand for, [`graph`] orders them, [`guards`] drops the x that Yosys itself
//! put in, [`sums`] plans the arithmetic, and [`lower`] makes the gates.

mod arithmetic;
mod boxes;
mod cell;
mod decode;
mod gates;
mod graph;
mod guards;
mod hints;
mod lower;
mod memory;
mod memory_ports;
mod nets;
mod processes;
mod rules;
mod selects;
mod shifts;
mod storage;
mod sums;
mod syntax;

use super::{ReadOptions, limits};
use crate::netlist::{self, Dialect, Module};
use crate::{Design, Error};
use boxes::Boxes;
use gates::Gates;
use syntax::Netlist;

/// What Yosys runs once the hierarchy is elaborated. It writes [`NETLIST`] and [`RULES`].
///
/// These are the steps of `proc` that turn statements into multiplexers. What each `always` block
/// assigns, and when, is taken from [`RULES`], because the steps that would make cells of it change
/// its meaning: `proc_dlatch` resolves every x that feeds a latch, and the `proc_dff` of Yosys 0.23
/// loses the priority among asynchronous controls.
pub(crate) const PASSES: &str = "\
    proc_clean; \
    proc_rmdead; \
    proc_prune; \
    proc_init; \
    proc_arst; \
    proc_mux; \
    proc_memwr; \
    proc_clean; \
    dump -m -o rules.il p:*; \
    delete p:*; \
    write_json netlist.json";
pub(crate) const NETLIST: &str = "netlist.json";
pub(crate) const RULES: &str = "rules.il";

/// A JSON netlist that the user gave.
pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Design, Error> {
    let netlist = Netlist::parse(text)?;
    let marked = netlist.modules.iter().filter(|(_, module)| module.attributes.is_top());
    let marked: Vec<&str> = marked.map(|(name, _)| syntax::unescaped(name)).collect();
    let top = options.top.clone().or_else(|| (marked.len() == 1).then(|| marked[0].to_owned()));
    // Its `src` attributes give lines of other files, which would mislead beside this file's name.
    let modules = lower_all(netlist, "", &|_| 0, options)?;
    netlist::into_design(modules, Dialect::Elaborated, &ReadOptions { top, ..options.clone() })
}

/// The modules in what [`PASSES`] wrote. `line_of` gives the line for a `src` attribute, or 0.
pub(crate) fn modules(
    netlist: &str,
    rules: &str,
    line_of: &dyn Fn(&str) -> u32,
    options: &ReadOptions,
) -> Result<Vec<Module>, Error> {
    lower_all(Netlist::parse(netlist)?, rules, line_of, options)
}

fn lower_all(
    mut netlist: Netlist<'_>,
    rules: &str,
    line_of: &dyn Fn(&str) -> u32,
    options: &ReadOptions,
) -> Result<Vec<Module>, Error> {
    let rules = rules::parse(rules)?;
    // Processes that reach no module would leave their registers undriven, and so don't-cares.
    let is_known = |name: &str| netlist.modules.iter().any(|(own, _)| own == name);
    if let Some(name) = rules.keys().filter(|name| !is_known(name)).min() {
        let message =
            format!("Yosys wrote processes of `{name}`, which is no module of its netlist");
        return Err(Error::invalid(message).with_help("use another version of Yosys"));
    }
    netlist.modules.0.retain(|(name, _)| !name.starts_with("$abstract"));
    let boxes = Boxes::find(&netlist, &rules, options);
    let affordable = options.memory.map_or(u64::MAX, |bytes| bytes / limits::BYTES_PER_FLAT_NET);
    let (mut modules, mut spent) = (Vec::new(), 0);
    for (name, mut source) in netlist.modules.0 {
        let Some(own_name) = boxes.module_name(&name) else { continue };
        let line = source.attributes.line(line_of);
        let mut module = Module::new(own_name, line, options.edition);
        module.is_black_box = boxes.is_empty(&name);
        if boxes.is_opaque(&name) {
            source.keep_only_ports();
        }
        let processes = rules.get(&*name).filter(|_| !boxes.is_opaque(&name));
        let gates = Gates::new(module, spent, affordable.min(limits::FLAT_NETS));
        let processes = processes.map_or(&[][..], Vec::as_slice);
        let module = lower::module(source, processes, gates, &boxes, line_of)?;
        spent += module.num_nets() as u64;
        modules.push(module);
    }
    Ok(modules)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn processes_of_an_unknown_module_are_refused() {
        let netlist = r#"{"modules": {"top": {"ports": {}, "cells": {}, "netnames": {}}}}"#;
        let read = |name: &str| {
            let rules = format!("module {name}\n  process $proc\n  end\nend\n");
            modules(netlist, &rules, &|_| 0, &ReadOptions::default()).err()
        };
        assert!(read("\\top").is_none());
        assert!(read("$pub@1057").is_some_and(|error| error.message().contains("`$pub@1057`")));
    }
}
