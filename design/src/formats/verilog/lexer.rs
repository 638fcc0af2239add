//! Verilog's tokens, with comments, attributes and harmless directives taken out.

use crate::formats::text::excerpt;
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Token<'a> {
    /// A keyword or a plain name.
    Word(&'a str),
    /// A name that had a backslash before it.
    Escaped(&'a str),
    /// With its size and base, if any.
    Number(&'a str),
    Symbol(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    End,
}

impl<'a> Token<'a> {
    fn text(self) -> Option<&'a str> {
        use Token::{End, Escaped, Number, Symbol, Text, Word};
        match self {
            Word(text) | Escaped(text) | Number(text) | Symbol(text) | Text(text) => Some(text),
            End => None,
        }
    }
}

const LONG_SYMBOLS: [&str; 15] =
    ["===", "!==", "==", "!=", "&&", "||", "<=", ">=", "<<", ">>", "~^", "^~", "~&", "~|", "+:"];
const STATEMENTS: [&str; 11] = [
    "assign",
    "wire",
    "reg",
    "input",
    "output",
    "inout",
    "always",
    "initial",
    "end",
    "else",
    "endmodule",
];
/// Directives that end with their line and change no function.
const HARMLESS: [&str; 3] = ["timescale", "default_nettype", "line"];

pub(crate) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    next_line: u32,
    pub token: Token<'a>,
    /// The line of `token`.
    pub line: u32,
    /// The insides of each `(* *)` just before `token`.
    attributes: Vec<&'a str>,
    /// In the table of a primitive, each character is a symbol.
    pub in_table: bool,
    /// Leaves to Yosys what the first edition did, which made other gates of it.
    pub is_first_edition: bool,
    /// The token before this one, and its line.
    previous: (Token<'a>, u32),
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let mut lexer = Lexer {
            text,
            offset: 0,
            next_line: 1,
            token: Token::End,
            line: 1,
            attributes: Vec::new(),
            in_table: false,
            is_first_edition: false,
            previous: (Token::End, 1),
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The value of an attribute of the current token. One that has none is 1.
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        let mut all = self.attributes.iter().flat_map(|text| {
            let mut is_quoted = false;
            text.split(move |character| {
                is_quoted ^= character == '"';
                character == ',' && !is_quoted
            })
        });
        all.find_map(|text| {
            let (key, value) = text.split_once('=').unwrap_or((text, "1"));
            (key.trim() == name).then_some(value.trim())
        })
    }

    /// Whether a drive strength like `(weak0, weak1)` starts here.
    pub fn opens_strength(&self) -> bool {
        self.is("(") && {
            let rest = self.text[self.offset..].trim_ascii_start();
            let length =
                rest.bytes().take(8).take_while(|&byte| is_word_byte(byte) && byte.is_ascii());
            super::gates::strength(&rest[..length.count()]).is_some()
        }
    }

    /// The error for a token that no Verilog could have here.
    pub fn expected(&self, what: &str) -> Error {
        match self.token.text() {
            None => self.unexpected(),
            Some(text) => {
                Error::at(self.line, format!("expected {what}, found `{}`", excerpt(text)))
            }
        }
    }

    /// The error for a token that the structural subset has no place for.
    pub fn unexpected(&self) -> Error {
        match self.token.text() {
            None => Error::at(self.line, "the file ends inside a module")
                .with_help("it is cut short, or `endmodule` is missing"),
            Some(text) => self.beyond(&format!("`{}` here", excerpt(text))),
        }
    }

    pub fn beyond(&self, what: &str) -> Error {
        Error::new(ErrorKind::NeedsYosys, format!("{what} is not structural Verilog"))
            .on_line(self.line)
    }

    pub fn is(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(own) | Token::Symbol(own) if own == text)
    }

    /// Takes the token if it is this keyword or symbol.
    pub fn eat(&mut self, text: &str) -> Result<bool, Error> {
        let found = self.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.eat(text)? {
            return Ok(());
        }
        match (text, self.token) {
            (";", _) if self.starts_statement() => {
                Err(self.expected("`;`").on_line(self.previous.1))
            }
            (")" | "]" | "}", Token::Symbol(";")) => Err(self.expected(&format!("`{text}`"))),
            _ => Err(self.unexpected()),
        }
    }

    /// Whether no Verilog could go on like this, so that Yosys would only say so less clearly.
    fn starts_statement(&self) -> bool {
        let (previous, line) = self.previous;
        let is_after_bracket = previous == Token::Symbol(")") && line < self.line;
        match self.token {
            Token::Word("inside" | "dist" | "with" | "iff" | "matches") => false,
            Token::Word(word) => {
                is_after_bracket || STATEMENTS.contains(&word) || super::Gate::named(word).is_some()
            }
            Token::Escaped(_) => is_after_bracket,
            _ => false,
        }
    }

    pub fn name(&mut self) -> Result<&'a str, Error> {
        match self.token {
            Token::Word(name) | Token::Escaped(name) => self.advance().map(|()| name),
            _ => Err(self.unexpected()),
        }
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        self.attributes.clear();
        self.previous = (self.token, self.line);
        self.skip_trivia()?;
        let start = self.offset;
        let rest = &self.text[start..];
        let Some(first) = rest.bytes().next() else {
            self.token = Token::End;
            return Ok(());
        };
        self.line = self.next_line;
        self.token = match first {
            _ if self.in_table && first.is_ascii() && !rest.starts_with("endtable") => {
                self.offset += 1;
                Token::Symbol(&rest[..1])
            }
            b'"' => self.string(),
            b'\\' => Token::Escaped(&self.take_while(|byte| !byte.is_ascii_whitespace())[1..]),
            b'0'..=b'9' | b'\'' => self.number(),
            _ if is_word_byte(first) => Token::Word(self.take_while(is_word_byte)),
            _ => {
                let may_be_long = !matches!(first, b'(' | b')' | b',' | b'.' | b';' | b'[' | b']');
                let long =
                    may_be_long.then(|| LONG_SYMBOLS.iter().find(|long| rest.starts_with(**long)));
                self.offset += long.flatten().map_or(1, |long| long.len());
                Token::Symbol(&self.text[start..self.offset])
            }
        };
        match self.token {
            Token::Escaped("") => Err(Error::at(self.line, "a backslash with no name after it")),
            Token::Symbol("===" | "!==")
            | Token::Word("specparam" | "tri0" | "tri1" | "trireg")
                if self.is_first_edition =>
            {
                Err(self.unexpected())
            }
            _ => Ok(()),
        }
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.bytes().position(|byte| !accepts(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn string(&mut self) -> Token<'a> {
        let (rest, mut is_escaped) = (&self.text[self.offset + 1..], false);
        let ends = |byte: u8| {
            let ends = byte == b'\n' || byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            ends
        };
        let length = rest.bytes().position(ends).unwrap_or(rest.len());
        self.offset += 1 + length + usize::from(rest[length..].starts_with('"'));
        Token::Text(&rest[..length])
    }

    fn number(&mut self) -> Token<'a> {
        let start = self.offset;
        self.take_while(|byte| byte.is_ascii_digit() || byte == b'_' || byte == b'.');
        if self.text[self.offset..].trim_start_matches(' ').starts_with('\'') {
            self.take_while(|byte| byte == b' ');
            self.offset += 1;
            let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'?';
            let body = self.take_while(is_digit).trim_start_matches(['s', 'S']);
            if body.len() == 1 && body.contains(['b', 'o', 'd', 'h', 'B', 'O', 'D', 'H']) {
                self.take_while(|byte| byte == b' ');
                self.take_while(is_digit);
            }
        }
        Token::Number(&self.text[start..self.offset])
    }

    fn skip_trivia(&mut self) -> Result<(), Error> {
        loop {
            let comment = match self.text.as_bytes()[self.offset..] {
                [byte @ (b' ' | b'\t' | b'\n'), ..] => {
                    self.next_line += u32::from(byte == b'\n');
                    self.offset += 1;
                    continue;
                }
                [b'/', b'/', ..] => self.take_while(|byte| byte != b'\n'),
                [b'/', b'*', ..] => self.bracketed("*/", "comment")?,
                [b'(', b'*', ref rest @ ..]
                    if !self.in_table && !rest.trim_ascii_start().starts_with(b")") =>
                {
                    let inside = self.bracketed("*)", "attribute")?;
                    self.attributes.push(inside);
                    continue;
                }
                [b'`', ..] => {
                    self.offset += 1;
                    self.line = self.next_line;
                    match self.take_while(is_word_byte) {
                        "celldefine" | "endcelldefine" | "resetall" => continue,
                        name if HARMLESS.contains(&name) => self.take_while(|byte| byte != b'\n'),
                        name => {
                            return Err(self.beyond(&format!("the directive `{}", excerpt(name))));
                        }
                    }
                }
                _ => return Ok(()),
            };
            if comment.len() < 40 && comment.contains("translate_off") {
                return Err(self.beyond("translate_off"));
            }
        }
    }

    /// Skips two opening characters and all up to `close`, and returns what lay between.
    fn bracketed(&mut self, close: &str, what: &str) -> Result<&'a str, Error> {
        let rest = &self.text[self.offset + 2..];
        let mut is_quoted = false;
        let closes = |pair: &[u8]| {
            is_quoted ^= close == "*)" && pair[0] != b'\\' && pair[1] == b'"';
            !is_quoted && pair == close.as_bytes()
        };
        let Some(length) = rest.as_bytes().windows(2).position(closes) else {
            return Err(Error::at(self.next_line, format!("this {what} is never closed")));
        };
        self.offset += length + 4;
        self.next_line += rest[..length].bytes().filter(|&byte| byte == b'\n').count() as u32;
        Ok(&rest[..length])
    }
}
