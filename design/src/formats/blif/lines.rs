//! BLIF's logical lines: comments dropped, continuations joined.

pub(crate) struct Lines<'a> {
    rest: std::str::Split<'a, char>,
    read: u32,
    /// The words of the current line; none at the end of the file.
    pub words: Vec<&'a str>,
    /// Where the current line starts.
    pub number: u32,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lines = Lines { rest: text.split('\n'), read: 0, words: Vec::new(), number: 0 };
        lines.advance();
        lines
    }

    pub fn advance(&mut self) {
        self.words.clear();
        for line in self.rest.by_ref() {
            self.read += 1;
            if self.words.is_empty() {
                self.number = self.read;
            }
            let end = line.bytes().position(|byte| byte == b'#').unwrap_or(line.len());
            let line = line[..end].trim_ascii_end();
            let continued = line.strip_suffix('\\');
            self.words.extend(continued.unwrap_or(line).split_ascii_whitespace());
            if continued.is_none() && !self.words.is_empty() {
                return;
            }
        }
    }

    /// Whether the current line is a row of a cover, not a directive.
    pub fn is_row(&self) -> bool {
        self.words.first().is_some_and(|word| !word.starts_with('.'))
    }
}
