//! Word-level proofs, at widths that no other engine reaches, and their soundness.

use fastlec_core::generate::{Arithmetic, Circuit, Multiplier, Operation};
use fastlec_core::{Lit, Node, Obligation, Pair, Xag};
use fastlec_oracle as oracle;
use fastrand::Rng;

use crate::{options, verdict};

fn architecture(name: &str) -> Multiplier {
    name.parse().unwrap()
}

#[test]
fn every_architecture_is_proved_in_any_node_order() {
    for (seed, revised) in (0..).zip(Multiplier::all()) {
        let product = Arithmetic::unsigned(Operation::Multiply, 20);
        let gold = product.circuit(Multiplier::default());
        let miter = gold.joined(&product.circuit(revised)).shuffled(seed);
        let miter = Obligation::new(miter.xag, vec![Pair(miter.outputs[0], Lit::FALSE)]);
        assert_eq!(verdict(&miter, options("", 1)), Some(true), "{revised}");
    }
}

#[test]
fn every_operation_is_proved_signed_and_unsigned() {
    use Operation::{Multiply, MultiplyAdd, Square, Truncated};
    for (operation, width) in [(Multiply, 36), (Truncated, 32), (Square, 40), (MultiplyAdd, 24)] {
        for signed in [false, true] {
            let function = Arithmetic { operation, width, signed };
            let [gold, revised] = ["plain-wallace-ripple", "booth4-dadda-brentkung"]
                .map(|name| function.circuit(architecture(name)));
            let found = verdict(&gold.miter(&revised), options("", 2));
            assert_eq!(found, Some(true), "{function:?}");
        }
    }
}

#[test]
fn a_product_of_internal_signals_is_proved_below_other_logic() {
    const WIDTH: usize = 20;
    let mut xag = Xag::new(4 * WIDTH + 2);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let (select, enable) = (inputs[4 * WIDTH], inputs[4 * WIDTH + 1]);
    let mut side = |name: &str, is_spelled_by_xor: bool| -> Vec<Lit> {
        let choose = |pair: &[Lit]| {
            if !is_spelled_by_xor {
                return xag.mux(select, pair[0], pair[1]);
            }
            let differ = xag.xor(pair[0], pair[1]);
            let change = xag.and(select, differ);
            xag.xor(pair[1], change)
        };
        let operands: Vec<Lit> = inputs.chunks(2).take(2 * WIDTH).map(choose).collect();
        let (a, b) = operands.split_at(WIDTH);
        let product = architecture(name).multiply(&mut xag, a, b, false, 2 * WIDTH);
        product.windows(2).map(|bits| xag.mux(enable, bits[0], bits[1])).collect()
    };
    let gold = side("plain-array-ripple", false);
    let revised = side("booth4-wallace-sklansky", true);
    let pairs = gold.into_iter().zip(revised).map(|(gold, revised)| Pair(gold, revised)).collect();
    assert_eq!(verdict(&Obligation::new(xag, pairs), options("", 2)), Some(true));
}

/// The circuit with one gate changed, whether or not that shows at an output.
fn mutant(circuit: &Circuit, rng: &mut Rng) -> Circuit {
    let source = &circuit.xag;
    let changed = Node::from_index(rng.usize(source.num_inputs() + 1..source.num_nodes()));
    let mut xag = Xag::new(source.num_inputs());
    let mut map: Vec<Lit> = xag.nodes().map(Node::lit).collect();
    for gate in source.gates() {
        let [a, b] = source.fanins(gate).map(|fanin| fanin.through(&map));
        map.push(match (gate == changed).then(|| rng.u8(..5)) {
            None => xag.copy_gate(source, gate, &map),
            Some(0) => xag.and(a, !b),
            Some(1) => a,
            Some(2) => Lit::FALSE,
            _ if source.is_xor(gate) => xag.or(a, b),
            _ => !xag.xor(a, b),
        });
    }
    let outputs = circuit.outputs.iter().map(|output| output.through(&map)).collect();
    Circuit { xag, outputs, ..circuit.clone() }
}

#[test]
fn mutants_get_the_verdict_of_brute_force_from_algebra_alone() {
    let architectures: Vec<Multiplier> = Multiplier::all().collect();
    let mut verdicts = [0; 2];
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let function = Arithmetic {
            operation: Operation::Multiply,
            width: rng.usize(6..=10),
            signed: rng.bool(),
        };
        let [gold, revised] =
            [(); 2].map(|()| function.circuit(*rng.choice(&architectures).unwrap()));
        let miter = gold.miter(&mutant(&revised, &mut rng));
        let is_equal = !oracle::brute_force(&miter).contains(&false);
        assert_eq!(verdict(&miter, options("algebra", 1)), Some(is_equal), "seed {seed}");
        verdicts[usize::from(is_equal)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "{verdicts:?}");
}

#[test]
fn a_product_that_is_wrong_on_one_input_is_never_called_equivalent() {
    let product = Arithmetic::unsigned(Operation::Multiply, 32);
    let gold = product.circuit(architecture("plain-wallace-ripple"));
    let revised = product.circuit(architecture("booth4-dadda-koggestone"));
    let mut rng = Rng::with_seed(1);
    for output in [0, 31, 63] {
        let assignment: Vec<bool> = (0..64).map(|_| rng.bool()).collect();
        let miter = gold.miter(&revised.wrong_on(&assignment, output));
        assert_eq!(verdict(&miter, options("", 2)), Some(false), "output {output}");
        let mut alone = options("algebra", 1);
        alone.timeout = Some(1.0);
        assert_ne!(verdict(&miter, alone), Some(true), "output {output}");
    }
}
