// The ways to build the multipliers of a Goertzel bank, for the race.

import { errorOfTrace, type WeightSums } from '../../dataflow/verify/trace.js';
import { searchedWith } from '../../forms/form.js';
import { byProducts } from '../../forms/products.js';
import type { BuildRequest } from '../../forms/request.js';
import { searchesFor } from '../../forms/searches.js';
import type { Group, Stage } from '../../forms/stage.js';
import { shifted, trailingZeros } from '../../numeric/bigint.js';
import { addRanges, type Range, unionRanges, ZERO_RANGE } from '../../numeric/word.js';
import { equationOf, type ScaledSum } from '../../spec/spec.js';
import { stepController } from '../../stream/steps.js';
import type { Settings } from '../../support/settings.js';
import { type Bank, bankOf, foldingOf, type GoertzelPlan } from './bank.js';
import type { GoertzelJob } from './job.js';
import { bySignal, planOf } from './plan.js';
import { probesOf, type ResultProbe, verifyBank } from './proof.js';

export interface GoertzelStage extends Stage, Bank {
  readonly plan: GoertzelPlan;
}

/** Switchable searches are slow, and seldom beat the rows of a Booth multiplier once a loop has more turns than this. */
const MOST_SEARCHED_TURNS: Readonly<Record<Settings['effort'], number>> = { fast: 4, normal: 8, high: 32 };

/** What to change in the search of a multiplier. Booth's rows lose their low columns best, which no search foresees. */
function multipliersFor({ turns, settings }: GoertzelJob): Partial<Settings>[] {
  if (turns === 1 || settings.algorithm !== 'auto' || settings.maxDepth !== undefined) return [{}];
  const booth = { algorithm: 'booth', maxDepth: undefined, ternary: false };
  return turns <= MOST_SEARCHED_TURNS[settings.effort] ? [booth, {}] : [booth];
}

/** The results get all of the bound that the constants and the products leave. `known` are the errors of the products. */
function withResultErrors(
  { scaling }: GoertzelJob,
  { spec }: Bank,
  results: readonly ResultProbe[],
  known: ReadonlyMap<number, Range>,
): Map<number, Range> {
  const errors = new Map(known);
  for (const alike of bySignal(results)) {
    const [{ signal, trace }] = alike;
    const errorOf = (source: number): Range =>
      source === signal ? ZERO_RANGE : (known.get(source) ?? (equationOf(spec, source) as ScaledSum).scaling.error);
    const inner = alike
      .map((probe) => addRanges(probe.deviation, errorOfTrace(probe.trace, errorOf)))
      .reduce(unionRanges);
    const bits = trailingZeros((trace.gains.get(signal) as WeightSums).positive);
    errors.set(signal, {
      min: -shifted(inner.min - scaling.error.min, -bits),
      max: shifted(scaling.error.max - inner.max, -bits),
    });
  }
  return errors;
}

export function goertzelStages(request: BuildRequest, job: GoertzelJob, fields: number): GoertzelStage[] {
  const { settings, bins, channels } = job;
  const folding = foldingOf(job);
  const plan = planOf(job, fields, folding);
  const first = bankOf(job, plan, folding);
  const { results } = probesOf(job, first, fields);
  const controller = stepController(folding, first.spec.inputs, settings, {
    channels: { count: bins.length * channels, perBeat: 1, meaning: 'the number of the beat in its block' },
    // Zeros would not clear a loop, so with a reset its delays are flip-flops.
    mayClear: !settings.reset,
  });
  // For a clock the scheduler places all registers, since a loop can take none from a search.
  const all = searchesFor(request);
  const searches = settings.clock !== undefined && all.length > 1 ? all.filter(({ pipeline }) => !pipeline) : all;
  const staged = (groups: readonly Group[], known: ReadonlyMap<number, Range>): GoertzelStage => {
    const bank = bankOf(job, { ...plan, errors: withResultErrors(job, first, results, known) }, folding);
    return {
      ...bank,
      plan,
      groups,
      controller,
      searches,
      settle: (errors) => staged(groups, errors),
      verify: (errors) => verifyBank(job, bank, fields, errors),
    };
  };
  const multipliers = multipliersFor(job);
  return multipliers.flatMap((ofLoop) =>
    multipliers.map((ofResults) => {
      const groups = first.loops.flatMap((loop) => [
        ...loop.products.map(({ signal }) => ({
          signals: [signal],
          form: searchedWith({ ...ofLoop, pipeline: false }, byProducts),
        })),
        { signals: loop.results, form: searchedWith(ofResults, byProducts) },
      ]);
      return staged(groups, new Map());
    }),
  );
}
