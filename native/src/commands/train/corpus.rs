//! The circuits to train on: the user's files, and generated miters of several kinds.

use fastlec_core::generate::{Arithmetic, Circuit, Encoding, Multiplier, Operation, random_logic};
use fastlec_core::{Lit, Obligation, Pair, Xag};
use fastrand::Rng;

use crate::commands::bench::instances::Instance;
use crate::commands::check::inputs::{Limits, Reading};

pub enum Source {
    Files(Instance),
    /// The miter of this seed.
    Generated(u64),
}

type Generator = fn(&mut Rng) -> Obligation;

/// Between them they have sub-miters that are easy for SAT alone, for BDDs alone, and for neither.
const KINDS: [(&str, Generator); 8] = [
    ("narrow-product", narrow_product),
    ("sum", sum),
    ("final-adder", final_adder),
    ("logic", logic),
    ("restructured", restructured),
    ("parity", parity),
    ("comparison", comparison),
    ("product", product),
];

impl Source {
    /// Names each file by its folder and itself, so that a table can move between machines.
    pub fn name(&self) -> String {
        match self {
            Source::Generated(seed) => format!("generated/{}-{seed}", kind(*seed).0),
            Source::Files(instance) => {
                let names = instance.files.iter().map(|file| {
                    let parts = [file.parent().and_then(|up| up.file_name()), file.file_name()];
                    parts.map(|part| part.unwrap_or_default().to_string_lossy()).join("/")
                });
                names.collect::<Vec<_>>().join(" ")
            }
        }
    }

    pub fn miter(&self, reading: &Reading) -> anyhow::Result<Obligation> {
        Ok(match self {
            Source::Files(instance) => {
                reading.miter(&instance.files, Limits::default())?.obligation().clone()
            }
            Source::Generated(seed) => kind(*seed).1(&mut Rng::with_seed(*seed)),
        })
    }
}

fn kind(seed: u64) -> (&'static str, Generator) {
    KINDS[seed as usize % KINDS.len()]
}

fn architecture(rng: &mut Rng) -> Multiplier {
    let all: Vec<Multiplier> = Multiplier::all().collect();
    all[rng.usize(..all.len())]
}

/// Two builds of one function over the same inputs.
fn twice(inputs: usize, mut build: impl FnMut(&mut Xag, &[Lit]) -> Vec<Lit>) -> Obligation {
    let mut xag = Xag::new(inputs);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let (gold, revised) = (build(&mut xag, &inputs), build(&mut xag, &inputs));
    Obligation::new(xag, gold.into_iter().zip(revised).map(|(a, b)| Pair(a, b)).collect())
}

/// a × b + c, with operands of these widths.
fn multiply_add(widths: [usize; 3], mut choose: impl FnMut() -> Multiplier) -> Obligation {
    twice(widths.iter().sum(), |xag, inputs| {
        let (a, rest) = inputs.split_at(widths[0]);
        let (b, c) = rest.split_at(widths[1]);
        choose().multiply_add(xag, [a, b, c], false, widths[0] + widths[1])
    })
}

fn narrow_product(rng: &mut Rng) -> Obligation {
    let (wide, narrow) = (rng.usize(12..40), rng.usize(2..7));
    let addend = if wide < 22 || rng.bool() { wide } else { 0 };
    multiply_add([wide, narrow, addend], || architecture(rng))
}

fn product(rng: &mut Rng) -> Obligation {
    let (width, is_plain) = (rng.usize(7..17), rng.bool());
    multiply_add([width, width, if width < 12 { 2 * width } else { 0 }], || {
        let chosen = architecture(rng);
        Multiplier { encoding: if is_plain { Encoding::Plain } else { chosen.encoding }, ..chosen }
    })
}

/// Multipliers that differ only in their last stage.
fn final_adder(rng: &mut Rng) -> Obligation {
    let (width, shared) = (rng.usize(12..40), architecture(rng));
    multiply_add([width, width, 0], || Multiplier { adder: architecture(rng).adder, ..shared })
}

/// The sum of some words, taken in a random order by one kind of adder.
fn add_up(xag: &mut Xag, inputs: &[Lit], width: usize, rng: &mut Rng) -> Vec<Lit> {
    let adder = architecture(rng).adder;
    let mut words: Vec<Vec<Lit>> = inputs.chunks(width).map(<[Lit]>::to_vec).collect();
    while words.len() > 1 {
        let [a, b] = [(); 2].map(|()| words.swap_remove(rng.usize(..words.len())));
        words.push(adder.add(xag, &a, &b, Lit::FALSE)[..width].to_vec());
    }
    words.concat()
}

fn sum(rng: &mut Rng) -> Obligation {
    let words = rng.usize(2..7);
    let width = rng.usize(8..240 / words);
    twice(words * width, |xag, inputs| add_up(xag, inputs, width, rng))
}

/// The bits of a difference of two sums, the last of which compares them.
fn comparison(rng: &mut Rng) -> Obligation {
    let (words, width) = (rng.usize(1..4), rng.usize(12..48));
    twice((words + 1) * width, |xag, inputs| {
        let (bound, terms) = inputs.split_at(width);
        let total = add_up(xag, terms, width, rng);
        let negated: Vec<Lit> = bound.iter().map(|&bit| !bit).collect();
        architecture(rng).adder.add(xag, &total, &negated, Lit::TRUE)
    })
}

/// Check bits over products of inputs, each summed in an order that is more or less shuffled.
fn parity(rng: &mut Rng) -> Obligation {
    let (inputs, reach) = (rng.usize(24..96), rng.usize(2..24));
    let mut check = || -> Vec<[usize; 2]> {
        let is_linear = rng.bool();
        let term = |first| [first, if is_linear { first } else { rng.usize(..inputs) }];
        let mut terms: Vec<[usize; 2]> = (0..inputs).map(term).collect();
        terms.truncate(rng.usize(23..=inputs));
        terms
    };
    let checks: Vec<_> = (0..8).map(|_| check()).collect();
    twice(inputs, |xag, inputs| {
        let mut build = |terms: &Vec<[usize; 2]>| {
            let mut terms = terms.clone();
            terms.sort_by_cached_key(|term| term[0] + rng.usize(..reach));
            terms.iter().fold(Lit::FALSE, |sum, &[a, b]| {
                let term = xag.and(inputs[a], inputs[b]);
                xag.xor(sum, term)
            })
        };
        checks.iter().map(&mut build).collect()
    })
}

fn against_rewrite(circuit: &Circuit, rng: &mut Rng) -> Obligation {
    let rewritten = (0..rng.usize(1..4)).fold(circuit.clone(), |c, _| c.restructured(rng.u64(..)));
    circuit.miter(&rewritten)
}

fn logic(rng: &mut Rng) -> Obligation {
    against_rewrite(&random_logic(rng.usize(1200..6000), rng.u64(..)), rng)
}

fn restructured(rng: &mut Rng) -> Obligation {
    let operation =
        [Operation::Multiply, Operation::Square, Operation::MultiplyAdd][rng.usize(..3)];
    let width = rng.usize(12..24) * if operation == Operation::Square { 2 } else { 1 };
    against_rewrite(&Arithmetic::unsigned(operation, width).circuit(architecture(rng)), rng)
}
