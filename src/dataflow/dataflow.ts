// A whole core as arithmetic on integers. docs/architecture.md follows a small filter through it.

import type { Sign } from '../numeric/bigint.js';
import type { Range, WordFormat } from '../numeric/word.js';
import type { SpecSignal } from '../spec/spec.js';
import type { DspPart } from '../targets/dsp-block.js';
import type { CounterTree } from './heap-cells.js';

/**
 * The value of `node` from `delay` samples ago, times `2^shift`. With `from` or `to` it is only the bits from `from` up
 * to, and without, `to`, each at its own weight: so `from` rounds down, and `to` leaves an unsigned number.
 */
export interface Edge {
  readonly node: number;
  /** Negative only where an output or a clamp drops bits. */
  readonly shift: number;
  readonly delay: number;
  readonly from?: number;
  readonly to?: number;
}

export interface Term extends Edge {
  /** One sign, or one for each configuration. */
  readonly sign: Sign | readonly Sign[];
}

export type Operation =
  /** `ranges` narrows the format in each configuration. */
  | { readonly op: 'input'; readonly format: WordFormat; readonly ranges?: readonly Range[] }
  | { readonly op: 'const'; readonly value: bigint }
  | { readonly op: 'sum'; readonly terms: readonly Term[] }
  /** A case for each configuration; null is zero. */
  | { readonly op: 'mux'; readonly cases: readonly (Edge | null)[] }
  /** A general multiplier, with a constant for each configuration. */
  | { readonly op: 'multiply'; readonly of: Edge; readonly factors: readonly bigint[] }
  /** `factor` times a few bits, by look-up. */
  | { readonly op: 'table'; readonly of: Edge; readonly factor: bigint }
  /** Rounds down to a multiple of `2^bits`, and what is such a multiple already to a multiple of twice that. */
  | { readonly op: 'quantise'; readonly of: Edge; readonly bits: number }
  /** It tests only the top bits where `min` is 0 or minus a power of two, and `max` one less than a power of two. */
  | { readonly op: 'clamp'; readonly of: Edge; readonly min?: bigint; readonly max?: bigint }
  /** The low bits of `of`, in the narrowest word that holds `range`. */
  | { readonly op: 'signal'; readonly of: Edge; readonly range: Range }
  /** The first case while the one bit of `flag` is low; null is zero. */
  | { readonly op: 'select'; readonly flag: Edge; readonly cases: readonly (Edge | null)[]; readonly range: Range }
  /**
   * The signal `driver` of one sample ago. It lets a loop be read before it is driven, so that a dataflow has no cycle. It is
   * no hardware: an edge to it is one to that signal's node, and holds at least one register.
   */
  | { readonly op: 'state'; readonly driver: number; readonly range: Range };

/** How a node appears in the HDL. */
export interface Label {
  /** The heading that it stands under. */
  readonly part: string;
  readonly name?: string;
  readonly comment?: string;
}

/** A node works on a sample `stage` clocks after the inputs took it. */
export type Node = Operation & {
  readonly stage: number;
  readonly label: Label;
  /** The part of a DSP block that it is. No pass may reshape it, or put more than one register between two parts. */
  readonly dsp?: DspPart;
  /** A sum of standard cells that ends in a prefix adder. */
  readonly looksAhead?: boolean;
  /** How a scheduled sum of many words is built on LUTs. */
  readonly counters?: CounterTree;
  /** The signal of the spec that a `signal` or a `select` is. */
  readonly signal?: number;
  /** It belongs to a multiplier block, whose search has placed its registers. */
  readonly isInBlock?: boolean;
};

export type NodeOf<Op extends Node['op']> = Extract<Node, { op: Op }>;

/**
 * A node comes after those that it reads. An edge holds as many registers as its delay and the difference of the stages
 * add up to, so a node that reads only old samples may have a negative stage.
 */
export interface Dataflow {
  readonly configurations: number;
  readonly nodes: readonly Node[];
  /** Null is zero. */
  readonly outputs: readonly (Edge | null)[];
  /** The stage of the outputs. */
  readonly latency: number;
  /** Gives the configuration to the nodes that switch. */
  readonly sel?: Edge;
  /** Clocks may pass without a sample. A sample delay then cannot stand in for a register that a path needs. */
  readonly hasGaps: boolean;
}

export const isEdge = <T extends Edge>(edge: T | null): edge is T => edge !== null;

export const signIn = ({ sign }: Term, configuration: number): Sign =>
  typeof sign === 'number' ? sign : sign[configuration];

/** What `node` reads in any configuration, `sel` aside. */
export function edgesOf(node: Operation): readonly Edge[] {
  if (node.op === 'sum') return node.terms;
  if (node.op === 'mux') return node.cases.filter(isEdge);
  if (node.op === 'select') return [node.flag, ...node.cases.filter(isEdge)];
  return 'of' in node ? [node.of] : [];
}

export type LinearNode = NodeOf<'sum' | 'mux' | 'multiply' | 'table'>;

export const isLinear = (node: Node): node is LinearNode =>
  node.op === 'sum' || node.op === 'mux' || node.op === 'multiply' || node.op === 'table';

/** The edges that add up to `node` in one configuration, each with its factor. */
export function partsOf(node: LinearNode, configuration: number): (readonly [Edge, bigint])[] {
  if (node.op === 'sum') return node.terms.map((term) => [term, signIn(term, configuration) < 0 ? -1n : 1n]);
  if (node.op === 'table') return [[node.of, node.factor]];
  if (node.op === 'multiply') return [[node.of, node.factors[configuration]]];
  const chosen = node.cases[configuration];
  return chosen ? [[chosen, 1n]] : [];
}

/** The edge to the part before `node` in its DSP block. */
export function edgeInDsp(nodes: readonly Node[], node: Node): Edge | undefined {
  const before = node.dsp === 'adder' ? 'multiplier' : node.dsp === 'multiplier' && 'preAdder';
  return before ? edgesOf(node).findLast((edge) => nodes[edge.node].dsp === before) : undefined;
}

export const isWiring = (node: Operation): boolean =>
  node.op === 'sum' && node.terms.length === 1 && node.terms[0].sign === 1;

export const readsSel = (node: Operation): boolean =>
  node.op === 'mux' ||
  (node.op === 'sum' && node.terms.some(({ sign }) => typeof sign !== 'number')) ||
  (node.op === 'multiply' && node.factors.some((factor) => factor !== node.factors[0]));

/** With more configurations than this, a decoder is a ROM. */
export const MOST_DECODED = 256;

/** A ROM needs a clock, so it is addressed a stage before the product that reads it. */
export const readsRom = (node: Operation): boolean =>
  node.op === 'multiply' && node.factors.length > MOST_DECODED && readsSel(node);

export function withEdges(node: Node, change: (edge: Edge) => Edge): Node {
  if (node.op === 'sum') return { ...node, terms: node.terms.map((term) => ({ ...change(term), sign: term.sign })) };
  if (node.op === 'mux') return { ...node, cases: node.cases.map((edge) => edge && change(edge)) };
  if (node.op === 'select')
    return { ...node, flag: change(node.flag), cases: node.cases.map((edge) => edge && change(edge)) };
  return 'of' in node ? { ...node, of: change(node.of) } : node;
}

/** The value of `edge` without its low `bits` bits. */
export const roundedDown = <T extends Edge>(edge: T, bits: number): T =>
  bits - edge.shift > (edge.from ?? 0) ? { ...edge, from: bits - edge.shift } : edge;

export const isWhole = ({ from, to }: Edge): boolean => from === undefined && to === undefined;

/** How many edges read each node, those of the outputs included. */
export function readerCounts({ nodes, outputs }: Dataflow): number[] {
  const counts = nodes.map(() => 0);
  for (const node of nodes) for (const edge of edgesOf(node)) counts[edge.node]++;
  for (const edge of outputs) if (edge) counts[edge.node]++;
  return counts;
}

/** Appends a node, and returns its number. */
export type Append = (node: Node) => number;

/**
 * Builds `flow` again node by node. `replace` gets each node, its edges already leading into the new `nodes`, and returns
 * the number of the node that holds its value.
 */
export function rewritten(
  flow: Dataflow,
  replace: (node: Node, index: number, append: Append, nodes: readonly Node[]) => number,
): Dataflow {
  const [nodes, moved]: [Node[], number[]] = [[], []];
  const append: Append = (node) => nodes.push(node) - 1;
  const move = (edge: Edge): Edge => (moved[edge.node] === edge.node ? edge : { ...edge, node: moved[edge.node] });
  for (const [index, node] of flow.nodes.entries()) moved.push(replace(withEdges(node, move), index, append, nodes));
  return { ...flow, nodes, outputs: flow.outputs.map((edge) => edge && move(edge)), sel: flow.sel && move(flow.sel) };
}

/** Drops the nodes that no output depends on. Inputs stay. */
export function pruned(flow: Dataflow): Dataflow {
  const isUsed = flow.nodes.map(({ op }) => op === 'input');
  for (const edge of flow.outputs) if (edge) isUsed[edge.node] = true;
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (let index = flow.nodes.length - 1; index >= 0; index--) {
      if (!isUsed[index]) continue;
      for (const edge of edgesOf(flow.nodes[index])) isUsed[edge.node] = true;
      const driver =
        flow.nodes[index].op === 'state' ? sourceOf(flow, { node: index, shift: 0, delay: 0 }).node : index;
      hasGrown ||= !isUsed[driver];
      isUsed[driver] = true;
    }
  }
  return isUsed.includes(false) ? rewritten(flow, (node, index, append) => (isUsed[index] ? append(node) : -1)) : flow;
}

const LOOPS = new WeakMap<readonly Node[], { bySignal: ReadonlyMap<number, number>; drivers: ReadonlySet<number> }>();

function loopsOf({ nodes }: Pick<Dataflow, 'nodes'>): NonNullable<ReturnType<typeof LOOPS.get>> {
  const known = LOOPS.get(nodes);
  if (known) return known;
  const read = new Set<number | undefined>(nodes.flatMap((node) => (node.op === 'state' ? node.driver : [])));
  const drivers = read.size > 0 ? [...nodes.keys()].filter((index) => read.has(nodes[index].signal)) : [];
  const loops = {
    bySignal: new Map(drivers.map((index) => [nodes[index].signal as number, index])),
    drivers: new Set(drivers),
  };
  LOOPS.set(nodes, loops);
  return loops;
}

/** The nodes that are fed back. */
export const driversOf = (flow: Pick<Dataflow, 'nodes'>): ReadonlySet<number> => loopsOf(flow).drivers;

/** The edge that hardware builds for `edge`. For one to a state, it leads forwards. */
export function sourceOf(flow: Pick<Dataflow, 'nodes'>, edge: Edge): Edge {
  const node = flow.nodes[edge.node];
  return node.op === 'state'
    ? { ...edge, node: loopsOf(flow).bySignal.get(node.driver) as number, delay: edge.delay + 1 }
    : edge;
}

/** The registers on `edge`, when it is read in `stage`. */
export function registersOn(flow: Dataflow, edge: Edge, stage: number): number {
  const { node, delay } = sourceOf(flow, edge);
  return flow.nodes[node].op === 'const' ? 0 : delay + stage - flow.nodes[node].stage;
}

/** Equal for edges that give the same bits. */
export const edgeKey = (edge: Edge | null): string =>
  edge ? `${edge.node} ${edge.shift} ${edge.delay} ${edge.from} ${edge.to}` : '0';

/** A handshake needs a register between its two sides. */
export const leastLatencyOf = ({ hasGaps }: Dataflow): number => Number(hasGaps);

export const inputOf = ({ format, range: values, ranges }: SpecSignal, configurations: number): Operation => ({
  op: 'input',
  format,
  ranges: ranges ?? (values && Array<Range>(configurations).fill(values)),
});
