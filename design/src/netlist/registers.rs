//! The registers of a flat netlist, with every name that their states go by.

use rustc_hash::FxHashMap;

use super::elaborate::Elaboration;
use super::flatten::Flat;
use super::{Dialect, Wire};
use crate::{
    Error, Label, Probe, Register, Reset, Signal, Trigger, is_generated, spell_path,
    verilog_identifier,
};
use fastlec_core::xag::{Lit, Node};

pub(super) fn collect(
    work: &mut Elaboration<'_>,
    dialect: Dialect,
) -> Result<Vec<Register>, Error> {
    let flat = work.flat;
    let module = &flat.module;
    let mut registers = Vec::with_capacity(module.storage.len());
    let mut by_output: FxHashMap<Node, (usize, bool)> = FxHashMap::default();
    for (index, storage) in module.storage.iter().enumerate() {
        let output = work.value(storage.output)?;
        if !output.is_constant() {
            by_output.insert(output.node(), (index, output.is_complemented()));
        }
        registers.push(Register::new(Lit::FALSE, storage.reset, None));
    }
    for &(net, value) in &module.initial_values {
        let Ok(lit) = work.value(net.wire()) else { continue };
        if let Some(&(index, phase)) = by_output.get(&lit.node()) {
            registers[index].reset = Reset::Value(value ^ phase ^ lit.is_complemented());
        }
    }

    let path = |scope, label| spell_path(&module.names, &flat.scopes, scope, label);
    for signal in work.signals.iter().filter(|_| !by_output.is_empty()) {
        if let Some(&(index, phase)) = by_output.get(&signal.value.node()) {
            let is_complement = phase != signal.value.is_complemented();
            let register = &mut registers[index];
            register.aliases.push((path(signal.scope, signal.label), is_complement));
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
    for (register, storage) in registers.iter_mut().zip(&module.storage) {
        if flat.is_cell[storage.scope as usize] {
            let instance = flat.scopes[storage.scope as usize];
            register.aliases.push((path(instance.parent, Label::scalar(instance.name)), false));
        }
        let rank = |(name, is_complement): &(String, bool)| (*is_complement, is_generated(name));
        let best = (0..register.aliases.len()).min_by_key(|&index| rank(&register.aliases[index]));
        register.name = best.map(|index| register.aliases.remove(index).0);

        let name = register.name.as_deref();
        register.next = work.value_for(storage.next, name)?;
        if let Some(Trigger { clock, is_level }) = storage.trigger {
            register.trigger = Some(Trigger { clock: work.value_for(clock, name)?, is_level });
        }
        let clock = storage.trigger.map_or(Wire::FALSE, |trigger| trigger.clock);
        work.wiring.registers.push([storage.next, clock].map(|wire| work.wired(wire)));
    }
    Ok(registers)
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
