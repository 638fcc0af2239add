//! The product machine: both designs side by side, as one function from inputs and state to the
//! next state.
//!
//! In one step the inputs take any values, open latches and asynchronous controls act, the outputs
//! are compared, and any set of clock inputs has an edge. So a proof holds however the clocks lie
//! to one another, and for resets between their edges.

use std::ops::Range;

use fastlec_core::engine::{Operator, Pair};
use fastlec_core::xag::{ConeWalker, Lit, Node, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clocks::{self, Clocking, Clocks};
use crate::miter::frame::{self, Binding};
use crate::miter::pair_of;
use crate::{Design, Miter, OutputKind, Reset, Value};

/// One bit of state.
#[derive(Clone)]
pub(crate) struct State {
    pub side: usize,
    /// Its register. A bit without one remembers a derived clock, to tell its edges.
    pub register: Option<usize>,
    /// An input of the machine.
    pub stored: Lit,
    pub next: Lit,
    /// When the gold design loads an x, so that any value will do.
    pub dont_care: Lit,
    pub initial: Option<bool>,
    pub partner: Option<Partner>,
}

/// The bit of the other design that names pair a bit with.
#[derive(Clone, Copy)]
pub(crate) struct Partner {
    pub state: usize,
    pub is_inverted: bool,
    pub is_guessed: bool,
}

pub(crate) struct Machine<'a> {
    pub miter: &'a Miter,
    pub designs: [&'a Design; 2],
    /// Its inputs are the ports, the ticks, the values of the revised design's x, and the state.
    pub xag: Xag,
    /// For each port, its position among the miter's inputs.
    pub ports: Vec<usize>,
    /// For each design, the port or the constant at each of its inputs.
    pub port_of: [Vec<Lit>; 2],
    /// The inputs that are not state.
    pub num_free: usize,
    /// Each edge of a port that loads flip-flops, and whether it happens in this step.
    pub ticks: Vec<(Lit, Lit)>,
    /// The bits on which an output depends, now or later.
    pub states: Vec<State>,
    /// For each design's registers, their places in `states`.
    pub state_of: [Vec<Option<usize>>; 2],
    /// A pair for each of the miter's first points, which are its outputs.
    pub outputs: Vec<Pair>,
    pub allowed: Lit,
    /// For each output at which the gold design may be x, when it is.
    pub excused: Vec<Lit>,
    pub operators: Vec<Operator>,
}

/// The inputs of the machine that are not given out yet.
struct Spare(Range<usize>);

impl Spare {
    fn take(&mut self) -> Lit {
        Node::from_index(1 + self.0.next().expect("enough inputs were counted")).lit()
    }
}

struct Builder<'a> {
    machine: Machine<'a>,
    maps: Vec<Vec<Lit>>,
    free: Spare,
    stored: Spare,
    has_one_clock: bool,
    /// For each clock input's literal, the graph while it is low.
    while_low: FxHashMap<Lit, Vec<Lit>>,
    /// The bit that remembers each derived clock.
    detectors: FxHashMap<(usize, Lit), usize>,
}

impl<'a> Machine<'a> {
    /// Nothing for a lone miter, or for BLIF's latches and falling edges without a clock.
    pub fn new(miter: &'a Miter) -> Option<Machine<'a>> {
        let designs = [&miter.sides[0].design, &miter.sides.get(1)?.design];
        let registers = || designs.into_iter().flat_map(|design| &design.registers);
        if registers().any(|own| own.clock.is_none() && (own.timing.is_level || own.timing.is_low))
        {
            return None;
        }
        let (ports, port_of) = ports(miter);
        let distinct = |design: &Design| {
            FxHashSet::from_iter(design.registers.iter().filter_map(|own| own.clock)).len()
        };
        let num_clocks = distinct(designs[0]) + distinct(designs[1]);
        let may_be_x =
            |own: &&crate::Register| own.pins().iter().any(|pin| pin.unknown != Lit::FALSE);
        let num_free =
            ports.len() + num_clocks + designs[1].registers.iter().filter(may_be_x).count();
        let mut stored = Spare(num_free..num_free + registers().count() + num_clocks);
        let mut xag = Xag::new(stored.0.end);
        let cells =
            designs.map(|design| Vec::from_iter(design.registers.iter().map(|_| stored.take())));
        let bindings = [0, 1].map(|side| {
            let inputs = port_of[side].iter().map(|&port| Binding::Fixed(port));
            inputs.chain(cells[side].iter().map(|&cell| Binding::Stores(cell))).collect()
        });
        let roots = designs.map(|design| design.roots().collect());
        let maps = frame::build(&mut xag, &designs, bindings.into(), &roots)?;
        let operators = (0..2)
            .flat_map(|side| frame::operators(designs[side], &maps[side], roots[side].clone()))
            .collect();
        let has_one_clock =
            miter.correspondence.has_added_clock || registers().any(|own| own.clock.is_none());
        let machine = Machine {
            miter,
            designs,
            xag,
            port_of,
            num_free,
            ticks: Vec::new(),
            states: Vec::new(),
            state_of: [Vec::new(), Vec::new()],
            outputs: Vec::new(),
            allowed: Lit::TRUE,
            excused: Vec::new(),
            operators,
            ports,
        };
        let (free, (while_low, detectors)) =
            (Spare(machine.ports.len()..num_free), Default::default());
        let mut builder =
            Builder { machine, maps, free, stored, has_one_clock, while_low, detectors };
        builder.add_outputs();
        builder.add_states(&cells);
        Some(builder.machine.trimmed())
    }

    pub fn has_implicit_clock(&self) -> bool {
        self.designs.iter().flat_map(|design| &design.registers).any(|own| own.clock.is_none())
    }

    /// Whether the file says that a bit powers up at either value.
    pub fn is_free_at_start(&self, state: usize) -> bool {
        let State { side, register, .. } = self.states[state];
        register.is_some_and(|index| self.designs[side].registers[index].reset == Reset::Free)
    }

    /// The name of a bit of state.
    pub fn name(&self, state: usize) -> String {
        let State { side, register, .. } = self.states[state];
        register
            .map_or("a derived clock".to_owned(), |index| self.designs[side].register_name(index))
    }

    /// The partner of a bit, if a meaningful name or the user gave it.
    pub fn named_partner(&self, state: usize) -> Option<Partner> {
        self.states[state].partner.filter(|partner| !partner.is_guessed)
    }

    /// The bits of state that some literals of one design read.
    pub fn read_by(&self, side: usize, roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        let design = self.designs[side];
        let cone = ConeWalker::default().nodes(&design.xag, roots, |_| false);
        let registers =
            cone.iter().filter_map(|node| node.index().checked_sub(1 + design.inputs.len()));
        registers.filter_map(|index| *self.state_of[side].get(index)?).collect()
    }

    /// Copies one step into `xag`, and returns where each node went.
    pub fn unroll(&self, xag: &mut Xag, free: &[Lit], state: &[Lit]) -> Vec<Lit> {
        let mut inputs = free.to_vec();
        inputs.resize(self.xag.num_inputs(), Lit::FALSE);
        for (own, &value) in self.states.iter().zip(state) {
            inputs[own.stored.node().index() - 1] = value;
        }
        xag.import(&self.xag, &inputs)
    }

    /// For each node, whether one of `roots` depends on it, now or in a later step. A bit brings its
    /// namesake along, since what may be assumed about its power-up depends on that.
    fn behind(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let by_input: FxHashMap<Node, &State> =
            self.states.iter().map(|own| (own.stored.node(), own)).collect();
        let (mut open, mut is_reached) = (Vec::from_iter(roots), vec![false; self.xag.num_nodes()]);
        while let Some(node) = open.pop().map(Lit::node) {
            if std::mem::replace(&mut is_reached[node.index()], true) {
                continue;
            }
            if self.xag.is_gate(node) {
                open.extend(self.xag.fanins(node));
            } else if let Some(state) = by_input.get(&node) {
                let namesake = state.partner.filter(|partner| !partner.is_guessed);
                open.extend([state.next, state.dont_care]);
                open.extend(namesake.map(|partner| self.states[partner.state].stored));
            }
        }
        is_reached
    }

    /// Without the state and the gates on which no output depends.
    fn trimmed(mut self) -> Machine<'a> {
        let is_live =
            self.behind(self.outputs.iter().flat_map(|pair| pair.sides()).chain([self.allowed]));
        let place = |map: &[Lit], lit: Lit| {
            (is_live[lit.node().index()] || !self.xag.is_gate(lit.node())).then(|| lit.through(map))
        };
        let mut xag = Xag::new(self.xag.num_inputs());
        let mut map: Vec<Lit> = std::iter::once(Lit::FALSE).chain(xag.inputs()).collect();
        for gate in self.xag.gates() {
            map.push(if is_live[gate.index()] {
                xag.copy_gate(&self.xag, gate, &map)
            } else {
                Lit::FALSE
            });
        }
        let operators =
            self.operators.iter().filter_map(|own| own.mapped(|bit| place(&map, bit))).collect();
        // An x that no gate reads any more is one that excuses its output always.
        let excused =
            self.excused.iter().map(|&when| place(&map, when).unwrap_or(Lit::TRUE)).collect();
        let mut count = 0..;
        let place =
            |own: &State| is_live[own.stored.node().index()].then(|| count.next()).flatten();
        let places: Vec<Option<usize>> = self.states.iter().map(place).collect();
        self.states.retain(|own| is_live[own.stored.node().index()]);
        self.state_of = self.designs.map(|design| vec![None; design.registers.len()]);
        for (index, own) in self.states.iter_mut().enumerate() {
            (own.next, own.dont_care) = (own.next.through(&map), own.dont_care.through(&map));
            own.partner =
                own.partner.and_then(|old| Some(Partner { state: places[old.state]?, ..old }));
            own.register
                .into_iter()
                .for_each(|register| self.state_of[own.side][register] = Some(index));
        }
        self.outputs.iter_mut().for_each(|pair| *pair = pair.through(&map));
        Machine { xag, operators, excused, allowed: self.allowed.through(&map), ..self }
    }
}

/// The miter's inputs that are ports, and each design's inputs in terms of those alone.
fn ports(miter: &Miter) -> (Vec<usize>, [Vec<Lit>; 2]) {
    let ports: Vec<usize> =
        (0..miter.obligation().xag.num_inputs()).filter(|&at| !miter.is_state(at)).collect();
    let mut map = vec![Lit::FALSE; 1 + miter.obligation().xag.num_inputs()];
    for (number, &position) in ports.iter().enumerate() {
        map[1 + position] = Node::from_index(1 + number).lit();
    }
    let of = |side: usize| {
        let inputs = &miter.sides[side].inputs[..miter.sides[side].design.inputs.len()];
        inputs.iter().map(|input| input.through(&map)).collect()
    };
    (ports, [of(0), of(1)])
}

impl Builder<'_> {
    fn add_outputs(&mut self) {
        let Builder {
            machine: Machine { miter, designs, xag, outputs, allowed, excused, .. },
            maps,
            ..
        } = self;
        for (design, map) in designs.iter().zip(maps.iter()) {
            *allowed =
                design.constraints.iter().fold(*allowed, |all, own| xag.and(all, own.through(map)));
        }
        for point in miter.points.iter().take_while(|point| point.kind == OutputKind::Output) {
            let values = [0, 1].map(|side| point.values[side].through(&maps[side]));
            let is_x = xag.and(values[0].unknown, !values[0].floating);
            let excuses = [0, 1].map(|side| point.dont_cares[side].through(&maps[side]));
            let care = excuses
                .into_iter()
                .chain([is_x])
                .fold(*allowed, |care, excuse| xag.and(care, !excuse));
            excused.extend(Some(is_x).filter(|&when| when != Lit::FALSE));
            outputs.push(pair_of(xag, values, care));
        }
    }

    fn add_states(&mut self, cells: &[Vec<Lit>; 2]) {
        let designs = self.machine.designs;
        let clockings = [0, 1].map(|side| self.clockings(side));
        // With one edge and nothing that acts between edges, a step without it changes nothing.
        let roots = clockings.iter().flatten().flatten().map(|clocking| match clocking {
            Clocking::Input { root, .. } => Some(*root),
            Clocking::Never | Clocking::Derived(_) => None,
        });
        let roots = FxHashSet::from_iter(roots);
        let mut registers = designs.iter().flat_map(|design| &design.registers);
        self.has_one_clock |= roots.len() == 1
            && !roots.contains(&None)
            && registers.all(|own| own.forced == Value::ZERO);

        let firsts = [0, cells[0].len()];
        for side in 0..2 {
            self.machine.states.extend(designs[side].registers.iter().enumerate().map(
                |(index, own)| State {
                    side,
                    register: Some(index),
                    stored: cells[side][index],
                    next: Lit::FALSE,
                    dont_care: Lit::FALSE,
                    initial: if let Reset::Value(value) = own.reset { Some(value) } else { None },
                    partner: None,
                },
            ));
        }
        for side in 0..2 {
            for (index, clocking) in clockings[side].iter().enumerate() {
                let edge = match clocking {
                    Some(clocking) => self.edge(side, clocking),
                    None => Lit::TRUE ^ designs[side].registers[index].timing.is_level,
                };
                self.load(firsts[side] + index, index, edge);
            }
        }
        for partners in &self.machine.miter.correspondence.registers {
            let at = partners.positions();
            self.pair([at[0], firsts[1] + at[1]], partners.is_inverted, partners.is_guessed);
            if let [Some(Clocking::Derived(a)), Some(Clocking::Derived(b))] =
                [0, 1].map(|side| &clockings[side][at[side]])
            {
                self.pair([self.detectors[&(0, *a)], self.detectors[&(1, *b)]], false, true);
            }
        }
    }

    /// For each register, unless it is a latch or on the implicit clock.
    fn clockings(&self, side: usize) -> Vec<Option<Clocking>> {
        let (design, map, xag) = (self.machine.designs[side], &self.maps[side], &self.machine.xag);
        let mut clocks = Clocks {
            design,
            map,
            machine: xag,
            num_ports: self.machine.ports.len(),
            walker: ConeWalker::default(),
        };
        let mut known: FxHashMap<Lit, Clocking> = FxHashMap::default();
        let clocking = |register: &crate::Register| {
            let clock = register.clock.filter(|_| !register.timing.is_level)?.bit;
            Some(known.entry(clock).or_insert_with(|| clocks.classify(clock)).clone())
        };
        design.registers.iter().map(clocking).collect()
    }

    /// Whether a flip-flop with this clock loads in the step.
    fn edge(&mut self, side: usize, clocking: &Clocking) -> Lit {
        let Machine { xag, ticks, states, .. } = &mut self.machine;
        match *clocking {
            Clocking::Never => Lit::FALSE,
            Clocking::Input { root, ref guards } => {
                let known = ticks.iter().position(|&(own, _)| own == root).unwrap_or(ticks.len());
                if known == ticks.len() {
                    ticks.push((
                        root,
                        if self.has_one_clock { Lit::TRUE } else { self.free.take() },
                    ));
                }
                guards.iter().fold(ticks[known].1, |edge, guard| {
                    let low =
                        self.while_low.entry(root).or_insert_with(|| clocks::cofactor(xag, root));
                    xag.and(edge, guard.through(low))
                })
            }
            Clocking::Derived(next) => {
                let detector = *self.detectors.entry((side, next)).or_insert_with(|| {
                    let (stored, dont_care) = (self.stored.take(), Lit::FALSE);
                    states.push(State {
                        side,
                        register: None,
                        stored,
                        next,
                        dont_care,
                        initial: None,
                        partner: None,
                    });
                    states.len() - 1
                });
                xag.and(next, !states[detector].stored)
            }
        }
    }

    fn load(&mut self, state: usize, register: usize, edge: Lit) {
        let (xag, state) = (&mut self.machine.xag, &mut self.machine.states[state]);
        let pins = self.machine.designs[state.side].registers[register].pins();
        let [next, clock, forced, _] = pins.map(|pin| pin.through(&self.maps[state.side]));
        let loads = xag.or(edge, forced.bit);
        state.next = xag.mux(loads, next.bit, state.stored);
        let loads_x = xag.and(loads, next.unknown);
        if state.side == 0 {
            state.dont_care = loads_x;
        } else if pins.iter().any(|pin| pin.unknown != Lit::FALSE) {
            // An x of the revised design may turn out to be either value.
            let is_x = [clock.unknown, forced.unknown]
                .into_iter()
                .fold(loads_x, |any, own| xag.or(any, own));
            state.next = xag.mux(is_x, self.free.take(), state.next);
        }
    }

    fn pair(&mut self, both: [usize; 2], is_inverted: bool, is_guessed: bool) {
        let states = &mut self.machine.states;
        if both.iter().all(|&state| states[state].partner.is_none()) {
            for (own, state) in [(both[0], both[1]), (both[1], both[0])] {
                states[own].partner = Some(Partner { state, is_inverted, is_guessed });
            }
        }
    }
}
