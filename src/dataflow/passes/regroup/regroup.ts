// Regroups the sums of a whole core, by simulated annealing: which terms are added first, with which sign, and in which
// stage. Delays go with their terms, so this also finds the forms between a direct and a transposed filter.
import { Random } from '../../../numeric/random.js';
import { groupBy, sumOf } from '../../../support/collections.js';
import { isLate } from '../../../support/settings.js';
import { type Dataflow, edgesOf, isWhole } from '../../dataflow.js';
import { Sizes } from '../../sizes.js';
import type { Pins } from '../schedule.js';
import { Magnitudes, weightCount } from './magnitudes.js';
import { Moves } from './moves.js';
import { Prices, type Terms } from './prices.js';
import { MOST_TERMS, Trees } from './trees.js';

export interface Regrouping extends Omit<Terms, 'floors' | 'zeros'> {
  readonly mostTerms: number;
  readonly pins: Pins;
  /** The same dataflow with its low columns left out, and the low bits that the outputs drop. */
  readonly truncated: Dataflow;
  readonly droppedBits: number;
  /** Against a run of normal effort. */
  readonly effort: number;
  readonly seed: number;
  readonly deadline?: number;
}

const TUNING = {
  movesPerSum: 4000,
  mostMoves: 300_000,
  /** A move on this many weights takes twice as long as one on a few. */
  weightsPerMove: 400,
  mostWeights: 4_000_000,
  /** In carry columns. */
  firstTemperature: 3,
  lastTemperature: 0.25,
  /** A run of fewer moves for each sum could not cool down again from there, so it starts cooler. */
  movesToCool: 400,
};

/** Between looks at the time. */
const MOVES_PER_LOOK = 256;

/** Whether it is nothing but fixed sums. */
export const canRegroup = (flow: Dataflow): boolean =>
  flow.configurations === 1 &&
  flow.nodes.some(({ op }) => op === 'sum') &&
  flow.nodes.every(
    (node) =>
      node.op === 'input' || (node.op === 'sum' && node.terms.length <= MOST_TERMS && node.terms.every(isWhole)),
  );

/** Every sum of a tree has the same gain, so truncation cuts them all at about the same column. */
function floorsOf(trees: Trees, { truncated, droppedBits }: Regrouping): number[] {
  const cuts = truncated.nodes.flatMap((node, index) =>
    edgesOf(node).flatMap(({ from, shift }) =>
      from ? [{ root: trees.root[index], column: from + shift + trees.frameShift[index] }] : [],
    ),
  );
  const byRoot = groupBy(cuts, ({ root }) => root);
  const floors = trees.root.map((root) => {
    const found = byRoot.get(root);
    return found ? Math.round(sumOf(found, ({ column }) => column) / found.length) : 0;
  });
  return [...floors, droppedBits];
}

export interface Regrouped {
  /** Without a schedule. Absent if nothing cheaper was found. */
  readonly flow?: Dataflow;
  /** The quick price, in carry columns. */
  readonly price: number;
  /** Some adder is too slow, and what it costs to cut is only a guess. */
  readonly isRough: boolean;
}

/** `flow` passes `canRegroup`, and has a schedule to start from. Undefined if it is too large. */
export function regroup(flow: Dataflow, regrouping: Regrouping): Regrouped | undefined {
  const trees = new Trees(flow);
  const { inputs, span } = weightCount(trees);
  if (inputs * span * flow.nodes.length > TUNING.mostWeights) return undefined;
  const magnitudes = new Magnitudes(trees);
  for (const node of trees.inOrder()) if (trees.countOf(node) > 0) magnitudes.update(node, 0);
  const zeros = new Sizes(flow).nodes.map((size) => size.zeros);
  const prices = new Prices(trees, magnitudes, { ...regrouping, floors: floorsOf(trees, regrouping), zeros });
  trees.journal.commit();
  const given = { price: prices.rise, isRough: prices.misses.includes(1) };
  let { price } = given;

  const random = new Random(regrouping.seed);
  const moves = new Moves(trees, magnitudes, prices, regrouping.mostTerms, regrouping.pins, random);
  const sums = flow.nodes.length - inputs;
  const wanted = TUNING.movesPerSum * sums;
  const count = regrouping.effort * Math.min(wanted, TUNING.mostMoves / (1 + (inputs * span) / TUNING.weightsPerMove));
  const heat = Math.min(1, count / (TUNING.movesToCool * sums));
  const range = (TUNING.firstTemperature / TUNING.lastTemperature) ** heat;
  const cooling = range ** (-1 / count);
  for (let made = 0, temperature = TUNING.lastTemperature * range; made < count; made++, temperature *= cooling) {
    if (made % MOVES_PER_LOOK === 0 && isLate(regrouping)) break;
    prices.rise = 0;
    if (moves.make() && (prices.rise <= 0 || random.fraction() < Math.exp(-prices.rise / temperature))) {
      price += prices.rise;
      trees.journal.commit();
    } else trees.journal.rollBack();
  }
  return price < given.price ? { flow: trees.toDataflow(), price, isRough: prices.misses.includes(1) } : given;
}
