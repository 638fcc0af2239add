//! The table of small cases: arguments, exit code, and a word that the output must hold.

use crate::folder::Folder;

#[test]
fn every_case_gives_its_exit_code_and_names_its_cause() {
    let folder = Folder::new();
    let table = folder.read("cases.tsv");
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [case, arguments, code, word] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("`{row}` does not have four columns");
        };
        let printed = folder.run(arguments, code.parse().unwrap());
        let text = printed.out + &printed.err;
        let mut words = text.split(|c: char| c.is_whitespace() || "`:,".contains(c));
        assert!(word.is_empty() || words.any(|own| own == word), "{case}: no `{word}` in {text}");
    }
}
