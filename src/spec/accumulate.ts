// Rewrites sums that give a part of each result in each step into loops that add the parts up, and round the totals.

import { bitLength, shifted } from '../numeric/bigint.js';
import {
  addRanges,
  decodeWord,
  formatOf,
  type Range,
  rangeOf,
  scaleRange,
  shiftRangeDown,
  type WordFormat,
  ZERO_RANGE,
} from '../numeric/word.js';
import { range } from '../support/collections.js';
import { now, SpecBuilder, type Weighted } from './builder.js';
import { exactScaling, isInexact, roundedDownFrom, type Scaling, spareError } from './scaling.js';
import { exactRange, type Reading, type Spec, type Sums } from './spec.js';

export interface Accumulation {
  /** The steps of one result. */
  readonly length: number;
  /** For each sum: from its exact total to its word on the port, and every value of that total. */
  readonly scalings: readonly Scaling[];
  readonly ranges: readonly Range[];
  /** An adder in a loop cannot be cut by a schedule, so for a fast clock it is built of limbs, each with its own loop. */
  readonly limbs: number;
  /** Each sum is one equation with its loop, as the adder of a DSP block has it. */
  readonly isFused?: boolean;
  /** Before each later part the total moves up by so many bits. Only with one limb. */
  readonly digitBits?: number;
  /** What the digits make each total too high. Without it, an input gives the top digits of each start. */
  readonly offsets?: readonly bigint[];
}

export interface Accumulated {
  /** Its inputs are those of the sums, then the flag of a result's first step, and with digits those of the starts. */
  readonly spec: Spec;
  /** The signals that hold the given sums. */
  readonly parts: readonly number[];
  /** What each total is more than the exact one, the errors of its parts aside. */
  readonly added: readonly bigint[];
}

/** What each part may be off by: an equal share of what the last rounding leaves of the bound. */
function shareOf(scaling: Scaling, { length, digitBits, isFused }: Accumulation): bigint {
  // An error in a high digit would count thousands of times.
  return isInexact(scaling) && !digitBits && !isFused ? spareError(scaling) / BigInt(length) : 0n;
}

/** The middle of the constants with which rounding down keeps to the bound. The total has no bits below `low`. */
function constantFor({ bias, shift, round, error }: Scaling, inner: Range, low: number): bigint {
  if (round === 'convergent') return bias + error.max;
  const least = bias + error.min - inner.min + shifted(1n, shift) - shifted(1n, low);
  const [first, last] = [-shifted(-least, -low), shifted(bias + error.max - inner.max, -low)];
  return shifted((first + last) >> 1n, low);
}

/** What is left to do for a total that holds its constant. Its range is shown over a period, so here it counts as modular. */
function lastRounding(scaling: Scaling, added: bigint): Scaling {
  const rest =
    scaling.round === 'convergent' ? { ...scaling, bias: scaling.bias - added } : roundedDownFrom(scaling, 0n);
  return { ...rest, overflow: 'modular' };
}

function partScaling(exact: Range, share: bigint, low: number, error?: Range): Scaling {
  if (share === 0n) return exactScaling(exact);
  const values = shiftRangeDown({ min: exact.min - share, max: exact.max + share }, low);
  const bound = error ? { error } : { error: { min: -share, max: 0n }, floats: true };
  return { ...exactScaling(values), shift: low, round: 'bounded', ...bound };
}

interface Loop {
  readonly name: string;
  readonly format: WordFormat;
  readonly isFirst: Reading;
  readonly start: bigint;
}

function addTotal(spec: SpecBuilder, { name, format }: Loop, base: number, part: number): number {
  return spec.modular(`${name}_total`, spec.taps([base, part].map((signal): Weighted => [1n, signal])), format);
}

function inOnePiece(spec: SpecBuilder, loop: Loop, part: number): number {
  const { name, format, isFirst, start } = loop;
  const sofar = { signal: spec.next + 1, delay: 1 };
  const base = spec.choice(`${name}_base`, isFirst, [sofar, decodeWord(start, format)], rangeOf(format));
  return addTotal(spec, loop, base, part);
}

/** The low digits of the start come in with those of the samples. */
function byDigits(
  spec: SpecBuilder,
  loop: Loop,
  part: number,
  bits: number,
  digit: number,
  start: Reading | bigint,
): number {
  const { name, format, isFirst } = loop;
  const taps = spec.taps([
    [1n, digit],
    [shifted(1n, bits), spec.next + 2, 1],
  ]);
  const moved = spec.modular(`${name}_moved`, taps, format);
  const base = spec.choice(`${name}_base`, isFirst, [now(moved), start], rangeOf(format));
  return addTotal(spec, loop, base, part);
}

function inLimbs(spec: SpecBuilder, { name, format, isFirst, start }: Loop, part: number, limbs: number): number {
  const borderOf = (limb: number): number => Math.floor((limb * format.width) / limbs);
  const field = (suffix: string, signal: number, low: number, width: number): number =>
    spec.modular(`${name}_${suffix}`, spec.taps([[1n, signal]]), { width, signed: false }, low);
  let carry: Weighted[] = [];
  const pieces = range(limbs).map((limb): Weighted => {
    const [low, width] = [borderOf(limb), borderOf(limb + 1) - borderOf(limb)];
    const term = field(`term${limb}`, part, low, width);
    const sofar = { signal: spec.next + 2, delay: 1 };
    const first = BigInt.asUintN(width, shifted(start, -low));
    const base = spec.choice(`${name}_base${limb}`, isFirst, [sofar, first], rangeOf({ width, signed: false }));
    const sum = spec.exact(`${name}_sum${limb}`, spec.taps([[1n, base], [1n, term], ...carry]));
    const kept = field(`limb${limb}`, sum, 0, width);
    carry = limb < limbs - 1 ? [[1n, field(`carry${limb}`, sum, width, 1)]] : [];
    return [shifted(1n, low), kept];
  });
  return spec.modular(`${name}_total`, spec.taps(pieces), format);
}

/** `errors` are those of the parts, once their low columns are cut. Until then each part's error floats. */
export function accumulated(sums: Sums, how: Accumulation, errors?: readonly Range[]): Accumulated {
  const { length, scalings, ranges, limbs, isFused, digitBits, offsets } = how;
  const plans = sums.outputs.map(({ name }, at) => {
    const scaling = scalings[at];
    const share = shareOf(scaling, how);
    const low = Math.max(0, Math.min(scaling.shift, bitLength(share + 1n) - 2));
    const added = constantFor(scaling, scaleRange(errors?.[at] ?? ZERO_RANGE, BigInt(length)), low);
    const [least, most] = [scaling.bias + scaling.error.min, scaling.bias + scaling.error.max];
    const more = share > 0n ? { min: least, max: most } : { min: added, max: added };
    return { name, share, low, added, format: formatOf(shiftRangeDown(addRanges(ranges[at], more), low)) };
  });
  const starts = digitBits
    ? [
        ...plans.map(({ name }) => ({ name: `${name}_start_digit`, format: { width: digitBits, signed: false } })),
        ...(offsets ? [] : plans.map(({ name, format }) => ({ name: `${name}_start`, format }))),
      ]
    : [];
  const flag = { name: 'restarts', format: { width: 1, signed: false } };
  const spec = new SpecBuilder([...sums.inputs, flag, ...starts], sums.configurations);
  const loops = plans.map(({ name, format, added, low }) => ({
    name,
    format,
    isFirst: now(sums.inputs.length),
    start: shifted(added, -low),
  }));

  let parts: number[];
  let totals: number[];
  if (isFused) {
    const bases = loops.map(({ name, format, isFirst, start }) => {
      const sofar = { signal: spec.next + loops.length, delay: 1 };
      return spec.choice(`${name}_base`, isFirst, [sofar, decodeWord(start, format)], rangeOf(format));
    });
    parts = loops.map(({ name, format }, at) =>
      spec.modular(`${name}_total`, [...sums.outputs[at].taps, ...spec.taps([[1n, bases[at]]])], format),
    );
    totals = parts;
  } else {
    parts = sums.outputs.map((sum, at) => {
      const scaling = partScaling(exactRange(sums, sum), plans[at].share, plans[at].low, errors?.[at]);
      return spec.add({ ...sum, name: `${sum.name}_part`, scaling });
    });
    totals = loops.map((loop, at) => {
      if (digitBits) {
        const digit = sums.inputs.length + 1 + at;
        const start = offsets
          ? decodeWord(shifted(loop.start - offsets[at], -digitBits * (length - 1)), loop.format)
          : now(digit + loops.length);
        return byDigits(spec, loop, parts[at], digitBits, digit, start);
      }
      return limbs > 1 ? inLimbs(spec, loop, parts[at], limbs) : inOnePiece(spec, loop, parts[at]);
    });
  }
  const outputs = plans.map(({ name, low, added }, at) =>
    spec.add({ name, taps: spec.taps([[shifted(1n, low), totals[at]]]), scaling: lastRounding(scalings[at], added) }),
  );
  return { spec: spec.finish(outputs), parts, added: plans.map(({ added }) => added) };
}
