//! Verilog's tokens, with comments, attributes and harmless directives taken out.

use crate::formats::text::excerpt;
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Token<'a> {
    /// A keyword or a plain name.
    Word(&'a str),
    /// A name that had a backslash before it.
    Escaped(&'a str),
    /// With its size and base, if any.
    Number(&'a str),
    Symbol(&'a str),
    End,
}

const LONG_SYMBOLS: [&str; 15] =
    ["===", "!==", "==", "!=", "&&", "||", "<=", ">=", "<<", ">>", "~^", "^~", "~&", "~|", "+:"];
/// Directives that end with their line and change no function.
const HARMLESS: [&str; 3] = ["timescale", "default_nettype", "line"];

pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    next_line: u32,
    pub token: Token<'a>,
    /// The line of `token`.
    pub line: u32,
    /// The insides of each `(* *)` just before `token`.
    attributes: Vec<&'a str>,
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
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The value of an attribute of the current token.
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().find_map(|text| {
            let (_, value) = text.split_once('=').filter(|(key, _)| key.trim() == name)?;
            Some(value.trim().trim_matches('"'))
        })
    }

    /// The error for a token that the structural subset has no place for.
    pub fn unexpected(&self) -> Error {
        match self.token {
            Token::End => Error::at(self.line, "the file ends inside a module")
                .with_help("it is cut short, or `endmodule` is missing"),
            Token::Word(text)
            | Token::Escaped(text)
            | Token::Number(text)
            | Token::Symbol(text) => self.beyond(&format!("`{}` here", excerpt(text))),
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
        if self.eat(text)? { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn name(&mut self) -> Result<&'a str, Error> {
        match self.token {
            Token::Word(name) | Token::Escaped(name) => self.advance().map(|()| name),
            _ => Err(self.unexpected()),
        }
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        self.attributes.clear();
        self.skip_trivia()?;
        let start = self.offset;
        let rest = &self.text[start..];
        let Some(first) = rest.bytes().next() else {
            self.token = Token::End;
            return Ok(());
        };
        self.line = self.next_line;
        self.token = match first {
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
            _ => Ok(()),
        }
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.bytes().position(|byte| !accepts(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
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
                [b'(', b'*', ref rest @ ..] if !rest.trim_ascii_start().starts_with(b")") => {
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
