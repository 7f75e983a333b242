// What the header and the summary say of a chain that was planned from bands.
import type { ScalingOptions } from '../../spec/scaling.js';
import { counted } from '../../support/text.js';
import type { CoreFacts, ResampleFacts, StageFacts } from '../facts.js';
import { paragraph } from './header.js';
import { describeResampling } from './rates.js';
import { describeBound, describeLimits } from './scaling.js';

const short = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Rounded up, since it is a bound. */
const bound = (value: number): number => short(value * (1 + 5e-4), 4);

export const describeBands = ({ bands, sampleRate, interpolate }: ResampleFacts): string[] =>
  bands.map(({ from, to, gain, ripple, deviation }) => {
    const edges = [from, to].map((edge) => short(sampleRate ? (edge * interpolate * sampleRate) / 2 : edge, 10));
    const used = Math.min(bound(deviation), short(ripple, 4));
    return `band ${edges.join(' to ')}${sampleRate ? ' Hz' : ''}: magnitude ${short(gain, 6)}, ripple ${used} of ${short(ripple, 4)} allowed`;
  });

export function describeStage({ name, cic, filter, rates, outputs }: StageFacts): string {
  const { interpolate = 1, decimate = 1, form = 'parallel' } = rates ?? {};
  const changes = [interpolate > 1 && `up ${interpolate}`, decimate > 1 && `down ${decimate}`].filter(Boolean);
  const kind = cic ? `order ${cic.order}` : `${counted(filter?.taps ?? 0, 'tap')}, ${form}`;
  return `${name}: ${[...changes, kind, `${outputs[0].width} bits out`].join(', ')}`;
}

export function resampleContract(
  { resample, equivalentTaps }: Required<Pick<CoreFacts, 'resample' | 'equivalentTaps'>>,
  options: ScalingOptions,
): string[] {
  const { interpolate, maxError, canOverflow } = resample;
  return [
    ...paragraph([
      `${describeResampling(resample)} the ${counted(equivalentTaps.length, 'real')} h that the report has as equivalentTaps.`,
      options.outputShift ? `y is that sum over 2^${options.outputShift}.` : '',
      maxError > 0 ? describeBound(maxError) : 'Exact.',
      ...describeLimits(canOverflow, options),
      'No input makes a word between two stages overflow.',
      `The response of h${interpolate > 1 ? ` over ${interpolate}` : ''} is proved to be:`,
    ]),
    ...describeBands(resample).map((line) => `  ${line}`),
  ];
}
