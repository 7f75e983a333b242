import type { Range } from '../../numeric/word.js';
import { hasRates, type RateFacts } from '../../spec/rates.js';
import { type Resampler, wordNames } from '../../spec/resampler.js';
import type { Folding } from '../../spec/rhythm.js';
import type { Scaling } from '../../spec/scaling.js';
import type { SpecSignal } from '../../spec/spec.js';
import { stepController } from '../../stream/steps.js';
import type { Controller } from '../../stream/stream.js';
import type { CoreRequest } from '../request.js';
import type { Stage } from '../stage.js';
import type { Timetable } from './timetable.js';

export interface FilterJob {
  readonly request: CoreRequest;
  readonly resampler: Resampler;
  /** For each part of a result: from its exact sum to its word on the port, and every value of that sum. */
  readonly scalings: readonly Scaling[];
  readonly ranges: readonly Range[];
}

/** A stage of a filter, with how its steps meet the stream. */
export interface FilterStage extends Stage {
  readonly kind: RateFacts['form'];
  readonly table: Timetable;
  readonly folding: Folding;
  /** Where the totals are exact: what each is more than its sum. */
  readonly added?: readonly bigint[];
}

export const lanesOf = ({ wordsIn, parts, input }: Resampler): SpecSignal[] =>
  wordNames('x', wordsIn, parts).map((name) => ({ name, format: input }));

export const controllerFor = (
  { request, resampler }: FilterJob,
  folding: Folding,
  inputs: readonly SpecSignal[],
): Controller =>
  stepController(folding, inputs, request.settings, {
    channels: { count: resampler.channels, perBeat: resampler.wordsOut / resampler.parts },
    mayClear: hasRates(request.options),
  });
