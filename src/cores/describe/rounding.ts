// What the header and the report say about the rounding of a core whose error is proved from end to end.

import { abs } from '../../numeric/bigint.js';
import type { Range } from '../../numeric/word.js';
import type { Scaling, ScalingOptions } from '../../spec/scaling.js';
import type { ScalingFacts } from '../facts.js';
import { describeBound, describeLimits, inUnits, ROUNDING_WORDS, roundedUp } from './scaling.js';

/** `error` is at the scale of the exact sum, which `scaling.shift` gives. `gain` is that of a constant x. */
export function roundingFacts(
  scaling: Scaling,
  { min, max }: Range,
  gain: number,
  { overflow = 'saturate' }: ScalingOptions,
): ScalingFacts {
  const { shift, round, canOverflow } = scaling;
  return {
    binaryPoint: -shift || 0,
    droppedBits: shift,
    round,
    overflow,
    canOverflow,
    maxError: roundedUp(inUnits(abs(min) > abs(max) ? abs(min) : abs(max), shift)),
    meanError: Number(inUnits(min + max, shift + 1).toFixed(6)) || 0,
    gainRange: [gain, gain],
  };
}

/** Empty sentences stand for what does not apply. */
export function describeRounding(facts: ScalingFacts, options: ScalingOptions): string[] {
  const { droppedBits, round, maxError, canOverflow } = facts;
  return [
    droppedBits > 0 ? `y is that sum over 2^${droppedBits}, ${ROUNDING_WORDS[round]}.` : '',
    maxError > 0 ? describeBound(maxError) : 'Exact.',
    ...describeLimits(canOverflow, options),
  ];
}
