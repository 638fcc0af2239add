/** Running the simulation engine's program in slow motion. */

const OPERATIONS = {
  and: { spell: (a: string, b: string) => `${a} ∧ ${b}`, run: (a: bigint, b: bigint) => a & b },
  and_not: {
    spell: (a: string, b: string) => `¬${a} ∧ ${b}`,
    run: (a: bigint, b: bigint) => ~a & b,
  },
  or: { spell: (a: string, b: string) => `${a} ∨ ${b}`, run: (a: bigint, b: bigint) => a | b },
  xor: { spell: (a: string, b: string) => `${a} ⊕ ${b}`, run: (a: bigint, b: bigint) => a ^ b },
};

interface Instruction {
  operation: keyof typeof OPERATIONS;
  out: number;
  a: number;
  b: number;
}

export interface Program {
  /** The first slots, in decimal: all ones, and then the inputs. */
  preset: string[];
  instructions: Instruction[];
}

/** What a register holds for a while: an input, or the result of an instruction. */
export interface Value {
  slot: number;
  word: bigint;
  /** The position of its instruction, or -1 for a preset. */
  born: number;
  /** The position of the last instruction that reads it. */
  lastRead: number;
}

export interface Execution {
  /** By input. */
  inputs: Value[];
  /** By instruction. */
  results: (Value & { operands: [bigint, bigint] })[];
}

export function spell({ operation, a, b }: Instruction, name: (slot: number) => string): string {
  return OPERATIONS[operation].spell(name(a), name(b));
}

export function execute({ preset, instructions }: Program, lanes: number): Execution {
  const frame = preset.map((text, slot): Value => {
    return { slot, word: BigInt.asUintN(lanes, BigInt(text)), born: -1, lastRead: 0 };
  });
  const inputs = frame.slice(1);
  const results = instructions.map(({ operation, out, a, b }, born) => {
    frame[a].lastRead = frame[b].lastRead = born;
    const operands: [bigint, bigint] = [frame[a].word, frame[b].word];
    const word = OPERATIONS[operation].run(...operands);
    const result = { slot: out, operands, word, born, lastRead: born + 1 };
    return (frame[out] = result);
  });
  return { inputs, results };
}
