//! Pointing at the statement that makes a latch of a variable, as that is usually a slip.

use super::Lines;
use super::tokens::{Token, Tokens};
use crate::Design;
use crate::names::split_bit;

/// Gives each latch that came from an `always` block of `text` its cause.
pub(super) fn explain(design: &mut Design, text: &str, lines: &Lines) {
    let registers = design.registers.iter_mut();
    let mut latches =
        registers.filter(|own| own.timing.is_level && own.instance.is_none()).peekable();
    if latches.peek().is_none() {
        return;
    }
    let tokens: Vec<Token<'_>> = Tokens::new(text).filter(Token::is_code).collect();
    for latch in latches {
        let name = latch.name.as_deref().unwrap_or_default();
        let name = split_bit(name).map_or(name, |(bus, _)| bus);
        let variable = name.rsplit('.').next().unwrap_or(name);
        let block = &tokens[tokens.partition_point(|token| token.line < latch.line)..];
        latch.cause = branch_around(block, variable).and_then(|branch| {
            let (file, line) = lines.place(branch.line)?;
            let what = if branch.text == "if" {
                "`if` without `else`"
            } else {
                "`case` without `default`"
            };
            Some(format!("{file}:{line}: this {what} makes a latch of `{name}`"))
        });
    }
}

/// The last `if` or `case` before the first assignment to `variable`, unless a latch was asked for.
fn branch_around<'a>(block: &[Token<'a>], variable: &str) -> Option<Token<'a>> {
    let (mut branch, mut depth) = (None, 0);
    for pair in block.windows(2).take_while(|pair| pair[0].text != "endmodule") {
        match pair[0].text {
            "always_latch" => return None,
            "if" | "case" | "casez" | "casex" => branch = Some(pair[0]),
            "(" => depth += 1,
            ")" => depth -= 1,
            _ if branch.is_some()
                && depth <= 0
                && pair[0].name() == Some(variable)
                && matches!(pair[1].text, "=" | "<" | "[") =>
            {
                return branch;
            }
            _ => {}
        }
    }
    None
}
