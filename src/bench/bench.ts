// The bench of a core that has a software model: the hardest samples first, and at least as many random ones again.

import type { Random } from '../numeric/random.js';
import { outputsOf, type SpecSignal, spanOf } from '../spec/spec.js';
import { type Assembled, type Link, latencyOf } from '../stream/assemble.js';
import { sumOf } from '../support/collections.js';
import { type Bench, type Run, type Side, type TestVector, vectorsOf } from './drive.js';
import type { Model } from './model.js';
import type { Beat, Reference } from './reference.js';
import { randomSample } from './sample.js';
import { beatsOf, hardSamples, sumsOfModel } from './stimulus.js';

/** What a bench sends in about `clocks`: from power-up in run 0, and after a reset in run 1. */
export type Sender = (clocks: number, random: Random) => (run: number) => Omit<Run, 'reference'>;

export interface Subject {
  readonly core: Pick<Assembled, 'netlist' | 'kind'>;
  readonly links: readonly Link[];
  /** The beats in and the clocks of one step of the model. */
  readonly period?: { readonly beats: number; readonly clocks: number };
  /** The steps of the model that one result depends on, where its taps do not tell. */
  readonly span?: number;
  /** The clocks that the core may wait after a reset, or for a load. */
  readonly longestWait?: number;
  readonly side?: Side;
  readonly drainsForSel?: Bench['drainsForSel'];
  readonly atRest?: () => Beat;
  /** Where the sums of the model do not tell the hardest samples. */
  readonly sender?: Sender;
  /** Each call gives one that starts from rest. */
  reference(): Reference;
}

function benchFor(
  { core, links, longestWait = 0, side, drainsForSel, atRest, reference }: Subject,
  random: Random,
  run: Bench['run'],
): Bench {
  const [
    {
      controller: { lanes },
    },
    last,
  ] = [links[0], links[links.length - 1]];
  const outputs = outputsOf(last.spec).map(({ format }) => format);
  return {
    core,
    latency: latencyOf(links),
    longestWait: longestWait + sumOf(links, ({ controller }) => controller.rhythm.steps),
    inputs: lanes.map(({ format }) => format),
    outputs,
    run,
    atRest: atRest ?? (() => reference()({ words: lanes.map(() => 0n) })[0]),
    side,
    drainsForSel,
    random,
  };
}

const modelSender =
  (subject: Subject, model: Model): Sender =>
  (clocks, random) => {
    const { period = { beats: 1, clocks: 1 }, span = spanOf(sumsOfModel(model)), side, longestWait = 0 } = subject;
    const wanted = Math.ceil(clocks / period.clocks);
    const hard = hardSamples(model, wanted / 4, random, span);
    const steps = [
      Math.max(wanted, (period.clocks > 1 ? span + 1 : hard.length) + hard.length),
      Math.max(span, Math.ceil(wanted / 4)),
    ];
    return (run) => ({
      beats: period.beats * steps[run] + (side ? longestWait : 0),
      stimulus: beatsOf(model.spec, run === 0 ? hard : [], period.beats, random),
    });
  };

export const senderOf = (subject: Subject, model: Model): Sender => subject.sender ?? modelSender(subject, model);

/** Sends `lead`, which is whole periods, before all else. */
export const startingWith =
  (lead: readonly Beat[], then: () => Sender): Sender =>
  (clocks, random) => {
    const send = then()(clocks, random);
    return (run) => {
      const own = send(run);
      if (run > 0) return own;
      const stimulus = (taken: number): Beat => lead[taken] ?? own.stimulus(taken - lead.length);
      return { beats: lead.length + own.beats, leastBeats: lead.length, stimulus };
    };
  };

/** About `clocks` vectors, or more if the core needs them to show its work. */
export function modelVectors(subject: Subject, model: Model, clocks: number, random: Random): TestVector[] {
  const send = senderOf(subject, model)(clocks, random);
  return vectorsOf(benchFor(subject, random, (run) => ({ ...send(run), reference: subject.reference() })));
}

/** The most clocks that a run spends on hard samples, if its periods are so long. */
const MOST_HARD_CLOCKS = 14_000;

export type HardPeriod = (beat: number, lane: number) => bigint;

/** For a core whose hardest samples are known: `hard` has those of each of the first periods. */
export const periodSender =
  (lanes: readonly SpecSignal[], period: NonNullable<Subject['period']>, hard: readonly HardPeriod[]): Sender =>
  (clocks, random) =>
  (run) => {
    const first = run > 0 ? [] : hard.slice(0, Math.ceil(MOST_HARD_CLOCKS / period.clocks));
    return {
      beats:
        period.beats * (first.length + Math.max(1, Math.ceil(first.length / 2), Math.ceil(clocks / period.clocks))),
      stimulus: (taken) => ({
        words: lanes.map(
          ({ format }, lane) =>
            first[Math.floor(taken / period.beats)]?.(taken % period.beats, lane) ?? randomSample(format, random),
        ),
        last: BigInt(random.below(2 * period.beats) === 0),
      }),
    };
  };
