// `mcmgen resample`: plans chains for the bands, builds the best few, and keeps the smallest (docs/resample.md).

import { againstOneFilter } from '../bench/resample.js';
import { chainOf } from '../cores/chain.js';
import { resampleContract } from '../cores/describe/resample.js';
import { roundedUp } from '../cores/describe/scaling.js';
import type { Design } from '../cores/design.js';
import { lanesOut } from '../cores/design.js';
import type { ResampleFacts } from '../cores/facts.js';
import { atRates, gainOfTaps } from '../cores/response.js';
import { measure } from '../cost/estimate.js';
import { bandsGoal, sampleRateOf } from '../design/request.js';
import { plansFor } from '../design/resample/plan.js';
import { proveError, type Response, responseOf } from '../design/resample/proof.js';
import { refusal } from '../design/resample/refusal.js';
import type { Task } from '../design/resample/task.js';
import type { Plan } from '../design/resample/words.js';
import { inputFormats } from '../input/read.js';
import { OF_CHAIN, optionsAmong } from '../options/chain-options.js';
import type { CompileOptions } from '../options/table.js';
import { checkScalingOptions } from '../spec/scaling.js';
import { minBy } from '../support/collections.js';
import { McmgenError, unmet } from '../support/errors.js';
import { isLate, type Settings } from '../support/settings.js';
import { targetNamed } from '../targets/index.js';
import { buildStages } from './chain.js';
import type { ChainPlan, Prepared, Workshop } from './command.js';
import { holdsAll, stagePlansOf } from './resample-stages.js';
import { checkStreamed, describeInputPoint, required } from './streamed.js';

const FINALISTS = { fast: 1, normal: 3, high: 8 };
/** A plan whose quick price is more than this times the best is not built. */
const FINALIST_REACH = 1.2;
/** Faithful is less than one unit off. */
const FAITHFUL = 63 / 64;

const BEFORE_EDITING =
  'Where overflow is "wrap", the word was proved to hold every result. Remove those lines if you change a stage.';

/** Absent where y must be the exact sum, rounded in a stated way. */
function boundOf({ round, maxError, overflow }: CompileOptions): number | undefined {
  if (round !== undefined && round !== 'faithful') return undefined;
  // A larger error could wrap a result whose exact value fits.
  return overflow === 'wrap' ? Math.min(maxError ?? FAITHFUL, FAITHFUL) : (maxError ?? FAITHFUL);
}

function taskOf(options: CompileOptions, settings: Settings, sampleRate?: number): Task {
  const { interpolate: up = 1, decimate: down = 1, channels = 1, clocksPerSample = 1, outputShift = 0 } = options;
  return {
    bands: bandsGoal(
      required(options.band?.length ? options.band : undefined, '--band FROM:TO:GAIN:RIPPLE', options),
      sampleRate && up * sampleRate,
    ).bands,
    up,
    down,
    input: inputFormats(1, options)[0],
    clocks: clocksPerSample,
    channels,
    parts: options.complex ? 2 : 1,
    dsps: settings.dsps ?? 0,
    target: targetNamed(settings.target),
    outputShift,
    maxError: boundOf(options),
    search: settings,
  };
}

interface Chain {
  readonly design: Design;
  readonly plan: ChainPlan;
}

interface Finalist {
  readonly plan: Plan;
  readonly response: Response;
}

async function built(
  workshop: Workshop,
  options: CompileOptions,
  task: Task,
  { plan, response }: Finalist,
): Promise<Chain> {
  const { up, down, channels, parts, input, outputShift, bands } = task;
  const whole = {
    ...optionsAmong(options, (key) => OF_CHAIN.includes(key) && key !== 'dsps'),
    interface: 'axis',
  } as const;
  const plans = stagePlansOf(plan, options);
  const stages = await buildStages(workshop, { ...whole, plugins: options.plugins }, plans);
  const words = stages.map(({ design }, at) => ({
    shift: design.facts?.scaling?.droppedBits ?? 0,
    // The facts round a bound up, and the stage was proved to keep the one that it was given too.
    maxError: Math.min(design.facts?.scaling?.maxError ?? 0, plans[at].options.maxError ?? Infinity),
    output: lanesOut(design)[0].format,
  }));
  const isHeld = holdsAll(plan, options);
  const maxError = roundedUp(proveError(task, plan.stages, words, isHeld && !options.outputUnsigned));
  const droppedBits = response.fracBits + outputShift;
  const filter = {
    taps: response.integers,
    droppedBits,
    up,
    down,
    channels,
    parts,
    input,
    output: words[words.length - 1].output,
  };
  const rounding = options.maxError === undefined ? { round: 'faithful' as const, ...options } : options;
  const chain = chainOf(workshop, stages, againstOneFilter(filter, rounding), -outputShift || 0);
  const resample: ResampleFacts = {
    interpolate: up,
    decimate: down,
    bands: bands.map((band, at) => ({ ...band, deviation: response.deviations[at] })),
    ...(options.sampleRate !== undefined && { sampleRate: sampleRateOf(`${options.sampleRate}`) }),
    maxError,
    canOverflow: !isHeld,
  };
  const facts = { ...chain.facts, resample, equivalentTaps: response.taps };
  const design: Design = {
    ...chain,
    facts,
    contract: [...resampleContract(facts, options), ...chain.contract],
    response: () => ({
      ...atRates([{ built: gainOfTaps(response.taps) }], options),
      bands: bands.map((band) => ({ ...band, from: (band.from * up) / 2, to: (band.to * up) / 2 })),
    }),
  };
  return { design, plan: { options: whole, stages: plans, remarks: [BEFORE_EDITING] } };
}

function checkPace({ clocks }: Task, { facts }: Design): void {
  const { beatsIn = 1, beatsOut = 1, clocks: taken = 0 } = facts?.chain ?? {};
  const allowed = clocks * Math.max(beatsIn, beatsOut);
  if (taken > allowed)
    throw unmet(
      'rate-not-met',
      `the stages wait for each other, so that a period takes ${taken} clocks and not ${allowed}`,
      {
        help: 'raise --clocks-per-sample',
      },
    );
}

async function smallest(workshop: Workshop, options: CompileOptions, task: Task, top: number): Promise<Chain> {
  const { settings } = workshop;
  const { onProgress = () => {} } = options;
  const plans = plansFor(task, onProgress);
  const found: (Chain & { price: number })[] = [];
  let failure: McmgenError | undefined;
  for (const plan of plans) {
    const [first] = found;
    if (
      first &&
      (found.length >= FINALISTS[settings.effort] || plan.price > FINALIST_REACH * first.price || isLate(settings))
    )
      break;
    const response = responseOf(task, plan);
    if (!response) continue;
    onProgress(`building chain ${found.length + 1}`);
    try {
      const chain = await built(workshop, options, task, { plan, response });
      checkPace(task, chain.design);
      found.push({ ...chain, price: plan.price });
    } catch (error) {
      // Another chain may meet the clock, or the limits of size.
      if (!(error instanceof McmgenError) || error.code === 'verification-failed') throw error;
      failure ??= error;
    }
  }
  if (found.length === 0) throw failure ?? refusal(task, top);
  return minBy(found, ({ design }) => measure(design.netlist, settings).area);
}

export function prepareResample(options: CompileOptions, settings: Settings): Prepared {
  checkStreamed(options);
  checkScalingOptions({ outputShift: 0, ...options });
  const sampleRate = sampleRateOf(options.sampleRate?.toString());
  const task = taskOf(options, settings, sampleRate);
  let chosen: Chain;
  return {
    notes: [],
    sentences: describeInputPoint(options),
    hasState: true,
    async build(workshop) {
      chosen = await smallest(workshop, options, task, sampleRate ? (task.up * sampleRate) / 2 : 1);
      return chosen.design;
    },
    plan: () => chosen.plan,
  };
}
