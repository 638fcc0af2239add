//! Gathering the cells of each memory, in all of Yosys's spellings, into one [`Memory`].

use rustc_hash::FxHashMap;

use super::cell::{Cell, Contents, Control, Kind, Memory, ReadPort, Register, WritePort};
use super::decode::Reader;
use super::syntax::{Bit, Source, Value, unescaped};
use crate::Error;

#[derive(Default)]
pub(super) struct Memories<'a> {
    all: Vec<Gathered<'a>>,
    by_name: FxHashMap<&'a str, usize>,
}

#[derive(Default)]
struct Gathered<'a> {
    name: &'a str,
    line: u32,
    memory: Memory,
    output: Vec<Bit>,
    /// Each with its priority.
    contents: Vec<(usize, Contents)>,
    /// The read ports that see every write port, however many there turn out to be.
    transparent: Vec<usize>,
}

/// The controls of a clocked read port.
struct Clocked<'b> {
    clock: Control,
    enable: Bit,
    /// The asynchronous and the synchronous one, each with its value.
    resets: [(Bit, &'b [Bit]); 2],
    reset_needs_enable: bool,
}

impl<'a> Memories<'a> {
    pub fn declared(source: &'a Source<'a>, line_of: &dyn Fn(&str) -> u32) -> Self {
        let mut memories = Memories::default();
        for (name, raw) in source.memories.iter() {
            let (width, size) = (raw.width as usize, raw.size as usize);
            let memory =
                Memory { width, size, offset: raw.start_offset.into(), ..Memory::default() };
            let (name, line) = (unescaped(name), raw.attributes.line(line_of));
            memories.by_name.insert(name, memories.all.len());
            memories.all.push(Gathered { name, line, memory, ..Gathered::default() });
        }
        memories
    }

    /// Takes a cell if it is a memory or part of one.
    pub fn take(&mut self, cell: Reader<'a>) -> Result<bool, Error> {
        let kind = cell.raw.kind.trim_end_matches("_v2");
        if !matches!(kind, "$mem" | "$memrd" | "$memwr" | "$meminit") {
            return Ok(false);
        }
        let is_second = kind.len() < cell.raw.kind.len();
        let Some(Value::Text(name)) = cell.raw.parameters.get("MEMID") else {
            return Err(cell.damaged("names no memory"));
        };
        let name = unescaped(name);
        if kind == "$mem" {
            let mut whole = Gathered { name, line: cell.line, ..Gathered::default() };
            whole.unpack(cell, is_second)?;
            self.all.push(whole);
            return Ok(true);
        }
        let own = self.by_name.get(name).ok_or_else(|| cell.damaged("names an unknown memory"))?;
        let own = &mut self.all[*own];
        match kind {
            "$memrd" => own.add_read(cell, is_second)?,
            "$memwr" => own.add_write(cell, is_second)?,
            _ => {
                let width = own.memory.width;
                let data = cell.sized("DATA", width.saturating_mul(cell.count("WORDS")?))?;
                let mask = if is_second { cell.sized("EN", width)? } else { Vec::new() };
                let contents = Contents { address: Some(cell.port("ADDR")?), data, mask };
                own.contents.push((cell.count("PRIORITY")?, contents));
            }
        }
        Ok(true)
    }

    pub fn into_cells(self) -> impl Iterator<Item = Cell<'a>> {
        self.all.into_iter().filter(|own| own.memory.width > 0).map(Gathered::into_cell)
    }
}

impl<'a> Gathered<'a> {
    /// The address of each word of a port, which may be several words wide.
    fn addresses(&self, cell: Reader<'_>) -> Result<Vec<Vec<Bit>>, Error> {
        let (address, width) =
            (cell.sized("ADDR", cell.count("ABITS")?)?, cell.port("DATA")?.len());
        let words = width.checked_div(self.memory.width).unwrap_or(0);
        let low = words.trailing_zeros() as usize;
        if !words.is_power_of_two() || words * self.memory.width != width || low > address.len() {
            return Err(cell.damaged("does not fit the width of its memory"));
        }
        if words.saturating_mul(address.len()) > crate::formats::limits::FREE_BITS {
            return Err(cell.damaged("has too wide an address"));
        }
        let address_of = |word: usize| {
            let low_bits =
                (0..low).map(|at| if word >> at & 1 == 1 { Bit::ONE } else { Bit::ZERO });
            low_bits.chain(address[low..].iter().copied()).collect()
        };
        Ok((0..words).map(address_of).collect())
    }

    fn add_read(&mut self, cell: Reader<'_>, is_second: bool) -> Result<(), Error> {
        let (addresses, data, width) =
            (self.addresses(cell)?, cell.port("DATA")?, self.memory.width);
        let word = |name| optional(is_second, data.len(), Bit::X, || cell.word(name, data.len()));
        let pin =
            |name| optional(is_second, 1, Bit::ZERO, || cell.sized(name, 1)).map(|own| own[0]);
        let mask = |name| optional(is_second, 0, Bit::ZERO, || cell.constant(name));
        let (initial, values) = (word("INIT_VALUE")?, [word("ARST_VALUE")?, word("SRST_VALUE")?]);
        for (index, address) in addresses.into_iter().enumerate() {
            let part = index * width..(index + 1) * width;
            let mut register = None;
            if cell.flag("CLK_ENABLE") {
                register = Some(Register::from(Clocked {
                    clock: cell.control("CLK")?,
                    enable: cell.sized("EN", 1)?[0],
                    resets: [
                        (pin("ARST")?, &values[0][part.clone()]),
                        (pin("SRST")?, &values[1][part.clone()]),
                    ],
                    reset_needs_enable: cell.flag("CE_OVER_SRST"),
                }));
            }
            self.transparent.extend(cell.flag("TRANSPARENT").then_some(self.memory.reads.len()));
            let (sees, collides) = (mask("TRANSPARENCY_MASK")?, mask("COLLISION_X_MASK")?);
            let initial = initial[part].to_vec();
            self.memory.reads.push(ReadPort { address, register, initial, sees, collides });
        }
        self.output.extend(data);
        Ok(())
    }

    fn add_write(&mut self, cell: Reader<'_>, is_second: bool) -> Result<(), Error> {
        let (addresses, data, width) =
            (self.addresses(cell)?, cell.port("DATA")?, self.memory.width);
        let enables = cell.sized("EN", data.len())?;
        let words = data.chunks(width).zip(enables.chunks(width));
        for (address, (data, enables)) in addresses.into_iter().zip(words) {
            self.memory.writes.push(WritePort {
                number: cell.count(if is_second { "PORTID" } else { "PRIORITY" })?,
                clock: cell.flag("CLK_ENABLE").then(|| cell.control("CLK")).transpose()?,
                address,
                data: data.to_vec(),
                enables: enables.to_vec(),
                overrides: is_second.then(|| cell.constant("PRIORITY_MASK")).transpose()?,
            });
        }
        Ok(())
    }

    /// A cell that is a whole memory, with the signals of all its ports in rows.
    fn unpack(&mut self, cell: Reader<'_>, is_second: bool) -> Result<(), Error> {
        let (width, size) = (cell.count("WIDTH")?, cell.count("SIZE")?);
        let offset = (cell.count("OFFSET")? as i32).into();
        self.memory = Memory { width, size, offset, ..Memory::default() };
        let contents = Contents { address: None, data: cell.constant("INIT")?, mask: Vec::new() };
        self.contents.push((0, contents));
        let (reads, writes, digits) =
            (cell.count("RD_PORTS")?, cell.count("WR_PORTS")?, cell.count("ABITS")?);
        let part = |row: &[Bit], port: usize, each: usize| row[port * each..][..each].to_vec();
        let clocks = |side: &str, count: usize| -> Result<Vec<Option<Control>>, Error> {
            let bits = cell.sized(&format!("{side}_CLK"), count)?;
            let used = cell.word(&format!("{side}_CLK_ENABLE"), count)?;
            let edges = cell.word(&format!("{side}_CLK_POLARITY"), count)?;
            let clock = |at: usize| Control { bit: bits[at], is_high: edges[at] == Bit::ONE };
            Ok((0..count).map(|at| (used[at] == Bit::ONE).then(|| clock(at))).collect())
        };
        let word = |name, width, fill| optional(is_second, width, fill, || cell.word(name, width));

        let write_clocks = clocks("WR", writes)?;
        let addresses = cell.sized("WR_ADDR", writes.saturating_mul(digits))?;
        let data = cell.sized("WR_DATA", writes.saturating_mul(width))?;
        let enables = cell.sized("WR_EN", data.len())?;
        let pairs = |count: usize| if is_second { count.saturating_mul(writes) } else { 0 };
        let priorities = word("WR_PRIORITY_MASK", pairs(writes), Bit::ZERO)?;
        for (number, clock) in write_clocks.into_iter().enumerate() {
            self.memory.writes.push(WritePort {
                number,
                clock,
                address: part(&addresses, number, digits),
                data: part(&data, number, width),
                enables: part(&enables, number, width),
                overrides: is_second.then(|| part(&priorities, number, writes)),
            });
        }

        let read_clocks = clocks("RD", reads)?;
        self.output = cell.sized("RD_DATA", reads.saturating_mul(width))?;
        let addresses = cell.sized("RD_ADDR", reads.saturating_mul(digits))?;
        let pins = |name| optional(is_second, reads, Bit::ZERO, || cell.sized(name, reads));
        let (enables, resets) = (cell.sized("RD_EN", reads)?, [pins("RD_ARST")?, pins("RD_SRST")?]);
        let value = |name| word(name, reads * width, Bit::X);
        let (initial, values) =
            (value("RD_INIT_VALUE")?, [value("RD_ARST_VALUE")?, value("RD_SRST_VALUE")?]);
        let needs_enable = word("RD_CE_OVER_SRST", reads, Bit::ZERO)?;
        let sees = word("RD_TRANSPARENCY_MASK", pairs(reads), Bit::ZERO)?;
        let collides = word("RD_COLLISION_X_MASK", pairs(reads), Bit::ZERO)?;
        let sees_all =
            optional(!is_second, reads, Bit::ZERO, || cell.word("RD_TRANSPARENT", reads))?;
        for (port, clock) in read_clocks.into_iter().enumerate() {
            let resets = [0, 1].map(|at| (resets[at][port], &values[at][port * width..][..width]));
            let (enable, reset_needs_enable) = (enables[port], needs_enable[port] == Bit::ONE);
            self.transparent.extend((sees_all[port] == Bit::ONE).then_some(port));
            self.memory.reads.push(ReadPort {
                address: part(&addresses, port, digits),
                register: clock
                    .map(|clock| Clocked { clock, enable, resets, reset_needs_enable }.into()),
                initial: part(&initial, port, width),
                sees: part(&sees, port, pairs(1)),
                collides: part(&collides, port, pairs(1)),
            });
        }
        Ok(())
    }

    fn into_cell(self) -> Cell<'a> {
        let Gathered { name, line, mut memory, output, mut contents, transparent } = self;
        memory.name = name.to_owned();
        contents.sort_by_key(|&(priority, _)| priority);
        memory.contents = contents.into_iter().map(|(_, own)| own).collect();
        memory.writes.sort_by_key(|port| port.number);
        if !transparent.is_empty() {
            // The first version's numbers are priorities, which may have gaps.
            let has_priorities = memory.writes.iter().all(|port| port.overrides.is_none());
            for (number, port) in memory.writes.iter_mut().enumerate().filter(|_| has_priorities) {
                port.number = number;
            }
        }
        for read in transparent {
            let clock = memory.reads[read].register.as_ref().and_then(|register| register.clock);
            let sees = |port: &WritePort| if port.clock == clock { Bit::ONE } else { Bit::ZERO };
            memory.reads[read].sees = memory.writes.iter().map(sees).collect();
        }
        // What a write port reads only while it is enabled comes after all else, port by port.
        let mut always = Vec::new();
        for port in &memory.reads {
            always.extend(
                port.address.iter().copied().chain(port.register.iter().flat_map(Register::reads)),
            );
        }
        for port in &memory.writes {
            always.extend(port.enables.iter().copied().chain(port.clock.map(|clock| clock.bit)));
        }
        for own in &memory.contents {
            always.extend(own.address.iter().flatten().chain(&own.data).chain(&own.mask));
        }
        let written = memory.writes.iter().map(|port| [&port.address[..], &port.data].concat());
        let inputs = [always].into_iter().chain(written).collect();
        Cell::new(name, line, Kind::Memory(Box::new(memory)), inputs, output)
    }
}

/// A port or a parameter that only one version of a cell has.
fn optional(
    is_there: bool,
    width: usize,
    fill: Bit,
    read: impl FnOnce() -> Result<Vec<Bit>, Error>,
) -> Result<Vec<Bit>, Error> {
    if is_there { read() } else { Ok(vec![fill; width]) }
}

impl From<Clocked<'_>> for Register {
    fn from(port: Clocked<'_>) -> Register {
        let high = |bit| Control { bit, is_high: true };
        let [asynchronous, synchronous] =
            port.resets.map(|own| (own.0 != Bit::ZERO).then_some(own));
        let forced =
            |(bit, value): (Bit, &[Bit])| value.iter().map(|&to| (high(bit), to)).collect();
        Register {
            clock: Some(port.clock),
            enable: Some(high(port.enable)),
            synchronous: synchronous.map(|(bit, value)| (high(bit), value.to_vec())),
            reset_needs_enable: port.reset_needs_enable,
            asynchronous: asynchronous.map(forced).into_iter().collect(),
            ..Register::default()
        }
    }
}
