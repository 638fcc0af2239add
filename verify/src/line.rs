//! One line of a certificate: a keyword, and groups of numbers with a colon between them.

use crate::Checked;

pub struct Line<'a> {
    pub keyword: &'a str,
    pub groups: Vec<Vec<u32>>,
}

impl Line<'_> {
    pub fn parse(text: &str) -> Checked<Line<'_>> {
        let text = text.trim_ascii();
        let (keyword, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        let numbers = |group: &str| group.split_ascii_whitespace().map(str::parse).collect();
        let groups: Result<_, _> = rest.split(':').map(numbers).collect();
        Ok(Line { keyword, groups: groups.map_err(|_| "a number was expected")? })
    }
}
