// Who runs in a race: the short searches of its heat, and the cheaper constants and further searches of its leader.

import { type BuildRequest, mayReshape } from '../forms/request.js';
import { searchesFor, variedSearches } from '../forms/searches.js';
import type { Stage } from '../forms/stage.js';
import { hasManyInputs, outputCount, type Problem } from '../problem/problem.js';
import { isInexact } from '../spec/scaling.js';
import { groupBy, minBy, range, sumOf, unique } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import { type Draft, scalingsIn, sumsOfGroup, type Trial } from './draft.js';
import { type Moves, movesFor } from './moves.js';
import { bestOf, type Result } from './standings.js';

/** Every search of every stage. */
export const trialsOf = <S extends Stage>(stages: readonly S[], request: BuildRequest): Trial<S>[] =>
  stages.flatMap((stage) => (stage.searches ?? searchesFor(request)).map((search) => ({ stage, search })));

export const shortened = <S extends Stage>(trial: Trial<S>): Trial<S> => ({
  ...trial,
  search: { ...trial.search, effort: 'fast' },
});

/** Where a clock leaves the latency free, one sketch tells well enough what a form with fixed constants is worth. */
export function heatOf<S extends Stage>(stage: S, request: BuildRequest): Trial<S>[] {
  const trials = trialsOf([stage], request).map(shortened);
  const { clock, latency, effort } = request.settings;
  if (clock === undefined || latency !== undefined || effort === 'high') return trials;
  if (stage.spec.configurations > 1 || !mayReshape(request)) return trials;
  const kinds = groupBy(trials, ({ search }) => `${search.algorithm} ${search.ternary}`);
  return [...kinds.values()].map(([{ search }]) => ({ stage, search: { ...search, isSketch: true } }));
}

/** The cheaper constants that the error bound of a stage leaves room for. */
export function movesOf(stage: Stage, request: BuildRequest): Moves[] {
  const [group] = stage.groups;
  if (!stage.takesMoves || !mayReshape(request)) return [];
  const scalings = scalingsIn(stage.spec, group.signals);
  return scalings.every(isInexact) ? movesFor(sumsOfGroup(stage, group).sums, scalings) : [];
}

/** A search that is held to stages or to a depth gains most from more effort, so it gets that if it is no further behind than this. */
const CONSTRAINED_GAIN = 1.05;

function mostPromising<S extends Stage>(results: readonly Result<S>[], settings: Settings): Trial<S> {
  const winner = bestOf(results, settings);
  const { stage, moves } = winner.trial;
  // With several adders in a stage, the scheduler places registers better than a search does.
  const isConstrained = ({ search }: Trial): boolean =>
    search.pipeline ? search.addersPerStage === 1 : search.maxDepth !== settings.maxDepth && search.maxDepth !== 'min';
  const near = results.filter(
    ({ trial, area }) =>
      trial.stage === stage && trial.moves === moves && isConstrained(trial) && area <= CONSTRAINED_GAIN * winner.area,
  );
  return (near.length === 0 || isConstrained(winner.trial) ? winner : bestOf(near, settings)).trial;
}

/**
 * No search sees which of its graphs schedules best, so under a clock many short ones beat a long one. By the kind of
 * block: the most searches, and the work that they share, in chains of normal effort. One sum only gets more sketches.
 */
const SERIES = {
  list: { most: 2, work: 0.8 },
  matrix: { most: 8, work: 1.2 },
  /** Only the seed varies. */
  fixedMatrix: { most: 3, work: 0.5 },
  oneSum: { most: 4, work: 1 },
};
/** The nodes that the cores of a series have together. The graphs of a large block differ less, and gain more from work. */
const SERIES_NODES = 600;
/** A series at high effort is this many times as long. */
const HIGH_SERIES = 4;

const kindOf = (problem: Problem): 'list' | 'matrix' | 'oneSum' =>
  !hasManyInputs(problem) ? 'list' : outputCount(problem) > 1 ? 'matrix' : 'oneSum';

function seriesFor({ stage, parts }: Draft, promising: Settings, request: BuildRequest): Settings[] {
  const { effort, latency, seed } = request.settings;
  const blocks = unique(parts.flatMap((part) => part.blocks));
  if (blocks.length === 0) return [];
  if (stage.spec.configurations > 1 || !mayReshape(request))
    return effort === 'normal' ? [{ ...promising, share: 1 }] : [];
  const { problem } = minBy(blocks, ({ graph }) => -graph.nodes.length);
  const kind = kindOf(problem);
  const isVaried = blocks.length === 1 && !stage.searches && kind !== 'oneSum';
  // The sketch of a matrix is a fast search already.
  if (effort === 'fast') return kind === 'list' ? [promising] : [];
  const { most, work } = SERIES[kind === 'matrix' && !isVaried ? 'fixedMatrix' : kind];
  const nodes = sumOf(parts, ({ exact }) => exact.nodes.length);
  const count = Math.max(1, Math.min(most, Math.floor(SERIES_NODES / nodes)));
  const searches = isVaried ? variedSearches(request, promising, problem) : [promising];
  return range(effort === 'high' ? HIGH_SERIES * count : count).map((at) => ({
    ...searches[at % searches.length],
    effort: 'normal',
    share: work / count,
    isSketch: kind === 'oneSum' && latency === undefined,
    seed: seed + 1 + at,
  }));
}

/** The heat has short searches, and only now does a stage, with these `results`, get the effort that was asked for. */
export function finalsOf<S extends Stage>(results: readonly Result<S>[], request: BuildRequest): Trial<S>[] {
  const { settings } = request;
  const { clock, effort } = settings;
  const trial = mostPromising(results, settings);
  const full: Settings = { ...trial.search, effort, isSketch: undefined };
  const series = clock === undefined ? [] : seriesFor(bestOf(results, settings).datapath, full, request);
  const isLong = effort === 'high' || (effort === 'normal' && clock === undefined);
  return [...series, ...(isLong ? [full] : [])].map((search) => ({ ...trial, search }));
}
