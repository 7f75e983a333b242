// From the filter as it was given to a gain, zeros and poles, each a link of at most three terms.

import { type Fraction, quotient, roughLog2, rounded, scaled, times } from '../../input/fraction.js';
import type { IirFilter } from '../../input/iir/read.js';
import { abs, shifted } from '../../numeric/bigint.js';
import { minBy, sumOf } from '../../support/collections.js';
import { badInput } from '../../support/errors.js';
import { type Cascade, type Link, ONE, POINT, type Polynomial, realOf, trimmed } from './cascade.js';
import { factorsOf, polarRoots, withoutUnitZeros } from './roots.js';

const MOST_ORDER = 32;

/** The time of the proof grows with the square of the order, and with how long the slowest pole rings. */
const leastDistance = (order: number): number => Math.max(1e-5, 2e-7 * order ** 2);

/** What doubles cannot tell from the unit circle. */
const ON_THE_CIRCLE = 1e-13;
/** Bits below the largest coefficient: a remainder that is only the rounding of doubles, and one that is none. */
export const ZERO_SLACKS = [30, POINT - 32];
/** A coefficient so many bits below the largest of its section changes no word. */
const NEGLIGIBLE_BITS = 100;
const MOST_GAIN_BITS = 64;

const lengthOf = (all: readonly Fraction[]): number => 1 + all.findLastIndex(({ top }) => top !== 0n);

export const orderOf = ({ sections }: IirFilter): number =>
  Math.max(...(['numerator', 'denominator'] as const).map((side) => sumOf(sections, (one) => lengthOf(one[side]) - 1)));

const over = (all: readonly Fraction[], first: Fraction): Polynomial =>
  trimmed(all.map((value) => rounded(scaled(quotient(value, first), POINT))));

/** Refuses what is beyond the limits. */
export function checkFilter(filter: IirFilter): void {
  const order = orderOf(filter);
  if (filter.gain.top === 0n || filter.sections.some(({ numerator }) => lengthOf(numerator) === 0))
    throw badInput('empty', 'the filter is zero: so is its gain, or the b of a section');
  if (order > MOST_ORDER)
    throw badInput('too-large', `the filter has order ${order}, and at most ${MOST_ORDER} is allowed`, {
      help: 'build it as two filters in a row',
    });
  for (const [at, { denominator }] of filter.sections.entries()) {
    const radius = Math.max(0, ...polarRoots(over(denominator, denominator[0])).map((root) => root.radius));
    const pole = `section ${at + 1} has a pole`;
    if (!(radius < 1 - ON_THE_CIRCLE))
      throw badInput('unstable', `${pole} at radius ${Number(radius.toPrecision(9))}, on or outside the unit circle`, {
        help:
          denominator.length > 3
            ? 'b and a of a high order lose their poles to rounding; export second-order sections'
            : 'check the signs of a1 and a2 with mcmgen read --iir; --feedback sets them',
      });
    if (1 - radius < leastDistance(order))
      throw badInput(
        'pole-too-near',
        `${pole} ${(1 - radius).toPrecision(2)} from the unit circle, and order ${order} allows no less than ${leastDistance(order).toPrecision(2)}`,
        { help: 'run the filter at a lower sample rate' },
      );
  }
}

/** Whether a polynomial stays whole. A comb has few terms, and each of its factors would have as many. */
const isShort = (all: readonly Fraction[], keepsCombs: boolean): boolean =>
  (keepsCombs ? all.filter(({ top }) => top !== 0n).length : lengthOf(all)) <= 3;

/** `given` over one of its coefficients, in factors. */
function zerosOf(
  given: readonly Fraction[],
  slack: number,
  keepsCombs: boolean,
): { factors: Polynomial[]; gain: Fraction } {
  const largest = minBy(
    given.filter(({ top }) => top !== 0n),
    (value) => -roughLog2(value),
  );
  const isWithin = (bits: number) => (value: Fraction) =>
    value.top !== 0n && roughLog2(value) >= roughLog2(largest) - bits;
  if (isShort(given, keepsCombs)) {
    const gain = given.find(isWithin(4)) ?? largest;
    return { factors: [over(given, gain)], gain };
  }
  const delay = given.findIndex(isWithin(slack === ZERO_SLACKS[0] ? 48 : NEGLIGIBLE_BITS));
  const { units, rest } = withoutUnitZeros(over(given.slice(delay), given[delay]), slack);
  let gain = given[delay];
  // A zero far outside the circle would give its factor a huge coefficient.
  const others = factorsOf(rest).map((factor) => {
    const last = factor[factor.length - 1];
    if (abs(last) <= shifted(ONE, 4)) return factor;
    gain = times(gain, { top: last, bottom: ONE });
    return factor.map((value) => shifted(value, POINT) / last);
  });
  return { factors: [...Array<Polynomial>(delay).fill([0n, ONE]), ...units, ...others], gain };
}

/** The gain comes first, and lies near 1. `slack` is one of `ZERO_SLACKS`. */
export function cascadeOf(filter: IirFilter, slack: number, keepsCombs = false): Cascade {
  let { gain } = filter;
  const links = filter.sections.flatMap(({ numerator, denominator }): Link[] => {
    const [zeros, poles] = [zerosOf(numerator, slack, keepsCombs), over(denominator, denominator[0])];
    gain = times(gain, quotient(zeros.gain, denominator[0]));
    return [
      ...zeros.factors.map((b) => ({ b, a: [ONE] })),
      ...(isShort(denominator, keepsCombs) ? [poles] : factorsOf(poles)).map((a) => ({ b: [ONE], a })),
    ].filter(({ b, a }) => b.length + a.length > 2);
  });
  const rough = roughLog2(gain);
  const exponent = rough + Math.round(Math.log2(Math.abs(realOf(rounded(scaled(gain, POINT - rough))))));
  return { links: [{ b: [rounded(scaled(gain, POINT - exponent))], a: [ONE] }, ...links], exponent };
}

/** `peak` is the greatest magnitude of the response, and `results` that of y. */
export function checkGain(peak: number, results: number): void {
  const gain = `the gain of the filter peaks at ${peak.toPrecision(3)}`;
  const help = 'check that the file has the gain that belongs to its sections; --output-shift scales y down';
  if (!(peak < 2 ** MOST_GAIN_BITS)) throw badInput('too-large', `${gain}, above 2^${MOST_GAIN_BITS}`, { help });
  if (results < 1)
    throw badInput('empty', `${gain}, so y would stay below its last bit`, {
      help: 'check the gain with mcmgen read --iir, or give x more bits',
    });
}
