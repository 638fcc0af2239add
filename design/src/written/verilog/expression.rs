//! From expressions to cells, by Verilog's rules of width and sign.
//!
//! Verilog widens operands to the width of their whole context, often 32 bits because of a bare
//! number. The low bits of most operators depend only on the low bits of their operands, so each is
//! built just as wide as what is used of it.

use super::syntax::{Expression, Form};
use super::{Named, Unfolding};
use crate::Error;
use crate::written::folding::{constant, number, resized};
use crate::written::{Bits, Kind, Net, UNKNOWN, ZERO};

/// The width and the sign of an expression, or of its context.
#[derive(Clone, Copy)]
struct Shape {
    width: usize,
    is_signed: bool,
}

const BIT: Shape = Shape { width: 1, is_signed: false };

const OPERATORS: [(&str, Kind); 24] = [
    ("&", Kind::And),
    ("|", Kind::Or),
    ("^", Kind::Xor),
    ("~&", Kind::Nand),
    ("~|", Kind::Nor),
    ("~^", Kind::Xnor),
    ("^~", Kind::Xnor),
    ("&&", Kind::And),
    ("||", Kind::Or),
    ("!", Kind::Nor),
    ("+", Kind::Add),
    ("-", Kind::Subtract),
    ("*", Kind::Multiply),
    ("/", Kind::Divide),
    ("%", Kind::Remainder),
    ("==", Kind::Equal),
    ("!=", Kind::Unequal),
    ("<", Kind::Less),
    ("<=", Kind::AtMost),
    (">", Kind::Greater),
    (">=", Kind::AtLeast),
    ("<<", Kind::ShiftLeft),
    (">>", Kind::ShiftRight),
    (">>>", Kind::ShiftRight),
];

fn kind_of(symbol: &str) -> Kind {
    OPERATORS.iter().find(|(own, _)| *own == symbol).map_or(Kind::Not, |(_, kind)| *kind)
}

fn is_comparison(symbol: &str) -> bool {
    matches!(symbol, "==" | "!=" | "<" | "<=" | ">" | ">=")
}

impl<'a> Unfolding<'a, '_> {
    /// An expression that stands alone.
    pub(super) fn value(&mut self, expression: &Expression<'a>) -> Result<Named, Error> {
        let shape = self.shape(expression)?;
        Ok(Named::nameless(self.bits(expression, shape, shape.width)?, shape.is_signed))
    }

    /// An expression as it is assigned to `width` bits.
    pub(super) fn assigned(
        &mut self,
        expression: &Expression<'a>,
        width: usize,
    ) -> Result<Bits, Error> {
        let shape = self.shape(expression)?;
        self.bits(expression, Shape { width: shape.width.max(width), ..shape }, width)
    }

    pub(super) fn integer(&mut self, expression: &Expression<'a>) -> Result<i32, Error> {
        let value = self.value(expression)?;
        let known =
            number(&value.wire.bits, value.is_signed).and_then(|known| known.try_into().ok());
        known.map_or_else(|| self.builder.refuse("an index or a bound that is no constant"), Ok)
    }

    pub(super) fn condition(&mut self, expression: &Expression<'a>) -> Result<Net, Error> {
        let bits = self.value(expression)?.wire.bits;
        self.reduce(Kind::Or, bits)
    }

    /// One gate over all the bits.
    pub(super) fn reduce(&mut self, kind: Kind, bits: Bits) -> Result<Net, Error> {
        let kind = match bits[..] {
            [bit] if kind == kind.uninverted() => return Ok(bit),
            [_] => Kind::Not,
            _ => kind,
        };
        Ok(self.builder.gates(kind, bits.into_iter().map(|bit| vec![bit]).collect())?[0])
    }

    /// The nets that an assignment drives.
    pub(super) fn targets(&mut self, target: &Expression<'a>) -> Result<Bits, Error> {
        if target.form != Form::Concatenation {
            let bits = self.place(target)?.wire.bits;
            return match bits[0] {
                ..=UNKNOWN => {
                    self.builder.refuse("an assignment to a parameter or a loop's counter")
                }
                _ => Ok(bits),
            };
        }
        let mut bits = Bits::new();
        for part in target.operands.iter().rev() {
            bits.extend(self.targets(part)?);
        }
        Ok(bits)
    }

    /// A wire, an element of an array, or a part of either at a constant index.
    fn place(&mut self, expression: &Expression<'a>) -> Result<Named, Error> {
        let found = match (&expression.form, &expression.operands[..]) {
            (Form::Name(name), _) => match self.find(name) {
                Some(named) => named.clone(),
                None => self.add_wire(name, None, false)?,
            },
            (Form::Select(separator), [whole, first, rest @ ..]) => {
                let first = self.integer(first)?;
                if let (Form::Name(name), []) = (&whole.form, rest)
                    && let Some(element) = self.find(&format!("{name}[{first}]"))
                    && self.find(name).is_none()
                {
                    element.clone()
                } else {
                    let last = match rest {
                        [last] if *separator == ":" => self.integer(last)?,
                        [width] => first.saturating_add(self.integer(width)?.saturating_sub(1)),
                        _ => first,
                    };
                    self.part(whole, [first, last])?
                }
            }
            _ => return self.builder.refuse("an assignment to this"),
        };
        self.builder.spend(found.wire.bits.len() / 8).map(|()| found)
    }

    fn part(&mut self, whole: &Expression<'a>, ends: [i32; 2]) -> Result<Named, Error> {
        let wire = self.place(whole)?.wire;
        let is_inside =
            |&[a, b]: &[i32; 2]| ends.iter().all(|end| (a.min(b)..=a.max(b)).contains(end));
        let Some([_, right]) = wire.range.filter(is_inside) else {
            return self.builder.refuse("an index outside its vector");
        };
        let [a, b] = ends.map(|end| end.abs_diff(right) as usize);
        Ok(Named::nameless(wire.bits[a.min(b)..=a.max(b)].to_vec(), false))
    }

    /// Whether an expression reads only numbers, parameters and counters.
    fn is_constant(&self, expression: &Expression<'a>) -> bool {
        match expression.form {
            Form::Name(name) => self.find(name).is_some_and(|own| own.wire.bits[0] <= UNKNOWN),
            _ => expression.operands.iter().all(|operand| self.is_constant(operand)),
        }
    }

    fn is_place(&self, expression: &Expression<'a>) -> bool {
        match expression.form {
            Form::Select("") => self.is_constant(&expression.operands[1]),
            ref form => matches!(form, Form::Name(_) | Form::Select(_)),
        }
    }

    fn shape(&mut self, expression: &Expression<'a>) -> Result<Shape, Error> {
        self.builder.spend(1)?;
        let operands = &expression.operands[..];
        let shape = match expression.form {
            _ if self.is_place(expression) => {
                let named = self.place(expression)?;
                Shape { width: named.wire.bits.len(), is_signed: named.is_signed }
            }
            Form::Number { ref bits, is_signed, .. } => Shape { width: bits.len(), is_signed },
            Form::Concatenation => {
                let widths = operands.iter().map(|part| Ok(self.shape(part)?.width));
                Shape { width: widths.sum::<Result<_, Error>>()?, is_signed: false }
            }
            Form::Replication => {
                let count = self.integer(&operands[0])?.max(0) as usize;
                Shape {
                    width: self.shape(&operands[1])?.width.saturating_mul(count),
                    is_signed: false,
                }
            }
            Form::Call("$clog2") => Shape { width: 32, is_signed: true },
            Form::Call(name) => Shape { is_signed: name == "$signed", ..self.shape(&operands[0])? },
            Form::Unary("~" | "-" | "+") | Form::Binary("<<" | ">>" | ">>>") => {
                self.shape(&operands[0])?
            }
            Form::Conditional => self.common_shape(&operands[1..])?,
            Form::Binary(symbol) if !is_comparison(symbol) && !matches!(symbol, "&&" | "||") => {
                self.common_shape(operands)?
            }
            _ => BIT,
        };
        if (1..=4096).contains(&shape.width) {
            Ok(shape)
        } else {
            self.builder.refuse("a value of this width")
        }
    }

    fn common_shape(&mut self, operands: &[Expression<'a>]) -> Result<Shape, Error> {
        operands.iter().try_fold(Shape { width: 0, is_signed: true }, |all, operand| {
            let own = self.shape(operand)?;
            Ok(Shape { width: all.width.max(own.width), is_signed: all.is_signed && own.is_signed })
        })
    }

    /// The lowest `width` bits of an expression in its context.
    fn bits(
        &mut self,
        expression: &Expression<'a>,
        context: Shape,
        width: usize,
    ) -> Result<Bits, Error> {
        self.builder.descend()?;
        self.builder.spend(width / 8)?;
        let (operands, line) = (&expression.operands[..], expression.line);
        let bits = match expression.form {
            Form::Number { ref bits, fill, .. } if fill != ZERO => {
                [&bits[..], &vec![fill; width]].concat()
            }
            Form::Number { ref bits, .. } => bits.clone(),
            Form::Name(_) | Form::Select(_) => self.read(expression)?,
            Form::Concatenation => {
                let parts = operands.iter().rev().map(|part| Ok(self.value(part)?.wire.bits));
                parts.collect::<Result<Vec<_>, Error>>()?.concat()
            }
            Form::Replication => {
                let count = self.integer(&operands[0])?.max(0) as usize;
                self.value(&operands[1])?.wire.bits.repeat(count)
            }
            Form::Call("$clog2") => {
                let count = self.integer(&operands[0])?.max(1) as u32;
                constant(count.next_power_of_two().ilog2().into(), 32)
            }
            Form::Call(_) => self.value(&operands[0])?.wire.bits,
            Form::Conditional => {
                let select = self.condition(&operands[0])?;
                let [high, low] = self.pair(&operands[1..], context, width)?;
                self.builder.line = line;
                self.builder.mux(select, low, high)?
            }
            Form::Unary(symbol) => self.unary(symbol, expression, context, width)?,
            Form::Binary(symbol) => self.binary(symbol, expression, context, width)?,
        };
        self.builder.ascend();
        Ok(resized(bits, width, context.is_signed))
    }

    fn pair(
        &mut self,
        operands: &[Expression<'a>],
        context: Shape,
        width: usize,
    ) -> Result<[Bits; 2], Error> {
        Ok([self.bits(&operands[0], context, width)?, self.bits(&operands[1], context, width)?])
    }

    fn read(&mut self, expression: &Expression<'a>) -> Result<Bits, Error> {
        let is_fixed = self.is_place(expression);
        let wire = self.place(if is_fixed { expression } else { &expression.operands[0] })?.wire;
        let now = |&net| self.process.as_ref().map_or(net, |assigned| assigned.now(net));
        let bits = wire.bits.iter().map(now).collect();
        if is_fixed {
            return Ok(bits);
        }
        // A bit at a variable index is the lowest bit of a shift.
        if !matches!(wire.range, Some([left, 0]) if left >= 0) {
            return self.builder.refuse("a variable index into this");
        }
        let index = self.value(&expression.operands[1])?.wire.bits;
        self.builder.shift(Kind::ShiftRight, bits, index, false, 1)
    }

    fn unary(
        &mut self,
        symbol: &str,
        expression: &Expression<'a>,
        context: Shape,
        width: usize,
    ) -> Result<Bits, Error> {
        let operand = &expression.operands[0];
        let cells = self.builder.block.cells.len();
        let bits = match symbol {
            "~" | "-" | "+" => self.bits(operand, context, width)?,
            _ => self.value(operand)?.wire.bits,
        };
        self.builder.line = expression.line;
        // An inverter on the gate that its own operand has just made turns that into its opposite.
        if (symbol == "~" || symbol == "!" && bits.len() == 1)
            && let Some(cell) = self.builder.block.cells[cells..].last_mut()
            && matches!(cell.kind, Kind::And | Kind::Or | Kind::Xor)
            && matches!(operand.form, Form::Binary(_))
            && cell.outputs[0] == bits
        {
            (cell.kind, cell.is_spelled_apart) = (cell.kind.inverted(), true);
            return Ok(bits);
        }
        match symbol {
            "+" => Ok(bits),
            "-" => {
                self.builder.operator(Kind::Subtract, [vec![ZERO], bits], context.is_signed, width)
            }
            "~" => self.builder.gates(Kind::Not, vec![bits]),
            _ => Ok(vec![self.reduce(kind_of(symbol), bits)?]),
        }
    }

    fn binary(
        &mut self,
        symbol: &str,
        expression: &Expression<'a>,
        context: Shape,
        width: usize,
    ) -> Result<Bits, Error> {
        let (kind, operands) = (kind_of(symbol), &expression.operands[..]);
        if kind.is_gate() {
            let mut inputs = Vec::new();
            for operand in operands {
                inputs.push(match symbol {
                    "&&" | "||" => vec![self.condition(operand)?],
                    _ => self.bits(operand, context, width)?,
                });
            }
            self.builder.line = expression.line;
            return self.builder.gates(kind, inputs);
        }
        if let Kind::ShiftLeft | Kind::ShiftRight = kind {
            let used = if kind == Kind::ShiftLeft { width } else { context.width };
            let bits = self.bits(&operands[0], context, used)?;
            let amount = self.value(&operands[1])?.wire.bits;
            self.builder.line = expression.line;
            return self.builder.shift(
                kind,
                bits,
                amount,
                symbol == ">>>" && context.is_signed,
                width,
            );
        }
        let context = if is_comparison(symbol) { self.common_shape(operands)? } else { context };
        let used = if matches!(symbol, "+" | "-" | "*") { width } else { context.width };
        let inputs = self.pair(operands, context, used)?;
        self.builder.line = expression.line;
        self.builder.operator(
            kind,
            inputs,
            context.is_signed,
            if is_comparison(symbol) { 1 } else { width },
        )
    }
}
