import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '#mcmgen/numeric/random.js';
import { adderCount } from '#mcmgen/optimizers/published/matrix/network.js';
import { oneSumNetwork } from '#mcmgen/optimizers/search/matrix/one-sum.js';

/** The weight of each input in the output. */
function weightsOf({ inputs, sums, outputs }) {
  const nodes = Array.from({ length: inputs }, (_, own) =>
    Array.from({ length: inputs }, (_, at) => Number(at === own)),
  );
  const added = (terms) =>
    nodes[0].map((_, at) =>
      terms.reduce((total, { node, shift, sign }) => total + sign * 2 ** shift * nodes[node][at], 0),
    );
  for (const sum of sums) nodes.push(added(sum));
  return added(outputs);
}

const networkOf = (row, seed = 1) => oneSumNetwork(row.map(BigInt), 12, new Random(seed));

test('one sum has the weights of its row', () => {
  const rows = fc
    .constantFrom(2, 6, 13, 22)
    .chain((bits) => fc.array(fc.integer({ min: -(2 ** bits), max: 2 ** bits }), { minLength: 2, maxLength: 12 }))
    .filter((row) => row.some((weight) => weight !== 0));
  fc.assert(
    fc.property(rows, fc.nat(), (row, seed) => void expect(weightsOf(networkOf(row, seed))).toEqual(row)),
    { numRuns: 60, seed: 1 },
  );
});

test('it takes an adder for each fundamental that is one adder from others, and one to join each further input', () => {
  // 7 = 8 - 1, 23 = 16 + 7 and 81 = 128 - 47, where 47 = 2 * 23 + 1.
  expect(adderCount(networkOf([7, -23, 94, 81, 4]))).toBe(4 + 4);
});
