//! The error for ports that found no partner.

use super::MatchBy;
use super::pairing::{Kind, Pairing};
use crate::names::{LISTED, likeliest};
use crate::{Error, ErrorKind};

/// Fails if an output or a register is left over, or inputs are on both sides.
pub(super) fn check(pairings: &[Pairing<'_>; 3], by: Option<MatchBy>) -> Result<(), Error> {
    let mut lines = Vec::new();
    for pairing in pairings {
        let left_over = [0, 1].map(|side| pairing.unmatched(side));
        if pairing.kind != Kind::Input || left_over.iter().all(|side| !side.is_empty()) {
            (0..2).for_each(|side| describe(pairing, side, &left_over, &mut lines));
        }
    }
    if lines.is_empty() {
        return Ok(());
    }
    let [gold, revised] = pairings[0].designs.map(|design| &design.source);
    let message =
        format!("the ports of {gold} and {revised} do not match\n  {}", lines.join("\n  "));
    let counts_agree =
        pairings.iter().all(|pairing| pairing.names[0].len() == pairing.names[1].len());
    let by_order = if counts_agree && by != Some(MatchBy::Order) {
        ", or by position with --match order"
    } else {
        ""
    };
    Err(Error::new(ErrorKind::Unmatched, message)
        .with_help(format!("pair them with --map FILE (one `gold revised` a line){by_order}")))
}

fn describe(
    pairing: &Pairing<'_>,
    side: usize,
    left_over: &[Vec<usize>; 2],
    lines: &mut Vec<String>,
) {
    let (kind, source) = (pairing.kind.noun(), &pairing.designs[side].source);
    for &index in left_over[side].iter().take(LISTED) {
        let name = &pairing.names[side][index];
        let others =
            left_over[1 - side].iter().map(|&other| pairing.names[1 - side][other].as_str());
        let is_repeated = pairing.names[side].iter().filter(|other| *other == name).count() > 1;
        let hint = match likeliest(name, others) {
            _ if is_repeated => ", as several have that name".to_owned(),
            Some(near) => format!("; the likeliest is `{near}`"),
            None => String::new(),
        };
        lines.push(format!("{kind} `{name}` of {source} has no partner{hint}"));
    }
    if left_over[side].len() > LISTED {
        lines.push(format!("and {} more {kind}s of {source}", left_over[side].len() - LISTED));
    }
}
