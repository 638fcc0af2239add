//! Finding evidence for pairs that are known to be equal, of a kind that is quick to check.

use fastrand::Rng;

use super::Uncertified;
use crate::certificate::{Evidence, Mirror, Script, Step};
use crate::engine::{Answer, Family, Finding, Job, Obligation, Pair, Search, Session};
use crate::host::{Host, Stop};
use crate::sweep::window::{Widths, Windows};
use crate::xag::{Cone, ConeWalker, Lit};

/// Each method's nominal seconds in the first round, and their growth.
const FIRST_SECONDS: f64 = 1e-3;
const GROWTH: f64 = 4.0;
/// The other methods get this part of the time of the one that the sweep succeeded with.
const OUTSIDER_SHARE: f64 = 0.125;
/// From these seconds on, whole cones are tried as well as windows.
const WHOLE_CONE_SECONDS: f64 = 0.01;
/// From these on, a full solver takes over from the incremental one.
const FULL_SEARCH_SECONDS: f64 = 0.2;
/// The checker's time for one gate on one row of a table.
const SECONDS_PER_EVALUATION: f64 = 7e-12;
const GATES_PER_WINDOW: f64 = 200.0;
const MOST_WINDOW_LEAVES: usize = 1_000;
/// A table that is checked this soon needs no alternative.
const CHEAP_TABLE_SECONDS: f64 = 0.01;

/// Works on one growing graph.
pub(super) struct Prover<'a> {
    host: &'a Host<'a>,
    stop: Stop,
    session: Option<Box<dyn Session>>,
    /// The script's number for each clause of the session.
    clauses: Vec<u32>,
    windows: Windows,
    walker: ConeWalker,
    rng: Rng,
}

/// Pairs of a graph, and a cone that was extracted for them.
struct Part<'a> {
    graph: &'a Mirror,
    pairs: &'a [Pair],
    cone: Cone,
}

impl Part<'_> {
    fn roots(&self) -> Vec<Lit> {
        self.pairs.iter().flat_map(|pair| pair.sides()).collect()
    }

    fn table_seconds(&self) -> f64 {
        let xag = &self.cone.xag;
        SECONDS_PER_EVALUATION * xag.num_nodes() as f64 * (xag.num_inputs() as f64).exp2()
    }

    fn table(&self) -> Step {
        let names = self.graph.names();
        let cut = self.cone.leaves.iter().map(|leaf| leaf.lit().through(names));
        Step::Table(self.pairs.iter().map(|pair| pair.through(names)).collect(), cut.collect())
    }
}

impl<'a> Prover<'a> {
    pub(super) fn new(host: &'a Host<'a>, stop: Stop) -> Prover<'a> {
        Prover {
            host,
            stop,
            session: host.registry.engines().iter().find_map(|engine| engine.session()),
            clauses: Vec::new(),
            windows: Windows::default(),
            walker: ConeWalker::default(),
            rng: Rng::with_seed(0),
        }
    }

    /// Adds steps that prove the pair. Each method gets ever more time, `favourite` the most.
    pub(super) async fn prove(
        &mut self,
        script: &mut Script,
        graph: &Mirror,
        pair: Pair,
        favourite: Option<Family>,
    ) -> Result<(), Uncertified> {
        if script.proves(pair.through(graph.names()))
            || self.search(script, graph, pair, Search::Brief)?
        {
            return Ok(());
        }
        let pairs = &[pair];
        let mut seconds = FIRST_SECONDS;
        while !self.stop.is_requested() {
            let time = |family: Family| match favourite {
                Some(favourite) if favourite != family => OUTSIDER_SHARE * seconds,
                _ => seconds,
            };
            let rows = time(Family::Enumeration) / SECONDS_PER_EVALUATION / GATES_PER_WINDOW;
            let widths = Widths { narrow: rows.log2() as usize, wide: MOST_WINDOW_LEAVES };
            let window = self.windows.find(graph.xag(), pair, widths, &mut self.rng);
            let whole = (seconds >= WHOLE_CONE_SECONDS)
                .then(|| self.walker.extract(graph.xag(), &pair.sides(), |_| false))
                .filter(|whole| window.as_ref().is_none_or(|window| window.leaves != whole.leaves));
            let searches_fully = time(Family::Search) >= FULL_SEARCH_SECONDS;
            for cone in window.into_iter().chain(whole) {
                let part = Part { graph, pairs, cone };
                if part.table_seconds() <= time(Family::Enumeration) && self.agrees(&part).await {
                    script.push(part.table());
                    return Ok(());
                }
                let families = [Family::Diagram].into_iter();
                let families = families.chain(favourite.filter(|&family| family == Family::Word));
                for family in families.chain(searches_fully.then_some(Family::Search)) {
                    self.consult(script, &part, family, time(family)).await;
                    if script.proves(pair.through(graph.names())) {
                        return Ok(());
                    }
                }
            }
            let share = if searches_fully { OUTSIDER_SHARE } else { 1.0 };
            if self.search(script, graph, pair, Search::Lasting(share * time(Family::Search)))? {
                return Ok(());
            }
            seconds *= GROWTH;
        }
        Err(Uncertified::Stopped)
    }

    /// Proves pairs that the sweep enumerated together, or else a word that makes them easy. The
    /// checker enumerates a hundred times more slowly than an engine.
    pub(super) async fn prove_enumerated(
        &mut self,
        script: &mut Script,
        graph: &Mirror,
        pairs: &[Pair],
    ) {
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let part = Part { graph, pairs, cone: graph.xag().cone(&roots) };
        let seconds = part.table_seconds();
        if seconds <= CHEAP_TABLE_SECONDS
            || !self.consult(script, &part, Family::Word, seconds / GROWTH.powi(3)).await
        {
            script.push(part.table());
        }
    }

    fn search(
        &mut self,
        script: &mut Script,
        graph: &Mirror,
        pair: Pair,
        search: Search,
    ) -> Result<bool, Uncertified> {
        let Some(session) = &mut self.session else { return Ok(false) };
        let (finding, steps) = session.derive(graph.xag(), pair, search, &self.stop);
        script.adopt(steps, graph.names(), &mut self.clauses);
        match finding {
            Finding::Differ(_) => Err(Uncertified::Contradicted),
            finding => Ok(finding == Finding::Equal),
        }
    }

    fn job(&self, part: &Part, effort: f64) -> Job {
        let mut job = Job::new(Obligation::from_cone(part.cone.clone()));
        (job.threads, job.effort, job.stop) = (self.host.threads, effort, self.stop.clone());
        job
    }

    /// Whether the part's pairs agree on every value of its leaves.
    async fn agrees(&self, part: &Part<'_>) -> bool {
        let Some(engine) = self.host.registry.of_family(Family::Enumeration) else { return false };
        let answers = engine.solve(&self.job(part, f64::INFINITY)).await;
        answers.iter().all(|answer| *answer == Answer::Proved)
    }

    /// Adopts what an engine can show about the part, and says whether that is anything.
    async fn consult(
        &mut self,
        script: &mut Script,
        part: &Part<'_>,
        family: Family,
        effort: f64,
    ) -> bool {
        let Some(engine) = self.host.registry.of_family(family) else { return false };
        let (mut job, evidence) = (self.job(part, effort), Evidence::default());
        job.evidence = Some(evidence.clone());
        engine.solve(&job).await;
        let proofs = evidence.take();
        if proofs.is_empty() {
            return false;
        }
        let named = part.graph.part(script, &mut self.walker, &part.roots(), &part.cone);
        for proof in proofs {
            script.adopt(proof, &named.names()[..part.cone.xag.num_nodes()], &mut Vec::new());
        }
        true
    }
}
