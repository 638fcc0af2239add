//! Structural Verilog: gates, instances, bitwise assignments and plain clocked registers.
//!
//! It is read in one pass with no syntax tree, so memory stays close to the size of the netlist.
//! Whatever lies outside the subset is left to Yosys, by an error of kind `NeedsYosys`.

mod declarations;
mod expression;
mod instances;
mod lexer;
mod number;
mod operands;
mod processes;

use super::limits::{self, exceeded};
use super::{ReadOptions, yosys};
use crate::netlist::{self, Dialect, Module, NameTable, Primitive};
use crate::{Design, Error};
use declarations::Declared;
use lexer::{Lexer, Token};

/// Words that open a statement which only Yosys reads. Any other word is the name of a cell.
const BEHAVIOURAL: &str = "always_comb always_latch assert assume bit byte case cover defparam enum \
    final for function generate genvar if import int integer localparam longint parameter real \
    shortint specparam struct task time typedef union wand wor tri0 tri1 triand trior trireg var module";

struct Parser<'a> {
    lexer: Lexer<'a>,
    dialect: Dialect,
    behavioural: rustc_hash::FxHashSet<&'static str>,
    module: Module,
    declared: NameTable<'a, Declared>,
    /// The line of the statement being read; in Yosys's output, that of the source behind it.
    line: u32,
    depth: usize,
    bits_allowed: usize,
    bits_spent: usize,
}

pub(super) fn read(text: &str, dialect: Dialect, options: &ReadOptions) -> Result<Design, Error> {
    let mut parser = Parser {
        lexer: Lexer::new(text)?,
        dialect,
        behavioural: BEHAVIOURAL.split_whitespace().collect(),
        module: Module::default(),
        declared: NameTable::default(),
        line: 0,
        depth: 0,
        bits_allowed: text
            .len()
            .saturating_mul(limits::BITS_PER_BYTE)
            .saturating_add(limits::FREE_BITS),
        bits_spent: 0,
    };
    let mut modules = Vec::new();
    while parser.lexer.token != Token::End {
        if !parser.lexer.eat(";")? {
            modules.push(parser.module()?);
        }
    }
    drop(parser);
    netlist::into_design(modules, dialect, options)
}

impl Parser<'_> {
    fn start_statement(&mut self) {
        self.line = match self.dialect {
            Dialect::Elaborated => {
                self.lexer.attribute("src").and_then(yosys::source_line).unwrap_or(0)
            }
            _ => self.lexer.line,
        };
    }

    /// Counts bits against the file's allowance, before they are made.
    fn spend(&mut self, bits: usize) -> Result<(), Error> {
        self.bits_spent = self.bits_spent.saturating_add(bits);
        let refusal = if bits > limits::BUS_WIDTH {
            exceeded(format_args!("a width of {bits} bits"), limits::BUS_WIDTH)
        } else if self.bits_spent > self.bits_allowed {
            exceeded("the number of bits in a file of this size", self.bits_allowed)
        } else {
            return Ok(());
        };
        Err(refusal.on_line(self.line))
    }

    /// Runs a step that may come back here, which is the only recursion.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == limits::NESTING {
            return Err(exceeded("the nesting", limits::NESTING).on_line(self.lexer.line));
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    fn module(&mut self) -> Result<Module, Error> {
        self.start_statement();
        if !self.lexer.eat("macromodule")? {
            self.lexer.expect("module")?;
        }
        self.module = Module::new(self.lexer.name()?, self.line);
        self.declared = NameTable::default();
        let (line, ports) = (self.line, self.header()?);
        let mut is_empty = true;
        while !self.lexer.eat("endmodule")? {
            self.start_statement();
            is_empty &= !self.item()?;
        }
        if self.lexer.eat(":")? {
            self.lexer.name()?;
        }
        self.add_ports(&ports, line)?;
        if is_empty && let Some(output) = self.module.undriven_output() {
            self.module.opaque = Some(format!("it is empty, so nothing drives `{output}`"));
        }
        Ok(std::mem::take(&mut self.module))
    }

    /// Reads one statement, and returns whether it was more than a declaration.
    fn item(&mut self) -> Result<bool, Error> {
        let word = match self.lexer.token {
            Token::Word(word) => word,
            Token::Escaped(_) => return self.instances().map(|()| true),
            _ => return self.lexer.expect(";").map(|()| false),
        };
        match word {
            "input" | "output" | "inout" | "wire" | "reg" | "logic" | "tri" | "uwire"
            | "supply0" | "supply1" => {
                return self.declaration();
            }
            "assign" => self.assignments()?,
            "always" | "always_ff" => self.clocked_process()?,
            "initial" => self.initial_process()?,
            "specify" => {
                while !self.lexer.eat("endspecify")? {
                    self.skip_token()?;
                }
            }
            "buf" | "not" => self.gates(None, word == "not")?,
            _ => match Primitive::named(word) {
                Some((primitive, inverts)) => self.gates(Some(primitive), inverts)?,
                None if self.behavioural.contains(word) => return Err(self.lexer.unexpected()),
                None => self.instances()?,
            },
        }
        Ok(true)
    }

    fn assignments(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        self.skip_delay()?;
        loop {
            let targets = self.targets()?;
            self.lexer.expect("=")?;
            for (net, wire) in targets.iter().zip(self.value_of_width(targets.len())?) {
                self.module.drive(*net, wire, self.line)?;
            }
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
            if self.dialect != Dialect::Elaborated {
                self.start_statement();
            }
        }
    }

    fn skip_token(&mut self) -> Result<(), Error> {
        if self.lexer.token == Token::End {
            Err(self.lexer.unexpected())
        } else {
            self.lexer.advance()
        }
    }

    /// Skips `#1` or `#(...)`, and returns whether there was one.
    fn skip_delay(&mut self) -> Result<bool, Error> {
        if !self.lexer.eat("#")? {
            return Ok(false);
        }
        let mut open = 0;
        loop {
            open += i32::from(self.lexer.is("(")) - i32::from(self.lexer.is(")"));
            self.skip_token()?;
            if open <= 0 {
                return Ok(true);
            }
        }
    }
}
