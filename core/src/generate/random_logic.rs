//! Random control logic of any size: layers of small cells with mostly local wiring.

use fastrand::Rng;

use super::Circuit;
use super::arithmetic::bit_names;
use crate::xag::{Lit, Xag};

/// The cells on the longest path.
const LAYERS: usize = 20;
/// How many columns away a local wire may start.
const REACH: u32 = 6;
/// One wire in this many comes from any input, as an enable or a mode bit would.
const GLOBAL_ODDS: u8 = 24;

/// A signal with its values on 64 random patterns.
#[derive(Clone, Copy)]
struct Signal(Lit, u64);

/// A circuit of about `gates` gates, with one input and one output for each 50 of them.
pub fn random_logic(gates: usize, seed: u64) -> Circuit {
    let mut rng = Rng::with_seed(seed);
    let columns = (gates / 50).max(8);
    let mut xag = Xag::new(columns);
    let mut layers = vec![xag.inputs().map(|input| Signal(input, rng.u64(..))).collect::<Vec<_>>()];
    let mut layer = layers[0].clone();
    while xag.num_gates() < gates && layers.len() <= 2 * LAYERS {
        for (column, signal) in layer.iter_mut().enumerate() {
            if xag.num_gates() < gates {
                // Each cell reads the one before it in its column, so that no gate dangles.
                let [b, c] = [(); 2].map(|()| nearby(&layers, column, &mut rng));
                *signal = cell(&mut xag, [*signal, b, c], &mut rng);
            }
        }
        layers.push(layer.clone());
    }
    Circuit {
        xag,
        outputs: layer.iter().map(|signal| signal.0).collect(),
        input_names: bit_names("x", columns).collect(),
        output_names: bit_names("y", columns).collect(),
    }
    .trimmed()
}

fn nearby(layers: &[Vec<Signal>], column: usize, rng: &mut Rng) -> Signal {
    let columns = layers[0].len();
    let Signal(lit, word) = if rng.u8(..GLOBAL_ODDS) == 0 {
        layers[0][rng.u32(..columns as u32) as usize]
    } else {
        let layer = layers.len().saturating_sub(rng.u32(1..=3) as usize);
        let offset = rng.u32(..=2 * REACH) as usize;
        layers[layer][(column + columns + offset - REACH as usize) % columns]
    };
    if rng.bool() { Signal(!lit, !word) } else { Signal(lit, word) }
}

fn cell(xag: &mut Xag, signals: [Signal; 3], rng: &mut Rng) -> Signal {
    let [Signal(a, x), Signal(b, y), Signal(c, z)] = signals;
    let kind = rng.u8(..8);
    let word = match kind {
        0..=2 => (y & x) | (!y & z),
        3 | 4 => (x & y) | z,
        5 => (x & y) | ((x | y) & z),
        6 => x & y & z,
        _ => x ^ (y & z),
    };
    // Unchecked, ANDs drive the deeper layers to constants.
    if kind == 7 || !(4..=60).contains(&word.count_ones()) {
        let enabled = xag.and(b, c);
        return Signal(xag.xor(a, enabled), x ^ (y & z));
    }
    let both = xag.and(a, b);
    let lit = match kind {
        0..=2 => xag.mux(b, a, c),
        3 | 4 => xag.or(both, c),
        5 => {
            let either = xag.or(a, b);
            let carried = xag.and(either, c);
            xag.or(both, carried)
        }
        _ => xag.and(both, c),
    };
    Signal(lit, word)
}
