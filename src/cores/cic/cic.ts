// `mcmgen cic`: cascaded integrators and combs (docs/cic.md).

import { periodSender, type Subject } from '../../bench/bench.js';
import { cicReference } from '../../bench/cic.js';
import { steppedModel } from '../../bench/model.js';
import { rounderOf } from '../../bench/reference.js';
import { verified } from '../../choose/choose.js';
import { chooseRow } from '../../choose/row.js';
import { loopsMeetClock } from '../../forms/loop-timing.js';
import { type BuildRequest, isTimed, scalingsFor } from '../../forms/request.js';
import { rangeOf } from '../../numeric/word.js';
import type { RateOptions } from '../../spec/options.js';
import type { RateFacts } from '../../spec/rates.js';
import { faithfulByDefault, type ScalingOptions } from '../../spec/scaling.js';
import type { StepWiring } from '../../stream/wiring.js';
import { maxOf } from '../../support/collections.js';
import { badInput } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { paragraph } from '../describe/header.js';
import { describePeriod, describeResampling } from '../describe/rates.js';
import { describeRounding, roundingFacts } from '../describe/rounding.js';
import { inUnits } from '../describe/scaling.js';
import { type Design, hardwareOfRow, statedBy, tested } from '../design.js';
import type { CoreFacts } from '../facts.js';
import { atRates } from '../response.js';
import { verifyCic } from './proof.js';
import { type CicJob, type CicStage, cicStages } from './stages.js';
import { type CicShape, type CicStructure, type CicWord, type CicWords, cicGain, cicRange, cicWords } from './words.js';

/** What `cicCore` needs beside the options of its request. */
export type CicFilter = Pick<CicShape, 'order' | 'combDelay' | 'input'>;

/** The steps of a period are listed one by one while the core is built and proved. */
const MOST_STEPS = 2 ** 17;

function shapeOf({ decimate = 1, interpolate = 1, channels = 1 }: RateOptions, filter: CicFilter): CicShape {
  if (decimate > 1 === interpolate > 1)
    throw badInput(
      'bad-option',
      `a CIC filter ${decimate > 1 ? 'changes its rate one way only' : 'needs a rate of at least 2'}`,
      {
        help: 'give either --decimate R or --interpolate R',
      },
    );
  const rate = Math.max(decimate, interpolate);
  if (rate * channels > MOST_STEPS)
    throw badInput(
      'too-large',
      `the rate times the channels is ${rate * channels}, and at most ${MOST_STEPS} is allowed`,
      {
        help: 'build several cores of fewer channels',
      },
    );
  return { ...filter, rate, interpolates: interpolate > 1 };
}

/** Those that keep up with the samples. The last has the shortest loops. */
function structuresFor({ shape, channels }: CicJob, clocks: number): CicStructure[] {
  const { order, combDelay, rate, interpolates } = shape;
  const either = (isPossible: boolean): boolean[] => (isPossible ? [true, false] : [false]);
  return either(combDelay === 1).flatMap((isMerged) => {
    const combs = order - Number(isMerged);
    const integrators = interpolates ? combs : order;
    const mayTakeTurns = integrators > 1 && integrators <= clocks && integrators * rate * channels <= MOST_STEPS;
    // A merged section that needs a flag has a loop of its own.
    return either(mayTakeTurns && !(isMerged && (!interpolates || channels > 1))).flatMap((hasSerialIntegrators) =>
      // The slow samples of all channels come in one burst.
      either(combs > 1 && combs <= clocks * (channels > 1 ? 1 : rate)).map((hasSerialCombs) => ({
        isMerged,
        hasSerialIntegrators,
        hasSerialCombs,
      })),
    );
  });
}

/** A limb has a column for its carry out, and at least this many of its own. */
const LEAST_LIMB_BITS = 3;

interface Plan {
  readonly structure: CicStructure;
  readonly words: CicWords;
}

/** With the fewest limbs that let the integrators meet the clock. Their loops are alike at any rate, so the least is timed. */
function planFor(job: CicJob, whole: CicStructure): Plan {
  const words = cicWords(job.shape, job.scaling, whole);
  const top = maxOf(words.integrators, ({ low, width }) => low + width);
  if (job.settings.clock === undefined || whole.hasSerialIntegrators) return { structure: whole, words };
  const small = { ...job, parts: 1, channels: 1, shape: { ...job.shape, rate: 2 } };
  for (let [limbs, structure] = [2, whole]; ; structure = { ...whole, limbBits: Math.ceil(top / limbs++) }) {
    const stage = cicStages(small, structure, words).at(job.shape.interpolates ? -1 : 0) as CicStage;
    if (top / limbs < LEAST_LIMB_BITS || loopsMeetClock(stage.spec, job.settings)) return { structure, words };
  }
}

function contractOf(
  { shape, parts }: CicJob,
  { cic, rates, scaling }: Facts,
  latency: number,
  options: ScalingOptions,
): string[] {
  const { order, combDelay, rate } = shape;
  const half = (noun: string, bits: readonly number[], isSerial: boolean): string =>
    bits.length === 0
      ? ''
      : `${noun}: ${isSerial ? `${bits.length} of ${bits[0]} bits, in turn on one adder` : `${bits.join(', ')} bits`}.`;
  return paragraph([
    `${describeResampling(rates)} h = (1 + z^-1 + ... + z^-${rate * combDelay - 1})^${order}: a CIC filter with a gain of ${cic.gain}.`,
    ...describeRounding(scaling, options),
    ...describePeriod(rates, latency, parts > 1),
    half('Integrators', cic.integratorBits, cic.hasSerialIntegrators),
    cic.limbBits ? `For the clock they are cut into limbs of ${cic.limbBits} bits.` : '',
    half('Combs', cic.combBits, cic.hasSerialCombs),
    shape.interpolates ? '' : 'The words wrap by design, and y is right all the same.',
    rates.clearingClocks > 0
      ? `After a reset the combs clear their delays for ${counted(rates.clearingClocks, 'clock')}.`
      : '',
  ]);
}

/** `frequency` is in cycles per sample at the faster rate. */
function cicGainAt({ order, combDelay, rate }: CicShape, frequency: number): number {
  const [length, angle] = [rate * combDelay, Math.PI * (frequency - Math.round(frequency))];
  return (angle === 0 ? length : Math.abs(Math.sin(length * angle) / Math.sin(angle))) ** order;
}

type Facts = Required<Pick<CoreFacts, 'cic' | 'rates' | 'scaling'>>;

/**
 * A CIC decimator or interpolator on AXI4-Stream. Of the options it reads those of the rates, `complex`, and those of the
 * scaling; it rounds faithfully unless they say otherwise. It searches nothing, and so never calls `request.solve`.
 */
export async function cicCore(given: BuildRequest, filter: CicFilter): Promise<Design> {
  const options = { ...faithfulByDefault(given.options), interface: 'axis' } as const;
  const { channels = 1, clocksPerSample = 1, complex } = options;
  // The register of an integrator is its pipeline register too, so a pipeline costs little.
  const settings = { ...given.settings, pipeline: given.settings.pipeline || !isTimed(given.settings) };
  const request = { ...given, options, settings };
  const shape = shapeOf(options, filter);
  const [scaling] = scalingsFor([cicRange(shape)], { ...request, options: { ...options, complex: false } });
  const job: CicJob = { shape, channels, parts: complex ? 2 : 1, scaling, settings };
  const plans = structuresFor(job, clocksPerSample).map((structure) => planFor(job, structure));
  const row = await chooseRow(
    request,
    plans.map(({ structure, words }) => cicStages(job, structure, words)),
  );
  const { structure, words } = plans[row.chosen];
  const stages = row.stages.map(({ datapath, errors }) => ({ ...datapath.stage, errors }));
  const withoutLimbs = (): CicStage[] => cicStages(job, { ...structure, limbBits: undefined }, words);
  const error = verified(() =>
    verifyCic(job, stages, structure.limbBits && shape.interpolates ? withoutLimbs() : stages),
  );
  const hardware = hardwareOfRow(row);
  const gain = cicGain(shape);
  const clocksPerBeat = structure.hasSerialIntegrators ? words.integrators.length : 1;
  const rates: RateFacts = {
    interpolate: shape.interpolates ? shape.rate : 1,
    decimate: shape.interpolates ? 1 : shape.rate,
    channels,
    lanesIn: 1,
    lanesOut: 1,
    clocksPerBeat: Math.max(
      clocksPerBeat,
      structure.hasSerialCombs ? Math.ceil(words.combs.length / (channels > 1 ? 1 : shape.rate)) : 1,
    ),
    beatsIn: channels * (shape.interpolates ? 1 : shape.rate),
    beatsOut: channels * (shape.interpolates ? shape.rate : 1),
    form: 'parallel',
    clocksPerResult: 1,
    clearingClocks: maxOf(row.wirings, ({ front }) => (front.wiring as StepWiring).clearing?.clocks ?? 0),
  };
  const widths = (all: readonly CicWord[]): number[] => all.map(({ width }) => width);
  const facts: Facts = {
    cic: {
      order: shape.order,
      combDelay: shape.combDelay,
      gain: `${gain}`,
      integratorBits: widths(words.integrators),
      combBits: widths(words.combs),
      ...structure,
    },
    rates,
    scaling: roundingFacts(scaling, error, inUnits(gain, scaling.shift), options),
  };
  const model = steppedModel(row.stages.map(({ datapath }) => ({ ...datapath.stage, flow: datapath.layout.flow })));
  const period = { beats: rates.beatsIn, clocks: rates.clocksPerBeat * shape.rate * channels };
  const span = shape.order * shape.combDelay + 1;
  const { min, max } = rangeOf(shape.input);
  const subject: Subject = {
    core: row,
    links: row.links,
    period,
    span,
    // Each end of the input, until a result reaches that end.
    sender: periodSender(
      row.links[0].controller.lanes,
      period,
      [min, max].flatMap((end) => Array(span).fill(() => end)),
    ),
    longestWait: rates.clearingClocks + rates.clocksPerBeat * channels,
    reference: () =>
      cicReference(
        { ...filter, ...rates },
        rounderOf(request, statedBy([scaling]), () => model),
      ),
  };
  const adders = (all: readonly CicWord[], isSerial: boolean): number => job.parts * (isSerial ? 1 : all.length);
  return {
    ...hardware,
    contract: contractOf(job, facts, hardware.latency, options),
    ...tested(subject, () => model),
    response: () => atRates([{ built: (frequency) => cicGainAt(shape, frequency) }], rates),
    facts: {
      ...facts,
      adders: adders(words.integrators, structure.hasSerialIntegrators) + adders(words.combs, structure.hasSerialCombs),
    },
  };
}
