import { shifted } from '../../numeric/bigint.js';
import { decodeWord, formatOf, ZERO_RANGE } from '../../numeric/word.js';
import { type Accumulation, accumulated } from '../../spec/accumulate.js';
import type { RateFacts } from '../../spec/rates.js';
import { configurationsOf } from '../../spec/resampler.js';
import { type Aged, digitOf, type Feed, type Folding, offsetOf } from '../../spec/rhythm.js';
import { exactRange, type Spec, type Sums, signalOf, specOf } from '../../spec/spec.js';
import { range, unique } from '../../support/collections.js';
import type { Settings } from '../../support/settings.js';
import { loopsMeetClock } from '../loop-timing.js';
import type { NamedForm } from '../parallel.js';
import type { Stage } from '../stage.js';
import { controllerFor, type FilterJob, type FilterStage, lanesOf } from './job.js';
import { verifyResampling } from './proof.js';
import type { Timetable } from './timetable.js';

/** What a serial form gives in one step, before any accumulator. */
export interface StepSums extends Pick<Folding, 'digits' | 'phases'> {
  readonly kind: RateFacts['form'];
  readonly table: Timetable;
  readonly operands: readonly (readonly Aged[])[];
  readonly sums: Sums;
}

/** A limb has a column for its carry out, and at least this many of its own. */
const LEAST_LIMB = 2;

/** The fewest limbs with which the loops alone meet the clock. */
function limbsFor(sums: Sums, how: Accumulation, settings: Settings): number {
  if (settings.clock === undefined || how.digitBits || how.isFused) return 1;
  const [{ name }] = sums.outputs;
  const part = { name: 'part', format: formatOf(exactRange(sums, sums.outputs[0])) };
  const alone = {
    configurations: 1,
    selTravels: false,
    inputs: [part],
    outputs: [{ name, taps: [{ signal: 0, delay: 0, weights: [1n] }] }],
  };
  for (let limbs = 1; ; limbs++) {
    const { spec } = accumulated(alone, { ...how, limbs });
    const { width } = signalOf(spec, spec.outputs[0] - 1).format;
    if (width / (limbs + 1) < LEAST_LIMB || loopsMeetClock(spec, settings)) return limbs;
  }
}

/** The stage that takes `steps` in `form`. `isFused` puts each accumulator into the sum, after its other taps. */
export function serialStage(
  job: FilterJob,
  steps: StepSums,
  { form, ...named }: NamedForm,
  isFused = false,
): FilterStage {
  const { resampler, request } = job;
  const { kind, table, operands, sums, digits, phases } = steps;
  const ofPart = <T>(all: readonly T[]): T[] => sums.outputs.map((_, at) => all[at % resampler.parts]);
  const sets = configurationsOf(resampler);
  const fed = (more: readonly Feed[]): Folding => ({
    rhythm: table,
    lanes: lanesOf(resampler),
    feeds: [...operands.map((samples) => ({ samples })), ...more],
    digits,
    sets,
    phases,
  });
  const staged = (spec: Spec, signals: readonly number[], folding: Folding): FilterStage => ({
    ...named,
    takesMoves: false,
    kind,
    table,
    folding,
    spec,
    groups: [{ signals, form, reads: range(sums.inputs.length) }],
    controller: controllerFor(job, folding, spec.inputs),
    verify: (errors) => verifyResampling(job, { spec, folding }, errors),
  });
  if (table.length === 1) {
    const spec = specOf(sums, ofPart(job.scalings));
    return staged(spec, spec.outputs, fed([]));
  }

  // The offset that makes a sample unsigned is taken off again by the start of its total.
  const offsets = range(digits ? sets : 0).map((set) =>
    sums.outputs.map(({ taps }) =>
      taps.reduce((total, { weights }) => total + offsetOf(resampler.input) * weights[set], 0n),
    ),
  );
  const areAlike = unique(offsets.map(String)).length === 1;
  const whole = {
    offsets: areAlike ? offsets[0] : undefined,
    length: table.length,
    scalings: ofPart(job.scalings),
    ranges: ofPart(job.ranges),
    limbs: 1,
    isFused,
    digitBits: digits?.bits,
  };
  const how = { ...whole, limbs: limbsFor(sums, whole, request.settings) };
  const { spec, parts, added } = accumulated(sums, how);
  const firsts = new Set(table.gives.map((step) => step - table.length + 1));
  const restarts = range(table.steps).map((step) => BigInt(firsts.has(step)));
  const startsBy = (numbersOf: (start: bigint, input: number) => bigint[]): Feed[] =>
    sums.outputs.map((_, at) => ({ numbers: offsets.map((all) => numbersOf(added[at] - all[at], at)) }));
  const topOf = (start: bigint, at: number): bigint =>
    decodeWord(
      shifted(start, -(digits?.bits ?? 0) * (table.length - 1)),
      spec.inputs[spec.inputs.length - added.length + at].format,
    );
  const starts = digits
    ? [
        ...startsBy((start) => digits.places.map((place) => digitOf(start, digits, place))),
        ...(areAlike ? [] : startsBy((start, at) => restarts.map(() => topOf(start, at)))),
      ]
    : [];
  const folding = fed([{ numbers: range(sets).map(() => restarts) }, ...starts]);
  const settle: Stage['settle'] = (errors) => {
    const settled = accumulated(
      sums,
      how,
      parts.map((signal) => errors.get(signal) ?? ZERO_RANGE),
    );
    return staged(settled.spec, parts, folding);
  };
  return { ...staged(spec, parts, folding), settle, ...(digits && { added }) };
}
