// Puts a counter tree in the place of each tree of adders in one stage, where that takes fewer LUTs and is ready in time.
import { range, sumOf } from '../../../support/collections.js';
import { type Arrivals, latest, NEVER, type Times, timesInStage } from '../../arrivals.js';
import { hasEmptyTop, Layout } from '../../columns.js';
import {
  type Dataflow,
  type Edge,
  edgesOf,
  isEdge,
  isWhole,
  type Node,
  type NodeOf,
  pruned,
  readerCounts,
  readsSel,
  registersOn,
  type Term,
} from '../../dataflow.js';
import type { Size } from '../../sizes.js';
import type { Budget } from '../paths.js';
import { through } from '../split.js';
import { type AdderTree, CounterTrees, type Wanted } from './counter-tree.js';

/** A higher heap takes longer to tile, and no fewer LUTs a bit. */
const MOST_TERMS = 12;
/** The carry inputs of a tree's chains take columns too, so it must save this many LUTs. */
const LEAST_SAVING = 2;
/** Nanoseconds, for the further pins that a counted bit drives. */
const LOAD = 0.06;

class Counting {
  readonly nodes: Node[];
  /** The adders that are now inside a tree. */
  readonly swallowed = new Set<number>();
  savedLuts = 0;
  private readonly flow: Dataflow;
  private readonly readers: readonly number[];
  private readonly trees: CounterTrees;
  /** When each node is ready: as the adders are, and as it is built. */
  private readonly asAdders: Times[] = [];
  private readonly times: Times[] = [];
  /** When each must be ready, if no logic follows it; and how much later than the adders it may be. */
  private readonly ends: (number | undefined)[];
  private readonly slacks: number[];

  constructor(
    private readonly arrivals: Arrivals,
    { period, tail }: Budget,
  ) {
    const { flow } = arrivals.layout;
    [this.flow, this.nodes, this.readers] = [flow, [...flow.nodes], readerCounts(flow)];
    this.trees = new CounterTrees(arrivals);
    for (const index of flow.nodes.keys()) this.asAdders.push(this.timesAfter(this.asAdders, index));
    const end = period - arrivals.target.timing.setup - LOAD;
    this.ends = flow.nodes.map(() => end);
    for (const edge of flow.outputs.filter(isEdge))
      if (registersOn(flow, edge, flow.latency) === 0) this.ends[edge.node] = end - tail;
    this.slacks = this.ends.map((own = end, index) => own - latest(this.asAdders[index]));
    for (const [index, node] of [...flow.nodes.entries()].reverse())
      for (const edge of edgesOf(node).filter((one) => registersOn(flow, one, node.stage) === 0)) {
        this.slacks[edge.node] = Math.min(this.slacks[edge.node], this.slacks[index]);
        this.ends[edge.node] = undefined;
      }
    const inner = new Set(flow.nodes.flatMap((_, index) => this.branchesOf(index).map(({ node }) => node)));
    for (const index of flow.nodes.keys()) if (!inner.has(index)) this.build(index);
  }

  private timesAfter(known: readonly Times[], index: number): Times {
    const { clockToOut, logic } = this.arrivals.target.timing;
    const { op, stage } = this.flow.nodes[index];
    if (op === 'input') return clockToOut;
    return this.arrivals.of(
      index,
      timesInStage(this.flow, stage, (node) => known[node], clockToOut),
      clockToOut + logic,
    );
  }

  /** One after a multiplexer has that in its LUTs. */
  private isPlainAdder(index: number): boolean {
    const { nodes } = this.flow;
    const node = nodes[index];
    return node.op === 'sum' && !node.dsp && !readsSel(node) && !node.terms.some((term) => 'cases' in nodes[term.node]);
  }

  /** The terms of an adder that are adders of its stage, which nothing else reads, and which are not built yet. */
  private branchesOf(index: number): Term[] {
    const { flow } = this;
    const isBranch = (term: Term): boolean =>
      this.times[term.node] === undefined &&
      this.readers[term.node] === 1 &&
      this.isPlainAdder(term.node) &&
      isWhole(term) &&
      registersOn(flow, term, flow.nodes[index].stage) === 0;
    return this.isPlainAdder(index) ? (flow.nodes[index] as NodeOf<'sum'>).terms.filter(isBranch) : [];
  }

  private treeOf(index: number): AdderTree {
    const [branches, adders] = [this.branchesOf(index), [index]];
    const terms = (this.flow.nodes[index] as NodeOf<'sum'>).terms.flatMap((term) => {
      if (!branches.includes(term)) return [term];
      const below = this.treeOf(term.node);
      adders.push(...below.adders);
      return below.terms.map((part) => through(term, part));
    });
    return { adders, terms };
  }

  /** Builds a node. Where the whole tree below it will not do, its largest branch is built apart. */
  private build(index: number): void {
    for (let branches = this.branchesOf(index); branches.length > 0; branches = this.branchesOf(index)) {
      if (this.replace(this.treeOf(index))) return;
      const sizeOf = ({ node }: Edge): number => this.treeOf(node).terms.length;
      this.build(branches.sort((a, b) => sizeOf(b) - sizeOf(a))[0].node);
    }
    this.times[index] = this.timesAfter(this.times, index);
  }

  private replace(tree: AdderTree): boolean {
    const [[last, ...inner], { terms }] = [tree.adders, tree];
    const luts = sumOf(tree.adders, (adder) => {
      const columns = this.arrivals.layout.columnsOf(adder);
      return Math.max(0, columns.end - columns.start - Number(hasEmptyTop(columns)));
    });
    const counters =
      terms.length <= MOST_TERMS &&
      this.trees.inPlaceOf(tree, { ...this.timingOf(last), mostLuts: luts - LEAST_SAVING });
    if (!counters) return false;
    this.nodes[last] = { ...(this.nodes[last] as NodeOf<'sum'>), terms, counters };
    this.times[last] = Float64Array.from(counters.word, (bit) => bit?.time ?? NEVER);
    this.savedLuts += luts - counters.luts;
    for (const adder of inner) this.swallowed.add(adder);
    return true;
  }

  private timingOf(index: number): Omit<Wanted, 'mostLuts'> {
    const { flow, arrivals } = this;
    const before = this.asAdders[index] as Float64Array;
    return {
      timesOf: timesInStage(
        flow,
        flow.nodes[index].stage,
        (node) => this.times[node],
        arrivals.target.timing.clockToOut,
      ),
      deadlines: range(before.length).map((bit) => this.ends[index] ?? before[bit] + this.slacks[index]),
    };
  }
}

const isSameWord = (a: Size, b: Size): boolean => a.zeros === b.zeros && a.width === b.width && a.signed === b.signed;

/** The dataflow of `arrivals` has its schedule. Undefined if no tree gains. */
export function countBits(arrivals: Arrivals, budget: Budget): { layout: Layout; savedLuts: number } | undefined {
  const { nodes, swallowed, savedLuts } = new Counting(arrivals, budget);
  if (savedLuts === 0) return undefined;
  const layout = new Layout(pruned({ ...arrivals.layout.flow, nodes }));
  // The trees are made for the words of the adders. Where bits are dropped, a sum's range may rest on those of its parts.
  const planned = arrivals.sizes.nodes.filter((_, index) => !swallowed.has(index));
  return layout.sizes.nodes.every((size, at) => isSameWord(size, planned[at])) ? { layout, savedLuts } : undefined;
}
