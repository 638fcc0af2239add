//! Certificates and checkpoints of version 1, as the first release saved them for designs with
//! registers. Those for RTL number the gates that Debian's Yosys 0.23 makes.

use crate::folder::{Folder, assert_contains};

fn fixtures() -> Folder {
    let folder = Folder::new();
    folder.copy_from("tests/cli/fixtures/version-1", "");
    folder
}

fn assert_opens(designs: &str, stem: &str) {
    let folder = fixtures();
    let verified =
        folder.run(&format!("verify {designs} --liberty cells.lib --proof {stem}.certificate"), 0);
    assert_contains(&verified.out, "s Verified.");
    let saved = folder.read(&format!("{stem}.checkpoint"));
    let report =
        folder.json(&format!("{designs} --liberty cells.lib --checkpoint {stem}.checkpoint"), 0);
    assert_eq!(report["statistics"]["rounds"], 0, "all was known");
    assert_eq!(folder.read(&format!("{stem}.checkpoint")), saved);
}

#[test]
fn those_for_netlists_open() {
    assert_opens("netlist.v remapped.v", "netlist");
}

#[test]
fn those_for_rtl_open() {
    let version = std::process::Command::new("yosys").arg("-V").output();
    if version.is_ok_and(|version| version.stdout.starts_with(b"Yosys 0.23 ")) {
        return assert_opens("rtl.v netlist.v", "rtl");
    }
    crate::folder::skip("Yosys 0.23");
}

#[test]
fn what_the_first_miter_left_out_is_said_and_not_verified() {
    let (folder, designs) = (fixtures(), "async-or-sync-gold.v async-or-sync-rev.v");
    let left_out = "version 1, which left out the asynchronous controls of `q`";
    let printed = folder.run(&format!("verify {designs} --proof async-or-sync.certificate"), 1);
    assert_contains(&printed.out, left_out);
    assert_contains(
        &folder.run(&format!("{designs} --checkpoint async-or-sync.checkpoint"), 1).err,
        left_out,
    );
}
