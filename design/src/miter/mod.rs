//! The miter: both designs over shared inputs, with a pair for each thing that must agree.

pub(crate) mod frame;
mod points;
mod wires;

use fastlec_core::engine::Obligation;
use fastlec_core::xag::{Lit, Node, Xag};

pub use points::OutputKind;
pub(crate) use points::{Point, has_added_clock, pair_of};

use crate::matching::{Correspondence, Partners};
use crate::{Design, Edition, Error, Matching, Notes, Value};
use frame::Binding;
use points::RegisterPoints;

/// What is to be proved about one design or two.
#[derive(Clone, Debug)]
pub struct Miter {
    obligation: Obligation,
    /// The gold design, then the revised one if there is one.
    pub(crate) sides: Vec<Side>,
    /// What each pair of the obligation compares.
    pub(crate) points: Vec<Point>,
    /// The inputs of the revised design that have no partner. They follow the gold design's.
    pub(crate) extra_inputs: Vec<usize>,
    pub(crate) correspondence: Correspondence,
    /// For each point at which the gold design may be x, when that frees the revised one.
    pub(crate) excused: Vec<Lit>,
    pub(crate) notes: Notes,
    /// How many of the assumptions hold however the registers are related.
    general_assumptions: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub design: Design,
    /// The miter's literal for each input of the design's graph.
    pub inputs: Vec<Lit>,
}

/// Each input of the design's graph as the miter's input in the same place.
fn own_bindings(design: &Design) -> Vec<Binding> {
    let bind = |(at, input)| match at < design.inputs.len() {
        true => Binding::Fixed(input),
        false => Binding::Stores(input),
    };
    design.xag.inputs().enumerate().map(bind).collect()
}

impl Miter {
    /// The claim that every output of `design` is always 0.
    pub fn single(design: Design) -> Result<Miter, Error> {
        if let Some(fault) = design.outputs.iter().find_map(|output| output.undriven.clone()) {
            return Err(fault.in_file(&design.source));
        }
        let points = design.outputs.iter().enumerate().take(design.num_own_outputs());
        let points = points.map(|(position, output)| Point {
            dont_cares: [output.dont_care, Lit::FALSE],
            ..Point::new(OutputKind::Output, [position; 2], [output.value, Value::ZERO])
        });
        let (points, bindings) = (points.collect(), vec![own_bindings(&design)]);
        Miter::assemble(vec![design], bindings, Vec::new(), Correspondence::default(), points)
    }

    /// The claim that two designs agree on every output and register. If registers are left without
    /// a partner, a check looks for a relation between the two states, and proves that.
    pub fn new(gold: Design, revised: Design, matching: &Matching) -> Result<Miter, Error> {
        let mut designs = [gold, revised];
        let correspondence = matching.apply(&mut designs)?;
        let (bindings, extra_inputs) = bind(&designs, &correspondence);
        let output_point = |partners: &Partners| {
            let at = partners.positions();
            let both = [0, 1].map(|side| &designs[side].outputs[at[side]]);
            // An output that was merely forgotten must not excuse whatever the other design does.
            if let Some(fault) =
                both[0].undriven.clone().filter(|_| both[1].value.unknown != Lit::TRUE)
            {
                return Err(fault.in_file(&designs[0].source));
            }
            let point = Point::new(OutputKind::Output, at, both.map(|output| output.value));
            Ok(Point { dont_cares: both.map(|output| output.dont_care), ..point })
        };
        let points = correspondence.outputs.iter().map(output_point).collect::<Result<_, _>>()?;
        Miter::assemble(designs.into(), bindings.into(), extra_inputs, correspondence, points)
    }

    fn assemble(
        mut designs: Vec<Design>,
        bindings: Vec<Vec<Binding>>,
        extra_inputs: Vec<usize>,
        mut correspondence: Correspondence,
        mut points: Vec<Point>,
    ) -> Result<Miter, Error> {
        designs.iter_mut().for_each(|design| design.xag.shrink());
        let mut xag = Xag::new(designs[0].xag.num_inputs() + extra_inputs.len());
        let roots: Vec<Vec<Lit>> = designs.iter().map(|design| design.roots().collect()).collect();
        let mut maps = frame::build(&mut xag, &Vec::from_iter(&designs), bindings, &roots)
            .expect("a register follows only a register that stands for itself");
        maps.resize(2, vec![Lit::FALSE]);
        let mut notes = std::mem::take(&mut correspondence.notes);
        let mut register_notes = Notes::default();
        let is_first = designs[0].edition == Edition::First;
        if let [gold, revised] = &designs[..] {
            // The first edition knew two clocks to be the same only if they were one input.
            let place = |side: usize, value: Value| {
                let is_input =
                    !designs[side].xag.is_gate(value.bit.node()) && !value.bit.is_constant();
                (!is_first || is_input).then(|| value.through(&maps[side]))
            };
            let (designs, correspondence) = ([gold, revised], &correspondence);
            points.extend(
                RegisterPoints { designs, correspondence, place: &place }.list(&mut register_notes),
            );
        }
        if points.is_empty() {
            let error = Error::invalid("there is no output, so there is nothing to check");
            return Err(error.in_file(&designs[0].source));
        }
        for point in points.iter_mut().filter(|_| is_first) {
            point.values = point.values.map(|value| Value::known(value.bit));
        }

        let mut allowed = Lit::TRUE;
        for (design, map) in designs.iter().zip(&maps) {
            allowed =
                design.constraints.iter().fold(allowed, |all, c| xag.and(all, c.through(map)));
            notes.append_about(&design.source, &design.notes);
        }
        note_constraints(&designs, allowed, &mut notes);
        let general_assumptions = notes.assumptions.len();
        notes.append(register_notes);
        let (mut pairs, mut excused) = (Vec::with_capacity(points.len()), Vec::new());
        for point in &points {
            let [a, b] = [0, 1].map(|side| point.dont_cares[side].through(&maps[side]));
            let values = [0, 1].map(|side| point.values[side].through(&maps[side]));
            let matters = xag.and(!a, !b);
            // A value at power-up is wrong whatever the inputs.
            let mut care = if point.kind == OutputKind::ResetValue {
                Lit::TRUE
            } else {
                xag.and(matters, allowed)
            };
            if designs.len() > 1 && values[0].unknown != Lit::FALSE {
                let is_x = xag.and(values[0].unknown, !values[0].floating);
                excused.extend(Some(xag.and(care, is_x)).filter(|&when| when != Lit::FALSE));
                care = xag.and(care, !is_x);
            }
            pairs.push(pair_of(&mut xag, values, care));
        }
        let mut obligation = Obligation::new(xag, pairs);
        for ((design, map), mut roots) in designs.iter().zip(&mut maps).zip(roots) {
            frame::add_low_bits(&mut obligation.xag, design, map, &mut roots);
            obligation.operators.extend(frame::operators(design, map, roots));
        }
        obligation.xag.shrink();
        let side = |(design, map): (Design, &Vec<Lit>)| Side {
            inputs: map[1..=design.xag.num_inputs()].to_vec(),
            design,
        };
        let sides = designs.into_iter().zip(&maps).map(side).collect();
        Ok(Miter {
            obligation,
            sides,
            points,
            extra_inputs,
            correspondence,
            excused,
            notes,
            general_assumptions,
        })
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
            _ => gold.register_name(point.positions[0]),
        }
    }

    /// What was odd about the files or their matching.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// Whether an input of the obligation is the state of a register, in either design.
    pub(crate) fn is_state(&self, position: usize) -> bool {
        match position.checked_sub(self.sides[0].inputs.len()) {
            None => self.states().contains(&position),
            Some(extra) => self.extra_inputs[extra] >= self.sides[1].design.inputs.len(),
        }
    }

    pub(crate) fn assumptions_about_ports(&self) -> &[String] {
        &self.notes.assumptions[..self.general_assumptions]
    }

    /// What a verdict on this miter takes for granted.
    #[doc(hidden)]
    pub fn assumptions(&self) -> &[String] {
        &self.notes.assumptions
    }
}

/// What each input of the two graphs stands for, and the revised one's that get an input of their own.
fn bind(designs: &[Design; 2], correspondence: &Correspondence) -> ([Vec<Binding>; 2], Vec<usize>) {
    let [gold, revised] = designs;
    let mut first = own_bindings(gold);
    let mut second = vec![None; revised.xag.num_inputs()];
    for partners in &correspondence.inputs {
        second[partners.revised] = Some(Binding::Follows(0, gold.xag.input(partners.gold)));
    }
    for partners in &correspondence.registers {
        let state = gold.state(partners.gold) ^ partners.is_inverted;
        let clocks =
            [gold.registers[partners.gold].clock, revised.registers[partners.revised].clock];
        // Where the overrides are compared, one copy of them serves both designs.
        let may_be_forced_to_x = gold.registers[partners.gold].forced_to.unknown != Lit::FALSE;
        let binding = match clocks {
            // That x is a don't-care, so the revised design's copy says what the register shows.
            [Some(_), Some(_)] if may_be_forced_to_x && gold.edition != Edition::First => {
                let shown = revised.state(partners.revised) ^ partners.is_inverted;
                first[gold.inputs.len() + partners.gold] = Binding::Follows(1, shown);
                Binding::Stores(state)
            }
            [Some(_), Some(_)] => Binding::Follows(0, state),
            _ => Binding::Stores(state),
        };
        second[revised.inputs.len() + partners.revised] = Some(binding);
    }
    for &(register, stand_in) in &correspondence.stand_ins[0] {
        first[gold.inputs.len() + register] = Binding::Follows(0, stand_in);
    }
    for &(register, stand_in) in &correspondence.stand_ins[1] {
        second[revised.inputs.len() + register] = Some(Binding::Follows(1, stand_in));
    }
    for &(input, level) in &correspondence.tied[0] {
        first[input] = Binding::Fixed(Lit::FALSE ^ level);
    }
    let mut extra_inputs = Vec::new();
    let bind = |(at, binding): (usize, Option<Binding>)| {
        binding.unwrap_or_else(|| {
            extra_inputs.push(at);
            let input = Node::from_index(gold.xag.num_inputs() + extra_inputs.len()).lit();
            if at < revised.inputs.len() { Binding::Fixed(input) } else { Binding::Stores(input) }
        })
    };
    let mut second: Vec<Binding> = second.into_iter().enumerate().map(bind).collect();
    for &(input, level) in &correspondence.tied[1] {
        second[input] = Binding::Fixed(Lit::FALSE ^ level);
    }
    ([first, second], extra_inputs)
}

fn note_constraints(designs: &[Design], allowed: Lit, notes: &mut Notes) {
    type Has = fn(&Design) -> bool;
    let kinds: [(&str, Has); 2] = [
        ("constraints", |design| !design.constraints.is_empty()),
        ("don't-cares", |design| design.outputs.iter().any(|own| own.dont_care != Lit::FALSE)),
    ];
    for (kind, has) in kinds {
        for design in designs.iter().filter(|design| has(design)) {
            let source = &design.source;
            notes.assume(format!("nothing is compared where the {kind} of {source} exclude it"));
            if !has(&designs[0]) {
                notes.warnings.push(format!(
                    "only the revised design, {source}, has {kind}, and they may hide a difference"
                ));
            }
        }
    }
    if allowed == Lit::FALSE {
        notes.warnings.push("the constraints allow no input at all".to_owned());
    }
}
