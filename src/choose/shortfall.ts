// What is left to do where no candidate has a schedule: try the fastest, or tell the user what can be had.

import type { Stage } from '../forms/stage.js';
import { minOf } from '../support/collections.js';
import { unmet } from '../support/errors.js';
import type { Settings } from '../support/settings.js';
import { counted } from '../support/text.js';
import type { Candidate } from './candidate.js';
import type { Entry, Result } from './standings.js';

function shortfall(
  candidates: readonly Candidate[],
  periods: readonly number[],
  { clock, latency, target }: Settings,
): Error {
  const period = clock === undefined ? Number.MAX_VALUE / 4 : 1000 / clock;
  const least =
    latency === undefined ? Infinity : minOf(candidates, (candidate) => candidate.leastLatency(period) ?? Infinity);
  const rate = Math.floor(1000 / minOf(periods, (fastest) => fastest));
  const ways = [
    periods.length > 0 && `the highest rate${latency === undefined ? '' : ' at that latency'} is ${rate} MHz`,
    least < Infinity && `the least latency${clock === undefined ? '' : ' at that rate'} is ${least}`,
  ].filter(Boolean);
  const wanted = [
    clock !== undefined && `${clock} MHz`,
    latency !== undefined && `a latency of ${counted(latency, 'clock')}`,
  ].filter(Boolean);
  return unmet(
    clock === undefined ? 'latency-unreachable' : 'clock-unreachable',
    `no core reaches ${wanted.join(' with ')} on ${target}: ${ways.join(', and ')}`,
  );
}

/** Where no schedule was found, the fastest of each entry may still do. */
export function fastestOf<S extends Stage>(entries: readonly Entry<S>[], settings: Settings): Result<S>[] {
  const fastest = entries.flatMap((entry) =>
    [entry.candidate.fastest()].flatMap((priced) => (priced ? { ...entry, ...priced } : [])),
  );
  const met = fastest.filter(({ period }) => period <= 1000 / (settings.clock ?? 0));
  if (met.length > 0) return met;
  throw shortfall(
    entries.map(({ candidate }) => candidate),
    fastest.map(({ period }) => period),
    settings,
  );
}
