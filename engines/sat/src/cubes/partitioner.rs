//! The partitioner: the variable to split a cube on, and the job of a cube.

use fastlec_core::xag::Cone;
use fastlec_core::{Lit, Node, Obligation, Pair, Stop, Xag};

use super::job::CubeJob;
use super::residue::Residue;
use super::score::scores;
use crate::backend::{Backend, Solver};
use crate::cnf::{Cnf, with_differences};

/// How a splitting variable is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Splitting {
    /// By the structural score.
    #[default]
    Structural,
    /// Uniformly among the open nodes: the baseline that the score is measured against.
    Random,
}

/// Cuts the question whether some pair of an obligation differs into cubes.
pub struct Partitioner {
    xag: Xag,
    /// For each pair, the literal that it differs; the earliest first.
    pub(super) differences: Vec<Lit>,
    /// That some pair does.
    difference: Lit,
    pub(super) backend: Backend,
    splitting: Splitting,
    seed: u64,
}

impl Partitioner {
    pub(crate) fn new(
        obligation: &Obligation,
        backend: Backend,
        splitting: Splitting,
        seed: u64,
    ) -> Partitioner {
        let mut obligation = obligation.clone();
        obligation.pairs.sort_by_key(|pair| pair.0.node().max(pair.1.node()));
        let (mut xag, differences) = with_differences(&obligation);
        let difference = differences.iter().fold(Lit::FALSE, |any, &one| xag.or(any, one));
        Partitioner { xag, differences, difference, backend, splitting, seed }
    }

    /// A solver of the whole question, in which cubes can be assumed.
    pub(super) fn whole(&self, stop: &Stop) -> Box<dyn Solver> {
        let mut cnf = Cnf::of_gates(&self.xag);
        cnf.add(&[self.difference]);
        self.backend.load(cnf, self.seed, stop)
    }

    /// The graph whose nodes the cubes name: the obligation's, and the gates that compare.
    pub fn xag(&self) -> &Xag {
        &self.xag
    }

    /// The job of a cube; `None` if propagation shows that it holds no counterexample.
    pub fn job(&self, cube: &[Lit]) -> Option<CubeJob> {
        Some(CubeJob::new(&self.residue(cube)?, &self.differences, self.backend, self.seed))
    }

    /// The same as a claim that any engine can take, with the node behind each of its inputs.
    pub fn obligation(&self, cube: &[Lit]) -> Option<(Obligation, Vec<Node>)> {
        let Cone { mut xag, roots, leaves } = self.residue(cube)?.cone;
        let all_hold = roots.into_iter().fold(Lit::TRUE, |all, demand| xag.and(all, demand));
        Some((Obligation::new(xag, vec![Pair(all_hold, Lit::FALSE)]), leaves))
    }

    /// The nodes that the cube leaves open, with their structural scores, the highest first.
    pub fn candidates(&self, cube: &[Lit]) -> Vec<(Node, f64)> {
        let Some(Residue { cone, origins, .. }) = self.residue(cube) else {
            return Vec::new();
        };
        let scored = origins.into_iter().zip(scores(&cone.xag, &cone.roots));
        let mut candidates: Vec<(Node, f64)> =
            scored.filter_map(|(origin, score)| Some((origin?, score))).collect();
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        candidates
    }

    /// The variable to split a cube on, if it leaves any open.
    pub fn variable(&self, cube: &[Lit]) -> Option<Node> {
        let candidates = self.candidates(cube);
        let chosen = match self.splitting {
            Splitting::Structural => candidates.first(),
            Splitting::Random => {
                let mix = |seed: u64, literal: &Lit| seed.rotate_left(17) ^ literal.code() as u64;
                fastrand::Rng::with_seed(cube.iter().fold(self.seed, mix)).choice(&candidates)
            }
        };
        chosen.map(|&(node, _)| node)
    }

    fn residue(&self, cube: &[Lit]) -> Option<Residue> {
        Residue::of(&self.xag, &[cube, &[self.difference]].concat())
    }
}
