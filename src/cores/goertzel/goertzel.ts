// `mcmgen goertzel`: some bins of the DFT or the DCT of each block of samples (docs/goertzel.md).

import { type HardPeriod, periodSender, type Subject } from '../../bench/bench.js';
import { goertzelReference } from '../../bench/goertzel.js';
import { steppedModel } from '../../bench/model.js';
import { chooseCore, type Proved } from '../../choose/choose.js';
import type { BuildRequest } from '../../forms/request.js';
import { toDouble } from '../../input/fraction.js';
import { type Range, rangeOf, unionRanges } from '../../numeric/word.js';
import type { ScalingOptions } from '../../spec/scaling.js';
import { maxOf, minBy, minOf } from '../../support/collections.js';
import { McmgenError, unmet } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { paragraph } from '../describe/header.js';
import { describeRounding, roundingFacts } from '../describe/rounding.js';
import { inUnits } from '../describe/scaling.js';
import { type Design, hardwareOf, tested } from '../design.js';
import type { CoreFacts } from '../facts.js';
import { lagOfNext } from './bank.js';
import { type GoertzelJob, jobOf, type Transform } from './job.js';
import { type GoertzelStage, goertzelStages } from './stages.js';

/** Each costs more than the one before, and has a shorter loop. */
const FIELDS = [0, 1, 2, 3, 4, 6];

async function chooseBank(request: BuildRequest, job: GoertzelJob): Promise<Proved<GoertzelStage>> {
  const possible = FIELDS.filter((fields) => lagOfNext(fields) < job.turns * job.channels);
  for (let at = 0; ; at++) {
    try {
      return await chooseCore(request, goertzelStages(request, job, possible[at]));
    } catch (error) {
      if (!(error instanceof McmgenError) || error.code !== 'clock-unreachable') throw error;
      if (at < possible.length - 1) continue;
      const help = 'a loop takes registers only from the turns of its bins and channels; see --clocks-per-sample';
      throw unmet(error.code, error.message, { help });
    }
  }
}

type Facts = Required<Pick<CoreFacts, 'goertzel' | 'scaling'>>;

function contractOf(
  job: GoertzelJob,
  { goertzel, scaling }: Facts,
  latency: number,
  options: ScalingOptions,
): string[] {
  const { length, isDct, channels, loops, turns } = job;
  const { bins, stateBits, fractionBits, constantBits } = goertzel;
  const weight = isDct ? `cos(pi (2n + 1) K / ${2 * length})` : `exp(-j 2 pi K n / ${length})`;
  return paragraph([
    `For each block of ${length} samples, a beat for each K of ${bins.join(', ')}: y = sum of x[n] ${weight}.`,
    ...describeRounding(scaling, options),
    job.parts.length > 1
      ? `A beat ${job.lanes.length > 1 ? 'in or out' : 'out'} is the real part, and above that the imaginary part. The bound holds for each.`
      : '',
    channels > 1 ? `${channels} channels come in turn from channel 0, and the bins of each leave together.` : '',
    `AXI4-Stream: a sample takes ${counted(turns, 'clock')} without a stall, and blocks follow without a gap.`,
    `s_axis_tlast is not read. m_axis_tlast marks the last beat of a block${bins.length * channels > 1 ? ', and m_axis_tuser counts its beats from 0' : ''}.`,
    `Latency ${counted(latency, 'clock')} without back-pressure, from the last sample of a block to its first beat.`,
    `${counted(loops, 'loop')} of at most ${stateBits} bits, with the lowest at 2^${-fractionBits || 0} of x, and constants of ${counted(constantBits, 'fraction bit')}.`,
  ]);
}

/** For each bin and part, the samples that take its sum to an end. Those of the sine do nearly that to the state. */
function hardBlocks({ waves, parts, input, channels }: GoertzelJob): HardPeriod[] {
  const { min, max } = rangeOf(input);
  return waves.flatMap((own, bin) =>
    parts.map((shares, part) => (beat: number, lane: number) => {
      const { wave, sign } = shares.find((share) => share.lane === lane) ?? shares[0];
      return sign * own[wave][Math.floor(beat / channels)] < 0n === ((bin + part) % 2 === 0) ? max : min;
    }),
  );
}

export async function goertzelCore(given: BuildRequest, transform: Transform): Promise<Design> {
  const options = { ...given.options, interface: 'axis', clocksPerSample: given.options.clocksPerSample ?? 1 } as const;
  const request = { ...given, options };
  const job = jobOf(request, transform);
  const { length, isDct, channels, loops, turns, scaling, precision, waves } = job;
  const core = await chooseBank(request, job);
  const { datapath, errors } = core;
  const { plan, folding } = datapath.stage;
  const hardware = hardwareOf(core);
  const [bins, shift] = [transform.bins.map(toDouble), scaling.shift - precision];
  const gains = waves.flat().map(
    (wave) =>
      Number(
        inUnits(
          wave.slice(0, length).reduce((sum, weight) => sum + weight),
          scaling.shift,
        ).toFixed(9),
      ) || 0,
  );
  const facts: Facts = {
    goertzel: {
      transform: isDct ? 'dct' : 'dft',
      length,
      bins,
      channels,
      loops,
      clocksPerSample: turns,
      stateBits: maxOf(plan.formats, ({ state }) => state.width),
      fractionBits: plan.fractionBits,
      constantBits: plan.constants.loop.bits,
      fields: plan.fields,
    },
    scaling: {
      ...roundingFacts(scaling, errors.map((error): Range => error).reduce(unionRanges), 0, options),
      binaryPoint: -shift || 0,
      droppedBits: shift,
      meanError: Number(minBy(errors, ({ means }) => -Math.abs(means[0])).means[0].toFixed(6)) || 0,
      gainRange: [minOf(gains, (gain) => gain), maxOf(gains, (gain) => gain, -Infinity)],
    },
  };
  const model = steppedModel([{ spec: datapath.spec, folding, flow: datapath.layout.flow }]);
  const period = { beats: length * channels, clocks: folding.rhythm.steps };
  const subject: Subject = {
    core,
    links: [datapath],
    period,
    span: 1,
    sender: periodSender(folding.lanes, period, hardBlocks(job)),
    reference: () => goertzelReference({ length, bins, isDct, channels, format: scaling.format }, options, model),
  };
  return {
    ...hardware,
    contract: contractOf(job, facts, hardware.latency, options),
    facts,
    ...tested(subject, () => model),
  };
}
