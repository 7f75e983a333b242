// What one filter of a chain must meet. The response of a chain is the product of those of its filters, each repeated
// by its stride. So once the others are known, all images and aliases of a frequency put limits on the one that is left.
import { commonDivisor } from '../../numeric/bigint.js';
import { maxOf, range, unique } from '../../support/collections.js';
import type { Mask, MaskPoint } from '../goal.js';
import { frequenciesOf } from '../search/grid.js';
import { cosPi } from '../trig.js';
import { boxcarAt, folded, type Outline } from './outline.js';
import { factorOf, powerOf, type Stage } from './task.js';

/** A filter that is settled. Its magnitude is by the frequency of the whole chain. */
export interface Factor {
  readonly stride: number;
  magnitudeAt(frequency: number): number;
}

/** Where a filter stands in its chain. */
export interface Setting {
  readonly outline: Outline;
  readonly others: readonly Factor[];
  readonly stride: number;
  /** About its taps, which says how fine the grid must be. */
  readonly length: number;
  /** Absent for the last filter to be designed. */
  readonly rest?: {
    /** The response of the filters that are yet to come repeats as that of one filter with this stride. */
    readonly stride: number;
    /** They cannot make up for a droop. */
    readonly needsFlat: boolean;
  };
}

/** The part of a ripple that is used. The rest is for peaks between the points of the grid. */
const SHARE = { last: 0.988, early: 0.96 };
/** An early filter may be off by this much in the pass band, since a later one makes up for it. */
const DROOP = 0.08;
/** The grid is as fine as that of `mcmgen design` for a filter so many times as long. */
const FINENESS = 3;
const LEAST_STEPS = 10;

/** The response of symmetric taps, with its sign. */
function amplitudeAt(taps: readonly number[], frequency: number): number {
  const twice = 2 * cosPi(frequency);
  let [newer, older] = [0, 0];
  const half = taps.length >> 1;
  for (let at = 0; at < half; at++) {
    const next = taps[at] + twice * newer - older;
    older = newer;
    newer = next;
  }
  return taps.length % 2 === 1 ? taps[half] + twice * newer - 2 * older : 2 * (newer - older) * cosPi(frequency / 2);
}

export const boxcars = (length: number, order: number, stride: number): Factor => ({
  stride,
  magnitudeAt: (frequency) => powerOf(boxcarAt(length, frequency * stride), order),
});

export function factorFor(stage: Stage): Factor {
  const { stride } = stage;
  if (stage.kind === 'cic') return boxcars(factorOf(stage), stage.order, stride);
  return { stride, magnitudeAt: (frequency) => Math.abs(amplitudeAt(stage.taps, frequency * stride)) / stage.gain };
}

function productAt(factors: readonly Factor[], frequency: number): number {
  let product = 1;
  for (const factor of factors) product *= factor.magnitudeAt(frequency);
  return product;
}

/** The filter's own frequencies, with one on each edge that folds there. */
function gridOf({ outline, stride, length, rest }: Setting): number[] {
  const { bands, passEdge, stopEdge } = outline;
  const images = range(rest ? Math.floor(rest.stride / stride / 2) + 2 : 0).flatMap((image) =>
    [-stopEdge, -passEdge, passEdge, stopEdge].map((offset) => (2 * image) / (rest?.stride ?? 1) + offset),
  );
  const edges = [...bands.flatMap(({ from, to }) => [from, to]), ...images].map((at) => folded(at, stride) * stride);
  const corners = unique([0, 1, ...edges])
    .sort((a, b) => a - b)
    .filter((corner, at, all) => at === 0 || corner - all[at - 1] > 1e-12);
  const between = (from: number, to: number): number[] =>
    rest
      ? frequenciesOf(from, to, Math.max(1.5 * FINENESS * length, LEAST_STEPS / 2 / (to - from)), false)
      : frequenciesOf(from, to, FINENESS * length, true);
  return [0, ...corners.slice(1).flatMap((to, at) => between(corners[at], to).slice(1))];
}

interface Limits {
  readonly low: number;
  readonly high: number;
  /** About what the filter will pass there. */
  readonly likely: number;
}

/** The limits that the chain's frequency `at` puts on the last filter. */
function lastLimits({ outline, others }: Setting, at: number): Limits {
  const [low, high] = outline.limitsAt(at, SHARE.last);
  const passed = Math.max(productAt(others, at), 1e-30);
  const likely = low > 0 || high > outline.ceiling - outline.passRipple ? Math.min(high, 1) / passed : 0;
  return { low: low / passed, high: high / passed, likely: at < outline.stopEdge ? likely : 0 };
}

/** The limits that it puts on an early filter, if the rest passes what the bands want and stops all else. */
function earlyLimits({ outline, others }: Setting, rest: NonNullable<Setting['rest']>, at: number): Limits {
  const offset = folded(at, rest.stride);
  const passed = Math.max(productAt(others, at), 1e-30);
  if (at * rest.stride <= 1) {
    const [middle, ripple] = rest.needsFlat
      ? [1 / passed, Math.max(0.9 * outline.passRipple - 2 * outline.stopLevel, 0.4 * outline.passRipple)]
      : [1, DROOP];
    const low = at <= outline.passEdge * (1 + 1e-9) ? middle * (1 - ripple) : 0;
    return { low, high: middle * (1 + ripple), likely: middle };
  }
  const [, high] = outline.limitsAt(at, SHARE.early);
  const boost = rest.needsFlat ? 1 : 1 / ((1 - DROOP) * productAt(others, offset));
  const image = Math.max(outline.passedAt(offset) * boost, 1e-30);
  return { low: 0, high: Math.min(high / image, 1 + DROOP) / passed, likely: 0 };
}

/** Undefined where the limits contradict each other. */
export function maskFor(setting: Setting): Mask | undefined {
  const { others, stride, rest } = setting;
  // Beyond this the settled filters repeat, and what they let through is left to the rest.
  const reach = rest ? 1 / others.reduce((common, other) => commonDivisor(common, other.stride), stride) : 1;
  const limits = gridOf(setting).map((frequency) => {
    let [low, high, likely] = [0, Infinity, 0];
    for (let turn = 0; turn - frequency <= reach * stride; turn += 2)
      for (const at of [(turn - frequency) / stride, (turn + frequency) / stride]) {
        if (at < 0 || at > reach * (1 + 1e-12)) continue;
        const own = rest ? earlyLimits(setting, rest, at) : lastLimits(setting, at);
        [low, high, likely] = [Math.max(low, own.low), Math.min(high, own.high), Math.max(likely, own.likely)];
      }
    return { frequency, low, high, likely };
  });
  if (limits.some(({ low, high }) => !(low < high))) return undefined;
  // A peak where the others stop it does no harm to the response, but would widen the words.
  const most = 1.25 * maxOf(limits, ({ low, high }) => (low > 0 ? high : 0));
  const narrowest = limits.reduce((least, { low, high }) => Math.min(least, low > 0 ? (high - low) / 2 : 1), 1);
  const points = limits.map(({ frequency, low, high: allowed, likely }): MaskPoint => {
    const high = Math.min(allowed, most);
    if (low > 0) return { frequency, centre: (low + high) / 2, unit: (high - low) / 2, limit: 1 };
    // Beside a pass band the response is near its limit, so there the slack may take only as much as it does in that band.
    const unit = Math.min(high, Math.max(high - likely, narrowest));
    return { frequency, centre: 0, unit, limit: high / unit };
  });
  return { kind: 'mask', points };
}

export const meets = ({ points }: Mask, taps: readonly number[], gain: number): boolean =>
  points.every(
    ({ frequency, centre, unit, limit }) =>
      Math.abs(amplitudeAt(taps, frequency) / gain - centre) <= unit * (limit + 0.002),
  );
