//! Making nets and cells, and joining the nets that assignments make one.

use rustc_hash::FxHashMap;

use super::{Bits, Block, Cell, Kind, Net, UNKNOWN, Wire, Written, unsupported};
use crate::Error;

/// Loops, replications and instances multiply a text, so their work is counted against this.
const MOST_WORK: usize = 1_000_000;
/// How deep statements, expressions and instances may lie in one another, all told.
const DEEPEST: usize = 200;

pub(super) struct Builder {
    /// What drives each net. The output of a cell or an input port is its own source.
    sources: Vec<Option<Net>>,
    pub ones: Bits,
    /// The instance being built.
    pub block: Block,
    /// Where the next cell is written.
    pub line: u32,
    work: usize,
    depth: usize,
}

/// The scalar nets of a BLIF or BENCH module, which need no declaration.
#[derive(Default)]
pub(super) struct ByName<'a>(FxHashMap<&'a str, Net>);

impl Builder {
    pub fn new() -> Builder {
        let sources = (0..=UNKNOWN).map(Some).collect();
        Builder { sources, ones: Bits::new(), block: Block::default(), line: 0, work: 0, depth: 0 }
    }

    pub fn refuse<T>(&self, what: &str) -> Result<T, Error> {
        Err(unsupported(self.line, what))
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK { self.refuse("so large a circuit") } else { Ok(()) }
    }

    /// Comes before a step that may recur. [`Builder::ascend`] comes after it.
    pub fn descend(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > DEEPEST { self.refuse("so deep a nesting") } else { self.spend(1) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    fn nets(&mut self, width: usize) -> Result<Bits, Error> {
        self.spend(width)?;
        let first = self.sources.len();
        self.sources.resize(first + width, None);
        Ok((first as Net..self.sources.len() as Net).collect())
    }

    /// A named wire, as yet undriven.
    pub fn wire(&mut self, name: &str, range: Option<[i32; 2]>) -> Result<Wire, Error> {
        self.spend(name.len() / 8)?;
        let width = range.map_or(0, |[left, right]| left.abs_diff(right) as usize);
        let wire = Wire { name: name.to_owned(), range, bits: self.nets(width.saturating_add(1))? };
        self.block.wires.push(wire.clone());
        Ok(wire)
    }

    pub fn add_input(&mut self, wire: Wire) -> Result<(), Error> {
        self.drive(&wire.bits, &wire.bits)?;
        self.block.inputs.push(wire);
        Ok(())
    }

    pub fn drive(&mut self, targets: &[Net], values: &[Net]) -> Result<(), Error> {
        for (&target, &value) in targets.iter().zip(values) {
            if self.sources[target as usize].replace(value).is_some() {
                return self.refuse("a wire with two drivers");
            }
        }
        Ok(())
    }

    /// Adds a cell with one output, and returns that.
    pub fn cell(&mut self, kind: Kind, inputs: Vec<Bits>, width: usize) -> Result<Bits, Error> {
        self.spend(inputs.iter().map(Vec::len).sum())?;
        let output = self.driven_nets(width)?;
        self.block.cells.push(Cell {
            kind,
            name: String::new(),
            line: self.line,
            inputs,
            outputs: vec![output.clone()],
            is_signed: false,
            is_spelled_apart: false,
            is_falling: false,
            rows: Vec::new(),
            inside: None,
        });
        Ok(output)
    }

    pub fn last_cell(&mut self) -> &mut Cell {
        self.block.cells.last_mut().expect("a cell has just been added")
    }

    fn driven_nets(&mut self, width: usize) -> Result<Bits, Error> {
        let nets = self.nets(width)?;
        self.drive(&nets, &nets).map(|()| nets)
    }

    /// Adds an instance, and returns its outputs.
    pub fn instance(
        &mut self,
        name: &str,
        inside: Block,
        inputs: Vec<Bits>,
    ) -> Result<Vec<Bits>, Error> {
        let mut outputs = Vec::new();
        for port in &inside.outputs {
            outputs.push(self.driven_nets(port.bits.len())?);
        }
        self.cell(Kind::Module, inputs, 0)?;
        let cell = self.last_cell();
        (cell.name, cell.outputs, cell.inside) = (name.to_owned(), outputs.clone(), Some(inside));
        Ok(outputs)
    }

    pub fn finish(mut self) -> Written {
        let (mut top, mut ones) = (std::mem::take(&mut self.block), std::mem::take(&mut self.ones));
        self.join_in(&mut top);
        self.join(&mut ones);
        Written { top, nets: self.sources.len(), ones }
    }

    fn join_in(&mut self, block: &mut Block) {
        for wires in [&mut block.inputs, &mut block.outputs, &mut block.wires] {
            wires.iter_mut().for_each(|wire| self.join(&mut wire.bits));
        }
        for cell in &mut block.cells {
            cell.inputs.iter_mut().for_each(|pin| self.join(pin));
            cell.inside.iter_mut().for_each(|inside| self.join_in(inside));
        }
    }

    /// Replaces each net by the one at the end of its chain of assignments.
    fn join(&mut self, bits: &mut [Net]) {
        let mut chain = Vec::new();
        for net in bits {
            while let Some(source) = self.sources[*net as usize].filter(|source| source != net) {
                // A chain that runs into itself finds this, and so ends at x.
                self.sources[*net as usize] = Some(UNKNOWN);
                chain.push(std::mem::replace(net, source));
            }
            chain.drain(..).for_each(|link| self.sources[link as usize] = Some(*net));
        }
    }
}

impl<'a> ByName<'a> {
    pub fn wire(&mut self, name: &'a str, builder: &mut Builder) -> Result<Wire, Error> {
        if let Some(&net) = self.0.get(name) {
            return Ok(Wire { name: name.to_owned(), range: None, bits: vec![net] });
        }
        let wire = builder.wire(name, None)?;
        self.0.insert(name, wire.bits[0]);
        Ok(wire)
    }

    pub fn pins(&mut self, names: &[&'a str], builder: &mut Builder) -> Result<Vec<Bits>, Error> {
        names.iter().map(|name| Ok(self.wire(name, builder)?.bits)).collect()
    }

    pub fn add_ports(
        &mut self,
        names: &[&'a str],
        are_inputs: bool,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        for name in names {
            let wire = self.wire(name, builder)?;
            if are_inputs { builder.add_input(wire)? } else { builder.block.outputs.push(wire) }
        }
        Ok(())
    }

    /// The clock that these formats leave unsaid. No net of a file has a space in its name.
    pub fn implicit_clock(&mut self, builder: &mut Builder) -> Result<Bits, Error> {
        const NAME: &str = "the clock";
        if !self.0.contains_key(NAME) {
            self.add_ports(&[NAME], true, builder)?;
        }
        Ok(self.wire(NAME, builder)?.bits)
    }
}
