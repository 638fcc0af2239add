//! Retracing a finished sweep, with evidence for every merge.
//!
//! The sweep itself records only its [`MergeLog`], so it may use any engine and runs at full speed.
//! Here its merges are made again in the same order, without the simulation, the refutations and
//! the failed attempts. Only the word-level proofs, which are the costly ones, are reused.

mod advance;
mod evidence;
mod named;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::bound::{Graph, Induction, Row};
use super::bridge::Bridge;
use super::merge_log::{MergeLog, Method, Offer, Stage};
use super::reduced::Merge;
use crate::certificate::{Certificate, Inference, Mirror, Script};
use crate::engine::{Obligation, Pair};
use crate::host::Host;
use crate::options::Options;
use crate::stop::Stop;
use crate::twin;
use crate::xag::{Classes, ConeWalker, Lit, Node, Xag};
use advance::Advance;
use evidence::Prover;
use named::Named;

/// Why there is no certificate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Uncertified {
    /// The time ran out, or the run was stopped.
    Stopped,
    /// A merge is false, or the steps do not add up to a proof. Either is a bug.
    Contradicted,
}

/// The certificate of a miter that the sweep with this log has proved.
pub async fn certify(
    miter: &Obligation,
    log: MergeLog,
    options: &Options,
    host: &Host<'_>,
) -> Result<Certificate, Uncertified> {
    let _phase = host.profiler.enter("certificate");
    let steps = retrace_all(miter, log, &host.stop_within(options.timeout), host).await?;
    Ok(Certificate::new(miter, steps))
}

async fn retrace_all(
    miter: &Obligation,
    log: MergeLog,
    stop: &Stop,
    host: &Host<'_>,
) -> Result<Vec<Inference>, Uncertified> {
    let mut last_use = vec![0; miter.xag.num_nodes()];
    for (number, stage) in (1..).zip(&log.stages) {
        let premises = stage.offer.iter().flat_map(Offer::premises);
        let leaves = log.rows.iter().flat_map(|row| &row.leaves).copied();
        for side in premises.chain(stage.merges.iter().copied()).flat_map(Pair::sides).chain(leaves)
        {
            last_use[side.node().index()] = number;
        }
    }
    let mut replay = Replay {
        miter,
        host,
        stop: stop.clone(),
        script: Script::new(&miter.xag),
        graph: Mirror::of_first(&miter.xag),
        images: miter.xag.nodes().map(Node::lit).collect(),
        last_use,
        stage: 0,
        rows: &log.rows,
    };
    replay.prove_bounds(log.inductions).await?;
    let mut stages = VecDeque::from(log.stages);
    loop {
        replay.adopt_ready_offers(&mut stages);
        let Some(stage) = stages.pop_front() else { break };
        replay.stage += 1;
        replay.retrace(stage).await?;
    }
    replay.merge(&miter.pairs, &FxHashMap::default()).await?;
    if !replay.open_outputs().is_empty() {
        return Err(Uncertified::Contradicted);
    }
    Ok(replay.script.finish())
}

/// The miter's own nodes are their own names in the script.
struct Replay<'a> {
    miter: &'a Obligation,
    host: &'a Host<'a>,
    stop: Stop,
    script: Script,
    /// The miter with the merges so far made.
    graph: Mirror,
    /// For each node of the miter that is still needed, the equal literal of `graph`.
    images: Vec<Lit>,
    /// For each node of the miter, the number of the last stage that names it.
    last_use: Vec<usize>,
    stage: usize,
    /// Those whose bounds are proved.
    rows: &'a [Row],
}

impl Replay<'_> {
    /// Takes over the word-level proofs of later stages as soon as all that they rest on is proved.
    /// The sweep may have enumerated the low bits of a word before it proved the whole word, and
    /// the checker would take hours to repeat that.
    fn adopt_ready_offers(&mut self, stages: &mut VecDeque<Stage>) {
        for stage in stages {
            let is_ready =
                |offer: &mut Offer| offer.premises().all(|pair| self.script.proves(pair));
            if let Some(offer) = stage.offer.take_if(is_ready) {
                self.adopt(offer);
            }
        }
    }

    async fn retrace(&mut self, stage: Stage) -> Result<(), Uncertified> {
        if self.open_outputs().is_empty() {
            return Ok(());
        }
        if let Some(offer) = stage.offer {
            let unproved: Vec<Pair> =
                offer.premises().filter(|&premise| !self.script.proves(premise)).collect();
            if !unproved.is_empty() {
                self.merge(&unproved, &stage.provers).await?;
            }
            self.adopt(offer);
        }
        if let Some((bridge, log)) = stage.bridge {
            self.cross(bridge, *log).await?;
        }
        for mut group in stage.enumerated {
            group.retain(|&pair| !self.script.proves(pair));
            let group: Vec<Pair> = group.iter().map(|pair| pair.through(&self.images)).collect();
            let mut prover = Prover::new(self.host, self.stop.clone());
            prover.prove_enumerated(&mut self.script, &self.graph, &group).await;
        }
        self.merge(&stage.merges, &stage.provers).await
    }

    /// Certifies each part of a bridge, and shows that the parts make up the miter.
    async fn cross(&mut self, mut bridge: Bridge, log: MergeLog) -> Result<(), Uncertified> {
        let mut whole = Mirror::new(&mut self.script, bridge.xag.clone(), bridge.xag.inputs());
        for span in &mut bridge.spans {
            span.twins.iter().for_each(|twins| twin::certify(&mut self.script, &mut whole, twins));
            let cone = span.cone(&bridge.xag);
            let part =
                whole.part(&mut self.script, &mut ConeWalker::default(), &span.roots(), &cone);
            self.adopt_part(&Obligation::from_cone(cone), &part, std::mem::take(&mut span.log))
                .await?;
        }
        let mut copy = Mirror::of_first(&Xag::new(bridge.xag.num_inputs()));
        let copies = bridge.cross(|gate, map| {
            copy.copy_gate(&mut self.script, &whole, gate, |fanin| fanin.through(map))
        });
        self.adopt_part(&bridge.across(copy.xag().clone(), &copies, &[]), &copy, log).await
    }

    /// Shows the bound of each row from that of the last, as the sweep with each log did.
    async fn prove_bounds(&mut self, logs: Vec<MergeLog>) -> Result<(), Uncertified> {
        let mut walker = ConeWalker::default();
        for (rows, log) in self.rows.windows(2).zip(logs) {
            let (step, script) = (
                Induction::new(&self.miter.xag, [&rows[0], &rows[1]], &mut walker),
                &mut self.script,
            );
            let cone = self.graph.part(script, &mut walker, &step.roots, &step.cone);
            let inputs = cone.xag().inputs().map(|input| cone.name(input));
            let mut graph = Mirror::new(script, Xag::new(step.cone.leaves.len()), inputs);
            let pair = step.build(&mut Named { script, graph: &mut graph }, |own, inputs| {
                own.graph.import(own.script, &cone, inputs)
            });
            self.adopt_part(&Obligation::new(graph.xag().clone(), vec![pair]), &graph, log).await?;
        }
        Ok(())
    }

    async fn adopt_part(
        &mut self,
        part: &Obligation,
        named: &Mirror,
        log: MergeLog,
    ) -> Result<(), Uncertified> {
        let steps = Box::pin(retrace_all(part, log, &self.stop, self.host)).await?;
        self.script.adopt(steps, named.names(), &mut Vec::new());
        Ok(())
    }

    fn open_outputs(&mut self) -> Vec<Pair> {
        self.miter.pairs.iter().copied().filter(|&pair| !self.script.proves(pair)).collect()
    }

    /// Copies the logic above the offer's cut as the sweep did, and takes over the proofs about it.
    fn adopt(&mut self, offer: Offer) {
        let (script, xag) = (&mut self.script, &self.miter.xag);
        let mut above = Mirror::new(script, Xag::new(offer.cut.len()), offer.cut);
        let mut copies: Vec<Option<Lit>> = vec![None; xag.num_nodes()];
        offer.stand_ins.iter().for_each(|&(node, other)| copies[node.index()] = Some(other));
        for gate in xag.gates() {
            let copy = |lit: Lit| Some(copies[lit.node().index()]? ^ lit.is_complemented());
            if let (None, [Some(a), Some(b)]) = (copy(gate.lit()), xag.fanins(gate).map(copy)) {
                copies[gate.index()] =
                    Some(above.build_twin(script, gate.lit(), xag.is_xor(gate), [a, b]));
            }
        }
        let offered = Mirror::new(script, offer.obligation.xag.clone(), offer.inputs);
        for proof in offer.proofs {
            script.adopt(proof, offered.names(), &mut Vec::new());
        }
    }

    /// Proves these pairs of the miter, and leaves one node of the graph for each class.
    async fn merge(
        &mut self,
        pairs: &[Pair],
        provers: &FxHashMap<Pair, Method>,
    ) -> Result<(), Uncertified> {
        let mut claims = Vec::new();
        for &pair in pairs {
            if !self.script.proves(pair) {
                claims.push((Merge::of(pair.through(&self.images)), provers.get(&pair).copied()));
            }
        }
        while !self.copy_graph(std::mem::take(&mut claims)).await? {}
        Ok(())
    }

    /// Copies what is still needed, proving each claim when its node is reached. Returns whether
    /// every merge came in time for all readers of its node.
    async fn copy_graph(
        &mut self,
        mut claims: Vec<(Merge, Option<Method>)>,
    ) -> Result<bool, Uncertified> {
        let is_needed = self.needed_nodes(&claims);
        claims.extend(self.known_merges(&is_needed).into_iter().map(|merge| (merge, None)));
        claims.sort_by_key(|(merge, _)| std::cmp::Reverse(merge.node));

        let (script, source) = (&mut self.script, &self.graph);
        let inputs = source.xag().num_inputs();
        let mut copy = Mirror::of_first(&Xag::new(inputs));
        let mut classes = Classes::new(1 + inputs);
        let mut map: Vec<Lit> = source.xag().nodes().map(Node::lit).collect();
        let mut prover = Prover::new(self.host, self.stop.clone());
        // A guard adds gates, which a rehearsal does not foresee.
        let mut advance = match self.rows {
            [] => Advance::search(source.xag(), &is_needed, &claims, (self.host, &self.stop)),
            _ => Advance::default(),
        };
        let mut is_tight = true;
        for gate in source.xag().gates().filter(|gate| is_needed[gate.index()]) {
            let old_nodes = classes.num_nodes();
            let built = copy.copy_gate(script, source, gate, |fanin| fanin.through(&map));
            (old_nodes..copy.xag().num_nodes()).for_each(|_| classes.add());
            while let Some((merge, method)) = claims.pop_if(|(merge, _)| merge.node == gate) {
                let pair = Pair(classes.find(merge.into.through(&map)), classes.find(built));
                if pair.0 != pair.1 {
                    let Method { family, rows: (first, end) } = method.unwrap_or_default();
                    let image = |leaf: Lit| {
                        Some(leaf.through(&self.images)).filter(|own| own.node() < gate)
                    };
                    let mut named = Named { script, graph: &mut copy };
                    let guarded = named.guarded(pair, &self.rows[first..end], |leaf| {
                        Some(image(leaf)?.through(&map))
                    });
                    (classes.num_nodes()..copy.xag().num_nodes()).for_each(|_| classes.add());
                    if first < end {
                        prover.search_to_the_end(script, &copy, guarded)?;
                    } else {
                        advance.adopt(script, &copy, pair);
                        prover.prove(script, &copy, pair, family).await?;
                    }
                    classes.join(pair.0, pair.1);
                    is_tight &= pair.0.max(pair.1).node().index() >= old_nodes;
                }
            }
            map[gate.index()] = classes.find(built);
        }
        if !claims.is_empty() {
            // Only a claim about an input or the constant is never reached.
            return Err(Uncertified::Contradicted);
        }
        for image in &mut self.images {
            let is_kept = is_needed[image.node().index()];
            *image = if is_kept { classes.find(image.through(&map)) } else { Lit::FALSE };
        }
        self.graph = copy;
        if self.stop.is_requested() { Err(Uncertified::Stopped) } else { Ok(is_tight) }
    }

    /// The nodes of the graph below an open output, a claim or a merge that is still to come.
    fn needed_nodes(&mut self, claims: &[(Merge, Option<Method>)]) -> Vec<bool> {
        let outputs = self.open_outputs().into_iter().flat_map(Pair::sides);
        let named = self.miter.xag.nodes().filter(|node| self.last_use[node.index()] >= self.stage);
        let roots = outputs.chain(named.map(Node::lit)).map(|lit| lit.through(&self.images));
        let claimed = claims.iter().flat_map(|(merge, _)| merge.pair().sides());
        self.graph.xag().reached_from(roots.chain(claimed).chain([Lit::FALSE]))
    }

    /// The needed nodes that the script already shows to equal an earlier one.
    fn known_merges(&mut self, is_needed: &[bool]) -> Vec<Merge> {
        let mut heads: FxHashMap<Node, Lit> = FxHashMap::default();
        let mut merges = Vec::new();
        for node in self.graph.xag().nodes().filter(|node| is_needed[node.index()]) {
            let class = self.script.class_of(self.graph.name(node.lit()));
            let member = node.lit() ^ class.is_complemented();
            let head = *heads.entry(class.node()).or_insert(member);
            merges.extend((head != member).then(|| Merge::of(Pair(head, member))));
        }
        merges
    }
}
