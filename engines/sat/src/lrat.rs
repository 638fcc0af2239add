//! Proving pairs with CaDiCaL's LRAT output on, and turning that into steps of a certificate.
//!
//! The solver refutes the gates together with "the sides differ". A certificate holds only what is
//! true on every input, so each derived clause gains the literal "the sides do not differ".

use std::io::{BufRead, BufReader};

use fastlec_core::certificate::{Evidence, Hint, Inference, Script};
use fastlec_core::{Answer, Job, Lit, Node, Pair, Reason};

use crate::backend::cadical::Cadical;
use crate::backend::{Solver, Status};
use crate::cnf::Cnf;

pub fn solve(job: &Job, evidence: &Evidence) -> Vec<Answer> {
    let answer = |&pair: &Pair| prove(job, pair, evidence).unwrap_or(Answer::GaveUp(Reason::Fault));
    job.obligation.pairs.iter().map(answer).collect()
}

/// `None` if the temporary file fails, or holds what a certificate cannot express.
fn prove(job: &Job, pair @ Pair(a, b): Pair, evidence: &Evidence) -> Option<Answer> {
    let xag = &job.obligation.xag;
    let mut script = Script::new(xag);
    let differ = script.define(true, a, b);
    let mut cnf = Cnf::of_gates(xag);
    // A gate's clauses name it, and no later node. The checker knows the constant's by itself.
    let gate_of = |clause: &[Lit]| clause.iter().max().filter(|lit| !lit.is_constant()).copied();
    let mut given: Vec<Option<Lit>> = cnf.clauses().map(gate_of).collect();
    for clause in [[a, b], [!a, !b]] {
        cnf.add(&clause);
        given.push(Some(differ));
    }

    let file = tempfile::NamedTempFile::new().ok()?;
    let mut solver = Cadical::tracing(file.path().to_str()?, &cnf, job.seed, &job.stop)?;
    match solver.search(&[], job.effort, &job.stop) {
        Status::Satisfiable => return Some(Answer::Refuted(solver.inputs(xag.num_inputs()))),
        Status::Unknown => return Some(Answer::GaveUp(Reason::Effort)),
        Status::Unsatisfiable => drop(solver),
    }
    let given = given.into_iter().map(|gate| gate.map(|gate| Hint::Gate(gate.node())));
    let last = translate(BufReader::new(file.reopen().ok()?), given, !differ, &mut script)?;
    script.push(Inference::Equal(pair, [0, 1].map(|_| vec![last, Hint::Gate(differ.node())])));
    evidence.submit(script.finish());
    Some(Answer::Proved)
}

/// Adds the proof's clauses, each with `agree`, and returns the hint for the empty one.
fn translate(
    proof: impl BufRead,
    mut given: impl Iterator<Item = Option<Hint>>,
    agree: Lit,
    script: &mut Script,
) -> Option<Hint> {
    // By the solver's numbers, which start at 1. Those that it does not derive are the given ones.
    let mut hints: Vec<Option<Hint>> = vec![None];
    let mut derived = 0;
    for line in proof.lines() {
        let line = line.ok().filter(|line| !line.is_empty())?;
        let is_deletion = line.contains('d');
        if is_deletion {
            continue;
        }
        let numbers: Vec<i64> =
            line.split_ascii_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let (&own, rest) = numbers.split_first()?;
        let mut groups = rest.split(|&number| number == 0);
        let (literals, reasons) = (groups.next()?, groups.next()?);
        while (hints.len() as i64) < own {
            hints.push(given.next().flatten());
        }
        let lit = |&dimacs: &i64| {
            Node::from_index(dimacs.unsigned_abs() as usize - 1).lit() ^ (dimacs < 0)
        };
        let mut why = Vec::with_capacity(reasons.len());
        for &reason in reasons {
            why.extend(*hints.get(usize::try_from(reason).ok()?)?);
        }
        script.push(Inference::Clause(literals.iter().map(lit).chain([agree]).collect(), why));
        if literals.is_empty() {
            return Some(Hint::Clause(derived));
        }
        hints.push(Some(Hint::Clause(derived)));
        derived += 1;
    }
    None
}
