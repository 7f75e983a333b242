// A sum of many words as a heap of single bits.
import type { Operand } from './columns.js';
import type { Dataflow } from './dataflow.js';
import { throughEdge } from './evaluate.js';
import type { HeapBit } from './heap-cells.js';

export interface Heap {
  /** The bits of the operands in each column from the first. */
  readonly columns: HeapBit[][];
  /** What must be added to them, at the weights of the columns. */
  readonly ones: bigint;
}

/** Each operand that is a constant is left without bits. */
export function withoutConstants(flow: Dataflow, operands: readonly Operand[]): { words: Operand[]; constant: bigint } {
  let constant = 0n;
  const words = operands.map((operand) => {
    const node = flow.nodes[operand.edge.node];
    if (node.op !== 'const') return operand;
    const value = throughEdge(operand.edge, node.value);
    constant += operand.subtract ? -value : value;
    return { ...operand, width: 0 };
  });
  return { words, constant };
}

/** `arrival(operand, bit)` says when each bit stands ready. */
export function heapOf(
  operands: readonly Operand[],
  constant: bigint,
  [start, end]: readonly [number, number],
  arrival: (operand: number, bit: number) => number,
): Heap {
  const columns = Array.from({ length: end - start }, (): HeapBit[] => []);
  let ones = constant;
  operands.forEach(({ position, width, signed, subtract }, operand) => {
    const lowest = Math.max(0, Math.min(start - position, width - Number(signed)));
    for (let bit = lowest; bit < width && Math.max(start, position + bit) < end; bit++) {
      // A bit of negative weight is its inverse, less that weight. So no sign is ever extended.
      const isInverted = (subtract === true) !== (signed && bit === width - 1);
      // Of a word that is wired through below the tree, the sign is left.
      const column = Math.max(start, position + bit);
      if (isInverted) ones -= 1n << BigInt(column);
      const time = arrival(operand, bit);
      columns[column - start].push({ kind: 'operand', operand, bit, isInverted, time, level: 0 });
    }
  });
  return { columns, ones };
}
