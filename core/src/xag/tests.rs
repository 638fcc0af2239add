use super::*;

#[test]
fn every_gate_has_the_function_asked_for() {
    const COLUMNS: [u64; 4] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut xag = Xag::new(4);
        let mut built: Vec<(Lit, u64)> =
            xag.inputs().zip(COLUMNS).chain([(Lit::FALSE, 0)]).collect();
        for _ in 0..40 {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let (lit, table) = built[rng.usize(built.len().saturating_sub(6)..built.len())];
                if rng.bool() { (!lit, !table) } else { (lit, table) }
            });
            built.push(if rng.u8(..4) == 0 {
                (xag.xor(a, b), x ^ y)
            } else {
                (xag.and(a, b), x & y)
            });
        }
        let words = xag.simulate(&COLUMNS);
        assert!(built.iter().all(|&(lit, table)| lit.word(&words) == table), "seed {seed}");
    }
}

#[test]
fn equal_gates_are_one_node_and_constants_make_none() {
    let mut xag = Xag::new(2);
    let (a, b) = (xag.input(0), xag.input(1));
    assert_eq!(xag.and(a, !b), xag.and(!b, a));
    assert_eq!(xag.xor(!a, b), !xag.xor(b, a));
    assert_eq!([xag.and(a, Lit::TRUE), xag.and(a, !a), xag.xor(a, Lit::TRUE)], [a, Lit::FALSE, !a]);
    assert_eq!(xag.num_gates(), 2);
}

#[test]
fn both_spellings_of_xor_in_ands_are_recovered() {
    let mut xag = Xag::new(2);
    let (a, b) = (xag.input(0), xag.input(1));
    let (only_a, only_b) = (xag.and(a, !b), xag.and(!a, b));
    let (both, either) = (xag.and(a, b), xag.or(a, b));
    let spellings = [xag.or(only_a, only_b), xag.and(either, !both)];
    assert_eq!(spellings, [xag.xor(a, b); 2]);
}

/// Stored certificates and checkpoints number a miter's nodes as these rules leave them.
#[test]
fn a_fan_in_that_is_read_twice_folds() {
    let mut xag = Xag::new(2);
    for (a, b) in [(0, 1), (1, 0)].map(|(a, b)| (xag.input(a), xag.input(b))) {
        let (both, either) = (xag.and(a, b), xag.xor(a, b));
        assert_eq!(
            [xag.and(a, both), xag.and(!a, both), xag.and(!a, !both)],
            [both, Lit::FALSE, !a]
        );
        assert_eq!([xag.and(a, !both), xag.xor(either, a)], [xag.and(a, !b), b]);
    }
}

#[test]
fn classes_join_with_their_polarities() {
    let mut classes = Classes::new(3);
    classes.add();
    let [a, b, c] = [1, 2, 3].map(|index| Node::from_index(index).lit());
    classes.join(!c, b);
    classes.join(!a, !b);
    assert_eq!((classes.num_nodes(), classes.find(c), classes.find(!b)), (4, !a, !a));
}
