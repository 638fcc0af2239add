//! From tokens to modules and statements.

use super::syntax::{Action, Argument, Declaration, Expression, Form, Module, Statement};
use crate::Error;
use crate::formats::verilog::lexer::{Lexer, Token};
use crate::written::Kind;

/// The parser recurs, and so does whatever walks or drops its tree.
const DEEPEST: usize = 100;
const DECLARATIONS: [&str; 9] =
    ["input", "output", "wire", "reg", "logic", "integer", "genvar", "parameter", "localparam"];
/// Statements that would otherwise be taken for an instance, and be refused less clearly.
const UNREAD: [&str; 8] =
    ["function", "task", "casez", "casex", "inout", "typedef", "while", "module"];

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub depth: usize,
    uses: Vec<&'a str>,
    is_in_process: bool,
}

pub(super) fn modules(text: &str, file: usize) -> Result<Vec<Module<'_>>, Error> {
    let mut parser =
        Parser { lexer: Lexer::new(text)?, depth: 0, uses: Vec::new(), is_in_process: false };
    let mut modules = Vec::new();
    while parser.lexer.token != Token::End {
        if !parser.lexer.eat(";")? {
            modules.push(parser.module(file)?);
        }
    }
    Ok(modules)
}

impl<'a> Parser<'a> {
    /// Goes one level deeper, and returns the depth to come back to.
    pub fn descend(&mut self) -> Result<usize, Error> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(self.lexer.beyond("so deep a nesting"))
        } else {
            Ok(self.depth - 1)
        }
    }

    fn module(&mut self, file: usize) -> Result<Module<'a>, Error> {
        let line = self.lexer.line;
        self.lexer.expect("module")?;
        let (name, mut body, mut ports) = (self.lexer.name()?, Vec::new(), Vec::new());
        if self.lexer.eat("#")? {
            self.lexer.expect("(")?;
            self.declarations("parameter", &mut body)?;
            self.lexer.expect(")")?;
        }
        if self.lexer.eat("(")? && !self.lexer.eat(")")? {
            // A bare name is declared as nothing yet. Its direction follows in the body.
            ports = self.declarations("", &mut body)?;
            self.lexer.expect(")")?;
        }
        self.lexer.expect(";")?;
        self.statements_until("endmodule", &mut body)?;
        self.label()?;
        Ok(Module { name, file, line, ports, body, uses: std::mem::take(&mut self.uses) })
    }

    fn label(&mut self) -> Result<&'a str, Error> {
        if self.lexer.eat(":")? { self.lexer.name() } else { Ok("") }
    }

    /// Reads a list of declarations, each like the one before unless it has a keyword of its own.
    fn declarations(
        &mut self,
        keyword: &'a str,
        body: &mut Vec<Statement<'a>>,
    ) -> Result<Vec<&'a str>, Error> {
        let mut own =
            Declaration { keyword, name: "", is_signed: false, range: None, elements: None };
        let (mut names, mut is_variable) = (Vec::new(), false);
        loop {
            if let Token::Word(keyword) = self.lexer.token
                && DECLARATIONS.contains(&keyword)
            {
                let mut is_integer = false;
                while let Token::Word(word) = self.lexer.token
                    && (DECLARATIONS.contains(&word) || word == "int")
                {
                    is_integer = word.starts_with("int");
                    is_variable = is_integer || matches!(word, "reg" | "logic");
                    self.lexer.advance()?;
                }
                (own.keyword, own.is_signed) = (keyword, self.lexer.eat("signed")? || is_integer);
                own.range = if is_integer {
                    Some([31, 0].map(|end| self.integer(end)))
                } else {
                    self.range()?
                };
            }
            let line = self.lexer.line;
            (own.name, own.elements) = (self.lexer.name()?, self.range()?);
            names.push(own.name);
            let mut value = if self.lexer.eat("=")? { Some(self.expression()?) } else { None };
            let parameter = value.take_if(|_| own.keyword.contains("param"));
            body.push(Statement {
                action: Action::Declare(Box::new(own.clone()), parameter),
                line,
            });
            if let Some(value) = value {
                let target = self.node(Form::Name(own.name), Vec::new());
                let assignment =
                    Statement { action: Action::Assign { target, value, is_blocking: true }, line };
                body.push(match is_variable {
                    true => Statement { action: Action::Initial(Box::new(assignment)), line },
                    false => assignment,
                });
            }
            if !self.lexer.eat(",")? {
                return Ok(names);
            }
        }
    }

    fn statements_until(&mut self, end: &str, body: &mut Vec<Statement<'a>>) -> Result<(), Error> {
        while !self.lexer.eat(end)? {
            self.statement_into(body)?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<Statement<'a>, Error> {
        let (line, mut body) = (self.lexer.line, Vec::new());
        self.statement_into(&mut body)?;
        Ok(if body.len() == 1 {
            body.remove(0)
        } else {
            Statement { action: Action::Block("", body), line }
        })
    }

    /// Reads one statement, which may stand for several, as `assign a = b, c = d;` does.
    fn statement_into(&mut self, body: &mut Vec<Statement<'a>>) -> Result<(), Error> {
        let (line, depth) = (self.lexer.line, self.descend()?);
        match self.lexer.token {
            Token::Symbol(";") | Token::Word("generate" | "endgenerate") => self.lexer.advance()?,
            Token::Word(word) if UNREAD.contains(&word) => return Err(self.lexer.unexpected()),
            Token::Word(word) if DECLARATIONS.contains(&word) => {
                self.declarations(word, body)?;
                self.lexer.expect(";")?;
            }
            Token::Word(
                word @ ("begin" | "if" | "case" | "for" | "initial" | "always" | "always_ff"
                | "always_comb"),
            ) => {
                self.lexer.advance()?;
                body.push(Statement { action: self.compound(word)?, line });
            }
            _ if self.is_in_process || self.lexer.is("assign") => loop {
                self.lexer.eat("assign")?;
                body.push(self.assignment()?);
                if !self.lexer.eat(",")? {
                    break self.lexer.expect(";")?;
                }
            },
            _ => self.instances(body)?,
        }
        self.depth = depth;
        Ok(())
    }

    fn compound(&mut self, keyword: &str) -> Result<Action<'a>, Error> {
        Ok(match keyword {
            "begin" => {
                let (label, mut body) = (self.label()?, Vec::new());
                self.statements_until("end", &mut body)?;
                self.label()?;
                Action::Block(label, body)
            }
            "if" => {
                let (condition, then) = (self.bracketed()?, self.statement()?);
                let otherwise = match self.lexer.eat("else")? {
                    true => self.statement()?,
                    false => Statement { action: Action::Block("", Vec::new()), line: then.line },
                };
                Action::If(condition, Box::new([then, otherwise]))
            }
            "case" => self.case()?,
            "for" => self.for_loop()?,
            _ if self.is_in_process => return Err(self.lexer.unexpected()),
            _ => {
                let edges = self.edges()?;
                self.is_in_process = true;
                let body = Box::new(self.statement()?);
                self.is_in_process = false;
                if keyword == "initial" {
                    Action::Initial(body)
                } else {
                    Action::Always(edges, body)
                }
            }
        })
    }

    fn case(&mut self) -> Result<Action<'a>, Error> {
        let (subject, mut arms) = (self.bracketed()?, Vec::new());
        while !self.lexer.eat("endcase")? {
            let labels = if self.lexer.eat("default")? { Vec::new() } else { self.expressions()? };
            self.lexer.eat(":")?;
            arms.push((labels, self.statement()?));
        }
        Ok(Action::Case(subject, arms))
    }

    fn for_loop(&mut self) -> Result<Action<'a>, Error> {
        self.lexer.expect("(")?;
        for keyword in ["genvar", "integer", "int"] {
            self.lexer.eat(keyword)?;
        }
        let counter = self.lexer.name()?;
        self.lexer.expect("=")?;
        let start = self.expression()?;
        self.lexer.expect(";")?;
        let condition = self.expression()?;
        self.lexer.expect(";")?;
        self.lexer.expect(counter)?;
        let next = if let Token::Symbol(sign @ ("+" | "-")) = self.lexer.token {
            self.lexer.advance()?;
            self.lexer.expect(sign)?;
            self.node(
                Form::Binary(sign),
                vec![self.node(Form::Name(counter), Vec::new()), self.integer(1)],
            )
        } else {
            self.lexer.expect("=")?;
            self.expression()?
        };
        self.lexer.expect(")")?;
        Ok(Action::For(counter, Box::new([start, condition, next]), Box::new(self.statement()?)))
    }

    /// The edges in a sensitivity list. Plain signals there say nothing that synthesis heeds.
    fn edges(&mut self) -> Result<Vec<(Expression<'a>, bool)>, Error> {
        let mut edges = Vec::new();
        if !self.lexer.eat("@")? || self.lexer.eat("*")? {
            return Ok(edges);
        }
        self.lexer.expect("(")?;
        while !self.lexer.eat(")")? {
            let is_falling = self.lexer.eat("negedge")?;
            if is_falling || self.lexer.eat("posedge")? {
                edges.push((self.operand()?, is_falling));
            } else if !(self.lexer.eat("*")? || self.lexer.eat(",")? || self.lexer.eat("or")?) {
                self.operand()?;
            }
        }
        Ok(edges)
    }

    fn assignment(&mut self) -> Result<Statement<'a>, Error> {
        let (line, target) = (self.lexer.line, self.operand()?);
        let is_blocking = !self.lexer.eat("<=")?;
        if is_blocking {
            self.lexer.expect("=")?;
        }
        Ok(Statement {
            action: Action::Assign { target, value: self.expression()?, is_blocking },
            line,
        })
    }

    fn instances(&mut self, body: &mut Vec<Statement<'a>>) -> Result<(), Error> {
        let gate =
            if let Token::Word(word) = self.lexer.token { Kind::of_gate(word) } else { None };
        let module = self.lexer.name()?;
        let has_parameters = gate.is_none() && self.lexer.eat("#")?;
        let parameters = if has_parameters { self.arguments()? } else { Vec::new() };
        self.uses.push(module);
        loop {
            let line = self.lexer.line;
            let name = if self.lexer.is("(") { "" } else { self.lexer.name()? };
            let pins = self.arguments()?;
            let action = match gate {
                Some(kind) => Action::Gate {
                    kind,
                    name,
                    terminals: pins.into_iter().filter_map(|pin| pin.1).collect(),
                },
                None => Action::Instance { module, name, parameters: parameters.clone(), pins },
            };
            body.push(Statement { action, line });
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
        }
    }

    fn arguments(&mut self) -> Result<Vec<Argument<'a>>, Error> {
        self.lexer.expect("(")?;
        let mut arguments = Vec::new();
        loop {
            let name = if self.lexer.eat(".")? { Some(self.lexer.name()?) } else { None };
            let value = match name {
                Some(name) if !self.lexer.eat("(")? => {
                    Some(self.node(Form::Name(name), Vec::new()))
                }
                _ => {
                    let is_open = self.lexer.is(")") || self.lexer.is(",");
                    let value = if is_open { None } else { Some(self.expression()?) };
                    name.map_or(Ok(()), |_| self.lexer.expect(")"))?;
                    value
                }
            };
            arguments.push((name, value));
            if !self.lexer.eat(",")? {
                return self.lexer.expect(")").map(|()| arguments);
            }
        }
    }
}
