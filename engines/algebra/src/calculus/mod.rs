//! A calculus of words, for arithmetic in which one result is the operand of another.
//!
//! Plain rewriting fails on an inner word that is extended, sliced or multiplied again, because the
//! carries that the word has dropped do not cancel. Here each inner word is rewritten alone, its
//! range shows that it equals its polynomial exactly, and that lemma serves all blocks above it.
//! `rewriting` expands one block, `lemmas` makes and uses the lemmas, and `goals` says what to prove.

mod cells;
mod goals;
mod lemmas;
pub(crate) mod operators;
mod pairs;
mod polynomial;
mod range;
mod rewriting;

use std::rc::Rc;

use fastlec_core::certificate::{Conclusion, Inference, Mirror, Rewrite, Script};
use fastlec_core::{Answer, ConeWalker, Job, Lit, Node, Obligation, Pair, Reason, Xag};
use fastrand::Rng;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::adders::{Straightened, chains, straighten_chains};
use crate::budget::Budget;
use crate::rewrite::{Exclusion, Monomial};
use crate::words::Word;
use cells::Cells;
use goals::Goal;
use lemmas::Lemma;
use pairs::Pairs;
use polynomial::Polynomial;
use rewriting::Rewriting;

struct Calculus<'a> {
    /// The obligation's logic, with ripple adders.
    xag: &'a Xag,
    cells: Cells,
    budget: &'a mut Budget,
    walker: ConeWalker,
    /// The values of each node on some random inputs.
    samples: Vec<u64>,
    /// By the top bit of their word.
    lemmas: FxHashMap<Node, Rc<Lemma>>,
    /// How many lemmas are being sought.
    depth: usize,
    /// For the bits of each proved word on one side, those on the other. A word that may overflow has
    /// no lemma, but cancels all the same once both sides read the same bits.
    equals: FxHashMap<Node, Lit>,
    /// The bits that stand for others in `equals`.
    proved_bits: FxHashSet<Node>,
    /// What was left of the last word that was not proved.
    remainder: Vec<Monomial>,
    /// The lemmas and the proved words, in order.
    proofs: Vec<Inference>,
}

/// Answers the pairs of the words that carry chains make, and of `others`, from the lowest up.
pub(crate) fn prove(
    job: &Job,
    others: Vec<Word>,
    answers: &mut [Answer],
    effort: f64,
    budget: &mut Budget,
) -> Result<(), Reason> {
    let (whole, parameters) = (&job.obligation.xag, budget.parameters);
    let chains = chains::find(whole, budget)?;
    let goals = goals::list(job, answers, &chains, others, &parameters);
    if goals.is_empty() {
        return Ok(());
    }
    let mut roots = job.obligation.roots();
    let compared = roots.len();
    roots.extend(chains.iter().flat_map(chains::Chain::signals));
    let mut logic = straighten_chains(whole, &roots, &chains, job.evidence.is_some(), budget)?;
    let cells = Cells::recover(&mut logic.xag, &logic.roots[compared..], |_| false, &parameters);
    let gates = logic.xag.num_gates();
    budget.note_linear(parameters.seconds_per_prepared_gate * gates as f64);
    budget.extend(parameters.calculus_attempts * parameters.calculus_ticks_per_gate * gates);
    let mut calculus = Calculus::new(&logic.xag, cells, job.seed, budget);
    let pairs = Pairs::new(&job.obligation.pairs, &logic.roots[..compared]);
    let mut tried = FxHashMap::default();
    let largest = goals.iter().map(|goal| goal.gates).max().unwrap_or(0);
    for Goal { word, gates } in &goals {
        let mut key = Vec::from_iter(word.pairs());
        key.sort_unstable();
        if key.iter().all(|&at| answers[at] == Answer::Proved) {
            calculus.note_equal(&pairs.straightened(word));
        } else if tried.insert(key, calculus.equals.len()) != Some(calculus.equals.len()) {
            // A small goal is often a wrong guess, and should leave the effort to the large ones.
            let effort = effort * (*gates as f64 / largest as f64).powi(2);
            let limit =
                calculus.budget.limit_to(parameters.calculus_ticks_per_gate * gates, effort);
            calculus.answer(job, &pairs, word, answers);
            calculus.budget.restore(limit);
        }
    }
    if let Some(evidence) = job.evidence.as_ref().filter(|_| answers.contains(&Answer::Proved)) {
        evidence.submit(certify(whole, &logic, calculus.proofs));
    }
    Ok(())
}

/// Tries the inputs that the difference of two polynomials points to. If just the variables of a
/// shortest monomial are set, no other term can cancel it.
fn refute_by_remainder(
    obligation: &Obligation,
    mut remainder: Vec<Monomial>,
    answers: &mut [Answer],
) {
    let inputs = obligation.xag.num_inputs();
    remainder.retain(|monomial| monomial.iter().all(|node| node.index() <= inputs));
    if !remainder.is_empty() {
        remainder.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
        let mut words = vec![0; inputs];
        for (lane, monomial) in remainder.iter().take(64).enumerate() {
            monomial.iter().for_each(|input| words[input.index() - 1] |= 1 << lane);
        }
        crate::refute_on(obligation, &words, answers);
    }
}

/// The proofs, which speak of the straightened graph, as steps that start from the whole one.
fn certify(whole: &Xag, logic: &Straightened, mut proofs: Vec<Inference>) -> Vec<Inference> {
    let mut script = Script::new(whole);
    let mut names = logic.retrace(&mut script, Mirror::of_first(whole)).names().to_vec();
    let (mut exclusion, mut known) = (Exclusion::new(&logic.xag), FxHashMap::default());
    for proof in &mut proofs {
        let Inference::Word { rewrites, .. } = proof else { continue };
        for rewrite in rewrites {
            if let Rewrite::Sum(gate, both) = rewrite {
                *both = *known.entry(gate.node()).or_insert_with(|| {
                    names.push(exclusion.certify(&mut script, &names, gate.node()));
                    Node::from_index(names.len() - 1).lit()
                });
            }
        }
    }
    script.adopt(proofs, &names, &mut Vec::new());
    script.finish()
}

impl<'a> Calculus<'a> {
    fn new(xag: &'a Xag, cells: Cells, seed: u64, budget: &'a mut Budget) -> Self {
        let (walker, lemmas, equals, proved_bits, remainder, proofs) = Default::default();
        let mut rng = Rng::with_seed(seed);
        let samples = xag.simulate(&Vec::from_iter(xag.inputs().map(|_| rng.u64(..))));
        Calculus {
            xag,
            cells,
            samples,
            budget,
            walker,
            lemmas,
            depth: 0,
            equals,
            proved_bits,
            remainder,
            proofs,
        }
    }

    /// Answers the pairs of a word.
    fn answer(&mut self, job: &Job, pairs: &Pairs, word: &Word, answers: &mut [Answer]) {
        let outcome = self.prove_word(pairs.straightened(word));
        let answer =
            outcome.as_ref().map_or_else(|&reason| Answer::GaveUp(reason), |_| Answer::Proved);
        crate::record(&job.obligation, word, answer, answers);
        refute_by_remainder(&job.obligation, std::mem::take(&mut self.remainder), answers);
        // What is left of a proved word is the low bits that it lacks, and they are equal too.
        let Ok(low) = outcome.map(|rest| pairs.word_in(&rest)) else { return };
        let is_open = |at: usize| answers[at] != Answer::Proved;
        if low.pairs().any(is_open) && self.prove_word(pairs.straightened(&low)).is_ok() {
            crate::record(&job.obligation, &low, Answer::Proved, answers);
        }
    }

    /// Shows that each pair is equal. They are the bits of two words, least significant first.
    /// Returns what is left of their difference, which lies between −1 and 1.
    fn prove_word(&mut self, pairs: Vec<Pair>) -> Result<Polynomial, Reason> {
        let mut own = self.begin(&pairs);
        let mut splits = self.cancel(&mut own)?;
        // A word of one bit gives no sign to either side, and the two have to have the same.
        if splits.is_none() && own.choices == 2 {
            own = self.begin(&pairs);
            own.positive_choice = Some(1);
            splits = self.cancel(&mut own)?;
        }
        while splits.is_none() && self.expand_small_sums(&mut own)? {
            splits = self.cancel(&mut own)?;
        }
        if splits.is_none() {
            self.remainder = own.polynomial.terms.keys().cloned().collect();
        }
        let conclusion = Conclusion::Within(splits.ok_or(Reason::Unsuited)?);
        self.note_equal(&pairs);
        self.proofs.push(Inference::Word { pairs, rewrites: own.log, conclusion });
        Ok(own.polynomial)
    }

    fn note_equal(&mut self, pairs: &[Pair]) {
        for &Pair(kept, gone) in pairs {
            let is_fresh = [kept, gone].iter().all(|lit| !self.equals.contains_key(&lit.node()));
            if is_fresh && self.xag.is_gate(gone.node()) && gone.node() != kept.node() {
                self.equals.insert(gone.node(), kept ^ gone.is_complemented());
                self.proved_bits.insert(kept.node());
            }
        }
    }

    /// The splits that show the difference of the words to lie between −1 and 1, if it does.
    fn cancel(&mut self, own: &mut Rewriting) -> Result<Option<Vec<Lit>>, Reason> {
        let bounds = self.rewrite_until(own, |calculus, Rewriting { polynomial, .. }| {
            let limits = [-1, 1].map(|end| BigInt::from(end) << polynomial.scale);
            range::within(&polynomial.terms, &limits, calculus.budget)
        })?;
        Ok(bounds.map(|bounds| bounds.splits.into_iter().map(Node::lit).collect()))
    }

    /// Expands the sum bits that are better taken for logic, and says whether there were any: those
    /// of few inputs, or else the highest that has no carry beside it.
    fn expand_small_sums(&mut self, own: &mut Rewriting) -> Result<bool, Reason> {
        let mut bits = own.polynomial.gates();
        bits.sort_unstable_by_key(|&bit| std::cmp::Reverse((self.cells.rank(bit), bit)));
        let mut chosen =
            Vec::from_iter(bits.iter().copied().filter(|&bit| self.has_few_inputs(bit)));
        if chosen.is_empty() {
            chosen.extend(bits.iter().filter(|bit| self.cells.is_top[bit.index()]).take(1));
        }
        chosen.iter().try_for_each(|&bit| self.put(own, bit, &self.logic_cut(bit)))?;
        Ok(!chosen.is_empty())
    }

    fn has_few_inputs(&mut self, gate: Node) -> bool {
        let most = self.budget.parameters.small_support;
        self.cells.depths[gate.index()] as usize <= 2 * most && {
            let cone = self.walker.nodes(self.xag, [gate.lit()], |_| false);
            cone.iter().take_while(|&&node| !self.xag.is_gate(node)).count() <= most
        }
    }
}
