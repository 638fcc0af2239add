//! Which modules a text has and which of them use which, found without parsing their bodies.
//!
//! That is enough to choose the top, and to keep from Yosys all that lies outside its hierarchy:
//! test benches, cell models and other large or unreadable things that projects keep beside it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Token, Tokens};
use crate::{Error, ErrorKind, list_names};

/// A module or a primitive.
struct Unit {
    name: String,
    /// From its first attribute to its last keyword.
    bytes: Range<usize>,
    is_primitive: bool,
    /// It stands in a library file, or is marked as a black box.
    is_library: bool,
    has_body: bool,
    /// Every name in it, and whether it stands somewhere as the type of an instance would.
    names: FxHashMap<String, bool>,
}

#[derive(Default)]
pub(super) struct Outline {
    units: Vec<Unit>,
    /// Of several with one name, the first.
    by_name: FxHashMap<String, usize>,
    scanned: usize,
}

impl Outline {
    /// Adds the units in the part of `text` that is new.
    pub fn extend(&mut self, text: &str, is_library: bool) {
        let mut tokens = Tokens::new(text);
        tokens.offset = std::mem::replace(&mut self.scanned, text.len());
        let mut attributes = None;
        while let Some(token) = tokens.next_code() {
            if tokens.rest().starts_with('*') && token.text == "(" {
                attributes = attributes.or(Some(token.start));
                tokens.offset += tokens.rest().find("*)").map_or(0, |end| end + 2);
                continue;
            }
            let start = attributes.take().unwrap_or(token.start);
            if let "module" | "macromodule" | "primitive" = token.text {
                let mut unit = Unit::scan(&mut tokens, start, token.text == "primitive");
                unit.is_library = is_library || text[start..token.start].contains("blackbox");
                self.by_name.entry(unit.name.clone()).or_insert(self.units.len());
                self.units.push(unit);
            }
        }
    }

    /// The types of instances, as far as can be told, that no unit defines.
    pub fn undefined(&self) -> impl Iterator<Item = String> {
        let types = self.units.iter().flat_map(Unit::types);
        let names: std::collections::BTreeSet<&str> =
            types.filter(|name| !self.defines(name)).collect();
        names.into_iter().map(str::to_owned)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The name of the top module. If there is just one module, `wanted` is for the other design.
    pub fn top(&self, wanted: Option<&str>) -> Result<&str, Error> {
        if let Some(&index) = wanted.and_then(|name| self.by_name.get(name)) {
            return Ok(&self.units[index].name);
        }
        let others =
            self.units.iter().flat_map(|unit| unit.types().filter(|name| *name != unit.name));
        let instantiated: FxHashSet<&str> = others.collect();
        let own = || self.units.iter().filter(|unit| !unit.is_library && !unit.is_primitive);
        let is_root = |unit: &&Unit| unit.has_body && !instantiated.contains(unit.name.as_str());
        let mut roots: Vec<&str> = own().filter(is_root).map(|unit| unit.name.as_str()).collect();
        roots.dedup();
        match (wanted, &roots[..]) {
            (Some(name), _) if own().count() > 1 => {
                let modules = list_names(own().map(|unit| &unit.name));
                Err(Error::new(ErrorKind::Usage, format!("there is no module `{name}`"))
                    .with_help(format!("the modules are {modules}")))
            }
            (_, [only]) => Ok(only),
            (_, []) => own()
                .next()
                .map(|unit| unit.name.as_str())
                .ok_or_else(|| Error::invalid("the file defines no module")),
            _ => Err(Error::ambiguous_top(&list_names(roots))),
        }
    }

    /// For each unit, whether it may lie under `top`, not looking into `boxes`.
    pub fn used_by(&self, top: &str, boxes: &[String]) -> Vec<bool> {
        let (mut open, mut reached) = (vec![top], FxHashSet::default());
        while let Some(name) = open.pop() {
            if let Some(&index) = self.by_name.get(name)
                && reached.insert(name)
                && !boxes.iter().any(|boxed| boxed == name)
            {
                open.extend(self.units[index].types());
            }
        }
        // A module that is defined twice stays so, to be reported. A library only fills gaps.
        let is_used = |(index, unit): (usize, &Unit)| {
            reached.contains(unit.name.as_str())
                && (!unit.is_library || self.by_name[&unit.name] == index)
        };
        self.units.iter().enumerate().map(is_used).collect()
    }

    /// The types of the instances in the `used` units.
    pub fn types(&self, used: &[bool]) -> std::collections::BTreeSet<&str> {
        let units = self.units.iter().zip(used).filter(|(_, is_used)| **is_used);
        units.flat_map(|(unit, _)| unit.types()).collect()
    }

    pub fn mentions(&self, module: &str, name: &str) -> bool {
        self.by_name.get(module).is_some_and(|&index| self.units[index].names.contains_key(name))
    }

    /// The text without the units that are not `used`, and with `boxes` marked. Lines keep their numbers.
    pub fn text_of(&self, text: &str, used: &[bool], boxes: &[String]) -> String {
        let (mut kept, mut end) = (String::with_capacity(text.len()), 0);
        for (unit, &is_used) in self.units.iter().zip(used) {
            kept += &text[std::mem::replace(&mut end, unit.bytes.end)..unit.bytes.start];
            let own = &text[unit.bytes.clone()];
            if !is_used {
                kept.extend(own.matches('\n'));
                continue;
            }
            kept.extend(
                boxes.contains(&unit.name).then_some("(* blackbox *) ").into_iter().chain([own]),
            );
        }
        kept + &text[end..]
    }

    /// The `used` primitives alone, on their own lines.
    pub fn primitives(&self, text: &str, used: &[bool]) -> String {
        let (mut kept, mut end) = (String::new(), 0);
        for (unit, _) in
            self.units.iter().zip(used).filter(|(unit, is_used)| unit.is_primitive && **is_used)
        {
            kept.extend(
                text[std::mem::replace(&mut end, unit.bytes.end)..unit.bytes.start].matches('\n'),
            );
            kept += &text[unit.bytes.clone()];
        }
        kept
    }
}

impl Unit {
    /// Reads from after the first keyword to the end of the unit.
    fn scan(tokens: &mut Tokens<'_>, start: usize, is_primitive: bool) -> Unit {
        let mut code = tokens.by_ref().filter(Token::is_code);
        let name = code.find(|token| !matches!(token.text, "automatic" | "static"));
        let name = name.and_then(|token| token.name()).unwrap_or_default().to_owned();
        let (mut names, mut has_body) = (FxHashMap::<String, bool>::default(), false);
        // The last two tokens.
        let (mut before, mut last) = (";", None::<Token<'_>>);
        for token in code.take_while(|token| !matches!(token.text, "endmodule" | "endprimitive")) {
            if let Some(name) = last.and_then(|last| last.name()) {
                let follows_statement = !matches!(before, "." | ":" | "," | "(" | "@" | "]" | "=");
                let is_type = follows_statement
                    && (token.name().is_some() || matches!(token.text, "#" | "("))
                    || before == ":" && (token.text == "#" || token.name().is_some());
                match names.get_mut(name) {
                    Some(known) => *known |= is_type,
                    None => drop(names.insert(name.to_owned(), is_type)),
                }
            }
            let declares = [
                "input",
                "output",
                "inout",
                "wire",
                "reg",
                "logic",
                "parameter",
                "localparam",
                "supply0",
                "supply1",
            ];
            before = last.map_or(";", |last| last.text);
            has_body |= last.is_some() && before == ";" && !declares.contains(&token.text)
                || token.text == "=" && !names.contains_key("parameter");
            last = Some(token);
        }
        Unit { name, bytes: start..tokens.offset, is_primitive, is_library: false, has_body, names }
    }

    fn types(&self) -> impl Iterator<Item = &str> {
        self.names.iter().filter(|(_, is_type)| **is_type).map(|(name, _)| name.as_str())
    }
}
