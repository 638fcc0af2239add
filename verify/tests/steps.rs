//! Each step accepts what it should, and nothing that is false.

use fastlec_verify::{Gate, Lit, Miter, Rejection, verify};
use fastrand::Rng;

/// Two full adders over the inputs 2, 4 and 6. Their sums are 10 and 20, their carries 17 and 27.
const ADDERS: [Gate; 10] = [
    Gate::Xor(2, 4),
    Gate::Xor(8, 6),
    Gate::And(2, 4),
    Gate::And(8, 6),
    Gate::And(13, 15),
    Gate::Xor(4, 6),
    Gate::Xor(2, 18),
    Gate::And(4, 6),
    Gate::And(2, 18),
    Gate::And(23, 25),
];
const BOTH: &[[Lit; 2]] = &[[10, 20], [17, 27]];
const SECOND_ADDER: &str = "put 20 : 2 4 6; put 26 : 2 4 6";
const EXCLUSION: &str = "and 12 14; table 28 0 : 2 4 6";

fn check_on(miter: &Miter, steps: &str, effort: u64) -> Result<(), Rejection> {
    verify(miter, format!("fastlec certificate 1\n{}", steps.replace(';', "\n")).as_bytes(), effort)
}

fn adders(pairs: &[[Lit; 2]]) -> Miter {
    Miter { inputs: 3, gates: ADDERS.to_vec(), pairs: pairs.to_vec() }
}

#[track_caller]
fn accepts(pairs: &[[Lit; 2]], steps: &str) {
    assert_eq!(check_on(&adders(pairs), steps, 1 << 20), Ok(()), "{steps}");
}

/// The last step must fail, for a cause with these words.
#[track_caller]
fn rejects(steps: &str, words: &str) {
    let Rejection { line, cause } = check_on(&adders(BOTH), steps, 1 << 20).unwrap_err();
    assert!(cause.contains(words), "{steps}: {cause}");
    assert_eq!(line, 1 + steps.split(';').count(), "{steps}");
}

#[test]
fn the_frame_is_checked() {
    accepts(BOTH, "miter 3 10 2;; \ttable\t10 20 17 27 : 2 4 6\r");
    rejects("miter 3 10 1", "other circuits");
    rejects("table 10 20 : 2 4 6", "ends before");
    rejects("table 10 20 17 : 2 4 6", "second side");
    rejects("table 10 x : 2", "a number");
    rejects("table 10 20", "not a step");
    rejects("and 2 28", "not defined");
    for (text, words) in [("", "not a cert"), ("fastlec certificate 3", "version")] {
        assert!(verify(&adders(&[]), text.as_bytes(), 1).unwrap_err().cause.contains(words));
    }
    let cyclic = Miter { inputs: 1, gates: vec![Gate::And(2, 4)], pairs: vec![] };
    assert!(check_on(&cyclic, "", 1).is_err() && check_on(&adders(&[[28, 28]]), "", 1).is_err());
}

#[test]
fn a_twin_needs_equal_fan_ins_and_the_right_polarity() {
    let sums = "table 10 20 : 2 4 6";
    accepts(&[], &format!("{sums}; and 10 3; and 3 20; twin 29 31"));
    accepts(&[], &format!("{sums}; xor 10 3; xor 2 20; twin 28 31"));
    accepts(&[], &format!("{sums}; xor 11 3; xor 2 20; twin 28 30"));
    accepts(&[], "xor 3 4; xor 2 4; twin 29 30; xor 3 5; twin 33 31");
    rejects("xor 3 4; xor 2 4; twin 29 31", "not twins");
    rejects("and 10 3; and 3 20; twin 28 30", "not twins");
    rejects(&format!("{sums}; and 10 3; and 3 20; twin 28 31"), "not twins");
    rejects(&format!("{sums}; and 10 3; and 2 20; twin 28 30"), "not twins");
    rejects(&format!("{sums}; xor 10 3; xor 2 20; twin 28 30"), "not twins");
    rejects("twin 8 12", "not twins");
    rejects("twin 2 2", "a gate");
}

#[test]
fn a_cut_must_separate_and_its_leaves_are_free() {
    for step in ["table", "diagram"] {
        accepts(BOTH, &format!("{step} 10 20 17 27 : 7 2 5 2 0"));
        rejects(&format!("{step} 10 20 : 2 4"), "misses an input");
        rejects(&format!("{step} 10 20 : 2 4 6 8"), "differs");
        rejects(&format!("{step} 10 20 17 26 : 2 4 6"), "differs");
        rejects(&format!("{step} 10 20 : 2 4 6 28"), "not defined");
        rejects(&format!("{step} 10 20 :{}", " 2".repeat(14)), "more leaves");
    }
}

#[test]
fn a_clause_needs_a_conflict_along_its_hints() {
    let exclusive = "clause 13 15 : 12 14 8";
    accepts(&[], &format!("{exclusive}; and 12 14; equal 28 0 : 28 1 :"));
    accepts(&[], "clause 2 3 :; clause 1 :; and 2 2; equal 28 2 : 28 : 28");
    rejects("clause 13 15 : 8 12 14", "no conflict");
    rejects("clause 13 : 12 14 8", "no conflict");
    rejects(&format!("{exclusive}; clause 13 : 1"), "no conflict");
    rejects(&format!("{exclusive}; clause 13 15 : 3"), "no clause");
    rejects("equal 12 2 : 12 : 12", "no conflict");
    rejects("equal 2 12 : 12 : 12", "no conflict");
    rejects("clause 28 :", "not defined");
}

#[test]
fn one_gate_yields_exactly_the_clauses_and_equalities_that_are_true_of_it() {
    const TABLES: [u8; 3] = [0, 0b1010, 0b1100];
    let literals = || (0..6).flat_map(|a| (0..6).map(move |b| (a, b)));
    for gate in literals().flat_map(|(a, b)| [Gate::And(a, b), Gate::Xor(a, b)]) {
        let leaf = |lit: Lit| TABLES[lit as usize / 2] ^ (0b1111 * (lit as u8 & 1));
        let own = match gate {
            Gate::And(a, b) => leaf(a) & leaf(b),
            Gate::Xor(a, b) => leaf(a) ^ leaf(b),
        };
        let table = |lit: Lit| if lit < 6 { leaf(lit) } else { own ^ (0b1111 * (lit as u8 & 1)) };
        let holds = |steps: String| {
            check_on(&Miter { inputs: 2, gates: vec![gate], pairs: vec![] }, &steps, 99).is_ok()
        };
        for out in [6, 7] {
            for (a, b) in [(2, 4), (2, 5), (3, 4), (3, 5)] {
                let is_true = table(out) | table(a) | table(b) == 0b1111;
                assert_eq!(holds(format!("clause {out} {a} {b} : 6")), is_true, "{gate:?}");
            }
            for (a, b) in literals() {
                let is_true = table(out) | table(a) | table(b) == 0b1111;
                assert!(is_true || !holds(format!("clause {out} {a} {b} : 6 6")), "{gate:?}");
            }
            for (other, (a, b)) in (0..6).flat_map(|it| [(it, (out, it)), (it, (it, out))]) {
                let is_true = table(out) == table(other);
                assert!(is_true || !holds(format!("equal {a} {b} : 6 6 : 6 6")), "{gate:?}");
                assert_eq!(holds(format!("table {a} {b} : 3 5")), is_true, "{gate:?}");
            }
        }
    }
    accepts(&[], "and 2 2; equal 29 3 : 28 : 28; xor 3 1; equal 3 31 : 30 : 30");
}

#[test]
fn equalities_combine_with_their_polarities() {
    const NODES: u32 = 9;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        // Each gate is the input or its complement, so any two nodes can be joined.
        let mut negations = vec![0, 0];
        negations.extend((2..NODES).map(|_| rng.u32(..2)));
        let gates = Vec::from_iter(negations[2..].iter().map(|&negated| Gate::Xor(2, negated)));
        let mut groups = Vec::from_iter(0..NODES);
        let mut steps = Vec::new();
        for _ in 0..rng.usize(..10) {
            let ([a, b], sign) = ([(); 2].map(|()| rng.usize(1..NODES as usize)), rng.u32(..2));
            let [x, y] = [a, b].map(|node| 2 * node as u32 + (negations[node] ^ sign));
            steps.push(format!("table {x} {y} : 2"));
            let (kept, gone) = (groups[a], groups[b]);
            groups.iter_mut().filter(|group| **group == gone).for_each(|group| *group = kept);
        }
        for (x, y) in (2..2 * NODES).flat_map(|x| (2..x).map(move |y| (x, y))) {
            let value =
                |lit: Lit| (groups[lit as usize / 2], negations[lit as usize / 2] ^ lit & 1);
            let miter = Miter { inputs: 1, gates: gates.clone(), pairs: vec![[x, y]; 2] };
            let is_accepted = check_on(&miter, &steps.join(";"), 999).is_ok();
            assert_eq!(is_accepted, value(x) == value(y), "seed {seed}: {x} {y}");
        }
    }
}

#[test]
fn a_word_must_rewrite_to_zero() {
    let word = "word 10 20 17 27";
    let first = "put 10 : 8 6; put 16 : 2 4 6; put 8 : 2 4";
    accepts(BOTH, &format!("{word}; {first}; {SECOND_ADDER}; zero"));
    accepts(
        BOTH,
        &format!("{word}; flip 4; flip 10; flip 2; {first}; flip 2; {SECOND_ADDER}; zero"),
    );
    for flips in ["", "flip 16;", "flip 12;"] {
        let first = "sum 16 28; put 12 : 2 4; put 14 : 2 4 6; put 10 : 2 4 6";
        accepts(BOTH, &format!("{EXCLUSION}; {word}; {flips} {first}; {SECOND_ADDER}; zero"));
    }
    rejects(&format!("{word}; {first}; zero"), "not zero");
    rejects(&format!("word 10 20 17 26; {first}; {SECOND_ADDER}; zero"), "not zero");
    rejects("word 2 4 4 2; zero", "not zero");
    rejects(&format!("and 12 14; {word}; sum 16 28"), "both be set");
    rejects(&format!("{EXCLUSION}; {word}; sum 26 28"), "do not match");
    rejects(&format!("{EXCLUSION}; {word}; sum 10 28"), "two AND");
    rejects("word 2 2; zero; zero", "no word");
}

#[test]
fn a_bound_clears_only_the_bits_above_it() {
    let sum = "and 12 14; word 10 0 17 0 28 0; put 10 : 2 4 6; put 16 : 2 4 6; put 28 : 2 4 6";
    accepts(&[], &format!("{sum}; below 2; and 28 2; and 0 2; twin 30 32"));
    rejects(&format!("{sum}; below 1"), "may reach");
    rejects(&format!("{sum}; below 2; and 17 2; and 0 2; twin 30 32"), "not twins");
    rejects("word 2 2; below 0", "second word");
}

#[test]
fn a_cell_may_halve_a_coefficient_and_a_fraction_that_is_left_must_be_below_one() {
    let carries = "word 17 27; cell 17 10 16 : 2 4 6; cell 27 20 26 : 2 4 6";
    // Half the modulus has no sign, so the second cell has to take the other one.
    let opposed = "word 17 27; cell 17 10 16 : 2 4 6; cell 27 20 27 : 2 4 6";
    accepts(&[[17, 27]], &format!("{opposed}; within 0"));
    rejects(&format!("{carries}; within 0"), "other than 0");
    rejects("word 17 26; cell 17 10 16 : 2 4 6; cell 27 20 27 : 2 4 6; within 0", "other than 0");
    rejects(&format!("{opposed}; zero"), "not zero");
    rejects(&format!("{opposed}; within 10 0"), "is missing");
    rejects(&format!("{opposed}; within 0 0"), "too many");
    rejects("word 17 0; cell 17 10 16 : 2 4 6; below 1", "scaled");
    rejects("word 17 27; cell 17 10 16 : 2 4", "misses an input");
    rejects("word 17 27; cell 17 10 20 : 2 4 6", "no power of two");
    accepts(BOTH, &format!("table 10 20 : 2 4 6; {opposed}; same 10 20; zero"));
    rejects(&format!("{opposed}; same 10 20"), "may differ");
}

#[test]
fn a_lemma_needs_a_range_of_two_whole_numbers() {
    let lemma = "word 17 0; cell 17 10 16 : 2 4 6; exact 0";
    let uses = "word 10 20 17 27; lemma 17 : 10 :";
    accepts(BOTH, &format!("{lemma}; {uses}; {SECOND_ADDER}; zero"));
    rejects(uses, "no lemma");
    // The sum bit alone is the three inputs modulo 2, and they add up to as much as 3.
    rejects("word 10 0; cell 17 10 10 : 2 4 6; exact 0", "may overflow");
    rejects("word 10 0 17 0; exact 0", "one bit");
    rejects(&format!("{lemma}; word 10 20 17 27; flip 2; lemma 17 : 10 :"), "flipped");
    rejects(&format!("{lemma}; word 10 20 17 27; lemma 17 : 20 :"), "no power of two");
}

#[test]
fn a_whole_word_gives_a_lemma_only_if_its_polynomial_fits() {
    let lemma = "word 10 0 17 0; cell 17 10 10 : 2 4 6; fits 10";
    accepts(BOTH, &format!("{lemma}; word 10 20 17 27; lemma 10 : 10 :; {SECOND_ADDER}; zero"));
    rejects(
        &format!("{lemma}; word 10 20 17 26; lemma 10 : 10 :; {SECOND_ADDER}; zero"),
        "not zero",
    );
    rejects("word 10 0; cell 17 10 10 : 2 4 6; fits 10", "may overflow");
    rejects("word 10 0 16 0; cell 17 10 10 : 2 4 6; fits 10", "may overflow");
    rejects("word 10 20; fits 10", "against 0");
    rejects("word 17 0; cell 17 10 16 : 2 4 6; fits 17", "plain word");
}

#[test]
fn no_run_of_cells_lemmas_and_splits_proves_what_is_false() {
    let values = |lit: Lit| {
        let mut tables = vec![0u8, 0xaa, 0xcc, 0xf0];
        let of = |tables: &[u8], lit: Lit| tables[lit as usize / 2] ^ (0xff * (lit as u8 & 1));
        for gate in ADDERS {
            tables.push(match gate {
                Gate::And(a, b) => of(&tables, a) & of(&tables, b),
                Gate::Xor(a, b) => of(&tables, a) ^ of(&tables, b),
            });
        }
        of(&tables, lit)
    };
    let mut accepted = 0;
    for seed in 0..30_000 {
        let rng = std::cell::RefCell::new(Rng::with_seed(seed));
        let below = |end: usize| rng.borrow_mut().usize(..end);
        let lit = || [10, 16, 20, 26, 12, 8][below(6)] + below(2) as Lit;
        let step = |top: Lit| match below(8) {
            0 => format!("put {} : 2 4 6", lit()),
            1 => format!("lemma {top} : {} :", lit()),
            2 => format!("lemma {top} : {} {} : {} {}", lit(), lit(), lit(), lit()),
            3..5 => format!("cell 17 10 {} : 2 4 6", 16 + below(2)),
            5..7 => format!("cell 27 20 {} : 2 4 6", 26 + below(2)),
            _ => format!("cell {} {} {} : 2 4 6", lit(), lit(), lit()),
        };
        let splits = || ["0", "2 0 0", "10 0 20 0 0"][below(3)];
        let (top, [a, b]) = (lit(), [lit(), lit()]);
        let lemma = format!("word {top} 0; {}; exact {}", step(top), splits());
        let steps =
            format!("{lemma}; word {a} {b}; {}; {}; within {}", step(top), step(top), splits());
        if check_on(&adders(&[[a, b]]), &steps, 1 << 20).is_ok() {
            assert_eq!(values(a), values(b), "{steps}");
            accepted += usize::from(a != b);
        }
    }
    assert!(accepted >= 10, "{accepted}");
}

#[test]
fn work_beyond_the_limits_is_refused() {
    let wide = Miter { inputs: 20_000, gates: vec![Gate::Xor(2, 4)], pairs: vec![] };
    let literals = |count: usize| String::from_iter((1..=count).map(|at| format!(" {}", 2 * at)));
    for (steps, words) in [
        (format!("table 2 2 :{}", literals(57)), "too wide"),
        (format!("table 2 2 :{}", literals(56)), "too long"),
        (format!("diagram 2 2 :{}", literals(4097)), "too wide"),
        (format!("word 2 2; put 2 :{}", literals(17)), "too wide"),
        (format!("word{}", " 2 2".repeat(16_385)), "too wide"),
    ] {
        assert!(check_on(&wide, &steps, 1 << 20).unwrap_err().cause.contains(words), "{words}");
    }
}

/// Random logic with a pair that is equal, or else differs on exactly one input.
fn random_miter(rng: &mut Rng) -> (Miter, bool) {
    let inputs = rng.usize(1..14);
    let mut gates = Vec::new();
    let mut add = |gate: Gate| {
        gates.push(gate);
        2 * (inputs + gates.len()) as Lit
    };
    let mut last = 2 * inputs as Lit;
    for _ in 0..rng.usize(..12) {
        let (a, b) = (last ^ rng.u32(..2), rng.u32(..last));
        last = add(if rng.bool() { Gate::And(a, b) } else { Gate::Xor(a, b) });
    }
    let one_row = (1..=inputs as Lit).fold(1, |all, at| add(Gate::And(all, 2 * at + rng.u32(..2))));
    let is_equal = rng.bool();
    let fault = if is_equal { add(Gate::And(one_row, one_row ^ 1)) } else { one_row };
    let pairs = vec![[last, add(Gate::Xor(last, fault))]];
    (Miter { inputs, gates, pairs }, is_equal)
}

#[test]
fn tables_diagrams_and_words_find_a_difference_in_any_one_row() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (miter, is_equal) = random_miter(&mut rng);
        let mut cut =
            Vec::from_iter((1..=miter.inputs).map(|at| (2 * at + rng.usize(..2)).to_string()));
        rng.shuffle(&mut cut);
        let ([a, b], cut) = (miter.pairs[0], cut.join(" "));
        for steps in [
            format!("table {a} {b} : {cut}"),
            format!("diagram {a} {b} : {cut}"),
            format!("word 0 0 {a} {b}; put {b} : {cut}; put {a} : {cut}; zero"),
        ] {
            assert_eq!(
                check_on(&miter, &steps, u64::MAX).is_ok(),
                is_equal,
                "seed {seed}: {steps}"
            );
        }
    }
}
