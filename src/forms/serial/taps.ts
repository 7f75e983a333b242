// A few switchable multipliers on whole samples, which take the taps in turn (Demirsoy, Kale and Dempster, 2008).

import { type DataflowBuilder, negatedIf, type Value } from '../../dataflow/builder.js';
import { MOST_DECODED } from '../../dataflow/dataflow.js';
import { abs } from '../../numeric/bigint.js';
import { addRanges, rangeOf, scaleRange, totalRange } from '../../numeric/word.js';
import { configurationsOf, wordNames } from '../../spec/resampler.js';
import { configurationsPerPhase, countAt, stepCounters, withoutCount } from '../../spec/rhythm.js';
import { namesFor, type Reading, type Sums, type Tap } from '../../spec/spec.js';
import { groupBy, range, remember } from '../../support/collections.js';
import type { Settings } from '../../support/settings.js';
import type { DspBlock } from '../../targets/dsp-block.js';
import { Cascades, productRange } from '../dsp/cascade.js';
import { type DspProduct, dspBlockFor, factorsOf, ranked, signedBits } from '../dsp/fit.js';
import { type Blocks, type Form, readBy, type Source } from '../form.js';
import { searchesFor } from '../searches.js';
import type { FilterJob, FilterStage } from './job.js';
import { operandsFor, type SampleStream } from './operands.js';
import { type StepSums, serialStage } from './stage.js';
import type { Slot, TapOrder } from './tap-order.js';
import { windowSteps } from './timetable.js';

/** By configuration. */
interface Multiplier extends DspProduct {
  readonly sample: Reading;
  readonly partner?: Reading;
  readonly partnerSign: bigint;
  /** Where it has a product without a partner, such as the middle tap. */
  readonly isAlone: readonly boolean[];
}

/** Switchable searches are slow, and for more constants than this they run only at `--effort high`. */
const MOST_SEARCHED_CONSTANTS = 10;

/** The phase of each step, and a step for each phase. Steps that set all multipliers alike may share one. */
function phasesOf({ table, slots }: TapOrder): { phases: number[]; examples: number[] } {
  const all = slots.flat();
  const keys = range(table.steps).map((step) =>
    all.map(({ products: { [step]: product } }) => `${product?.weights} ${product?.partner === undefined}`).join(),
  );
  const [numbers, examples] = [new Map<string, number>(), [] as number[]];
  const phases = Array<number>(table.steps).fill(0);
  for (const step of table.gives.flatMap((_, window) => windowSteps(table, window)))
    phases[step] = remember(numbers, keys[step], () => examples.push(step) - 1);
  if (examples.length <= MOST_DECODED) return { phases, examples };

  const counters = stepCounters(table.counters).filter((counter) =>
    keys.some((key, step) => key !== keys[withoutCount(counter, step)]),
  );
  const places = range(table.steps).map((step) =>
    counters.reduceRight((place, counter) => place * counter.count + countAt(counter, step), 0),
  );
  return {
    phases: places,
    examples: [...groupBy(places.keys(), (step) => places[step]).values()].map(([step]) => step),
  };
}

function searchesOf({ request }: FilterJob, { slots }: TapOrder, isLong: boolean): Settings[] {
  const { settings } = request;
  const searches = searchesFor(request);
  if (settings.algorithm !== 'auto' || settings.maxDepth !== undefined) return searches;
  const pipeline = settings.pipeline && settings.clock === undefined;
  const general = { ...searches[0], algorithm: isLong ? 'multiplier' : 'booth', pipeline, ternary: false };
  const constants = new Set(
    slots.flat().flatMap(({ products }) => products.flatMap((product) => product?.weights.map(abs) ?? 0n)),
  );
  const isSearched = !isLong && (settings.effort === 'high' || constants.size <= MOST_SEARCHED_CONSTANTS);
  return isSearched ? [general, searches.find((search) => search.pipeline === pipeline) ?? searches[0]] : [general];
}

function wordsOf(
  builder: DataflowBuilder,
  { sample, partner, partnerSign, isAlone }: Multiplier,
  sources: readonly Source[],
): Value[] {
  if (!partner) return [readBy(sample, sources)];
  builder.part('pre-adders');
  const other = readBy(partner, sources);
  const gated = isAlone.includes(true) ? builder.mux(isAlone.map((alone) => (alone ? null : other))) : other;
  return [readBy(sample, sources), negatedIf(gated, partnerSign < 0n)];
}

async function inLogic(
  multipliers: readonly Multiplier[],
  sources: readonly Source[],
  blocks: Blocks,
): Promise<Value | null> {
  const { builder } = blocks;
  const products: Value[] = [];
  for (const multiplier of multipliers) {
    const words = wordsOf(builder, multiplier, sources);
    const value = words[1] ? builder.sum(words, { name: `fold${blocks.built.length}` }) : words[0];
    const source = { value, range: multiplier.values };
    const [product] = await blocks.multiply(
      [[multiplier.weights]],
      [source],
      multipliers.length > 1 ? 'free' : 'exact',
    );
    products.push(product as Value);
  }
  builder.part('sum of the products');
  const total = builder.tree(products);
  return total && builder.positive(total);
}

/** `multipliers` are those of each row. With `isFused` a row has one, and its last tap is the accumulator. */
const switched =
  (
    multipliers: readonly (readonly Multiplier[])[],
    block?: DspBlock,
    inDsps?: ReadonlySet<Multiplier>,
    isFused = false,
  ): Form =>
  async (rows, sources, blocks) => {
    const { builder } = blocks;
    const cascades = block && new Cascades(builder, block);
    const values: (Value | null)[] = [];
    for (const [at, some] of multipliers.entries()) {
      const others = some.filter((one) => !inDsps?.has(one));
      const rest = { value: await inLogic(others, sources, blocks), values: totalRange(others.map(productRange)) };
      const links = some
        .filter((one) => inDsps?.has(one))
        .map((one) => ({ ...one, words: wordsOf(builder, one, sources), delay: 0 }));
      if (!cascades || links.length === 0) values.push(rest.value);
      else
        values.push(
          isFused ? cascades.inBlocks(links, readBy(rows[at].at(-1) as Tap, sources)) : cascades.total(links, rest),
        );
    }
    return values;
  };

export function tapStages(job: FilterJob, order: TapOrder): FilterStage[] {
  const { resampler, request } = job;
  const { table, slots } = order;
  const { phases, examples } = phasesOf(order);
  const sets = configurationsOf(resampler);
  const perPhase = configurationsPerPhase({ sets, phases });
  const byConfiguration = <T>(valueIn: (step: number, set: number) => T): T[] =>
    examples.flatMap((step) => range(perPhase).map((sel) => valueIn(step, Math.min(sel, sets - 1))));

  const streams: SampleStream[] = [];
  const streamOf = ({ products }: Slot, side: 'sample' | 'partner'): number | undefined =>
    products.some((product) => product?.[side] !== undefined)
      ? streams.push(products.map((product) => product?.[side])) - 1
      : undefined;
  const numbers = new Map(slots.flat().map((slot) => [slot, [streamOf(slot, 'sample'), streamOf(slot, 'partner')]]));
  const { operands, readings } = operandsFor(streams, resampler, table, true);
  const multiplierOf = (slot: Slot): Multiplier => {
    const { products, partnerSign } = slot;
    const [sample, partner] = numbers.get(slot) as [number, number | undefined];
    const values = rangeOf(resampler.input);
    return {
      values: addRanges(values, scaleRange(values, partner === undefined ? 0n : partnerSign)),
      isFolded: partner !== undefined,
      weights: byConfiguration((step, set) => products[step]?.weights[set] ?? 0n),
      sample: readings[sample],
      partner: partner === undefined ? undefined : readings[partner],
      partnerSign,
      isAlone: byConfiguration((step) => products[step] !== undefined && products[step].partner === undefined),
    };
  };
  const multipliers = slots.map((some) => some.map(multiplierOf));
  const tapsOf = ({ weights, sample, partner, partnerSign, isAlone }: Multiplier): Tap[] => [
    { ...sample, weights },
    ...(partner
      ? [{ ...partner, weights: weights.map((weight, at) => (isAlone[at] ? 0n : partnerSign * weight)) }]
      : []),
  ];
  const sums: Sums = {
    configurations: examples.length * perPhase,
    selTravels: false,
    inputs: namesFor('sample', operands.length).map((name) => ({ name, format: resampler.input })),
    outputs: wordNames('y', slots.length, resampler.parts).map((name, at) => ({
      name,
      taps: multipliers[at].flatMap(tapsOf),
    })),
  };

  const steps: StepSums = { kind: 'serial taps', table, operands, phases, sums };
  const searches = searchesOf(job, order, examples.length > MOST_DECODED);
  const stageBy = (form: Form, isFused = false): FilterStage => ({
    ...serialStage(job, steps, { form, structure: 'direct' }, isFused),
    searches,
  });
  const block = dspBlockFor(request.settings);
  const inDsps = new Set(block ? ranked(multipliers.flat(), block).slice(0, request.settings.dsps) : []);
  if (!block || inDsps.size === 0) return [stageBy(switched(multipliers))];
  // The adder of a block that makes all products of a result is its accumulator.
  const isFused =
    table.length > 1 &&
    job.ranges.every(
      (values, at) =>
        signedBits(addRanges(values, { min: job.scalings[at].bias, max: job.scalings[at].bias })) < block.sumBits,
    ) &&
    multipliers.every((some) => some.length === 1 && inDsps.has(some[0]) && factorsOf(some[0].weights).shift === 0);
  return [stageBy(switched(multipliers)), stageBy(switched(multipliers, block, inDsps, isFused), isFused)];
}
