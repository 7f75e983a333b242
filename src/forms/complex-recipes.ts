// Ways to make (a + bj)(x_re + x_im j) from real products.
import { formatOf, rangeOf, scaleRange, type WordFormat } from '../numeric/word.js';
import type { Matrix } from '../problem/problem.js';
import type { Parts } from '../spec/complex.js';

type Factor = -1 | 0 | 1;

/** The constant `a * re(h) + b * im(h)` times one word, and what that adds to each part of the result. */
export interface RealProduct {
  readonly a: Factor;
  readonly b: Factor;
  /** `sum` is `x_re + x_im`. */
  readonly of: 're' | 'im' | 'sum';
  readonly adds: readonly [re: Factor, im: Factor];
}

export type Recipe = readonly RealProduct[];

export const FOUR_PRODUCTS: Recipe = [
  { a: 1, b: 0, of: 're', adds: [1, 0] },
  { a: 0, b: 1, of: 'im', adds: [-1, 0] },
  { a: 1, b: 0, of: 'im', adds: [0, 1] },
  { a: 0, b: 1, of: 're', adds: [0, 1] },
];

/** One product fewer, for one adder more and constants of one bit more. */
export const THREE_PRODUCTS: Recipe = [
  { a: 1, b: 0, of: 'sum', adds: [1, 1] },
  { a: 1, b: 1, of: 'im', adds: [-1, 0] },
  { a: -1, b: 1, of: 're', adds: [0, 1] },
];

export const constantsOf = ({ a, b }: RealProduct, { re, im }: Parts<bigint>): Matrix[] =>
  re.map((matrix, configuration) =>
    matrix.map((row, at) => row.map((value, column) => BigInt(a) * value + BigInt(b) * im[configuration][at][column])),
  );

export const wordFormat = ({ of }: RealProduct, input: WordFormat): WordFormat =>
  of === 'sum' ? formatOf(scaleRange(rangeOf(input), 2n)) : input;
