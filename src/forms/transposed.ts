// The transposed form: blocks multiply each sample as it comes, and for each sum a chain delays and adds the products.

import { type DataflowBuilder, delayed, negatedIf, type Value } from '../dataflow/builder.js';
import { edgeKey, type Label } from '../dataflow/dataflow.js';
import { countNodes, graphLatency } from '../graph/graph.js';
import { oddPart, trailingZeros } from '../numeric/bigint.js';
import type { Weights } from '../spec/resampler.js';
import { isZero, leadsNegative, type Tap } from '../spec/spec.js';
import { groupBy, minOf, remember, unique } from '../support/collections.js';
import { type Blocks, type Form, readBy, type Source } from './form.js';
import { mayReshape } from './request.js';

const MOST_LISTED_WEIGHTS = 4;

/** `h[40] = 180 = 4 * 45`. */
export function describeTap({ name, weights }: Tap): string | undefined {
  if (!name || weights.length > MOST_LISTED_WEIGHTS) return name;
  const power = weights.length === 1 && oddPart(weights[0]) > 1n ? 1n << BigInt(trailingZeros(weights[0])) : 1n;
  return `${name} = ${weights.join(' | ')}${power > 1n ? ` = ${power} * ${weights[0] / power}` : ''}`;
}

/** Taps of one row and one delay that a block gives as one product. */
type Bundle = readonly Tap[];

/** The product of each bundle. All read only the sources `columns`, and those that differ in sign alone are made once. */
async function productsOf(
  bundles: readonly Bundle[],
  columns: readonly number[],
  inputs: readonly Source[],
  blocks: Blocks,
  isOneChain: boolean,
): Promise<Map<Bundle, Value>> {
  const zeros = bundles[0][0].weights.map(() => 0n);
  const rowOf = (bundle: Bundle): Weights =>
    columns.map((column) => bundle.find(({ signal }) => signal === column)?.weights ?? zeros);
  const isNegative = (bundle: Bundle): boolean => leadsNegative({ weights: rowOf(bundle).flat() });
  const magnitudesOf = (bundle: Bundle): Weights =>
    isNegative(bundle) ? rowOf(bundle).map((weights) => weights.map((weight) => -weight)) : rowOf(bundle);
  const found = [...groupBy(bundles, (bundle) => `${magnitudesOf(bundle)}`)];
  // Lanes meet the taps in other orders, and must ask for the same block.
  if (!isOneChain) found.sort(([a], [b]) => a.length - b.length || Number(a > b) - Number(a < b));
  const groups = found.map(([, alike]) => alike);

  let { block, selections } = await blocks.solve(
    groups.map(([first]) => magnitudesOf(first)),
    inputs,
    'free',
  );
  let isFlipped = groups.map(() => false);
  // A chain subtracts for nothing, but must add one product.
  const addsOne = groups.some((alike, at) => alike.some((bundle) => block.negated[at] === isNegative(bundle)));
  if (isOneChain && !addsOne && mayReshape(blocks.request)) {
    const exact = await blocks.solve(
      groups.map(([first]) => rowOf(first)),
      inputs,
      'exact',
    );
    const [own, free] = [exact.block.graph, block.graph];
    if (countNodes(own, 'add') <= countNodes(free, 'add') && graphLatency(own) === graphLatency(free)) {
      ({ block, selections } = exact);
      isFlipped = groups.map(([first]) => isNegative(first));
    }
  }
  const values = blocks.place(
    block,
    inputs.map(({ value }) => value),
    selections,
  );
  return new Map(
    groups.flatMap((alike, at) =>
      alike.map((bundle) => [bundle, negatedIf(values[at] as Value, isNegative(bundle) !== isFlipped[at])]),
    ),
  );
}

/** A product that is to reach the output `delay` samples later. */
export interface ChainTap {
  readonly delay: number;
  readonly value: Value;
  readonly label: Omit<Label, 'part'>;
}

/** Adds `links`, which stand from the longest delay down, each to the delayed sum of those before. */
export function tapChain(builder: DataflowBuilder, links: readonly ChainTap[]): Value {
  const [first, ...rest] = links;
  // One added product turns the sum positive. If there is none, the first is negated, where the word is narrowest.
  const start = links.every(({ value }) => value.negated)
    ? builder.positive(first.value, first.label)
    : builder.named(first.value, first.label);
  const total = rest.reduce(
    (sum, { delay, value, label }, at) => builder.sum([delayed(sum, links[at].delay - delay), value], label),
    start,
  );
  return delayed(total, links[links.length - 1].delay);
}

const transposedBy =
  (isOneMatrix: boolean): Form =>
  async (given, sources, blocks) => {
    const { builder } = blocks;
    const rows = given.map((row) => row.filter((tap) => !isZero(tap)));
    // Zeros before the first tap delay the sample, which is narrower than the sum. Port `sel` would have to wait with it.
    const lead = builder.configurations > 1 ? 0 : minOf(rows.flat(), ({ delay }) => delay);
    const bundles = rows.map((row) =>
      [...groupBy(row, ({ delay }) => delay).values()].map((taps) => (isOneMatrix ? [taps] : taps.map((tap) => [tap]))),
    );
    const products = new Map<Bundle, Value>();
    for (const some of groupBy(bundles.flat(2), ([{ signal }]) => isOneMatrix || signal).values()) {
      const columns = unique(some.flat().map(({ signal }) => signal)).sort((a, b) => a - b);
      const inputs = columns.map((signal) => ({ ...sources[signal], value: readBy({ signal, delay: lead }, sources) }));
      const isOneChain = rows.length === 1 && some.length === rows[0].length;
      for (const [bundle, value] of await productsOf(some, columns, inputs, blocks, isOneChain))
        products.set(bundle, value);
    }

    builder.part('tap chain');
    const totals = new Map<string, Value>();
    function totalOf(values: readonly Value[]): Value {
      const sorted = values.toSorted((a, b) => a.node - b.node);
      const { negated } = sorted[0];
      const alike = sorted.map((value) => negatedIf(value, negated));
      const key = alike.map((value) => `${edgeKey(value)} ${value.negated}`).join();
      return negatedIf(
        remember(totals, key, () => builder.tree(alike) as Value),
        negated,
      );
    }
    return bundles.map((row, at) => {
      const links = row.map((some): ChainTap => {
        const [[tap]] = some;
        const label = { name: `tap${tap.delay}${rows.length > 1 ? `_y${at}` : ''}`, comment: describeTap(tap) };
        return { delay: tap.delay - lead, value: totalOf(some.map((bundle) => products.get(bundle) as Value)), label };
      });
      return links.length > 0
        ? tapChain(
            builder,
            links.sort((a, b) => b.delay - a.delay),
          )
        : null;
    });
  };

/** A block for each source. All sums share its products. */
export const transposed = transposedBy(false);

/** One matrix for all sources, which gives each chain one product for each delay. */
export const transposedByMatrix = transposedBy(true);
