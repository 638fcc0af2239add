//! The names and lines of a design's internal nets.
//!
//! A name is stored once however often its module is instantiated, and its path is spelled out
//! only on demand, so memory stays linear in the flattened design.

use crate::Wiring;
use fastlec_core::xag::Lit;

/// Many names in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(String);

/// One of [`Names`]. The default is empty, and stands for no name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    len: u32,
}

/// A net's name, with its index if it is a bit of a vector. An AIGER gate has only an index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub name: Span,
    /// [`Label::SCALAR`] if there is none.
    pub index: i32,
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
    pub label: Label,
    pub scope: u32,
    /// Where it is driven.
    pub line: u32,
    pub value: Lit,
    /// True where it is x or z.
    pub unknown: Lit,
    /// In [`Signals::wiring`], a gate that no other signal has.
    pub wire: Lit,
}

/// The named nets of a design, each after those that it reads.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signals {
    pub names: Names,
    pub scopes: Vec<Scope>,
    pub list: Vec<Signal>,
    pub wiring: Wiring,
}

impl Names {
    pub fn add(&mut self, name: &str) -> Span {
        let start = self.0.len() as u32;
        self.0.push_str(name);
        Span { start, len: name.len() as u32 }
    }

    /// Takes in other names, and returns how far their spans have [moved](Span::moved).
    pub fn append(&mut self, other: &Names) -> u32 {
        self.add(&other.0).start
    }

    pub fn get(&self, span: Span) -> &str {
        &self.0[span.start as usize..][..span.len as usize]
    }

    pub fn spell(&self, label: Label) -> String {
        match label.index {
            Label::SCALAR => self.get(label.name).to_owned(),
            index if label.name.is_empty() => format!("literal {index}"),
            index => format!("{}[{index}]", self.get(label.name)),
        }
    }
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    pub fn moved(self, offset: u32) -> Span {
        Span { start: self.start + offset, ..self }
    }
}

impl Label {
    pub const SCALAR: i32 = i32::MIN;

    pub fn scalar(name: Span) -> Label {
        Label { name, index: Label::SCALAR }
    }
}

impl Default for Label {
    fn default() -> Label {
        Label::scalar(Span::default())
    }
}

/// The hierarchical name of a net, like `core.alu.carry[3]`.
pub(crate) fn spell_path(names: &Names, scopes: &[Scope], mut scope: u32, label: Label) -> String {
    let own = names.spell(label);
    let mut parts = vec![own.as_str()];
    while scope != 0 && !own.is_empty() {
        let instance = scopes[scope as usize];
        parts.push(names.get(instance.name));
        scope = instance.parent;
    }
    parts.reverse();
    parts.join(".")
}
