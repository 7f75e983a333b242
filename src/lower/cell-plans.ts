// Which adders `--primitives` builds of LUT6_2 and CARRY4 cells, at one LUT a column.
import { type Columns, type Layout, type Placed, placed } from '../dataflow/columns.js';
import { edgeKey, edgesOf, isWhole, registersOn } from '../dataflow/dataflow.js';
import { ceilLog2 } from '../numeric/bigint.js';
import { remember } from '../support/collections.js';

/** What the adder does with each operand. One without a source is zero. */
export type Mode = readonly { readonly source?: number; readonly subtract: boolean }[];

export interface CellPlan {
  readonly columns: Columns;
  /** The words that each column's LUT reads. */
  readonly sources: readonly Placed[];
  readonly modes: readonly Mode[];
  /** The mode of each configuration that uses the adder. */
  readonly modeOf: ReadonlyMap<number, number>;
  /** A source that every mode adds. It enters the chain directly, which frees the LUT's sixth input. */
  readonly direct?: number;
  /** The multiplexers that it takes in. */
  readonly merged: readonly number[];
}

const LUT_PINS = 6;

/** Cells skip no column, and a multiplexer inside them has no bits to wire through or to copy. */
function withoutShortCuts(columns: Columns, merged: readonly number[], top: number): Columns {
  const { operands, wired, sign } = columns;
  const losesWires = wired !== undefined && merged.includes(wired.edge.node);
  const copiesSign = sign && !merged.includes(sign.edge.node) && columns.operandsEnd === columns.end;
  const [start, end] = [losesWires ? wired.position : columns.wiredEnd, copiesSign ? columns.end : top];
  return {
    operands,
    wired: losesWires ? undefined : wired,
    wiredEnd: start,
    start,
    end,
    operandsEnd: end,
    sign: copiesSign ? sign : undefined,
  };
}

function tryCells(layout: Layout, index: number, merged: readonly number[]): CellPlan | undefined {
  const { flow, sizes } = layout;
  const columns = layout.columnsOf(index);
  if (columns.carry || columns.upper) return undefined;
  const [sources, modes]: [Placed[], Mode[]] = [[], []];
  const [sourceNumbers, modeNumbers] = [new Map<string, number>(), new Map<string, number>()];
  const place = (word: Placed): number => remember(sourceNumbers, edgeKey(word.edge), () => sources.push(word) - 1);
  const modeIn = (configuration: number): number => {
    const mode = columns.operands.map((operand) => {
      const subtract =
        typeof operand.subtract === 'boolean' ? operand.subtract : operand.subtract.includes(configuration);
      const mux = flow.nodes[operand.edge.node];
      if (mux.op !== 'mux' || !merged.includes(operand.edge.node)) return { source: place(operand), subtract };
      const edge = mux.cases[configuration];
      return edge
        ? { source: place(placed(sizes, { ...edge, shift: edge.shift + operand.edge.shift })), subtract }
        : { subtract: false };
    });
    return remember(modeNumbers, JSON.stringify(mode), () => modes.push(mode) - 1);
  };
  const modeOf = new Map(sizes.liveIn(index).map((at) => [at, modeIn(at)]));
  const isTernary = columns.operands.length > 2;
  const isAlwaysAdded = (source: number): boolean =>
    modes.every((mode) => mode.some((term) => term.source === source && !term.subtract));
  const direct = isTernary ? undefined : [...sources.keys()].find(isAlwaysAdded);
  const pins = sources.length + ceilLog2(modes.length) + Number(isTernary) + Number(direct === undefined);
  if (pins > LUT_PINS || !(isTernary || modes.length > 1)) return undefined;
  const { zeros, width } = sizes.nodes[index];
  return { columns: withoutShortCuts(columns, merged, zeros + width), sources, modes, modeOf, direct, merged };
}

/** The plan of each adder that gains by cells. A multiplexer is merged only if all its readers can take it in. */
export function planCells(layout: Layout, isBuilt: (node: number) => boolean): (CellPlan | undefined)[] {
  const { flow, sizes } = layout;
  const mergeable = new Set([...flow.nodes.keys()].filter((at) => flow.nodes[at].op === 'mux'));
  for (const edge of flow.outputs) if (edge) mergeable.delete(edge.node);
  for (const node of flow.nodes)
    for (const edge of edgesOf(node))
      if (edge.delay > 0 || registersOn(flow, edge, node.stage) > 0 || !isWhole(edge)) mergeable.delete(edge.node);
  for (;;) {
    const before = mergeable.size;
    const plans = flow.nodes.map((node, index) => {
      if (!isBuilt(index)) return undefined;
      const muxes = edgesOf(node)
        .map((edge) => edge.node)
        .filter((source) => mergeable.has(source))
        .sort((a, b) => sizes.nodes[b].width - sizes.nodes[a].width);
      const choices = node.op === 'sum' && !node.dsp && !node.counters ? [muxes, ...muxes.map((mux) => [mux]), []] : [];
      const plan = choices.reduce<CellPlan | undefined>(
        (found, merged) => found ?? tryCells(layout, index, merged),
        undefined,
      );
      for (const mux of muxes) if (!plan?.merged.includes(mux)) mergeable.delete(mux);
      return plan;
    });
    if (mergeable.size === before) return plans;
  }
}
