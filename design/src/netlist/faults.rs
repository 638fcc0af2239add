//! The errors for undriven nets, combinational loops and nets with two drivers.

use super::Net;
use super::elaborate::{Elaboration, State};
use super::flatten::Flat;
use super::module::Driver;
use crate::{Error, is_generated, list_names};

impl Flat {
    /// RTL often leaves nets undriven in the parts that a parameter turns off, and synthesis takes
    /// them as x.
    pub fn take_undriven_nets_as_x(&mut self) {
        let module = &self.module;
        let mut is_read = vec![false; module.num_nets()];
        let mut open: Vec<Net> = module.storage.iter().map(|storage| storage.next.net()).collect();
        open.extend(module.ports.iter().flat_map(|port| port.nets()));
        let mut undriven = Vec::new();
        while let Some(net) = open.pop() {
            if !std::mem::replace(&mut is_read[net.index()], true) {
                open.extend(module.fanins(net).map(|fanin| fanin.net()));
                undriven.extend((!module.is_driven(net)).then_some(net));
            }
        }
        undriven.sort_unstable();
        let names = undriven.into_iter().map(|net| self.path(net));
        let names: Vec<String> =
            names.filter(|name| !name.is_empty() && !is_generated(name)).collect();
        if !names.is_empty() {
            let names = list_names(crate::buses::fold_runs(names.iter().map(String::as_str)));
            self.notes
                .assume_and_warn(format!("nothing drives these nets, so they are x: {names}"));
        }
        for entry in self.module.nets.iter_mut().filter(|net| net.driver == Driver::Nothing) {
            entry.driver = Driver::Undefined;
        }
    }
}

impl Elaboration<'_> {
    pub(super) fn check_rivals(&mut self) -> Result<(), Error> {
        for &(net, [first, second]) in &self.flat.rivals {
            let values = [first, second].map(|driver| self.value(driver.wire).ok());
            if values[0].is_none() || values[0] != values[1] {
                let (name, earlier) = (self.flat.path(net), first.line.min(second.line));
                let message = format!("net `{name}` has two drivers, here and on line {earlier}");
                return Err(Error::at(first.line.max(second.line), message)
                    .with_help("remove one, or give one of them a net of its own"));
            }
        }
        Ok(())
    }

    pub(super) fn fault(&self, origin: Net) -> Error {
        let (module, path) = (&self.flat.module, |net| self.flat.path(net));
        let witness = self.witnesses.get(&origin).copied().unwrap_or(origin);
        let (name, entry) = (path(witness), &module.nets[origin.index()]);
        match entry.driver {
            Driver::Nothing if witness != origin => {
                Error::at(entry.line, format!("pin `{}` is used but not connected", path(origin)))
            }
            Driver::Nothing => {
                Error::at(entry.line, format!("net `{name}` is used but nothing drives it"))
                    .with_help("declare it as an input, or add the gate that computes it")
            }
            _ => {
                let mut names: Vec<String> = self.cycle(origin).into_iter().map(path).collect();
                names.push(names.first().cloned().unwrap_or(name));
                if names.len() > 12 {
                    names.splice(6..names.len() - 5, ["...".to_owned()]);
                }
                let message = format!("a combinational loop: {}", names.join(" <- "));
                Error::at(module.nets[witness.index()].line, message)
                    .with_help("break it, or put a register on it")
            }
        }
    }

    /// The named nets on a loop through `origin`.
    fn cycle(&self, origin: Net) -> Vec<Net> {
        let module = &self.flat.module;
        let back = |net: &Net| {
            let mut fanins = module.fanins(*net).into_iter().map(|fanin| fanin.net());
            fanins.find(|fanin| self.states[fanin.index()] == State::Tainted(origin))
        };
        let rest = std::iter::successors(back(&origin), back).take_while(|&net| net != origin);
        let is_named = |&net: &Net| {
            !module.label(net).name.is_empty()
                && !self.flat.is_cell[self.flat.scope_of(net) as usize]
        };
        std::iter::once(origin).chain(rest.take(module.num_nets())).filter(is_named).collect()
    }

    /// A fault that a gate reads, though no output does.
    pub(super) fn harmless_fault(&self) -> Option<String> {
        let nets = self.flat.module.nets.iter().zip(&self.states);
        let origin = nets.into_iter().find_map(|(entry, &state)| match (entry.driver, state) {
            (Driver::And(..) | Driver::Xor(..), State::Tainted(origin)) => Some(origin),
            _ => None,
        })?;
        Some(format!("{}; no output depends on it", self.fault(origin).message()))
    }
}
