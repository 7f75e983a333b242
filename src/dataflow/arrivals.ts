// When each bit of a node stands ready, in nanoseconds after the clock. Adders in series overlap, as they do on a device.

import { isAllOnes } from '../numeric/bigint.js';
import { csdDigits } from '../numeric/digits.js';
import { groupBy, maxOf, range } from '../support/collections.js';
import { delayOfPart } from '../targets/dsp-block.js';
import type { Target } from '../targets/target.js';
import { AdderDelays } from './adder-delays.js';
import { hasDeepLogic, oppositeColumns } from './bit-pairs.js';
import { hasEmptyTop, type Layout, type Placed, placed, subtracts, topOf } from './columns.js';
import { type Compressor, planCompressor } from './compressor.js';
import {
  type Dataflow,
  driversOf,
  type Edge,
  edgeInDsp,
  edgeKey,
  edgesOf,
  isEdge,
  isWhole,
  type Node,
  type NodeOf,
  readerCounts,
  readsSel,
  registersOn,
} from './dataflow.js';
import { withoutConstants } from './heap.js';
import { LEAST_LOOKAHEAD, lookaheadTimes } from './lookahead.js';
import { choicesInAdders } from './loop-choices.js';
import type { Sizes } from './sizes.js';

/** A time for each bit of a word, or one for all. */
export type Times = Float64Array | number;

/** The times of the word that an edge leads to; `NEVER` leaves it out. */
export type TimesOf = (edge: Edge) => Times;

export const NEVER = -Infinity;

export const latest = (times: Times): number =>
  typeof times === 'number' ? times : maxOf(times, (time) => time, NEVER);

/** For a reader in `stage` of a scheduled dataflow, whose earlier nodes have the times `known`. */
export const timesInStage =
  (flow: Dataflow, stage: number, known: (node: number) => Times | undefined, clockToOut: number): TimesOf =>
  (edge) => {
    if (flow.nodes[edge.node].op === 'const') return NEVER;
    return registersOn(flow, edge, stage) > 0 ? clockToOut : (known(edge.node) ?? clockToOut);
  };

/** For each node, how many edges read its busiest bit. */
function mostReaders(sizes: Sizes): number[] {
  const { flow } = sizes;
  const counts = readerCounts(flow);
  const parts = [...flow.nodes.flatMap(edgesOf), ...flow.outputs.filter(isEdge)].filter((edge) => !isWhole(edge));
  for (const [node, edges] of groupBy(parts, (edge) => edge.node)) {
    const readersOf = (bit: number): number =>
      edges.filter(({ from = 0, to = Infinity }) => from <= bit && bit < to).length;
    counts[node] += maxOf(new Set(edges.map(({ from = 0 }) => from)), readersOf) - edges.length;
  }
  return counts;
}

export class Arrivals {
  readonly sizes: Sizes;
  /** What the net of each node takes for its readers. */
  private readonly loads: number[];
  private readonly adders: AdderDelays;
  /** The parts of DSP blocks that lead to the next part. */
  private readonly addedInDsp: ReadonlySet<number | undefined>;
  private readonly inAdders?: ReadonlySet<number>;
  private readonly opposite?: ReadonlyMap<number, ReadonlySet<number>>;

  /** With `isFast`, every sum that can have a lookahead is timed with one. */
  constructor(
    readonly layout: Layout,
    readonly target: Target,
    readonly isFast = false,
  ) {
    this.sizes = layout.sizes;
    this.adders = new AdderDelays(target);
    this.loads = mostReaders(this.sizes).map(target.timing.fanOut);
    if (target.hasDirectOperand && hasDeepLogic(layout.flow)) this.opposite = oppositeColumns(layout);
    if (target.hasDirectOperand && driversOf(layout.flow).size > 0) this.inAdders = choicesInAdders(layout.flow);
    const { nodes } = layout.flow;
    this.addedInDsp = new Set(nodes.map((node) => edgeInDsp(nodes, node)?.node));
  }

  isCompressed(index: number): boolean {
    return this.target.isStandardCells && this.layout.columnsOf(index).operands.length > 2;
  }

  looksAhead(index: number): boolean {
    const node = this.layout.flow.nodes[index];
    if (!this.isFast || node.op !== 'sum') return node.looksAhead ?? false;
    const { start, end } = this.layout.columnsOf(index);
    return end - start >= LEAST_LOOKAHEAD;
  }

  /** `control` is when the words stand ready that are decoded from `sel`. */
  of(index: number, timesOf: TimesOf, control: number, looksAhead = this.looksAhead(index)): Times {
    const node = this.sizes.flow.nodes[index];
    const { timing } = this.target;
    const switched = readsSel(node) ? control + timing.fanOut(this.sizes.nodes[index].width) : NEVER;
    const ready = (): number => maxOf(edgesOf(node), (edge) => latest(timesOf(edge)) + this.loads[edge.node], switched);
    if (node.dsp && this.target.dsp)
      return ready() + delayOfPart(this.target.dsp, node.dsp, this.addedInDsp.has(index));
    if (node.op === 'sum') return this.sum(index, timesOf, switched, looksAhead);
    if (node.op === 'mux') return this.mux(node, index, timesOf, switched);
    if (node.op === 'select')
      return this.mux(node, index, timesOf, latest(timesOf(node.flag)) + timing.fanOut(this.sizes.nodes[index].width));
    if (node.op !== 'signal') return ready() + this.delayOf(node, index);
    const [word, times] = [placed(this.sizes, node.of), timesOf(node.of)];
    return Float64Array.from({ length: this.sizes.nodes[index].width }, (_, bit) => this.bitTime(word, times, bit));
  }

  /** The shortest clock at which a register can take node `index`. */
  periodFor(index: number, times: Times): number {
    const { setup, flipFlopApart } = this.target.timing;
    if (!flipFlopApart || typeof times === 'number' || !this.endsInCarry(index)) return latest(times) + setup;
    const top = this.layout.columnsOf(index).end - 1 - this.sizes.nodes[index].zeros;
    return Math.max(latest(times), (times[top] ?? NEVER) + flipFlopApart) + setup;
  }

  /** A carry has no LUT whose flip-flop could take it. A borrow has one, which inverts the carry. */
  endsInCarry(index: number): boolean {
    if (this.sizes.flow.nodes[index].op !== 'sum') return false;
    const columns = this.layout.columnsOf(index);
    return hasEmptyTop(columns) && !subtracts(columns);
  }

  /** The tree for a sum that `isCompressed`. Its constants are in the tree, and not among the operands that it names. */
  compressor(index: number, timesOf: TimesOf): Compressor {
    const { operands, start, end } = this.layout.columnsOf(index);
    const { words, constant } = withoutConstants(this.sizes.flow, operands);
    const times = operands.map(({ edge }) => timesOf(edge));
    const arrival = (at: number, bit: number): number =>
      this.bitTime(operands[at], times[at], operands[at].position + bit);
    return planCompressor(words, constant, [start, end], arrival, this.target.timing);
  }

  /** When a column of `word` reaches its readers. */
  bitTime(word: Placed, times: Times, column: number): number {
    if (column < word.position || (!word.signed && column >= topOf(word))) return NEVER;
    const { node, shift } = word.edge;
    if (typeof times === 'number') return times + this.loads[node];
    return times[Math.min(times.length - 1, column - shift - this.sizes.nodes[node].zeros)] + this.loads[node];
  }

  /** LUTs or gates in series, for a function of this many bits. */
  private levels(inputs: number): number {
    return Math.max(1, Math.ceil(Math.log(inputs) / Math.log(this.target.lutInputs || 2) - 1e-9));
  }

  private delayOf(node: Exclude<Node, { op: 'sum' | 'mux' | 'select' | 'signal' }>, index: number): number {
    const { timing, lutInputs } = this.target;
    const { width } = this.sizes.nodes[index];
    if (node.op === 'input' || node.op === 'const' || node.op === 'state') return 0;
    const read = this.sizes.windowOf(node.of).width;
    if (node.op === 'table') return timing.logic * (1 + Math.max(0, read - lutInputs));
    if (node.op === 'quantise') return timing.logic * this.levels(node.bits + 1);
    if (node.op === 'clamp') {
      const { min = 0n, max = 0n } = node;
      const testsTop = isAllOnes(max) && (min === 0n || isAllOnes(-min - 1n));
      return timing.logic * (testsTop ? this.levels(read - width + 3) : 1 + this.levels(read)) + timing.fanOut(width);
    }
    const rows = readsSel(node) ? Math.min(read, Math.max(2, width - read + 1)) : 2 * csdDigits(node.factors[0]).length;
    const levels = 1 + Math.ceil(Math.log(Math.max(2, rows) / 2) / Math.log(1.5));
    return levels * timing.logic + this.adders.through(width) + this.adders.ripple(width);
  }

  private mux(node: NodeOf<'mux' | 'select'>, index: number, timesOf: TimesOf, control: number): Times {
    const { zeros, width } = this.sizes.nodes[index];
    const choices = new Map(node.cases.filter(isEdge).map((edge) => [edgeKey(edge), edge]));
    const words = [...choices.values()].map((edge) => [placed(this.sizes, edge), timesOf(edge)] as const);
    const waysPerLut = this.target.lutInputs > 4 ? 4 : 2;
    const levels = Math.max(1, Math.ceil(Math.log2(words.length) / Math.log2(waysPerLut)));
    const delay = this.inAdders?.has(index) ? 0 : this.target.timing.logic * levels;
    return Float64Array.from(
      { length: width },
      (_, bit) => delay + maxOf(words, ([word, times]) => this.bitTime(word, times, zeros + bit), control),
    );
  }

  private sum(index: number, timesOf: TimesOf, control: number, looksAhead: boolean): Times {
    const { timing, hasDirectOperand, hasBareCarryCells } = this.target;
    const { zeros, width } = this.sizes.nodes[index];
    const { operands, carry, wired, wiredEnd, start, end, operandsEnd, sign, upper } = this.layout.columnsOf(index);
    const times = operands.map(({ edge }) => timesOf(edge));
    const at = (operand: Placed | undefined, column: number): number =>
      operand ? this.bitTime(operand, times[operands.indexOf(operand as never)], column) : NEVER;
    const before = operands.map(({ subtract }) =>
      this.adders.before(subtract === true ? 'subtracted' : subtract ? 'switched' : 'added', operands.length),
    );
    const rest = this.isCompressed(index) ? this.compressor(index, timesOf).rest : undefined;
    const slower = this.opposite?.get(index);
    const entering = (column: number): number => {
      if (rest) return maxOf(rest[column - start], ({ time }) => time, NEVER);
      let time = control + timing.logic * Number(!hasDirectOperand);
      for (let one = 0; one < operands.length && column < operandsEnd; one++)
        time = Math.max(time, this.bitTime(operands[one], times[one], column) + before[one]);
      return slower?.has(column) ? time + timing.logic : time;
    };
    const result = new Float64Array(width);
    const carryInput = timing.intoChain + (timing.carryInput ?? 0) + (hasBareCarryCells ? (before[1] ?? 0) : 0);
    let rippled = carry ? this.bitTime(carry, timesOf(carry.edge), carry.position) + carryInput : NEVER;
    if (start > wiredEnd && start < end)
      rippled = entering(start - 1) + timing.logic + timing.intoChain + (timing.carryInput ?? 0);
    const inputCells = Number(timing.carryInput !== undefined && (carry !== undefined || start > wiredEnd));
    const columns = looksAhead
      ? range(end - start).map((at) => Math.max(entering(start + at), at ? NEVER : rippled - timing.intoChain))
      : [];
    const ahead = looksAhead ? lookaheadTimes(columns, timing) : undefined;
    for (let column = Math.min(zeros, start); column < zeros + width; column++) {
      let time = column < wiredEnd ? at(wired, column) : upper ? at(upper, column) : at(operands[0], column - 1);
      if (column >= end) time = sign ? at(sign, topOf(sign)) : NEVER;
      else if (column >= start && ahead) time = ahead[column - start];
      else if (column >= start) {
        rippled = Math.max(rippled, entering(column) + timing.intoChain);
        time = rippled + timing.outOfChain(column - start);
        rippled += timing.carry(column - start + inputCells);
      }
      if (column >= zeros) result[column - zeros] = time;
    }
    return result;
  }
}
