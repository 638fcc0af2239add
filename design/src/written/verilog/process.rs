//! `always` blocks. Each branch is followed alone, and multiplexers then choose among the results.

use rustc_hash::FxHashMap;

use super::Unfolding;
use super::syntax::{Action, Expression, Statement};
use crate::Error;
use crate::written::folding::{number, resized};
use crate::written::{Bits, Kind, Net, ONE};

/// What a block has assigned so far.
#[derive(Clone, Default)]
pub(super) struct Assigned {
    /// By target. The second value is the one that later statements of the block read.
    values: FxHashMap<Net, [Net; 2]>,
}

impl Assigned {
    pub fn set(&mut self, targets: &[Net], values: &[Net], is_blocking: bool) {
        for (&target, &value) in targets.iter().zip(values) {
            let now = if is_blocking { value } else { self.now(target) };
            self.values.insert(target, [value, now]);
        }
    }

    pub fn now(&self, net: Net) -> Net {
        self.both(net)[1]
    }

    /// What is not assigned keeps its value.
    fn both(&self, net: Net) -> [Net; 2] {
        self.values.get(&net).copied().unwrap_or([net; 2])
    }

    fn last(&self, nets: &[Net]) -> Bits {
        nets.iter().map(|&net| self.both(net)[0]).collect()
    }
}

/// The statement inside any number of `begin` and `end`.
fn unwrapped<'a>(mut statement: &'a Statement<'a>) -> &'a Statement<'a> {
    while let Action::Block(_, body) = &statement.action
        && let [only] = &body[..]
    {
        statement = only;
    }
    statement
}

impl<'a> Unfolding<'a, '_> {
    /// What stands assigned after `body`, given what did before.
    fn follow(&mut self, body: &'a Statement<'a>, before: Assigned) -> Result<Assigned, Error> {
        self.builder.spend(before.values.len())?;
        self.process = Some(before);
        self.statement(body)?;
        Ok(self.process.take().unwrap_or_default())
    }

    /// For each wire, those of its bits that are `chosen`, if there are any.
    fn by_wire(&mut self, chosen: &dyn Fn(Net) -> bool) -> Result<Vec<Bits>, Error> {
        self.builder.spend(
            self.builder.block.wires.iter().map(|wire| wire.bits.len()).sum::<usize>() / 8,
        )?;
        let wires = self.builder.block.wires.iter();
        let parts =
            wires.map(|wire| Bits::from_iter(wire.bits.iter().copied().filter(|&net| chosen(net))));
        Ok(parts.filter(|bits| !bits.is_empty()).collect())
    }

    /// Takes the first of the `arms` whose condition holds, and else `otherwise`.
    pub(super) fn choose(
        &mut self,
        arms: &[(Net, &'a Statement<'a>)],
        otherwise: Option<&'a Statement<'a>>,
        line: u32,
    ) -> Result<(), Error> {
        let Some(before) = self.process.take() else {
            return self.builder.refuse("a choice outside an `always` block");
        };
        let mut low = match otherwise {
            Some(body) => self.follow(body, before.clone())?,
            None => before.clone(),
        };
        for &(select, body) in arms.iter().rev() {
            let high = self.follow(body, before.clone())?;
            self.builder.line = line;
            for targets in self.by_wire(&|net| low.both(net) != high.both(net))? {
                let choices = |at: usize| {
                    [&low, &high]
                        .map(|side| Bits::from_iter(targets.iter().map(|&net| side.both(net)[at])))
                };
                let ([a, b], [c, d]) = (choices(0), choices(1));
                let is_same = a == c && b == d;
                let last = self.builder.mux(select, a, b)?;
                let now = if is_same { last.clone() } else { self.builder.mux(select, c, d)? };
                for (at, &target) in targets.iter().enumerate() {
                    low.values.insert(target, [last[at], now[at]]);
                }
            }
        }
        self.process = Some(low);
        Ok(())
    }

    pub(super) fn case(
        &mut self,
        subject: &Expression<'a>,
        arms: &'a [(Vec<Expression<'a>>, Statement<'a>)],
        line: u32,
    ) -> Result<(), Error> {
        let subject = self.value(subject)?;
        if subject.is_signed {
            return self.builder.refuse("a `case` on a signed value");
        }
        let (subject, mut labelled, mut otherwise) = (subject.wire.bits, Vec::new(), None);
        for (labels, body) in arms {
            let values = labels.iter().map(|label| Ok(self.value(label)?.wire.bits));
            match values.collect::<Result<Vec<_>, Error>>()? {
                values if values.is_empty() => otherwise = Some(body),
                values => labelled.push((values, body)),
            }
        }
        // Where the labels leave no value out, the last arm needs no test, and no latch arises.
        if is_exhaustive(subject.len(), labelled.iter().flat_map(|(values, _)| values)) {
            otherwise = labelled.pop().map(|(_, body)| body);
        }
        let mut tested = Vec::new();
        for (values, body) in labelled {
            self.builder.line = body.line;
            let mut matches = Bits::new();
            for value in values {
                matches.extend(self.builder.operator(
                    Kind::Equal,
                    [subject.clone(), value],
                    false,
                    1,
                )?);
            }
            tested.push((self.reduce(Kind::Or, matches)?, body));
        }
        self.choose(&tested, otherwise, line)
    }

    pub(super) fn always(
        &mut self,
        edges: &[(Expression<'a>, bool)],
        body: &'a Statement<'a>,
    ) -> Result<(), Error> {
        let (line, first_cell) = (self.builder.line, self.builder.block.cells.len());
        match (edges, &unwrapped(body).action) {
            ([], _) => {
                let assigned = self.follow(body, Assigned::default())?;
                self.builder.line = line;
                let is_target = |net: Net| assigned.values.contains_key(&net);
                let choices = self.builder.block.cells[first_cell..]
                    .iter()
                    .filter(|cell| cell.kind == Kind::Mux);
                if choices.flat_map(|cell| cell.inputs[1..].concat()).any(is_target) {
                    return self.builder.refuse("a latch, which an `if` without an `else` makes,");
                }
                let targets = self.by_wire(&is_target)?.concat();
                self.builder.drive(&targets, &assigned.last(&targets))
            }
            ([clock], _) => self.registers(clock, body, None, line),
            ([first, second], Action::If(condition, branches)) => {
                let clock = if mentions(condition, &first.0) { second } else { first };
                let reset =
                    (self.condition(condition)?, self.follow(&branches[0], Assigned::default())?);
                self.registers(clock, &branches[1], Some(reset), line)
            }
            _ => self.builder.refuse("a register with these controls"),
        }
    }

    fn registers(
        &mut self,
        (clock, is_falling): &(Expression<'a>, bool),
        body: &'a Statement<'a>,
        reset: Option<(Net, Assigned)>,
        line: u32,
    ) -> Result<(), Error> {
        let clock = resized(self.value(clock)?.wire.bits, 1, false);
        let loaded = self.follow(body, Assigned::default())?;
        self.builder.line = line;
        let is_reset =
            |net| reset.as_ref().is_some_and(|(_, forced)| forced.values.contains_key(&net));
        for targets in self.by_wire(&|net| loaded.values.contains_key(&net) || is_reset(net))? {
            let mut inputs = vec![loaded.last(&targets), clock.clone()];
            inputs.extend(
                reset.iter().flat_map(|(active, forced)| [vec![*active], forced.last(&targets)]),
            );
            let state = self.builder.cell(Kind::Register, inputs, targets.len())?;
            self.builder.last_cell().is_falling = *is_falling;
            self.builder.drive(&targets, &state)?;
        }
        Ok(())
    }

    pub(super) fn initial(&mut self, body: &'a Statement<'a>) -> Result<(), Error> {
        for (target, [value, _]) in self.follow(body, Assigned::default())?.values {
            self.builder.ones.extend((value == ONE).then_some(target));
        }
        Ok(())
    }
}

fn mentions(expression: &Expression<'_>, signal: &Expression<'_>) -> bool {
    expression.form == signal.form
        || expression.operands.iter().any(|operand| mentions(operand, signal))
}

/// Whether each value of `width` bits is among the labels.
fn is_exhaustive<'a>(width: usize, labels: impl Iterator<Item = &'a Bits>) -> bool {
    let values: Vec<i64> = labels.filter_map(|bits| number(bits, false)).collect();
    width <= 10 && (0..1 << width).all(|value| values.contains(&value))
}
