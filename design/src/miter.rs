//! The miter: both designs over shared inputs, with a pair for each thing that must agree.

use serde::{Deserialize, Serialize};

use crate::matching::{Correspondence, Partners};
use crate::{Design, Error, Matching, Reset, list_names};
use fastlec_core::engine::{Obligation, Pair};
use fastlec_core::xag::{Lit, Node, Xag};

/// The input that ABC adds to clock all registers when it writes Verilog.
const ABC_CLOCK: &str = "clock";

/// What is to be proved about one design or two.
#[derive(Clone, Debug)]
pub struct Miter {
    obligation: Obligation,
    /// The gold design, then the revised one if there is one.
    pub(crate) sides: Vec<Side>,
    /// What each pair of the obligation compares.
    pub(crate) points: Vec<Point>,
    /// The inputs of the revised design that have no partner. They follow the gold design's.
    extra_inputs: Vec<usize>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub design: Design,
    /// The miter's literal for each input of the design's graph.
    pub inputs: Vec<Lit>,
}

/// One comparison, in the designs' own literals.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub kind: OutputKind,
    /// Among each design's outputs or registers.
    pub positions: [usize; 2],
    pub values: [Lit; 2],
    pub dont_cares: [Lit; 2],
}

/// What a compared pair is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OutputKind {
    /// A primary output.
    Output,
    /// The next value of a register.
    NextState,
    /// The clock of a register, taken as active high.
    Clock,
    /// The value of a register at power-up.
    ResetValue,
    /// Whether a register is a latch (1) or a flip-flop (0).
    LevelSensitivity,
}

impl Miter {
    /// The claim that every output of `design` is always 0.
    pub fn single(design: Design) -> Result<Miter, Error> {
        let points = design.outputs.iter().enumerate().map(|(position, output)| Point {
            dont_cares: [output.dont_care, Lit::FALSE],
            ..Point::new(OutputKind::Output, [position; 2], [output.value, Lit::FALSE])
        });
        let points = points.collect();
        let inputs = design.xag.inputs().collect();
        Miter::assemble(vec![Side { design, inputs }], points, Vec::new(), Vec::new())
    }

    /// The claim that two designs agree on every output and register.
    pub fn new(gold: Design, revised: Design, matching: &Matching) -> Result<Miter, Error> {
        let Correspondence { inputs, outputs, registers, stand_ins, mut warnings } =
            matching.apply([&gold, &revised])?;
        let mut shared = vec![None; revised.xag.num_inputs()];
        let mut is_shared =
            [&gold, &revised].map(|design| vec![false; design.xag.num_inputs() + 1]);
        for (all, offsets) in
            [(&inputs, [0, 0]), (&registers, [gold.inputs.len(), revised.inputs.len()])]
        {
            for partners in all {
                let (left, right) = (offsets[0] + partners.gold, offsets[1] + partners.revised);
                shared[right] = Some(gold.xag.input(left) ^ partners.is_inverted);
                (is_shared[0][left + 1], is_shared[1][right + 1]) = (true, true);
            }
        }
        let mut gold_inputs: Vec<Lit> = gold.xag.inputs().collect();
        for &(register, stand_in) in &stand_ins[0] {
            gold_inputs[gold.inputs.len() + register] = stand_in;
        }
        for &(register, stand_in) in &stand_ins[1] {
            let leader = stand_in.node().index().checked_sub(1);
            let value = leader.map_or(Some(Lit::FALSE), |position| shared[position]);
            shared[revised.inputs.len() + register] =
                value.map(|lit| lit ^ stand_in.is_complemented());
        }
        let mut extra_inputs = Vec::new();
        let revised_inputs = shared.iter().enumerate().map(|(position, partner)| {
            partner.unwrap_or_else(|| {
                extra_inputs.push(position);
                Node::from_index(gold.xag.num_inputs() + extra_inputs.len()).lit()
            })
        });
        let revised_inputs = revised_inputs.collect();

        let output_point = |partners: &Partners| {
            let both = [&gold.outputs[partners.gold], &revised.outputs[partners.revised]];
            Point {
                dont_cares: both.map(|output| output.dont_care),
                ..Point::new(
                    OutputKind::Output,
                    partners.positions(),
                    both.map(|output| output.value),
                )
            }
        };
        let mut points: Vec<Point> = outputs.iter().map(output_point).collect();
        let sides = vec![
            Side { inputs: gold_inputs, design: gold },
            Side { inputs: revised_inputs, design: revised },
        ];
        points.extend(register_points(&sides, &registers, &is_shared, &mut warnings));
        Miter::assemble(sides, points, extra_inputs, warnings)
    }

    fn assemble(
        sides: Vec<Side>,
        points: Vec<Point>,
        extra_inputs: Vec<usize>,
        mut warnings: Vec<String>,
    ) -> Result<Miter, Error> {
        if points.is_empty() {
            let error = Error::invalid("there is no output, so there is nothing to check");
            return Err(error.in_file(&sides[0].design.source));
        }
        let mut xag = Xag::new(sides[0].inputs.len() + extra_inputs.len());
        let mut maps = [vec![Lit::FALSE], vec![Lit::FALSE]];
        let mut allowed = Lit::TRUE;
        for (side, map) in sides.iter().zip(&mut maps) {
            *map = side.import_into(&mut xag);
            allowed =
                side.design.constraints.iter().fold(allowed, |all, c| xag.and(all, c.through(map)));
            let source = &side.design.source;
            warnings
                .extend(side.design.warnings.iter().map(|warning| format!("{source}: {warning}")));
        }
        if allowed == Lit::FALSE {
            warnings.push("the constraints allow no input at all".to_owned());
        }
        let pairs = points.iter().map(|point| {
            let [a, b] = [0, 1].map(|side| point.dont_cares[side].through(&maps[side]));
            let matters = xag.and(!a, !b);
            // A value at power-up is wrong whatever the inputs.
            let care = if point.kind == OutputKind::ResetValue {
                Lit::TRUE
            } else {
                xag.and(matters, allowed)
            };
            let [a, b] = [0, 1].map(|side| xag.and(point.values[side].through(&maps[side]), care));
            Pair(a, b)
        });
        let pairs = pairs.collect();
        Ok(Miter { obligation: Obligation::new(xag, pairs), sides, points, extra_inputs, warnings })
    }

    /// The graph and the pairs to prove. The gold design's gates come first.
    pub fn obligation(&self) -> &Obligation {
        &self.obligation
    }

    /// The name of an input of the obligation: the gold design's inputs and register states come
    /// first, then the inputs that only the revised design has.
    pub fn input_name(&self, position: usize) -> String {
        match position.checked_sub(self.sides[0].inputs.len()) {
            None => self.sides[0].design.input_name(position),
            Some(extra) => self.sides[1].design.input_name(self.extra_inputs[extra]),
        }
    }

    /// The name of the output or register that a pair of the obligation compares.
    pub fn output_name(&self, position: usize) -> String {
        let (point, gold) = (&self.points[position], &self.sides[0].design);
        match point.kind {
            OutputKind::Output => gold.output_name(point.positions[0]),
            _ => gold.input_name(gold.inputs.len() + point.positions[0]),
        }
    }

    /// What was odd about the files or their matching.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Point {
    fn new(kind: OutputKind, positions: [usize; 2], values: [Lit; 2]) -> Point {
        Point { kind, positions, values, dont_cares: [Lit::FALSE; 2] }
    }
}

impl Side {
    /// Copies the gates that matter, in their order, and returns where each node went.
    fn import_into(&self, xag: &mut Xag) -> Vec<Lit> {
        let source = &self.design.xag;
        let reached = source.reached_from(self.design.roots());
        xag.reserve(reached.iter().filter(|&&is_reached| is_reached).count());
        let mut map = vec![Lit::FALSE; source.num_nodes()];
        map[1..=self.inputs.len()].copy_from_slice(&self.inputs);
        for gate in source.gates().filter(|gate| reached[gate.index()]) {
            map[gate.index()] = xag.copy_gate(source, gate, &map);
        }
        map
    }
}

/// The next states, then whichever clocks and reset values are not plainly the same.
fn register_points(
    sides: &[Side],
    registers: &[Partners],
    is_shared: &[Vec<bool>; 2],
    warnings: &mut Vec<String>,
) -> Vec<Point> {
    let (mut next_states, mut others, mut half_stated) = (Vec::new(), Vec::new(), Vec::new());
    let mut has_added_clock = false;
    for partners in registers {
        let (at, flip) = (partners.positions(), partners.is_inverted);
        let [gold, revised] = [0, 1].map(|side| &sides[side].design.registers[at[side]]);
        let constants =
            |kind, values: [bool; 2]| Point::new(kind, at, values.map(|v| Lit::FALSE ^ v));
        next_states.push(Point::new(OutputKind::NextState, at, [gold.next, revised.next ^ flip]));
        let differing_gold_reset = match (gold.reset, revised.reset) {
            (Reset::Value(a), Reset::Value(b)) => (a != b ^ flip).then_some(a),
            (Reset::Value(a), Reset::Free) => Some(a),
            (Reset::Free, Reset::Value(b)) => Some(!b ^ flip),
            (Reset::Value(_), Reset::Unstated) | (Reset::Unstated, Reset::Value(_)) => {
                half_stated.push(sides[0].design.input_name(sides[0].design.inputs.len() + at[0]));
                None
            }
            _ => None,
        };
        others.extend(differing_gold_reset.map(|a| constants(OutputKind::ResetValue, [a, !a])));

        let (Some(a), Some(b)) = (gold.trigger, revised.trigger) else { continue };
        if a.is_level != b.is_level {
            others.push(constants(OutputKind::LevelSensitivity, [a.is_level, b.is_level]));
        }
        let clocks = [a.clock, b.clock];
        let port = |side: usize| {
            let input = clocks[side].node().index().checked_sub(1)?;
            Some(*sides[side].inputs.get(input)? ^ clocks[side].is_complemented())
        };
        let is_added = |side: usize| {
            let (node, design) = (clocks[side].node().index(), &sides[side].design);
            port(side).is_some()
                && !is_shared[side][node]
                && !clocks[side].is_complemented()
                && design.input_name(node - 1) == ABC_CLOCK
        };
        if is_added(0) || is_added(1) {
            has_added_clock = true;
        } else if port(0).is_none() || port(0) != port(1) {
            others.push(Point::new(OutputKind::Clock, at, clocks));
        }
    }
    if has_added_clock {
        warnings.push(format!(
            "`{ABC_CLOCK}` is taken to be the input that ABC adds, so those clocks are not compared"
        ));
    }
    if !half_stated.is_empty() {
        let names = list_names(half_stated);
        warnings
            .push(format!("only one design gives a reset value, so none is compared, for {names}"));
    }
    next_states.extend(others);
    next_states
}
