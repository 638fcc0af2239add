//! Two-operand adders, from the ripple chain to the parallel-prefix networks.

use super::names::named_enum;
use crate::xag::{Lit, Xag};

named_enum! {
    /// How carries are computed.
    Adder {
        /// A chain of full adders
        Ripple = "ripple",
        /// Ripple blocks that a carry may bypass
        CarrySkip = "carryskip",
        /// Blocks added for both carries, of which one is chosen
        CarrySelect = "carryselect",
        /// Carry-select, applied to halves recursively
        ConditionalSum = "condsum",
        /// The prefix network of least depth and fan-out
        KoggeStone = "koggestone",
        /// The prefix network of fewest cells
        BrentKung = "brentkung",
        /// The divide-and-conquer prefix network
        Sklansky = "sklansky",
        /// Kogge-Stone on every other bit
        HanCarlson = "hancarlson",
    }
}

/// The bits in a carry-skip or carry-select block.
const BLOCK: usize = 4;

impl Adder {
    /// `a + b + carry`, one bit wider than the operands.
    ///
    /// # Panics
    /// If the operands differ in width.
    pub fn add(self, xag: &mut Xag, a: &[Lit], b: &[Lit], carry: Lit) -> Vec<Lit> {
        assert_eq!(a.len(), b.len());
        match self {
            _ if a.is_empty() => vec![carry],
            Adder::Ripple => ripple(xag, a, b, carry),
            Adder::CarrySkip => by_blocks(xag, a, b, carry, skip_block),
            Adder::CarrySelect => by_blocks(xag, a, b, carry, select_block),
            Adder::ConditionalSum => {
                let sums = conditional_sums(xag, a, b);
                choose(xag, carry, &sums)
            }
            Adder::KoggeStone => prefix(xag, a, b, carry, kogge_stone),
            Adder::BrentKung => prefix(xag, a, b, carry, brent_kung),
            Adder::Sklansky => prefix(xag, a, b, carry, sklansky),
            Adder::HanCarlson => prefix(xag, a, b, carry, han_carlson),
        }
    }
}

fn ripple(xag: &mut Xag, a: &[Lit], b: &[Lit], mut carry: Lit) -> Vec<Lit> {
    let mut sum = Vec::with_capacity(a.len() + 1);
    for (&x, &y) in a.iter().zip(b) {
        let (bit, next) = xag.full_adder(x, y, carry);
        sum.push(bit);
        carry = next;
    }
    sum.push(carry);
    sum
}

type BlockAdder = fn(&mut Xag, &[Lit], &[Lit], Lit) -> Vec<Lit>;

fn by_blocks(xag: &mut Xag, a: &[Lit], b: &[Lit], carry: Lit, block: BlockAdder) -> Vec<Lit> {
    let mut sum = vec![carry];
    for (a, b) in a.chunks(BLOCK).zip(b.chunks(BLOCK)) {
        let carry = sum.remove(sum.len() - 1);
        sum.extend(block(xag, a, b, carry));
    }
    sum
}

fn skip_block(xag: &mut Xag, a: &[Lit], b: &[Lit], carry: Lit) -> Vec<Lit> {
    let mut sum = ripple(xag, a, b, carry);
    let all_propagate = a.iter().zip(b).fold(Lit::TRUE, |all, (&x, &y)| {
        let propagate = xag.xor(x, y);
        xag.and(all, propagate)
    });
    sum[a.len()] = xag.mux(all_propagate, carry, sum[a.len()]);
    sum
}

fn select_block(xag: &mut Xag, a: &[Lit], b: &[Lit], carry: Lit) -> Vec<Lit> {
    let sums = [Lit::FALSE, Lit::TRUE].map(|assumed| ripple(xag, a, b, assumed));
    choose(xag, carry, &sums)
}

/// The sums without and with a carry in.
fn conditional_sums(xag: &mut Xag, a: &[Lit], b: &[Lit]) -> [Vec<Lit>; 2] {
    if a.len() == 1 {
        return [Lit::FALSE, Lit::TRUE].map(|assumed| ripple(xag, a, b, assumed));
    }
    let half = a.len() / 2;
    let low = conditional_sums(xag, &a[..half], &b[..half]);
    let high = conditional_sums(xag, &a[half..], &b[half..]);
    low.map(|low| [&low[..half], &choose(xag, low[half], &high)].concat())
}

fn choose(xag: &mut Xag, carry: Lit, [without, with]: &[Vec<Lit>; 2]) -> Vec<Lit> {
    with.iter().zip(without).map(|(&with, &without)| xag.mux(carry, with, without)).collect()
}

/// The cells of a prefix network in order: `(high, low)` extends position `high` by `low`'s span.
type Network = Vec<(usize, usize)>;

fn prefix(xag: &mut Xag, a: &[Lit], b: &[Lit], carry: Lit, plan: fn(usize) -> Network) -> Vec<Lit> {
    let half_sums: Vec<Lit> = a.iter().zip(b).map(|(&x, &y)| xag.xor(x, y)).collect();
    let mut generate: Vec<Lit> = a.iter().zip(b).map(|(&x, &y)| xag.and(x, y)).collect();
    let mut propagate = half_sums.clone();
    let passed_on = xag.and(propagate[0], carry);
    generate[0] = xag.or(generate[0], passed_on);
    // Nothing lies below bit 0, so spans that reach it need no propagate gate.
    propagate[0] = Lit::FALSE;
    for (high, low) in plan(a.len()) {
        let passed_on = xag.and(propagate[high], generate[low]);
        generate[high] = xag.or(generate[high], passed_on);
        propagate[high] = xag.and(propagate[high], propagate[low]);
    }
    let carries = std::iter::once(carry).chain(generate);
    let half_sums = half_sums.into_iter().chain([Lit::FALSE]);
    half_sums.zip(carries).map(|(half_sum, carry)| xag.xor(half_sum, carry)).collect()
}

fn distances(width: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..width.next_power_of_two().trailing_zeros()).map(|level| 1 << level)
}

fn kogge_stone(width: usize) -> Network {
    // Downwards, so that each cell reads the level before.
    distances(width).flat_map(|d| (d..width).rev().map(move |i| (i, i - d))).collect()
}

fn brent_kung(width: usize) -> Network {
    let level = |first: usize, d: usize| (first..width).step_by(2 * d).map(move |i| (i, i - d));
    let up = distances(width).flat_map(|d| level(2 * d - 1, d));
    let down = distances(width).rev().flat_map(|d| level(3 * d - 1, d));
    up.chain(down).collect()
}

fn sklansky(width: usize) -> Network {
    let level = |d: usize| (0..width).filter(move |i| i & d != 0).map(move |i| (i, i / d * d - 1));
    distances(width).flat_map(level).collect()
}

fn han_carlson(width: usize) -> Network {
    let odd = kogge_stone(width).into_iter().filter(|(high, _)| high % 2 == 1);
    odd.chain((2..width).step_by(2).map(|i| (i, i - 1))).collect()
}
