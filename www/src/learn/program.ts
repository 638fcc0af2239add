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

/** What one instruction computed. */
export interface Value {
  slot: number;
  operands: [bigint, bigint];
  word: bigint;
  /** The position of the last instruction that reads it. */
  lastRead: number;
}

export function spell({ operation, a, b }: Instruction, name: (slot: number) => string): string {
  return OPERATIONS[operation].spell(name(a), name(b));
}

export function execute({ preset, instructions }: Program, lanes: number): Value[] {
  const frame = preset.map((word) => ({ word: BigInt.asUintN(lanes, BigInt(word)), lastRead: 0 }));
  return instructions.map(({ operation, out, a, b }, position) => {
    frame[a].lastRead = frame[b].lastRead = position;
    const operands: Value["operands"] = [frame[a].word, frame[b].word];
    const word = OPERATIONS[operation].run(...operands);
    return (frame[out] = { slot: out, operands, word, lastRead: position + 1 });
  });
}
