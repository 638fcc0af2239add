//! Every item that was documented at commit 030e9b7, used as a program of that time would.
//!
//! This file compiles against that commit too. It is never edited to follow the library: if it
//! fails, the library has broken a promise.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use fastlec::{
    Answer, CexFormat, Checker, Counterexample, Design, Difference, Engine, Error, ErrorKind,
    Event, Family, Gate, InputValue, Job, Lit, Loader, MatchBy, Matching, Miter, Model, ModelError,
    Node, Obligation, Options, OutputKind, OutputResult, Pair, Reason, Registry, Report, Schedule,
    Simulation, Solving, Statistics, Status, Stop, Suspect, Verdict, Xag,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::example;

fn miter(gold: &str, revised: &str) -> Miter {
    let [gold, revised] = [gold, revised].map(|name| fastlec::load(example(name)).unwrap());
    Miter::new(gold, revised, &Matching::default()).unwrap()
}

/// a ∧ (b ∨ c) against its expansion, and against a ∧ b.
fn distributive() -> Obligation {
    let mut xag = Xag::new(3);
    let [a, b, c] = [0, 1, 2].map(|position| xag.input(position));
    let (either, ab, ac) = (xag.or(b, c), xag.and(a, b), xag.and(a, c));
    let (factored, expanded) = (xag.and(a, either), xag.or(ab, ac));
    Obligation::new(xag, vec![Pair(factored, expanded), Pair(factored, ab)])
}

/// The values go through JSON unchanged, and no two are equal.
fn assert_distinct<T: Clone + Debug + PartialEq + Serialize + DeserializeOwned>(values: &[T]) {
    let text = serde_json::to_string(values).unwrap();
    assert_eq!(serde_json::from_str::<Vec<T>>(&text).unwrap(), values);
    assert!(values.iter().all(|one| values.iter().filter(|other| *other == one).count() == 1));
}

#[test]
fn literals_and_graphs() {
    fn is_key<T: Copy + Ord + Hash + Debug + Send + Sync>(value: T) -> T {
        value
    }
    let node = is_key(Node::from_index(3));
    let lit = is_key(!node.lit());
    assert_eq!((Node::CONSTANT, Lit::FALSE), (Node::default(), Lit::default()));
    assert_eq!((node.index(), lit.node(), lit.code(), lit.mask()), (3, node, 7, u64::MAX));
    assert!(lit.is_complemented() && !lit.is_constant() && lit.regular() == lit ^ true);
    assert_eq!((lit.through(&[Lit::FALSE; 4]), lit.word(&[0; 4])), (Lit::TRUE, u64::MAX));
    let pair = is_key(Pair(lit, Lit::FALSE));
    assert_eq!(pair.through(&[Lit::TRUE; 4]).sides(), [Lit::FALSE, Lit::TRUE]);
    assert_distinct(&[(node, lit, pair)]);

    let mut xag = Xag::new(3);
    xag.reserve(16);
    let [a, b, c] = [0, 1, 2].map(|position| xag.input(position));
    let (odd, both) = (xag.xor(a, b), xag.and(a, b));
    assert_eq!((xag.num_nodes(), xag.num_inputs(), xag.num_gates()), (6, 3, 2));
    assert_eq!((xag.nodes().len(), xag.inputs().next_back(), xag.gates().len()), (6, Some(c), 2));
    assert!(xag.is_gate(both.node()) && xag.is_xor(odd.node()));
    assert!(Xag::are_xor_fanins(xag.fanins(odd.node())));
    let kind = |node| match xag.gate(node) {
        Gate::Constant => 0,
        Gate::Input(position) => 1 + position,
        Gate::Xor(..) => 4,
        Gate::And(..) => 5,
    };
    assert!(xag.nodes().map(kind).eq(0..6));
    assert_eq!(xag.depths(), [0, 0, 0, 0, 1, 1]);
    assert_eq!(xag.reached_from([odd])[1..], [true, true, false, true, false]);
    assert_eq!(xag.simulate(&[0b1100, 0b1010, 0])[4..], [0b0110, 0b1000]);
    let mut blocks = [[0], [0b1100], [0b1010], [0], [0], [0]];
    xag.simulate_blocks(&mut blocks);
    assert_eq!((blocks[4], xag.gate_block(both.node(), &blocks)), ([0b0110], [0b1000]));

    let mut copy = xag.clone();
    let map: Vec<Lit> = copy.import(&xag, &[a, b, c]);
    assert_eq!(copy.copy_gate(&xag, odd.node(), &map), odd);
    let ((sum, carry), chosen) = (copy.full_adder(a, b, c), copy.mux(a, b, c));
    assert_eq!(copy.evaluate(&[true, false, true], &[sum, carry, chosen]), [false, true, false]);

    let whole = distributive();
    let cut = Obligation::from_cone(whole.xag.cone(&whole.roots()[2..]));
    assert!(cut.is_counterexample(cut.pairs[0], &[true, false, true]));
}

#[test]
fn designs_and_their_errors() -> Result<(), Error> {
    let loader = Loader::default().liberty(example("cells.lib"))?.top("mac");
    let netlist: Design = loader.clone().load(example("mac-netlist.v"))?;
    assert_eq!((netlist.module(), netlist.num_registers()), (Some("mac"), 8));

    let (xag, names) = (Xag::new(1), |name: &str| vec![name.to_owned()]);
    let named = Design::new(xag.clone(), names("a"), vec![("y".to_owned(), xag.input(0))]);
    assert_eq!((named.input_name(0), named.output_name(0)), ("a".to_owned(), "y".to_owned()));
    assert_eq!((named.num_inputs(), named.xag().num_gates(), named.outputs().len()), (1, 0, 1));
    let renamed = Design::new(xag.clone(), names("b"), vec![("z".to_owned(), xag.input(0))]);
    let unnamed = Design::unnamed(xag.clone(), &[xag.input(0)]);
    let by_map = Matching::default().by(MatchBy::Name).with_map("map", b"a b\ny z\n")?;
    for (other, matching) in [(renamed, by_map), (unnamed, Matching::default().by(MatchBy::Order))]
    {
        let miter = Miter::new(named.clone(), other, &matching)?;
        assert_eq!((miter.input_name(0), miter.output_name(0)), ("a".to_owned(), "y".to_owned()));
        assert_eq!(miter.obligation().pairs.len(), 1);
        assert_eq!(Checker::default().check(&miter)?.verdict, Verdict::Equivalent);
    }
    assert!(Miter::single(named)?.warnings().is_empty());

    let error =
        Loader::default().parse("m.bench", b"INPUT(a)\nOUTPUT(y)\ny = AND(a, b)\n").unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Invalid, Some("m.bench"), Some(3))
    );
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(error.clone());
    assert!(boxed.to_string().contains(error.message()));
    assert_eq!(serde_json::to_value(&error).unwrap()["line"], 3);
    use ErrorKind::*;
    assert_eq!(
        serde_json::to_string(&[NeedsYosys, TooLarge, Unmatched, Io, Usage, TimedOut, Internal])
            .unwrap(),
        r#"["needs_yosys","too_large","unmatched","io","usage","timed_out","internal"]"#
    );
    Ok(())
}

#[test]
fn reports_and_counterexamples() -> Result<(), Error> {
    let miter = miter("adder.v", "adder-bug.v");
    let report: Report = Checker::default().check(&miter)?;
    assert!(report.to_string().ends_with(&format!("s {}.\n", report.verdict)));
    assert_eq!(serde_json::to_value(&report).unwrap()["version"], Report::VERSION);
    let Report {
        version,
        verdict,
        reason,
        outputs,
        counterexample,
        suspects,
        warnings,
        statistics,
        seconds,
        ..
    } = report.clone();
    let code = match verdict {
        Verdict::Equivalent => 0,
        Verdict::NotEquivalent => 1,
        Verdict::Unknown => 3,
    };
    assert_eq!((version, code, reason, warnings), (1, 1, None::<String>, Vec::<String>::new()));
    assert!(seconds > 0.0_f64);
    let mark = |output: &OutputResult| match output.status {
        Status::Proved => '=',
        Status::Differs => '!',
        Status::Unknown => '?',
    };
    assert_eq!(String::from_iter(outputs.iter().map(mark)), "===!!");
    assert_eq!((outputs[0].name.as_str(), outputs[0].kind), ("sum[0]", OutputKind::Output));
    let Suspect { name, file, line, explains_failures, .. } = &suspects[0];
    assert!(
        name == "carry[3]"
            && file.ends_with("adder-bug.v")
            && *line == Some(13_u32)
            && *explains_failures
    );
    assert_distinct(&[statistics]);

    let found: Counterexample = counterexample.unwrap();
    let InputValue { name, width, value, is_register, .. } = &found.inputs[0];
    assert!(name == "a" && *width == 4_usize && value.starts_with("0x") && !is_register);
    let Difference { name, kind, width, gold, revised, .. } = &found.differences[0];
    assert!(
        name == "sum"
            && *kind == OutputKind::Output
            && *width == 5
            && Some(gold) != revised.as_ref()
    );
    assert!(
        found.output.starts_with("sum[") && found.inputs_that_matter.contains(&"a[2]".to_owned())
    );

    let formats = ["a.cex", "a.vcd", "a.v"].map(CexFormat::of_file);
    assert_eq!(formats, [CexFormat::Witness, CexFormat::Vcd, CexFormat::Testbench]);
    let witness: String = miter.write_counterexample(&found, CexFormat::Witness);
    assert_eq!(miter.read_counterexample("a.cex", witness.as_bytes())?, found.assignment);
    let simulation: Simulation = miter.simulate(&found.assignment);
    assert!(simulation.to_string().ends_with("s Not Equivalent.\n"));
    let Simulation { version, inputs, differences, agreements, meets_constraints, .. } = simulation;
    assert_eq!(
        (version, inputs.len(), differences.len(), agreements.len(), meets_constraints),
        (1, 2, 1, 0, true)
    );
    use OutputKind::*;
    assert_distinct(&[Output, NextState, Clock, ResetValue, LevelSensitivity]);
    Ok(())
}

/// An engine that hands its jobs to the built-in solver.
struct Proxy(Arc<dyn Engine>);

impl Engine for Proxy {
    fn name(&self) -> &str {
        "proxy"
    }

    fn family(&self) -> Family {
        Family::Other
    }

    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        self.0.estimate(obligation)
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        self.0.solve(job)
    }
}

fn proxy() -> Proxy {
    Proxy(fastlec::default_registry().of_family(Family::Search).unwrap().clone())
}

#[test]
fn engines_and_their_jobs() {
    let mut registry = Registry::default();
    assert_eq!(registry.register(proxy()).engines().len(), 1);
    assert!(registry.select(&["none".to_owned()]).err().unwrap().to_string().contains("proxy"));
    let engine = registry.clone().select(&["proxy".to_owned()]).unwrap().engines()[0].clone();

    let (mut job, stop) = (Job::new(distributive()), Stop::default());
    assert_eq!(
        (job.memory, job.threads, job.first_refutation_ends),
        (Job::DEFAULT_MEMORY, 1, false)
    );
    (job.effort, job.seed, job.stop) = (10.0, 7, stop.child());
    let obligation: Arc<Obligation> = job.obligation.clone();
    let answers = pollster::block_on(engine.solve(&job.clone()));
    let is_right = |(answer, &pair): (&Answer, &Pair)| match answer {
        Answer::Proved => pair == obligation.pairs[0],
        Answer::Refuted(at) => obligation.is_counterexample(pair, at),
        Answer::GaveUp(_) => false,
    };
    assert!(answers.iter().zip(&obligation.pairs).all(is_right));
    assert!(!job.give_up(Reason::Effort).iter().any(Answer::is_settled));
    stop.clone().request();
    assert!(job.stop.is_requested());

    use Family::*;
    assert_distinct(&[Search, Diagram, Enumeration, Device, Word, Other]);
    let reasons =
        [Reason::Effort, Reason::Memory, Reason::Stopped, Reason::Unsuited, Reason::Fault];
    assert_distinct(&reasons.map(Answer::GaveUp));
}

#[test]
fn options_models_and_events() -> Result<(), Error> {
    let model: Model = Model::from_json(&Model::built_in().to_json()).unwrap();
    assert_eq!(&model, Model::built_in());
    assert!(matches!(Model::from_json("{"), Err(ModelError::Damaged(_))));
    assert!(ModelError::Version(9).to_string().contains('9'));
    assert_distinct(&[Schedule::Learned, Schedule::Select, Schedule::Even]);

    let mut options = Options::default();
    (options.threads, options.timeout, options.seed) = (NonZeroUsize::new(1), Some(600.0), 1);
    (options.engines, options.schedule) = (vec!["proxy".to_owned()], Schedule::default());
    (options.no_sweep, options.all_outputs) = (false, true);
    assert_distinct(&[options.clone(), Options::default()]);
    let events = Mutex::new(Vec::new());
    let checker = Checker::new(options).engine(proxy()).model(model).memory(1 << 30);
    let checker = checker
        .stop_on(Stop::default())
        .on_event(|event| events.lock().unwrap().push(event.clone()));
    let Obligation { xag, pairs, .. } = distributive();
    let design = |side: usize| {
        Design::unnamed(xag.clone(), &Vec::from_iter(pairs.iter().map(|pair| pair.sides()[side])))
    };
    let report = checker.check(&Miter::new(design(0), design(1), &Matching::default())?)?;
    drop(checker);

    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    for event in events.into_inner().unwrap() {
        assert_distinct(std::slice::from_ref(&event));
        let (kind, is_sound) = match event {
            Event::ClassesFormed { classes } => {
                ("classes", classes.iter().all(|own| own.len() > 1))
            }
            Event::RoundStarted { round, gates, candidates } => {
                ("round", round > 0 && gates >= candidates)
            }
            Event::ObligationSent { id: _, pairs, inputs, gates, plan, at } => {
                let (share, run) = (&plan.shares[0], &plan.turns[0][0]);
                assert!(share.engine == run.engine && share.threads == run.threads);
                assert!(share.seconds > 0.0 && run.effort.is_none_or(|effort| effort > 0.0));
                ("sent", !pairs.is_empty() && inputs > 0 && gates > 0 && at >= 0.0)
            }
            Event::ObligationEnded { id: _, winner, proved, refuted, at } => {
                ("ended", winner.is_some() == (proved + refuted > 0) && at >= 0.0)
            }
            Event::Merged { node, into, by } => ("merged", into.node() < node && !by.is_empty()),
            Event::Refined { node, from } => ("refined", from.node() != node),
            Event::OutputProved { output } => ("proved", output == 0),
            Event::Counterexample { output, assignment } => {
                ("differs", output == 1 && assignment == [true, false, true])
            }
            _ => continue,
        };
        assert!(is_sound, "{kind}");
        *counts.entry(kind).or_default() += 1;
    }
    let count = |kind: &str| counts.get(kind).copied().unwrap_or_default();
    let Statistics { rounds, obligations, refinements, proved_by, .. } = report.statistics;
    assert_eq!((count("proved"), count("differs")), (1, 1));
    assert!(obligations > 0 && (count("sent"), count("ended")) == (obligations, obligations));
    assert_eq!((count("round"), count("refined")), (rounds.into(), refinements));
    assert_eq!(count("merged"), proved_by.values().sum::<u64>());
    Ok(())
}
