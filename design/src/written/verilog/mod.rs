//! Verilog as written: declarations, gates, instances and `generate` blocks, unfolded into cells.

mod expression;
mod parse;
mod parse_expression;
mod process;
mod syntax;

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::folding::{constant, resized};
use super::{Bits, Block, Kind, ONE, UNKNOWN, Wire, ZERO, unsupported};
use crate::{Error, ErrorKind};
use process::Assigned;
use syntax::{Action, Argument, Declaration, Expression, Module, Range, Statement};

/// What a name stands for. A parameter or a loop's counter has constant bits.
#[derive(Clone)]
struct Named {
    wire: Wire,
    is_signed: bool,
}

/// The values given for an instance's parameters, by name or else by position.
type Overrides<'a> = Vec<(Option<&'a str>, Named)>;

/// A module's ports in order, each with whether it is signed.
type Header<'a> = Vec<(&'a str, bool)>;

/// The unfolding of one instance.
struct Unfolding<'a, 'b> {
    builder: &'b mut Builder,
    modules: &'a [Module<'a>],
    files: &'a [(&'a str, String)],
    overrides: Overrides<'a>,
    parameters: usize,
    names: FxHashMap<String, Named>,
    /// Whether each port that has been declared is an input.
    directions: Vec<(&'a str, bool)>,
    /// What stands before the names in each open `generate` block, like `row[2].`.
    prefixes: Vec<String>,
    /// In an `always` block, what has been assigned so far.
    process: Option<Assigned>,
}

pub(super) fn read(
    files: &[(&str, String)],
    top: Option<&str>,
    builder: &mut Builder,
) -> Result<(), Error> {
    let mut modules = Vec::new();
    for (index, (file, text)) in files.iter().enumerate() {
        modules.extend(parse::modules(text, index).map_err(|error| reworded(error).in_file(file))?);
    }
    let is_top = |module: &&Module| match top {
        Some(name) => module.name == name,
        None => !modules.iter().any(|other| other.uses.contains(&module.name)),
    };
    let top =
        modules.iter().find(is_top).ok_or_else(|| Error::invalid("there is no top module"))?;
    builder.block = unfold(top.name, Overrides::new(), &modules, files, builder)?.0;
    Ok(())
}

/// The lexer's refusals speak of the other reader's subset.
fn reworded(error: Error) -> Error {
    match error.message().strip_suffix(" is not structural Verilog") {
        Some(what) if error.kind() == ErrorKind::NeedsYosys => {
            unsupported(error.line().unwrap_or(0), what)
        }
        _ => error,
    }
}

/// The content of one instance of a module.
fn unfold<'a>(
    name: &str,
    overrides: Overrides<'a>,
    modules: &'a [Module<'a>],
    files: &'a [(&'a str, String)],
    builder: &mut Builder,
) -> Result<(Block, Header<'a>), Error> {
    builder.spend(modules.len() / 8)?;
    let mut found = modules.iter().filter(|module| module.name == name);
    let (Some(module), None) = (found.next(), found.next()) else {
        return builder.refuse(&format!("`{name}`, which is not defined here exactly once,"));
    };
    let block = Block {
        module: name.to_owned(),
        file: files[module.file].0.to_owned(),
        ..Block::default()
    };
    let (outer, line) = (std::mem::replace(&mut builder.block, block), builder.line);
    let mut own = Unfolding {
        builder,
        modules,
        files,
        overrides,
        parameters: 0,
        names: FxHashMap::default(),
        directions: Vec::new(),
        prefixes: vec![String::new()],
        process: None,
    };
    let ports = own.body(&module.body).and_then(|()| own.add_ports(module));
    let ports = ports.map_err(|error| error.in_file(files[module.file].0))?;
    builder.line = line;
    Ok((std::mem::replace(&mut builder.block, outer), ports))
}

impl<'a> Unfolding<'a, '_> {
    fn add_ports(&mut self, module: &Module<'a>) -> Result<Header<'a>, Error> {
        self.builder.line = module.line;
        let mut ports = Vec::new();
        for &name in &module.ports {
            let direction = self.directions.iter().find(|(own, _)| *own == name);
            let Some((&(_, is_input), port)) = direction.zip(self.names.get(name).cloned()) else {
                return self.builder.refuse(&format!("the port `{name}`"));
            };
            if is_input {
                self.builder.add_input(port.wire)?
            } else {
                self.builder.block.outputs.push(port.wire)
            }
            ports.push((name, port.is_signed));
        }
        Ok(ports)
    }

    /// The declarations come first, since a wire may be used above its own.
    fn body(&mut self, body: &'a [Statement<'a>]) -> Result<(), Error> {
        for is_declaration in [true, false] {
            let is_due =
                |own: &&Statement| matches!(own.action, Action::Declare(..)) == is_declaration;
            body.iter().filter(is_due).try_for_each(|statement| self.statement(statement))?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<(), Error> {
        self.builder.line = statement.line;
        self.builder.descend()?;
        match &statement.action {
            Action::Declare(declaration, Some(value)) => self.parameter(declaration, value)?,
            Action::Declare(declaration, None) => self.declare(declaration)?,
            Action::Assign { target, value, is_blocking } => {
                let targets = self.targets(target)?;
                let values = self.assigned(value, targets.len())?;
                match &mut self.process {
                    Some(assigned) => assigned.set(&targets, &values, *is_blocking),
                    None => self.builder.drive(&targets, &values)?,
                }
            }
            Action::Gate { kind, name, terminals } => self.gate(*kind, name, terminals)?,
            Action::Instance { module, name, parameters, pins } => {
                self.instance(module, name, parameters, pins)?
            }
            Action::Always(edges, body) => self.always(edges, body)?,
            Action::Initial(body) => self.initial(body)?,
            Action::Block(_, body) => self.body(body)?,
            Action::If(condition, branches) => match self.condition(condition)? {
                ONE => self.statement(&branches[0])?,
                ZERO => self.statement(&branches[1])?,
                select => {
                    self.choose(&[(select, &branches[0])], Some(&branches[1]), statement.line)?
                }
            },
            Action::Case(subject, arms) => self.case(subject, arms, statement.line)?,
            Action::For(counter, header, body) => self.unroll(counter, header, body)?,
        }
        self.builder.ascend();
        Ok(())
    }

    fn scoped(&self, name: &str) -> String {
        format!("{}{name}", self.prefixes.last().map_or("", String::as_str))
    }

    fn find(&self, name: &str) -> Option<&Named> {
        self.prefixes.iter().rev().find_map(|prefix| self.names.get(&format!("{prefix}{name}")))
    }

    fn bounds(&mut self, range: &Range<'a>) -> Result<Option<[i32; 2]>, Error> {
        let Some([left, right]) = range else { return Ok(None) };
        Ok(Some([self.integer(left)?, self.integer(right)?]))
    }

    fn declare(&mut self, declaration: &Declaration<'a>) -> Result<(), Error> {
        let &Declaration { keyword, name, is_signed, .. } = declaration;
        match keyword {
            "" | "genvar" => return Ok(()),
            "input" | "output" => self.directions.push((name, keyword == "input")),
            _ => {}
        }
        let range = self.bounds(&declaration.range)?;
        let Some([first, last]) = self.bounds(&declaration.elements)? else {
            return self.add_wire(name, range, is_signed).map(drop);
        };
        for index in first.min(last)..=first.max(last) {
            self.add_wire(&format!("{name}[{index}]"), range, is_signed)?;
        }
        Ok(())
    }

    /// A port may be declared a second time, as a wire or a register.
    fn add_wire(
        &mut self,
        name: &str,
        range: Option<[i32; 2]>,
        is_signed: bool,
    ) -> Result<Named, Error> {
        let name = self.scoped(name);
        if let Some(known) = self.names.get_mut(&name) {
            known.is_signed |= is_signed;
            return if known.wire.range == range {
                Ok(known.clone())
            } else {
                self.builder.refuse("a wire of two widths")
            };
        }
        let named = Named { wire: self.builder.wire(&name, range)?, is_signed };
        self.names.insert(name, named.clone());
        Ok(named)
    }

    fn parameter(
        &mut self,
        declaration: &Declaration<'a>,
        default: &Expression<'a>,
    ) -> Result<(), Error> {
        let is_open = declaration.keyword == "parameter";
        let is_meant = |(at, (name, _)): &(usize, &(Option<&str>, Named))| {
            is_open && name.map_or(*at == self.parameters, |name| name == declaration.name)
        };
        let given =
            self.overrides.iter().enumerate().find(is_meant).map(|(_, given)| given.1.clone());
        self.parameters += usize::from(is_open);
        let mut value = given.map_or_else(|| self.value(default), Ok)?;
        if let Some([left, right]) = self.bounds(&declaration.range)? {
            let width = (left.abs_diff(right) as usize).saturating_add(1);
            self.builder.spend(width)?;
            value.wire.bits = resized(value.wire.bits, width, value.is_signed);
            (value.wire.range, value.is_signed) = (Some([left, right]), false);
        }
        value.is_signed |= declaration.is_signed;
        self.define(declaration.name, value)
    }

    fn define(&mut self, name: &str, value: Named) -> Result<(), Error> {
        if value.wire.bits.iter().any(|&bit| bit > UNKNOWN) {
            return self.builder.refuse("a parameter that is no constant");
        }
        self.names.insert(self.scoped(name), value);
        Ok(())
    }

    fn unroll(
        &mut self,
        counter: &str,
        [start, condition, next]: &[Expression<'a>; 3],
        body: &'a Statement<'a>,
    ) -> Result<(), Error> {
        let label = match body.action {
            Action::Block(label, _) if !label.is_empty() => label,
            _ => counter,
        };
        let mut count = self.integer(start)?;
        loop {
            self.define(counter, Named::nameless(constant(count.into(), 32), true))?;
            if self.integer(condition)? == 0 {
                return Ok(());
            }
            self.prefixes.push(self.scoped(&format!("{label}[{count}].")));
            self.statement(body)?;
            self.prefixes.pop();
            count = self.integer(next)?;
        }
    }

    fn gate(&mut self, kind: Kind, name: &str, terminals: &[Expression<'a>]) -> Result<(), Error> {
        let line = self.builder.line;
        let outputs = if kind.uninverted() == Kind::Buf { terminals.len().max(2) - 1 } else { 1 };
        let Some((outputs, operands @ [_, ..])) = terminals.split_at_checked(outputs) else {
            return self.builder.refuse("a gate without an input");
        };
        let inputs =
            operands.iter().map(|operand| self.assigned(operand, 1)).collect::<Result<_, _>>()?;
        self.builder.line = line;
        let value = self.builder.cell(kind, inputs, 1)?;
        self.builder.last_cell().name =
            if name.is_empty() { String::new() } else { self.scoped(name) };
        for output in outputs {
            let targets = self.targets(output)?;
            self.builder.drive(&targets, &value)?;
        }
        Ok(())
    }

    fn instance(
        &mut self,
        module: &str,
        name: &str,
        parameters: &[Argument<'a>],
        pins: &[Argument<'a>],
    ) -> Result<(), Error> {
        let (line, mut overrides) = (self.builder.line, Overrides::new());
        for (name, value) in parameters {
            let Some(value) = value else { return self.builder.refuse("a parameter left open") };
            overrides.push((*name, self.value(value)?));
        }
        let (inside, ports) = unfold(module, overrides, self.modules, self.files, self.builder)?;
        let connected = |port: &Wire| {
            let at = ports.iter().position(|(name, _)| *name == port.name)?;
            let by_position = pins.get(at).filter(|(name, _)| name.is_none());
            let pin = by_position.or(pins.iter().find(|(name, _)| *name == Some(&port.name)))?;
            Some((pin.1.as_ref()?, ports[at].1))
        };
        let mut inputs: Vec<Bits> = Vec::new();
        for port in &inside.inputs {
            inputs.push(match connected(port) {
                Some((value, _)) => self.assigned(value, port.bits.len())?,
                None => vec![UNKNOWN; port.bits.len()],
            });
        }
        let targets: Vec<_> = inside.outputs.iter().map(connected).collect();
        self.builder.line = line;
        let outputs = self.builder.instance(&self.scoped(name), inside, inputs)?;
        for (target, output) in targets.into_iter().zip(outputs) {
            if let Some((target, is_signed)) = target {
                let targets = self.targets(target)?;
                self.builder.drive(&targets, &resized(output, targets.len(), is_signed))?;
            }
        }
        Ok(())
    }
}

impl Named {
    fn nameless(bits: Bits, is_signed: bool) -> Named {
        let range = Some([bits.len() as i32 - 1, 0]);
        Named { wire: Wire { name: String::new(), range, bits }, is_signed }
    }
}
