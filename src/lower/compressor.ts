// Sums of many words, from a heap of their bits: rows of full and half adders, and carry chains.
import { type Columns, type Placed, placed } from '../dataflow/columns.js';
import type { Compressor } from '../dataflow/compressor.js';
import type { NodeOf } from '../dataflow/dataflow.js';
import { type Cell, type CounterChain, type CounterTree, type HeapBit, isInverted } from '../dataflow/heap-cells.js';
import {
  bit,
  concat,
  constant,
  type Expression,
  gathered,
  not,
  type Signal,
  sum,
  whole,
} from '../netlist/expression.js';
import { fullAdders } from '../netlist/full-adder.js';
import { groupBy, maxOf, unique } from '../support/collections.js';
import type { NodeContext } from './context.js';

const ascending = (a: number, b: number): number => a - b;

class HeapWires {
  private readonly cells = new Map<number, { sum: Signal; carry: Signal; at: number }>();
  private readonly chains: Signal[] = [];
  private rows = 0;

  constructor(
    private readonly context: NodeContext,
    private readonly operands: readonly Placed[],
  ) {}

  /** With `inverts`, the inverse of the word. A gap is zero. */
  wordOf(bits: readonly (HeapBit | undefined)[], inverts = false): Expression {
    return gathered(
      bits.map((one) => {
        if (!one || one.kind === 'one') return constant(Number(!!one !== inverts), 1);
        return isInverted(one) === inverts ? this.wireOf(one) : not(this.wireOf(one));
      }),
    );
  }

  /** Builds the cells of these numbers side by side. */
  row(cells: readonly Cell[], members: readonly number[]): void {
    const { builder, name } = this.context;
    const stem = `${name}_l${++this.rows}`;
    // A half adder is a full adder whose earliest input is zero.
    const [a, b, c] = ['a', 'b', 'c'].map((pin, at) => {
      const word = this.wordOf(members.map((cell) => cells[cell][at + cells[cell].length - 3]));
      return whole(builder.assign({ name: `${stem}_${pin}` }, word));
    });
    const row = fullAdders(a, b, c);
    const sums = builder.assign({ name: `${stem}_sum` }, row.sum);
    const carries = builder.assign({ name: `${stem}_carry` }, row.carry);
    for (const [at, cell] of members.entries()) this.cells.set(cell, { sum: sums, carry: carries, at });
  }

  /** As a difference, since only a minuend is sure to enter the chain directly. Its lowest column is the carry input. */
  chain({ direct, counted, carry, isInverted: inverts }: CounterChain, number: number): void {
    const { builder, name } = this.context;
    const [low, high] = [constant(0, 1), constant(1, 1)];
    const difference = sum([
      { value: concat(low, this.wordOf(direct, inverts), carry === inverts ? low : high) },
      { value: concat(high, this.wordOf(counted, !inverts), high), subtract: true },
    ]);
    this.chains[number] = builder.assign({ name: `${name}_chain${number}` }, difference);
  }

  private wireOf(one: Exclude<HeapBit, { kind: 'one' }>): Expression {
    if (one.kind === 'chain') return bit(this.chains[one.chain], one.bit + 1);
    if (one.kind === 'operand')
      return this.context.bits(this.operands[one.operand], this.operands[one.operand].position + one.bit, 1);
    const output = this.cells.get(one.cell) as { sum: Signal; carry: Signal; at: number };
    return bit(output[one.kind], output.at);
  }
}

/** Builds the cells and the chains, each after what it reads. */
function built(wires: HeapWires, cells: readonly Cell[], chains: readonly CounterChain[] = []): HeapWires {
  const rows = groupBy(cells.keys(), (cell) => 1 + maxOf(cells[cell], ({ level }) => level));
  for (const level of unique([...rows.keys(), ...chains.map((chain) => chain.level)]).sort(ascending)) {
    const members = rows.get(level);
    if (members) wires.row(cells, members);
    for (const [number, chain] of chains.entries()) if (chain.level === level) wires.chain(chain, number);
  }
  return wires;
}

/** On standard cells: a tree that leaves two words, and one `+` after it. */
export function compressedChain(context: NodeContext, { operands }: Columns, { cells, rest }: Compressor): Expression {
  const wires = built(new HeapWires(context, operands), cells);
  return sum([0, 1].map((row) => ({ value: wires.wordOf(rest.map((column) => column[row])) })));
}

export function countedWord(context: NodeContext, { terms }: NodeOf<'sum'>, tree: CounterTree): Expression {
  const operands = terms.map((term) => placed(context.layout.sizes, term));
  return built(new HeapWires(context, operands), tree.cells, tree.chains).wordOf(tree.word);
}
