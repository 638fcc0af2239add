//! A relation between the states of two designs, and the claim that it is an invariant under which
//! the outputs agree. All of this is trusted, however the relation was found.

use fastlec_core::engine::{Obligation, Pair};
use fastlec_core::xag::{Lit, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Machine;
use super::start::Start;
use crate::miter::frame::{self, Binding};

/// A row has a bit for each of a table's states.
pub(crate) type Row = u128;

/// The only combinations that some bits of state take, as those of a recoded state machine do.
#[derive(Clone, PartialEq, Default)]
pub(crate) struct Table {
    pub states: Vec<usize>,
    pub rows: Vec<Row>,
    /// A run ends where the gold design loads an x and no row fits. Synthesis takes such an x, as
    /// of a `parallel_case`, to be out of reach, and may go to a state that no gold state is like.
    pub ends_at_x: bool,
}

/// What a bit of state is bound to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tie {
    /// Nothing, or a table.
    Free,
    Constant(bool),
    /// Another bit that is tied to none, and whether this is its complement.
    Copy(usize, bool),
    /// A literal of the other design that reads only registers.
    Function(Lit),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Relation {
    pub ties: Vec<Tie>,
    pub tables: Vec<Table>,
    /// The earlier steps that the induction may rely on. They fill the registers of a pipeline.
    pub depth: usize,
    /// For each state of the [`Start`], a way of filling in its unknown bits that is in the relation.
    pub starts: Vec<Vec<bool>>,
}

/// The pairs whose proof shows two designs equivalent.
pub(crate) struct Induction {
    /// Its pairs are the outputs, then a pair for each bit of state, then those of the base.
    pub obligation: Obligation,
    /// Each bit after the step, with when the gold design lets it be anything.
    pub next: Vec<[Lit; 2]>,
    /// Whether the step's inputs meet the constraints.
    pub allowed: Lit,
    /// When an x of the gold design is loaded.
    pub excused: Vec<Lit>,
    /// Whether the first `depth` steps after the start are compared too.
    pub covers_first_steps: bool,
}

impl Table {
    /// The row with the number that `index` spells, counted round and round.
    fn choose(&self, xag: &mut Xag, index: &[Lit], column: usize) -> Lit {
        let count = self.rows.len().next_power_of_two();
        let entry = |at: usize| Lit::FALSE ^ (self.rows[at % self.rows.len()] >> column & 1 == 1);
        let mut choices: Vec<Lit> = (0..count).map(entry).collect();
        for &select in &index[..count.ilog2() as usize] {
            let pick = |pair: &[Lit]| {
                if pair[0] == pair[1] { pair[0] } else { xag.mux(select, pair[1], pair[0]) }
            };
            choices = choices.chunks(2).map(pick).collect();
        }
        choices[0]
    }

    /// Whether some row fits the bits, of which those that are x fit any. Also returns the bits with
    /// each x as the first such row has it.
    fn fit(&self, xag: &mut Xag, bits: &[[Lit; 2]]) -> (Lit, Vec<Lit>) {
        let (mut any, mut chosen) = (Lit::FALSE, Vec::from_iter(bits.iter().map(|[bit, _]| *bit)));
        for row in self.rows.iter().rev() {
            let wanted = |column: usize| row >> column & 1 == 1;
            let fits = bits.iter().enumerate().fold(Lit::TRUE, |all, (column, &[bit, is_x])| {
                let fits = xag.or(bit ^ !wanted(column), is_x);
                xag.and(all, fits)
            });
            for column in (0..bits.len()).filter(|&column| bits[column][1] != Lit::FALSE) {
                chosen[column] = xag.mux(fits, Lit::FALSE ^ wanted(column), chosen[column]);
            }
            any = xag.or(any, fits);
        }
        (any, chosen)
    }

    /// The columns of the gold design's bits.
    fn gold_columns(&self, machine: &Machine<'_>) -> Row {
        let columns =
            self.states.iter().enumerate().filter(|&(_, &at)| machine.states[at].side == 0);
        columns.map(|(column, _)| 1 << column).sum()
    }

    /// Whether its rows give the revised design's bits as another code for the gold design's.
    fn is_recoding(&self, machine: &Machine<'_>) -> bool {
        let columns = || self.states.iter().copied().enumerate();
        let gold = self.gold_columns(machine);
        let codes = FxHashSet::from_iter(self.rows.iter().map(|row| row & gold));
        let is_as_named = |(column, at): (usize, usize)| {
            machine.named_partner(at).is_some_and(|partner| {
                let other = self.states.iter().position(|&own| own == partner.state);
                other.is_some_and(|other| {
                    self.rows
                        .iter()
                        .all(|row| ((row >> column ^ row >> other) & 1 == 1) == partner.is_inverted)
                })
            })
        };
        self.rows.len() > 1
            && codes.len() == self.rows.len()
            && !columns().filter(|&(_, at)| machine.states[at].side == 1).all(is_as_named)
    }
}

impl Relation {
    /// `state` with each tied bit replaced by what it is tied to. Fails if ties form a loop.
    fn apply(&self, machine: &Machine<'_>, xag: &mut Xag, state: &[Lit]) -> Option<Vec<Lit>> {
        let plain = |at: usize| match self.ties[at] {
            Tie::Free | Tie::Function(_) => state[at],
            Tie::Constant(value) => Lit::FALSE ^ value,
            Tie::Copy(leader, flip) => state[leader] ^ flip,
        };
        let mut tied: Vec<Lit> = (0..state.len()).map(plain).collect();
        if !self.ties.iter().any(|tie| matches!(tie, Tie::Function(_))) {
            return Some(tied);
        }
        let bindings = [0, 1].map(|side| {
            let bind = |at: &Option<usize>| match at.map(|at| (at, self.ties[at])) {
                None => Binding::Fixed(Lit::FALSE),
                Some((_, Tie::Function(lit))) => Binding::Follows(1 - side, lit),
                Some((at, _)) => Binding::Fixed(tied[at]),
            };
            let inputs = machine.port_of[side].iter().map(|_| Binding::Fixed(Lit::FALSE));
            inputs.chain(machine.state_of[side].iter().map(bind)).collect()
        });
        let maps = frame::build(xag, &machine.designs, bindings.into(), &[Vec::new(), Vec::new()])?;
        for ((value, own), tie) in tied.iter_mut().zip(&machine.states).zip(&self.ties) {
            if let Tie::Function(lit) = tie {
                *value = lit.through(&maps[1 - own.side]);
            }
        }
        Some(tied)
    }

    /// Whether it takes no more for granted about the bits that nothing sets than that they power
    /// up in correspondence. A revised register may not be given a constant, registers that names
    /// pair may power up at any common value, and a table has to be a change of code.
    pub fn is_fair(&self, machine: &Machine<'_>, start: &Start) -> bool {
        let root = |at: usize| match self.ties[at] {
            Tie::Copy(leader, _) => Some(leader),
            Tie::Constant(_) => None,
            _ => Some(at),
        };
        let mut owners = FxHashMap::default();
        let bit_is_fair = |at: usize| match (machine.states[at].side, machine.named_partner(at)) {
            (side, _) if machine.is_free_at_start(at) => {
                let is_tied_to_known =
                    |other: usize| root(other) == root(at) && start.last()[other].is_some();
                root(at).is_some()
                    && owners.insert((side, root(at)), at).is_none()
                    && !machine.states[at]
                        .partner
                        .is_some_and(|partner| is_tied_to_known(partner.state))
            }
            (1, _) => root(at).is_some(),
            (_, Some(partner)) if root(partner.state) == root(at) => {
                owners.insert((0, root(at)), at).is_none()
            }
            _ => true,
        };
        let is_unset = |at: &usize| !start.is_set(machine, *at);
        (0..self.ties.len()).filter(is_unset).all(bit_is_fair)
            && self
                .tables
                .iter()
                .all(|table| !table.states.iter().any(is_unset) || table.is_recoding(machine))
    }

    /// The base and the step. Fails if the relation is unfit for a proof.
    pub fn induction(&self, machine: &Machine<'_>, start: &Start) -> Option<Induction> {
        let (count, free) = (machine.states.len(), machine.num_free);
        let mut xag = Xag::new(count + free * (self.depth + 1));
        let inputs: Vec<Lit> = xag.inputs().collect();
        let step_inputs = |step: usize| &inputs[count + free * step..][..free];
        let mut any_state = inputs[..count].to_vec();
        for table in &self.tables {
            let index: Vec<Lit> = table.states.iter().map(|&at| inputs[at]).collect();
            for (column, &at) in table.states.iter().enumerate() {
                any_state[at] = table.choose(&mut xag, &index, column);
            }
        }

        let (mut state, mut allowed) = (self.apply(machine, &mut xag, &any_state)?, Lit::TRUE);
        let mut operators = Vec::new();
        let mut note_operators = |map: &[Lit]| {
            operators.extend(
                machine.operators.iter().filter_map(|own| own.mapped(|bit| Some(bit.through(map)))),
            );
        };
        for step in 0..self.depth {
            let taken = self.step(machine, &mut xag, step_inputs(step), &state, &mut allowed)?;
            note_operators(&taken.map);
            state = taken.state;
        }
        let is_made_constant = |at: usize| {
            machine.states[at].side == 1
                && state[at].is_constant()
                && !start.is_set(machine, at)
                && self.depth > 0
        };
        if (0..count).any(is_made_constant) {
            return None;
        }
        let Transition { mut pairs, next, map, .. } =
            self.step(machine, &mut xag, step_inputs(self.depth), &state, &mut allowed)?;
        note_operators(&map);

        let covers_first_steps =
            self.depth == 0 || start.states.iter().flatten().all(Option::is_some);
        for (known, filled) in start.states.iter().zip(&self.starts) {
            let bits = known
                .iter()
                .zip(filled)
                .map(|(known, &filled)| Lit::FALSE ^ known.unwrap_or(filled));
            let mut state: Vec<Lit> = bits.collect();
            let tied = self.apply(machine, &mut xag, &state)?;
            pairs.extend(
                state
                    .iter()
                    .zip(tied)
                    .map(|(&own, tied)| Pair(own, tied))
                    .filter(|pair| pair.0 != pair.1),
            );
            for table in &self.tables {
                let bits: Vec<[Lit; 2]> =
                    table.states.iter().map(|&at| [state[at], Lit::FALSE]).collect();
                pairs.push(Pair(table.fit(&mut xag, &bits).0, Lit::TRUE));
            }
            let mut allowed = Lit::TRUE;
            for step in 0..if covers_first_steps { self.depth } else { 0 } {
                let taken =
                    self.step(machine, &mut xag, step_inputs(step), &state, &mut allowed)?;
                pairs.extend(taken.pairs);
                state = taken.state;
            }
        }
        let is_compared = |at: &usize| self.ties[*at] != Tie::Free && next[*at][1] != Lit::FALSE;
        let excused = (0..count).filter(is_compared).map(|at| next[at][1]).collect::<Vec<_>>();
        let excused = excused
            .into_iter()
            .chain(machine.excused.iter().map(|when| when.through(&map)))
            .collect();
        let mut obligation = Obligation::new(xag, pairs);
        obligation.operators = operators;
        Some(Induction { obligation, next, allowed, excused, covers_first_steps })
    }

    /// One step from a state in the relation. `allowed` gathers the constraints so far.
    fn step(
        &self,
        machine: &Machine<'_>,
        xag: &mut Xag,
        free: &[Lit],
        state: &[Lit],
        allowed: &mut Lit,
    ) -> Option<Transition> {
        let map = machine.unroll(xag, free, state);
        let under = |xag: &mut Xag, care: Lit, sides: [Lit; 2]| {
            Pair(xag.and(sides[0], care), xag.and(sides[1], care))
        };
        let mut pairs: Vec<Pair> = machine
            .outputs
            .iter()
            .map(|pair| under(xag, *allowed, pair.through(&map).sides()))
            .collect();
        *allowed = xag.and(*allowed, machine.allowed.through(&map));
        let next: Vec<[Lit; 2]> = machine
            .states
            .iter()
            .map(|own| [own.next, own.dont_care].map(|lit| lit.through(&map)))
            .collect();
        // Where the gold design loads an x, it is taken to load what the relation wants.
        let (mut loaded, mut in_tables) =
            (Vec::from_iter(next.iter().map(|[bit, _]| *bit)), Vec::new());
        for table in &self.tables {
            let (fits, chosen) =
                table.fit(xag, &Vec::from_iter(table.states.iter().map(|&at| next[at])));
            table.states.iter().zip(chosen).for_each(|(&at, bit)| loaded[at] = bit);
            let excuses = table.states.iter().filter(|_| table.ends_at_x).map(|&at| next[at][1]);
            let holds = excuses.fold(fits, |any, is_x| xag.or(any, is_x));
            in_tables.push(under(xag, *allowed, [holds, Lit::TRUE]));
        }
        let state = self.apply(machine, xag, &loaded)?;
        for ((&bit, &[_, is_x]), &wanted) in loaded.iter().zip(&next).zip(&state) {
            let care = if bit == wanted { Lit::FALSE } else { xag.and(*allowed, !is_x) };
            pairs.push(under(xag, care, [bit, wanted]));
        }
        for (table, pair) in self.tables.iter().zip(in_tables) {
            table.states.iter().for_each(|&at| pairs[machine.outputs.len() + at] = pair);
        }
        Some(Transition { pairs, next, state, map })
    }
}

struct Transition {
    /// The outputs, then each bit of state.
    pairs: Vec<Pair>,
    next: Vec<[Lit; 2]>,
    /// The state after it, if the pairs hold.
    state: Vec<Lit>,
    /// Where the machine's nodes went.
    map: Vec<Lit>,
}
