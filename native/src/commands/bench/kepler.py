"""Checks two netlists with kepler-formal: GOLD REVISED LOG LIBERTY..."""

import sys
from importlib import import_module


def main(gold: str, revised: str, log: str, *libraries: str) -> None:
    """Prints the status, which is the only part of the result that tells the verdict."""
    kepler, naja = import_module("kepler_formal"), import_module("najaeda.naja")
    universe = naja.NLUniverse.create()
    designs = []
    for path in (gold, revised):
        database = naja.NLDB.create(universe)
        if libraries:
            database.loadLibertyPrimitives(list(libraries))
        database.loadVerilog([path])
        designs.append(database.getTopDesign())
    result = kepler.verify_designs(*designs, options=kepler.VerificationOptions(log_file=log))
    print(f"kepler-formal status: {result.status.value}")


main(*sys.argv[1:])
