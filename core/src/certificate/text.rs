//! A finished certificate, and its text.

use std::io::{self, Write};

use super::{Conclusion, Definition, Hint, Inference, Rewrite};
use crate::engine::{Obligation, Pair};
use crate::xag::Lit;

const HEADER: &str = "fastlec certificate 2";

/// The steps that prove every pair of a miter.
#[derive(Debug)]
pub struct Certificate {
    /// The miter's inputs, gates and pairs.
    sizes: [usize; 3],
    /// Lines that say what the miter was made of, besides the designs.
    preface: Vec<String>,
    steps: Vec<Inference>,
}

impl Certificate {
    pub(crate) fn new(
        Obligation { xag, pairs, .. }: &Obligation,
        steps: Vec<Inference>,
    ) -> Certificate {
        Certificate {
            sizes: [xag.num_inputs(), xag.num_gates(), pairs.len()],
            preface: Vec::new(),
            steps,
        }
    }

    /// The same with lines before the steps, from which a reader can build the miter again.
    #[doc(hidden)]
    pub fn about(self, preface: Option<Vec<String>>) -> Certificate {
        Certificate { preface: preface.unwrap_or_default(), ..self }
    }

    /// Writes it, a line at a time.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "{HEADER}")?;
        self.preface.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        let mut line = Line(Vec::new());
        line.start("miter").numbers(self.sizes).end(&mut out)?;
        for step in &self.steps {
            match step {
                Inference::Gate(Definition { is_xor, fanins }) => {
                    line.start(if *is_xor { "xor" } else { "and" }).literals(fanins)
                }
                Inference::Twin(pair) => line.start("twin").pairs(&[*pair]),
                Inference::Table(pairs, cut) => {
                    line.start("table").pairs(pairs).colon().literals(cut)
                }
                Inference::Diagram(pairs, cut) => {
                    line.start("diagram").pairs(pairs).colon().literals(cut)
                }
                Inference::Clause(literals, hints) => {
                    line.start("clause").literals(literals).hints(hints)
                }
                Inference::Equal(pair, [forwards, backwards]) => {
                    line.start("equal").pairs(&[*pair]).hints(forwards).hints(backwards)
                }
                Inference::Word { pairs, rewrites, conclusion } => {
                    line.start("word").pairs(pairs).end(&mut out)?;
                    rewrites.iter().try_for_each(|rewrite| line.rewrite(rewrite).end(&mut out))?;
                    match conclusion {
                        Conclusion::Zero => line.start("zero"),
                        Conclusion::Below(bits) => line.start("below").numbers([*bits]),
                        Conclusion::Within(splits) => line.start("within").literals(splits),
                        Conclusion::Fits(name) => line.start("fits").literals(&[*name]),
                        Conclusion::Exact(splits) => line.start("exact").literals(splits),
                    }
                }
            }
            .end(&mut out)?;
        }
        Ok(())
    }
}

struct Line(Vec<u8>);

impl Line {
    fn start(&mut self, keyword: &str) -> &mut Line {
        self.0.clear();
        self.0.extend(keyword.as_bytes());
        self
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) -> &mut Line {
        let mut digits = itoa::Buffer::new();
        for number in numbers {
            self.0.push(b' ');
            self.0.extend(digits.format(number).as_bytes());
        }
        self
    }

    fn colon(&mut self) -> &mut Line {
        self.0.extend(b" :");
        self
    }

    fn literals(&mut self, literals: &[Lit]) -> &mut Line {
        self.numbers(literals.iter().map(|lit| lit.code()))
    }

    fn pairs(&mut self, pairs: &[Pair]) -> &mut Line {
        self.numbers(pairs.iter().flat_map(|pair| pair.sides()).map(Lit::code))
    }

    fn hints(&mut self, hints: &[Hint]) -> &mut Line {
        self.colon().numbers(hints.iter().map(|hint| match *hint {
            Hint::Gate(gate) => gate.lit().code(),
            Hint::Clause(number) => 2 * number as usize + 1,
        }))
    }

    fn rewrite(&mut self, rewrite: &Rewrite) -> &mut Line {
        match rewrite {
            Rewrite::Put(gate, cut) => self.start("put").literals(&[*gate]).colon().literals(cut),
            Rewrite::Sum(gate, both) => self.start("sum").literals(&[*gate, *both]),
            Rewrite::Flip(variable) => self.start("flip").literals(&[*variable]),
            Rewrite::Same(variable, equal) => self.start("same").literals(&[*variable, *equal]),
            Rewrite::Cell(outputs, cut) => {
                self.start("cell").literals(outputs).colon().literals(cut)
            }
            Rewrite::Lemma { top, pivot, squared } => self
                .start("lemma")
                .literals(&[*top])
                .colon()
                .literals(pivot)
                .colon()
                .literals(squared),
        }
    }

    fn end(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.0.push(b'\n');
        out.write_all(&self.0)
    }
}
