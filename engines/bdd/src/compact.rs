//! The small manager of `fastlec-diagram`, behind the engine's own interface.

use fastlec_core::Reason;
pub(crate) use fastlec_diagram::{Edge, Manager as Compact};

use crate::budget::Meter;
use crate::diagrams::{Decision, Diagrams, Level, Operator};

impl Diagrams for Compact {
    type Function = Edge;

    fn zero(&self) -> Edge {
        Edge::FALSE
    }

    fn variable(&mut self, level: Level) -> Result<Edge, Reason> {
        Compact::variable(self, level)
    }

    fn not(&self, function: &Edge) -> Edge {
        function.negated_if(true)
    }

    fn apply(
        &mut self,
        operator: Operator,
        [&a, &b]: [&Edge; 2],
        meter: &mut Meter<'_>,
    ) -> Result<Edge, Reason> {
        Compact::apply(self, operator == Operator::Xor, [a, b], &mut || meter.step())
    }

    fn decision(&self, &function: &Edge) -> Option<Decision<Edge>> {
        Compact::decision(self, function).map(|(level, branches)| Decision { level, branches })
    }

    fn num_nodes(&self) -> usize {
        Compact::num_nodes(self)
    }

    fn capacity(&self) -> usize {
        Compact::capacity(self)
    }

    fn collect_garbage(&mut self, live: &mut [Option<Edge>]) -> usize {
        Compact::collect_garbage(self, live);
        Compact::num_nodes(self)
    }
}
