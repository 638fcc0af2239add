//! A relation as the first lines of a certificate. docs/certificates.md has the format.

use fastlec_core::engine::Obligation;
use fastlec_core::xag::Node;

use super::machine::Machine;
use super::relation::{Relation, Row, Table, Tie};
use super::start::Start;
use super::{MAX_DEPTH, MAX_ROWS, describe};
use crate::Miter;

/// What is proved in place of a miter whose registers do not pair one to one.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Claim {
    /// The base and the step of the induction.
    pub obligation: Obligation,
    /// The relation, as lines of a certificate.
    pub lines: Vec<String>,
    /// What it takes for granted, with all that the miter does.
    pub assumptions: Vec<String>,
}

impl Claim {
    /// Whether a line of a certificate is part of a relation.
    pub fn has_line(line: &str) -> bool {
        line.starts_with("relation ")
    }

    /// The claim that `lines` make about a miter's designs, or what is wrong with them.
    pub fn read(miter: &Miter, lines: Vec<String>) -> Result<Claim, &'static str> {
        let foreign = "its relation is for other circuits, or is damaged";
        let machine = Machine::new(miter).ok_or(foreign)?;
        let start = Start::of(&machine);
        let relation = parse(&machine, &lines)
            .filter(|own| own.starts.len() == start.states.len())
            .ok_or(foreign)?;
        let induction =
            relation.induction(&machine, &start).filter(|_| relation.is_fair(&machine, &start));
        let induction =
            induction.ok_or("its relation assumes too much about the state at power-up")?;
        let assumptions = describe::assumptions(&machine, &start, &relation, &induction);
        Ok(Claim { obligation: induction.obligation, lines, assumptions })
    }
}

pub(super) fn write(relation: &Relation) -> Vec<String> {
    let list = |numbers: &mut dyn Iterator<Item = usize>| {
        String::from_iter(numbers.map(|number| format!(" {number}")))
    };
    let mut lines = vec![format!("relation bits {} {}", relation.ties.len(), relation.depth)];
    lines.extend(relation.ties.iter().enumerate().filter_map(|(at, tie)| match *tie {
        Tie::Free => None,
        Tie::Constant(value) => Some(format!("relation constant {at} {}", u8::from(value))),
        Tie::Copy(leader, flip) => Some(format!("relation copy {at} {leader} {}", u8::from(flip))),
        Tie::Function(lit) => Some(format!("relation function {at} {}", lit.code())),
    }));
    for table in &relation.tables {
        lines.push(format!("relation table{}", list(&mut table.states.iter().copied())));
        lines.extend(table.rows.iter().map(|row| format!("relation row {row}")));
        lines.extend(table.ends_at_x.then(|| "relation ends".to_owned()));
    }
    for start in &relation.starts {
        lines
            .push(format!("relation start{}", list(&mut (0..start.len()).filter(|&at| start[at]))));
    }
    lines
}

fn parse(machine: &Machine<'_>, lines: &[String]) -> Option<Relation> {
    let count = machine.states.len();
    let mut relation =
        Relation { ties: vec![Tie::Free; count], tables: Vec::new(), depth: 0, starts: Vec::new() };
    for line in lines {
        let mut words = line.split_whitespace().skip(1);
        let keyword = words.next()?;
        if keyword == "row" {
            relation.tables.last_mut()?.rows.push(words.next()?.parse().ok()?);
            continue;
        }
        let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let are_bits = numbers.iter().all(|&at| at < count);
        match (keyword, &numbers[..]) {
            ("bits", &[bits, depth]) if bits == count && depth <= MAX_DEPTH => {
                relation.depth = depth
            }
            ("constant", &[at, value]) => *relation.ties.get_mut(at)? = Tie::Constant(value == 1),
            ("copy", &[at, leader, flip]) if leader < count => {
                *relation.ties.get_mut(at)? = Tie::Copy(leader, flip == 1)
            }
            ("function", &[at, code]) => {
                let own = machine.states.get(at).filter(|own| own.register.is_some())?;
                let node = Some(code / 2)
                    .filter(|&node| node < machine.designs[1 - own.side].xag.num_nodes())?;
                relation.ties[at] = Tie::Function(Node::from_index(node).lit() ^ (code % 2 == 1));
            }
            ("table", _) if are_bits => {
                relation.tables.push(Table { states: numbers, ..Table::default() })
            }
            ("ends", []) => relation.tables.last_mut()?.ends_at_x = true,
            ("start", _) if are_bits => {
                let mut start = vec![false; count];
                numbers.into_iter().for_each(|at| start[at] = true);
                relation.starts.push(start);
            }
            _ => return None,
        }
    }
    is_well_formed(&relation).then_some(relation)
}

/// The induction relies on this: a bit is bound in one way at most, and a copy is of a bit that is
/// tied to nothing.
fn is_well_formed(relation: &Relation) -> bool {
    let mut is_listed = vec![false; relation.ties.len()];
    let mut table_is_sound = |table: &Table| {
        let width = table.states.len();
        let fits = |row: &Row| row.checked_shr(width as u32).unwrap_or(0) == 0;
        (1..=Row::BITS as usize).contains(&width)
            && (1..=MAX_ROWS.min(1 << width.min(31))).contains(&table.rows.len())
            && table.rows.iter().all(fits)
            && table.states.iter().all(|&at| {
                relation.ties[at] == Tie::Free && !std::mem::replace(&mut is_listed[at], true)
            })
    };
    let tie_is_sound =
        |tie: &Tie| !matches!(*tie, Tie::Copy(leader, _) if relation.ties[leader] != Tie::Free);
    relation.tables.iter().all(&mut table_is_sound) && relation.ties.iter().all(tie_is_sound)
}
