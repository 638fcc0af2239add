//! Finding the top module and what each instance is, and sizing the flat design before building it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dialect, Module, Parameter, physical, primitives};
use crate::formats::ReadOptions;
use crate::formats::limits::{self, exceeded};
use crate::{Error, ErrorKind, Notes, likeliest, list_names};

#[derive(Default)]
pub(super) struct Hierarchy {
    /// The file's modules, then the library cells in use.
    pub modules: Vec<Module>,
    /// For each module under the top, the module of each of its instances, if one is defined.
    pub children: Vec<Vec<Option<usize>>>,
    pub top: usize,
    /// The nets that the flat design will have, at most.
    pub flat_nets: usize,
    pub notes: Notes,
    /// Elsewhere than in Verilog source, the parameters of a module are mere annotations.
    obeys_parameters: bool,
    by_name: FxHashMap<String, usize>,
    /// The module that stands for each cell's name, once it has been looked up.
    cells: FxHashMap<String, Option<usize>>,
    /// The same for built-in cells with parameters.
    variants: FxHashMap<(String, Vec<Parameter>), usize>,
    /// The cells whose order of pins comes from a library, which may not be the netlist's.
    unordered: FxHashSet<usize>,
}

/// The size and depth of a module once it is flat.
#[derive(Clone, Copy)]
enum Extent {
    Unseen,
    Open,
    Known { nets: u64, pins: u64, depth: usize },
}

impl Hierarchy {
    pub fn resolve(
        modules: Vec<Module>,
        dialect: Dialect,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut by_name = FxHashMap::default();
        for (index, module) in modules.iter().enumerate() {
            if let Some(first) = by_name.insert(module.name.clone(), index) {
                let (name, first) = (&module.name, modules[first].line);
                let message = format!("module `{name}` is defined twice, here and on line {first}");
                return Err(Error::at(module.line, message));
            }
        }
        let children = vec![Vec::new(); modules.len()];
        let mut hierarchy = Hierarchy { modules, children, by_name, ..Hierarchy::default() };
        hierarchy.obeys_parameters = dialect == Dialect::Verilog;
        hierarchy.top = hierarchy.choose_top(dialect, options.top.as_deref())?;
        hierarchy.descend(options)?;
        Ok(hierarchy)
    }

    fn choose_top(&self, dialect: Dialect, wanted: Option<&str>) -> Result<usize, Error> {
        if let Some(&index) = wanted.and_then(|name| self.by_name.get(name)) {
            return Ok(index);
        }
        let mut is_root: Vec<bool> =
            self.modules.iter().map(|module| !module.is_black_box && !module.is_cell).collect();
        for module in self.modules.iter().filter(|_| self.modules.len() > 1) {
            for instance in &module.instances {
                let cell = module.names.get(instance.cell);
                // Yosys calls a copy with other parameters `$paramod$hash\name` or `$paramod\name\...`.
                let original =
                    cell.strip_prefix("$paramod").and_then(|rest| rest.split('\\').nth(1));
                for &child in
                    original.into_iter().chain([cell]).filter_map(|name| self.by_name.get(name))
                {
                    is_root[child] = false;
                }
            }
        }
        let roots: Vec<usize> = (0..is_root.len()).filter(|&index| is_root[index]).collect();
        let names = |all: &[usize]| list_names(all.iter().map(|&at| &self.modules[at].name));
        match (wanted, &roots[..]) {
            // The other design of a pair may be the one that needs `--top`.
            (Some(name), _) if self.modules.len() > 1 => {
                let all: Vec<usize> = (0..self.modules.len()).collect();
                Err(Error::new(ErrorKind::Usage, format!("there is no module `{name}`"))
                    .with_help(format!("the modules are {}", names(&all))))
            }
            (_, [_, _, ..]) if dialect != Dialect::Blif => {
                Err(Error::ambiguous_top(&names(&roots)))
            }
            _ if self.modules.is_empty() => Err(Error::invalid("the file defines no module")),
            _ => Ok(roots.first().copied().unwrap_or(0)),
        }
    }

    /// Walks the modules under the top, each once.
    fn descend(&mut self, options: &ReadOptions) -> Result<(), Error> {
        let mut extents = vec![Extent::Unseen; self.modules.len()];
        let (mut stack, mut by_position) = (vec![self.top], std::collections::BTreeSet::new());
        while let Some(&parent) = stack.last() {
            extents[parent] = Extent::Open;
            let next = self.children[parent].len();
            if next == self.modules[parent].instances.len() {
                extents[parent] = self.extent(parent, &extents, options)?;
                self.notes.assumptions.extend_from_slice(&self.modules[parent].assumptions);
                stack.pop();
                continue;
            }
            let child = self.module_of(parent, next, options)?;
            self.children[parent].push(child);
            let Some(child) = child else { continue };
            let (module, name) = (&self.modules[parent], &self.modules[child].name);
            let mut pins = module.connections_of(&module.instances[next]);
            if pins.next().is_some_and(|(pin, _)| pin.is_empty()) && self.unordered.contains(&child)
            {
                by_position.insert(name.clone());
            }
            extents.resize(self.modules.len(), Extent::Unseen);
            match extents[child] {
                Extent::Unseen => stack.push(child),
                Extent::Known { .. } => {}
                Extent::Open => {
                    let line = module.instances[next].line;
                    return Err(Error::at(line, format!("module `{name}` contains itself")));
                }
            }
        }
        if let Extent::Known { nets, .. } = extents[self.top] {
            self.flat_nets = nets as usize;
        }
        if !by_position.is_empty() {
            let cells = list_names(by_position);
            self.notes.assume_and_warn(format!(
                "connections by position follow the order of the pins in the library, for {cells}"
            ));
        }
        Ok(())
    }

    fn extent(
        &self,
        index: usize,
        extents: &[Extent],
        options: &ReadOptions,
    ) -> Result<Extent, Error> {
        let module = &self.modules[index];
        let own_pins = module.wires.len() + module.connections.len() + module.instances.len();
        let (mut all_nets, mut all_pins, mut deepest) =
            (module.num_nets() as u64, own_pins as u64, 0);
        for &child in self.children[index].iter().flatten() {
            if let Extent::Known { nets, pins, depth } = extents[child] {
                (all_nets, all_pins) = (all_nets + nets, all_pins + pins);
                deepest = deepest.max(depth + 1);
            }
        }
        let name = &module.name;
        let bytes = all_nets.saturating_mul(limits::BYTES_PER_FLAT_NET);
        let refusal = if all_nets + all_pins > limits::FLAT_NETS {
            exceeded(format_args!("the number of nets and pins in `{name}`"), limits::FLAT_NETS)
        } else if let Some(memory) = options.memory.filter(|&memory| bytes > memory) {
            let what = format!(
                "the memory for the {all_nets} nets of `{name}`, about {} MB,",
                bytes >> 20
            );
            exceeded(what, format_args!("{} MB", memory >> 20))
        } else if deepest > limits::HIERARCHY_DEPTH {
            exceeded(
                format_args!("the depth of the hierarchy in `{name}`"),
                limits::HIERARCHY_DEPTH,
            )
        } else {
            return Ok(Extent::Known { nets: all_nets, pins: all_pins, depth: deepest });
        };
        Err(refusal.on_line(module.line))
    }

    /// The module of an instance. A cell that nothing defines has none, if it may be a physical one.
    fn module_of(
        &mut self,
        parent: usize,
        position: usize,
        options: &ReadOptions,
    ) -> Result<Option<usize>, Error> {
        let module = &self.modules[parent];
        let instance = &module.instances[position];
        let (name, line) = (module.names.get(instance.cell), instance.line);
        let parameters = module.parameters_of(instance);
        let may_be_physical = module.connections_of(instance).filter(|(pin, wires)| {
            !pin.is_empty() && !wires.is_empty() && physical::supply_level(pin).is_none()
        });
        let may_be_physical = may_be_physical.count() <= 1;
        if let Some(&Some(known)) = self.cells.get(name).filter(|_| parameters.is_empty()) {
            return Ok(Some(known));
        }
        let key = (name.to_owned(), parameters.to_vec());
        if let Some(&variant) = self.variants.get(&key) {
            return Ok(Some(variant));
        }
        let (name, parameters) = (&key.0, &key.1);
        let found = self.look_up(name, parameters, options).map_err(|error| error.on_line(line))?;
        match found {
            None if !may_be_physical || name.starts_with('$') => {
                return Err(self.undefined(name, line, options));
            }
            Some(variant) if !parameters.is_empty() => drop(self.variants.insert(key, variant)),
            _ => drop(self.cells.insert(key.0, found)),
        }
        Ok(found)
    }

    fn look_up(
        &mut self,
        name: &str,
        parameters: &[Parameter],
        options: &ReadOptions,
    ) -> Result<Option<usize>, Error> {
        let own = self.by_name.get(name).copied();
        let stub = own.map(|index| &self.modules[index]);
        let is_boxed = options.black_boxes.iter().any(|boxed| boxed == name);
        if stub.is_some_and(|module| !module.is_black_box && module.fault.is_none()) && !is_boxed {
            // On a primitive, a value without a name is a delay.
            if self.obeys_parameters
                && !parameters.is_empty()
                && !stub.is_some_and(|module| module.is_cell)
            {
                let message = format!("a parameter for `{name}` is not structural Verilog");
                return Err(Error::new(ErrorKind::NeedsYosys, message));
            }
            return Ok(own);
        }
        // A netlist may declare the library's cells as empty modules.
        let library = || options.liberty.cell(name, options.edition).cloned();
        let defined = match stub.filter(|module| !module.is_black_box) {
            Some(_) => None,
            None => library()
                .map(Ok)
                .or_else(|| primitives::built_in(name, parameters, options.edition)),
        };
        let (mut cell, is_ordered) = match (defined.transpose()?, stub) {
            (Some(mut cell), Some(stub)) => {
                let is_ordered = cell.order_ports_like(stub);
                (cell, is_ordered)
            }
            (Some(cell), None) => (cell, false),
            (None, Some(stub)) => (stub.clone(), true),
            (None, None) => return Ok(None),
        };
        if is_boxed || cell.is_black_box {
            cell = cell.to_black_box();
            cell.is_black_box = is_boxed || !physical::is_physical_stub(&cell);
        }
        if let Some(reason) = &cell.fault {
            return Err(Error::invalid(format!("cell `{name}` cannot be checked: {reason}"))
                .with_help(format!("to compare only what goes into it, give --black-box {name}")));
        }
        self.unordered.extend((!is_ordered).then_some(self.modules.len()));
        self.modules.push(cell);
        self.children.push(Vec::new());
        Ok(Some(self.modules.len() - 1))
    }

    fn undefined(&self, name: &str, line: u32, options: &ReadOptions) -> Error {
        let (error, defined) = (physical::undefined_cell(name, line), self.by_name.keys());
        match likeliest(name, defined.map(String::as_str).chain(options.liberty.names())) {
            _ if name.starts_with('$') => {
                error.with_help("run `techmap` in Yosys before writing the file")
            }
            Some(near) if near.eq_ignore_ascii_case(name) => {
                error.with_help(format!("did you mean `{near}`?"))
            }
            _ if options.black_boxes.iter().any(|boxed| boxed == name) => error.with_help(
                "a black box needs the directions of its ports: declare it as an empty module",
            ),
            _ => error,
        }
    }
}

impl Module {
    /// Gives a cell's ports the order of its stub's, if it has them all.
    fn order_ports_like(&mut self, stub: &Module) -> bool {
        let place =
            |name: &str| stub.ports.iter().position(|port| stub.names.get(port.name) == name);
        let names = &self.names;
        self.ports.sort_by_key(|port| place(names.get(port.name)).unwrap_or(usize::MAX));
        self.ports.iter().filter(|port| place(names.get(port.name)).is_some()).count()
            == stub.ports.len()
    }
}
