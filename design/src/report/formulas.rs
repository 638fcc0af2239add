//! The operators of the source as formulas: those whose words were proved, and those that held out.

use fastlec_core::engine::{Obligation, Operator, OperatorKind, Word};
use fastlec_core::sweep::Proof;
use fastlec_core::xag::{Lit, Node};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Formula;

/// The operators that are named as having held out. Those above them only wait for them.
const MOST_HELD_OUT: usize = 4;
/// How deep unnamed operands are spelled out, and the terms of one sum that are.
const MOST_DEPTH: usize = 3;
const MOST_TERMS: usize = 16;
/// A longer formula is written again without its unnamed operands.
const MOST_CHARACTERS: usize = 160;

/// The operators that have a result bit which a word-level engine has merged.
pub(super) fn proved(miter: &Obligation, proof: &Proof) -> Vec<Formula> {
    let operators = miter.operators.iter().filter(|own| count_among(own, &proof.in_words) > 0);
    Writer::new(&miter.operators).distinct_formulas(operators).collect()
}

/// The operators with a result bit that only one design has. Products and quotients come first, as
/// they are the hard ones, and then the lowest.
pub(super) fn held_out(miter: &Obligation, proof: &Proof) -> Vec<Formula> {
    let is_unmatched = |own: &&Operator| count_among(own, &proof.unmatched) > 0;
    let mut operators = Vec::from_iter(miter.operators.iter().filter(is_unmatched));
    if operators.iter().any(|own| is_hard(own)) {
        operators.retain(|own| is_hard(own));
    }
    operators.sort_by_key(|own| own.result.bits.iter().max().copied());
    Writer::new(&miter.operators)
        .distinct_formulas(operators.into_iter())
        .take(MOST_HELD_OUT)
        .collect()
}

fn is_hard(operator: &Operator) -> bool {
    use OperatorKind::{Divide, Multiply, Remainder, SumOfProducts};
    matches!(operator.kind, Multiply | Divide | Remainder | SumOfProducts { .. })
}

fn count_among(operator: &Operator, nodes: &[Node]) -> usize {
    operator.result.bits.iter().filter(|bit| nodes.binary_search(&bit.node()).is_ok()).count()
}

struct Writer<'a> {
    /// The operators, by the lowest bit of their result.
    sources: FxHashMap<Lit, Vec<&'a Operator>>,
}

impl<'a> Writer<'a> {
    fn new(operators: &'a [Operator]) -> Writer<'a> {
        let mut sources: FxHashMap<Lit, Vec<&Operator>> = FxHashMap::default();
        for operator in operators.iter().filter(|own| own.dropped_bits == 0) {
            sources.entry(operator.result.bits[0]).or_default().push(operator);
        }
        Writer { sources }
    }

    /// Two designs that share a line, and the frames of an induction, give one formula.
    fn distinct_formulas(
        &self,
        operators: impl Iterator<Item = &'a Operator>,
    ) -> impl Iterator<Item = Formula> {
        let mut seen = FxHashSet::default();
        let formulas = operators.map(|operator| self.formula(operator));
        formulas.filter(move |own| seen.insert((own.text.clone(), own.file.clone(), own.line)))
    }

    fn formula(&self, operator: &Operator) -> Formula {
        let (low, mut value) = (operator.dropped_bits, self.expression(operator, 0));
        if value.len() > MOST_CHARACTERS {
            value = self.expression(operator, MOST_DEPTH);
        }
        let name = operator.result.name.as_deref().unwrap_or("result");
        let left = match operator.result.bits.len() {
            1 if low == 0 => name.to_owned(),
            1 => format!("{name}[{low}]"),
            width => format!("{name}[{}:{low}]", low + width - 1),
        };
        let text = if low == 0 {
            format!("{left} = {value}")
        } else {
            format!("{left} = ({value}) >> {low}")
        };
        let is_placed = operator.line > 0 && !operator.file.is_empty();
        Formula {
            text,
            file: is_placed.then(|| operator.file.to_string()),
            line: is_placed.then_some(operator.line),
        }
    }

    fn expression(&self, operator: &Operator, depth: usize) -> String {
        let operand = |at: usize| self.operand(&operator.operands[at], operator, depth);
        let between = match operator.kind {
            OperatorKind::SumOfProducts { added } => {
                return self.sum_of_products(operator, added, depth);
            }
            OperatorKind::Negate => return format!("-{}", operand(0)),
            OperatorKind::Select => {
                return format!("{} ? {} : {}", operand(0), operand(1), operand(2));
            }
            OperatorKind::Add => " + ",
            OperatorKind::Subtract => " - ",
            OperatorKind::Multiply => "*",
            OperatorKind::Divide => " / ",
            OperatorKind::Remainder => " % ",
            OperatorKind::ShiftLeft => " << ",
            OperatorKind::ShiftRight => " >> ",
            OperatorKind::Less => " < ",
            OperatorKind::LessOrEqual => " <= ",
            OperatorKind::Equal => " == ",
            OperatorKind::NotEqual => " != ",
            _ => return "...".to_owned(),
        };
        format!("{}{between}{}", operand(0), operand(1))
    }

    fn sum_of_products(&self, operator: &Operator, added: usize, depth: usize) -> String {
        let mut text = String::new();
        for (at, factors) in operator.operands.chunks_exact(2).enumerate() {
            text += match (at == 0, at < added) {
                _ if at == MOST_TERMS => return text + " + ...",
                (true, true) => "",
                (true, false) => "-",
                (false, true) => " + ",
                (false, false) => " - ",
            };
            text += &self.operand(&factors[0], operator, depth);
            if factors[1].bits != [Lit::TRUE] || factors[1].is_signed {
                text += &format!("*{}", self.operand(&factors[1], operator, depth));
            }
        }
        text
    }

    fn operand(&self, word: &Word, reader: &Operator, depth: usize) -> String {
        if let Some(name) = &word.name {
            return name.to_string();
        }
        if word.bits.iter().all(|bit| bit.is_constant()) {
            let value = word
                .bits
                .iter()
                .rfold(BigInt::ZERO, |high, &bit| 2 * high + u8::from(bit == Lit::TRUE));
            let is_negative = word.is_signed && word.bits.last() == Some(&Lit::TRUE);
            return (value - (BigInt::from(u8::from(is_negative)) << word.bits.len())).to_string();
        }
        let is_source = |own: &&&Operator| {
            !std::ptr::eq(**own, reader)
                && own.result.bits.iter().zip(&word.bits).all(|(a, b)| a == b)
        };
        match self.sources.get(&word.bits[0]).into_iter().flatten().find(is_source) {
            Some(source) if depth < MOST_DEPTH => {
                let value = self.expression(source, depth + 1);
                let binds_tighter = source.kind == OperatorKind::Multiply && !is_hard(reader);
                if binds_tighter { value } else { format!("({value})") }
            }
            _ => "...".to_owned(),
        }
    }
}
