// What to ask of the multiplier block's search, so that its graph suits the clock.

import { slowdownOf } from '../cost/estimate.js';
import { leastDepths } from '../problem/bounds.js';
import { hasManyInputs, type Problem } from '../problem/problem.js';
import type { Settings } from '../support/settings.js';
import { timedTarget } from '../targets/index.js';
import { type BuildRequest, isTimed, mayReshape } from './request.js';

/** A graph that is to be cut more seldom than this is searched without registers. */
const MOST_ADDERS_PER_STAGE = 4;

/** About how many adders of the core's width fit into one clock. */
function addersPerClock({ adderBits: width, settings }: BuildRequest, period: number): number {
  const { timing } = timedTarget(settings);
  let ripple = timing.clockToOut + timing.setup;
  for (let position = 0; position < width; position++) ripple += timing.carry(position);
  return Math.max(1, Math.floor((period - ripple) / (timing.intoChain + timing.outOfChain(width))));
}

export function searchesFor(request: BuildRequest): Settings[] {
  const { settings } = request;
  const given: Settings = { ...settings, objective: settings.objective === 'delay' ? 'area' : settings.objective };
  if (!mayReshape(request) || !isTimed(settings)) return [given];
  const shallow: Settings = { ...given, maxDepth: given.maxDepth ?? 'min' };
  if (settings.clock === undefined) {
    const digits: Settings[] =
      timedTarget(settings).isStandardCells && given.maxDepth === undefined ? [{ ...given, algorithm: 'csd' }] : [];
    return [given, shallow, ...digits];
  }
  const perClock = addersPerClock(request, 1000 / settings.clock / slowdownOf(settings));
  const unregistered = { ...given, pipeline: false };
  if (perClock > MOST_ADDERS_PER_STAGE) return [unregistered, { ...shallow, pipeline: false }];
  const searches = [
    { ...given, pipeline: true, addersPerStage: perClock },
    unregistered,
    { ...shallow, pipeline: false },
  ];
  return settings.ternary ? [...searches, ...searches.map((search) => ({ ...search, ternary: false }))] : searches;
}

/** Searches of several depths. Their graphs have about one price, and differ by a tenth once they are scheduled. */
export function variedSearches(request: BuildRequest, leader: Settings, problem: Problem): Settings[] {
  const { settings } = request;
  const { maxDepth, objective } = settings;
  if (maxDepth !== undefined || objective !== 'area' || !mayReshape(request)) return [leader];
  const [first] = searchesFor(request);
  const given = { ...first, ternary: leader.ternary };
  // Only with a register after every adder does the search of a list see them all.
  if (given.pipeline && given.addersPerStage === 1 && !hasManyInputs(problem)) return [given];
  const leastDepth = Math.max(...leastDepths(problem, given));
  return [
    given,
    ...(given.pipeline ? [1, 0] : [1]).map((spare) => ({ ...given, pipeline: false, maxDepth: leastDepth + spare })),
  ];
}
