//! The operators of the source reach the engines, and no verdict rests on them.

use std::sync::{Arc, Mutex};

use fastlec::{Matching, Miter};
use fastlec_core::engine::{OperatorKind, Solving, Word};
use fastlec_core::{
    Answer, Engine, Family, Host, Job, Lit, Node, Obligation, Options, Reason, Registry,
};

use super::write_json;
use crate::flows::has_tools;
use crate::folder::Folder;
use crate::reading::read;

/// Keeps what it is handed, and answers nothing.
struct Spy(Family, Arc<Mutex<Vec<Arc<Obligation>>>>);

impl Engine for Spy {
    fn name(&self) -> &str {
        "spy"
    }

    fn family(&self) -> Family {
        self.0
    }

    fn estimate(&self, _: &Obligation) -> Option<f64> {
        Some(0.0)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        self.1.lock().unwrap().push(job.obligation.clone());
        Box::pin(async { vec![Answer::GaveUp(Reason::Unsuited); job.obligation.pairs.len()] })
    }
}

fn miter(gold: &str, revised: &str) -> Obligation {
    let folder = Folder::new();
    let [gold, revised] = [gold, revised].map(|expression| {
        let ports = "input [4:0] a, b, c, output [11:0] y";
        folder.write("m.v", format!("module m({ports}); assign y = {expression}; endmodule"));
        write_json(&folder, "m", "stat");
        read(folder.read("m.json"))
    });
    Miter::new(gold, revised, &Matching::default()).unwrap().obligation().clone()
}

#[test]
fn an_engine_sees_the_operators_in_its_own_literals() {
    if !has_tools() {
        return;
    }
    let miter = miter("a * b + a * c", "(b + c) * a");
    for (family, no_sweep) in [(Family::Word, false), (Family::Other, true)] {
        let (mut registry, mut options, seen) =
            (Registry::default(), Options::default(), Arc::default());
        registry.register(Spy(family, Arc::clone(&seen)));
        (options.no_sweep, options.timeout) = (no_sweep, Some(2.0));
        pollster::block_on(fastlec_core::prove(&miter, &options, &Host::new(registry)));
        let (mut kinds, mut rng) = (Vec::new(), fastrand::Rng::with_seed(0));
        for Obligation { xag, operators, .. } in seen.lock().unwrap().iter().map(Arc::as_ref) {
            let values = xag.simulate(&Vec::from_iter(xag.inputs().map(|_| rng.u64(..))));
            for (operator, lane) in
                operators.iter().flat_map(|own| (0..64).map(move |lane| (own, lane)))
            {
                let value = |word: &Word| {
                    word.bits
                        .iter()
                        .rfold(0, |high, bit| 2 * high + (bit.word(&values) >> lane & 1))
                };
                let operands = Vec::from_iter(operator.operands.iter().map(value));
                let expected = match operator.kind {
                    OperatorKind::Add => operands[0] + operands[1],
                    _ => operands.chunks(2).map(|factors| factors[0] * factors[1]).sum(),
                };
                let kept = expected >> operator.dropped_bits;
                assert_eq!(value(&operator.result), kept % (1 << operator.result.bits.len()));
                kinds.push(operator.kind);
            }
        }
        for kind in
            [OperatorKind::Add, OperatorKind::Multiply, OperatorKind::SumOfProducts { added: 2 }]
        {
            assert!(kinds.contains(&kind), "{family:?} saw no {kind:?}");
        }
    }
}

#[test]
fn wrong_hints_change_no_verdict() {
    if !has_tools() {
        return;
    }
    let mut rng = fastrand::Rng::with_seed(0);
    for revised in ["(b + c) * a", "(b + c) * a + &{a, b, c}"] {
        let mut miter = miter("a * b + a * c", revised);
        let verdicts = |miter: &Obligation| {
            let mut options = Options::default();
            options.all_outputs = true;
            let proof = pollster::block_on(fastlec_core::prove(
                miter,
                &options,
                &Host::new(fastlec::Checker::new(options.clone()).resources().unwrap().0),
            ));
            Vec::from_iter(proof.outcomes.iter().map(std::mem::discriminant))
        };
        let (expected, nodes) = (verdicts(&miter), miter.xag.num_nodes());
        let words = miter
            .operators
            .iter_mut()
            .flat_map(|own| own.operands.iter_mut().chain([&mut own.result]));
        let mut any = || -> Lit { Node::from_index(rng.usize(..nodes + 5)).lit() };
        words.flat_map(|word| &mut word.bits).for_each(|bit| *bit = any());
        assert_eq!(verdicts(&miter), expected);
    }
}
