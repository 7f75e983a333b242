// A sum of many words as a tree of full and half adders, which leaves two words. The earliest bits of a column are
// added first (Oklobdzija, Villeger and Liu, "A method for speed optimized partial product reduction", 1996).
import type { Timing } from '../targets/timing.js';
import type { Operand } from './columns.js';
import { heapOf } from './heap.js';
import { type Cell, type HeapBit, ONE } from './heap-cells.js';

export interface Compressor {
  /** Two or three inputs each, the latest last. The outputs of a cell are a level above all its inputs. */
  readonly cells: readonly Cell[];
  /** At most two bits for each column from `start`. */
  readonly rest: readonly (readonly HeapBit[])[];
}

/** An exclusive or, and an AND or OR of two inputs, against the carry of a full adder. */
export const [XOR_DELAY, GATE_DELAY] = [1.15, 0.5];

/** `arrival(operand, bit)` says when each bit stands ready. `constant` is at the weights of the columns. */
export function planCompressor(
  operands: readonly Operand[],
  constant: bigint,
  [start, end]: readonly [number, number],
  arrival: (operand: number, bit: number) => number,
  { logic }: Timing,
): Compressor {
  const { columns, ones } = heapOf(operands, constant, [start, end], arrival);
  const cells: HeapBit[][] = [];
  const xor = XOR_DELAY * logic;
  columns.forEach((bits, at) => {
    if ((ones >> BigInt(start + at)) & 1n) bits.push(ONE);
    while (bits.length > 2) {
      bits.sort((a, b) => Number(a.time > b.time) - Number(a.time < b.time));
      const inputs = bits.splice(0, bits.length % 2 === 1 ? 2 : 3);
      const cell = cells.push(inputs) - 1;
      const live = inputs.filter(({ kind }) => kind !== 'one').map(({ time }) => time);
      const ready = live.length > 2 ? Math.max(live[1] + xor, live[2]) : live[live.length - 1];
      const level = 1 + Math.max(...inputs.map((input) => input.level));
      bits.push({ kind: 'sum', cell, level, time: ready + (live.length > 1 ? xor : 0) });
      columns[at + 1]?.push({ kind: 'carry', cell, level, time: ready + (live.length > 1 ? logic : 0) });
    }
  });
  return { cells, rest: columns };
}
