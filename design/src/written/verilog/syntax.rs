//! The syntax tree of the Verilog that people type. Loops and parameters need a text to be gone
//! through several times, and an expression's width depends on what stands around it.

use crate::written::{Bits, Kind, Net};

pub(super) struct Module<'a> {
    pub name: &'a str,
    pub file: usize,
    pub line: u32,
    pub ports: Vec<&'a str>,
    pub body: Vec<Statement<'a>>,
    /// The modules that it has instances of.
    pub uses: Vec<&'a str>,
}

#[derive(Clone)]
pub(super) struct Expression<'a> {
    pub form: Form<'a>,
    pub operands: Vec<Expression<'a>>,
    pub line: u32,
}

#[derive(Clone, PartialEq)]
pub(super) enum Form<'a> {
    /// `fill` is what a wider context adds above an unsigned one.
    Number {
        bits: Bits,
        fill: Net,
        is_signed: bool,
    },
    Name(&'a str),
    /// `a[i]`, or with `:` or `+:` a part of `a`.
    Select(&'a str),
    Concatenation,
    /// The count, and then a concatenation.
    Replication,
    Unary(&'a str),
    /// A chain of one of `&`, `|` and `^` without brackets is one expression, and so one gate.
    Binary(&'a str),
    Conditional,
    /// `$signed`, `$unsigned` or `$clog2`.
    Call(&'a str),
}

pub(super) type Range<'a> = Option<[Expression<'a>; 2]>;

/// What is given for a port or a parameter, with its name unless it goes by position.
pub(super) type Argument<'a> = (Option<&'a str>, Option<Expression<'a>>);

#[derive(Clone)]
pub(super) struct Declaration<'a> {
    /// `input`, `output`, `wire`, `parameter` and so on.
    pub keyword: &'a str,
    pub name: &'a str,
    pub is_signed: bool,
    pub range: Range<'a>,
    /// The bounds of an array of such wires.
    pub elements: Range<'a>,
}

pub(super) struct Statement<'a> {
    pub action: Action<'a>,
    pub line: u32,
}

pub(super) enum Action<'a> {
    /// With a parameter's value.
    Declare(Box<Declaration<'a>>, Option<Expression<'a>>),
    Assign {
        target: Expression<'a>,
        value: Expression<'a>,
        is_blocking: bool,
    },
    Gate {
        kind: Kind,
        name: &'a str,
        terminals: Vec<Expression<'a>>,
    },
    Instance {
        module: &'a str,
        name: &'a str,
        parameters: Vec<Argument<'a>>,
        pins: Vec<Argument<'a>>,
    },
    /// With the edges that start it, each with whether it is a falling one.
    Always(Vec<(Expression<'a>, bool)>, Box<Statement<'a>>),
    Initial(Box<Statement<'a>>),
    /// With its label, which may be empty.
    Block(&'a str, Vec<Statement<'a>>),
    If(Expression<'a>, Box<[Statement<'a>; 2]>),
    /// The default is the arm without labels.
    Case(Expression<'a>, Vec<(Vec<Expression<'a>>, Statement<'a>)>),
    /// The counter; its start, the condition and its next value; and the body.
    For(&'a str, Box<[Expression<'a>; 3]>, Box<Statement<'a>>),
}
