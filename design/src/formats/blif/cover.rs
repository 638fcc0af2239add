//! The rows that follow `.names`.

use super::lines::Lines;
use crate::Error;
use crate::formats::logic::Cube;
use crate::formats::text::excerpt;
use fastlec_core::xag::Node;

/// Reads rows into `cubes`, and returns whether they list the zeros of `net`.
pub(super) fn read(
    lines: &mut Lines<'_>,
    net: &str,
    inputs: usize,
    cubes: &mut Vec<Cube>,
) -> Result<bool, Error> {
    cubes.clear();
    let mut phase = None;
    while lines.is_row() {
        let fault = |cause: String| {
            let row = excerpt(&lines.words.join(" "));
            Error::at(lines.number, format!("row `{row}` of `{net}` {cause}"))
        };
        let columns: usize = lines.words.iter().map(|word| word.len()).sum();
        if columns != inputs + 1 || lines.words.last().is_some_and(|last| last.len() != 1) {
            return Err(fault(format!(
                "should have {inputs} input values, a space and an output value"
            )));
        }
        let mut symbols = lines.words.iter().flat_map(|word| word.bytes());
        let mut cube = Cube::new();
        for (input, symbol) in symbols.by_ref().take(inputs).enumerate() {
            match symbol {
                b'0' | b'1' => cube.push(Node::from_index(input + 1).lit() ^ (symbol == b'0')),
                b'-' => {}
                _ => return Err(fault("may hold only 0, 1 and -".into())),
            }
        }
        let lists_zeros = match symbols.next() {
            Some(symbol @ (b'0' | b'1')) => symbol == b'0',
            _ => return Err(fault("must end in 0 or 1".into())),
        };
        if *phase.get_or_insert(lists_zeros) != lists_zeros {
            return Err(fault("has another output value than the rows before it".into())
                .with_help("a cover lists either the ones of a function or its zeros"));
        }
        cubes.push(cube);
        lines.advance();
    }
    Ok(phase.unwrap_or(false))
}
