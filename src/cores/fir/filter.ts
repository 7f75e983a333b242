// A FIR filter at any rates (docs/filters.md, docs/rates.md).

import type { Subject } from '../../bench/bench.js';
import { type Model, modelOf } from '../../bench/model.js';
import { constantsGiven, filterReference, rounderOf } from '../../bench/reference.js';
import type { Built } from '../../choose/candidate.js';
import { chooseCore, type Proved } from '../../choose/choose.js';
import type { Datapath } from '../../choose/draft.js';
import { unrolled } from '../../dataflow/unroll.js';
import { filterStages, structureFor } from '../../forms/filter.js';
import { type CoreRequest, scalingsFor } from '../../forms/request.js';
import type { FilterJob, FilterStage } from '../../forms/serial/job.js';
import { modulo } from '../../numeric/bigint.js';
import { type Range, unionRanges } from '../../numeric/word.js';
import type { Problem } from '../../problem/problem.js';
import { hasRates, type RateFacts } from '../../spec/rates.js';
import { periodSums, phaseSums, placeAmong, type Resampler, resamplerOf, type Weights } from '../../spec/resampler.js';
import { configurationsPerPhase, samplesFed } from '../../spec/rhythm.js';
import { isInexact, roundedDownFrom } from '../../spec/scaling.js';
import { exactRange, specOf } from '../../spec/spec.js';
import type { StepWiring } from '../../stream/wiring.js';
import { range } from '../../support/collections.js';
import { filterContract, filterFacts } from '../describe/filter.js';
import { describeScaling } from '../describe/scaling.js';
import { type Design, hardwareOf, statedBy, tested } from '../design.js';

/** A list of constants in each configuration, as the weights of each tap. */
const weightsOf = (matrices: Problem['matrices']): Weights =>
  matrices[0].map((_, tap) => matrices.map((matrix) => matrix[tap][0]));

export const resamplerFor = (
  { problem, options }: CoreRequest,
  re: Problem['matrices'],
  im?: Problem['matrices'],
): Resampler => resamplerOf({ re: weightsOf(re), im: im && weightsOf(im), input: problem.inputs[0] }, options);

/** `room` is what the port must hold, where other modules need more than this one. */
export function filterJob(request: CoreRequest, room?: Range): FilterJob {
  const selTravels = structureFor(request, request.problem.matrices.length) === 'transposed';
  const resampler = resamplerFor(request, request.problem.matrices, request.imaginary?.matrices);
  const phases = { ...phaseSums(resampler), selTravels };
  const ranges = range(resampler.parts).map(
    (part) =>
      room ??
      phases.outputs
        .flatMap((sum, at) => (at % resampler.parts === part ? exactRange(phases, sum) : []))
        .reduce(unionRanges),
  );
  return { request, resampler, ranges, scalings: scalingsFor(ranges, request) };
}

/** A whole period as one step. Where the core may round either way, a copy of its dataflow for each step tells how it does. */
function periodModel({ resampler, scalings }: FilterJob, datapath: Datapath<FilterStage>): Model {
  const { folding, table, added } = datapath.stage;
  if (table.steps === 1) return modelOf(datapath);
  const sums = periodSums(resampler);
  const all = sums.outputs.map((_, at) => scalings[at % resampler.parts]);
  if (!scalings.some(isInexact)) return { spec: specOf(sums, all) };
  if (added)
    return {
      spec: specOf(
        sums,
        all.map((scaling, at) => roundedDownFrom(scaling, added[at % added.length])),
      ),
    };
  const [sampleOf, perPhase] = [samplesFed(folding), configurationsPerPhase(folding)];
  const results = table.gives.flatMap((step) => datapath.spec.outputs.map((_, output) => ({ output, step })));
  const flow = unrolled(datapath.layout.flow, results, {
    inputs: sums.inputs,
    configurations: folding.sets,
    inputAt(input, step) {
      const feed = folding.feeds[input];
      return 'numbers' in feed
        ? feed.numbers[0][modulo(step, table.steps)]
        : placeAmong(sums.inputs.length, sampleOf(feed.samples, step));
    },
    configurationsAt: (step) =>
      range(folding.sets).map((set) => folding.phases[modulo(step, table.steps)] * perPhase + set),
  });
  return { spec: specOf(sums, all), flow };
}

function rateFacts(
  { request: { options }, resampler }: FilterJob,
  { datapath, wirings }: Built<FilterStage>,
): RateFacts {
  const { interpolate = 1, decimate = 1 } = options;
  const { channels, wordsIn, wordsOut, parts, beatsIn, beatsOut } = resampler;
  const { kind, table, folding } = datapath.stage;
  return {
    interpolate,
    decimate,
    channels,
    lanesIn: wordsIn / parts,
    lanesOut: wordsOut / parts,
    clocksPerBeat: table.clocks,
    beatsIn,
    beatsOut,
    form: kind,
    clocksPerResult: table.length,
    ...(folding.digits && { digitBits: folding.digits.bits }),
    clearingClocks: (wirings[0].front.wiring as StepWiring).clearing?.clocks ?? 0,
  };
}

export interface Chosen {
  readonly job: FilterJob;
  readonly core: Proved<FilterStage>;
}

export async function chooseFilter(request: CoreRequest, room?: Range): Promise<Chosen> {
  const job = filterJob(request, room);
  return { job, core: await chooseCore(request, filterStages(job)) };
}

export function filterDesign({ job, core }: Chosen): Design {
  const { request, scalings } = job;
  const { datapath } = core;
  const { selTravels } = datapath.spec;
  const hardware = hardwareOf(core);
  const scaling = describeScaling(core, scalings, request, (re, im) => ({
    ...phaseSums(resamplerFor(request, re, im)),
    selTravels,
  }));
  const rates = rateFacts(job, core);
  const accumulators = rates.clocksPerResult > 1 ? datapath.spec.outputs.length : 0;
  const filter = filterFacts(request, datapath, scaling.facts, accumulators);
  let model: Model | undefined;
  const modelOnce = (): Model => {
    model ??= periodModel(job, datapath);
    return model;
  };
  const subject: Subject = {
    core,
    links: [datapath],
    period: { beats: rates.beatsIn, clocks: datapath.stage.table.steps },
    longestWait: rates.clearingClocks,
    reference: () =>
      filterReference(
        () => constantsGiven(request),
        { ...rates, selTravels: selTravels && datapath.spec.configurations > 1 },
        rounderOf(request, statedBy(scalings), modelOnce),
      ),
  };
  const facts = { scaling: scaling.facts, filter, ...(hasRates(request.options) && { rates }) };
  return {
    ...hardware,
    contract: filterContract(request, datapath, facts, scaling.sentences),
    ...tested(subject, modelOnce),
    facts,
    notes: scaling.notes,
  };
}
