//! The inputs that the user names as resets.

use super::map_file::Lookup;
use super::pairing::Pairing;
use crate::{Error, ErrorKind, likeliest};

/// For each `NAME` or `NAME=LEVEL`, a design that has the input, its position there, and the level.
pub(super) fn find(
    resets: &[String],
    inputs: &Pairing<'_>,
) -> Result<Vec<(usize, usize, bool)>, Error> {
    let usage = |message: String| Error::new(ErrorKind::Usage, message);
    let find_one = |reset: &String| {
        let (name, level) = reset.split_once('=').unwrap_or((reset, "1"));
        if !matches!(level, "0" | "1") {
            return Err(usage(format!(
                "the reset `{name}` is active at 0 or at 1, not at `{level}`"
            )));
        }
        let found = (0..2).find_map(|side| match Lookup::new(inputs, side).positions(name)[..] {
            [position] => Some((side, position, level == "1")),
            _ => None,
        });
        found.ok_or_else(|| {
            let error = usage(format!(
                "--reset names `{name}`, but neither design has such an input of one bit"
            ));
            let near = likeliest(name, inputs.names.iter().flatten().map(String::as_str));
            near.into_iter()
                .fold(error, |error, near| error.with_help(format!("did you mean `{near}`?")))
        })
    };
    resets.iter().map(find_one).collect()
}
