//! A damaged file is read or refused by name. It never causes a panic.

use fastlec::{Matching, Miter};
use fastlec_design::formats::{self, ReadOptions};
use fastrand::Rng;

const LIBRARY: &[u8] = include_bytes!("../../examples/cells.lib");
const SAMPLES: [&[u8]; 9] = [
    include_bytes!("../../examples/adder-bug.v"),
    include_bytes!("cases/adder-hierarchy.blif"),
    include_bytes!("cases/adder.bench"),
    include_bytes!("cases/bus-escaped.v"),
    include_bytes!("cases/constrained.aag"),
    include_bytes!("cases/dont-care.blif"),
    include_bytes!("cases/toggle.aag"),
    b"aig 5 2 1 1 2\n10 1\n11\n\x02\x02\x02\x04i0 a\nl0 q !n\nc\n",
    b"module m(input c, r, input [1:0] d, output reg [1:0] q, output y); initial q = 2'd1;\n\
      always @(posedge c or negedge r) if (!r) q <= 0; else begin q <= {2{d[0]}}; end\n\
      DFFR u(.CK(c), .RN(r), .D(q == d ? c : r), .Q(y)); endmodule",
];

/// Every prefix, and copies with bytes changed, dropped or repeated.
fn damaged(sample: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(sample.len() as u64);
    let edited = (0..2000).map(move |_| {
        let mut bytes = sample.to_vec();
        for _ in 0..rng.usize(1..4) {
            let [at, from] = [(); 2].map(|()| rng.usize(..bytes.len()));
            match rng.u8(..4) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes[at] = bytes[from],
                2 => drop(bytes.remove(at)),
                _ => drop(bytes.splice(at..at, sample.iter().skip(from).take(12).copied())),
            }
        }
        bytes
    });
    (0..sample.len()).map(|length| sample[..length].to_vec()).chain(edited)
}

#[test]
fn a_damaged_design_is_matched_or_refused() {
    let mut options = ReadOptions::default();
    options.liberty.add("cells.lib", LIBRARY).unwrap();
    for sample in SAMPLES {
        let gold = formats::read("gold", sample, &options).unwrap();
        let mut matched = 0;
        for bytes in damaged(sample) {
            let miter = formats::read("damaged", &bytes, &options)
                .and_then(|revised| Miter::new(gold.clone(), revised, &Matching::default()));
            match miter {
                Ok(_) => matched += 1,
                Err(error) => assert!(error.to_string().contains("damaged"), "{error}"),
            }
        }
        assert!((1..2000).contains(&matched));
    }
}

#[test]
fn a_damaged_library_is_read_or_refused() {
    let errors = damaged(LIBRARY)
        .filter_map(|bytes| ReadOptions::default().liberty.add("damaged", &bytes).err());
    let files: Vec<_> = errors.map(|error| error.file().map(str::to_owned)).collect();
    assert!(files.len() >= LIBRARY.len() - 1);
    assert!(files.iter().all(|file| file.as_deref() == Some("damaged")));
}
