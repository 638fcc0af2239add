//! What a device must do when it opens, before it gets any work.

use fastlec_core::{Lit, Obligation, Pair, Xag};
use fastlec_program::Ranking;

use crate::device::Device;
use crate::outage::Outage;
use crate::planted::Planted;
use crate::{specialised, stream};

/// With twice this many inputs, a block's number needs both of its words.
const WIDTH: usize = 20;
const COUPLES: usize = 3;

/// Has both kernels find differences that are planted among equal pairs, and no others.
pub(crate) async fn examine(device: &Device) -> Result<(), Outage> {
    let adders = two_adders();
    let ranking = Ranking::new(&adders.xag);
    let planted = Planted::new(&adders, &ranking, COUPLES, 0);
    let (program, layout) = planted.program(0);
    // A kernel that the driver turns down will get no work either.
    let pipelines =
        [stream::load(device, &program, &layout).await, specialised::load(device, &planted).await];
    for pipeline in pipelines.iter().flatten() {
        if planted.audit(device, pipeline, pipeline.largest_dispatch()).await?.is_some() {
            return Err(Outage::FalseDifference);
        }
    }
    Ok(())
}

/// A sum with its carries in two forms, which between them use every operation of a program.
fn two_adders() -> Obligation {
    let mut xag = Xag::new(2 * WIDTH);
    let [mut by_xor, mut by_or] = [Lit::FALSE; 2];
    let mut pairs = Vec::new();
    for bit in 0..WIDTH {
        // An inverted operand brings in the and-not.
        let (a, b) = (xag.input(bit), !xag.input(WIDTH + bit));
        let (both, one, either) = (xag.and(a, b), xag.xor(a, b), xag.or(a, b));
        pairs.push(Pair(xag.xor(one, by_xor), xag.xor(one, by_or)));
        let passed = [xag.and(one, by_xor), xag.and(either, by_or)];
        (by_xor, by_or) = (xag.xor(both, passed[0]), xag.or(both, passed[1]));
    }
    Obligation::new(xag, pairs)
}
