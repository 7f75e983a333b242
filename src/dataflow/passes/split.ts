// Sums of three terms, made from pairs of adders or taken apart into them.
import { opposite, type Sign } from '../../numeric/bigint.js';
import { range } from '../../support/collections.js';
import type { Settings } from '../../support/settings.js';
import { targetNamed } from '../../targets/index.js';
import {
  type Dataflow,
  isWhole,
  type NodeOf,
  pruned,
  readerCounts,
  readsSel,
  rewritten,
  signIn,
  type Term,
} from '../dataflow.js';

type Adders = Pick<Settings, 'target' | 'primitives'>;

/** The most words that one adder of the target takes. */
export function wordsPerAdder({ target: name, primitives }: Adders): number {
  const target = targetNamed(name);
  return primitives && target.hasPrimitives ? 3 : target.wordsPerAdder;
}

/** The two terms of least shift are added first: that wires the most low bits through. */
function halves(node: NodeOf<'sum'>, configurations: number, index: number): NodeOf<'sum'>[] {
  const [first, second, third] = node.terms.toSorted((a, b) => a.shift - b.shift);
  const isFlipped = range(configurations).map((at) => signIn(first, at) < 0 && signIn(second, at) < 0);
  const signs = (signOf: (configuration: number) => Sign): Term['sign'] => {
    const all = isFlipped.map((flip, at) => (flip ? opposite(signOf(at)) : signOf(at)));
    return all.every((sign) => sign === all[0]) ? all[0] : all;
  };
  const inner = (term: Term): Term => ({
    ...term,
    shift: term.shift - first.shift,
    sign: signs((at) => signIn(term, at)),
  });
  const partial = { node: index, shift: first.shift, delay: 0, sign: signs(() => 1) };
  return [
    {
      op: 'sum',
      terms: [inner(first), inner(second)],
      stage: node.stage,
      isInBlock: node.isInBlock,
      label: { part: node.label.part },
    },
    { ...node, terms: [partial, third] },
  ];
}

/** Makes two adders of each sum of three terms that the target cannot build as one. */
export function splitSums(flow: Dataflow, settings: Adders): Dataflow {
  const patterns = ({ terms }: NodeOf<'sum'>): number =>
    new Set(range(flow.configurations).map((at) => terms.map((term) => signIn(term, at)).join())).size;
  const most = wordsPerAdder(settings) < 3 ? 0 : settings.primitives ? 2 : 1;
  const splits = (node: Dataflow['nodes'][number]): node is NodeOf<'sum'> =>
    node.op === 'sum' && node.terms.length === 3 && patterns(node) > most;
  if (!flow.nodes.some(splits)) return flow;
  return rewritten(flow, (node, _, append, nodes) =>
    splits(node) ? halves(node, flow.configurations, nodes.length).map(append)[1] : append(node),
  );
}

export interface Merging {
  readonly mostTerms: number;
  /** A sum may take in one of an earlier sample, whose terms are then delayed in its place. */
  readonly acrossDelays: boolean;
  /** A sum may take in one of an earlier stage. Only a new schedule makes that pay. */
  readonly acrossStages: boolean;
  /** A sum may take in one that others read too, which is then built again for each. */
  readonly duplicates?: boolean;
}

/** `part` is a term of the sum that `term` reads, and neither switches. Returns what the reader has in its place. */
export const through = (term: Term, part: Term): Term => ({
  ...part,
  shift: part.shift + term.shift,
  delay: part.delay + term.delay,
  sign: part.sign === term.sign ? 1 : -1,
});

/** Lets each sum take in the sums that it reads. */
export function mergeSums(flow: Dataflow, { mostTerms, acrossDelays, acrossStages, duplicates }: Merging): Dataflow {
  const readers = readerCounts(flow);
  let hasMerged = false;
  const merged = rewritten(flow, (node, _, append, nodes) => {
    if (node.op !== 'sum' || readsSel(node) || node.dsp) return append(node);
    let count = node.terms.length;
    const terms = node.terms.flatMap((term): Term[] => {
      const inner = nodes[term.node];
      if (inner.op !== 'sum' || readsSel(inner) || inner.dsp || !isWhole(term)) return [term];
      if (readers[term.node] > 1 && !duplicates) return [term];
      if ((term.delay > 0 && !acrossDelays) || (inner.stage < node.stage && !acrossStages)) return [term];
      if (count + inner.terms.length - 1 > mostTerms) return [term];
      count += inner.terms.length - 1;
      hasMerged = true;
      return inner.terms.map((part) => through(term, part));
    });
    return append({ ...node, terms });
  });
  return hasMerged ? pruned(merged) : flow;
}
