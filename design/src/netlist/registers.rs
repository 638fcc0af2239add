//! The registers of a flat netlist, with every name that their states go by.

use fastlec_core::xag::{Lit, Node};
use rustc_hash::FxHashMap;

use super::elaborate::Elaboration;
use super::flatten::Flat;
use super::module::Driver;
use super::{Dialect, Module, Wire};
use crate::names::without_cell_suffix;
use crate::{
    Design, Error, Label, Probe, Register, Reset, Signal, Value, is_generated, verilog_identifier,
};

/// A variable with an initial value and no assignment keeps that value.
pub(super) fn keep_unassigned_values(module: &mut Module) {
    for &(net, bit) in module.initial_values.iter().rev() {
        let driver = &mut module.nets[net.index()].driver;
        if *driver == Driver::Nothing {
            *driver = Driver::Alias(Wire::FALSE ^ bit);
        }
    }
}

/// Makes an x of each register of `design` that starts as x and can load nothing else, as a
/// simulator shows it and synthesis takes it. Returns whether there was one.
pub(super) fn drop_those_that_stay_x(module: &mut Module, design: &Design) -> bool {
    let before = module.storage.len();
    let mut registers = design.registers.iter().enumerate();
    module.storage.retain(|storage| {
        let stays_x = registers.next().is_some_and(|(index, register)| {
            let loads_x =
                register.next.unknown == Lit::TRUE || register.next.bit == design.state(index);
            let is_closed = register.timing.is_level && register.forced.bit == Lit::FALSE;
            register.reset == Reset::Unstated && (loads_x || is_closed)
        });
        if stays_x {
            module.nets[storage.state.index()].driver = Driver::Undefined;
        }
        !stays_x
    });
    module.storage.len() < before
}

pub(super) fn collect(
    work: &mut Elaboration<'_>,
    dialect: Dialect,
) -> Result<Vec<Register>, Error> {
    let flat = work.flat;
    let module = &flat.module;
    let mut registers = Vec::with_capacity(module.storage.len());
    let mut by_output: FxHashMap<Node, (usize, bool)> = FxHashMap::default();
    for (index, storage) in module.storage.iter().enumerate() {
        let output = work.value(storage.output)?.bit;
        if !output.is_constant() {
            by_output.insert(output.node(), (index, output.is_complemented()));
        }
        registers
            .push(Register { timing: storage.timing, ..Register::new(Lit::FALSE, storage.reset) });
    }
    for &(net, value) in &module.initial_values {
        let Ok(Value { bit, .. }) = work.value(net.wire()) else { continue };
        if let Some(&(index, phase)) = by_output.get(&bit.node()) {
            registers[index].reset = Reset::Value(value ^ phase ^ bit.is_complemented());
        }
    }

    let is_plain = |signal: &&Signal| !by_output.is_empty() && signal.unknown == Lit::FALSE;
    for signal in work.signals.iter().filter(is_plain) {
        if let Some(&(index, phase)) = by_output.get(&signal.value.node()) {
            let is_complement = phase != signal.value.is_complemented();
            let register = &mut registers[index];
            if register.aliases.is_empty() {
                register.line = signal.line;
            }
            register.aliases.push((flat.path_in(signal.scope, signal.label), is_complement));
            if dialect != Dialect::Blif
                && register.probes.iter().all(|probe| probe.is_complement != is_complement)
            {
                let is_in_cell = flat.is_cell[module.storage[index].scope as usize];
                let is_variable =
                    register.probes.is_empty() && (dialect == Dialect::Elaborated || !is_in_cell);
                let path = reference(flat, signal, dialect);
                register.probes.push(Probe {
                    path,
                    value: signal.value,
                    is_complement,
                    is_variable,
                });
            }
        }
    }
    for (index, (register, storage)) in registers.iter_mut().zip(&module.storage).enumerate() {
        register.instance = instance_name(flat, index);
        register.aliases.extend(
            register.instance.as_deref().map(|name| (without_cell_suffix(name).to_owned(), false)),
        );
        let rank = |(name, is_complement): &(String, bool)| (*is_complement, is_generated(name));
        let best = (0..register.aliases.len()).min_by_key(|&index| rank(&register.aliases[index]));
        register.name = best.map(|index| register.aliases.remove(index).0);

        register.next = work.value(storage.next)?;
        register.clock = storage.clock.map(|clock| work.value(clock)).transpose()?;
        (register.forced, register.forced_to) =
            (work.value(storage.forced)?, work.value(storage.forced_to)?);
        let pins = [storage.next, storage.clock.unwrap_or(Wire::FALSE), storage.forced];
        work.wiring.registers.push(pins.map(|wire| work.wired(wire)));
    }
    Ok(registers)
}

/// The cell that a register lies in, with the register's number if the cell has several.
fn instance_name(flat: &Flat, index: usize) -> Option<String> {
    let storage = &flat.module.storage;
    let scope = storage[index].scope;
    flat.is_cell[scope as usize].then(|| {
        let earlier =
            storage[..index].iter().rev().take_while(|other| other.scope == scope).count();
        let is_alone =
            earlier == 0 && storage.get(index + 1).is_none_or(|next| next.scope != scope);
        let path = flat.instance_path(scope);
        if is_alone { path } else { format!("{path}.state[{earlier}]") }
    })
}

/// How Verilog refers to a signal from outside the top module.
fn reference(flat: &Flat, signal: &Signal, dialect: Dialect) -> String {
    // Yosys's names for words of memories and for generated blocks are references already.
    let spell = |span| match (dialect, flat.module.names.get(span)) {
        (Dialect::Elaborated, name)
            if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.[]".contains(&byte)) =>
        {
            name.to_owned()
        }
        (_, name) => verilog_identifier(name),
    };
    let mut path = match signal.label.index {
        Label::SCALAR => spell(signal.label.name),
        index => format!("{}[{index}]", spell(signal.label.name)),
    };
    let mut scope = signal.scope as usize;
    while scope != 0 {
        path = format!("{}.{path}", spell(flat.scopes[scope].name));
        scope = flat.scopes[scope].parent as usize;
    }
    path
}
