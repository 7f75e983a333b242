// What the header and the report say about the way from the exact sums to the ports.

import type { Proved } from '../../choose/choose.js';
import type { OutputError } from '../../dataflow/verify/sums.js';
import type { CoreRequest, Residues } from '../../forms/request.js';
import { abs } from '../../numeric/bigint.js';
import type { Problem } from '../../problem/problem.js';
import { isInexact, type Scaling, type ScalingOptions } from '../../spec/scaling.js';
import { exactRange, type Sums } from '../../spec/spec.js';
import { maxOf, minBy, minOf, range } from '../../support/collections.js';
import { counted } from '../../support/text.js';
import type { ScalingFacts } from '../facts.js';

/** `value / 2^shift`, for any size of either. */
export const inUnits = (value: bigint, shift: number): number => Number((value << 60n) >> BigInt(shift)) / 2 ** 60;

const DIGITS = 1e6;

export const roundedUp = (bound: number): number => Math.ceil(DIGITS * bound) / DIGITS;

/** The sums that the ports give for these constants. Its outputs take those of the core in turn. */
export type SumsFor = (re: Problem['matrices'], im?: Problem['matrices']) => Sums;

/** Residues pass through `SumsFor` as integers with so many fraction bits. */
const RESIDUE_BITS = 60;

/** With what the rounding of the constants and of the bias can add. */
function realErrorOf(
  errors: readonly OutputError[],
  shift: number,
  { residues, imaginary, biases }: CoreRequest,
  sumsFor: SumsFor,
): number {
  const asIntegers = (all: Residues = []): Problem['matrices'] =>
    all.map((rows) => rows.map((row) => row.map((residue) => BigInt(Math.round(residue * 2 ** RESIDUE_BITS)))));
  const sums = sumsFor(asIntegers(residues), imaginary && asIntegers(imaginary.residues));
  return maxOf(sums.outputs.entries(), ([output, sum]) => {
    const [{ min, max }, error] = [exactRange(sums, sum), errors[output % errors.length]];
    const ofBias = (biases?.[output % biases.length].residue ?? 0) / 2 ** shift;
    const [low, high] = [min, max].map((end) => inUnits(end, shift + RESIDUE_BITS) + ofBias);
    return Math.max(high + inUnits(error.max, shift), -low - inUnits(error.min, shift));
  });
}

/** For each configuration, output and input: the weights of all delays together. */
function steadyGains({ configurations, inputs, outputs }: Sums): bigint[][] {
  return range(configurations).flatMap((configuration) =>
    outputs.map(({ taps }) => {
      const gains = inputs.map(() => 0n);
      for (const { signal, weights } of taps) gains[signal] += weights[configuration];
      return gains;
    }),
  );
}

/** Of the complex numbers that a row of their real form holds. */
const magnitudesOf = (row: readonly bigint[]): number[] =>
  range(row.length / 2).map((at) => Math.hypot(Number(row[2 * at]), Number(row[2 * at + 1])));

function scalingFacts(
  { datapath, errors }: Proved,
  scalings: readonly Scaling[],
  request: CoreRequest,
  sumsFor: SumsFor,
): ScalingFacts {
  const {
    residues,
    problem,
    imaginary,
    options: { overflow = 'saturate' },
  } = request;
  const sums = sumsFor(problem.matrices, imaginary?.matrices);
  const [{ shift, round }] = scalings;
  const means = errors.flatMap((error) => error.means.map((mean) => mean / 2 ** shift));
  const gains = steadyGains(sums).flatMap((row) => (request.imaginary ? magnitudesOf(row) : row.map(Number)));
  const gainsOver = (bits: number): [number, number] => [
    minOf(gains, (gain) => gain) / 2 ** bits,
    maxOf(gains, (gain) => gain, -Infinity) / 2 ** bits,
  ];
  return {
    binaryPoint: request.fracBits - shift,
    droppedBits: shift,
    round,
    overflow,
    canOverflow: scalings.some(({ canOverflow }) => canOverflow),
    maxError: roundedUp(maxOf(errors, ({ min, max }) => inUnits(abs(min) > abs(max) ? abs(min) : abs(max), shift))),
    meanError: Math.round(DIGITS * minBy(means, (mean) => -Math.abs(mean))) / DIGITS || 0,
    ...(residues && { maxRealError: roundedUp(realErrorOf(errors, shift, request, sumsFor)) }),
    ...(datapath.moves && {
      movedConstants: Object.fromEntries([...datapath.moves].map((pair) => pair.map(String))),
    }),
    gainRange: gainsOver(shift),
    ...(request.residues && { realGainRange: gainsOver(request.fracBits) }),
  };
}

/** The facts that hold for all of several cores with one output stage. */
export function worstFacts(all: readonly ScalingFacts[]): ScalingFacts {
  const hull = (ranges: readonly (readonly [number, number])[]): [number, number] => [
    minOf(ranges, ([least]) => least),
    maxOf(ranges, ([, most]) => most, -Infinity),
  ];
  const [first] = all;
  const moves = all.flatMap(({ movedConstants = {} }) => Object.entries(movedConstants));
  return {
    ...first,
    maxError: maxOf(all, ({ maxError }) => maxError),
    meanError: minBy(all, ({ meanError }) => -Math.abs(meanError)).meanError,
    ...(moves.length > 0 && { movedConstants: Object.fromEntries(moves) }),
    gainRange: hull(all.map(({ gainRange }) => gainRange)),
    ...(first.realGainRange && {
      maxRealError: maxOf(all, ({ maxRealError = 0 }) => maxRealError),
      realGainRange: hull(all.flatMap(({ realGainRange }) => (realGainRange ? [realGainRange] : []))),
    }),
  };
}

export const ROUNDING_WORDS = {
  truncate: 'rounded down',
  'half-up': 'rounded to nearest, ties up',
  convergent: 'rounded to nearest, ties to even',
  faithful: 'rounded down or up',
  bounded: 'within a bound',
};

export const describeBinaryPoint = (binaryPoint: number): string =>
  binaryPoint === 0
    ? 'Binary point: as in x.'
    : `Binary point: y has ${counted(Math.abs(binaryPoint), 'fraction bit')} ${binaryPoint < 0 ? 'fewer' : 'more'} than x.`;

export const describeBound = (maxError: number): string =>
  `For every input y is off by at most ${maxError} of its last bit (proved).`;

export const describeLimits = (canOverflow: boolean, { relu, outputUnsigned, overflow }: ScalingOptions): string[] => [
  relu || outputUnsigned ? 'A negative result gives 0.' : '',
  canOverflow ? `A result that y cannot hold ${overflow === 'wrap' ? 'wraps' : 'saturates'}.` : '',
];

/** Empty sentences stand for what does not apply. */
function scalingSentences(
  { datapath }: Proved,
  scalings: readonly Scaling[],
  facts: ScalingFacts,
  { options }: CoreRequest,
): string[] {
  const { droppedBits, round, canOverflow, maxError, meanError, maxRealError } = facts;
  const biases = scalings.map(({ bias }) => bias);
  const hasBias = biases.some((bias) => bias !== 0n);
  const isInside = isInexact(scalings[0]);
  const hasFloor = options.relu || options.outputUnsigned;
  return [
    hasBias ? `Bias, added to the sum: ${biases.join(', ')}.` : '',
    droppedBits > 0
      ? `y is that sum over 2^${droppedBits}, ${ROUNDING_WORDS[round]}.`
      : canOverflow || isInside || hasFloor
        ? ''
        : maxRealError
          ? 'Exact for the integers.'
          : 'Exact.',
    isInside ? `${describeBound(maxError)} The mean error is ${meanError}, if the dropped bits are uniform.` : '',
    datapath.moves
      ? `Within that bound it multiplies by ${[...datapath.moves].map(([given, built]) => `${built} for ${given}`).join(', ')}.`
      : '',
    maxRealError === undefined ? '' : `Against the real constants y is off by at most ${maxRealError} of its last bit.`,
    ...describeLimits(canOverflow, options),
  ];
}

function scalingNotes(
  { binaryPoint, droppedBits, round, maxError, maxRealError = 0 }: ScalingFacts,
  { options, residues }: CoreRequest,
): string[] {
  const isScaleChosen = options.outputWidth !== undefined && options.outputShift === undefined && binaryPoint !== 0;
  const isLimitMeant = options.outputUnsigned || options.relu;
  const isCoarse = droppedBits > 0 && (round === 'faithful' || round === 'bounded') && maxRealError > maxError + 1;
  return [
    isScaleChosen && residues
      ? `as an integer, y is 2^${binaryPoint} times the real result; --keep-scale gives it the binary point of x`
      : '',
    isScaleChosen && !residues && isLimitMeant
      ? `y is the sum over 2^${droppedBits}, so that the largest fits; --keep-scale keeps the low bits instead`
      : '',
    isCoarse
      ? `against the real constants y can be off by ${maxRealError} of its last bit; a larger --coeff-width lowers that`
      : '',
  ].filter(Boolean);
}

/** `scalings` are those of the core's outputs, and `request` has the constants as they were given. */
export function describeScaling(
  core: Proved,
  scalings: readonly Scaling[],
  request: CoreRequest,
  sumsFor: SumsFor,
): { facts: ScalingFacts; sentences: string[]; notes: string[] } {
  const facts = scalingFacts(core, scalings, request, sumsFor);
  return { facts, sentences: scalingSentences(core, scalings, facts, request), notes: scalingNotes(facts, request) };
}
