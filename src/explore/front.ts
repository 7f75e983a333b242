// Which designs are worth building.

import type { BuiltDesign } from './runner.js';
import { errorBoundOf } from './variants.js';

/** The estimates are not so exact that a smaller gain in the clock rate is worth any area. */
export const SAME_RATE = 1.05;

/** What a design asks of the user beyond the options that they gave. */
export interface Terms {
  /** It has adders that only this family of devices has. */
  readonly isForDevice: boolean;
  readonly roundsOtherwise: boolean;
}

export interface Point extends Terms {
  readonly area: number;
  /** In MHz; at most the clock that the user has asked for. */
  readonly rate: number;
  /** The bound, rounded up to half units of the last bit. */
  readonly error: number;
}

export const pointOf = ({ area, report, variant }: BuiltDesign, clock = Infinity): Point => ({
  area,
  rate: Math.min(clock, report.estimate.mhz),
  error: Math.ceil(2 * errorBoundOf(report)) / 2,
  isForDevice: Boolean(variant.ternary || variant.primitives),
  roundsOtherwise: (variant.round ?? variant.maxError) !== undefined,
});

export const isPlain = ({ isForDevice, roundsOtherwise }: Terms): boolean => !isForDevice && !roundsOtherwise;

const covers = (smaller: Point, other: Point): boolean =>
  SAME_RATE * smaller.rate >= other.rate &&
  smaller.error <= other.error &&
  smaller.isForDevice <= other.isForDevice &&
  smaller.roundsOtherwise <= other.roundsOtherwise;

/** The least area first; among equals, what asks least and gives most. */
export const byArea = (a: Point, b: Point): number =>
  a.area - b.area ||
  Number(a.isForDevice) - Number(b.isForDevice) ||
  Number(a.roundsOtherwise) - Number(b.roundsOtherwise) ||
  a.error - b.error ||
  b.rate - a.rate;

/** The points for which no smaller one on the front is about as fast, as exact, and asks no more. By area. */
export function frontOf<T extends Point>(points: readonly T[]): T[] {
  const front: T[] = [];
  for (const point of points.toSorted(byArea)) if (!front.some((kept) => covers(kept, point))) front.push(point);
  return front;
}
