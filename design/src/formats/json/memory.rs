//! Memories as one register for each bit, named like `mem[5][3]`, with decoders and read trees.
//!
//! A read beyond the memory or at an x gives x, and such a write is ignored (IEEE 1364, 5.2.2).

use rustc_hash::FxHashMap;

use super::cell::{Cell, Memory, ReadPort, WritePort, resized};
use super::gates::Gates;
use super::lower::Lowering;
use super::syntax::{Bit, number};
use crate::netlist::{Controls, Wire};
use crate::{Error, Label};

/// No word has an address with more bits than this.
const ADDRESS_BITS: usize = 34;

/// An address as plain bits.
struct Address {
    bits: Vec<Wire>,
    /// It is x, or has a 1 above `bits`.
    is_invalid: Wire,
    /// Whether some bits in a row, given by the first and their number, have a value.
    matches: FxHashMap<(usize, usize, u64), Wire>,
}

/// A write port as wires.
struct Writer<'a> {
    port: &'a WritePort,
    address: Address,
    data: Vec<Wire>,
    enables: Vec<Wire>,
}

impl Address {
    /// The value that the bits have for a word, unless they cannot reach it.
    fn of_word(&self, memory: &Memory, word: usize) -> Option<u64> {
        let (address, span) = (memory.offset + word as i64, 1i64 << self.bits.len());
        let least = if memory.offset < 0 { -span / 2 } else { 0 };
        (least..least + span).contains(&address).then(|| address.rem_euclid(span) as u64)
    }

    /// A decoder that shares its halves among all words.
    fn has(&mut self, gates: &mut Gates, first: usize, count: usize, value: u64) -> Wire {
        match (count, self.matches.get(&(first, count, value))) {
            (0, _) => Wire::TRUE,
            (1, _) => self.bits[first] ^ (value == 0),
            (_, Some(&known)) => known,
            (_, None) => {
                let half = count / 2;
                let low = self.has(gates, first, half, value & ((1 << half) - 1));
                let high = self.has(gates, first + half, count - half, value >> half);
                *self.matches.entry((first, count, value)).or_insert(gates.and(low, high))
            }
        }
    }
}

/// The entry that `index` selects, or x. The entries are sorted, and agree in the bits above it.
pub(super) fn look_up(
    gates: &mut Gates,
    index: &[Wire],
    entries: &[(u64, &[Wire])],
    width: usize,
) -> Vec<Wire> {
    let (Some((&top, rest)), false) = (index.split_last(), entries.is_empty()) else {
        return entries.first().map_or_else(|| vec![gates.x; width], |(_, word)| word.to_vec());
    };
    let (low, high) =
        entries.split_at(entries.partition_point(|(at, _)| at >> rest.len() & 1 == 0));
    if top.is_constant() {
        return look_up(gates, rest, if top == Wire::TRUE { high } else { low }, width);
    }
    let [low, high] = [low, high].map(|half| look_up(gates, rest, half, width));
    gates.mux_words(top, &high, &low)
}

fn is_set(mask: &[Bit], number: usize) -> bool {
    mask.get(number) == Some(&Bit::ONE)
}

impl Lowering<'_> {
    /// The data of all read ports.
    pub fn memory(&mut self, cell: &Cell<'_>, memory: &Memory) -> Result<Vec<Wire>, Error> {
        let what = format!("memory `{}`", memory.name);
        let (size, width) = (memory.size, memory.width);
        self.gates.reserve(&what, &[size, width, if memory.writes.is_empty() { 1 } else { 3 }])?;
        let contents = self.contents(memory)?;
        let mut writers: Vec<Writer<'_>> = Vec::new();
        for port in
            memory.writes.iter().filter(|port| port.enables.iter().any(|&bit| bit != Bit::ZERO))
        {
            let address = self.address(memory, &port.address);
            writers.push(Writer {
                port,
                address,
                data: self.word(&port.data),
                enables: self.word(&port.enables),
            });
        }
        let mut bits = Vec::with_capacity(contents.len());
        for (word, initial) in contents.chunks(width).enumerate() {
            bits.extend(self.stored_word(memory, word, initial, &mut writers, cell.line)?);
        }
        let mut output = Vec::new();
        for (port, own) in memory.reads.iter().zip(cell.output.chunks(width)) {
            self.gates.reserve(&what, &[size + 4 * writers.len(), width])?;
            let address = self.address(memory, &port.address);
            let words = bits.chunks(width).enumerate();
            let mut entries: Vec<_> =
                words.filter_map(|(at, word)| Some((address.of_word(memory, at)?, word))).collect();
            entries.sort_by_key(|&(address, _)| address);
            let word = look_up(&mut self.gates, &address.bits, &entries, width);
            let Some(register) = &port.register else {
                output.extend(self.x_where(address.is_invalid, word));
                continue;
            };
            let word = self.bypassed(port, word, &writers);
            let word = self.x_where(address.is_invalid, word);
            let states = self.register(register, &word, own);
            for (state, initial) in states.iter().zip(&port.initial) {
                self.gates
                    .module
                    .initial_values
                    .extend(initial.level().map(|level| (state.net(), level)));
            }
            output.extend(states);
        }
        Ok(output)
    }

    fn contents(&self, memory: &Memory) -> Result<Vec<Bit>, Error> {
        let mut bits = vec![Bit::X; memory.size * memory.width];
        let varies = || {
            Error::invalid(format!("the initial contents of `{}` are not constant", memory.name))
        };
        for contents in &memory.contents {
            let mut first = 0;
            if let Some(address) = &contents.address {
                let address = resized(&self.plan.word(address), 64, memory.offset < 0, Bit::ZERO);
                first = (number(&address).ok_or_else(varies)? as i64).saturating_sub(memory.offset);
            }
            let (data, mask) = (self.plan.word(&contents.data), self.plan.word(&contents.mask));
            if !data.iter().chain(&mask).all(|bit| bit.is_constant()) {
                return Err(varies());
            }
            for (given, at) in data.chunks(memory.width).zip(0..) {
                let word = usize::try_from(first.saturating_add(at))
                    .ok()
                    .filter(|&word| word < memory.size);
                let Some(word) = word else { continue };
                for (place, &bit) in
                    given.iter().enumerate().filter(|(at, _)| mask.is_empty() || is_set(&mask, *at))
                {
                    bits[word * memory.width + place] = bit;
                }
            }
        }
        Ok(bits)
    }

    fn address(&mut self, memory: &Memory, address: &[Bit]) -> Address {
        let end = (memory.offset + memory.size as i64).max(1) as u64;
        let digits =
            if memory.offset < 0 { ADDRESS_BITS } else { end.next_power_of_two().ilog2() as usize };
        let mut bits = self.plain_word(address);
        let high = bits.split_off(digits.min(bits.len()));
        let sign = bits.last().copied().filter(|_| memory.offset < 0).unwrap_or(Wire::FALSE);
        let is_beyond = self.gates.differ(&high, &vec![sign; high.len()]);
        let is_unknown = self.any_unknown(&[address]);
        Address {
            bits,
            is_invalid: self.gates.or(is_beyond, is_unknown),
            matches: FxHashMap::default(),
        }
    }

    /// The registers of a word, or its initial value if nothing can write it.
    fn stored_word(
        &mut self,
        memory: &Memory,
        word: usize,
        initial: &[Bit],
        writers: &mut [Writer<'_>],
        line: u32,
    ) -> Result<Vec<Wire>, Error> {
        let mut writes = Vec::new();
        for writer in writers {
            let Some(value) = writer.address.of_word(memory, word) else { continue };
            let matches = writer.address.has(&mut self.gates, 0, writer.address.bits.len(), value);
            let is_addressed = self.gates.and(matches, !writer.address.is_invalid);
            if is_addressed != Wire::FALSE {
                writes.push((&*writer, self.both(is_addressed, &writer.enables)));
            }
        }
        let Some(clock) = writes.first().map(|(writer, _)| writer.port.clock) else {
            return Ok(self.word(initial));
        };
        if writes.iter().any(|(writer, _)| writer.port.clock != clock) {
            return Err(Error::invalid(format!(
                "memory `{}` is written under two clocks",
                memory.name
            ))
            .with_help("put it in a module of its own, and name that with --black-box"));
        }
        self.gates.reserve(
            &format!("memory `{}`", memory.name),
            &[writes.len(), writes.len(), memory.width],
        )?;
        let races = races(&writes);
        let name = self.gates.module.names.add(&format!(
            "{}[{}]",
            memory.name,
            memory.offset + word as i64
        ));
        let clock = clock.map(|clock| self.active(clock));
        let mut bits = Vec::with_capacity(memory.width);
        for (place, initial) in initial.iter().enumerate() {
            let index = if memory.width == 1 { Label::SCALAR } else { place as i32 };
            let (gates, own) =
                (&mut self.gates, |at: usize| (writes[at].1[place], writes[at].0.data[place]));
            let net = gates.module.net(Label { name, index }, line);
            // Without a clock the word is a latch, whose data must not be its own state.
            let mut next = if clock.is_some() { net.wire() } else { own(0).1 };
            for (enable, data) in (0..writes.len()).map(own) {
                next = gates.mux(enable, data, next);
            }
            for &(first, second) in &races {
                let (both, differ) = (
                    gates.and(own(first).0, own(second).0),
                    gates.xor(own(first).1, own(second).1),
                );
                let clash = gates.and(both, differ);
                next = gates.x_where(clash, next);
            }
            let controls = clock.map(Controls::flip_flop).unwrap_or_else(|| {
                Controls::latch(
                    gates.any(&(0..writes.len()).map(|at| own(at).0).collect::<Vec<_>>()),
                )
            });
            let state = gates.module.register(next, &controls);
            gates.module.drive(net, state, line)?;
            gates.module.initial_values.extend(initial.level().map(|level| (net, level)));
            bits.push(net.wire());
        }
        Ok(bits)
    }

    /// `condition` with each enable. Most words have one enable for all their bits.
    fn both(&mut self, condition: Wire, enables: &[Wire]) -> Vec<Wire> {
        let runs = enables.chunk_by(|a, b| a == b);
        runs.flat_map(|run| vec![self.gates.and(condition, run[0]); run.len()]).collect()
    }

    /// What a clocked port reads while its word is being written.
    fn bypassed(
        &mut self,
        port: &ReadPort,
        mut word: Vec<Wire>,
        writers: &[Writer<'_>],
    ) -> Vec<Wire> {
        for writer in writers {
            let collides = is_set(&port.collides, writer.port.number);
            if !collides && !is_set(&port.sees, writer.port.number) {
                continue;
            }
            let digits = port.address.len().max(writer.port.address.len());
            let [read, written] = [&port.address, &writer.port.address]
                .map(|own| resized(&self.plain_word(own), digits, false, Wire::FALSE));
            let is_same = !self.gates.differ(&read, &written);
            let is_same = self.gates.and(is_same, !writer.address.is_invalid);
            for (place, hit) in self.both(is_same, &writer.enables).into_iter().enumerate() {
                let data = if collides { self.gates.x } else { writer.data[place] };
                word[place] = self.gates.mux(hit, data, word[place]);
            }
        }
        word
    }
}

/// The pairs of writes of which neither has priority, as those of two `always` blocks.
fn races(writes: &[(&Writer<'_>, Vec<Wire>)]) -> Vec<(usize, usize)> {
    let pairs = (0..writes.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let is_open = |&(first, second): &(usize, usize)| {
        let (first, second) = (writes[first].0.port, writes[second].0.port);
        first.number != second.number
            && second.overrides.as_ref().is_some_and(|mask| !is_set(mask, first.number))
    };
    pairs.filter(is_open).collect()
}
