//! The proof about one word: its cone is straightened and then rewritten.

use fastlec_core::certificate::{Conclusion, Inference, Mirror, Script};
use fastlec_core::xag::Cone;
use fastlec_core::{Answer, ConeWalker, Job, Pair, Reason};

use crate::adders::{Straightened, straighten};
use crate::budget::Budget;
use crate::rewrite::{self, Log, Remainder};
use crate::words::Word;

/// `Proved` for all of the word's pairs, or an assignment on which at least one of them differs.
pub(crate) fn prove(job: &Job, word: &Word, budget: &mut Budget) -> Answer {
    try_to_prove(job, word, budget).unwrap_or_else(Answer::GaveUp)
}

fn try_to_prove(job: &Job, word: &Word, budget: &mut Budget) -> Result<Answer, Reason> {
    let Attempt { cone, logic, mut log } = Attempt::begin(job, word, budget)?;
    let remainder = rewrite::reduce(&logic.xag, &logic.roots, budget, &mut |step, _| {
        log.iter_mut().for_each(|log| log.note(step));
    })?;
    if let Remainder::NonZeroAt(set_inputs) = remainder {
        let mut assignment = vec![false; job.obligation.xag.num_inputs()];
        for input in set_inputs {
            assignment[cone.leaves[input.index() - 1].index() - 1] = true;
        }
        return Ok(Answer::Refuted(assignment));
    }
    Attempt { cone, logic, log }.submit(job, word, Conclusion::Zero);
    Ok(Answer::Proved)
}

/// Whether a word against zeros is shown never to reach the lowest of its bits that name a pair.
pub(crate) fn never_overflows(job: &Job, word: &Word, budget: &mut Budget) -> Result<bool, Reason> {
    let Attempt { cone, logic, mut log } = Attempt::begin(job, word, budget)?;
    let width = word.bits.iter().take_while(|bit| bit.pair.is_none()).count();
    let is_below = rewrite::is_below(&logic.xag, &logic.roots, width, budget, &mut |step, _| {
        log.iter_mut().for_each(|log| log.note(step));
    })?;
    if is_below {
        Attempt { cone, logic, log }.submit(job, word, Conclusion::Below(width));
    }
    Ok(is_below)
}

struct Attempt {
    cone: Cone,
    logic: Straightened,
    /// Kept if the job wants evidence.
    log: Option<Log>,
}

impl Attempt {
    fn begin(job: &Job, word: &Word, budget: &mut Budget) -> Result<Attempt, Reason> {
        let cone = job.obligation.xag.cone(&word.roots());
        let logic = straighten(&cone.xag, &cone.roots, job.evidence.is_some(), budget)?;
        Ok(Attempt { cone, logic, log: job.evidence.as_ref().map(|_| Log::default()) })
    }

    /// Hands in the steps of an attempt that has succeeded.
    fn submit(self, job: &Job, word: &Word, conclusion: Conclusion) {
        let (Some(evidence), Some(log)) = (&job.evidence, self.log) else { return };
        let mut script = Script::new(&job.obligation.xag);
        let whole = Mirror::of_first(&job.obligation.xag);
        let cone = whole.part(&mut script, &mut ConeWalker::default(), &word.roots(), &self.cone);
        let logic = self.logic.retrace(&mut script, cone);
        let bits = self.logic.roots.chunks_exact(2);
        let pairs = bits.map(|sides| Pair(sides[0], sides[1]).through(logic.names())).collect();
        let rewrites = log.into_rewrites(&mut script, &self.logic.xag, logic.names());
        script.push(Inference::Word { pairs, rewrites, conclusion });
        evidence.submit(script.finish());
    }
}
