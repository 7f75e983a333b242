// The bench of a chain: the references of its stages, one after another.

import type { Netlist } from '../netlist/netlist.js';
import { commonDivisor } from '../numeric/bigint.js';
import { spanOf, valuesOf } from '../spec/spec.js';
import { maxOf, sumOf } from '../support/collections.js';
import { type Sender, type Subject, senderOf } from './bench.js';
import type { Model } from './model.js';
import type { Beat, Reference } from './reference.js';
import { sumsOfModel } from './stimulus.js';

/** A stage's bench and model. */
export interface Tested {
  readonly subject: Subject;
  model(): Model;
}

/** What the maker of a chain adds to its bench. */
export interface EndToEnd {
  /** The words of the beats that are sent first. */
  hardest?(): readonly (readonly bigint[])[];
  /** Each call gives a check that starts from rest. That sees each beat in with the beats out that it completes, and throws at a wrong one. */
  check?(): (taken: Beat, given: readonly Beat[]) => void;
}

export interface Period {
  readonly beatsIn: number;
  readonly beatsOut: number;
}

/** The beats of one step of a model. */
export function periodOf({ links, period }: Subject): Period {
  const beatsIn = period?.beats ?? 1;
  const beatsOut = links.reduce(
    (beats, { controller: { rhythm } }) => (beats * rhythm.gives.length * rhythm.beatsPerGive) / rhythm.takes.length,
    beatsIn,
  );
  return { beatsIn, beatsOut: Math.round(beatsOut) };
}

/** How often each stage goes through its period in one period of the chain. */
function repeatsOf(periods: readonly Period[]): number[] {
  let repeats = [1];
  for (const [before, { beatsIn }] of periods.slice(1).entries()) {
    const beats = repeats[before] * periods[before].beatsOut;
    const common = commonDivisor(beats, beatsIn);
    repeats = [...repeats.map((count) => (count * beatsIn) / common), beats / common];
  }
  return repeats;
}

export const hasSel = ({ ports }: Netlist): boolean => ports.some(({ name }) => name === 'sel');

export const restOf = ({ atRest, reference, links }: Subject): Beat =>
  atRest?.() ?? reference()({ words: links[0].controller.lanes.map(() => 0n) })[0];

export const restsAtZero = (subject: Subject): boolean => restOf(subject).words?.every((word) => word === 0n) ?? false;

/** `switched` is the stage that reads `sel`, if any does. */
function composed(stages: readonly Tested[], switched: number, { check }: EndToEnd): Reference {
  const [references, watch] = [stages.map(({ subject }) => subject.reference()), check?.()];
  return (beat) => {
    const results = references.reduce(
      (beats, reference, at) => beats.flatMap((one) => reference({ ...one, sel: at === switched ? beat.sel : 0n })),
      [beat],
    );
    watch?.(beat, results);
    return results;
  };
}

/** Gives each set in turn a stretch of whole periods. */
const withSetsInTurn =
  (sender: Sender, sets: number, period: number): Sender =>
  (clocks, random) => {
    const send = sender(clocks, random);
    return (run) => {
      const { beats, stimulus } = send(run);
      const stretch = period * Math.ceil(beats / period / sets);
      const selOf = (taken: number): bigint => BigInt(taken === Infinity ? 0 : Math.floor(taken / stretch) % sets);
      return { beats: sets * stretch, stimulus: (taken) => ({ ...stimulus(taken), sel: selOf(taken) }) };
    };
  };

/** The frames of the first stage that counts pixels, with the words of the first stage. */
function videoSender(stages: readonly Tested[], framing: Tested): Sender {
  return (clocks, random) => {
    const [frames, samples] = [framing, stages[0]].map(({ subject, model }) =>
      senderOf(subject, model())(clocks, random),
    );
    if (framing === stages[0]) return frames;
    return (run) => {
      const [{ beats, stimulus }, own] = [frames(run), samples(run)];
      return { beats, stimulus: (taken) => ({ ...stimulus(taken), ...pickSample(own.stimulus(taken)) }) };
    };
  };
}

const pickSample = ({ words, sel }: Beat): Beat => ({ words, sel });

/** A run is cut short at the most clocks that a bench may have, and must get to its random samples before. */
const MOST_HELD_BEATS = 2000;

/**
 * Noise hardly moves a stage behind a narrow filter. So each end of the input is held until the last stage has settled, and
 * then come the first stage's own samples. `span` is in periods.
 */
function sampleSender([first]: readonly Tested[], { hardest }: EndToEnd, period: number, span: () => number): Sender {
  return (clocks, random) => {
    const own = senderOf(first.subject, first.model())(clocks, random);
    const whole = (beats: number): number => period * Math.ceil(beats / period);
    const held = (['max', 'min'] as const).flatMap((end) =>
      Array<bigint[]>(Math.min(MOST_HELD_BEATS, period * span())).fill(
        first.subject.links[0].controller.lanes.map((lane) => valuesOf(lane)[end]),
      ),
    );
    return (run) => {
      const { beats, stimulus } = own(run);
      const lead = run > 0 ? [] : (hardest?.() ?? held);
      const start = whole(lead.length);
      return {
        beats: start + whole(Math.max(beats, period * span())),
        stimulus: (taken) =>
          taken < start
            ? { ...stimulus(Infinity), ...(lead[taken] && { words: lead[taken] }) }
            : stimulus(taken - start),
      };
    };
  };
}

export function chainSubject(
  { core, links }: Pick<Subject, 'core' | 'links'>,
  stages: readonly Tested[],
  endToEnd: EndToEnd,
): Subject {
  const periods = stages.map(({ subject }) => periodOf(subject));
  const repeats = repeatsOf(periods);
  const beats = repeats[0] * periods[0].beatsIn;
  const clocks = stages.map(({ subject }, at) => repeats[at] * (subject.period?.clocks ?? 1));
  const spanOfStage = ({ subject, model }: Tested): number => subject.span ?? spanOf(sumsOfModel(model()));
  const span = (): number => Math.ceil(sumOf(stages.entries(), ([at, stage]) => spanOfStage(stage) / repeats[at]));
  const framing = core.kind === 'axis-video' ? stages.find(({ model }) => model().window) : undefined;
  const switched = stages.findIndex(({ subject }) => hasSel(subject.core.netlist));
  const sender = framing ? videoSender(stages, framing) : sampleSender(stages, endToEnd, beats, span);
  return {
    core,
    links,
    period: { beats, clocks: maxOf(clocks, (count) => count) },
    get span() {
      return span();
    },
    longestWait: sumOf(stages.entries(), ([at, { subject }]) => (subject.longestWait ?? 0) + clocks[at]),
    atRest: () =>
      stages.slice(0, -1).every(({ subject }) => restsAtZero(subject)) ? restOf(stages[stages.length - 1].subject) : {},
    drainsForSel: switched > 0,
    sender: switched > 0 ? withSetsInTurn(sender, stages[switched].model().spec.configurations, beats) : sender,
    reference: () => composed(stages, switched, endToEnd),
  };
}
