// What each layer takes of the core, for the report.
import { FLIP_FLOP_WEIGHT } from '../../cost/area-costs.js';
import type { Layout } from '../../dataflow/columns.js';
import { type Edge, edgesOf, registersOn } from '../../dataflow/dataflow.js';
import { isChoice } from '../../spec/spec.js';
import { sumOf } from '../../support/collections.js';
import type { LayerFacts } from '../facts.js';
import type { Unrolled } from './unroll.js';

export function layerFacts({ spec, layers, origins }: Unrolled, layout: Layout): LayerFacts[] {
  const { flow, sizes } = layout;
  const totals = origins.map((origin) => ({ ...origin, weights: 0, adders: 0, logicBits: 0, registerBits: 0 }));
  const choosing = new Set(spec.equations.flatMap((equation) => (isChoice(equation) ? equation.flag.signal : [])));
  for (const [at, equation] of spec.equations.entries())
    if (!isChoice(equation) && equation.taps.length > 1 && !choosing.has(spec.inputs.length + at))
      totals[layers[at]].weights += equation.taps.length;
  const layerOf = (signal: number): number => layers[signal - spec.inputs.length];
  // A node belongs to the signal that it leads to.
  const [owners, registers] = [flow.nodes.map(() => 0), flow.nodes.map(() => 0)];
  const read = (edge: Edge, stage: number, layer: number): void => {
    owners[edge.node] = layer;
    registers[edge.node] = Math.max(registers[edge.node], registersOn(flow, edge, stage));
  };
  for (const [at, edge] of flow.outputs.entries()) if (edge) read(edge, flow.latency, layerOf(spec.outputs[at]));
  for (const [index, node] of [...flow.nodes.entries()].reverse()) {
    const layer = node.signal === undefined ? owners[index] : layerOf(node.signal);
    for (const edge of edgesOf(node)) read(edge, node.stage, layer);
    const [own, { width }] = [totals[layer], sizes.nodes[index]];
    const columns = node.op === 'sum' ? layout.columnsOf(index) : undefined;
    own.registerBits += registers[index] * width;
    own.adders += columns && columns.end > columns.start ? columns.operands.length - 1 || 1 : 0;
    if (columns) own.logicBits += node.counters?.luts ?? Math.max(0, columns.end - columns.start);
    else if (['clamp', 'select', 'table', 'multiply'].includes(node.op)) own.logicBits += width;
  }
  const areaOf = ({ logicBits, registerBits }: (typeof totals)[number]): number =>
    logicBits + FLIP_FLOP_WEIGHT * registerBits;
  const all = Math.max(1, sumOf(totals, areaOf));
  return totals
    .filter((layer, at) => at > 0 || areaOf(layer) > 0)
    .map((layer) => ({ ...layer, share: Number((areaOf(layer) / all).toFixed(4)) }));
}
