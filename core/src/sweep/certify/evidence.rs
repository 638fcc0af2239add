//! Finding evidence for pairs that are known to be equal, of a kind that is quick to check.

use fastrand::Rng;

use super::Uncertified;
use crate::certificate::{Evidence, Inference, Mirror, Script};
use crate::engine::{Answer, Family, Finding, Job, Obligation, Pair, Search, Session};
use crate::host::Host;
use crate::stop::Stop;
use crate::sweep::Parameters;
use crate::sweep::tables::Tables;
use crate::sweep::window::{Widths, Windows};
use crate::xag::{Cone, ConeWalker, Lit};

/// Works on one growing graph.
pub(super) struct Prover<'a> {
    host: &'a Host<'a>,
    stop: Stop,
    session: Option<Box<dyn Session>>,
    /// The script's number for each clause of the session.
    clauses: Vec<u32>,
    tables: Tables<'a>,
    windows: Windows<'a>,
    walker: ConeWalker,
    rng: Rng,
}

/// Pairs of a graph, and a cone that was extracted for them.
struct Part<'a> {
    graph: &'a Mirror,
    pairs: &'a [Pair],
    cone: Cone,
}

fn roots(pairs: &[Pair]) -> Vec<Lit> {
    pairs.iter().flat_map(|pair| pair.sides()).collect()
}

impl Part<'_> {
    /// The time that the checker takes to try every value of the leaves.
    fn table_seconds(&self, parameters: &Parameters) -> f64 {
        let xag = &self.cone.xag;
        let evaluations = xag.num_nodes() as f64 * (xag.num_inputs() as f64).exp2();
        parameters.checker_seconds_per_evaluation * evaluations
    }

    fn table(&self) -> Inference {
        let names = self.graph.names();
        let cut = self.cone.leaves.iter().map(|leaf| leaf.lit().through(names));
        Inference::Table(self.pairs.iter().map(|pair| pair.through(names)).collect(), cut.collect())
    }
}

impl<'a> Prover<'a> {
    pub(super) fn new(host: &'a Host<'a>, stop: Stop) -> Prover<'a> {
        Prover {
            host,
            stop,
            session: host.registry.engines().iter().find_map(|engine| engine.session()),
            clauses: Vec::new(),
            tables: Tables::new(&host.parameters),
            windows: Windows::new(&host.parameters),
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
        let named = pair.through(graph.names());
        if script.proves(named) {
            return Ok(());
        }
        if self.tables.prove(graph.xag(), pair) {
            let cut = self.tables.cut().map(|leaf| graph.name(leaf.lit()));
            script.push(Inference::Table(vec![named], cut.collect()));
            return Ok(());
        }
        if self.search(script, graph, pair, Search::Brief)? {
            return Ok(());
        }
        let (pairs, parameters) = (&[pair], &self.host.parameters);
        let mut seconds = parameters.evidence_first_effort;
        while !self.stop.is_requested() {
            let time = |family: Family| match favourite {
                Some(favourite) if favourite != family => parameters.evidence_other_share * seconds,
                _ => seconds,
            };
            let rows = time(Family::Enumeration)
                / parameters.checker_seconds_per_evaluation
                / parameters.evidence_window_gates;
            let widths =
                Widths { narrow: rows.log2() as usize, wide: parameters.most_window_leaves };
            let window = self.windows.find(graph.xag(), pair, widths, &mut self.rng);
            let whole = (seconds >= parameters.evidence_whole_cone_effort)
                .then(|| self.walker.extract(graph.xag(), &pair.sides(), |_| false))
                .filter(|whole| window.as_ref().is_none_or(|window| window.leaves != whole.leaves));
            let searches_fully = time(Family::Search) >= parameters.evidence_full_search_effort;
            for cone in window.into_iter().chain(whole) {
                let part = Part { graph, pairs, cone };
                if part.table_seconds(parameters) <= time(Family::Enumeration)
                    && self.agrees(&part).await
                {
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
            let share = if searches_fully { parameters.evidence_other_share } else { 1.0 };
            if self.search(script, graph, pair, Search::Lasting(share * time(Family::Search)))? {
                return Ok(());
            }
            seconds *= parameters.evidence_growth;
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
        let parameters = &self.host.parameters;
        let part = Part { graph, pairs, cone: graph.xag().cone(&roots(pairs)) };
        let seconds = part.table_seconds(parameters);
        if seconds <= parameters.cheap_table_seconds
            || !self.consult(script, &part, Family::Word, seconds * parameters.word_per_table).await
        {
            script.push(part.table());
        }
    }

    /// Adds steps that prove a pair which only a search can, as its sides are guarded.
    pub(super) fn search_to_the_end(
        &mut self,
        script: &mut Script,
        graph: &Mirror,
        pair: Pair,
    ) -> Result<(), Uncertified> {
        let is_proved = script.proves(pair.through(graph.names()))
            || self.search(script, graph, pair, Search::Lasting(f64::INFINITY))?;
        if is_proved { Ok(()) } else { Err(Uncertified::Stopped) }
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
        let named = part.graph.part(script, &mut self.walker, &roots(part.pairs), &part.cone);
        for proof in proofs {
            script.adopt(proof, &named.names()[..part.cone.xag.num_nodes()], &mut Vec::new());
        }
        true
    }
}
