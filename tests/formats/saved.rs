//! Files as editors, shells and archivers save them.

use std::io::Write;

use fastlec::Design;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::reading::{assert_refused, read, table};

/// One file of each text format, with a name that is not ASCII.
const SAMPLES: [&str; 4] = [
    "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 größe\ni1 b\no0 y\nc\ndéjà vu\n",
    "# déjà vu\n.model m\n.inputs größe \\\n b\n.outputs y\n.names größe b y\n10 1\n.end\n",
    "# déjà vu\nINPUT(größe)\nINPUT(b)\nOUTPUT(y)\nn = NOT(b)\ny = AND(größe, n)\n",
    "// déjà vu\nmodule m(input \\größe , b, output y);\nassign y = \\größe\n& ~b;\nendmodule\n",
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn meaning(design: Design) -> (Vec<u64>, String) {
    (table(&design), design.input_name(0))
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    for text in SAMPLES {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let ways: [(&str, Vec<u8>); 13] = [
            ("clean", text.into()),
            ("a mark and CRLF", marked.clone().into()),
            ("CR", text.replace('\n', "\r").into()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
            ("Latin-1", text.chars().map(|character| character as u8).collect()),
            ("tabs", text.replace(' ', "\t").into()),
            ("padding", format!("\n \n{}\n\n", text.replace('\n', " \n  ")).into()),
            ("no final newline", text.trim_end().into()),
            ("Ctrl-Z", format!("{text}\x1a").into()),
            ("gzip", gzip(text.as_bytes())),
            ("gzip of UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ];
        for (way, bytes) in ways {
            assert_eq!(meaning(read(bytes)), (vec![0, 1, 0, 0], "größe".into()), "{way}: {text}");
        }
    }
}

#[test]
fn keywords_take_any_case_where_the_format_allows() {
    for text in &SAMPLES[..3] {
        assert_eq!(table(&read(text.to_ascii_uppercase())), [0, 1, 0, 0], "{text}");
    }
}

#[test]
fn content_counts_before_the_extension() {
    for (text, name) in SAMPLES.iter().zip(["a.v", "a.aig", "a.blif", "a.bench"]) {
        let design = fastlec::Loader::default().parse(name, text.as_bytes()).unwrap();
        assert_eq!(table(&design), [0, 1, 0, 0]);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    assert_refused(&gzip(SAMPLES[1].as_bytes())[..30], "the gzip data is damaged or cut short");
    assert_refused(&utf16(SAMPLES[1], u16::to_le_bytes)[..31], "UTF-16");
    assert_refused(utf16("aig 0 0 0 1 0\n0\n", u16::to_le_bytes), "saved as text");
    assert_refused(b"PK\x03\x04", "compressed with zip");
    assert_refused("\n# only a remark\n", "the file is empty");
    assert_refused("<html>", "file:1: `<html>` starts no format that is known");
    assert_refused(include_str!("cases/cells.lib"), "--liberty");
}
