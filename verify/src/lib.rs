//! The checker of FastLEC's certificates. docs/certificates.md has the format.
//!
//! It holds four kinds of fact: the gates, which never change; classes of literals that are equal
//! on every input; clauses that are always true; and polynomials that are always 0.
//! Each line of a certificate adds a
//! fact, and is checked by itself from the facts before it. No code is shared with the prover.

#![forbid(unsafe_code)]

mod classes;
mod clauses;
mod diagram;
mod graph;
mod line;
mod meter;
mod table;
mod word;

use std::io::BufRead;

use rustc_hash::FxHashMap;

pub use graph::{Gate, Lit};

use classes::Classes;
use clauses::Clauses;
use graph::{FALSE, Graph, node};
use line::Line;
use meter::Meter;
use word::{Lemma, Word};

const MAGIC: &str = "fastlec certificate ";
/// These differ only in the miter that the caller has to build.
const VERSIONS: [&str; 2] = ["1", "2"];

/// The claim that the two sides of each pair agree on every input.
pub struct Miter {
    /// Node 0 is false, and these many inputs follow it.
    pub inputs: usize,
    /// The further nodes. Each reads earlier ones.
    pub gates: Vec<Gate>,
    /// What is compared.
    pub pairs: Vec<[Lit; 2]>,
}

/// Why a certificate does not prove a miter.
#[derive(Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The line of the certificate, from 1.
    pub line: usize,
    /// What is wrong there.
    pub cause: &'static str,
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for Rejection {}

type Checked<T = ()> = Result<T, &'static str>;

fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// Checks that `certificate` proves `miter`, within about `effort` elementary steps.
pub fn verify(miter: &Miter, certificate: impl BufRead, effort: u64) -> Result<(), Rejection> {
    let mut line = 1;
    check(miter, certificate, effort, &mut line).map_err(|cause| Rejection { line, cause })
}

fn check(miter: &Miter, certificate: impl BufRead, effort: u64, position: &mut usize) -> Checked {
    let mut lines = certificate.lines();
    let first = lines.next().and_then(Result::ok).unwrap_or_default();
    let version = first.trim_start_matches('\u{feff}').strip_prefix(MAGIC);
    let version = version.ok_or("it is not a certificate")?;
    require(
        VERSIONS.contains(&version.trim()),
        "it is of a version that this program does not read",
    )?;

    let mut facts = Facts::of(miter, effort)?;
    for text in lines {
        *position += 1;
        facts.extend(miter, &Line::parse(&text.map_err(|_| "it cannot be read as text")?)?)?;
    }
    let is_proved = miter.pairs.iter().all(|&[a, b]| facts.classes.are_equal(a, b));
    require(is_proved, "it ends before every output is proved")
}

struct Facts {
    graph: Graph,
    classes: Classes,
    clauses: Clauses,
    /// By a bit of their word.
    lemmas: FxHashMap<u32, Lemma>,
    /// The word that is being rewritten.
    word: Option<Word>,
    meter: Meter,
}

impl Facts {
    fn of(miter: &Miter, effort: u64) -> Checked<Facts> {
        let mut graph = Graph::new(miter.inputs);
        miter.gates.iter().try_for_each(|&gate| graph.add(gate))?;
        graph.require_known(miter.pairs.as_flattened())?;
        let (classes, clauses, lemmas) = Default::default();
        Ok(Facts { graph, classes, clauses, lemmas, word: None, meter: Meter::new(effort) })
    }

    fn extend(&mut self, miter: &Miter, line: &Line) -> Checked {
        let Facts { graph, classes, clauses, lemmas, word, meter } = self;
        let groups: Vec<&[u32]> = line.groups.iter().map(Vec::as_slice).collect();
        let proved: Vec<[Lit; 2]> = match (line.keyword, &groups[..]) {
            ("", &[[]]) => return Ok(()),
            ("miter", &[sizes]) => {
                let own = [miter.inputs, miter.gates.len(), miter.pairs.len()];
                let is_own = sizes.iter().map(|&size| size as usize).eq(own);
                return require(is_own, "it is for other circuits, or another matching of them");
            }
            ("and", &[&[a, b]]) => return graph.add(Gate::And(a, b)),
            ("xor", &[&[a, b]]) => return graph.add(Gate::Xor(a, b)),
            ("twin", &[&[a, b]]) => {
                let shapes = [shape(graph, classes, a)?, shape(graph, classes, b)?];
                require(shapes[0] == shapes[1], "the gates are not twins")?;
                vec![[a, b]]
            }
            ("table", &[sides, cut]) => {
                table::compare(&graph.cone(sides, cut, meter)?, meter)?;
                pairs(sides)?
            }
            ("diagram", &[sides, cut]) => {
                diagram::compare(&graph.cone(sides, cut, meter)?, meter)?;
                pairs(sides)?
            }
            ("clause", &[literals, hints]) => return clauses.add(graph, literals, hints, meter),
            ("equal", &[&[a, b], forwards, backwards]) => {
                clauses.derive(graph, &[a ^ 1, b], forwards, meter)?;
                clauses.derive(graph, &[a, b ^ 1], backwards, meter)?;
                vec![[a, b]]
            }
            ("word", &[sides]) => {
                graph.require_known(sides)?;
                *word = Some(Word::new(pairs(sides)?, meter)?);
                return Ok(());
            }
            ("put", &[&[gate], cut]) => return open(word.as_mut())?.put(graph, gate, cut, meter),
            ("flip", &[&[lit]]) => return open(word.as_mut())?.flip(lit, meter),
            ("sum", &[&[gate, both]]) => {
                let (Gate::And(a, b), Gate::And(x, y)) = (graph.gate(gate)?, graph.gate(both)?)
                else {
                    return Err("a sum needs two AND gates");
                };
                require([[x, y], [y, x]].contains(&[a ^ 1, b ^ 1]), "the fan-ins do not match")?;
                require(classes.are_equal(both & !1, FALSE), "the summands may both be set")?;
                return open(word.as_mut())?.put_sum(node(gate), [a, b], meter);
            }
            ("same", &[&[lit, equal]]) => {
                graph.require_known(&[lit, equal])?;
                require(classes.are_equal(lit, equal), "the literals may differ")?;
                return open(word.as_mut())?.put_equal(lit, equal, meter);
            }
            ("cell", &[&[carry, sum, pivot], cut]) => {
                return open(word.as_mut())?.use_cell(graph, [carry, sum, pivot], cut, meter);
            }
            ("lemma", &[&[top], pivot, squared]) => {
                let lemma = lemmas.get(&node(top)).ok_or("that bit has no lemma")?;
                return open(word.as_mut())?.use_lemma(lemma, pivot, squared, meter);
            }
            ("exact", &[splits]) => {
                lemmas.extend([open(word.take())?.conclude_exact(splits, meter)?]);
                return Ok(());
            }
            ("fits", &[&[name]]) => {
                lemmas.insert(node(name), open(word.take())?.conclude_fits(meter)?);
                return Ok(());
            }
            ("within", &[splits]) => open(word.take())?.conclude_within(splits, meter)?,
            ("zero", &[[]]) => open(word.take())?.conclude_zero()?,
            ("below", &[&[bits]]) => open(word.take())?.conclude_below(bits as usize)?,
            _ => return Err("it is not a step"),
        };
        proved.into_iter().for_each(|[a, b]| classes.join(a, b));
        Ok(())
    }
}

fn open<T>(word: Option<T>) -> Checked<T> {
    word.ok_or("no word is being rewritten")
}

fn pairs(sides: &[Lit]) -> Checked<Vec<[Lit; 2]>> {
    let (pairs, odd) = sides.as_chunks();
    require(odd.is_empty(), "a pair lacks its second side")?;
    Ok(pairs.to_vec())
}

/// A literal's gate over the classes of its fan-ins, and whether it is that gate's complement.
/// Literals of one shape are equal.
fn shape(graph: &Graph, classes: &mut Classes, lit: Lit) -> Checked<(Gate, Lit)> {
    let gate = graph.gate(lit)?;
    let [a, b] = gate.fanins().map(|fanin| classes.find(fanin));
    let (a, b) = (a.min(b), a.max(b));
    Ok(match gate {
        Gate::And(..) => (Gate::And(a, b), lit & 1),
        Gate::Xor(..) => (Gate::Xor(a & !1, b & !1), (lit ^ a ^ b) & 1),
    })
}
