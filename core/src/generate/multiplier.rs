//! A multiplier: partial products, a carry-save tree and a final adder.

use std::fmt;
use std::str::FromStr;

use super::partial_products::Rows;
use super::{Adder, Encoding, Tree, UnknownName};
use crate::xag::{Lit, Xag};

/// A multiplier's architecture. It parses from, and prints as, `booth4-dadda-koggestone`.
///
/// Each builder returns the low `width` bits of its result, and reads its operands as two's
/// complement if `signed`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Multiplier {
    /// The first stage.
    pub encoding: Encoding,
    /// The second stage.
    pub tree: Tree,
    /// The last stage.
    pub adder: Adder,
}

impl Default for Multiplier {
    fn default() -> Multiplier {
        Multiplier { encoding: Encoding::Plain, tree: Tree::Array, adder: Adder::Ripple }
    }
}

impl Multiplier {
    /// Every architecture.
    pub fn all() -> impl Iterator<Item = Multiplier> {
        Encoding::ALL.iter().flat_map(|&encoding| {
            Tree::ALL.iter().flat_map(move |&tree| {
                Adder::ALL.iter().map(move |&adder| Multiplier { encoding, tree, adder })
            })
        })
    }

    /// `a × b`.
    pub fn multiply(
        self,
        xag: &mut Xag,
        a: &[Lit],
        b: &[Lit],
        signed: bool,
        width: usize,
    ) -> Vec<Lit> {
        self.multiply_add(xag, [a, b, &[]], signed, width)
    }

    /// `a × b + c`, with `c` as one more row of the tree.
    pub fn multiply_add(
        self,
        xag: &mut Xag,
        [a, b, c]: [&[Lit]; 3],
        signed: bool,
        width: usize,
    ) -> Vec<Lit> {
        let mut rows = Rows::new(width);
        match self.encoding {
            Encoding::Plain => rows.push_plain(xag, a, b, signed),
            Encoding::Booth4 => rows.push_booth(xag, [a, b], signed, 2, self.adder),
            Encoding::Booth8 => rows.push_booth(xag, [a, b], signed, 3, self.adder),
        }
        rows.push_word(c, 0, signed);
        self.sum(xag, rows, width)
    }

    /// `a²`. The plain encoding folds the symmetric partial products into half as many.
    pub fn square(self, xag: &mut Xag, a: &[Lit], signed: bool, width: usize) -> Vec<Lit> {
        if self.encoding != Encoding::Plain {
            return self.multiply(xag, a, a, signed, width);
        }
        let mut rows = Rows::new(width);
        rows.push_square(xag, a, signed);
        self.sum(xag, rows, width)
    }

    fn sum(self, xag: &mut Xag, rows: Rows, width: usize) -> Vec<Lit> {
        let [sums, carries] = self.tree.reduce(xag, rows.finish(), width);
        let mut total = self.adder.add(xag, &sums, &carries, Lit::FALSE);
        total.truncate(width);
        total
    }
}

impl fmt::Display for Multiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}-{}", self.encoding, self.tree, self.adder)
    }
}

impl FromStr for Multiplier {
    type Err = UnknownName;

    /// Takes the stages in any order; one left out is the simplest.
    fn from_str(text: &str) -> Result<Multiplier, UnknownName> {
        let mut multiplier = Multiplier::default();
        for word in text.split('-') {
            match (word.parse(), word.parse(), word.parse()) {
                (Ok(encoding), _, _) => multiplier.encoding = encoding,
                (_, Ok(tree), _) => multiplier.tree = tree,
                (_, _, Ok(adder)) => multiplier.adder = adder,
                (Err(encodings), Err(trees), Err(adders)) => {
                    let known = [encodings.known, trees.known, adders.known].join("; ");
                    return Err(UnknownName { name: word.to_owned(), known });
                }
            }
        }
        Ok(multiplier)
    }
}
