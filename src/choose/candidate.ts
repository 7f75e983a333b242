// A draft with its sums fitted to the target, and the schedules that it can be given.

import { FLIP_FLOP_WEIGHT } from '../cost/area-costs.js';
import { measure } from '../cost/estimate.js';
import { Arrivals } from '../dataflow/arrivals.js';
import { Layout } from '../dataflow/columns.js';
import { type Dataflow, leastLatencyOf } from '../dataflow/dataflow.js';
import { joined } from '../dataflow/passes/join.js';
import { addOutputStage, truncateWithin } from '../dataflow/passes/output-stage.js';
import { Paths, tailOf } from '../dataflow/passes/paths.js';
import { pipelined } from '../dataflow/passes/pipeline.js';
import { canRegroup, type Regrouped, regroup } from '../dataflow/passes/regroup/regroup.js';
import { saveCarries } from '../dataflow/passes/save-carries.js';
import { type Pins, Scheduler } from '../dataflow/passes/schedule.js';
import { wordsPerAdder } from '../dataflow/passes/split.js';
import { isTimed } from '../forms/request.js';
import type { Stage } from '../forms/stage.js';
import { type Scaling, spareError } from '../spec/scaling.js';
import { type Spec, sumsIn } from '../spec/spec.js';
import { type Assembled, assemble, type Housing, isAxis } from '../stream/assemble.js';
import { sumOf } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import { DEFAULT_ASIC_WEIGHTS } from '../targets/asic-weights.js';
import { timedTarget } from '../targets/index.js';
import type { Target } from '../targets/target.js';
import { type Datapath, type Draft, type Part, scalingsIn } from './draft.js';
import { scalingsAfter } from './moves.js';
import type { Priced } from './price.js';
import { Schedules } from './schedules.js';

/** Where a clock has time for longer limbs, it has time for a prefix adder. */
const MOST_SAVED_COLUMNS = 16;

function flipFlopWeight(target: Target, { asicWeights = DEFAULT_ASIC_WEIGHTS }: Settings): number {
  if (target.isStandardCells) return asicWeights.flipFlop / asicWeights.fullAdder;
  return target.flipFlopSharesCell ? 1 : FLIP_FLOP_WEIGHT;
}

/** What the exact sums of a part must keep to. With moved constants that is less than the spec allows. */
function scalingsFor({ moves }: Draft, spec: Spec, { signals }: Part): Scaling[] {
  const scalings = scalingsIn(spec, signals);
  return moves ? scalingsAfter(sumsIn(spec, signals).sums, scalings, moves) : scalings;
}

export const canAffordMoves = (draft: Draft): boolean =>
  !draft.moves ||
  draft.parts.every((part) => scalingsFor(draft, draft.stage.spec, part).every((scaling) => spareError(scaling) >= 0n));

/** Rounds each part, those first whose errors float, since the constants of the others follow from them. */
function rounded<S extends Stage>(draft: Draft<S>, settings: Settings): { stage: S; flows: Dataflow[] } {
  const { parts } = draft;
  const round = (part: Part, { spec }: Stage) => addOutputStage(part.exact, scalingsFor(draft, spec, part), settings);
  const floating = parts.map((part) =>
    scalingsIn(draft.stage.spec, part.signals).some(({ floats }) => floats) ? round(part, draft.stage) : undefined,
  );
  const errors = new Map(
    parts.flatMap(({ signals }, at) => floating[at]?.errors.map((error, one) => [signals[one], error] as const) ?? []),
  );
  const stage = errors.size > 0 ? { ...draft.stage, ...draft.stage.settle?.(errors) } : draft.stage;
  return { stage, flows: parts.map((part, at) => (floating[at] ?? round(part, stage)).flow) };
}

/** A regrouped core by its quick price, before anything else is spent on it. */
export interface Offer<S extends Stage> extends Omit<Regrouped, 'flow'> {
  build(): Candidate<S>;
}

export class Candidate<S extends Stage = Stage> {
  private readonly stage: S;
  private readonly flow: Dataflow;
  private readonly pins: Pins;
  private readonly settings: Settings;
  private known: Schedules<Built<S>> | undefined;

  constructor(
    readonly draft: Draft<S>,
    private readonly housing: Housing,
    private readonly lastPass?: (flow: Dataflow) => Dataflow,
  ) {
    const { settings } = housing;
    const { stage, flows } = rounded(draft, settings);
    const parts = draft.parts.map((part, at) => ({ ...part, flow: flows[at] }));
    const whole = joined(stage.spec, parts, settings, isAxis(housing));
    const passed = lastPass?.(whole) ?? whole;
    const { latency: outer, rhythm } = stage.controller;
    const least = {
      ...passed,
      latency: Math.max(passed.latency, leastLatencyOf(passed)),
    };
    const isPinned = settings.clock !== undefined || settings.latency !== undefined;
    this.flow = settings.pipeline && !isPinned ? pipelined(least, timedTarget(settings)) : least;
    this.pins = {
      latency: settings.latency !== undefined ? settings.latency - outer : isPinned ? undefined : this.flow.latency,
      // A multiplexer then picks each beat.
      registersOutputs: settings.pipeline || rhythm.beatsPerGive > 1,
    };

    [this.stage, this.settings] = [stage, settings];
  }

  get nodeCount(): number {
    return this.flow.nodes.length;
  }

  /** As the blocks and `--pipeline` have placed the registers. */
  first(): Built<S> {
    return this.build(new Layout(this.flow));
  }

  /** The schedule that the options ask for; undefined if there is none, or under a clock none within `mostArea`. */
  asked(mostArea = Infinity): Priced<Built<S>> | undefined {
    const { settings } = this;
    if (settings.clock !== undefined) return this.schedules().meet(1000 / settings.clock, this.pins, mostArea);
    if (isTimed(settings)) return this.fastest();
    const built = this.first();
    return { ...built, area: measure(built.netlist, settings).area, period: 0 };
  }

  fastest(): Priced<Built<S>> | undefined {
    return this.schedules().fastest(this.pins);
  }

  leastLatency(period: number): number | undefined {
    const latency = this.schedules().leastLatency(period, this.pins);
    for (const more of latency === undefined ? [] : [latency, latency + 1, latency + 2])
      if (this.schedules().meet(period, { ...this.pins, latency: more })) return more + this.stage.controller.latency;
    return undefined;
  }

  /** The same core with its sums regrouped for `period`, if a part allows that. */
  regrouped(period: number, effort: number, seed: number): Offer<S> | undefined {
    if (this.lastPass) return undefined;
    const { draft } = this;
    const found = draft.parts.map((part) => this.regroupedPart(part, this.schedules().budgetFor(period), effort, seed));
    if (found.every((one) => !one)) return undefined;
    const parts = draft.parts.map((part, at) => ({ ...part, exact: found[at]?.flow ?? part.exact }));
    return {
      price: sumOf(found, (one) => one?.price ?? 0),
      isRough: found.some((one) => one?.isRough),
      build: () =>
        found.some((one) => one?.flow) ? new Candidate({ ...draft, parts, isRegrouped: true }, this.housing) : this,
    };
  }

  /** The same core with its tap chain in carry-save form; undefined if it has none, or `period` has no need of that. */
  withSavedCarries(period: number): Candidate<S> | undefined {
    const { timing, isStandardCells } = timedTarget(this.settings);
    if (!isStandardCells || this.settings.isPlain) return undefined;
    // A limb has a row of full adders, and then a ripple with two columns for its carry.
    const forRipple = this.schedules().budgetFor(period) - timing.clockToOut - timing.setup - 2 * timing.intoChain;
    const columns = Math.max(2, Math.floor(forRipple / timing.carry(0)) - 2);
    if (columns > MOST_SAVED_COLUMNS) return undefined;
    const saved = new Candidate(this.draft, this.housing, (flow) => saveCarries(flow, columns));
    return saved.flow.nodes.length > this.flow.nodes.length ? saved : undefined;
  }

  private regroupedPart(part: Part, period: number, effort: number, seed: number): Regrouped | undefined {
    const { settings, draft } = this;
    const { exact, signals } = part;
    if (!canRegroup(exact)) return undefined;
    const isAll = signals.length === draft.stage.spec.equations.length;
    const pins = isAll ? this.pins : { registersOutputs: false };
    const target = timedTarget(settings);
    const budget = { period, tail: isAll ? tailOf(exact, target) : 0 };
    const arrivals = new Arrivals(new Layout(exact), target);
    const scheduler = new Scheduler(arrivals, new Paths(arrivals).tooLong(budget), pins);
    // Where the latency is too short as it is, the search starts with paths that miss the clock.
    const start = scheduler.fits() ? scheduler : new Scheduler(arrivals, [], pins);
    if (!start.fits()) return undefined;
    const scalings = scalingsFor(draft, draft.stage.spec, part);
    return regroup(start.scheduled(), {
      ...budget,
      target,
      pins,
      mostTerms: settings.ternary && wordsPerAdder(settings) === 3 ? 3 : 2,
      flipFlop: flipFlopWeight(target, settings),
      hasShiftRegisters: target.shiftRegisterBits > 0 && settings.reset === undefined,
      truncated: truncateWithin(exact, scalings).flow,
      droppedBits: scalings[0].shift,
      effort,
      seed,
      deadline: settings.deadline,
    });
  }

  private build(layout: Layout): Built<S> {
    const { stage } = this;
    const datapath = { ...this.draft, stage, spec: stage.spec, controller: stage.controller, layout };
    return { datapath, ...assemble(this.housing, [datapath]) };
  }

  private schedules(): Schedules<Built<S>> {
    this.known ??= new Schedules(this.flow, this.settings, (layout) => this.build(layout));
    return this.known;
  }
}

/** A datapath between its ports. */
export interface Built<S extends Stage = Stage> extends Assembled {
  readonly datapath: Datapath<S>;
}
