// Every product at once, on one digit of the samples a step. The weights never change, so the adders are those of a
// constant matrix, and only a few bits wide: distributed arithmetic, with an adder graph in place of its tables.
import {
  configurationsOf,
  hasComplexTaps,
  productsOf,
  type Resampler,
  resultsPerPeriod,
  wordNames,
} from '../../spec/resampler.js';
import { isZero, namesFor, type Sums } from '../../spec/spec.js';
import { range } from '../../support/collections.js';
import { direct, directInPairs } from '../direct.js';
import { withSharedSums } from '../factored.js';
import type { NamedForm } from '../parallel.js';
import { mayReshape } from '../request.js';
import { searchesFor } from '../searches.js';
import type { FilterJob, FilterStage } from './job.js';
import { operandsFor, type SampleStream } from './operands.js';
import { type StepSums, serialStage } from './stage.js';
import { fewestClocks, type Timetable, windowSteps } from './timetable.js';

/** Results that are summed side by side each need an accumulator and a register, so more than this seldom pay. */
const MOST_RESULTS = 64;
/** The sample of each product is planned for each step of the period. */
const MOST_PLANNED = 2 ** 23;

/** All windows must have the same weights, so the phases of an interpolator share one. Undefined if that cannot be. */
export function digitTimetable(resampler: Resampler, clocks: number): Timetable | undefined {
  const { input, up, beatsOut } = resampler;
  const bitsFor = (length: number): number => Math.ceil(input.width / length);
  const most = Math.min(clocks, input.width);
  const table =
    (up === 1 ? fewestClocks(resampler, most, 1, bitsFor) : undefined) ??
    (resultsPerPeriod(resampler) <= MOST_RESULTS * resampler.parts
      ? fewestClocks(resampler, most, beatsOut, bitsFor)
      : undefined);
  if (!table) return undefined;
  const products = table.beatsPerGive * resampler.wordsOut * Math.ceil(resampler.re.length / up);
  if (products * table.steps > MOST_PLANNED) return undefined;
  return { ...table, length: Math.ceil(input.width / bitsFor(table.length)) };
}

export function digitStages(job: FilterJob, table: Timetable): FilterStage[] {
  const { resampler, request } = job;
  const results = table.beatsPerGive * resampler.wordsOut;
  const bits = Math.ceil(resampler.input.width / table.length);
  const windows = range(table.gives.length).map((window) => windowSteps(table, window));
  const places = Array<number>(table.steps).fill(0);
  for (const steps of windows) for (const [at, step] of steps.entries()) places[step] = table.length - 1 - at;

  const streams: SampleStream[] = [];
  const rows = range(results).map((output) => {
    const products = windows.map((_, window) =>
      productsOf(resampler, window * results + output)
        .filter((product) => !isZero(product))
        .sort((a, b) => b.sample - a.sample),
    );
    return products[0].map(({ weights }, at) => {
      const stream = Array<number | undefined>(table.steps).fill(undefined);
      for (const [window, steps] of windows.entries())
        for (const step of steps) stream[step] = products[window][at].sample;
      return { stream: streams.push(stream) - 1, weights };
    });
  });

  const digits = table.length > 1 ? { bits, places } : undefined;
  const { operands, readings } = operandsFor(streams, resampler, table, !digits);
  const format = digits ? { width: bits, signed: false } : resampler.input;
  const sums: Sums = {
    configurations: configurationsOf(resampler),
    selTravels: false,
    inputs: namesFor(digits ? 'digit' : 'sample', operands.length).map((name) => ({ name, format })),
    outputs: wordNames('y', results, resampler.parts).map((name, output) => ({
      name,
      taps: rows[output].map(({ stream, weights }) => ({ ...readings[stream], weights })),
    })),
  };
  const steps: StepSums = {
    kind: digits ? 'serial digits' : 'parallel',
    table,
    operands,
    digits,
    phases: places.map(() => 0),
    sums,
  };
  const shared = mayReshape(request) ? withSharedSums(sums) : undefined;
  const forms: NamedForm[] = [
    { form: direct, structure: 'direct' },
    ...(hasComplexTaps(resampler) ? [{ form: directInPairs, structure: 'direct' } as const] : []),
    ...(shared ? [{ form: shared.form, structure: 'direct', sharedSums: shared.count } as const] : []),
  ];
  // Narrow adders have cheap registers, so a graph of the least depth pays only where the latency is bound.
  const { clock, latency, maxDepth } = request.settings;
  const searches = searchesFor(request).filter(
    (search) => clock === undefined || latency !== undefined || search.maxDepth === maxDepth,
  );
  return forms.map((form) => ({ ...serialStage(job, steps, form), searches }));
}
