/** Two circuits as written, joined as a textbook draws their miter. */

import {
  type Block,
  type Cell,
  type Kind,
  type Net,
  type Wire,
  type Written,
  X,
  bitNames,
  netsByName,
} from "./written.js";

/** An output, with its bits in each design. */
export interface Compared {
  name: string;
  gold: Net[];
  revised: Net[];
}

export interface Miter extends Written {
  compared: Compared[];
}

function moved(block: Block, move: (bits: Net[]) => Net[]): Block {
  const [inputs, outputs, wires] = [block.inputs, block.outputs, block.wires].map((list) =>
    list.map((wire) => ({ ...wire, bits: move(wire.bits) })),
  );
  const cells = block.cells.map((cell) => ({
    ...cell,
    inputs: cell.inputs.map(move),
    outputs: cell.outputs.map(move),
    inside: cell.inside && moved(cell.inside, move),
  }));
  return { ...block, inputs, outputs, wires, cells };
}

function cellOf(kind: Kind, inputs: Net[][], outputs: Net[][]): Cell {
  return {
    kind,
    name: "",
    line: 0,
    inputs,
    outputs,
    is_signed: false,
    is_falling: false,
    rows: [],
    inside: null,
  };
}

const sortedNames = (wires: Wire[]): string => [...netsByName(wires).keys()].sort().join("\n");

/** Nothing unless the ports of both have the same names. */
export function miterOf(gold: Written, revised: Written): Miter | null {
  const ports = ["inputs", "outputs"] as const;
  if (
    gold.top.outputs.length === 0 ||
    ports.some((kind) => sortedNames(gold.top[kind]) !== sortedNames(revised.top[kind]))
  ) {
    return null;
  }
  const move = (bits: Net[]): Net[] => bits.map((net) => (net > X ? net + gold.nets : net));
  let nets = gold.nets + revised.nets;
  const renewed = (wires: Wire[]): Wire[] =>
    wires.map((wire) => ({ ...wire, bits: wire.bits.map(() => nets++) }));
  const bitsIn = (wires: Wire[]) => {
    const known = netsByName(wires);
    return (wire: Wire): Net[] => bitNames(wire).map((name) => known.get(name) ?? X);
  };

  const inputs = renewed(gold.top.inputs);
  const boxes = [gold.top, moved(revised.top, move)].map((inside, side) => {
    const outputs = renewed(inside.outputs);
    const cell = cellOf(
      "module",
      inside.inputs.map(bitsIn(inputs)),
      outputs.map(({ bits }) => bits),
    );
    return { cell: { ...cell, name: ["gold", "revised"][side], inside }, outputs };
  });
  const revisedBits = bitsIn(boxes[1].outputs);
  const compared = boxes[0].outputs.map((wire) => ({
    name: wire.name,
    gold: wire.bits,
    revised: revisedBits(wire),
  }));
  const comparator = compared.map(({ gold, revised }) =>
    cellOf("xor", [gold, revised], [gold.map(() => nets++)]),
  );
  let differ = comparator.flatMap(({ outputs }) => outputs[0]);
  if (differ.length > 1) {
    comparator.push(
      cellOf(
        "or",
        differ.map((net) => [net]),
        [(differ = [nets++])],
      ),
    );
  }
  const outputs = [{ name: "differ", range: null, bits: differ }];
  const cells = [...boxes.map(({ cell }) => cell), ...comparator];
  const top = { module: "miter", file: "", inputs, outputs, wires: [...inputs, ...outputs], cells };
  return { top, nets, ones: [...gold.ones, ...move(revised.ones)], compared };
}

/** An x of the gold design lets the revised one be anything. */
export function differs({ gold, revised }: Compared, values: Uint8Array): boolean {
  return gold.some((net, bit) => values[net] !== X && values[net] !== values[revised[bit]]);
}
