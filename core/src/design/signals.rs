//! The names and lines of a design's internal nets.
//!
//! A name is stored once however often its module is instantiated, and its path is spelled out
//! only on demand, so memory stays linear in the flattened design.

use crate::xag::Lit;

/// Many names in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(String);

/// One of [`Names`]. The default is empty, and stands for no name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    len: u32,
}

/// An instance in the hierarchy. Scope 0 is the top module.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scope {
    pub parent: u32,
    pub name: Span,
}

/// A named net.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signal {
    pub name: Span,
    pub scope: u32,
    /// Where it is driven.
    pub line: u32,
    pub value: Lit,
}

/// The named nets of a design, each after those that it reads.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signals {
    pub names: Names,
    pub scopes: Vec<Scope>,
    pub list: Vec<Signal>,
}

impl Names {
    pub fn add(&mut self, name: &str) -> Span {
        let start = self.0.len() as u32;
        self.0.push_str(name);
        Span { start, len: name.len() as u32 }
    }

    pub fn get(&self, span: Span) -> &str {
        &self.0[span.start as usize..][..span.len as usize]
    }
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl Signals {
    /// The hierarchical name, like `core.alu.carry`.
    pub fn path(&self, mut scope: u32, name: Span) -> String {
        let mut parts = vec![self.names.get(name)];
        while scope != 0 {
            let instance = self.scopes[scope as usize];
            parts.push(self.names.get(instance.name));
            scope = instance.parent;
        }
        parts.reverse();
        parts.join(".")
    }
}
