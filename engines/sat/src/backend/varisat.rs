//! varisat, the portable back end.
//!
//! It has no budget and no way to be stopped, but it gives up when its proof cannot be written.
//! So the proof goes to a meter that counts its bytes as effort and fails on demand. That leaves
//! the solver unusable, and the next search starts from the clauses again.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use fastlec_core::{Lit, Stop};
use varisat::{ExtendFormula, ProofFormat};

use super::{Solver, Status};
use crate::cnf::{Cnf, dimacs, input_variables};

/// Bytes of proof in a nominal second. Only its own format of proof allows assumptions.
const BYTES_PER_SECOND: f64 = 1.5e7;

pub struct Varisat {
    cnf: Cnf,
    solver: Option<varisat::Solver<'static>>,
    meter: Meter,
}

#[derive(Clone, Default)]
struct Meter(Rc<RefCell<Reading>>);

#[derive(Default)]
struct Reading {
    spent: f64,
    limit: f64,
    stop: Stop,
}

impl io::Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The first buffer is always taken: failing the last flush would throw an answer away.
        let mut reading = self.0.borrow_mut();
        let exhausted = reading.spent > reading.limit;
        reading.spent += bytes.len() as f64 / BYTES_PER_SECOND;
        if exhausted || reading.stop.is_requested() {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub fn new(cnf: Cnf) -> Varisat {
        Varisat { cnf, solver: None, meter: Meter::default() }
    }
}

fn translate(literals: &[Lit]) -> Vec<varisat::Lit> {
    literals.iter().map(|&literal| varisat::Lit::from_dimacs(dimacs(literal) as isize)).collect()
}

impl Solver for Varisat {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.cnf.add(clause);
        if let Some(solver) = &mut self.solver {
            solver.add_clause(&translate(clause));
        }
    }

    fn search(&mut self, assumptions: &[Lit], effort: f64, stop: &Stop) -> Status {
        if stop.is_requested() {
            return Status::Unknown;
        }
        let spent = self.spent();
        self.meter.0.replace(Reading { spent, limit: spent + effort, stop: stop.clone() });
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = varisat::Solver::new();
            solver.write_proof(self.meter.clone(), ProofFormat::Varisat);
            self.cnf.clauses().for_each(|clause| solver.add_clause(&translate(clause)));
            solver
        });
        solver.assume(&translate(assumptions));
        let result = solver.solve();
        // Clauses that are added between searches are written to the proof too.
        let spent = self.spent();
        self.meter.0.replace(Reading { spent, limit: f64::INFINITY, stop: Stop::default() });
        match result {
            Ok(true) => Status::Satisfiable,
            Ok(false) => Status::Unsatisfiable,
            Err(_) => {
                self.solver = None;
                Status::Unknown
            }
        }
    }

    fn inputs(&mut self, count: usize) -> Vec<bool> {
        let mut values = vec![false; self.cnf.variables() + 1];
        for literal in self.solver.iter().filter_map(varisat::Solver::model).flatten() {
            values[literal.var().to_dimacs() as usize] = literal.is_positive();
        }
        input_variables(count).map(|variable| values[variable as usize]).collect()
    }

    fn spent(&self) -> f64 {
        self.meter.0.borrow().spent
    }
}
