//! One job in parts: handing them out, and accounting for each.

use std::sync::Arc;

use fastlec_core::{Answer, Family, Job, Lit, Node, Obligation, Reason};

use super::closed::{Closed, Cube};
use super::splitter::Splitter;
use crate::checkpoint::format::digest;

/// The last part is halved this many times more, so that the workers finish together.
const FINER_AT_THE_END: usize = 2;

/// A self-contained piece of work.
pub struct Part {
    pub cube: Cube,
    pub obligation: Arc<Obligation>,
    pub effort: f64,
    /// The job's input behind each input of the obligation, unless it is the whole job.
    leaves: Vec<Node>,
}

/// The job is proved only when the closed cubes add up to the empty one.
pub struct Division {
    pub job: Job,
    #[cfg_attr(not(feature = "cluster"), expect(dead_code))]
    pub family: Family,
    /// Without one, the job is its own only part.
    splitter: Option<Splitter>,
    closed: Arc<Closed>,
    digest: String,
    waiting: Vec<Cube>,
    answers: Option<Vec<Answer>>,
}

impl Division {
    pub fn new(job: Job, family: Family, splitter: Option<Splitter>, closed: Arc<Closed>) -> Self {
        let digest = digest(&job.obligation);
        Division {
            job,
            family,
            splitter,
            closed,
            digest,
            waiting: vec![Cube::new()],
            answers: None,
        }
    }

    /// The job's answers, once it is over.
    pub fn outcome(&self) -> Option<Vec<Answer>> {
        let proof = || vec![Answer::Proved; self.job.obligation.pairs.len()];
        (self.answers.clone())
            .or_else(|| self.is_closed(&[]).then(proof))
            .or_else(|| self.job.stop.is_requested().then(|| self.job.give_up(Reason::Stopped)))
    }

    pub fn is_closed(&self, cube: &[Lit]) -> bool {
        self.closed.covers(&self.digest, cube)
    }

    /// A part that nobody has yet, sized for a worker of so many threads.
    pub fn next(&mut self, threads: usize) -> Option<Part> {
        while self.outcome().is_none() {
            let cube = self.waiting.pop()?;
            let Some(splitter) = &self.splitter else {
                let (obligation, effort) = (self.job.obligation.clone(), self.job.effort);
                return Some(Part { cube, obligation, effort, leaves: Vec::new() });
            };
            if self.is_closed(&cube) {
                continue;
            }
            let finer = if self.waiting.is_empty() { FINER_AT_THE_END } else { 0 };
            let should_split = cube.len() < splitter.depth(&self.job, threads) + finer
                || self.closed.touches(&self.digest, &cube);
            if let Some(halves) = should_split.then(|| self.halves(&cube)).flatten() {
                self.waiting.extend(halves);
            } else if let Some((obligation, leaves)) = splitter.remainder(&self.job, &cube) {
                let obligation = Arc::new(obligation);
                return Some(Part { cube, obligation, effort: f64::INFINITY, leaves });
            } else {
                self.closed.add(&self.digest, &cube);
            }
        }
        None
    }

    fn halves(&self, cube: &[Lit]) -> Option<[Cube; 2]> {
        let variable = self.splitter.as_ref()?.variable(&self.job, cube)?.lit();
        Some([variable, !variable].map(|last| [cube, &[last]].concat()))
    }

    /// Offers a part that is taking long once more, in halves if it can be split. Its first worker
    /// goes on, and whoever finishes first counts.
    #[cfg_attr(not(any(test, feature = "cluster")), expect(dead_code))]
    pub fn reissue(&mut self, cube: &[Lit]) {
        let again = self.halves(cube).map_or_else(|| vec![cube.to_vec()], Vec::from);
        self.waiting.extend(again);
    }

    pub fn report(&mut self, part: &Part, answers: Vec<Answer>) {
        if self.answers.is_some() || self.is_closed(&part.cube) {
            return;
        }
        // A counterexample outranks a pair that was given up, which outranks the proved ones.
        let is_refuted = |answer: &&Answer| matches!(answer, Answer::Refuted(_));
        let open = || answers.iter().find(|answer| !answer.is_settled());
        self.answers = match answers.iter().find(is_refuted).or_else(open) {
            _ if answers.len() != part.obligation.pairs.len() => {
                Some(self.job.give_up(Reason::Fault))
            }
            _ if self.splitter.is_none() => Some(answers),
            Some(Answer::Refuted(values)) => Some(self.lift(part, values)),
            Some(&Answer::GaveUp(reason)) => Some(self.job.give_up(reason)),
            Some(Answer::Proved) | None => return self.closed.add(&self.digest, &part.cube),
        };
    }

    /// The job's answers, given a counterexample to a part.
    fn lift(&self, part: &Part, values: &[bool]) -> Vec<Answer> {
        let xag = &self.job.obligation.xag;
        let mut assignment = vec![false; xag.num_inputs()];
        let fixed = part.cube.iter().map(|lit| (lit.node(), !lit.is_complemented()));
        let free = part.leaves.iter().copied().zip(values.iter().copied());
        for (input, value) in fixed.filter(|(node, _)| !xag.is_gate(*node)).chain(free) {
            assignment[input.index() - 1] = value;
        }
        let sides = xag.evaluate(&assignment, &self.job.obligation.roots());
        let differs: Vec<bool> = sides.chunks(2).map(|two| two[0] != two[1]).collect();
        let reason = if differs.contains(&true) { Reason::Effort } else { Reason::Fault };
        let answer = |differs: bool| match differs {
            true => Answer::Refuted(assignment.clone()),
            false => Answer::GaveUp(reason),
        };
        differs.into_iter().map(answer).collect()
    }
}

#[cfg(test)]
mod tests {
    use fastlec_core::Engine;
    use fastlec_oracle as oracle;
    use fastlec_sat::Sat;

    use super::*;

    #[test]
    fn parts_that_come_back_late_twice_or_never_give_the_answer_of_brute_force() {
        let mut verdicts = [0; 2];
        for seed in 0..400 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let job = Job::new(oracle::random_obligation(seed, 9, 60));
            let order = job.obligation.xag.inputs().map(Lit::node).collect();
            let splitter = match seed % 2 {
                0 => Splitter::for_search(&job),
                _ => Splitter::Inputs { order, ranges: 8.0 },
            };
            let mut division =
                Division::new(job.clone(), Family::Search, Some(splitter), Arc::default());
            let mut running: Vec<Part> = Vec::new();
            let answers = loop {
                running.extend(division.next(rng.usize(1..4)));
                if let Some(answers) = division.outcome() {
                    break answers;
                }
                let chosen = rng.usize(..running.len());
                match rng.u8(..8) {
                    0 => division.reissue(&running[chosen].cube),
                    1 => division.reissue(&running.swap_remove(chosen).cube),
                    2 | 3 => {}
                    _ => {
                        let part = running.swap_remove(chosen);
                        let piece = Job::new(part.obligation.clone());
                        division.report(&part, pollster::block_on(Sat::default().solve(&piece)));
                    }
                }
            };
            let is_equal = !oracle::brute_force(&job.obligation).contains(&false);
            let refutes = job.obligation.pairs.iter().zip(&answers).any(|(&pair, answer)| {
                matches!(answer, Answer::Refuted(at) if job.obligation.is_counterexample(pair, at))
            });
            assert_eq!(answers.contains(&Answer::Proved), is_equal, "seed {seed}");
            assert_eq!(refutes, !is_equal, "seed {seed}");
            verdicts[usize::from(is_equal)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
    }
}
