//! JSON that Yosys would not write.

use crate::reading::{assert_computes, assert_refused, try_read};

const NETLIST: &str = r#"{"modules": {"m": {
    "ports": {
        "a": {"direction": "input", "bits": [2, 3]},
        "y": {"direction": "output", "bits": [6, 7]}},
    "memories": {"words": {"width": 2, "start_offset": 0, "size": 4}},
    "cells": {
        "fill": {"type": "$meminit",
            "parameters": {"MEMID": "\\words", "WORDS": 4, "PRIORITY": 0},
            "connections": {"ADDR": ["0"], "DATA": ["0", "0", "1", "0", "0", "1", "1", "1"]}},
        "read": {"type": "$memrd", "parameters": {"MEMID": "\\words", "ABITS": 2},
            "connections": {"ADDR": [2, 3], "DATA": [4, 5]}},
        "add": {"type": "$add", "parameters": {"A_WIDTH": 2},
            "connections": {"A": [4, 5], "B": ["1"], "Y": [6, 7]}}}}}}"#;

#[test]
fn damage_is_named() {
    assert_computes(NETLIST, |a| a + 1);
    for (sound, damaged, message) in [
        (r#""A_WIDTH": 2"#, r#""A_WIDTH": 3"#, "has 2 bits on `A`, not 3"),
        (r#""B": ["1"], "#, "", "has no port `B`"),
        (r#""size": 4"#, r#""size": 4000000000"#, "above the limit"),
        (r#""width": 2"#, r#""width": 3"#, "not 12"),
        (r#""words": {"#, r#""other": {"#, "names an unknown memory"),
        (r#""B": ["1"]"#, r#""B": [-1]"#, "a bit must be"),
        (r#""Y": [6, 7]"#, r#""Y": [6, "0"]"#, "also assigned a constant"),
        (r#""bits": [2, 3]"#, r#""bits": [2, 2]"#, "two drivers"),
        ("$add", "$sum", "$sum"),
        ("modules", "nodules", "no JSON netlist"),
    ] {
        assert_refused(NETLIST.replace(sound, damaged), message);
    }
}

#[test]
fn no_cell_panics_whatever_its_widths() {
    let kinds = "pos not neg reduce_xor logic_and xnor eq eqx lt ge shl sshr shift shiftx add sub mul \
        div modfloor pow mux pmux bwmux bweqx bmux demux lut sop tribuf concat slice fa lcu alu macc \
        macc_v2 ff dffe adff aldffe sdffce dffsr sr adlatch mem mem_v2 memrd_v2 memwr_v2 meminit_v2";
    let ports = "A B C S Y X P G CI BI CO D Q EN CLK ARST SRST ALOAD AD SET CLR ADDR DATA RD_CLK RD_EN \
        RD_ARST RD_SRST RD_ADDR RD_DATA WR_CLK WR_EN WR_ADDR WR_DATA";
    let parameters = "WIDTH A_SIGNED B_SIGNED C_SIGNED LUT DEPTH TABLE OFFSET CONFIG NPRODUCTS NADDENDS \
        A_WIDTHS B_WIDTHS C_WIDTHS PRODUCT_NEGATED ADDEND_NEGATED CLK_POLARITY EN_POLARITY ARST_POLARITY \
        SRST_POLARITY ALOAD_POLARITY SET_POLARITY CLR_POLARITY ARST_VALUE SRST_VALUE INIT_VALUE ABITS \
        SIZE INIT WORDS PRIORITY PORTID PRIORITY_MASK CLK_ENABLE TRANSPARENCY_MASK COLLISION_X_MASK \
        RD_PORTS WR_PORTS RD_CLK_ENABLE RD_CLK_POLARITY WR_CLK_ENABLE WR_CLK_POLARITY WR_PRIORITY_MASK \
        RD_TRANSPARENT RD_INIT_VALUE RD_ARST_VALUE RD_SRST_VALUE RD_CE_OVER_SRST RD_TRANSPARENCY_MASK \
        RD_COLLISION_X_MASK";
    let mut rng = fastrand::Rng::with_seed(0);
    for kind in kinds.split_whitespace().flat_map(|kind| [kind; 150]) {
        let mut size = |odd: u64| if rng.u8(..6) > 0 { 1 } else { [0, 0, 2, odd][rng.usize(..4)] };
        let values = parameters
            .split_whitespace()
            .map(|name| format!(r#""{name}": {}"#, size(u32::MAX.into())));
        let values = Vec::from_iter(values).join(", ");
        let pins = ports.split_whitespace().map(|name| {
            let first =
                if ["Y", "X", "CO", "Q", "DATA", "RD_DATA"].contains(&name) { 6 } else { 2 };
            format!(r#""{name}": {:?}"#, Vec::from_iter(first..first + size(3)))
        });
        let pins = Vec::from_iter(pins).join(", ");
        let cell = format!(
            r#""type": "${kind}", "parameters": {{"MEMID": "w", {values}}}, "connections": {{{pins}}}"#
        );
        let header = NETLIST.split(r#""memories""#).next().unwrap();
        let memory = format!(r#""w": {{"width": {}, "size": {}}}"#, size(3), size(3));
        drop(try_read(format!(
            r#"{header} "memories": {{{memory}}}, "cells": {{"c": {{{cell}}}}}}}}}}}"#
        )));
    }
}
