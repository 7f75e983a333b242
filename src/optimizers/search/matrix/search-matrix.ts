import { Random } from '../../../numeric/random.js';
import { rowWeight, withinLeastLatency } from '../../../problem/bounds.js';
import type { Matrix, Problem } from '../../../problem/problem.js';
import { sumOf } from '../../../support/collections.js';
import { isLate, type Settings } from '../../../support/settings.js';
import { cse } from '../../published/matrix/cse.js';
import { distinctRows, transposedMatrix } from '../../published/matrix/network.js';
import { hasSmallWeights } from '../../published/matrix/spanning-tree.js';
import { networkGraph } from '../../published/matrix/to-graph.js';
import { cheapest, type PricedSolution, priced } from '../../shared/best.js';
import type { Solution } from '../../shared/optimizer.js';
import { forShortChains, prepareChains, runChains } from '../loop.js';
import { goalOf, isOneOfMany, MATRIX_CHAIN } from './chain.js';
import { oneSumNetwork } from './one-sum.js';
import { BUDGET, ONE_SUM, STARTS } from './tuning.js';

/** Leaves the nodes room to grow in a double. */
const MAX_BITS = 36;
/**
 * The search holds a weight for each node and input, and an entry for each pair of terms in a sum; so does its
 * transpose.
 */
const MAX_DIGITS_TIMES_LINES = 2 ** 25;
const MAX_PAIRS = 2 ** 25;

const pairsIn = (rows: Matrix): number => sumOf(rows, (row) => rowWeight(row) ** 2 / 2);

function canSearch(rows: Matrix, digits: number): boolean {
  if (digits === 0 || digits * Math.max(rows.length, rows[0].length) > MAX_DIGITS_TIMES_LINES) return false;
  return hasSmallWeights(rows, MAX_BITS) && Math.max(pairsIn(rows), pairsIn(transposedMatrix(rows))) <= MAX_PAIRS;
}

/** A clock has many graphs searched, and judges them by their schedules. */
const isRpagWorthTrying = ({ inputs }: Problem, { maxDepth, clock, effort }: Settings): boolean =>
  maxDepth !== undefined && (effort === 'high' || (clock === undefined && inputs.length <= BUDGET.mostRpagInputs));

/** A race regroups the trees of this graph, which goes best from shallow ones. */
function sketchOf({ matrices: [matrix], inputs }: Problem, settings: Settings): Solution | undefined {
  if (!settings.isSketch || settings.maxDepth !== undefined || matrix.length > 1) return undefined;
  const { rows, restore } = distinctRows(matrix, [Infinity]);
  if (rows.length === 0 || inputs.length > ONE_SUM.mostWeights || !hasSmallWeights(rows, STARTS.mostBits))
    return undefined;
  const width = sumOf(inputs, (input) => input.width) / inputs.length;
  const network = oneSumNetwork(rows[0], width, new Random(settings.seed), settings.deadline);
  return { graph: networkGraph(restore(network), inputs, { ...settings, maxDepth: 'min' }) };
}

export async function searchMatrix(problem: Problem, wanted: Settings): Promise<Solution> {
  const sketch = sketchOf(problem, wanted);
  if (sketch) return sketch;
  const settings = withinLeastLatency(problem, wanted);
  const [rows] = problem.matrices;
  const digits = sumOf(rows, rowWeight);
  if (isLate(settings) || !canSearch(rows, digits)) return { algorithm: 'cse', graph: cse(problem, settings) };

  const threaded = digits < BUDGET.smallDigits ? forShortChains(settings) : settings;
  prepareChains(MATRIX_CHAIN, threaded);
  const candidates: PricedSolution[] = [];
  if (digits <= BUDGET.maxDigitsCompared && !isOneOfMany(settings)) {
    candidates.push(priced({ graph: cse(problem, settings) }, problem, settings));
    if (candidates[0].price <= goalOf(problem, settings)) return candidates[0];
    if (isRpagWorthTrying(problem, settings)) {
      const { rpag } = await import('../../published/pipelined/rpag/rpag.js');
      const solution = rpag(problem, { ...settings, effort: settings.effort === 'high' ? 'normal' : 'fast' });
      candidates.push(priced({ ...solution, algorithm: 'rpag' }, problem, settings));
    }
  }
  const gainsForLonger = settings.clock !== undefined && problem.matrices[0].length > 1;
  const isLarge = digits > (gainsForLonger ? BUDGET.maxDigitsCompared : BUDGET.largeDigits);
  // A count of adders settles sooner than an area.
  const forSmall = settings.objective === 'area' ? 1 : Math.min(1, digits / BUDGET.smallDigits);
  const share = isLarge ? 1 : BUDGET.normalShare * forSmall;
  const found = await runChains(MATRIX_CHAIN, problem, threaded, share);
  return cheapest([...found, ...candidates]);
}
