/** Circuits for the tests and the benchmark. */

/** The same numbers below a bound in every run. */
export function seeded(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

/** BENCH of 12 inputs, in which each gate reads two of the 30 signals before it. */
export function randomGates(count: number): string {
  const below = seeded(1);
  const signals = Array.from({ length: 12 }, (_, at) => `i${at}`);
  const lines = signals.map((name) => `INPUT(${name})`);
  const unread = new Set<string>();
  for (let gate = 0; gate < count; gate++) {
    const recent = signals.slice(-30);
    const operands = [0, 1].map(() => recent.splice(below(recent.length), 1)[0]);
    lines.push(
      `g${gate} = ${["AND", "OR", "NAND", "NOR", "XOR"][below(5)]}(${operands.join(", ")})`,
    );
    operands.forEach((name) => unread.delete(name));
    unread.add(`g${gate}`);
    signals.push(`g${gate}`);
  }
  return [...lines, ...[...unread].map((name) => `OUTPUT(${name})`), ""].join("\n");
}
