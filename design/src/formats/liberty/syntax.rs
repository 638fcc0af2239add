//! Liberty's groups and attributes.

use crate::Error;
use crate::formats::text::excerpt;

/// Library, cell and pin or bus. What lies deeper is timing and power, but for the pins of a bus.
const KEPT_DEPTH: usize = 3;

#[derive(Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub arguments: Vec<&'a str>,
    pub line: u32,
    attributes: Vec<(&'a str, &'a str)>,
    pub groups: Vec<Group<'a>>,
}

impl<'a> Group<'a> {
    pub fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes
            .iter()
            .rfind(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim())
    }
}

struct Scanner<'a> {
    rest: &'a str,
    line: u32,
}

/// A group that holds the file's top-level groups.
pub(super) fn parse(text: &str) -> Result<Group<'_>, Error> {
    let mut scanner = Scanner { rest: text, line: 1 };
    let (mut current, mut outer, mut skipped) = (Group::default(), Vec::new(), 0usize);
    while let Some(next) = scanner.peek()? {
        if scanner.eat(b';')? {
            continue;
        }
        if next == b'}' {
            if skipped == 0 {
                let parent = outer.pop().ok_or_else(|| scanner.expected("a name"))?;
                let closed = std::mem::replace(&mut current, parent);
                current.groups.push(closed);
            }
            skipped = skipped.saturating_sub(1);
            scanner.take(1);
            continue;
        }
        let (line, name) = (scanner.line, scanner.word(b"(){}:;, \t\n")?);
        if scanner.eat(b':')? {
            let value = scanner.word(b";}\n")?;
            current.attributes.extend((skipped == 0).then_some((name, value)));
            continue;
        }
        let arguments = scanner.arguments()?;
        if !scanner.eat(b'{')? {
            // Of the attributes that have a list, only this one bears on a function.
            if skipped == 0 && name.eq_ignore_ascii_case("members") {
                current.groups.push(Group { kind: name, arguments, line, ..Group::default() });
            }
            continue;
        }
        let is_bit = outer.len() == KEPT_DEPTH && name.eq_ignore_ascii_case("pin");
        if skipped > 0 || outer.len() >= KEPT_DEPTH && !is_bit {
            skipped += 1;
        } else {
            let opened = Group { kind: name, arguments, line, ..Group::default() };
            outer.push(std::mem::replace(&mut current, opened));
        }
    }
    if !outer.is_empty() {
        return Err(Error::at(
            current.line,
            format!("the file ends inside this `{}` group", current.kind),
        )
        .with_help("it is cut short, or a `}` is missing"));
    }
    Ok(current)
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str) -> Error {
        let found = self
            .rest
            .lines()
            .next()
            .map_or("the end of the file".to_owned(), |line| format!("`{}`", excerpt(line)));
        Error::at(self.line, format!("expected {what} of the Liberty format, found {found}"))
    }

    /// The next byte that is no space, continuation or comment.
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        loop {
            let length = match self.rest.as_bytes() {
                [b' ' | b'\t' | b'\n' | b'\\', ..] => 1,
                [b'/', b'/', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => {
                    4 + self.rest[2..]
                        .find("*/")
                        .ok_or_else(|| Error::at(self.line, "this comment is never closed"))?
                }
                bytes => return Ok(bytes.first().copied()),
            };
            self.take(length);
        }
    }

    fn eat(&mut self, symbol: u8) -> Result<bool, Error> {
        let found = self.peek()? == Some(symbol);
        self.take(found.into());
        Ok(found)
    }

    /// A quoted string without its quotes, or the text up to one of `ends`.
    fn word(&mut self, ends: &[u8]) -> Result<&'a str, Error> {
        if self.eat(b'"')? {
            let is_closing = |&(at, _): &(usize, &str)| !self.rest[..at].ends_with('\\');
            let end = self.rest.match_indices('"').find(is_closing);
            let (length, _) =
                end.ok_or_else(|| Error::at(self.line, "this string is never closed"))?;
            return Ok(&self.take(length + 1)[..length]);
        }
        let bytes = self.rest.as_bytes();
        let is_end = |&at: &usize| ends.contains(&bytes[at]) || bytes[at..].starts_with(b"/*");
        match (0..bytes.len()).find(is_end).unwrap_or(bytes.len()) {
            0 => Err(self.expected("a name or a value")),
            length => Ok(self.take(length)),
        }
    }

    fn arguments(&mut self) -> Result<Vec<&'a str>, Error> {
        if !self.eat(b'(')? {
            return Err(self.expected("`:` or `(`"));
        }
        let mut arguments = Vec::new();
        while !self.eat(b')')? {
            arguments.push(self.word(b",) \t\n")?);
            self.eat(b',')?;
        }
        Ok(arguments)
    }
}
