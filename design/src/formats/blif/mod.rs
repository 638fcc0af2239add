//! The Berkeley Logic Interchange Format, with the extensions of Yosys and ABC.

mod cover;
pub(crate) mod lines;
mod model;

use super::ReadOptions;
use super::logic::Synthesiser;
use crate::netlist::{self, Dialect};
use crate::{Design, Error};
use lines::Lines;
use model::Model;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Design, Error> {
    let mut lines = Lines::new(text);
    let mut synthesiser = Synthesiser::default();
    let (mut modules, mut is_ended) = (Vec::new(), true);
    while let Some(first) = lines.words.first() {
        // Some writers close the .exdc network and then the model.
        if !modules.is_empty() && first.eq_ignore_ascii_case(".end") {
            lines.advance();
            continue;
        }
        let has_header = first.eq_ignore_ascii_case(".model");
        if !has_header && !modules.is_empty() {
            let message =
                format!("`{}` follows .end, outside any model", super::text::excerpt(first));
            return Err(Error::at(lines.number, message));
        }
        let name = lines.words.get(1).filter(|_| has_header).unwrap_or(&"top");
        let mut model = Model::new(name, lines.number, options.edition, &mut synthesiser);
        if has_header {
            lines.advance();
        }
        is_ended = model.read_body(&mut lines)?;
        modules.push(model.finish()?);
    }
    let mut design = netlist::into_design(modules, Dialect::Blif, options)?;
    if !is_ended {
        design.notes.warnings.push("there is no .end, so the file may be cut short".to_owned());
    }
    Ok(design)
}
