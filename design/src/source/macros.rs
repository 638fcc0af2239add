//! Text macros: their definitions, and their uses with arguments (IEEE 1800, 22.5).

use super::tokens::{Kind, Tokens};

#[derive(Default)]
pub(super) struct Macro {
    /// Each with its default. A macro without brackets has no list.
    formals: Option<Vec<(String, Option<String>)>>,
    body: String,
}

impl Macro {
    pub fn plain(body: &str) -> Macro {
        Macro { formals: None, body: body.to_owned() }
    }

    /// Reads what follows the name in a `define, up to the end of the last continued line.
    pub fn define(tokens: &mut Tokens<'_>) -> Result<Macro, &'static str> {
        let mut text = String::new();
        while !tokens.rest().starts_with('\n') {
            let Some(token) = tokens.next() else { break };
            let line_ends = tokens.rest().trim_start_matches([' ', '\t']).starts_with('\n');
            let kept = if token.kind == Kind::Comment { " " } else { token.text };
            if line_ends && token.text.ends_with('\\') {
                text.extend([kept.trim_end_matches('\\'), "\n"]);
                tokens.find(|token| token.text == "\n");
            } else {
                text += kept;
            }
        }
        let mut inside = Tokens::new(&text);
        let formal = |text: String| match text.split_once('=') {
            Some((name, default)) => (name.trim().to_owned(), Some(default.trim().to_owned())),
            None => (text, None),
        };
        let list = text.starts_with('(').then(|| arguments(&mut inside)).transpose()?;
        let formals =
            list.map(|list| list.into_iter().filter(|name| !name.is_empty()).map(formal).collect());
        Ok(Macro { formals, body: inside.rest().trim_start().to_owned() })
    }

    /// The body with the arguments that come next in `tokens`. Macros in it are not yet expanded.
    pub fn expand(&self, tokens: &mut Tokens<'_>) -> Result<String, &'static str> {
        let formals = self.formals.as_deref().unwrap_or_default();
        let actuals = if self.formals.is_some() { arguments(tokens)? } else { Vec::new() };
        if actuals.iter().skip(formals.len()).any(|actual| !actual.is_empty()) {
            return Err("has too many arguments");
        }
        let mut text = String::new();
        for token in Tokens::new(&self.body) {
            let formal = formals.iter().position(|(name, _)| name == token.text);
            text += match (formal, token.text) {
                (Some(at), _) => match (actuals.get(at), &formals[at].1) {
                    (Some(actual), None) => actual,
                    (Some(actual), _) if !actual.is_empty() => actual,
                    (_, default) => default.as_ref().ok_or("has too few arguments")?,
                },
                (None, "``") => "",
                (None, "`\"") => "\"",
                (None, "`\\`\"") => "\\\"",
                (None, other) => other,
            };
            if text.len() > super::preprocess::FREE_BYTES {
                return Err("expands to too much text");
            }
        }
        // The space that ends an escaped name is part of it.
        let has_escape =
            text.split_whitespace().next_back().is_some_and(|last| last.contains('\\'));
        text.truncate(text.trim_end().len());
        Ok(if has_escape { text + " " } else { text })
    }
}

/// The parts of a list in brackets, split at the commas that lie in no inner bracket.
fn arguments(tokens: &mut Tokens<'_>) -> Result<Vec<String>, &'static str> {
    tokens
        .next_code()
        .filter(|token| token.text == "(")
        .ok_or("needs its arguments in brackets")?;
    let (mut parts, mut part, mut depth) = (Vec::new(), String::new(), 0usize);
    for token in tokens {
        match token.text {
            "," | ")" if depth == 0 => {
                let space = if part.contains('\\') { " " } else { "" };
                parts.push(std::mem::take(&mut part).trim().to_owned() + space);
                if token.text == ")" {
                    return Ok(parts);
                }
                continue;
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        part += if token.is_code() { token.text } else { " " };
    }
    Err("has a bracket that is never closed")
}
