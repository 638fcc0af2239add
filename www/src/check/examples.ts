import adderBench from "../../examples/full-adder.bench";
import adderBlif from "../../examples/full-adder.blif";
import lookahead from "../../examples/lookahead.v";
import product from "../../examples/product.v";
import ripple from "../../examples/ripple.v";
import shiftAdd from "../../examples/shift-add.v";
import { type Files, textFile } from "../run/problem.js";

export interface Example {
  title: string;
  files: Files;
}

const slipped = lookahead.replace("p[2] & p[1] & g[0];", "p[2] & g[1] & g[0];");

export const EXAMPLES: Example[] = [
  {
    title: "Two adders",
    files: { gold: [textFile("ripple.v", ripple)], revised: [textFile("lookahead.v", lookahead)] },
  },
  {
    title: "A one-letter slip",
    files: { gold: [textFile("ripple.v", ripple)], revised: [textFile("slipped.v", slipped)] },
  },
  {
    title: "BLIF and BENCH",
    files: {
      gold: [textFile("tables.blif", adderBlif)],
      revised: [textFile("gates.bench", adderBench)],
    },
  },
  {
    title: "Behavioural Verilog",
    files: { gold: [textFile("product.v", product)], revised: [textFile("shift-add.v", shiftAdd)] },
  },
];
