// Schedules a dataflow for a clock, and holds the netlist that results to it.

import { slowdownOf } from '../cost/estimate.js';
import { Arrivals } from '../dataflow/arrivals.js';
import { Layout } from '../dataflow/columns.js';
import type { Dataflow } from '../dataflow/dataflow.js';
import { chooseAdders } from '../dataflow/passes/choose-adders.js';
import { cutCarries } from '../dataflow/passes/cut-carries.js';
import { alignedLimbs, type Borders, fewestLimbs, roomsOf } from '../dataflow/passes/limb-borders.js';
import { type Budget, Paths, tailOf } from '../dataflow/passes/paths.js';
import { type Pins, Scheduler } from '../dataflow/passes/schedule.js';
import type { Netlist } from '../netlist/netlist.js';
import { minBy, sumOf } from '../support/collections.js';
import { isOverdue, type Settings } from '../support/settings.js';
import { timedTarget } from '../targets/index.js';
import { type Priced, priced } from './price.js';

interface Attempt {
  readonly arrivals: Arrivals;
  readonly scheduler: Scheduler;
  readonly budget: Budget;
}

/** The scheduler sees words and the final check bits, so a schedule may miss. It is then made again for a shorter clock. */
const [ATTEMPTS, LEAST_TIGHTENING] = [5, 0.01];
/** Prefix adders load their inputs more than the model knows, so they must be this much faster than `+` to be worth their area. */
const PREFIX_GAIN = 1.05;
/** The search for the shortest clock ends within this part of it. */
const RESOLUTION = 0.01;

/** About how many sites a core takes for each bit of its words. */
const SITES_PER_BIT = 1.7;

export class Schedules<Core extends { readonly netlist: Netlist }> {
  private readonly uncut: Arrivals;
  private readonly slowdown: number;

  constructor(
    flow: Dataflow,
    private readonly settings: Settings,
    private readonly build: (layout: Layout) => Core,
  ) {
    const target = timedTarget(settings);
    this.uncut = new Arrivals(new Layout(flow), target, target.isStandardCells && !settings.isPlain);
    this.slowdown = slowdownOf(settings);
  }

  /** What the cells and their nominal wires may take of `period`. */
  budgetFor(period: number): number {
    const { sizes, target } = this.uncut;
    return (
      period / this.slowdown - (target.timing.longWire?.(SITES_PER_BIT * sumOf(sizes.nodes, ({ width }) => width)) ?? 0)
    );
  }

  /** The smallest schedule that meets `period`; undefined if none is found. One above `mostArea` is not tightened. */
  meet(period: number, pins: Pins, mostArea = Infinity): Priced<Core> | undefined {
    const found: Priced<Core>[] = [];
    for (const borders of [fewestLimbs, alignedLimbs]) {
      const timed = this.meetWith(borders, period, pins, Math.min(mostArea, found[0]?.area ?? Infinity));
      if (timed) found.push(timed);
      if (isOverdue(this.settings) && timed) break;
      if (roomsOf(this.uncut, this.budgetFor(period), new Map()).size === 0) break;
    }
    return found.length > 0 ? minBy(found, ({ area }) => area) : undefined;
  }

  leastLatency(period: number, pins: Pins): number | undefined {
    return this.plan(this.budgetFor(period), { ...pins, latency: undefined })?.scheduler.leastLatency();
  }

  /** The schedule with the shortest clock; undefined if the latency is too short at any. */
  fastest(pins: Pins): Priced<Core> | undefined {
    const fast = this.fastestOf(this.uncut, pins);
    const { layout, target } = this.uncut;
    const hasPrefixAdders = layout.flow.nodes.some((_, index) => this.uncut.looksAhead(index));
    const small = fast && hasPrefixAdders && this.fastestOf(new Arrivals(layout, target), pins);
    return small && small.area < fast.area && small.period <= PREFIX_GAIN * fast.period ? small : fast;
  }

  private fastestOf(uncut: Arrivals, pins: Pins): Priced<Core> | undefined {
    const planFor = (period: number): Attempt | undefined => this.plan(period, pins, fewestLimbs, uncut);
    const { clockToOut, logic, setup } = this.uncut.target.timing;
    let [low, high] = [clockToOut + logic + setup, 4 * (clockToOut + logic + setup)];
    let plan = planFor(high);
    if (!plan && !planFor(Number.MAX_VALUE)) return undefined;
    for (; !plan; plan = planFor(high)) [low, high] = [high, 2 * high];
    while (high - low > RESOLUTION * high) {
      const middle = (low + high) / 2;
      const tighter = planFor(middle);
      if (tighter) [plan, high] = [tighter, middle];
      else low = middle;
    }
    return this.timed(plan, high);
  }

  private meetWith(borders: Borders, period: number, pins: Pins, mostArea: number): Priced<Core> | undefined {
    const limit = period / this.slowdown;
    for (let [attempt, budget] = [0, this.budgetFor(period)]; attempt < ATTEMPTS; attempt++) {
      const plan = this.plan(budget, pins, borders);
      if (!plan) return undefined;
      const timed = this.timed(plan, limit);
      if (timed.period <= period) return timed;
      if (timed.area > mostArea) return undefined;
      budget -= Math.max(
        (attempt + 1) * LEAST_TIGHTENING * limit,
        Math.min(0.1 * limit, timed.period / this.slowdown - limit),
      );
    }
    return undefined;
  }

  private plan(period: number, pins: Pins, borders = fewestLimbs, uncut = this.uncut): Attempt | undefined {
    const { target } = this.uncut;
    const arrivals = cutCarries(uncut, period, borders);
    if (!arrivals) return undefined;
    const budget = { period, tail: tailOf(arrivals.layout.flow, target) };
    const scheduler = new Scheduler(arrivals, new Paths(arrivals).tooLong(budget), pins);
    return scheduler.fits() ? { arrivals, scheduler, budget } : undefined;
  }

  private timed({ arrivals, scheduler, budget }: Attempt, limit: number): Priced<Core> {
    const built = this.build(
      new Layout(
        chooseAdders(
          scheduler.scheduled(() => isOverdue(this.settings)),
          arrivals,
          budget,
        ),
        arrivals.layout,
      ),
    );
    return priced(built, this.settings, limit);
  }
}
