// The stages that are worth building for a filter at any rates.

import type { Structure } from '../spec/options.js';
import { hasRates, notWithRates, rateFlags } from '../spec/rates.js';
import { configurationsOf, hasComplexTaps, periodSums, resultsPerPeriod, sidesOf } from '../spec/resampler.js';
import { EVERY_STEP, unfolded } from '../spec/rhythm.js';
import { badInput } from '../support/errors.js';
import { withSharedSums } from './factored.js';
import { parallelForms } from './parallel.js';
import type { BuildRequest } from './request.js';
import { digitStages, digitTimetable } from './serial/digits.js';
import { controllerFor, type FilterJob, type FilterStage } from './serial/job.js';
import { verifyResampling } from './serial/proof.js';
import { tapOrderOf } from './serial/tap-order.js';
import { tapStages } from './serial/taps.js';
import { type Stage, stageOf } from './stage.js';

const [MOST_STEPS, MOST_PRODUCTS] = [2 ** 18, 2 ** 21];

/** The most clocks, up to those allowed, that a beat can use within the limit on a period. */
function usableClocks({ resampler, request: { options } }: FilterJob): number {
  const { re, up, beatsIn, beatsOut } = resampler;
  const [beats, terms] = [Math.max(beatsIn, beatsOut), Math.ceil(re.length / up)];
  const sizes = [
    ['clocks', beats, MOST_STEPS],
    [
      'products',
      resultsPerPeriod(resampler) * terms * sidesOf(resampler).length * configurationsOf(resampler),
      MOST_PRODUCTS,
    ],
  ] as const;
  for (const [noun, count, most] of sizes)
    if (count > most && hasRates(options))
      throw badInput(
        'period-too-long',
        `with ${rateFlags(options)} the core repeats only after ${count} ${noun}, and ${most} is the limit`,
        {
          help: 'change the rate in two stages, or split the channels among several cores',
        },
      );
  return Math.min(options.clocksPerSample ?? 1, Math.floor(MOST_STEPS / beats));
}

/** A switchable filter keeps to one form, since the two differ in how a change of `sel` shows. */
export function structureFor({ options, settings }: BuildRequest, configurations: number): Structure | 'auto' {
  const isFree = hasRates(options) || settings.clock !== undefined || settings.dsps;
  const { structure = isFree ? 'auto' : 'transposed' } = options;
  if (configurations === 1) return structure;
  if (!hasRates(options)) return structure === 'auto' ? 'transposed' : structure;
  if (structure !== 'transposed') return 'direct';
  throw notWithRates(
    '--structure transposed',
    options,
    'with --configs each result is wholly that of one filter, as in the direct form',
  );
}

/** A beat in and a beat out in each step. */
function parallelStages(job: FilterJob, structure: Structure | 'auto'): FilterStage[] {
  const { resampler, request } = job;
  const sums = periodSums(resampler);
  const folding = unfolded(sums);
  const scalings = sums.outputs.map((_, at) => job.scalings[at % resampler.parts]);
  const table = { ...EVERY_STEP, length: 1 };
  return parallelForms(sums, request, { structure, isComplex: hasComplexTaps(resampler) }).map((form) => {
    const stage = stageOf(
      { ...sums, selTravels: form.structure === 'transposed' },
      scalings,
      form,
      controllerFor(job, folding, sums.inputs),
    );
    const verify: Stage['verify'] = (errors) => verifyResampling(job, { spec: stage.spec, folding }, errors);
    // Without rates the spec is the definition itself.
    return { ...stage, kind: 'parallel', table, folding, verify: hasRates(request.options) ? verify : undefined };
  });
}

/** Sharing saves more than its controller costs, beyond so many taps and clocks. */
const [MOST_UNSHARED_TAPS, MOST_UNUSED_CLOCKS] = [24, 2];

/** Spare clocks are an offer, so a core that uses none competes too. */
const mayWinUnshared = ({ resampler }: FilterJob, clocks: number): boolean =>
  resampler.re.length <= MOST_UNSHARED_TAPS ||
  clocks <= MOST_UNUSED_CLOCKS ||
  withSharedSums(periodSums(resampler)) !== undefined;

/** A multiplier that serves this many taps is smaller than their adders, however narrow those are. */
const TAPS_SURELY_WIN = 512;

export function filterStages(job: FilterJob): FilterStage[] {
  const { resampler, request } = job;
  const { options } = request;
  const { serial = 'auto', clocksPerSample = 1 } = options;
  const clocks = usableClocks(job);
  const structure = structureFor(request, configurationsOf(resampler));
  const isOneBeat = resampler.beatsIn * resampler.beatsOut === 1;
  if (isOneBeat && clocksPerSample === 1) {
    if (serial !== 'auto')
      throw notWithRates('--serial', { ...options, serial: undefined }, 'that leaves no clock to spare');
    return parallelStages(job, structure);
  }
  if (structure === 'transposed')
    throw notWithRates('--structure transposed', options, 'hardware that is shared in time has the direct form');
  const table = serial === 'taps' ? undefined : digitTimetable(resampler, clocks);
  if (serial === 'digits' && !table)
    throw notWithRates(
      '--serial digits',
      { ...options, serial: undefined },
      'a period has too many results to sum side by side, or too many steps for all its taps',
    );
  if (serial === 'digits' && request.settings.dsps)
    throw notWithRates('--dsps', options, 'a digit is too narrow for a DSP block; give --serial taps');
  const order = serial === 'digits' ? undefined : tapOrderOf(resampler, clocks);
  const usesNone =
    order?.table.steps === 1 || table?.steps === 1 || (isOneBeat && serial === 'auto' && mayWinUnshared(job, clocks));
  return [
    ...(usesNone ? parallelStages(job, structure) : []),
    ...(order && order.table.steps > 1 ? tapStages(job, order) : []),
    ...(table && table.steps > 1 && (order?.table.length ?? 0) < TAPS_SURELY_WIN ? digitStages(job, table) : []),
  ];
}
