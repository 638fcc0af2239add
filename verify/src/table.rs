//! Trying every value of a cut. In row r of a table, leaf i has bit i of r.

use crate::graph::{Cone, Gate, Lit, node};
use crate::meter::Meter;
use crate::{Checked, require};

const MOST_LEAVES: usize = 56;
/// The words of 64 rows that are evaluated at a time.
const BLOCK: usize = 32;
const LOW_LEAVES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// Requires the roots, taken two at a time, to agree in every row.
pub fn compare(cone: &Cone, meter: &mut Meter) -> Checked {
    enumerate(cone, meter, |roots| {
        let agree = roots.chunks_exact(2).all(|sides| sides[0] == sides[1]);
        require(agree, "a pair differs on some value of the cut")
    })
}

/// The value of the first root in each row.
pub fn values(cone: &Cone, meter: &mut Meter) -> Checked<Vec<i64>> {
    let mut values = Vec::new();
    enumerate(cone, meter, |roots| {
        values.extend((0..64).map(|row| (roots[0] >> row & 1) as i64));
        Ok(())
    })?;
    values.truncate(1 << cone.leaves);
    Ok(values)
}

/// Shows the roots' values to `visit`, 64 rows at a time.
fn enumerate(cone: &Cone, meter: &mut Meter, mut visit: impl FnMut(&[u64]) -> Checked) -> Checked {
    require(cone.leaves <= MOST_LEAVES, "the cut is too wide to enumerate")?;
    let words = 1u64 << cone.leaves.saturating_sub(LOW_LEAVES.len());
    let width = words.min(BLOCK as u64) as usize;
    let start = |lit: Lit| node(lit) as usize * width;
    let mask = |lit: Lit| u64::from(lit & 1).wrapping_neg();
    let mut values = vec![0; (1 + cone.leaves + cone.gates.len()) * width];
    let mut roots = Vec::new();
    for first in (0..words).step_by(width) {
        meter.spend(values.len() + cone.roots.len() * width)?;
        for (leaf, block) in values.chunks_mut(width).skip(1).take(cone.leaves).enumerate() {
            for (word, value) in (first..).zip(block) {
                let high = || (word >> (leaf - LOW_LEAVES.len()) & 1).wrapping_neg();
                *value = LOW_LEAVES.get(leaf).copied().unwrap_or_else(high);
            }
        }
        for (number, &gate) in (1 + cone.leaves..).zip(&cone.gates) {
            let (earlier, own) = values.split_at_mut(number * width);
            let [a, b] = gate.fanins().map(|fanin| {
                earlier[start(fanin)..][..width].iter().map(move |word| word ^ mask(fanin))
            });
            let rows = own.iter_mut().zip(a.zip(b));
            match gate {
                Gate::And(..) => rows.for_each(|(value, (a, b))| *value = a & b),
                Gate::Xor(..) => rows.for_each(|(value, (a, b))| *value = a ^ b),
            }
        }
        for word in 0..width {
            roots.clear();
            roots.extend(cone.roots.iter().map(|&root| values[start(root) + word] ^ mask(root)));
            visit(&roots)?;
        }
    }
    Ok(())
}
