// Sums in which each product has a block of its own input, as the methods for switchable constants want it.

import { negatedIf, scaled, type Value } from '../dataflow/builder.js';
import { abs, bitLength, oddPart, shifted, trailingZeros } from '../numeric/bigint.js';
import { isZero, type Tap } from '../spec/spec.js';
import { groupBy, maxOf, range } from '../support/collections.js';
import { McmgenError } from '../support/errors.js';
import { factorsOf } from './dsp/fit.js';
import { type Blocks, type Form, readBy, type Source } from './form.js';

/** `count` lists that add up to `weights`, each with a field of their bits, the highest first. Opposite weights stay that. */
export function fieldsOf(weights: readonly bigint[], count: number): bigint[][] {
  const { factors, shift } = factorsOf(weights);
  const bits = Math.ceil(maxOf(factors, bitLength, 1) / count);
  let rests = factors.map(abs);
  return range(count)
    .map((at) => {
      const low = at < count - 1 ? rests.map((rest) => BigInt.asIntN(bits, rest)) : rests;
      rests = rests.map((rest, one) => shifted(rest - low[one], -bits));
      return low.map((field, one) => shifted(factors[one] < 0n ? -field : field, shift + at * bits));
    })
    .reverse();
}

/** An algorithm that refuses constants of this few bits does not do so for their width. */
const LEAST_SPLIT_BITS = 8;

/** The terms of `source` times each list of weights. */
async function productsOf(rows: readonly (readonly bigint[])[], source: Source, blocks: Blocks): Promise<Value[][]> {
  const reduced = rows.map(factorsOf);
  try {
    const values = await blocks.multiply(
      reduced.map(({ factors }) => [factors]),
      [source],
      'exact',
    );
    return values.map((value, at) => (value ? [scaled(value, reduced[at].shift)] : []));
  } catch (error) {
    const isWide = reduced.some(({ factors }) => factors.some((factor) => bitLength(factor) > LEAST_SPLIT_BITS));
    if (!(error instanceof McmgenError) || error.code !== 'algorithm-does-not-fit' || (rows.length === 1 && !isWide))
      throw error;
    const all: Value[][] = [];
    for (const row of rows) {
      const terms: Value[] = [];
      for (const field of rows.length > 1 ? [row] : fieldsOf(row, 2))
        terms.push(...(await productsOf([field], source, blocks))[0]);
      all.push(terms);
    }
    return all;
  }
}

const isShift = ({ weights }: Tap): boolean =>
  weights.every((weight) => weight === weights[0]) && oddPart(weights[0]) === 1n;

/** Where an algorithm takes only one product, or only short constants, it gets them one by one, and in halves. */
export const byProducts: Form = async (rows, sources, blocks) => {
  const terms = rows.map((): Value[] => []);
  const taps = rows.flatMap((row, sum) => row.filter((tap) => !isZero(tap)).map((tap) => ({ ...tap, sum })));
  for (const alike of groupBy(taps, ({ signal, delay }) => `${signal} ${delay}`).values()) {
    const source = { ...sources[alike[0].signal], value: readBy(alike[0], sources) };
    for (const {
      sum,
      weights: [weight],
    } of alike.filter(isShift))
      terms[sum].push(negatedIf(scaled(source.value, trailingZeros(weight)), weight < 0n));
    const searched = alike.filter((tap) => !isShift(tap));
    const products =
      searched.length > 0
        ? await productsOf(
            searched.map(({ weights }) => weights),
            source,
            blocks,
          )
        : [];
    for (const [at, { sum }] of searched.entries()) terms[sum].push(...products[at]);
  }
  blocks.builder.part('adders around the blocks');
  return terms.map((values) => blocks.builder.tree(values));
};
