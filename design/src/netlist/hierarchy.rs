//! Finding the top module and what each instance is, and sizing the flat design before building it.

use rustc_hash::FxHashMap;

use super::{Dialect, Module, cells};
use crate::formats::ReadOptions;
use crate::formats::limits::{self, exceeded};
use crate::{Error, ErrorKind, likeliest, list_names};

pub(super) struct Hierarchy {
    /// The file's modules, then the library cells in use.
    pub modules: Vec<Module>,
    pub first_cell: usize,
    /// For each module under the top, the module of each of its instances.
    pub children: Vec<Vec<usize>>,
    pub top: usize,
    by_name: FxHashMap<String, usize>,
}

/// The size and depth of a module once it is flat.
#[derive(Clone, Copy)]
enum Extent {
    Unseen,
    Open,
    Known { nets: u64, depth: usize },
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
        let (first_cell, children) = (modules.len(), vec![Vec::new(); modules.len()]);
        let mut hierarchy = Hierarchy { modules, first_cell, children, top: 0, by_name };
        hierarchy.top = hierarchy.choose_top(dialect, options.top.as_deref())?;
        hierarchy.descend(options)?;
        Ok(hierarchy)
    }

    fn choose_top(&self, dialect: Dialect, wanted: Option<&str>) -> Result<usize, Error> {
        if let Some(&index) = wanted.and_then(|name| self.by_name.get(name)) {
            return Ok(index);
        }
        let mut is_root: Vec<bool> = self.modules.iter().map(|m| m.opaque.is_none()).collect();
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
                let message = format!("any of {} could be the top module", names(&roots));
                Err(Error::new(ErrorKind::Usage, message).with_help("choose one with --top NAME"))
            }
            _ if self.modules.is_empty() => Err(Error::invalid("the file defines no module")),
            _ => Ok(roots.first().copied().unwrap_or(0)),
        }
    }

    /// Walks the modules under the top, each once.
    fn descend(&mut self, options: &ReadOptions) -> Result<(), Error> {
        let mut extents = vec![Extent::Unseen; self.modules.len()];
        let mut stack = vec![self.top];
        while let Some(&parent) = stack.last() {
            extents[parent] = Extent::Open;
            let next = self.children[parent].len();
            if next == self.modules[parent].instances.len() {
                extents[parent] = self.extent(parent, &extents)?;
                stack.pop();
                continue;
            }
            let child = self.module_of(parent, next, options)?;
            self.children[parent].push(child);
            extents.resize(self.modules.len(), Extent::Unseen);
            match extents[child] {
                Extent::Unseen => stack.push(child),
                Extent::Known { .. } => {}
                Extent::Open => {
                    let line = self.modules[parent].instances[next].line;
                    let name = &self.modules[child].name;
                    return Err(Error::at(line, format!("module `{name}` contains itself")));
                }
            }
        }
        Ok(())
    }

    fn extent(&self, index: usize, extents: &[Extent]) -> Result<Extent, Error> {
        let module = &self.modules[index];
        let own = module.num_nets() + module.wires.len() + module.connections.len();
        let (mut total, mut deepest) = (own as u64, 0);
        for &child in &self.children[index] {
            if let Extent::Known { nets, depth } = extents[child] {
                (total, deepest) = (total + nets, deepest.max(depth + 1));
            }
        }
        let name = &module.name;
        let refusal = if total > limits::FLAT_NETS {
            exceeded(format_args!("the number of nets and pins in `{name}`"), limits::FLAT_NETS)
        } else if deepest > limits::HIERARCHY_DEPTH {
            exceeded(
                format_args!("the depth of the hierarchy in `{name}`"),
                limits::HIERARCHY_DEPTH,
            )
        } else {
            return Ok(Extent::Known { nets: total, depth: deepest });
        };
        Err(refusal.on_line(module.line))
    }

    fn module_of(
        &mut self,
        parent: usize,
        instance: usize,
        options: &ReadOptions,
    ) -> Result<usize, Error> {
        let instance = &self.modules[parent].instances[instance];
        let (name, line) = (self.modules[parent].names.get(instance.cell), instance.line);
        let known = self.by_name.get(name).copied();
        if let Some(index) = known.filter(|&index| self.modules[index].opaque.is_none()) {
            return Ok(index);
        }
        // A netlist may declare the library's cells as empty modules.
        let found = options.liberty.cell(name).cloned().or_else(|| cells::built_in(name));
        let reason = found.as_ref().or(known.map(|index| &self.modules[index]));
        if let Some(reason) = reason.and_then(|module| module.opaque.as_ref()) {
            return Err(Error::at(line, format!("cell `{name}` cannot be checked: {reason}")));
        }
        let Some(cell) = found else {
            let defined = self.modules.iter().map(|module| module.name.as_str());
            let help = match likeliest(name, defined.chain(options.liberty.names())) {
                _ if name == "$pow" => "Yosys has no gates for `**`; write it as a product".into(),
                _ if name.starts_with('$') => {
                    "run `techmap` in Yosys before writing the file".into()
                }
                Some(near) if near.eq_ignore_ascii_case(name) => format!("did you mean `{near}`?"),
                _ => "define it in this file, or give its library with --liberty FILE".into(),
            };
            return Err(Error::at(line, format!("cell `{name}` is not defined")).with_help(help));
        };
        self.by_name.insert(cell.name.clone(), self.modules.len());
        self.modules.push(cell);
        self.children.push(Vec::new());
        Ok(self.modules.len() - 1)
    }
}
