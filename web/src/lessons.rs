//! What only the page asks for: generated circuits, and the steps inside one engine.

use fastlec_core::Obligation;
use fastlec_core::generate::{Arithmetic, Bug, Circuit, Operation};
use fastlec_design::formats::write_aag;
use fastlec_design::{Design, Matching, Miter};
use fastlec_program::{Binary, InstructionSet, Layout, Program};
use js_sys::Function;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::check::send_netlist;
use crate::complaint::Complaint;

/// A recipe may come from a link, and must not exhaust the visitor's memory.
const WIDEST: usize = 128;

#[derive(Deserialize)]
struct Recipe {
    operation: Operation,
    width: usize,
    gold: String,
    revised: String,
    bug: bool,
}

impl Recipe {
    fn pair(&self) -> Result<[Circuit; 2], Complaint> {
        if !(1..=WIDEST).contains(&self.width) {
            return Err(Complaint::usage(format!("the width must be from 1 to {WIDEST} bits")));
        }
        let function = Arithmetic::unsigned(self.operation, self.width);
        let build =
            |name: &str| name.parse().map(|a| function.circuit(a)).map_err(Complaint::usage);
        let (gold, revised) = (build(&self.gold)?, build(&self.revised)?);
        let revised = if self.bug { revised.with_bug(Bug::Gate, 0) } else { Some(revised) };
        Ok([gold, revised.ok_or_else(|| Complaint::usage("there is no gate to plant a bug in"))?])
    }
}

/// The two circuits of a recipe, as AIGER text.
pub fn generate(settings: &str) -> Result<Value, Complaint> {
    let pair = serde_json::from_str::<Recipe>(settings)?.pair()?;
    Ok(json!(pair.map(|circuit| {
        String::from_utf8_lossy(&write_aag(&Design::from_circuit(circuit))).into_owned()
    })))
}

/// One engine's steps on the miter of a recipe.
pub fn trace(settings: &str, on_netlist: Option<&Function>) -> Result<Value, Complaint> {
    let (engine, recipe): (String, Recipe) = serde_json::from_str(settings)?;
    let [gold, revised] = recipe.pair()?.map(Design::from_circuit);
    let miter = Miter::new(gold, revised, &Matching::default())?;
    send_netlist(&miter, on_netlist);
    match engine.as_str() {
        "algebra" => Ok(json!(fastlec_algebra::trace(miter.obligation()))),
        "bdd" => Ok(json!(fastlec_bdd::trace(miter.obligation()))),
        "sat" => Ok(json!(fastlec_sat::trace(miter.obligation()))),
        "es" => Ok(simulation_program(miter.obligation())),
        _ => Err(Complaint::usage(format!("the engine `{engine}` has no trace"))),
    }
}

/// The simulation engine's program for an obligation of so few inputs that a word has a lane for
/// each pattern. Words are decimal text, since JSON's numbers are too narrow.
fn simulation_program(obligation: &Obligation) -> Value {
    let layout = Layout::single_block(obligation.xag.num_inputs());
    let program = Program::compile(obligation, &layout, InstructionSet::Binary, false);
    let preset: Vec<String> = program.preset(0, 0, |_| true).map(|word| word.to_string()).collect();
    let instructions = program.stages().iter().flatten().map(|instruction| {
        let (operation, a, b) = instruction.binary();
        let operation = match operation {
            Binary::And => "and",
            Binary::AndNot => "and_not",
            Binary::Or => "or",
            Binary::Xor => "xor",
        };
        json!({ "operation": operation, "out": instruction.out.index(), "a": a.index(), "b": b.index() })
    });
    json!({ "preset": preset, "instructions": Value::from_iter(instructions) })
}
