//! The `always` and `initial` blocks in which synthesis tools write plain registers.

use std::collections::BTreeMap;

use super::Parser;
use crate::Error;
use crate::netlist::{Controls, Net, Wire};

/// The next value of each net that a block assigns to.
type Updates = BTreeMap<Net, Wire>;

impl Parser<'_> {
    /// `always @(posedge clock or negedge reset) if (!reset) ... else ...`
    pub(super) fn clocked_process(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        let mut edges = self.edges()?;
        let (mut overrides, mut open_blocks) = (Vec::new(), 0);
        while edges.len() > 1 {
            while self.begin()? {
                open_blocks += 1;
            }
            let condition = self.if_head()?;
            let Some(edge) = edges.iter().position(|&edge| edge == condition) else {
                return Err(self.lexer.beyond("a reset that is not among the block's edges"));
            };
            let mut updates = Updates::new();
            self.statement(Wire::TRUE, &mut updates)?;
            overrides.push((edges.remove(edge), updates));
            self.lexer.expect("else")?;
        }
        let mut updates = Updates::new();
        self.statement(Wire::TRUE, &mut updates)?;
        (0..open_blocks).try_for_each(|_| self.lexer.expect("end"))?;
        for &net in overrides.iter().flat_map(|(_, forced)| forced.keys()) {
            updates.entry(net).or_insert(net.wire());
        }
        for (net, data) in updates {
            let mut controls = Controls::flip_flop(edges[0]);
            for (condition, forced) in &overrides {
                match forced.get(&net) {
                    Some(&value) if value.is_constant() && controls.enable == Wire::TRUE => {
                        controls.overrides.push((*condition, value));
                    }
                    Some(_) => return Err(self.lexer.beyond("an asynchronous load")),
                    None => controls.enable = self.module.and(controls.enable, !*condition),
                }
            }
            let output = self.module.register(data, &controls);
            self.module.drive(net, output, self.line)?;
        }
        Ok(())
    }

    /// The signals whose rise starts the block.
    fn edges(&mut self) -> Result<Vec<Wire>, Error> {
        self.lexer.expect("@")?;
        self.lexer.expect("(")?;
        let mut edges = Vec::new();
        loop {
            let falls = self.lexer.eat("negedge")?;
            if !falls {
                self.lexer.expect("posedge")?;
            }
            edges.push(self.expression()?.bits[0] ^ falls);
            if edges.len() == 3 || !(self.lexer.eat("or")? || self.lexer.eat(",")?) {
                return self.lexer.expect(")").map(|()| edges);
            }
        }
    }

    fn begin(&mut self) -> Result<bool, Error> {
        let begins = self.lexer.eat("begin")?;
        if begins && self.lexer.eat(":")? {
            self.lexer.name()?;
        }
        Ok(begins)
    }

    fn if_head(&mut self) -> Result<Wire, Error> {
        self.lexer.expect("if")?;
        self.lexer.expect("(")?;
        let condition = self.condition()?;
        self.lexer.expect(")").map(|()| condition)
    }

    /// A statement that runs when `active` is true.
    fn statement(&mut self, mut active: Wire, updates: &mut Updates) -> Result<(), Error> {
        while self.lexer.is("if") {
            let condition = self.if_head()?;
            let taken = self.module.and(active, condition);
            self.nested(|parser| parser.statement(taken, updates))?;
            if !self.lexer.eat("else")? {
                return Ok(());
            }
            active = self.module.and(active, !condition);
        }
        if self.begin()? {
            while !self.lexer.eat("end")? {
                self.nested(|parser| parser.statement(active, updates))?;
            }
            return Ok(());
        }
        let targets = self.targets()?;
        self.lexer.expect("<=")?;
        self.skip_delay()?;
        for (&net, value) in targets.iter().zip(self.value_of_width(targets.len())?) {
            let next = updates.entry(net).or_insert(net.wire());
            *next = self.module.mux(active, value, *next);
        }
        self.lexer.expect(";")
    }

    /// `initial begin q = 1'b0; ... end`
    pub(super) fn initial_process(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        let is_block = self.begin()?;
        while !(is_block && self.lexer.eat("end")?) {
            let targets = self.targets()?;
            if !self.lexer.eat("<=")? {
                self.lexer.expect("=")?;
            }
            self.initial_value(&targets)?;
            self.lexer.expect(";")?;
            if !is_block {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn initial_value(&mut self, nets: &[Net]) -> Result<(), Error> {
        for (&net, value) in nets.iter().zip(self.value_of_width(nets.len())?) {
            if value.is_constant() {
                self.module.initial_values.push((net, value == Wire::TRUE));
            } else if !self.module.is_undefined(value) {
                return Err(self.lexer.beyond("an initial value that is no constant"));
            }
        }
        Ok(())
    }
}
