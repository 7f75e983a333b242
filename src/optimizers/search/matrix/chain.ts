import { FLIP_FLOP_WEIGHT } from '../../../cost/area-costs.js';
import { adderLowerBound, depthLimits, rowWeight } from '../../../problem/bounds.js';
import type { Matrix, Problem } from '../../../problem/problem.js';
import { maxOf, minBy, sumOf } from '../../../support/collections.js';
import { isLate, type Settings } from '../../../support/settings.js';
import { distinctRows, fanInOf } from '../../published/matrix/network.js';
import { countsBits, networkGraph } from '../../published/matrix/to-graph.js';
import { type PricedSolution, priced } from '../../shared/best.js';
import { bestOfRounds, type Chain, randomFor } from '../loop.js';
import { hasTernaryCells } from '../ternary-cells.js';
import { networkFromLists } from './from-lists.js';
import { type Aim, type Candidate, candidateOf, improve, setUpWork } from './improve.js';
import { type Pricing, TOO_DEEP } from './prices.js';
import { Starts } from './starts.js';
import { BUDGET } from './tuning.js';

/** What a plain register costs beside a registered adder. */
function registerPrice({ pipeline, objective, addersPerStage }: Settings): number {
  if (!pipeline || objective === 'adders') return 0;
  return objective === 'area' ? FLIP_FLOP_WEIGHT / (addersPerStage + FLIP_FLOP_WEIGHT) : 1 / addersPerStage;
}

function pricingOf(problem: Problem, limits: readonly number[], settings: Settings): Pricing {
  return {
    inputWidths: problem.inputs.map(({ width }) => width),
    limits,
    fanIn: fanInOf(settings),
    isThirdInputFree: settings.ternary && (settings.objective !== 'area' || hasTernaryCells(settings)),
    byBits: countsBits(settings),
    register: registerPrice(settings),
  };
}

/** Whether a race compares the graph with others, by their schedules. */
export const isOneOfMany = ({ share, isSketch }: Settings): boolean => share !== undefined || isSketch === true;

/** A price that no graph can beat. */
export const goalOf = (problem: Problem, settings: Settings): number =>
  countsBits(settings) ? 0 : adderLowerBound(problem, settings.ternary);

const sizeOf = (rows: Matrix): number =>
  Math.max(rows.length, rows[0].length) * maxOf(rows.flat(), (weight) => Math.abs(Number(weight)));

/** The best of as many starts as `work` pays for. */
function bestStart(starts: Starts, aim: Aim, work: number): Candidate {
  const until = starts.work + work;
  const isWorthMore = ({ cost }: Candidate): boolean => starts.work < until && cost > aim.goal && !isLate(aim);
  let best: Candidate | undefined;
  while (!best || best.cost >= TOO_DEEP || isWorthMore(best)) {
    const candidate = candidateOf(starts.next(), aim);
    starts.work += setUpWork(candidate.network);
    if (!best || candidate.cost < best.cost) best = candidate;
  }
  return best;
}

export function matrixChain(chain: Chain<Problem>): PricedSolution {
  const { input: problem, settings, index, scale } = chain;
  const { rows, limits, restore } = distinctRows(problem.matrices[0], depthLimits(problem, settings));
  const pricing = pricingOf(problem, limits, settings);
  const goal = goalOf(problem, settings);
  const countsAdders = !pricing.isThirdInputFree && pricing.register === 0;
  const aim: Aim = { pricing, size: sizeOf(rows), goal: countsAdders ? goal : 0, deadline: settings.deadline };
  const random = randomFor(chain);
  const starts = new Starts(rows, aim, random);

  const digits = sumOf(rows, rowWeight);
  const share = scale * Math.min(BUDGET.mostWork, BUDGET.workPerRoot * Math.sqrt(digits));
  const work = settings.effort === 'fast' ? Math.min(share, BUDGET.mostFastWork) : share;
  const rounds = Math.ceil(work / (BUDGET.roundWorkPerDigit * digits));
  const fromLists = networkFromLists(rows, settings.deadline);
  const runRound = (round: number): PricedSolution => {
    const spentBefore = starts.work;
    const choices = [bestStart(starts, aim, (BUDGET.startShare * work) / rounds)];
    // Only in every other round, as a start that costs more may still end better.
    if (fromLists && (round + index) % 2 === 0) choices.push(candidateOf(fromLists, aim));
    const start = minBy(choices, ({ cost }) => cost);
    const { network, cost } = improve(start, aim, work / rounds - (starts.work - spentBefore), random);
    const graph = networkGraph(restore(network), problem.inputs, settings);
    const hasNoRival = rounds === 1 && isOneOfMany(settings);
    return hasNoRival || digits > BUDGET.maxDigitsPriced
      ? { graph, price: cost }
      : priced({ graph }, problem, settings);
  };
  return bestOfRounds({ rounds, goal, settings }, runRound);
}

export const MATRIX_CHAIN = { module: import.meta.url, run: matrixChain };
