//! What each `always` block assigns and when: the `sync` rules of its process, as RTLIL text.

use rustc_hash::FxHashMap;

use super::syntax::{Bit, Signal};
use crate::Error;
use crate::formats::{limits, text::excerpt};

/// The processes of each module, under its name in the JSON.
pub(super) type Rules<'a> = FxHashMap<&'a str, Vec<Process<'a>>>;

pub(super) struct Process<'a> {
    /// Its `src` attribute.
    pub place: &'a str,
    /// The asynchronous controls come first, in the order of their priority.
    pub rules: Vec<Rule<'a>>,
}

pub(super) struct Rule<'a> {
    /// Such as `posedge`, `low` or `always`.
    pub trigger: &'a str,
    pub signal: &'a str,
    /// Each spells a target and then its value.
    pub updates: Vec<&'a str>,
}

/// The wires of a module, by their names in the JSON.
pub(super) struct Wires<'a>(pub FxHashMap<&'a str, &'a Signal<'a>>);

pub(super) fn parse(text: &str) -> Result<Rules<'_>, Error> {
    let (mut all, mut module, mut place) = (Rules::default(), "", "");
    for line in text.lines().map(str::trim_ascii) {
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        let process = all.get_mut(module).and_then(|processes| processes.last_mut());
        match keyword {
            "module" => (module, place) = (json_name(rest), ""),
            "attribute" => {
                place = rest.strip_prefix("\\src ").map_or(place, |s| s.trim_matches('"'))
            }
            "process" => {
                let process = Process { place: std::mem::take(&mut place), rules: Vec::new() };
                all.entry(module).or_default().push(process);
            }
            "sync" => {
                let (trigger, signal) = rest.split_once(' ').unwrap_or((rest, ""));
                let rule = Rule { trigger, signal, updates: Vec::new() };
                process.ok_or_else(|| unexpected(line))?.rules.push(rule);
            }
            "update" => {
                let rule = process.and_then(|process| process.rules.last_mut());
                rule.ok_or_else(|| unexpected(line))?.updates.push(rest);
            }
            // The passes have made cells of all these, and to skip one would lose logic.
            "assign" if rest == "{ } { }" => {}
            "assign" | "switch" | "memwr" => return Err(unexpected(line)),
            _ => {}
        }
    }
    Ok(all)
}

fn unexpected(text: &str) -> Error {
    Error::invalid(format!("Yosys wrote `{}`, which is not understood", excerpt(text)))
}

/// The JSON drops the backslash of a name wherever that leaves no doubt.
fn json_name(name: &str) -> &str {
    let is_plain =
        |rest: &&str| !rest.starts_with(|c: char| "$\\".contains(c) || c.is_ascii_digit());
    name.strip_prefix('\\').filter(is_plain).unwrap_or(name)
}

/// The names of the wires that an update assigns.
pub(super) fn targets(update: &str) -> impl Iterator<Item = &str> {
    let words = update.split(' ');
    let count = words.clone().position(|word| word == "}").filter(|_| update.starts_with('{'));
    words.take(count.unwrap_or(1)).filter(|word| word.starts_with('\\')).map(json_name)
}

impl Wires<'_> {
    /// The `N` signals that a text spells, which are equally wide.
    pub fn signals<const N: usize>(&self, text: &str) -> Result<[Vec<Bit>; N], Error> {
        let signals = self.spelled(text).and_then(|all| <[Vec<Bit>; N]>::try_from(all).ok());
        let is_even = |all: &[Vec<Bit>; N]| all.iter().all(|own| own.len() == all[0].len());
        signals.filter(is_even).ok_or_else(|| unexpected(text))
    }

    fn spelled(&self, text: &str) -> Option<Vec<Vec<Bit>>> {
        let (mut parts, mut opened) = (Vec::<Vec<Bit>>::new(), Vec::new());
        let mut words = text.split_ascii_whitespace().peekable();
        while let Some(word) = words.next() {
            match word.as_bytes()[0] {
                b'{' => opened.push(parts.len()),
                b'}' => {
                    let joined = parts.drain(opened.pop()?..).rev().flatten().collect();
                    parts.push(joined);
                }
                b'\\' | b'$' => {
                    let mut bits = &self.0.get(json_name(word))?.bits[..];
                    if let Some(range) = words.next_if(|next| next.starts_with('[')) {
                        let range = range.trim_matches(['[', ']']);
                        let (high, low) = range.split_once(':').unwrap_or((range, range));
                        bits = bits.get(low.parse().ok()?..=high.parse().ok()?)?;
                    }
                    parts.push(bits.to_vec());
                }
                _ => parts.push(constant(word)?),
            }
        }
        Some(parts)
    }
}

fn constant(word: &str) -> Option<Vec<Bit>> {
    let Some((width, digits)) = word.split_once('\'') else {
        return super::syntax::Value::Number(word.parse().ok()?).bits();
    };
    let width = width.parse().ok().filter(|&width| width <= limits::FREE_BITS)?;
    let mut bits: Vec<Bit> =
        digits.trim_start_matches('s').bytes().rev().map(Bit::of_digit).collect();
    // A constant that is all x is written with one digit.
    bits.resize(width, Bit::X);
    Some(bits)
}
