// The bits that meet in the LUT of an adder's column. Where two bits meet in two LUTs, synthesis may make one of those from the
// other, which is then a LUT slower.
import { remember } from '../support/collections.js';
import { type Columns, type Layout, type Placed, topOf } from './columns.js';
import type { Dataflow } from './dataflow.js';

/** The net of a word in a column, behind any wiring; undefined for a constant. */
export function netOf(layout: Layout, word: Placed, column: number): string | undefined {
  if (column < word.position || (!word.signed && column >= topOf(word))) return undefined;
  const { node, shift, delay } = word.edge;
  const [{ op }, bit] = [layout.flow.nodes[node], Math.min(column, topOf(word) - 1) - shift];
  if (op === 'const') return undefined;
  const {
    wired,
    wiredEnd = 0,
    upper,
  } = op === 'sum' && delay === 0 ? layout.columnsOf(node) : ({} as Partial<Columns>);
  const source = bit < wiredEnd ? wired : upper;
  return source ? netOf(layout, source, bit) : `${node}.${delay}.${bit}`;
}

export const pairOf = (a: string, b: string): string => (a < b ? `${a} ${b}` : `${b} ${a}`);

interface Meeting {
  readonly sum: number;
  readonly column: number;
  readonly subtracts: boolean;
}

/** By pair of nets. */
export function meetingsOf(layout: Layout): Map<string, Meeting[]> {
  const pairs = new Map<string, Meeting[]>();
  for (const [sum, { op }] of layout.flow.nodes.entries()) {
    if (op !== 'sum') continue;
    const { operands, start, end } = layout.columnsOf(sum);
    for (let column = start; column < end && operands.length === 2; column++) {
      const [a, b] = operands.map((operand) => netOf(layout, operand, column));
      if (a && b)
        remember(pairs, pairOf(a, b), () => []).push({ sum, column, subtracts: operands[1].subtract !== false });
    }
  }
  return pairs;
}

/** Synthesis makes no logic deeper than the deepest that it must, so in a core of nothing but adders no LUT reads another. */
export const hasDeepLogic = ({ hasGaps, nodes }: Dataflow): boolean =>
  hasGaps || nodes.some(({ op }) => op === 'clamp' || op === 'quantise');

/** By sum: the columns whose two bits are added in one place, and subtracted in another. */
export function oppositeColumns(layout: Layout): Map<number, Set<number>> {
  const found = new Map<number, Set<number>>();
  for (const places of meetingsOf(layout).values())
    if (places.some(({ subtracts }) => subtracts !== places[0].subtracts))
      for (const { sum, column } of places) remember(found, sum, () => new Set()).add(column);
  return found;
}
