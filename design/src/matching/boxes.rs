//! Pairing the instances of black boxes, and with them their pins.

use rustc_hash::FxHashMap;

use super::map_file::MapEntry;
use super::pairing::Pairing;
use crate::names::{canonical, list_names};
use crate::{BlackBox, Error, ErrorKind, Notes};

type Key<'a> = &'a dyn Fn(usize, &BlackBox) -> Option<String>;

/// Pairs every box by the map, by name, or as the only one of its type that is left. `pairings` are
/// those of the inputs and the outputs.
pub(super) fn pair(
    map: &[MapEntry],
    pairings: &mut [Pairing<'_>],
    notes: &mut Notes,
) -> Result<(), Error> {
    let designs = pairings[0].designs;
    let mut left: [Vec<&BlackBox>; 2] = designs.map(|design| design.boxes.iter().collect());
    let mapped = |side: usize, own: &BlackBox| {
        let entry =
            map.iter().position(|entry| canonical(&entry.names[side]) == canonical(&own.instance));
        entry.map(|at| at.to_string())
    };
    let keys: [Key<'_>; 4] = [
        &mapped,
        &|_, own| Some(canonical(&own.instance)),
        &|_, own| Some(canonical(&own.instance).replace(['.', '_'], "")),
        &|_, own| Some(own.cell.clone()),
    ];
    for key in keys {
        let mut owners: FxHashMap<String, [Vec<&BlackBox>; 2]> = FxHashMap::default();
        for (side, boxes) in left.iter().enumerate() {
            for &own in boxes {
                key(side, own)
                    .into_iter()
                    .for_each(|key| owners.entry(key).or_default()[side].push(own));
            }
        }
        let is_settled = |side: usize, own: &BlackBox| {
            key(side, own).is_some_and(|key| owners[&key].iter().all(|side| side.len() == 1))
        };
        for &gold in left[0].iter().filter(|own| is_settled(0, own)) {
            join([gold, owners[&key(0, gold).unwrap_or_default()][1][0]], pairings)?;
        }
        (0..2).for_each(|side| left[side].retain(|own| !is_settled(side, own)));
    }
    if let Some(side) = (0..2).find(|&side| !left[side].is_empty()) {
        let (own, source) = (left[side][0], &designs[side].source);
        let message =
            format!("black box `{}` of {source}, a `{}`, has no partner", own.instance, own.cell);
        let help = "pair instances with --map FILE; if only one design has the module's content, give --black-box MODULE";
        return Err(Error::new(ErrorKind::Unmatched, message).with_help(help));
    }
    if !designs[0].boxes.is_empty() {
        let cells: std::collections::BTreeSet<_> =
            designs[0].boxes.iter().map(|own| &own.cell).collect();
        notes.assume(format!(
            "these are black boxes, which give the same outputs in both designs for the same inputs: {}",
            list_names(cells)
        ));
    }
    Ok(())
}

fn join(both: [&BlackBox; 2], pairings: &mut [Pairing<'_>]) -> Result<(), Error> {
    let [gold, revised] = both;
    let unlike = |what: String| {
        let (first, second) = (&gold.instance, &revised.instance);
        Error::new(
            ErrorKind::Unmatched,
            format!("black boxes `{first}` and `{second}` differ in {what}"),
        )
    };
    if gold.cell != revised.cell {
        return Err(unlike(format!("their type: `{}` against `{}`", gold.cell, revised.cell)));
    }
    let settings = both.map(|own| -> FxHashMap<_, _> {
        own.parameters.iter().map(|parameter| (&parameter.name, &parameter.value)).collect()
    });
    let names = settings.iter().flat_map(|settings| settings.keys());
    if let Some(name) = names.filter(|name| settings[0].get(*name) != settings[1].get(*name)).min()
    {
        return Err(unlike(format!("their parameter `{name}`")));
    }
    for (direction, pairing) in pairings.iter_mut().enumerate() {
        let [own, others] = both.map(|own| {
            let mut pins: Vec<_> = own.pins[direction].iter().zip(own.first[direction]..).collect();
            pins.sort_unstable();
            pins
        });
        if !own.iter().map(|(pin, _)| pin).eq(others.iter().map(|(pin, _)| pin)) {
            return Err(unlike("their pins".to_owned()));
        }
        for (&(_, a), &(_, b)) in own.iter().zip(&others) {
            pairing.join(a, b, false);
        }
    }
    Ok(())
}
