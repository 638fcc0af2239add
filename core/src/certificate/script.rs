//! A certificate being written, with what its checker will know by then.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Conclusion, Definition, Hint, Inference, Rewrite};
use crate::engine::Pair;
use crate::xag::{Classes, Lit, Node, Xag};

/// The steps so far.
pub struct Script {
    first_gate: usize,
    definitions: Vec<Definition>,
    names: FxHashMap<Definition, Node>,
    classes: Classes,
    clauses: u32,
    steps: Vec<Inference>,
}

impl Script {
    /// No steps yet, and the nodes of `xag`.
    pub fn new(xag: &Xag) -> Script {
        // The graph keeps the complements off the fan-ins of its XORs, so none is lost here.
        let definition = |gate: Node| Definition::normal(xag.is_xor(gate), xag.fanins(gate)).0;
        let definitions: Vec<Definition> = xag.gates().map(definition).collect();
        Script {
            first_gate: xag.num_inputs() + 1,
            names: definitions.iter().copied().zip(xag.gates()).collect(),
            classes: Classes::new(xag.num_nodes()),
            definitions,
            clauses: 0,
            steps: Vec::new(),
        }
    }

    /// The XOR or the AND of two literals, defined if it is new.
    pub fn define(&mut self, is_xor: bool, a: Lit, b: Lit) -> Lit {
        let (definition, negate) = Definition::normal(is_xor, [a, b]);
        let next = self.next_node();
        let node = *self.names.entry(definition).or_insert(next);
        if node == next {
            self.push(Inference::Gate(definition));
        }
        node.lit() ^ negate
    }

    /// The same as a new node, even if there is one like it.
    pub fn define_afresh(&mut self, is_xor: bool, a: Lit, b: Lit) -> Lit {
        let ((definition, negate), node) = (Definition::normal(is_xor, [a, b]), self.next_node());
        self.push(Inference::Gate(definition));
        node.lit() ^ negate
    }

    fn next_node(&self) -> Node {
        Node::from_index(self.first_gate + self.definitions.len())
    }

    /// A gate as it was defined.
    pub fn definition(&self, gate: Node) -> Definition {
        self.definitions[gate.index() - self.first_gate]
    }

    /// Adds a step, and takes its conclusion for granted.
    pub fn push(&mut self, step: Inference) {
        let proved = match &step {
            Inference::Gate(definition) => {
                self.definitions.push(*definition);
                self.classes.add();
                &[]
            }
            Inference::Clause(..) => {
                self.clauses += 1;
                &[][..]
            }
            Inference::Twin(pair) | Inference::Equal(pair, _) => std::slice::from_ref(pair),
            Inference::Table(pairs, _) | Inference::Diagram(pairs, _) => pairs,
            Inference::Word { pairs, conclusion, .. } => match *conclusion {
                Conclusion::Zero | Conclusion::Within(_) => pairs,
                Conclusion::Below(bits) => &pairs[bits..],
                Conclusion::Exact(_) | Conclusion::Fits(_) => &[][..],
            },
        };
        proved.iter().for_each(|&Pair(a, b)| self.classes.join(a, b));
        self.steps.push(step);
    }

    /// The earliest literal that the steps show to equal `lit`.
    pub(crate) fn class_of(&mut self, lit: Lit) -> Lit {
        self.classes.find(lit)
    }

    /// Whether the steps show the two sides to be equal.
    pub fn proves(&mut self, Pair(a, b): Pair) -> bool {
        self.class_of(a) == self.class_of(b)
    }

    /// Shows two gates of one kind to be equal, if their fan-ins are known to be.
    pub fn twin(&mut self, pair: Pair) {
        if !self.proves(pair) {
            let is_twin = self.shape(pair.0) == self.shape(pair.1);
            debug_assert!(is_twin, "{pair:?} are no twins");
            if is_twin {
                self.push(Inference::Twin(pair));
            }
        }
    }

    fn shape(&mut self, lit: Lit) -> (Definition, bool) {
        let Definition { is_xor, fanins } = self.definition(lit.node());
        let (normal, negate) = Definition::normal(is_xor, fanins.map(|fanin| self.class_of(fanin)));
        (normal, lit.is_complemented() != negate)
    }

    /// The cut below these gates, for a table of `pair`.
    pub fn cut_below(&self, inner: &[Node], pair: Pair) -> Vec<Lit> {
        let read = inner.iter().flat_map(|&gate| self.definition(gate).fanins).chain(pair.sides());
        let mut cut: Vec<Lit> = read.map(Lit::regular).collect();
        cut.retain(|leaf| !leaf.is_constant() && !inner.contains(&leaf.node()));
        cut.sort_unstable();
        cut.dedup();
        cut
    }

    /// Adds steps that were written for another graph, whose nodes have `names` here. `clauses`
    /// has the number here of each clause that their writer has made before, and gains the new.
    pub fn adopt(&mut self, steps: Vec<Inference>, names: &[Lit], clauses: &mut Vec<u32>) {
        // The steps' own gates get fresh nodes, since a known one might be a leaf of theirs.
        let first_fresh = self.next_node().index();
        let lit = |lit: Lit| match lit.node().index().checked_sub(names.len()) {
            None => lit.through(names),
            Some(own) => Node::from_index(first_fresh + own).lit() ^ lit.is_complemented(),
        };
        let lits = |all: Vec<Lit>| all.into_iter().map(lit).collect();
        let pair = |Pair(a, b): Pair| Pair(lit(a), lit(b));
        let pairs = |all: Vec<Pair>| all.into_iter().map(pair).collect();
        let hints = |all: Vec<Hint>, clauses: &[u32]| {
            let hint = |hint: Hint| match hint {
                Hint::Gate(gate) => Hint::Gate(lit(gate.lit()).node()),
                Hint::Clause(number) => Hint::Clause(clauses[number as usize]),
            };
            all.into_iter().map(hint).collect()
        };
        let rewrite = |rewrite: Rewrite| match rewrite {
            Rewrite::Put(gate, cut) => Rewrite::Put(lit(gate), lits(cut)),
            Rewrite::Sum(gate, both) => Rewrite::Sum(lit(gate), lit(both)),
            Rewrite::Flip(variable) => Rewrite::Flip(lit(variable)),
            Rewrite::Same(variable, equal) => Rewrite::Same(lit(variable), lit(equal)),
            Rewrite::Cell(outputs, cut) => Rewrite::Cell(outputs.map(lit), lits(cut)),
            Rewrite::Lemma { top, pivot, squared } => {
                Rewrite::Lemma { top: lit(top), pivot: lits(pivot), squared: lits(squared) }
            }
        };
        for step in steps {
            let renamed = match step {
                Inference::Gate(gate) => {
                    Inference::Gate(Definition { fanins: gate.fanins.map(lit), ..gate })
                }
                Inference::Twin(twins) => Inference::Twin(pair(twins)),
                Inference::Table(equal, cut) => Inference::Table(pairs(equal), lits(cut)),
                Inference::Diagram(equal, cut) => Inference::Diagram(pairs(equal), lits(cut)),
                Inference::Clause(literals, why) => {
                    clauses.push(self.clauses);
                    Inference::Clause(lits(literals), hints(why, clauses))
                }
                Inference::Equal(equal, why) => {
                    Inference::Equal(pair(equal), why.map(|w| hints(w, clauses)))
                }
                Inference::Word { pairs: bits, rewrites, conclusion } => {
                    // The polynomial stays small only in the phases that its writer had.
                    let mut seen = FxHashSet::default();
                    let negated = names.iter().filter(|name| name.is_complemented());
                    let flips = negated.filter(|name| seen.insert(name.node()));
                    let flips = flips.map(|&name| Rewrite::Flip(name));
                    let rewrites = flips.chain(rewrites.into_iter().map(rewrite)).collect();
                    let conclusion = match conclusion {
                        Conclusion::Within(splits) => Conclusion::Within(lits(splits)),
                        Conclusion::Exact(splits) => Conclusion::Exact(lits(splits)),
                        Conclusion::Fits(name) => Conclusion::Fits(lit(name)),
                        plain => plain,
                    };
                    Inference::Word { pairs: pairs(bits), rewrites, conclusion }
                }
            };
            self.push(renamed);
        }
    }

    /// The steps, without the clauses that no equality rests on.
    pub fn finish(mut self) -> Vec<Inference> {
        let mut is_used = vec![false; self.clauses as usize];
        let mut number = is_used.len();
        for step in self.steps.iter_mut().rev() {
            if let Inference::Clause(..) = step {
                number -= 1;
                if !is_used[number] {
                    continue;
                }
            }
            clause_hints(step).for_each(|used| is_used[*used as usize] = true);
        }
        let mut numbers = Vec::with_capacity(is_used.len());
        let mut kept = 0;
        self.steps.retain_mut(|step| {
            if let Inference::Clause(..) = step {
                numbers.push(kept);
                if !is_used[numbers.len() - 1] {
                    return false;
                }
                kept += 1;
            }
            clause_hints(step).for_each(|used| *used = numbers[*used as usize]);
            true
        });
        self.steps
    }
}

fn clause_hints(step: &mut Inference) -> impl Iterator<Item = &mut u32> {
    let lists = match step {
        Inference::Clause(_, hints) => std::slice::from_mut(hints),
        Inference::Equal(_, both) => both,
        _ => &mut [],
    };
    lists.iter_mut().flatten().filter_map(|hint| match hint {
        Hint::Clause(number) => Some(number),
        Hint::Gate(_) => None,
    })
}
