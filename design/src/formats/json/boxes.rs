//! Black boxes, which go by their own names and parameters and not by those of Yosys's copies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::syntax::{Flow, Netlist, Source, unescaped};
use crate::formats::ReadOptions;
use crate::netlist::Parameter;

/// By the names of modules in the JSON.
pub(super) struct Boxes(FxHashMap<String, Opaque>);

struct Opaque {
    name: String,
    parameters: Vec<Parameter>,
    /// Of the copies that get one name, this one gives the ports.
    is_kept: bool,
    /// It has no content, or has to count as if it had none.
    is_empty: bool,
}

impl Boxes {
    pub fn find(netlist: &Netlist<'_>, rules: &Rules<'_>, options: &ReadOptions) -> Boxes {
        let cells = netlist.modules.iter().flat_map(|(_, module)| module.cells.iter());
        let used: FxHashSet<&str> = cells.map(|(_, cell)| &*cell.kind).collect();
        let mut families: FxHashMap<&str, Vec<(&str, &Source<'_>, bool)>> = FxHashMap::default();
        for (name, source) in netlist.modules.iter() {
            let is_empty =
                source.attributes.is_black_box() || !rules.contains_key(name) && is_hollow(source);
            let is_named = options.black_boxes.iter().any(|boxed| boxed == original(name));
            if is_empty || is_named && used.contains(name) {
                families.entry(original(name)).or_default().push((name, source, is_empty));
            }
        }
        // A module may be empty under some parameters only. Its other copies have their own names.
        let all: FxHashSet<&str> = netlist.modules.iter().map(|(name, _)| name).collect();
        let mut boxes = FxHashMap::default();
        for (family, mut copies) in families {
            copies.sort_by_key(|&(name, ..)| !used.contains(name));
            let is_taken = all.contains(family) && copies.iter().all(|&(name, ..)| name != family);
            let first = widths(copies[0].1);
            let is_uniform = copies
                .iter()
                .all(|&(name, source, _)| !used.contains(name) || widths(source) == first);
            let mut names = FxHashSet::default();
            for (name, source, is_empty) in copies {
                // One module has one set of ports, so copies whose widths differ are told apart.
                let is_plain = is_uniform && !is_taken;
                let own = if is_plain {
                    family.to_owned()
                } else {
                    format!("{family}#({})", widths(source))
                };
                let (parameters, is_kept) = (overridden(name, source), names.insert(own.clone()));
                let opaque =
                    Opaque { name: own, parameters, is_kept, is_empty: is_empty || !is_plain };
                boxes.insert(name.to_owned(), opaque);
            }
        }
        Boxes(boxes)
    }

    pub fn is_opaque(&self, module: &str) -> bool {
        self.0.contains_key(module)
    }

    pub fn is_empty(&self, module: &str) -> bool {
        self.0.get(module).is_some_and(|own| own.is_empty)
    }

    /// Nothing, if another copy stands for the module.
    pub fn module_name<'a>(&'a self, module: &'a str) -> Option<&'a str> {
        self.0.get(module).map_or(Some(unescaped(module)), |own| own.is_kept.then_some(&own.name))
    }

    /// What an instance of the module is an instance of.
    pub fn instance<'a>(&'a self, module: &'a str) -> (&'a str, &'a [Parameter]) {
        self.0.get(module).map_or((unescaped(module), &[]), |own| (&own.name, &own.parameters))
    }
}

/// A copy is called `$paramod\name\P=1\Q=2`, or `$paramod$hash\name` if that would be long.
fn original(name: &str) -> &str {
    name.strip_prefix("$paramod")
        .and_then(|rest| rest.split('\\').nth(1))
        .unwrap_or(unescaped(name))
}

/// The parameters that a copy's name lists, or all of them if it is a hash.
fn overridden(name: &str, source: &Source<'_>) -> Vec<Parameter> {
    let is_set = |parameter: &str| {
        name.starts_with("$paramod$")
            || name.starts_with("$paramod") && name.contains(&format!("\\{parameter}="))
    };
    let values = source.parameter_default_values.iter().filter(|&(parameter, _)| is_set(parameter));
    values.map(|(parameter, value)| value.to_parameter(parameter)).collect()
}

fn widths(source: &Source<'_>) -> String {
    source.ports.iter().map(|(_, port)| port.bits.len().to_string()).collect::<Vec<_>>().join(",")
}

/// Whether it has no cells, and no port is tied to a constant or to another port.
fn is_hollow(source: &Source<'_>) -> bool {
    let mut seen = FxHashSet::default();
    let mut bits = source.ports.iter().flat_map(|(_, port)| &port.bits);
    let has_outputs = source.ports.iter().any(|(_, port)| port.direction != Some(Flow::Input));
    source.cells.0.is_empty()
        && (has_outputs || source.netnames.0.len() <= source.ports.0.len())
        && source.netnames.iter().all(|(_, wire)| wire.attributes.init.is_none())
        && bits.all(|bit| !bit.is_constant() && seen.insert(bit))
}
