//! The shapes of relation to try: which bits hold functions, which form tables, which are the
//! stages of a pipeline, and where the rest start.

use fastlec_core::xag::{ConeWalker, Lit, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::hints::{Guess, Hints};
use super::nearness::distance;
use crate::names::is_generated;
use crate::sequential::MAX_DEPTH;
use crate::sequential::machine::Machine;
use crate::sequential::relation::Row;
use crate::sequential::start::Start;

/// A machine with no more bits is also tried as one table, which is exact reachability.
const MAX_EXACT_BITS: usize = 32;
/// The first rows to try for a state machine that nothing sets.
const FIRST_ROWS: usize = 4;
/// A bus that simulation saw with more values needs no table to keep it to them.
const FEW_ROWS: usize = 32;
/// A bus with more bits in both designs together is taken for data, unless it is one-hot.
const NARROW_BITS: usize = 16;
/// The nameless bits that are offered to the tables of named state machines.
const MAX_STRAYS: usize = 64;

/// What a plan is made of, besides tables for the buses that simulation saw recoded.
#[derive(Clone, Copy, PartialEq)]
enum Means {
    Tables,
    Functions,
    /// Functions, and also tables for state machines that simulation never got out of their first state.
    Structure,
}

#[derive(Clone, PartialEq, Default)]
pub(super) struct Plan {
    pub functions: Vec<(usize, Lit)>,
    /// The bits of each table, and whether the plan can do without it.
    pub tables: Vec<(Vec<usize>, bool)>,
    /// Bits that are tied to nothing, since `depth` steps determine them.
    pub stages: Vec<usize>,
    pub depth: usize,
    /// Bits without a namesake, each with the bit of the other design that it is most like.
    pub followers: Vec<(usize, usize)>,
    /// For each state of the start, its unknown bits filled in, but for those that hold functions.
    pub starts: Vec<Vec<bool>>,
}

pub(super) struct Planner<'a> {
    pub machine: &'a Machine<'a>,
    pub start: &'a Start,
    pub hints: &'a Hints,
}

impl Planner<'_> {
    /// The likeliest first.
    pub fn plans(&self) -> Vec<Plan> {
        let (count, hints) = (self.machine.states.len(), self.hints);
        let orphans: Vec<usize> =
            (0..count).filter(|&at| hints.guesses[at] == Guess::Orphan).collect();
        let (stages, depth) = self.pipeline(&orphans);
        let likeliest = self.shape(&[], Means::Functions);
        let mut plain = likeliest.clone();
        plain.tables.retain(|(_, is_optional)| !is_optional);
        let mut shapes = vec![plain, likeliest];
        shapes.extend((depth > 0).then(|| Plan { depth, ..self.shape(&stages, Means::Functions) }));
        shapes.extend([Means::Structure, Means::Tables].map(|means| self.shape(&[], means)));
        // Functions come first here, for a retimed register that has kept the old one's name.
        shapes.push(Plan { functions: hints.functions.clone(), ..Plan::default() });
        let mut plans = Vec::new();
        for choice in 0..FIRST_ROWS {
            plans.extend(
                shapes.iter().map(|shape| Plan {
                    starts: self.starts(shape, Some(choice)),
                    ..shape.clone()
                }),
            );
        }
        plans.push(Plan { starts: self.starts(&Plan::default(), None), ..Plan::default() });
        if (1..=MAX_EXACT_BITS).contains(&count)
            && (0..count).all(|at| self.start.is_set(self.machine, at))
        {
            let tables = vec![((0..count).collect(), false)];
            plans.push(Plan {
                tables,
                starts: self.starts(&Plan::default(), Some(0)),
                ..Plan::default()
            });
        }
        let mut distinct: Vec<Plan> = Vec::new();
        for plan in plans {
            if !distinct.contains(&plan)
                && plan.tables.iter().all(|(bits, _)| bits.len() <= Row::BITS as usize)
            {
                distinct.push(plan);
            }
        }
        distinct
    }

    /// Tables for the buses that were recoded and for the orphans that are left, besides `stages`.
    fn shape(&self, stages: &[usize], means: Means) -> Plan {
        let (machine, hints) = (self.machine, self.hints);
        let mut is_taken = vec![false; machine.states.len()];
        stages.iter().for_each(|&at| is_taken[at] = true);
        let mut tables: Vec<(Vec<usize>, bool)> = Vec::new();
        let is_two_sided = |bus: &&Vec<usize>| {
            (0..2).all(|side| bus.iter().any(|&at| machine.states[at].side == side))
        };
        for bus in hints
            .buses
            .iter()
            .filter(is_two_sided)
            .filter(|bus| bus.iter().all(|&at| !is_taken[at]))
            .collect::<Vec<_>>()
        {
            let has_orphan = bus.iter().any(|&at| hints.guesses[at] == Guess::Orphan);
            let is_suspect = bus.len() > 2 && bus.iter().any(|&at| hints.is_suspect[at]);
            let is_reordered = bus.iter().any(|&at| {
                machine.named_partner(at).is_some() && hints.guesses[at] != Guess::AsNamed
            });
            let is_set = bus.iter().all(|&at| self.start.is_set(machine, at));
            let has_grown = bus
                .iter()
                .any(|&at| machine.states[at].side == 1 && machine.named_partner(at).is_none());
            let is_recoded = has_orphan
                || is_suspect && is_reordered
                || means == Means::Structure && is_set && (has_grown || is_reordered);
            // Synthesis relies on a state machine's unused codes being unreachable, even if it keeps the code.
            let may_be_sparse = is_suspect && is_set && means != Means::Structure;
            if !is_recoded && !may_be_sparse {
                continue;
            }
            let rows = self.rows_seen(bus);
            let is_narrow =
                bus.len() <= NARROW_BITS || rows.iter().all(|row| row.count_ones() == 2);
            if rows.len() <= FEW_ROWS.max(bus.len()) && (is_recoded || is_narrow) {
                bus.iter().for_each(|&at| is_taken[at] = true);
                tables.push((bus.clone(), !is_recoded));
            }
        }
        if means == Means::Structure {
            self.adopt(&mut tables, &mut is_taken);
        }
        let functions =
            hints.functions.iter().filter(|(at, _)| means != Means::Tables && !is_taken[*at]);
        let functions: Vec<(usize, Lit)> = functions.copied().collect();
        functions.iter().for_each(|&(at, _)| is_taken[at] = true);
        // What functions read needs no partner, and all other orphans may be one more state machine.
        let is_read = self.read_by(&functions);
        let is_left = |&at: &usize| hints.guesses[at] == Guess::Orphan && !is_read[at];
        for (bits, _) in &mut tables {
            let is_copy = |at: &usize| matches!(hints.guesses[*at], Guess::Like(other, _) if bits.contains(&other));
            let copies: Vec<usize> =
                (0..is_taken.len()).filter(|&at| !is_taken[at]).filter(is_copy).collect();
            copies.iter().for_each(|&at| is_taken[at] = true);
            bits.extend(copies);
        }
        let left: Vec<usize> =
            (0..is_taken.len()).filter(|&at| !is_taken[at]).filter(is_left).collect();
        if !left.is_empty() {
            let is_needed = left.iter().any(|&at| machine.states[at].side == 1);
            tables.push((self.with_kin(left, &mut is_taken), !is_needed));
        }
        let followers = (0..is_taken.len()).filter_map(|at| match hints.guesses[at] {
            Guess::Like(other, _) => Some((at, other)),
            _ => None,
        });
        Plan {
            functions,
            tables,
            stages: stages.to_vec(),
            followers: followers.collect(),
            ..Plan::default()
        }
    }

    /// Gives each table the nameless bit of the revised design with which it forms the shortest loop.
    /// A netlist may store the first state's one-hot bit inverted, and so lose its name.
    fn adopt(&self, tables: &mut [(Vec<usize>, bool)], is_taken: &mut [bool]) {
        let (machine, hints) = (self.machine, self.hints);
        let is_stray = |&at: &usize| {
            machine.states[at].side == 1
                && machine.named_partner(at).is_none()
                && !is_taken[at]
                && !matches!(hints.guesses[at], Guess::Like(..))
                && !hints.buses.iter().any(|bus| bus.len() > 1 && bus.contains(&at))
        };
        let strays: Vec<usize> = (0..is_taken.len()).filter(is_stray).take(MAX_STRAYS).collect();
        let mut loops = Vec::new();
        for (number, (bits, _)) in tables.iter().enumerate() {
            loops.extend(strays.iter().filter_map(|&at| {
                Some((
                    distance(machine, bits, &[at])? + distance(machine, &[at], bits)?,
                    at,
                    number,
                ))
            }));
        }
        loops.sort_unstable();
        let has_nameless =
            |(bits, _): &(Vec<usize>, bool)| bits.iter().any(|&at| is_generated(&machine.name(at)));
        let mut has_adopted: Vec<bool> = tables.iter().map(has_nameless).collect();
        for (_, at, number) in loops {
            if !is_taken[at] && !has_adopted[number] {
                (is_taken[at], has_adopted[number]) = (true, true);
                tables[number].0.push(at);
            }
        }
    }

    /// `bits`, with the buses of the orphans among them, and with all that is like any of them.
    fn with_kin(&self, mut bits: Vec<usize>, is_taken: &mut [bool]) -> Vec<usize> {
        bits.iter().for_each(|&at| is_taken[at] = true);
        let mut next = 0;
        while let Some(&at) = bits.get(next).filter(|_| bits.len() <= Row::BITS as usize) {
            next += 1;
            let like = |own: usize| match self.hints.guesses[own] {
                Guess::Like(other, _) => Some(other),
                Guess::AsNamed => self.machine.states[own].partner.map(|partner| partner.state),
                _ => None,
            };
            let followers = (0..is_taken.len()).filter(|&other| like(other) == Some(at));
            let is_orphan = self.hints.guesses[at] == Guess::Orphan;
            let bus = self
                .hints
                .buses
                .iter()
                .filter(|bus| is_orphan && bus.contains(&at))
                .flatten()
                .copied();
            for other in like(at).into_iter().chain(followers).chain(bus).collect::<Vec<_>>() {
                bits.extend((!std::mem::replace(&mut is_taken[other], true)).then_some(other));
            }
        }
        bits
    }

    fn read_by(&self, functions: &[(usize, Lit)]) -> Vec<bool> {
        let mut is_read = vec![false; self.machine.states.len()];
        for side in 0..2 {
            let own = functions.iter().filter(|(at, _)| self.machine.states[*at].side != side);
            self.machine
                .read_by(side, own.map(|(_, lit)| *lit))
                .into_iter()
                .for_each(|at| is_read[at] = true);
        }
        is_read
    }

    /// The orphans that lie on no loop of orphans and behind none, and the longest chain of them.
    fn pipeline(&self, orphans: &[usize]) -> (Vec<usize>, usize) {
        let (machine, mut walker) = (self.machine, ConeWalker::default());
        let nodes: FxHashSet<Node> =
            orphans.iter().map(|&at| machine.states[at].stored.node()).collect();
        let cone =
            walker
                .nodes(&machine.xag, orphans.iter().map(|&at| machine.states[at].next), |_| false);
        let mut is_open = vec![false; machine.xag.num_nodes()];
        nodes.iter().for_each(|node| is_open[node.index()] = true);
        let (mut stages, mut left) = (Vec::new(), orphans.to_vec());
        for depth in 0..MAX_DEPTH {
            for &gate in cone.iter().filter(|&&node| machine.xag.is_gate(node)) {
                is_open[gate.index()] =
                    machine.xag.fanins(gate).iter().any(|fanin| is_open[fanin.node().index()]);
            }
            let filled: Vec<usize> = left
                .extract_if(.., |at| !is_open[machine.states[*at].next.node().index()])
                .collect();
            if filled.is_empty() {
                return (stages, depth);
            }
            filled.iter().for_each(|&at| is_open[machine.states[at].stored.node().index()] = false);
            stages.extend(filled);
        }
        (stages, MAX_DEPTH)
    }

    /// The rows that simulation gave these bits, the likeliest first. Those with unknown bits come
    /// in only if there are no others.
    fn rows_seen(&self, bits: &[usize]) -> Vec<Row> {
        let words = &self.hints.evidence.0;
        let mut counts: FxHashMap<(bool, Row), usize> = FxHashMap::default();
        for word in 0..words[bits[0]].len().min(64) {
            let columns = Vec::from_iter(bits.iter().map(|&at| self.hints.evidence.0[at][word]));
            let unknown = columns.iter().fold(0, |any, own| any | own.unknown);
            for lane in 0..64 {
                let columns = columns.iter().take(Row::BITS as usize);
                let row = columns.rfold(0, |row, own| row << 1 | Row::from(own.bits >> lane & 1));
                *counts.entry((unknown >> lane & 1 == 1, row)).or_default() += 1;
            }
        }
        let is_any_known = counts.keys().any(|(is_unknown, _)| !is_unknown);
        let mut rows: Vec<_> =
            counts.into_iter().filter(|((is_unknown, _), _)| *is_unknown != is_any_known).collect();
        rows.sort_unstable_by_key(|&((_, row), count)| (std::cmp::Reverse(count), row));
        rows.into_iter().map(|((_, row), _)| row).collect()
    }

    /// Fills in the start with the hints and each table's row number `choice`, or else with zeros.
    fn starts(&self, shape: &Plan, choice: Option<usize>) -> Vec<Vec<bool>> {
        let fill = |known: &Vec<Option<bool>>| {
            let mut bits = known.clone();
            for (table, _) in
                shape.tables.iter().filter(|(table, _)| table.iter().any(|&at| known[at].is_none()))
            {
                let mut rows = self.rows_seen(table);
                let columns = || table.iter().take(Row::BITS as usize).enumerate();
                rows.retain(|row| {
                    columns().all(|(column, &at)| known[at] != Some(row >> column & 1 == 0))
                });
                if let Some(row) = rows.get(choice.unwrap_or(0)).or(rows.first()) {
                    columns().for_each(|(column, &at)| bits[at] = Some(row >> column & 1 == 1));
                }
            }
            let guess =
                |at: usize| if choice.is_some() { self.hints.guesses[at] } else { Guess::AsNamed };
            let mut links = vec![Vec::new(); bits.len()];
            for at in 0..bits.len() {
                let link = match (guess(at), self.machine.states[at].partner) {
                    (Guess::Like(other, flip), _) => Some((other, flip)),
                    (Guess::AsNamed, Some(partner)) => Some((partner.state, partner.is_inverted)),
                    _ => None,
                };
                if let Some((other, flip)) = link {
                    links[at].push((other, flip));
                    links[other].push((at, flip));
                }
            }
            let (set, unset): (Vec<usize>, Vec<usize>) =
                (0..bits.len()).partition(|&at| bits[at].is_some());
            for first in set.into_iter().chain(unset) {
                let usual =
                    self.start.last()[first].unwrap_or(guess(first) == Guess::Constant(true));
                let mut open = vec![(first, *bits[first].get_or_insert(usual))];
                while let Some((at, value)) = open.pop() {
                    for &(other, flip) in &links[at] {
                        open.extend(bits[other].is_none().then_some((other, value ^ flip)));
                        bits[other].get_or_insert(value ^ flip);
                    }
                }
            }
            bits.into_iter().flatten().collect()
        };
        self.start.states.iter().map(fill).collect()
    }
}
