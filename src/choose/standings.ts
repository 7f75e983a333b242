// The candidates of a race so far, each priced as a whole core.

import { type BuildRequest, mayReshape } from '../forms/request.js';
import type { Stage } from '../forms/stage.js';
import type { Housing } from '../stream/assemble.js';
import { minBy, minOf, sumOf } from '../support/collections.js';
import { McmgenError } from '../support/errors.js';
import { isLate, type Settings } from '../support/settings.js';
import { targetNamed } from '../targets/index.js';
import { type Built, Candidate, canAffordMoves, type Offer } from './candidate.js';
import { draftOf, type Trial } from './draft.js';
import type { Priced } from './price.js';
import { variantsOf } from './variants.js';

/** A candidate, and where it comes from. */
export interface Entry<S extends Stage> {
  readonly trial: Trial<S>;
  /** Its sums are merged, or its carries saved. */
  readonly isReshaped: boolean;
  readonly candidate: Candidate<S>;
  /** What the regrouping took it to cost. */
  readonly quickPrice?: number;
}

export type Result<S extends Stage> = Entry<S> & Priced<Built<S>>;

/** Under `--objective delay`, a core that is this little slower than the fastest wins if it is smaller. */
const EQUALLY_FAST = 1.03;
/** A compressor tree is harder to read than a `+`, and leaves synthesis less choice, so it must save this much. */
const TREE_HANDICAP = 1.03;

export function bestOf<S extends Stage>(results: readonly Result<S>[], { clock, target }: Settings): Result<S> {
  const limit = clock === undefined ? EQUALLY_FAST * minOf(results, ({ period }) => period) : 1000 / clock;
  const handicap = targetNamed(target).isStandardCells ? TREE_HANDICAP : 1;
  return minBy(results, ({ area, period, isReshaped }) =>
    period <= limit ? area * (isReshaped ? handicap : 1) : Infinity,
  );
}

/** The nodes of all cores that a race prices. So a huge core is built once, and its time grows only with its size. */
const MOST_NODES: Readonly<Record<Settings['effort'], number>> = { fast: 30_000, normal: 100_000, high: 1_000_000 };

/** A core that is further behind the leader than this gets no more work. */
export const MOST_BEHIND = 1.05;
/** A core is lowered only if its quick price is within so much of the least of its own form, and of the leader. */
const QUICK_PRICE_ERROR = { sameForm: 1.02, rough: 1.1, anyForm: 1.15 };

/** Whether the quick prices of two entries leave out the same things. */
const isAlike = (a: Entry<Stage>, b: Entry<Stage>): boolean =>
  a.trial.stage === b.trial.stage && a.isReshaped === b.isReshaped && a.trial.search.ternary === b.trial.search.ternary;

export class Standings<S extends Stage> {
  /** All that were drafted, and those that were lowered and have a schedule. */
  readonly entries: Entry<S>[] = [];
  readonly results: Result<S>[] = [];
  /** Why trials have dropped out: their algorithm does not fit. */
  readonly refusals: McmgenError[] = [];
  private readonly priced = new Set<Candidate<S>>();
  private regroupings = 0;

  constructor(private readonly request: BuildRequest & Housing) {}

  get isEmpty(): boolean {
    return this.results.length === 0;
  }

  get best(): Result<S> {
    return bestOf(this.results, this.request.settings);
  }

  /** The best result of each of the `count` best stages, or trials. */
  leaders(count: number, of: 'stage' | 'trial', among: readonly Result<S>[] = this.results): Result<S>[] {
    const winner = bestOf(among, this.request.settings);
    const others = among.filter(({ trial }) =>
      of === 'stage' ? trial.stage !== winner.trial.stage : trial !== winner.trial,
    );
    return count > 1 && others.length > 0 ? [winner, ...this.leaders(count - 1, of, others)] : [winner];
  }

  /** Drafts the trials, and enters them together, so that the most promising is lowered first. */
  async run(trials: readonly Trial<S>[], regrouping: number): Promise<void> {
    const waiting: Entry<S>[] = [];
    for (const trial of trials) {
      waiting.push(...(await this.entriesOf(trial)));
      if (this.isSpent(waiting)) this.enter(waiting.splice(0), regrouping);
    }
    this.enter(waiting, regrouping);
  }

  async entriesOf(trial: Trial<S>): Promise<Entry<S>[]> {
    const { request } = this;
    if (this.isOver) return [];
    try {
      const draft = await draftOf(trial, request);
      if (!canAffordMoves(draft)) return [];
      const plain = variantsOf(draft, request).map((variant) => new Candidate(variant, request));
      const { clock } = request.settings;
      const saved = plain.flatMap(
        (candidate) => (clock !== undefined && candidate.withSavedCarries(1000 / clock)) || [],
      );
      const entries = [...plain, ...saved].map((candidate, at) => ({ trial, isReshaped: at > 0, candidate }));
      this.entries.push(...entries);
      return entries;
    } catch (error) {
      if (!(error instanceof McmgenError) || error.code === 'verification-failed') throw error;
      this.refusals.push(error);
      return [];
    }
  }

  /** Lowers each entry as it is, and counts its cells. */
  price(entries: readonly Entry<S>[]): void {
    for (const entry of entries) {
      if (this.isOver || this.priced.has(entry.candidate)) continue;
      this.priced.add(entry.candidate);
      const priced = entry.candidate.asked(MOST_BEHIND * minOf(this.results, ({ area }) => area));
      if (priced) this.results.push({ ...entry, ...priced });
    }
  }

  /** Regroups each entry where that is allowed, by this share of a full `regrouping`, and prices those that can win. */
  enter(entries: readonly Entry<S>[], regrouping: number): void {
    const offered = entries.map((entry) => ({ entry, offer: this.regrouped(entry, regrouping) }));
    offered.sort((a, b) => (a.offer?.price ?? Number.MAX_VALUE) - (b.offer?.price ?? Number.MAX_VALUE));
    for (const { entry, offer } of offered) {
      if (offer && this.isBehindItsForm(entry, offer)) continue;
      const isFirst = !this.results.some((result) => isAlike(result, entry));
      if (offer && !this.isBehindAll(offer))
        this.price([{ ...entry, candidate: offer.build(), quickPrice: offer.price }]);
      // Cut adders in a row can pass their carries on as one wave, which the regrouping does not see.
      if (!offer || (offer.isRough && isFirst && this.request.settings.effort !== 'fast')) this.price([entry]);
    }
  }

  private isBehindItsForm(entry: Entry<S>, { price, isRough }: Offer<S>): boolean {
    const rivals = this.results.filter((result) => isAlike(result, entry));
    return (
      price >
      QUICK_PRICE_ERROR[isRough ? 'rough' : 'sameForm'] * minOf(rivals, ({ quickPrice }) => quickPrice ?? Infinity)
    );
  }

  private isBehindAll({ price }: Offer<S>): boolean {
    return (
      price > QUICK_PRICE_ERROR.anyForm * minOf(this.results, ({ area, quickPrice = 0 }) => Math.max(area, quickPrice))
    );
  }

  private regrouped({ candidate }: Entry<S>, effort: number): Offer<S> | undefined {
    const { settings } = this.request;
    const { clock, maxDepth, seed } = settings;
    if (clock === undefined || maxDepth !== undefined || !mayReshape(this.request)) return undefined;
    if (effort === 0 || this.isOver || isLate(settings)) return undefined;
    return candidate.regrouped(1000 / clock, effort, seed + this.regroupings++);
  }

  /** Whether `--time-limit` has passed, or the results and those `waiting` have too many nodes. */
  private isSpent(waiting: readonly Entry<S>[] = []): boolean {
    const { settings } = this.request;
    const nodes = sumOf([...this.results, ...waiting], ({ candidate }) => candidate.nodeCount);
    return isLate(settings) || nodes > MOST_NODES[settings.effort];
  }

  /** Nothing more is tried then, once there is a core. */
  private get isOver(): boolean {
    return !this.isEmpty && this.isSpent();
  }
}
