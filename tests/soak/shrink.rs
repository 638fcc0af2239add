//! Making a miter that fails a test as small as greedy steps can.

use std::time::{Duration, Instant};

use fastlec::{Lit, Node, Obligation, Xag};

/// Each try of a miter that hangs takes a whole timeout.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn shrink(mut miter: Obligation, fails: impl Fn(&Obligation) -> bool) -> Obligation {
    let start = Instant::now();
    loop {
        let tried = smaller(&miter).take_while(|_| start.elapsed() < PATIENCE).find(&fails);
        match tried {
            Some(smaller) => miter = smaller,
            None => return miter,
        }
    }
}

/// The miter without one of its pairs, or with one gate replaced by a fan-in or a constant.
fn smaller(miter: &Obligation) -> impl Iterator<Item = Obligation> {
    let Obligation { xag, pairs, .. } = miter;
    let fewer_pairs = (0..pairs.len()).filter(|_| pairs.len() > 1).map(|dropped| {
        let mut roots = miter.roots();
        roots.drain(2 * dropped..2 * dropped + 2);
        Obligation::from_cone(xag.cone(&roots))
    });
    let fewer_gates = xag.gates().rev().flat_map(move |gate| {
        let others = xag.fanins(gate).into_iter().chain([Lit::FALSE, Lit::TRUE]);
        others.map(move |other| replaced(miter, gate, other))
    });
    fewer_pairs.chain(fewer_gates)
}

fn replaced(miter: &Obligation, gone: Node, other: Lit) -> Obligation {
    let mut xag = Xag::new(miter.xag.num_inputs());
    let mut map: Vec<Lit> = [Lit::FALSE].into_iter().chain(xag.inputs()).collect();
    for gate in miter.xag.gates() {
        map.push(if gate == gone {
            other.through(&map)
        } else {
            xag.copy_gate(&miter.xag, gate, &map)
        });
    }
    let roots = Vec::from_iter(miter.roots().iter().map(|root| root.through(&map)));
    Obligation::from_cone(xag.cone(&roots))
}
