//! The help, the man page, the completions and the reference page agree.

use crate::folder::{Folder, assert_contains};

#[test]
fn every_flag_is_in_the_man_page_the_completions_and_the_docs() {
    let folder = Folder::new();
    let help = folder.run("--help", 0).out;
    let words = help.split(|character: char| !character.is_ascii_lowercase() && character != '-');
    let flags: Vec<&str> = words.filter_map(|word| word.strip_prefix("--")).collect();
    assert!(flags.contains(&"liberty"));
    let mut texts = vec![folder.run("man", 0).out.replace('\\', "")];
    texts.extend(
        ["bash", "zsh", "fish"].map(|shell| folder.run(&format!("completions {shell}"), 0).out),
    );
    texts.push(include_str!("../../docs/command-line.md").to_owned());
    for text in &texts {
        flags.iter().for_each(|flag| assert_contains(text, flag));
    }
}

#[test]
fn each_command_has_a_man_page() {
    let folder = Folder::new();
    assert_contains(&folder.run("man", 0).out, "EXIT STATUS");
    assert_contains(&folder.run("man sim", 0).out, "AIGER witness");
    assert_contains(&folder.run("man nothing", 2).err, "there is no command `nothing`");
}
