//! The text of a checkpoint. docs/checkpoints.md has the format.

use std::collections::BTreeSet;

use fastlec_core::{Lit, Node, Obligation, Pair};
use sha2::{Digest, Sha256};

const MAGIC: &str = "fastlec checkpoint ";
/// The versions differ only in the miter whose nodes they number.
pub const FIRST_VERSION: &str = "1";
pub const VERSION: &str = "2";
const CUBE: &str = "cube ";
const SEAL: &str = "sha256 ";
const DAMAGED: &str = "the checkpoint is damaged";

/// Saved equalities are tried on this many words of random patterns before they are believed.
const TRIAL_WORDS: usize = 4;

/// What has been proved.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct Content {
    pub equalities: BTreeSet<Pair>,
    /// An obligation's digest, and literals under which none of its pairs differs.
    pub cubes: BTreeSet<(String, Vec<Lit>)>,
}

/// Covers all that gives a literal its meaning: the inputs, each gate, and the pairs.
pub fn digest(Obligation { xag, pairs, .. }: &Obligation) -> String {
    let mut hasher = Sha256::new();
    let mut add = |numbers: [usize; 3]| {
        hasher.update(numbers.map(|number| (number as u64).to_le_bytes()).as_flattened());
    };
    add([xag.num_inputs(), xag.num_gates(), pairs.len()]);
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate);
        add([usize::from(xag.is_xor(gate)), a.code(), b.code()]);
    }
    pairs.iter().for_each(|Pair(a, b)| add([2, a.code(), b.code()]));
    format!("{:x}", hasher.finalize())
}

pub fn render(version: &str, digest: &str, content: &Content) -> String {
    let mut text = format!("{MAGIC}{version}\nmiter {digest}\n");
    text.extend(content.equalities.iter().map(|Pair(a, b)| format!("{} {}\n", a.code(), b.code())));
    for (obligation, cube) in &content.cubes {
        let literals: String = cube.iter().map(|lit| format!(" {}", lit.code())).collect();
        text += &format!("{CUBE}{obligation}{literals}\n");
    }
    let seal = seal(&text);
    text + &seal
}

pub fn seal(body: &str) -> String {
    format!("{SEAL}{:x}\n", Sha256::digest(body))
}

pub fn is_of_first_version(bytes: &[u8]) -> bool {
    bytes.starts_with(format!("{MAGIC}{FIRST_VERSION}\n").as_bytes())
}

pub fn parse(bytes: &[u8], digest: &str, miter: &Obligation) -> Result<Content, &'static str> {
    if !bytes.starts_with(MAGIC.as_bytes()) {
        return Err("it is not a checkpoint");
    }
    let text = std::str::from_utf8(bytes).map_err(|_| DAMAGED)?;
    let (body, last_line) = text.split_at(text.rfind(SEAL).ok_or(DAMAGED)?);
    if last_line != seal(body) {
        return Err(DAMAGED);
    }
    let mut lines = body.lines();
    if !matches!(
        lines.next().and_then(|line| line.strip_prefix(MAGIC)),
        Some(FIRST_VERSION | VERSION)
    ) {
        return Err("the checkpoint is of a version that this program does not read");
    }
    if lines.next().and_then(|line| line.strip_prefix("miter ")) != Some(digest) {
        return Err("the checkpoint is for other circuits, or for another matching of them");
    }
    let mut content = Content::default();
    lines.try_for_each(|line| add_line(&mut content, line, miter)).ok_or(DAMAGED)?;
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..TRIAL_WORDS {
        let inputs: Vec<u64> = miter.xag.inputs().map(|_| rng.u64(..)).collect();
        let words = miter.xag.simulate(&inputs);
        if content.equalities.iter().any(|Pair(a, b)| a.word(&words) != b.word(&words)) {
            return Err("the checkpoint holds an equality that is false");
        }
    }
    Ok(content)
}

fn add_line(content: &mut Content, line: &str, miter: &Obligation) -> Option<()> {
    let literal = |word: &str| -> Option<Lit> {
        let code: u32 = word.parse().ok()?;
        Some(Node::from_index(code as usize / 2).lit() ^ (code % 2 == 1))
    };
    if let Some(rest) = line.strip_prefix(CUBE) {
        let mut words = rest.split(' ');
        let is_digest =
            |word: &&str| word.len() == 64 && word.bytes().all(|b| b.is_ascii_hexdigit());
        let obligation = words.next().filter(is_digest)?.to_owned();
        content.cubes.insert((obligation, words.map(literal).collect::<Option<_>>()?));
    } else {
        let side = |word| literal(word).filter(|lit| lit.node().index() < miter.xag.num_nodes());
        let (a, b) = line.split_once(' ')?;
        content.equalities.insert(Pair(side(a)?, side(b)?));
    }
    Some(())
}
