//! Runs generated modules in Node, and compares the difference of every block with a replay.

use std::io::Write;
use std::process::{Command, Stdio};

use fastlec_oracle::random_obligation;
use fastlec_program::{Layout, Program, Ranking, Shape};

use crate::backend::Backend;
use crate::frame::Frame;

/// Each line of input is a module, a preset frame and a range; each line of output is a result.
const RUN_EACH_LINE: &str = "
    for (const line of require('fs').readFileSync(0, 'utf8').trim().split('\\n')) {
        const [bytes, words, start, end] = JSON.parse(line);
        const { exports } = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes)));
        new BigUint64Array(exports.frame.buffer).set(words.map(BigInt));
        console.log(String(exports.run(BigInt(start), BigInt(end))));
    }";

#[test]
fn modules_stop_at_the_first_block_where_a_pair_differs() {
    let backend = Backend::Simd128;
    let (mut runs, mut expected) = (String::new(), Vec::new());
    for seed in 0..150 {
        let obligation = random_obligation(seed, 4 + seed as usize % 11, 90);
        let shape = Shape { lanes: backend.lane_inputs(), looped: 64 };
        let layout = Layout::new(&Ranking::new(&obligation.xag), shape);
        let program = Program::compile(&obligation, &layout, backend.instruction_set(), false);
        let end = layout.num_blocks();
        for start in [0, end / 3] {
            let mut frame = Frame::new(&program, backend.words());
            frame.preset(&program, start, &[]);
            let words: Vec<String> = frame.words().iter().map(u64::to_string).collect();
            runs +=
                &format!("[{:?}, {words:?}, {start}, {end}]\n", super::encoding::encode(&program));
            let differs =
                |&block: &u64| layout.replay(&obligation, block).iter().any(Option::is_some);
            expected.push((start..end).find(differs).unwrap_or(end).to_string());
        }
    }
    let mut node = Command::new("node");
    node.args(["-e", RUN_EACH_LINE]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut node = node.spawn().expect("Node must be installed; `cargo xtask test` does that");
    node.stdin.take().unwrap().write_all(runs.as_bytes()).unwrap();
    let printed = String::from_utf8(node.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().collect::<Vec<_>>(), expected);
}
