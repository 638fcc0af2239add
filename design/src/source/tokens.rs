//! A coarse scanner for any Verilog or SystemVerilog. It knows what hides text, and little else.

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Kind {
    /// A keyword, a name or a number.
    Word,
    /// A name with a backslash before it.
    Escaped,
    /// A word with a grave accent before it.
    Directive,
    /// With its quotes.
    String,
    Comment,
    /// Spaces, or one line's end.
    Space,
    Symbol,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    pub line: u32,
}

impl<'a> Token<'a> {
    /// The name that it spells, if it can be one.
    pub fn name(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Word if !self.text.starts_with(|first: char| first.is_ascii_digit()) => {
                Some(self.text)
            }
            Kind::Escaped => Some(&self.text[1..]),
            _ => None,
        }
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Space | Kind::Comment)
    }
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    pub offset: usize,
    pub line: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        Tokens { text, offset: 0, line: 1 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn next_code(&mut self) -> Option<Token<'a>> {
        self.find(Token::is_code)
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.rest();
        let run = |from: usize, accepts: fn(u8) -> bool| {
            from + rest.bytes().skip(from).take_while(|&byte| accepts(byte)).count()
        };
        let (kind, length) = match rest.as_bytes() {
            [] => return None,
            [b'\n', ..] => (Kind::Space, 1),
            [b' ' | b'\t', ..] => (Kind::Space, run(1, |byte| matches!(byte, b' ' | b'\t'))),
            [b'/', b'/', ..] => (Kind::Comment, run(2, |byte| byte != b'\n')),
            [b'/', b'*', ..] => {
                (Kind::Comment, rest[2..].find("*/").map_or(rest.len(), |end| end + 4))
            }
            [b'"', ..] => (Kind::String, string_length(rest)),
            [b'`', b'\\', b'`', b'"', ..] => (Kind::Symbol, 4),
            [b'`', b'`' | b'"', ..] => (Kind::Symbol, 2),
            [b'`', ..] => (Kind::Directive, run(1, is_word_byte)),
            [b'\\', next, ..] if !next.is_ascii_whitespace() => {
                (Kind::Escaped, run(1, |byte| !byte.is_ascii_whitespace()))
            }
            &[first, ..] if is_word_byte(first) => (Kind::Word, run(1, is_word_byte)),
            _ => (Kind::Symbol, 1),
        };
        let token = Token { kind, text: &rest[..length], start: self.offset, line: self.line };
        self.offset += length;
        self.line += token.text.bytes().filter(|&byte| byte == b'\n').count() as u32;
        Some(token)
    }
}

/// A string that is never closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'"' if !is_escaped => return at + 1,
            b'\n' if !is_escaped => return at,
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    text.len()
}

/// SystemVerilog's keywords that Verilog leaves free, as far as designs use them for names.
const NEW_KEYWORDS: &str = "alias assert assume before bind bins bit break byte chandle checker \
    class clocking const constraint context continue cover cross dist do enum expect export extends \
    extern final global iff implies import inside int interface intersect let local logic longint \
    matches modport new null package packed priority program property protected pure rand ref \
    restrict return sequence shortint shortreal soft solve static string strong struct super tagged \
    this throughout type typedef union unique until var virtual void weak wildcard with within";

/// The text with those keywords escaped on the lines that `is_verilog`, if there are any.
pub(super) fn escape_new_keywords(text: &str, is_verilog: impl Fn(u32) -> bool) -> Option<String> {
    let keywords: rustc_hash::FxHashSet<&str> = NEW_KEYWORDS.split_whitespace().collect();
    let mut escaped = String::with_capacity(text.len());
    for token in Tokens::new(text) {
        if token.kind == Kind::Word && keywords.contains(token.text) && is_verilog(token.line) {
            escaped.extend(["\\", token.text, " "]);
        } else {
            escaped += token.text;
        }
    }
    (escaped.len() > text.len()).then_some(escaped)
}
