"""The step under LibreLane's own command, on a prepared state and a made-up PDK."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

# The settings that LibreLane requires of any PDK. The step reads none of them.
NAMES = """VDD_PIN GND_PIN PRIMARY_GDSII_STREAMOUT_TOOL RT_MIN_LAYER RT_MAX_LAYER SYNTH_DRIVING_CELL
    SYNTH_TIEHI_CELL SYNTH_TIELO_CELL SYNTH_BUFFER_CELL PLACE_SITE"""
LISTS = """STA_CORNERS SCL_GROUND_PINS SCL_POWER_PINS FILL_CELLS DECAP_CELLS CELL_LEFS CELL_GDS
    CELL_PAD_EXCLUDE"""
NUMBERS = """OUTPUT_CAP_LOAD MAX_FANOUT_CONSTRAINT CLOCK_UNCERTAINTY_CONSTRAINT IO_DELAY_CONSTRAINT
    CLOCK_TRANSITION_CONSTRAINT TIME_DERATING_CONSTRAINT"""

CHIP = """
`include "width.vh"
module chip #(parameter FLIP = 0) (input [`TOP:0] a, output [`TOP:0] y);
`ifdef __pnr__
  memory store (.d(a ^ FLIP), .q(y));
`endif
endmodule
"""
CHIP_NETLIST = """
module chip (input [1:0] a, output [1:0] y);
  wire n;
  INV flip (.A(a[0]), .Y(n));
  memory store (.d({a[1], n}), .q(y));
  tap TAP_0 ();
endmodule
"""


def run_step(netlist, **settings):
    """Runs the step into the folder `step`, and returns its exit code and what it printed."""
    Path("empty").touch()
    config = {
        **dict.fromkeys(NAMES.split(), "none"),
        **dict.fromkeys(LISTS.split(), ()),
        **dict.fromkeys(NUMBERS.split(), 1),
        **dict.fromkeys(["SYNTH_EXCLUDED_CELL_FILE", "PNR_EXCLUDED_CELL_FILE"], "empty"),
        "meta": {"version": 2, "step": "FastLEC.Equivalence"},
        "PDK": "made-up",
        "STD_CELL_LIBRARY": "cells",
        "TECH_LEFS": {},
        "DEFAULT_CORNER": "nom_tt",
        "LIB": {"*_tt": ["cells.lib"], "*_ss": ["empty"]},
        "DESIGN_NAME": "alu",
        "VERILOG_FILES": ["alu.sv"],
        **settings,
    }
    Path("config.json").write_text(json.dumps(config))
    Path("state.json").write_text(json.dumps({"nl": netlist, "metrics": {}}))
    line = "-m librelane.steps run -c config.json -i state.json -o step --pdk-root ."
    ended = subprocess.run([sys.executable, *line.split()], capture_output=True, text=True)
    return ended.returncode, ended.stdout + ended.stderr


def verdict():
    return json.loads(Path("step/fastlec.json").read_text())["verdict"]


def test_a_right_netlist_passes_with_its_metric():
    code, printed = run_step("alu-netlist.v")
    assert (code, verdict()) == (0, "equivalent"), printed
    state = json.loads(Path("step/state_out.json").read_text())
    assert state["metrics"]["fastlec__proved_point__count"] > 0


def test_a_faulty_netlist_fails_with_a_waveform():
    Path("faulty.v").write_text(Path("alu-netlist.v").read_text().replace("NAND2 ", "NOR2 ", 1))
    code, printed = run_step("faulty.v")
    assert (code != 0, verdict()) == (True, "not_equivalent"), printed
    assert Path("step/counterexample.vcd").exists()
    assert not Path("step/state_out.json").exists()


def test_a_timeout_fails():
    code, printed = run_step("alu-netlist.v", FASTLEC_TIMEOUT=1e-6)
    assert (code != 0, verdict()) == (True, "unknown"), printed


def test_an_unreadable_netlist_fails_with_the_cause():
    code, printed = run_step("empty")
    assert code != 0
    assert "could not compare" in " ".join(printed.split())


@pytest.mark.parametrize(("flip", "expected"), [(1, "equivalent"), (2, "not_equivalent")])
def test_the_settings_of_synthesis_and_the_macros_apply(flip, expected):
    Path("headers").mkdir()
    Path("headers/width.vh").write_text("`define TOP (`BITS - 1)\n")
    Path("chip.v").write_text(CHIP)
    Path("chip.nl.v").write_text(CHIP_NETLIST)
    Path("memory.vh").write_text("module memory(input [1:0] d, output [1:0] q); endmodule")
    views = {"gds": ["empty"], "lef": ["empty"], "vh": ["memory.vh"], "instances": {"store": {}}}
    code, printed = run_step(
        "chip.nl.v",
        DESIGN_NAME="chip",
        VERILOG_FILES=["chip.v"],
        VERILOG_INCLUDE_DIRS=["headers"],
        VERILOG_DEFINES=["BITS=2"],
        SYNTH_PARAMETERS=[f"FLIP={flip}"],
        MACROS={"memory": views},
    )
    assert (code == 0, verdict()) == (expected == "equivalent", expected), printed
