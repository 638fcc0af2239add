"""A LibreLane step that proves the netlist equivalent to the RTL."""

import importlib.metadata
import json
from decimal import Decimal
from pathlib import Path
from typing import Any, Optional

from librelane.common import Path as FlowPath
from librelane.config import Variable
from librelane.logging import info
from librelane.state import DesignFormat, State
from librelane.steps import MetricsUpdate, Step, StepError, ViewsUpdate
from librelane.steps.pyosys import verilog_rtl_cfg_vars

import fastlec

__version__ = importlib.metadata.version("fastlec")

# The views that can tell a macro's ports. Each macro is read from the first that it has.
_MACRO_VIEWS = [
    DesignFormat.LIB,
    DesignFormat.VERILOG_HEADER,
    DesignFormat.NETLIST,
    DesignFormat.POWERED_NETLIST,
]


@Step.factory.register()
class Equivalence(Step):
    """
    Proves with FastLEC that the current netlist computes the same function as the RTL. The step
    fails if they differ, and also if the check does not finish.
    """

    id = "FastLEC.Equivalence"
    name = "Equivalence Check (FastLEC)"

    inputs = [DesignFormat.NETLIST]
    outputs = []

    config_vars = [
        *verilog_rtl_cfg_vars,
        Variable("FASTLEC_TIMEOUT", Optional[Decimal], "The longest time to take.", units="s"),
        Variable("FASTLEC_THREADS", Optional[int], "The threads to use. If unset, all cores."),
        Variable(
            "FASTLEC_CONSTANTS",
            Optional[list[str]],
            "Inputs to hold at a value, in the format `scan_en=0`.",
        ),
        Variable("FASTLEC_IGNORE", Optional[list[str]], "Outputs to leave out of the comparison."),
        Variable("FASTLEC_BLACK_BOXES", Optional[list[str]], "Black boxes besides the macros."),
        Variable("FASTLEC_MAP", Optional[FlowPath], "A file of `rtl netlist` pairs of names."),
    ]

    def run(self, state_in: State, **kwargs: Any) -> tuple[ViewsUpdate, MetricsUpdate]:
        folder = Path(self.step_dir)
        try:
            report = self._check(str(state_in[DesignFormat.NETLIST]), folder)
        except fastlec.Error as error:
            raise StepError(f"FastLEC could not compare the designs: {error}") from None
        (folder / "fastlec.rpt").write_text(f"{report}\n", encoding="utf-8")
        (folder / "fastlec.json").write_text(json.dumps(report.json), encoding="utf-8")
        # Names such as `a[i]` must not be taken for the logger's markup.
        for warning in report.warnings:
            self.warn(warning, extra={"markup": False})
        info(str(report), extra={"markup": False})
        if not report:
            cause = f"was not proved: {report.reason}" if report.reason else "differs from the RTL"
            raise StepError(f"The netlist {cause}. See '{folder / 'fastlec.rpt'}'.")
        return {}, {"fastlec__proved_point__count": len(report.outputs)}

    def _check(self, netlist: str, folder: Path) -> fastlec.Report:
        config = self.config
        libraries, models = self._cell_definitions()
        macros = [name for name, macro in (config["MACROS"] or {}).items() if macro.instances]
        timeout = config["FASTLEC_TIMEOUT"]
        return fastlec.check(
            [*map(str, config["VERILOG_FILES"]), *models],
            [netlist, *models],
            top=config["DESIGN_NAME"],
            liberty=libraries,
            include=config["VERILOG_INCLUDE_DIRS"],
            define=self._defines(),
            parameter=config["SYNTH_PARAMETERS"],
            black_box=macros + list(config["FASTLEC_BLACK_BOXES"] or []),
            constant=config["FASTLEC_CONSTANTS"],
            ignore=config["FASTLEC_IGNORE"],
            map=config["FASTLEC_MAP"],
            threads=config["FASTLEC_THREADS"],
            timeout=None if timeout is None else float(timeout),
            cex=[folder / "counterexample.vcd", folder / "counterexample.v"],
        )

    def _cell_definitions(self) -> tuple[list[str], list[str]]:
        """The Liberty files and the Verilog files that define what both designs instantiate."""
        config = self.config
        libraries = self.toolbox.filter_views(config, config["LIB"])
        libraries += self.toolbox.filter_views(config, config.get("PAD_LIBS") or {})
        libraries += config["EXTRA_LIBS"] or []
        models = list(config["EXTRA_VERILOG_MODELS"] or [])
        for path, view in self.toolbox.get_macro_views_by_priority(config, _MACRO_VIEWS):
            (libraries if view == DesignFormat.LIB else models).append(path)
        return list(map(str, libraries)), list(map(str, models))

    def _defines(self) -> list[str]:
        """The macros with which LibreLane's synthesis has read the RTL."""
        config = self.config
        return [
            *(config["VERILOG_DEFINES"] or []),
            "PDK_" + config["PDK"].replace("-", "_"),
            "SCL_" + config["STD_CELL_LIBRARY"],
            "__librelane__",
            "__pnr__",
        ]
