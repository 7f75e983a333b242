// Forms that first take sums apart into layers, by what their weights have in common.

import { abs, gcd, oddPart } from '../numeric/bigint.js';
import { isZero, type Reading, type Sums, type Tap } from '../spec/spec.js';
import { range, unique } from '../support/collections.js';
import { direct, directInTrees } from './direct.js';
import { byAdders, type Form, inLayers, type Row } from './form.js';
import { type Addend, shareAcrossDelays } from './recurrences.js';

const withWeights = ({ signal, delay }: Reading, weights: readonly bigint[]): Tap => ({ signal, delay, weights });

/** The odd factor of all weights, as a corrected gain gives one; 1 where taking it out cannot help. */
export function commonFactorOf({ configurations, outputs }: Sums): bigint {
  const sizes = unique(outputs.flatMap(({ taps }) => taps.map(({ weights }) => abs(weights[0])))).filter(Boolean);
  return configurations > 1 || sizes.length < 2 || outputs.some(({ taps }) => taps.every(isZero))
    ? 1n
    : oddPart(sizes.reduce(gcd));
}

/** The sums of the small weights, and one product after each. */
export const withFactorLast =
  (factor: bigint, form: Form): Form =>
  (rows, sources, blocks) => {
    const small = rows.map((row) => row.map((tap) => withWeights(tap, [tap.weights[0] / factor])));
    const products = rows.map((_, at) => [{ signal: sources.length + at, delay: 0, weights: [factor] }]);
    return inLayers(
      [
        { rows: small, form },
        { rows: products, form: direct },
      ],
      sources,
      blocks,
    );
  };

/**
 * Three real sums for each complex one, in place of four: (a + bj)(x + yj) = a (x + y) - (a + b) y + (a (x + y) + (b - a) x) j.
 * Sources and rows stand in pairs, the real part first, and there is one configuration.
 */
export const withThreeProducts =
  (form: Form): Form =>
  async (rows, sources, blocks) => {
    const term = (signal: number, sign = 1n): Tap => ({ signal, delay: 0, weights: [sign] });
    const sums = range(sources.length / 2).map((at) => [term(2 * at), term(2 * at + 1)]);
    const products: Row[] = [];
    const outputs = range(rows.length / 2).flatMap((at) => {
      const onReal = (row: Row): Tap[] => row.filter(({ signal }) => signal % 2 === 0);
      const [re, im] = [onReal(rows[2 * at]), onReal(rows[2 * at + 1])];
      /** Adds the sum of these words, times `weightOf` each complex weight, and gives its term unless it is zero. */
      const product = (of: 'x' | 'y' | 'sum', weightOf: (a: bigint, b: bigint) => bigint, sign = 1n): Tap[] => {
        const taps = re.map(({ signal, delay, weights: [a] }, one) => ({
          signal: { x: signal, y: signal + 1, sum: sources.length + signal / 2 }[of],
          delay,
          weights: [weightOf(a, im[one].weights[0])],
        }));
        return taps.every(isZero) ? [] : [term(sources.length + sums.length + products.push(taps) - 1, sign)];
      };
      const both = product('sum', (a) => a);
      return [
        [...both, ...product('y', (a, b) => a + b, -1n)],
        [...both, ...product('x', (a, b) => b - a)],
      ];
    });
    return inLayers(
      [
        { rows: sums, form: byAdders },
        { rows: products, form },
        { rows: outputs, form: byAdders },
      ],
      sources,
      blocks,
    );
  };

/** Sums that recur at other delays are made once, each in the direct form; undefined if too little recurs. */
export function withSharedSums({ configurations, inputs, outputs }: Sums): { form: Form; count: number } | undefined {
  if (configurations > 1) return undefined;
  const addends = outputs.map(({ taps }) =>
    taps.flatMap(({ signal, delay, weights: [weight] }) => (weight ? [{ word: signal, delay, weight }] : [])),
  );
  const found = shareAcrossDelays(
    addends,
    inputs.map(({ format }) => format.width),
  );
  if (!found) return undefined;
  const rowOf = (sum: readonly Addend[]): Row =>
    sum.map(({ word, delay, weight }) => ({ signal: word, delay, weights: [weight] }));
  const layers = [
    ...found.shared.map((sum, at) => ({ rows: [rowOf(sum)], form: directInTrees, names: [`shared${at + 1}`] })),
    { rows: found.outputs.map(rowOf), form: directInTrees },
  ];
  return { form: (_, sources, blocks) => inLayers(layers, sources, blocks), count: found.shared.length };
}
