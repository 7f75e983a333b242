// The delays along a carry chain, as tables. A carry is slow where it leaves a slice or a tile, so they are not a line.
import { maxOf, range } from '../../../support/collections.js';
import type { Timing } from '../../../targets/timing.js';

/** The delays of every chain repeat after this many columns. */
const PERIOD = 8;

export class Ripples {
  private readonly within = new Float64Array(PERIOD);
  private readonly lags: Float64Array;
  private readonly perPeriod: number;

  constructor({ carry }: Timing) {
    for (let at = 1; at < PERIOD; at++) this.within[at] = this.within[at - 1] + carry(at - 1);
    this.perPeriod = this.within[PERIOD - 1] + carry(PERIOD - 1);
    this.lags = Float64Array.from(range(PERIOD), (above) =>
      maxOf(range(PERIOD), (at) => this.upTo(at) - this.upTo(at + above), -Infinity),
    );
  }

  /** From the lowest column of a chain to the one at `position`. */
  upTo(position: number): number {
    return (position >> 3) * this.perPeriod + this.within[position & (PERIOD - 1)];
  }

  /** How much later a chain is than one that feeds it and starts so many columns `above` it, by the worst path through both. */
  lag(above: number): number {
    return this.lags[above & (PERIOD - 1)] - (above >> 3) * this.perPeriod;
  }
}
