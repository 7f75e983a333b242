// Of standard cells an adder can be small or fast. A schedule is made for fast ones, and each then becomes small if the
// clock still holds.
import { remember } from '../../support/collections.js';
import { type Arrivals, latest, type Times, timesInStage } from '../arrivals.js';
import { type Dataflow, type Edge, edgesOf, isEdge, registersOn } from '../dataflow.js';
import type { Budget } from './paths.js';

/** `flow` is that of `arrivals` with its schedule. Marks the sums that need a lookahead. */
export function chooseAdders(flow: Dataflow, arrivals: Arrivals, { period, tail }: Budget): Dataflow {
  const { nodes } = flow;
  const fast = new Set([...nodes.keys()].filter((index) => arrivals.looksAhead(index)));
  if (fast.size === 0) return flow;
  const { clockToOut, logic, setup } = arrivals.target.timing;
  const isWire = (edge: Edge, stage: number): boolean => registersOn(flow, edge, stage) === 0;
  const readers = new Map<number, number[]>();
  nodes.forEach((node, index) => {
    for (const edge of edgesOf(node)) if (isWire(edge, node.stage)) remember(readers, edge.node, () => []).push(index);
  });
  const atPort = new Set(
    flow.outputs.filter(isEdge).flatMap((edge) => (isWire(edge, flow.latency) ? [edge.node] : [])),
  );
  const times: Times[] = [];
  const timeOf = (index: number, changed?: ReadonlyMap<number, Times>): Times => {
    const timesOf = timesInStage(flow, nodes[index].stage, (node) => changed?.get(node) ?? times[node], clockToOut);
    return nodes[index].op === 'input' ? clockToOut : arrivals.of(index, timesOf, clockToOut + logic, fast.has(index));
  };
  for (const index of nodes.keys()) times.push(timeOf(index));

  /** The new times from `first` on; undefined if one is too late. */
  function retimed(first: number): Map<number, Times> | undefined {
    const changed = new Map<number, Times>();
    for (const waiting = new Set([first]); waiting.size > 0; ) {
      const index = Math.min(...waiting);
      waiting.delete(index);
      const ready = timeOf(index, changed);
      if (latest(ready) + setup + (atPort.has(index) ? tail : 0) > period) return undefined;
      changed.set(index, ready);
      for (const reader of readers.get(index) ?? []) waiting.add(reader);
    }
    return changed;
  }

  const widthOf = (index: number): number => arrivals.sizes.nodes[index].width;
  for (const index of [...fast].sort((a, b) => widthOf(b) - widthOf(a))) {
    fast.delete(index);
    const changed = retimed(index);
    if (!changed) fast.add(index);
    for (const [node, ready] of changed ?? []) times[node] = ready;
  }
  return { ...flow, nodes: nodes.map((node, index) => (fast.has(index) ? { ...node, looksAhead: true } : node)) };
}
