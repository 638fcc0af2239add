//! `specify` blocks. They give timing, but a timing check may also drive the nets that a cell's
//! model takes its inputs from.

use super::Parser;
use super::lexer::Token;
use crate::Error;

/// `$setuphold` and `$recrem` pass their first two arguments on to those from this place on.
const FIRST_DELAYED: usize = 7;

impl<'a> Parser<'a> {
    pub(super) fn specify(&mut self) -> Result<(), Error> {
        while !self.lexer.eat("endspecify")? {
            if !self.lexer.eat("$setuphold")? && !self.lexer.eat("$recrem")? {
                self.skip_token()?;
                continue;
            }
            let arguments = self.first_names()?;
            for (source, delayed) in arguments.iter().zip(arguments.iter().skip(FIRST_DELAYED)) {
                let (Some(source), Some(delayed)) = (*source, *delayed) else { continue };
                let (source, delayed) = (self.declare(source, None)?, self.declare(delayed, None)?);
                for (from, to) in source.nets().zip(delayed.nets()) {
                    // Many checks name the same pair.
                    if !self.module.is_driven(to) {
                        self.module.drive(to, from.wire(), self.lexer.line)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The first net that each argument of a call names.
    fn first_names(&mut self) -> Result<Vec<Option<&'a str>>, Error> {
        self.lexer.expect("(")?;
        let (mut names, mut name, mut depth) = (Vec::new(), None, 1);
        while depth > 0 {
            match self.lexer.token {
                Token::Symbol("(" | "[") => depth += 1,
                Token::Symbol(")" | "]") => depth -= 1,
                Token::Symbol(",") if depth == 1 => names.push(name.take()),
                Token::Word("posedge" | "negedge" | "edge") => {}
                Token::Word(word) | Token::Escaped(word) if depth == 1 => {
                    name = name.or(Some(word))
                }
                _ => {}
            }
            self.skip_token()?;
        }
        names.push(name);
        Ok(names)
    }
}
