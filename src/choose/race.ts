// Finds the smallest way to build a stage. In the heat every form gets a short search. The leader then tries cheaper
// constants, gets the effort that was asked for in the final, and is polished by regrouping.

import { type BuildRequest, isTimed } from '../forms/request.js';
import type { Stage } from '../forms/stage.js';
import type { Housing } from '../stream/assemble.js';
import type { Built } from './candidate.js';
import { withCounters } from './counters.js';
import { fastestOf } from './shortfall.js';
import { MOST_BEHIND, Standings } from './standings.js';
import { finalsOf, heatOf, movesOf, shortened, trialsOf } from './trials.js';

/** The share of a full regrouping that an entry gets. */
const REGROUPING = 0.04;
/** The regroupings that end the race, each of so many leaders. Each starts from a new schedule, so several short ones win. */
const POLISH: Readonly<Record<'normal' | 'high', readonly (readonly [share: number, leaders: number])[]>> = {
  normal: [
    [0.1, 2],
    [0.1, 1],
  ],
  high: [
    [1, 3],
    [1, 2],
    [0.5, 2],
    [0.5, 1],
    [0.1, 2],
    [0.1, 1],
    [0.02, 1],
  ],
};

/** Under a clock, a second form gets its final too if it is near the first. */
async function runFinals<S extends Stage>(standings: Standings<S>, request: BuildRequest): Promise<void> {
  const { clock, effort } = request.settings;
  const finalists = standings.leaders(clock === undefined || effort === 'fast' ? 1 : 2, 'stage');
  for (const [rank, { trial, area }] of finalists.entries()) {
    if (rank > 0 && area > MOST_BEHIND * standings.best.area) return;
    const own = standings.results.filter((result) => result.trial.stage === trial.stage);
    await standings.run(finalsOf(own, request), REGROUPING);
  }
}

export async function smallest<S extends Stage>(
  request: BuildRequest & Housing,
  stages: readonly S[],
): Promise<Built<S>> {
  const { settings } = request;
  const standings = new Standings<S>(request);
  const trials = trialsOf(stages, request);
  const isContested = trials.length > 1 || movesOf(stages[0], request).length > 0;
  const { isLarge } = stages[0];

  if (isContested) {
    await standings.run(
      stages.flatMap((stage) => heatOf(stage, request)),
      REGROUPING,
    );
    if (standings.isEmpty) await standings.run(trials.map(shortened), REGROUPING);
  } else {
    const own = await standings.entriesOf(trials[0]);
    if (!isTimed(settings) && own.length === 1) return own[0].candidate.first();
    standings.enter(own, isLarge ? 0 : REGROUPING);
  }
  if (standings.entries.length === 0) throw standings.refusals[0];
  if (standings.isEmpty) standings.price(standings.entries);
  if (standings.isEmpty) standings.results.push(...fastestOf(standings.entries, settings));
  if (isLarge) return withCounters(standings.best, request);

  const leader = standings.best.trial;
  await standings.run(
    movesOf(leader.stage, request).map((moves) => ({ ...leader, moves })),
    REGROUPING,
  );
  if (isContested) await runFinals(standings, request);
  if (settings.effort === 'fast') return standings.best;

  // The quick price is not exact, so the winner may be smaller without its regrouping.
  const winner = standings.best.trial;
  standings.price(standings.entries.filter(({ trial }) => trial === winner));
  for (const [share, count] of POLISH[settings.effort]) standings.enter(standings.leaders(count, 'trial'), share);
  return withCounters(standings.best, request);
}
