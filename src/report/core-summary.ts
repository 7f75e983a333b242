import { describeBands, describeStage } from '../cores/describe/resample.js';
import { describeWords } from '../cores/describe/words.js';
import type { ChainFacts, CoreFacts, ScalingFacts } from '../cores/facts.js';
import { counted } from '../support/text.js';

const short = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(6)));

const describeRange = ([least, most]: readonly [number, number]): string =>
  least === most ? `${short(least)}` : `${short(least)} to ${short(most)}`;

/** Only a filter has one gain. */
function describeScale({ gainRange, realGainRange, binaryPoint }: ScalingFacts, isFilter: boolean): string | undefined {
  const gain = isFilter ? `gain ${describeRange(realGainRange ?? gainRange)} at DC` : '';
  if (!realGainRange && (isFilter || binaryPoint === 0)) return gain || undefined;
  const scale =
    binaryPoint === 0
      ? 'y has the binary point of x'
      : `y is the result ${binaryPoint < 0 ? 'over' : 'times'} 2^${Math.abs(binaryPoint)}`;
  return isFilter ? `${gain}; ${scale}` : scale;
}

function describeError({
  round,
  droppedBits,
  maxError,
  meanError,
  maxRealError = 0,
}: ScalingFacts): string | undefined {
  const shown = (bound: number): number => Math.ceil(1000 * bound) / 1000;
  const againstReals =
    shown(maxRealError) > shown(maxError) ? `; at most ${shown(maxRealError)} against the real constants` : '';
  if (droppedBits === 0 && round !== 'bounded' && maxError === 0)
    return maxRealError ? 'exact for the rounded constants' : 'y is exact';
  return `error in last bits of y: at most ${shown(maxError)} (proved), mean ${Number(meanError.toFixed(3))}${againstReals}`;
}

/** What the search chose, beside the multiplier blocks. */
export function describeChoices({ filter, iir, cic, goertzel, rates, scaling }: CoreFacts): string[] {
  return [
    filter && `the ${filter.structure} form, with ${counted(filter.structuralAdders, 'more adder')}`,
    rates && rates.clocksPerResult > 1 ? `${rates.form}: ${rates.clocksPerResult} clocks for a result` : undefined,
    iir?.links.map(({ name, width }) => `${name} in ${width} bits`).join(', '),
    cic &&
      `integrators of ${cic.integratorBits.join(', ') || 'no'} bits, combs of ${cic.combBits.join(', ') || 'no'} bits`,
    goertzel &&
      `${counted(goertzel.loops, 'loop')} of ${goertzel.stateBits} bits, with constants of ${counted(goertzel.constantBits, 'fraction bit')}`,
    scaling?.movedConstants &&
      `${counted(Object.keys(scaling.movedConstants).length, 'constant')} moved within the error; the counts of adders are for those built`,
  ].filter((line) => line !== undefined);
}

function describeRates(rates: CoreFacts['rates']): string {
  if (!rates) return '';
  const { beatsIn, beatsOut, clocksPerBeat } = rates;
  return `; ${counted(beatsIn, 'beat')} in and ${beatsOut} out in ${counted(clocksPerBeat * Math.max(beatsIn, beatsOut), 'clock')}`;
}

function describeChain({ stages, beatsIn, beatsOut, clocks }: ChainFacts): string[] {
  return [
    ...stages.flatMap((stage) => [
      `stage ${stage.name}: y is ${describeWords(stage.outputs)}; latency ${counted(stage.latency, 'clock')}`,
      ...describeFacts(stage).map((line) => `  ${line}`),
    ]),
    ...(clocks === undefined || clocks === 1
      ? []
      : [`${counted(beatsIn, 'beat')} in and ${beatsOut} out take ${short(clocks)} clocks`]),
  ];
}

/** What a core adds to the summary of the report. */
export function describeFacts({
  net,
  resample,
  chain,
  cic,
  goertzel,
  scaling,
  filter,
  iir,
  video,
  rates,
  reload,
  partial,
}: CoreFacts): string[] {
  return [
    ...(net?.layers ?? []).map(
      ({ operator, name, weights, adders, share }) =>
        `${operator} ${JSON.stringify(name)}: ${weights > 0 ? `${counted(weights, 'weight')}, ` : ''}${counted(adders, 'adder')}, ${Math.round(100 * share)}% of the area`,
    ),
    ...(chain && !resample ? describeChain(chain) : []),
    filter && !video ? counted(filter.taps, 'tap') + describeRates(rates) : undefined,
    iir && `order ${iir.order}`,
    cic && `order ${cic.order}${describeRates(rates)}`,
    goertzel &&
      `${counted(goertzel.bins.length, 'bin')} of ${goertzel.length} samples; a sample takes ${counted(goertzel.clocksPerSample, 'clock')}`,
    video && `video: lines of ${counted(video.outputWidth, 'result')}, border ${video.border}`,
    ...(resample
      ? [
          ...(chain?.stages ?? []).map(describeStage),
          ...describeBands(resample),
          `error in last bits of y: at most ${resample.maxError} (proved)`,
        ]
      : []),
    scaling && describeScale(scaling, (filter ?? iir ?? cic) !== undefined),
    scaling && describeError(scaling),
    scaling?.canOverflow
      ? `a result that y cannot hold ${scaling.overflow === 'wrap' ? 'wraps' : 'saturates'}`
      : undefined,
    reload && `a reload takes ${reload.cycles} clocks; ${counted(reload.cfglut5, 'CFGLUT5 cell')}`,
    partial &&
      `the largest of ${partial.modules.length} modules: ${counted(partial.frames, 'frame')} of ${partial.family}, loaded in ${partial.loadMicroseconds} us`,
  ].filter((line) => line !== undefined);
}
