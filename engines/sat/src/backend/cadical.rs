//! CaDiCaL, whose effort is counted in its own ticks (cache lines touched in propagation).

use cadical_sys::{CaDiCal, Terminator};
use fastlec_core::{Lit, Stop};

use super::{Solver, Status};
use crate::cnf::{Cnf, dimacs, input_variables};

/// Search ticks in a nominal second, inprocessing included.
const TICKS_PER_SECOND: f64 = 2.5e7;

/// Clauses loaded between two looks at the stop token.
const CLAUSES_PER_POLL: usize = 1 << 12;

/// A miter is nearly always unsatisfiable, so the phases that hunt for models are left out.
/// Variable elimination dissolves XOR gates into long clauses, which costs more than it saves.
const OPTIONS: &[(&str, i32)] = &[("lucky", 0), ("walk", 0), ("elim", 0)];

/// The costly ones among the options that the configuration `default` does not reset.
const SELF_CHECKS: [&str; 2] = ["check", "checkfrozen"];

pub struct Cadical {
    solver: CaDiCal,
    is_loaded: bool,
}

struct Watch(Stop);

impl Terminator for Watch {
    fn terminated(&mut self) -> bool {
        self.0.is_requested()
    }
}

/// A new solver takes its options from variables such as `CADICAL_RESTARTINT`. That is undone here,
/// so that a seed repeats a run in any environment.
fn default_solver() -> CaDiCal {
    let mut solver = CaDiCal::new();
    let is_reset =
        solver.configure("default") && SELF_CHECKS.iter().all(|name| solver.set(name, 0));
    debug_assert!(is_reset, "CaDiCaL's options have changed");
    solver
}

impl Cadical {
    pub fn new(cnf: &Cnf, seed: u64, stop: &Stop) -> Cadical {
        Cadical::load(default_solver(), cnf, seed, stop)
    }

    /// A solver that writes what it derives to a file, as LRAT text, until it is dropped.
    pub fn tracing(path: &str, cnf: &Cnf, seed: u64, stop: &Stop) -> Option<Cadical> {
        let mut solver = default_solver();
        let is_set = solver.set("lrat", 1) && solver.set("binary", 0);
        (is_set && solver.trace_proof2(path)).then(|| Cadical::load(solver, cnf, seed, stop))
    }

    fn load(mut solver: CaDiCal, cnf: &Cnf, seed: u64, stop: &Stop) -> Cadical {
        let seed = ("seed", (seed % 2_000_000_000) as i32);
        for &(name, value) in OPTIONS.iter().chain([&seed]) {
            let known = solver.set(name, value);
            debug_assert!(known, "CaDiCaL has no option {name}");
        }
        solver.resize(cnf.variables() as i32);
        let mut loading = Cadical { solver, is_loaded: false };
        for (index, clause) in cnf.clauses().enumerate() {
            if index % CLAUSES_PER_POLL == 0 && stop.is_requested() {
                return loading;
            }
            loading.add_clause(clause);
        }
        Cadical { is_loaded: true, ..loading }
    }
}

impl Solver for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|&literal| self.solver.add(dimacs(literal)));
        self.solver.add(0);
    }

    fn search(&mut self, assumptions: &[Lit], effort: f64, stop: &Stop) -> Status {
        self.solver.connect_terminator(Watch(stop.clone()));
        // CaDiCaL would take a negative limit for none.
        let end = self.spent() + effort.max(0.0);
        while self.is_loaded && !stop.is_requested() {
            assumptions.iter().for_each(|&literal| self.solver.assume(dimacs(literal)));
            // The limit has 32 bits, so a long search is resumed in pieces.
            self.solver.limit("ticks", ((end - self.spent()) * TICKS_PER_SECOND + 2.0) as i32);
            match self.solver.solve() {
                cadical_sys::Status::SATISFIABLE => return Status::Satisfiable,
                cadical_sys::Status::UNSATISFIABLE => return Status::Unsatisfiable,
                cadical_sys::Status::UNKNOWN if self.spent() >= end => break,
                cadical_sys::Status::UNKNOWN => {}
            }
        }
        Status::Unknown
    }

    fn inputs(&mut self, count: usize) -> Vec<bool> {
        input_variables(count).map(|variable| self.solver.val(variable) > 0).collect()
    }

    fn spent(&self) -> f64 {
        self.solver.get_statistic_value("ticks") as f64 / TICKS_PER_SECOND
    }
}
