/** The exercises that come with the page, by their part of its address. */

import multiplexer from "../../../exercises/01-multiplexer.toml";
import xorFromNand from "../../../exercises/02-xor-from-nand.toml";
import majority from "../../../exercises/03-majority.toml";
import decoder from "../../../exercises/04-decoder.toml";
import fullAdder from "../../../exercises/05-full-adder.toml";
import parityTree from "../../../exercises/06-parity-tree.toml";
import comparator from "../../../exercises/07-comparator.toml";
import rippleAdder from "../../../exercises/08-ripple-adder.toml";
import lookaheadAdder from "../../../exercises/09-lookahead-adder.toml";
import counter from "../../../exercises/10-counter.toml";
import arrayMultiplier from "../../../exercises/11-array-multiplier.toml";
import boothMultiplier from "../../../exercises/12-booth-multiplier.toml";
import { fromToml } from "./exercise.js";

const FILES = {
  multiplexer,
  "xor-from-nand": xorFromNand,
  majority,
  decoder,
  "full-adder": fullAdder,
  "parity-tree": parityTree,
  comparator,
  "ripple-adder": rippleAdder,
  "lookahead-adder": lookaheadAdder,
  counter,
  "array-multiplier": arrayMultiplier,
  "booth-multiplier": boothMultiplier,
};

export const SHIPPED = Object.entries(FILES).map(([id, text]) => ({
  id,
  exercise: fromToml(id, text),
}));
