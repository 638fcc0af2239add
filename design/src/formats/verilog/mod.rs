//! Structural Verilog: gates, instances, bitwise assignments and plain clocked registers.
//!
//! It is read in one pass with no syntax tree, so memory stays close to the size of the netlist.
//! Whatever lies outside the subset is left to Yosys, by an error of kind `NeedsYosys`.

mod declarations;
mod expression;
mod gates;
mod instances;
pub(crate) mod lexer;
pub(crate) mod number;
mod operands;
mod processes;
mod specify;
mod udp;

use super::ReadOptions;
use super::limits::{self, exceeded};
use crate::netlist::{self, Dialect, Instance, Module, NameTable, Parameter, Strength};
use crate::source::source_line;
use crate::{Design, Edition, Error};
use declarations::Declared;
use gates::Gate;
use lexer::{Lexer, Token};

/// Words that open a statement which only Yosys reads. Any other word is the name of a cell.
const BEHAVIOURAL: &str = "always_comb always_latch assert assume bit byte case cover enum \
    final for function generate genvar if import int integer localparam longint parameter real \
    shortint struct task time typedef union wand wor triand trior var module";

const TIMING: &str = "its delays and timing checks do not matter";

struct Parser<'a> {
    lexer: Lexer<'a>,
    dialect: Dialect,
    edition: Edition,
    behavioural: rustc_hash::FxHashSet<&'static str>,
    module: Module,
    declared: NameTable<'a, Declared>,
    /// The instance, the parameter and the line of each `defparam` in the module.
    defparams: Vec<(&'a str, Parameter, u32)>,
    /// The line of the statement being read; in Yosys's output, that of the source behind it.
    line: u32,
    depth: usize,
    bits_allowed: usize,
    bits_spent: usize,
}

pub(crate) fn read(text: &str, dialect: Dialect, options: &ReadOptions) -> Result<Design, Error> {
    netlist::into_design(modules(text, dialect, options)?, dialect, options)
}

pub(crate) fn modules(
    text: &str,
    dialect: Dialect,
    options: &ReadOptions,
) -> Result<Vec<Module>, Error> {
    let mut parser = Parser {
        lexer: Lexer::new(text)?,
        dialect,
        edition: options.edition,
        behavioural: BEHAVIOURAL.split_whitespace().collect(),
        module: Module::default(),
        declared: NameTable::default(),
        defparams: Vec::new(),
        line: 0,
        depth: 0,
        bits_allowed: text
            .len()
            .saturating_mul(limits::BITS_PER_BYTE)
            .saturating_add(limits::FREE_BITS),
        bits_spent: 0,
    };
    let mut modules = Vec::new();
    parser.lexer.is_first_edition =
        options.edition == Edition::First && dialect == Dialect::Verilog;
    while parser.lexer.token != Token::End {
        if !parser.lexer.eat(";")? {
            modules.push(parser.module()?);
        }
    }
    Ok(modules)
}

impl Parser<'_> {
    fn start_statement(&mut self) {
        self.line = match self.dialect {
            Dialect::Elaborated => self.lexer.attribute("src").and_then(source_line).unwrap_or(0),
            _ => self.lexer.line,
        };
    }

    /// Counts the bits of one vector against the file's allowance, before they are made.
    fn spend(&mut self, bits: usize) -> Result<(), Error> {
        if bits > limits::BUS_WIDTH {
            let refusal = exceeded(format_args!("a width of {bits} bits"), limits::BUS_WIDTH);
            return Err(refusal.on_line(self.line));
        }
        self.spend_text(bits)
    }

    /// The same for what has no width, such as the names of an array's instances.
    fn spend_text(&mut self, amount: usize) -> Result<(), Error> {
        self.bits_spent = self.bits_spent.saturating_add(amount);
        if self.bits_spent > self.bits_allowed {
            let refusal = exceeded("the number of bits in a file of this size", self.bits_allowed);
            return Err(refusal.on_line(self.line));
        }
        Ok(())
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
        let is_set = |name: &&str| self.lexer.attribute(name).is_some_and(|value| value != "0");
        let is_marked = ["blackbox", "black_box", "syn_black_box"].iter().any(is_set);
        let is_primitive = self.lexer.eat("primitive")?;
        if !is_primitive && !self.lexer.eat("macromodule")? {
            self.lexer.expect("module")?;
        }
        self.module = Module::new(self.lexer.name()?, self.line, self.edition);
        self.module.is_cell = is_primitive;
        self.declared = NameTable::default();
        let (line, ports) = (self.line, self.header()?);
        let mut is_empty = !is_primitive;
        while !self.lexer.is(if is_primitive { "table" } else { "endmodule" }) {
            self.start_statement();
            is_empty &= !self.item()?;
        }
        self.add_ports(&ports, line)?;
        if is_primitive {
            self.start_statement();
            self.table()?;
        }
        self.lexer.expect(if is_primitive { "endprimitive" } else { "endmodule" })?;
        if self.lexer.eat(":")? {
            self.lexer.name()?;
        }
        self.apply_defparams()?;
        let is_new =
            |instance: &Instance| instance.element.1 > 1 || !instance.parameters.is_empty();
        if self.lexer.is_first_edition && self.module.instances.iter().any(is_new) {
            return Err(self.lexer.beyond("an array of instances, or a parameter,"));
        }
        self.module.is_black_box = is_empty || is_marked;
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
            | "supply0" | "supply1" | "tri0" | "tri1" | "trireg" => {
                return self.declaration();
            }
            "assign" => self.assignments()?,
            "always" | "always_ff" => self.clocked_process()?,
            "initial" => self.initial_process()?,
            "specify" => {
                self.note_timing();
                return self.specify().map(|()| false);
            }
            "specparam" => {
                while !self.lexer.eat(";")? {
                    self.skip_token()?;
                }
                return Ok(false);
            }
            "defparam" => self.defparam()?,
            "tran" | "tranif0" | "tranif1" | "rtran" | "rtranif0" | "rtranif1" | "rnmos"
            | "rpmos" | "rcmos" => {
                let message =
                    format!("`{word}` is a two-way or resistive switch, which is not supported");
                return Err(Error::at(self.line, message)
                    .with_help("make a black box of its module with --black-box MODULE"));
            }
            _ => match Gate::named(word) {
                Some(gate) => self.gates(gate)?,
                None if self.behavioural.contains(word) => return Err(self.lexer.unexpected()),
                None => self.instances()?,
            },
        }
        Ok(true)
    }

    fn assignments(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        let strengths = self.strengths(Strength::Strong)?;
        self.skip_delay()?;
        loop {
            let targets = self.targets()?;
            self.lexer.expect("=")?;
            for (net, wire) in targets.iter().zip(self.value_of_width(targets.len())?) {
                self.module.drive_with(*net, wire, strengths, self.line)?;
            }
            if !self.lexer.eat(",")? {
                return self.lexer.expect(";");
            }
            if self.dialect != Dialect::Elaborated {
                self.start_statement();
            }
        }
    }

    fn note_timing(&mut self) {
        if !self.module.assumptions.iter().any(|assumption| assumption == TIMING) {
            self.module.assumptions.push(TIMING.to_owned());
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
        self.note_timing();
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
