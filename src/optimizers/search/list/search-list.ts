// The search for a list of constants.
import { graphFromSteps } from '../../../graph/from-steps.js';
import { bitLength } from '../../../numeric/bigint.js';
import { splitIntoPieces } from '../../../numeric/halving.js';
import { adderLowerBound, fundamentalDepthLimits, withinLeastLatency } from '../../../problem/bounds.js';
import { fundamentalsOf, type Problem } from '../../../problem/problem.js';
import { maxOf } from '../../../support/collections.js';
import { EFFORT_SCALE, isLate, type Settings } from '../../../support/settings.js';
import { hardDeadline, runIsolated, TIMED_OUT } from '../../../support/workers.js';
import { hcubSteps } from '../../published/heuristics/hcub.js';
import { optimalSteps } from '../../published/single/optimal.js';
import { cheapest, priced } from '../../shared/best.js';
import { widestConstant } from '../../shared/fit.js';
import type { Optimize } from '../../shared/optimizer.js';
import { forShortChains, onOneThread, prepareChains, runChains } from '../loop.js';
import { countsNodes, EARLY_START, LIST_CHAIN, type ListTask, pipelinedStart } from './chain.js';
import { proveList } from './proof.js';
import { BUDGET } from './tuning.js';

const MAX_BITS = 44;

type Opening = Pick<ListTask, 'set' | 'joins' | 'startValues' | 'fewestPossible' | 'start'>;

/**
 * Hcub's graph, or a better one from the exhaustive search, which also gives the lower bound. That bound may rest on
 * the depth limit only if the user wanted it.
 */
function openWithHcub(problem: Problem, settings: Settings, isDepthWanted: boolean): Opening {
  const fundamentals = fundamentalDepthLimits(problem, settings);
  const {
    pieces,
    steps: joins,
    limit,
  } = splitIntoPieces(fundamentals, maxOf(fundamentals.keys(), bitLength) > MAX_BITS ? BUDGET.pieceBits : Infinity);
  const depthLimits = new Map([...pieces].map(([piece, depth]) => [BigInt(piece), depth]));
  const scale = EFFORT_SCALE[settings.effort];
  let steps = hcubSteps([...depthLimits.keys()], {
    depthLimits,
    deadline: settings.deadline,
    workPerChoice: BUDGET.hcubWorkPerChoice[settings.effort],
  });
  const fitsIndex = steps.length <= BUDGET.maxValues && steps.every(({ value }) => value <= limit);
  // Under a price, a fast search spends all its time on that.
  const cutsAdders = countsNodes(settings) || settings.effort !== 'fast';
  const set = fitsIndex && cutsAdders ? { fundamentals: pieces, limit } : undefined;
  const isSingle = fundamentals.size === 1 && joins.length === 0;
  const proof = isSingle
    ? optimalSteps([...fundamentals.keys()][0], scale / 2, settings.deadline)
    : set && proveList(set, steps.length, settings, { heedsDepth: isDepthWanted, widens: joins.length === 0 });
  const meetsDepth = !isSingle || settings.maxDepth === undefined;
  if (meetsDepth && proof?.steps && proof.steps.length < steps.length) steps = proof.steps;
  const bound = proof && joins.length === 0 ? { adders: proof.lowerBound, valueBits: proof.valueBits } : undefined;
  // Ruling out a graph with no value but the constants themselves takes no range.
  const lowerBound = Math.max(adderLowerBound(problem), Math.min(bound?.adders ?? 0, fundamentals.size + 1));
  return {
    // The graph from a proof may hold larger values than Hcub's.
    set: set && !settings.pipeline ? { ...set, limit: maxOf(steps, ({ value }) => Number(value), limit) } : undefined,
    joins,
    startValues: steps.map(({ value }) => Number(value)),
    fewestPossible: proof?.lowerBound ?? pieces.size,
    start: priced(
      { graph: graphFromSteps(problem, [...joins, ...steps]), lowerBound, rangeBound: bound },
      problem,
      settings,
    ),
  };
}

function open(problem: Problem, settings: Settings, isDepthWanted: boolean): Opening {
  const start = settings.pipeline ? pipelinedStart(problem, settings, settings.seed) : undefined;
  if (!start || start.price === Infinity) return openWithHcub(problem, settings, isDepthWanted);
  return { joins: [], startValues: [], fewestPossible: 0, start: { ...start, lowerBound: adderLowerBound(problem) } };
}

/** How many steps fit into the time of one ordinary step. */
function paceOf(size: number, settings: Settings): number {
  if (settings.effort === 'fast') return BUDGET.coldShare;
  const pace = settings.pipeline && countsNodes(settings) ? BUDGET.nodeCountPace : 1;
  return pace / Math.min(BUDGET.maxSlowdown, 1 + size / BUDGET.cachedNodes);
}

function normalShareOf(size: number, { objective, maxDepth, pipeline, clock }: Settings): number {
  const shares = BUDGET.normalShares;
  if (objective === 'area')
    return shares[clock === undefined ? 'area' : 'areaForClock'] * Math.min(1, size / BUDGET.smallSize);
  if (objective === 'nodes' && size > BUDGET.manyNodes) return shares.manyNodes;
  return objective === 'adders' && maxDepth !== undefined && !pipeline ? shares.depthLimitedCount : shares.other;
}

/** Only with a register after every adder are the stages part of the search; otherwise they are put in afterwards. */
export const searchesStages = ({ pipeline, addersPerStage, maxDepth, objective }: Settings): boolean =>
  pipeline && addersPerStage === 1 && maxDepth !== 'each' && objective !== 'adders';

export const searchList: Optimize = async (problem, wanted) => {
  const limited = withinLeastLatency(problem, wanted);
  const settings = { ...limited, pipeline: searchesStages(limited) };
  // A list whose adders are counted is often proved optimal at once.
  const isLikelyLong = settings.objective !== 'adders' && fundamentalsOf(problem).length >= BUDGET.tinySize;
  // A count of a pipeline's nodes mostly takes two threads, so the second need not wait for the first one's start.
  const startsEarly =
    isLikelyLong && settings.pipeline && countsNodes(settings) && settings.effort === 'normal' && settings.jobs > 1;
  const early = startsEarly
    ? runIsolated(EARLY_START, { problem, settings }, hardDeadline(settings.deadline))
    : undefined;
  if (isLikelyLong && !early) prepareChains(LIST_CHAIN, settings.pipeline ? forShortChains(settings) : settings);
  const opening = open(problem, settings, limited.maxDepth === wanted.maxDepth);
  const earlyStart = await early;
  const { start } = opening;
  const goal = countsNodes(settings) ? Math.max(start.lowerBound ?? 0, start.rangeBound?.adders ?? 0) : 0;
  if (start.price <= goal || ((settings.isSketch || isLate(settings)) && start.price < Infinity)) return start;

  const size = start.graph.nodes.length + 1;
  const width = Math.min(3.25, Math.max(1, (widestConstant(problem) - 16) / 4));
  const work = width * Math.min(BUDGET.work, BUDGET.workPerSquare * size ** 2) * paceOf(size, settings);
  const task = {
    ...opening,
    earlyStart: earlyStart === TIMED_OUT ? undefined : earlyStart,
    problem,
    goal,
    work,
    roundWork: width * Math.max(BUDGET.minRoundWork, BUDGET.roundWorkPerCube * size ** 3),
  };
  const share = normalShareOf(size, settings);
  const isShort = settings.pipeline && share * work < BUDGET.shortWork && size < BUDGET.maxValues;
  const threaded = size <= BUDGET.tinySize ? onOneThread(settings) : isShort ? forShortChains(settings) : settings;
  const found = await runChains(LIST_CHAIN, task, threaded, share);
  return { ...cheapest([start, ...found]), rangeBound: start.rangeBound };
};
