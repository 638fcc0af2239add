//! The cells that Yosys and ABC write without defining them.

use crate::netlist::{Controls, Direction, Module, Primitive, Wire};
use crate::{Edition, Timing};

/// The module of a built-in cell like `$_AND_` or `$_DFFE_PN0P_`.
pub(super) fn cell(name: &str, edition: Edition) -> Option<Module> {
    let mut cell = Cell(Module { is_cell: true, ..Module::new(name, 0, edition) });
    let (pin, value) = match name {
        "_const0_" => ("z", Wire::FALSE),
        "_const1_" => ("z", Wire::TRUE),
        _ => {
            let kind = name.strip_prefix("$_")?.strip_suffix('_')?;
            match kind.split_once('_') {
                Some((family, flags)) => ("Q", cell.register(family, flags)?),
                None if kind == "FF" => ("Q", cell.register(kind, "")?),
                None if kind == "TBUF" => {
                    let (value, enable) = (cell.pin("A")?, cell.pin("E")?);
                    ("Y", cell.0.tri_state(value, enable))
                }
                None => ("Y", cell.gate(kind)?),
            }
        }
    };
    let Cell(mut module) = cell;
    let output = module.named_net(pin, 0);
    module.drive(output, value, 0).ok()?;
    module.add_port(Direction::Output, output, 1, 0).ok()?;
    Some(module)
}

struct Cell(Module);

impl Cell {
    fn pin(&mut self, name: &str) -> Option<Wire> {
        let net = self.0.named_net(name, 0);
        self.0.add_port(Direction::Input, net, 1, 0).ok()?;
        Some(net.wire())
    }

    /// A pin for each letter.
    fn pins(&mut self, letters: &str) -> Option<Vec<Wire>> {
        (0..letters.len()).map(|index| self.pin(&letters[index..=index])).collect()
    }

    fn gate(&mut self, kind: &str) -> Option<Wire> {
        if let Some((primitive, inverts)) = Primitive::named(&kind.to_lowercase()) {
            let mut pins = self.pins("AB")?;
            return Some(self.0.reduce(primitive, &mut pins) ^ inverts);
        }
        let (inner, outer) = match kind {
            "BUF" | "NOT" => return Some(self.pin("A")? ^ (kind == "NOT")),
            "ANDNOT" | "ORNOT" => {
                let (a, b) = (self.pin("A")?, self.pin("B")?);
                return Some(if kind == "ORNOT" { self.0.or(a, !b) } else { self.0.and(a, !b) });
            }
            "MUX" | "NMUX" => return Some(self.multiplexer(1)? ^ (kind == "NMUX")),
            "MUX4" => return self.multiplexer(2),
            "MUX8" => return self.multiplexer(3),
            "MUX16" => return self.multiplexer(4),
            "AOI3" | "AOI4" => (Primitive::And, Primitive::Or),
            "OAI3" | "OAI4" => (Primitive::Or, Primitive::And),
            _ => return None,
        };
        let mut pins = self.pins(if kind.ends_with('3') { "ABC" } else { "ABCD" })?;
        let (left, right) = pins.split_at_mut(2);
        let (left, right) = (self.0.reduce(inner, left), self.0.reduce(inner, right));
        Some(!self.0.apply(outer, left, right))
    }

    fn multiplexer(&mut self, selects: usize) -> Option<Wire> {
        let mut data = self.pins(&"ABCDEFGHIJKLMNOP"[..1 << selects])?;
        for select in self.pins(&"STUV"[..selects])? {
            data = data.chunks(2).map(|pair| self.0.mux(select, pair[1], pair[0])).collect();
        }
        Some(data[0])
    }

    /// `flags` has a letter for each control: its polarity, or the value that a reset loads.
    fn register(&mut self, family: &str, flags: &str) -> Option<Wire> {
        let roles = match (family, flags.len()) {
            ("FF", 0) => "",
            ("DFF" | "DLATCH", 1) => "c",
            ("DFFE", 2) => "ce",
            ("DFF" | "DLATCH" | "SDFF", 3) => "crv",
            ("DFFE" | "SDFFE" | "SDFFCE", 4) => "crve",
            ("DFFSR" | "DLATCHSR", 3) => "csr",
            ("DFFSRE", 4) => "csre",
            ("ALDFF", 2) => "cl",
            ("ALDFFE", 3) => "cle",
            _ => return None,
        };
        let is_level = family.starts_with("DLATCH");
        let (mut data, mut controls) = (self.pin("D")?, Controls::default());
        for (role, flag) in roles.chars().zip(flags.chars()) {
            let is_low = match (role, flag) {
                ('v', '0' | '1') => flag == '0',
                ('c' | 'e' | 'r' | 's' | 'l', 'N' | 'P') => flag == 'N',
                _ => return None,
            };
            match role {
                'c' => {
                    let clock = self.pin(if is_level { "E" } else { "C" })? ^ is_low;
                    (controls.clock, controls.timing) =
                        (Some(clock), Timing { is_level, is_low: false });
                }
                'e' => controls.enable = self.pin("E")? ^ is_low,
                'r' => controls.overrides.insert(0, (self.pin("R")? ^ is_low, Wire::FALSE)),
                's' => controls.overrides.push((self.pin("S")? ^ is_low, Wire::TRUE)),
                'l' => controls.overrides.push((self.pin("L")? ^ is_low, self.pin("AD")?)),
                _ => controls.overrides[0].1 = Wire::TRUE ^ is_low,
            }
        }
        if family.starts_with("SDFF") {
            let (reset, value) = controls.overrides.pop()?;
            data = self.0.mux(reset, value, data);
            if family == "SDFFE" {
                controls.enable = self.0.or(controls.enable, reset);
            }
        }
        Some(self.0.register(data, &controls))
    }
}
