/** Binary decision diagrams, as the engine reports them and as a truth table gives them. */

/** The ids 0 and 1 are false and true. */
export interface Diagram {
  root: number;
  nodes: { id: number; input: number; low: number; high: number }[];
}

/** The reduced diagram of a column of a truth table, whose rows count through the inputs in `order`. */
export function diagramOf(column: number[], order: number[]): Diagram {
  const nodes: Diagram["nodes"] = [];
  const build = (rows: number[], level: number): number => {
    if (rows.length === 1) {
      return rows[0];
    }
    const [input, half] = [order[level], rows.length / 2];
    const [low, high] = [build(rows.slice(0, half), level + 1), build(rows.slice(half), level + 1)];
    if (low === high) {
      return low;
    }
    const known = nodes.find(
      (node) => node.input === input && node.low === low && node.high === high,
    );
    return known?.id ?? nodes.push({ id: nodes.length + 2, input, low, high }) + 1;
  };
  return { root: build(column, 0), nodes };
}

/** The ids on the way from the root to a leaf. */
export function walk({ root, nodes }: Diagram, valueOf: (input: number) => number): number[] {
  const path = [root];
  for (const { id, input, low, high } of nodes.toReversed()) {
    if (id === path.at(-1)) {
      path.push(valueOf(input) ? high : low);
    }
  }
  return path;
}
