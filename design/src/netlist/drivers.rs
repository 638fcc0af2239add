//! Nets with several drivers: tri-state buses, pulls, keepers, and the pads of `inout` ports.
//!
//! A net and the ports that it is connected to are one wire. Its strongest drivers that are not z
//! decide its value, and it is x where they disagree (IEEE 1364, 7.10).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flatten::Flat;
use super::module::Driver;
use super::{Controls, Direction, Module, Net, Wire};
use crate::{Error, Label};

/// How hard something drives a net.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Strength {
    /// Not at all, as the high side of an open drain.
    None,
    /// A bus holder, which repeats the last value. Its wire does not matter.
    Keeper,
    Weak,
    Pull,
    /// Whatever lies beyond an `inout` port. It is taken to yield to the design's strong drivers.
    Beyond,
    Strong,
    Supply,
}

/// A driver of a net that has others, or whose strength is not the usual one.
#[derive(Clone, Copy)]
pub(super) struct Contribution {
    pub net: Net,
    pub wire: Wire,
    pub strength: Strength,
    pub line: u32,
}

/// Both directions of one bit of an `inout` port of the top module.
#[derive(Clone, Copy)]
pub(super) struct Pad {
    /// The input that stands for the world outside.
    pub source: Net,
    /// What the design puts on the pad.
    pub driven: Wire,
}

impl Module {
    /// Drives a net with one strength for 0 and one for 1.
    pub fn drive_with(
        &mut self,
        net: Net,
        value: Wire,
        strengths: [Strength; 2],
        line: u32,
    ) -> Result<(), Error> {
        if strengths == [Strength::Strong; 2] {
            return self.drive(net, value, line);
        }
        if strengths[0] == strengths[1] {
            self.shared.push(Contribution { net, wire: value, strength: strengths[0], line });
            return Ok(());
        }
        let (floats, z) = (self.is_floating(value), self.floating());
        for (level, strength) in [Wire::FALSE, Wire::TRUE].into_iter().zip(strengths) {
            let has_level = self.xor(value, !level);
            let is_on = self.and(has_level, !floats);
            let wire = self.mux(is_on, level, z);
            self.shared.push(Contribution { net, wire, strength, line });
        }
        Ok(())
    }

    /// Whether the wire can be z, as far as its structure tells.
    pub(super) fn may_float(&self, wire: Wire) -> bool {
        let (mut open, mut seen) = (vec![wire], rustc_hash::FxHashSet::default());
        while let Some(wire) = open.pop() {
            if wire.is_complemented() || !seen.insert(wire.net()) {
                continue;
            }
            match self.nets[wire.net().index()].driver {
                Driver::Nothing | Driver::Floating => return true,
                Driver::Composed(at) if self.triples[at as usize][2] != Wire::FALSE => return true,
                Driver::Alias(source) => open.push(source),
                Driver::Mux(at) => open.extend(&self.triples[at as usize][1..]),
                _ => {}
            }
        }
        false
    }

    /// Whether following plain wires from here ends at no driver.
    pub(super) fn dangles(&self, wire: Wire) -> bool {
        self.nets[self.origin(wire).net().index()].driver == Driver::Nothing
    }

    /// Where following plain wires from here ends.
    pub(super) fn origin(&self, wire: Wire) -> Wire {
        let back = |wire: &Wire| match self.nets[wire.net().index()].driver {
            Driver::Alias(source) if !wire.is_complemented() => Some(source),
            _ => None,
        };
        // The bound ends a walk round a loop.
        std::iter::successors(Some(wire), back).take(self.num_nets()).last().unwrap_or(wire)
    }

    /// The value of a wire with these drivers.
    fn resolution(&mut self, drivers: &[Contribution]) -> Wire {
        let mut levels: BTreeMap<Strength, Vec<Wire>> = BTreeMap::new();
        for driver in drivers.iter().filter(|driver| driver.strength > Strength::Keeper) {
            levels.entry(driver.strength).or_default().push(driver.wire);
        }
        let mut value = None;
        for wires in levels.into_values() {
            let level = wires[1..].iter().fold(wires[0], |sum, &wire| self.contend(sum, wire));
            let floats = self.is_floating(level);
            value = Some(value.map_or(level, |weaker| self.mux(floats, weaker, level)));
        }
        value.unwrap_or_else(|| self.floating())
    }

    /// Two drivers of one strength.
    fn contend(&mut self, a: Wire, b: Wire) -> Wire {
        let floats = [a, b].map(|wire| self.is_floating(wire));
        let unknown = [a, b].map(|wire| self.is_unknown(wire));
        let bits = [a, b].map(|wire| self.bit_of(wire));
        let (differ, either) = (self.xor(bits[0], bits[1]), self.or(unknown[0], unknown[1]));
        let clash = self.or(differ, either);
        let both = self.composed(bits[0], clash, Wire::FALSE);
        let unless_first_floats = self.mux(floats[1], a, both);
        self.mux(floats[0], b, unless_first_floats)
    }
}

/// Gives each net with several drivers, or with an `inout` port on it, the one that resolves them.
pub(super) fn resolve(flat: &mut Flat) -> Result<(), Error> {
    let inouts = flat.module.ports.iter().filter(|port| port.direction == Direction::Inout);
    let pads: Vec<Net> = inouts.flat_map(|port| port.nets()).collect();
    let shared = std::mem::take(&mut flat.module.shared);
    let ties = flat.links.iter().filter(|link| link.is_inout).map(|link| link.outer);
    let wanted: Vec<Net> =
        pads.iter().copied().chain(shared.iter().map(|each| each.net)).chain(ties).collect();
    if wanted.is_empty() {
        return Ok(());
    }
    let (mut wires, wire_of) = gather(flat, &wanted);
    pads.iter().for_each(|net| wires[wire_of[net]].pads.push(*net));
    shared.iter().for_each(|driver| wires[wire_of[&driver.net]].drivers.push(*driver));
    for (index, wire) in wires.iter_mut().enumerate() {
        // A port passes on what drives its other side, and is no driver itself.
        let is_port = |source: Wire| wire_of.get(&source.net()) == Some(&index);
        wire.drivers.retain(|driver| driver.wire.is_complemented() || !is_port(driver.wire));
    }
    // Until its turn, each counts as a net that may float.
    let is_input = |flat: &Flat, net: Net| flat.module.nets[net.index()].driver == Driver::Outside;
    let z = flat.module.floating();
    for &net in wires.iter().flat_map(|wire| &wire.nets) {
        if !is_input(flat, net) {
            flat.module.nets[net.index()].driver = Driver::Alias(z);
        }
    }
    wires.into_iter().try_for_each(|wire| wire.resolve(flat))
}

/// Nets that ports join, with all that drives them.
#[derive(Default)]
struct Joined {
    /// The outermost first.
    nets: Vec<Net>,
    drivers: Vec<Contribution>,
    pads: Vec<Net>,
}

/// The wires that `wanted` nets are part of, and the position of each net's.
fn gather(flat: &Flat, wanted: &[Net]) -> (Vec<Joined>, FxHashMap<Net, usize>) {
    let mut neighbours: FxHashMap<Net, Vec<Net>> = FxHashMap::default();
    for link in &flat.links {
        neighbours.entry(link.outer).or_default().push(link.inner);
        neighbours.entry(link.inner).or_default().push(link.outer);
    }
    let (mut wires, mut wire_of) = (Vec::new(), FxHashMap::default());
    for &start in wanted {
        let (mut wire, mut open) = (Joined::default(), vec![start]);
        while let Some(net) = open.pop() {
            if wire_of.contains_key(&net) {
                continue;
            }
            wire_of.insert(net, wires.len());
            wire.nets.push(net);
            open.extend(neighbours.get(&net).into_iter().flatten());
            let entry = flat.module.nets[net.index()];
            if let Driver::Alias(source) = entry.driver {
                let strength = Strength::Strong;
                wire.drivers.push(Contribution { net, wire: source, strength, line: entry.line });
            }
        }
        wire.nets.sort_unstable();
        wires.extend((!wire.nets.is_empty()).then_some(wire));
    }
    (wires, wire_of)
}

impl Joined {
    fn resolve(mut self, flat: &mut Flat) -> Result<(), Error> {
        let (first, module) = (self.nets[0], &mut flat.module);
        self.drivers
            .retain(|driver| driver.strength != Strength::None && !module.dangles(driver.wire));
        let is_solid = |driver: &&Contribution| {
            driver.strength == Strength::Strong && !module.may_float(driver.wire)
        };
        let solid: Vec<Contribution> = self.drivers.iter().filter(is_solid).copied().collect();
        let is_input = |net: &Net| module.nets[net.index()].driver == Driver::Outside;
        let input = self.nets.iter().copied().find(is_input);
        if let Some((input, driver)) = input.zip(solid.first()) {
            return Err(module.driven_input(input, driver.line));
        }
        for pair in solid.windows(2) {
            flat.rivals.push((first, [pair[0], pair[1]]));
        }

        let module = &mut flat.module;
        let line = self.drivers.first().map_or(0, |driver| driver.line);
        let mut all = self.drivers.clone();
        let mut add = |net: Net, strength| {
            all.push(Contribution { net, wire: net.wire(), strength, line });
        };
        input.into_iter().for_each(|input| add(input, Strength::Strong));
        for &pad in &self.pads {
            let source = module.add(Driver::Outside, line, Label::default());
            add(source, Strength::Beyond);
            flat.pads.insert(pad, Pad { source, driven: module.resolution(&self.drivers) });
            flat.driven_pads.extend((!self.drivers.is_empty()).then_some(pad));
        }
        let mut value = module.resolution(&all);
        let is_kept = all.iter().any(|driver| driver.strength == Strength::Keeper);
        if is_kept && solid.is_empty() && input.is_none() && self.pads.is_empty() {
            let is_driven = !module.is_floating(value);
            let kept = module.register(value, &Controls::latch(is_driven));
            let name = format!("{}.keeper", module.names.spell(module.label(first)));
            let net = module.named_net(&name, line);
            module.drive(net, kept, line)?;
            value = module.mux(is_driven, value, net.wire());
        }
        for &net in self.nets.iter().filter(|&&net| Some(net) != input) {
            let entry = &mut module.nets[net.index()];
            entry.driver = if all.is_empty() { Driver::Nothing } else { Driver::Alias(value) };
        }
        module.order.push(first);
        Ok(())
    }
}
