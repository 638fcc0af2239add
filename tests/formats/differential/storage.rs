//! The ways to write a register: an `always` block, a Liberty cell or a primitive.
//!
//! Each takes its pins from wires like `q1_clock`, which are active high. In the simulated text the
//! bench can take those wires over, and so load any state into any kind of register.

use super::circuit::{Clock, Control, Register, Signal, pick};
use super::spelling::Speller;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Always,
    Primitive,
    /// A Liberty `ff` or `latch`.
    Group,
    /// The same with nothing but an inverted output.
    Inverted,
    /// One lane of an `ff_bank` or a `latch_bank`.
    Bank,
    StateTable,
}

/// The pins of a cell that a register's wires go to, and which of them are active low.
struct Pins {
    /// The clock, the clear and the preset.
    nets: [String; 3],
    is_low: [bool; 3],
}

fn condition(control: Option<Control>, stem: char) -> String {
    let Some(control) = control else { return "1'b0".into() };
    let term = |(index, level): (usize, Option<bool>)| {
        Some(format!("{}{stem}{index}", if level? { "" } else { "~" }))
    };
    Vec::from_iter(control.into_iter().enumerate().filter_map(term)).join(" & ")
}

fn not(inverts: bool) -> &'static str {
    if inverts { "!" } else { "" }
}

impl Speller<'_> {
    /// Vectors with a bit for each register, which the bench compares. Spare bits are z.
    pub fn declare_probes(&mut self) {
        self.lines("", "wire [7:0] shown, clocks, forced, levels, toggles;");
    }

    /// Chooses how each register is written, and declares its outputs to suit.
    pub fn declare_registers(&mut self) -> Vec<Style> {
        let mut styles = Vec::new();
        for (index, register) in self.circuit.registers.iter().enumerate() {
            let letter = register.first_letter();
            // The spare lanes of banks have no partners, so one side alone gets them.
            let has_banks = self.seed.is_multiple_of(2) == self.is_gold;
            let allowed = [
                (Style::Always, !register.is_latch && "LHN".contains(letter)),
                (Style::Primitive, "LHN".contains(letter)),
                (Style::Group, true),
                (Style::Inverted, !register.is_gate),
                (Style::Bank, !register.is_gate && has_banks),
                (Style::StateTable, letter != 'T'),
            ];
            let allowed = allowed.iter().filter_map(|&(style, fits)| fits.then_some(style));
            let style = pick(self.rng, &Vec::from_iter(allowed));
            let (q, initial) = (format!("q{index}"), register.initial.map(u8::from));
            match (style, initial, self.rng.u32(..3)) {
                (Style::Always, None, _) => self.line(&format!("reg {q};")),
                (Style::Always, Some(bit), 0) => self.line(&format!("reg {q} = {bit};")),
                (Style::Always, Some(bit), 1) => {
                    self.line(&format!("reg {q}; initial {q} = {bit};"))
                }
                (Style::Always, Some(bit), _) => {
                    self.lines(
                        &format!("(* init = 1'b{bit} *) reg {q};"),
                        &format!("reg {q} = {bit};"),
                    );
                }
                (Style::Primitive, ..) | (_, None, _) => self.line(&format!("wire {q};")),
                (_, Some(bit), _) => self.line(&format!("(* keep, init = 1'b{bit} *) wire {q};")),
            }
            self.line(&format!("wire {q}{};", if register.is_gate { "_gated" } else { "_n" }));
            styles.push(style);
        }
        styles
    }

    pub fn register(&mut self, index: usize, style: Style) {
        let (register, q) = (&self.circuit.registers[index], format!("q{index}"));
        self.hooks(index, register);
        if register.is_gate && style != Style::Primitive {
            return self.clock_gate(style);
        }
        let is_low = [(); 3].map(|()| self.rng.bool());
        let nets = [(0, "clock"), (1, "clear"), (2, "preset")]
            .map(|(at, pin)| self.wire(&format!("{}{q}_{pin}", not(is_low[at]))));
        let pins = Pins { nets, is_low };
        match style {
            Style::Always => self.process(&q, register, &pins),
            Style::Primitive => self.primitive(&q, register, &pins),
            _ => self.cell(index, style, &pins),
        }
        if register.is_gate {
            return self.line(&format!("and ({q}_gated, c0, {q});"));
        }
        let value = match register.second_letter() {
            'L' => "1'b0".to_owned(),
            'H' => "1'b1".to_owned(),
            'X' => "1'bx".to_owned(),
            _ => format!("~{q}"),
        };
        let inverse = format!("assign {q}_n = {q}_clear & {q}_preset ? {value} : ~{q};");
        self.lines(
            if matches!(style, Style::Group | Style::Bank) { "" } else { &inverse },
            &inverse,
        );
    }

    /// The wires of a register's pins, and what the bench sees of it.
    fn hooks(&mut self, index: usize, register: &Register) {
        let (q, bench) = (format!("q{index}"), format!("pair{}", self.seed));
        let clock = match register.clock {
            Clock::Input(input, inverts) => format!("{}c{input}", not(inverts)),
            Clock::Gated(inverts) => format!("{}q0_gated", not(inverts)),
            Clock::Tied(level) if register.is_latch => self.name(Signal::Constant(level)),
            Clock::Tied(_) => format!("1'b{}", self.rng.u8(..2)),
        };
        let (state, data) = (format!("{bench}.state[{index}]"), self.name(register.data));
        // A register holds 0 or 1. For an x the gold one takes what suits the revised one, and the
        // revised one takes each value in turn.
        let [for_x_data, for_x_state] = match self.is_gold {
            true => [format!("{bench}.revised.{q}_next"), format!("{bench}.revised.{q}")],
            false => [(); 2].map(|()| format!("{state} ^ {bench}.fill")),
        };
        // The gated clock has to be steady before the registers behind it are let go.
        let last = if register.is_gate { 1 } else { 3 };
        let loads = format!("{bench}.stage < {last}");
        let clock_hook = match register.clock {
            _ if register.is_latch => format!("{loads} ? {bench}.opening : "),
            Clock::Tied(_) => format!("{loads} ? {bench}.ticking : "),
            _ => format!("{bench}.stage != 3 ? {bench}.ticking : "),
        };
        let name =
            |signal: Option<Signal>, usual| self.name(signal.unwrap_or(Signal::Constant(usual)));
        let pins = [
            ("clock", clock_hook, clock),
            ("data", format!("{loads} ? {state} : ^{data} === 1'bx ? {for_x_data} : "), data),
            ("enable", format!("{loads} ? 1'b1 : "), name(register.enable, true)),
            ("reset", format!("{loads} ? 1'b0 : "), name(register.reset.map(|own| own.0), false)),
            // The control that agrees with the state comes first, so that both together can keep it.
            (
                "clear",
                format!("{bench}.stage <= {state} ? 1'b0 : "),
                condition(register.clear, 'r'),
            ),
            (
                "preset",
                format!("{bench}.stage <= !{state} ? 1'b0 : "),
                condition(register.preset, 's'),
            ),
        ];
        for (pin, hook, value) in pins {
            self.lines(
                &format!("wire {q}_{pin} = {value};"),
                &format!("wire {q}_{pin} = {hook}{value};"),
            );
        }
        let value = u8::from(register.reset.is_some_and(|own| own.1));
        let next = format!("{q}_reset ? 1'b{value} : {q}_enable ? {q}_data : {q}");
        let (acts, both) = match register.first_letter() {
            'N' => (format!("{q}_clear ^ {q}_preset"), format!("{q}_clear & {q}_preset")),
            _ => (format!("{q}_clear | {q}_preset"), "1'b0".to_owned()),
        };
        let (clock, forced) = match register.is_latch {
            true => (format!("{q}_clock & !({both}) | ({acts})"), "1'b0".to_owned()),
            false => (format!("{q}_clock"), acts),
        };
        let (is_latch, toggles) =
            (u8::from(register.is_latch), u8::from(register.first_letter() == 'T'));
        self.lines("", &format!(
            "wire {q}_next = {next}, {q}_any = {for_x_state};\n\
             assign shown[{index}] = {q}, clocks[{index}] = {clock}, forced[{index}] = {forced},\n  \
             levels[{index}] = {is_latch}, toggles[{index}] = {toggles} & ({forced});"
        ));
    }

    /// A net with what the register loads, behind its enable and its synchronous reset.
    fn loaded(&mut self, q: &str, register: &Register) -> String {
        let mut value = format!("{q}_data");
        if register.enable.is_some() {
            value = format!("{q}_enable ? {value} : {q}");
        }
        if let Some((_, level)) = register.reset {
            value = match level {
                true => format!("{q}_reset | ({value})"),
                false => format!("~{q}_reset & ({value})"),
            };
        }
        self.wire(&value)
    }

    fn process(&mut self, q: &str, register: &Register, Pins { nets, is_low }: &Pins) {
        let mut controls = Vec::new();
        for (at, control) in [(1, register.clear), (2, register.preset)] {
            controls.extend(control.map(|_| (nets[at].clone(), is_low[at], at - 1)));
        }
        let mut body = match register.enable {
            Some(_) => format!("if ({q}_enable) {q} <= #1 {q}_data;"),
            None => format!("{q} <= #1 {q}_data;"),
        };
        if let Some((_, level)) = register.reset {
            body = format!("if ({q}_reset) {q} <= #1 {}; else {body}", u8::from(level));
        }
        match register.first_letter() {
            'H' => controls.reverse(),
            'N' => {
                controls[0] = (self.wire(&format!("{q}_clear & ~{q}_preset")), false, 0);
                controls[1] = (self.wire(&format!("~{q}_clear & {q}_preset")), false, 1);
                body = format!("if (!{q}_clear) begin {body} end");
            }
            _ => {}
        }
        let edge =
            |net: &str, falls| format!("{} {net}", if falls { "negedge" } else { "posedge" });
        let mut edges = vec![edge(&nets[0], is_low[0])];
        for (net, is_low, value) in controls.iter().rev() {
            edges.push(edge(net, *is_low));
            body = format!("if ({}{net}) {q} <= #1 {value}; else {body}", not(*is_low));
        }
        self.rng.shuffle(&mut edges);
        self.line(&format!("always @({}) {body}", edges.join(" or ")));
        // The block misses the end of the stronger control, which the hardware does not.
        if let [(first, first_is_low, _), (second, is_low, value)] = &controls[..] {
            let (ends, not) = (edge(first, !first_is_low), not(*is_low));
            self.lines("", &format!("always @({ends}) if ({not}{second}) {q} <= #1 {value};"));
        }
    }

    fn primitive(&mut self, q: &str, register: &Register, Pins { nets, is_low }: &Pins) {
        let [[k0, k1], [r0, r1], [s0, s1]] = is_low.map(|is_low| [is_low, !is_low].map(u8::from));
        let both = match register.first_letter() {
            'L' => '0',
            'H' => '1',
            _ => '-',
        };
        let mut rows =
            format!("? ? {r1} {s0} : ? : 0; ? ? {r0} {s1} : ? : 1; ? ? {r1} {s1} : ? : {both};\n");
        // The rows with an x or an edge from `?` keep the initial value while the nets wake up.
        rows += &match register.is_latch {
            true => format!(
                "0 {k1} {r0} {s0} : ? : 0; 1 {k1} {r0} {s0} : ? : 1; ? {k0} {r0} {s0} : ? : -;\n\
                 ? x {r0} {s0} : ? : -; ? ? x ? : ? : -; ? ? ? x : ? : -;"
            ),
            false => format!(
                "0 ({k0}{k1}) {r0} {s0} : ? : 0; 1 ({k0}{k1}) {r0} {s0} : ? : 1; ? (?{k0}) ? ? : ? : -;\n\
                 * ? ? ? : ? : -; ? ? (?{r0}) ? : ? : -; ? ? ? (?{s0}) : ? : -;"
            ),
        };
        let initial = register.initial.map(|bit| format!("initial q = 1'b{};", u8::from(bit)));
        let (name, initial) = (self.unique(q), initial.unwrap_or_default());
        self.primitives += &format!(
            "primitive {name}(q, d, k, r, s); output q; reg q; input d, k, r, s; {initial}\n\
             table\n{rows}\nendtable endprimitive\n"
        );
        let data = self.loaded(q, register);
        // The delay is a net's, since Icarus loses the initial value of a primitive that has one.
        let now = format!("{q}_now");
        let pins = format!("{data}, {}", nets.join(", "));
        self.lines(
            &format!("{name} #1 {q}_cell ({q}, {pins});"),
            &format!("wire {now}; {name} ({now}, {pins}); assign #1 {q} = {now};"),
        );
    }

    /// The model that stands for a cell in the simulated text.
    fn model(q: &str, register: &Register, data: &str) -> String {
        let initial = register.initial.map_or('x', |bit| if bit { '1' } else { '0' });
        format!(
            "storage #({}, \"{}\", 1'b{initial}) {q}_model ({q}, {data}, {q}_clock, {q}_clear, {q}_preset, {q}_any);",
            u8::from(register.is_latch),
            register.first_letter(),
        )
    }

    fn cell(&mut self, index: usize, style: Style, pins: &Pins) {
        let (register, q) = (&self.circuit.registers[index], format!("q{index}"));
        let data = self.loaded(&q, register);
        let (inside, connections) = match style {
            Style::StateTable => (state_table(register, pins), format!(".D({data}), .Q({q})")),
            Style::Inverted => {
                self.lines(&format!("wire {q}_low; not ({q}, {q}_low);"), "");
                let pins = "pin (D) { direction : input } pin (QN) { function : \"IQ\" }";
                (pins.to_owned(), format!(".D({data}), .QN({q}_low)"))
            }
            Style::Bank => {
                let bundle = |name: &str, kind: &str| {
                    format!("bundle ({name}) {{ members ({name}0, {name}1); {kind} }}\n")
                };
                let lane = self.rng.u8(..2);
                (
                    bundle("D", "direction : input")
                        + &bundle("Q", "function : \"IQ\"")
                        + &bundle("QN", "function : \"IQN\""),
                    format!(
                        ".D{lane}({data}), .D{}(~{data}), .Q{lane}({q}), .QN{lane}({q}_n)",
                        1 - lane
                    ),
                )
            }
            _ => {
                let pins = "pin (D, EN) { direction : input } pin (Q) { function : \"IQ\" }\n\
                    pin (QN) { function : \"IQN\" }";
                let data = match register.reset {
                    None => format!(".D({q}_data), .EN({q}_enable)"),
                    Some(_) => format!(".D({data}), .EN(1'b1)"),
                };
                (pins.to_owned(), format!("{data}, .Q({q}), .QN({q}_n)"))
            }
        };
        let group = if style == Style::StateTable {
            String::new()
        } else {
            self.group(register, style, pins)
        };
        self.text.library += &format!(
            "cell (CELL{index}) {{ pin (K, R, S) {{ direction : input }}\n{inside}\n{group} }}\n"
        );
        let ([clock, clear, preset], kind) =
            (&pins.nets, if style == Style::Bank { "bank" } else { "cell" });
        self.lines(
            &format!(
                "CELL{index} {q}_{kind} (.K({clock}), .R({clear}), .S({preset}), {connections});"
            ),
            &Self::model(&q, register, &data),
        );
    }

    /// The `ff` or `latch` group of a cell.
    fn group(&mut self, register: &Register, style: Style, pins: &Pins) -> String {
        let [clock, clear, preset] = [(0, 'K'), (1, 'R'), (2, 'S')]
            .map(|(at, pin)| format!("{}{pin}", not(pins.is_low[at])));
        let (kind, clocked_on, next_state) = match register.is_latch {
            true => ("latch", "enable", "data_in"),
            false => ("ff", "clocked_on", "next_state"),
        };
        let (mut names, mut letters) =
            (["clear", "preset"], [register.first_letter(), register.second_letter()]);
        let data = match style {
            Style::Inverted => {
                // The group's first variable is the register's complement.
                let plain = Register { inverse_when_both: None, ..register.clone() };
                (names, letters) = (["preset", "clear"], [plain.second_letter(), letters[0]]);
                "!D"
            }
            Style::Group if !register.is_latch => "(D & EN) | (IQ & !EN)",
            _ => "D",
        };
        let head = if style == Style::Bank { "_bank (IQ, IQN, 2)" } else { " (IQ, IQN)" };
        let mut text =
            format!("{kind}{head} {{ {clocked_on} : \"{clock}\"; {next_state} : \"{data}\";");
        for (name, pin, control) in
            [(names[0], clear, register.clear), (names[1], preset, register.preset)]
        {
            text.extend(control.map(|_| format!(" {name} : \"{pin}\";")));
        }
        if register.has_both() && (letters != ['L', 'H'] || self.rng.bool()) {
            text += &format!(
                " clear_preset_var1 : {}; clear_preset_var2 : {};",
                letters[0], letters[1]
            );
        }
        text + " }"
    }

    /// The first register as a cell with no pin for its latch, so that the instance has to name it.
    fn clock_gate(&mut self, style: Style) {
        let latch = match style {
            Style::Group => "latch (IQ, IQN) { enable : \"!K\"; data_in : \"E\" }",
            _ => "statetable (\"K E\", \"IQ\") { table : \"L L/H : - : L/H, H - : - : N\" }",
        };
        self.text.library += &format!(
            "cell (GATE) {{ pin (K, E) {{ direction : input }} {latch}\n\
             pin (G) {{ direction : output; state_function : \"K * IQ\" }} }}\n"
        );
        self.text.netlist = self.text.netlist.replace("wire q0;\n", "");
        let model = Self::model("q0", &self.circuit.registers[0], "q0_data");
        self.lines(
            "GATE q0 (.K(c0), .E(q0_data), .G(q0_gated));",
            &format!("{model} assign q0_gated = c0 & q0;"),
        );
    }
}

fn state_table(register: &Register, pins: &Pins) -> String {
    let [[k0, k1], [r0, r1], [s0, s1]] =
        pins.is_low.map(|is_low| if is_low { ['H', 'L'] } else { ['L', 'H'] });
    let edge = if pins.is_low[0] { 'F' } else { 'R' };
    let (loads, holds) = match register.is_latch {
        true => (k1.to_string(), k0.to_string()),
        false => (edge.to_string(), format!("~{edge}")),
    };
    format!(
        "statetable (\"D K R S\", \"IQ\") {{ table : \"- - {r1} {s1} : - : {}, \\\n\
         - - {r1} - : - : L, - - - {s1} : - : H, L/H {loads} {r0} {s0} : - : L/H, - {holds} {r0} {s0} : - : N\" }}\n\
         pin (D) {{ direction : input }} pin (Q) {{ direction : output; internal_node : \"IQ\" }}",
        register.first_letter(),
    )
}
