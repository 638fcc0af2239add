//! Running the cheap pass, and booking what it found.

use super::Sweep;
use super::pass::{Means, Pass, Prover, Step};

impl Sweep<'_> {
    pub(super) fn settle_cheap_pairs(&mut self) {
        if self.is_over() {
            return;
        }
        let mut engines = self.host.registry.engines().iter();
        let (name, session) =
            engines.find_map(|engine| Some((engine.name(), engine.session()?))).unzip();
        let means = Means {
            session,
            stop: self.stop.clone(),
            rng: self.rng.fork(),
            effort: self.effort,
            ends_at_witness: !self.options.all_outputs,
        };
        let mut merges = Vec::new();
        for step in Pass::run(&mut self.miter, means) {
            match step {
                Step::Merged(merge, prover) => {
                    let by = match prover {
                        Prover::Structure => "structure",
                        Prover::Session => name.unwrap_or_default(),
                    };
                    self.ledger.note_merge(&self.miter, merge, by);
                    merges.push(merge);
                }
                Step::Refined(pair) => self.ledger.note_refinement(&self.miter, pair),
                Step::Witnessed(witness) => self.book_witnesses(&[witness]),
            }
        }
        self.make_merges(&merges);
    }
}
