// The values that signals in linear loops can take, for every input of any length, in exact arithmetic.
//
// Each signal obeys `divisor s[n] = sum of terms + e[n]`, with `e` anywhere in an interval. Take any finite sequences `u`,
// one for each equation, convolve each equation with its own, and add them up. That gives the identity
//
//     2^bits target = sum of (u * e) + sum of (r * s),
//
// in which `r` is what the `u` miss of being the true impulse responses: their rounding, and all of their tail. So a
// simulation that is cut short still gives a bound, once the peak of each `s` is known. That of the target itself follows
// by induction over time, as soon as its own `r` sums to less than 1, which also proves the loop stable.

import { abs, bitLength, shifted } from '../numeric/bigint.js';
import { addRanges, type Range, scaleRange, unionRanges, ZERO_RANGE } from '../numeric/word.js';
import { maxOf } from '../support/collections.js';
import type { Reading } from './spec.js';

/** Errors and bounds here have so many fraction bits. */
export const FINE_BITS = 192;

export const fine = ({ min, max }: Range): Range => ({ min: shifted(min, FINE_BITS), max: shifted(max, FINE_BITS) });

/** A signal that starts from zero. It reads earlier ones, and itself with a delay. An input has no terms, only an error. */
export interface Recurrence {
  /** Positive. */
  readonly divisor: bigint;
  readonly terms: readonly (Reading & { readonly weight: bigint })[];
  readonly error: Range;
  /** The tail may add `2^-tailBits` to its bound. By default it may add a small part of that bound. */
  readonly tailBits?: number;
}

/** The sums of an impulse response: its first value, and the positive and the negative ones after it. */
interface ResponseSums {
  first: bigint;
  positive: bigint;
  negative: bigint;
}

/** How one signal answers the errors of each equation up to its own, times `2^bits`. */
export interface Response {
  readonly bits: number;
  readonly sums: readonly Readonly<ResponseSums>[];
  /** The sum of the magnitudes of each `r`. */
  readonly residuals: readonly bigint[];
}

/** The part of a bound that its tail may be. */
export const RELATIVE_TAIL_BITS = 9;
const GUARD_BITS = 128;
/** A loop that has not died down after so many samples, or has grown by so many bits, is given up. */
const [MOST_SAMPLES, MOST_GAIN_BITS] = [2 ** 24, 1024];

export const peakOf = ({ min, max }: Range): bigint => (-min > max ? -min : max);

/** Undefined while the tail is too large for a bound. `earlier` are the bounds of the signals before. */
function boundOf(
  { bits, sums, residuals }: Response,
  errors: readonly Range[],
  earlier: readonly Range[],
): { bound: Range; tail: bigint } | undefined {
  let total = ZERO_RANGE;
  sums.forEach(({ first, positive, negative }, signal) => {
    // Before the start there is no error.
    const before = unionRanges(errors[signal], ZERO_RANGE);
    const parts = [scaleRange(errors[signal], first), scaleRange(before, positive), scaleRange(before, negative)];
    total = parts.reduce(addRanges, total);
  });
  const own = residuals[sums.length - 1];
  const room = shifted(1n, bits) - own;
  if (room <= 0n) return undefined;
  const others = residuals.slice(0, -1).reduce((sum, residual, at) => sum + residual * peakOf(earlier[at]), 0n);
  const peak = (peakOf(total) + others) / room + 1n;
  const tail = others + own * peak;
  return {
    bound: { min: shifted(total.min - tail, -bits), max: -shifted(-total.max - tail, -bits) },
    tail: shifted(tail, -bits),
  };
}

/** Runs the transposed network from `target` back to the inputs, until the tail is small. */
function responseOf(network: readonly Recurrence[], target: number, earlier: readonly Range[]): Response | undefined {
  const some = network.slice(0, target + 1);
  const errors = some.map(({ error }) => error);
  const peakBits = (at: number): number => (at < target ? Math.max(0, bitLength(peakOf(earlier[at])) - FINE_BITS) : 0);
  const bits = GUARD_BITS + maxOf(some.keys(), (at) => bitLength(some[at].divisor) + peakBits(at));
  const span = 1 + maxOf(some, ({ terms }) => maxOf(terms, ({ delay }) => delay));
  /** For each signal, what its readers have handed it for the next samples, in a ring. */
  const due = some.map(() => Array<bigint>(span).fill(0n));
  const sums = some.map((): ResponseSums => ({ first: 0n, positive: 0n, negative: 0n }));
  /** Each division leaves less than its divisor. */
  const divisions = some.map(() => 0);
  due[target][0] = shifted(1n, bits);
  for (let sample = 0, nextLook = span; sample < MOST_SAMPLES; sample++) {
    const now = sample % span;
    for (let signal = target; signal >= 0; signal--) {
      if (due[signal][now] === 0n) continue;
      const value = due[signal][now] / some[signal].divisor;
      due[signal][now] = 0n;
      divisions[signal]++;
      if (sample === 0) sums[signal].first = value;
      else if (value > 0n) sums[signal].positive += value;
      else sums[signal].negative += value;
      for (const term of some[signal].terms) due[term.signal][(now + term.delay) % span] += term.weight * value;
    }
    if (sample < nextLook) continue;
    nextLook += 16 + (sample >> 3);
    const residuals = some.map(({ divisor }, at) =>
      due[at].reduce((sum, rest) => sum + abs(rest), BigInt(divisions[at]) * (divisor - 1n)),
    );
    if (bitLength(residuals[target]) > bits + MOST_GAIN_BITS) break;
    const found = boundOf({ bits, sums, residuals }, errors, earlier);
    if (!found) continue;
    const { tailBits } = some[target];
    const allowed =
      tailBits === undefined ? shifted(peakOf(found.bound), -RELATIVE_TAIL_BITS) : shifted(1n, FINE_BITS - tailBits);
    if (found.tail <= allowed) return { bits, sums, residuals };
  }
  return undefined;
}

/** The response of each signal; undefined if a loop does not die down. */
export function responsesOf(network: readonly Recurrence[]): Response[] | undefined {
  const [responses, bounds]: [Response[], Range[]] = [[], []];
  const errors = network.map(({ error }) => error);
  for (const [target, { terms }] of network.entries()) {
    if (terms.some(({ signal, delay }) => signal > target || (signal === target && delay < 1)))
      throw new Error(`signal ${target} reads one that is not made yet`);
    const response = responseOf(network, target, bounds);
    if (!response) return undefined;
    responses.push(response);
    bounds.push(boundOf(response, errors, bounds)?.bound as Range);
  }
  return responses;
}

/** Every value of each signal, under any `errors`. */
export function boundsOf(responses: readonly Response[], errors: readonly Range[]): Range[] {
  const bounds: Range[] = [];
  for (const response of responses) bounds.push(boundOf(response, errors, bounds)?.bound as Range);
  return bounds;
}
