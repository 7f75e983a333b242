// A form is one way to build any exact sums from adders. It asks the optimizers for its multiplier blocks.
import { type DataflowBuilder, delayed, negatedIf, type Value } from '../dataflow/builder.js';
import { formatOf, type Range, scaleRange, totalRange, unionRanges } from '../numeric/word.js';
import type { Block } from '../optimizers/solve.js';
import type { Weights } from '../spec/resampler.js';
import { leadsNegative, type Reading, type Tap } from '../spec/spec.js';
import { groupBy, range, remember } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import type { BuildRequest } from './request.js';

/** A number that a form may read, and the values that it can take. */
export interface Source {
  readonly value: Value;
  readonly range: Range;
}

/** The taps of one sum, the newest first. Their signals number the sources. */
export type Row = readonly Tap[];

/** Gives the value of each row; null is zero. */
export type Form = (rows: readonly Row[], sources: readonly Source[], blocks: Blocks) => Promise<(Value | null)[]>;

export const BLOCK = 'multiplier block';

/** The blocks that were searched for a request. Equal ones, as those of lanes and planes are, are searched once. */
const SEARCHED = new WeakMap<BuildRequest['solve'], Map<string, Promise<Block>>>();

/** Puts multiplier blocks into a dataflow. */
export class Blocks {
  /** A block stands here as often as it is built. */
  readonly built: Block[] = [];

  constructor(
    readonly builder: DataflowBuilder,
    readonly request: BuildRequest,
    readonly search: Settings,
  ) {}

  /** `rows[output][source][configuration]`. The search sees each distinct configuration once. */
  async solve(
    rows: readonly Weights[],
    sources: readonly Source[],
    signs: Settings['signs'],
  ): Promise<{ block: Block; selections: number[] }> {
    const { request, search } = this;
    const all = range(this.builder.configurations).map((at) => rows.map((row) => row.map((weights) => weights[at])));
    const distinct = new Map<string, number>();
    const numbers = all.map((matrix) => remember(distinct, matrix.join(';'), () => distinct.size));
    // A named algorithm for switchable constants takes no fixed ones.
    const isReduced = distinct.size > 1 || search.algorithm === 'auto';
    const matrices = isReduced ? [...groupBy(all.keys(), (at) => numbers[at]).values()].map(([at]) => all[at]) : all;
    const inputs = sources.map(({ range: values }) => formatOf(values));
    const key = JSON.stringify([inputs, matrices.length, [...distinct.keys()], { ...search, signs }]);
    const searched = SEARCHED.get(request.solve) ?? new Map<string, Promise<Block>>();
    SEARCHED.set(request.solve, searched);
    const block = await remember(searched, key, () => request.solve({ matrices, inputs }, { ...search, signs }));
    return { block, selections: isReduced ? numbers : [...all.keys()] };
  }

  /** `selections` has the block's configuration for each of the core's. */
  place(block: Block, sources: readonly Value[], selections?: readonly number[]): (Value | null)[] {
    const { builder } = this;
    const inputs = sources.map((value) => builder.positive(value));
    this.built.push(block);
    builder.part(BLOCK);
    return builder
      .inline(block.graph, inputs, selections)
      .map((value, at) => value && negatedIf(value, block.negated[at]));
  }

  async multiply(
    rows: readonly Weights[],
    sources: readonly Source[],
    signs: Settings['signs'],
  ): Promise<(Value | null)[]> {
    const { block, selections } = await this.solve(rows, sources, signs);
    return this.place(
      block,
      sources.map(({ value }) => value),
      selections,
    );
  }
}

export const readBy = ({ signal, delay }: Reading, sources: readonly Source[]): Value =>
  delayed(sources[signal].value, delay);

/** Every value of a row, in any configuration. */
const rangeOfRow = (row: Row, sources: readonly Source[]): Range =>
  range(row[0]?.weights.length ?? 1)
    .map((at) => totalRange(row.map(({ signal, weights }) => scaleRange(sources[signal].range, weights[at]))))
    .reduce(unionRanges);

/** Exact sums that later ones read: the rows of each layer become further sources. */
export interface Layer {
  readonly rows: readonly Row[];
  readonly form: Form;
  /** For the words that hold its rows. */
  readonly names?: readonly string[];
}

/** The values of the last layer. */
export async function inLayers(
  layers: readonly Layer[],
  given: readonly Source[],
  blocks: Blocks,
): Promise<(Value | null)[]> {
  const { builder } = blocks;
  const sources = [...given];
  let values: (Value | null)[] = [];
  for (const { rows, form, names } of layers) {
    values = await form(rows, sources, blocks);
    const made = values.map((value, at) => ({
      value: value && names ? builder.named(value, { name: names[at] }) : (value as Value),
      range: rangeOfRow(rows[at], sources),
    }));
    sources.push(...made);
  }
  return values;
}

/** For rows whose weights are all 1 or -1, and which so need no search. */
export const byAdders: Form = async (rows, sources, { builder }) => {
  builder.part('adders around the blocks');
  return rows.map((row) => builder.tree(row.map((tap) => negatedIf(readBy(tap, sources), leadsNegative(tap)))));
};

/** `form` with some settings of its search changed. */
export const searchedWith =
  (changes: Partial<Settings>, form: Form): Form =>
  async (rows, sources, blocks) => {
    const own = new Blocks(blocks.builder, blocks.request, { ...blocks.search, ...changes });
    const values = await form(rows, sources, own);
    blocks.built.push(...own.built);
    return values;
  };
