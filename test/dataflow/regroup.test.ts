import { expect, test } from 'vitest';
import { Magnitudes } from '#mcmgen/dataflow/passes/regroup/magnitudes.js';
import { Moves } from '#mcmgen/dataflow/passes/regroup/moves.js';
import { Prices } from '#mcmgen/dataflow/passes/regroup/prices.js';
import { Ripples } from '#mcmgen/dataflow/passes/regroup/ripples.js';
import { Trees } from '#mcmgen/dataflow/passes/regroup/trees.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range, sumOf } from '#mcmgen/support/collections.js';
import { targetNamed } from '#mcmgen/targets/index.js';
import { build } from '../support/filters.js';

const TAPS = [-53, 0, 187, -611, 1999, 1205, 1999, -611, 187, 0, -53];

/** A new price starts from nothing, so it has risen by the whole. */
function pricedAnew(trees, terms) {
  const magnitudes = new Magnitudes(trees);
  for (const node of trees.inOrder()) if (trees.countOf(node) > 0) magnitudes.update(node, 0);
  return { magnitudes, prices: new Prices(trees, magnitudes, terms) };
}

test.for([
  ['direct', 2, 0],
  ['direct', 3, 0.6],
  ['transposed', 2, 0.6],
])(
  'moves on the %s form with %i terms a sum change the price by what they say',
  async ([structure, mostTerms, tail]) => {
    const { design } = await build('fir', TAPS, { structure, pipeline: true });
    const trees = new Trees(design.stages[0].layout.flow);
    const zeros = Array(trees.outputs + 1).fill(0);
    const terms = {
      target: targetNamed('series7'),
      period: 3.5,
      tail,
      flipFlop: 0.5,
      hasShiftRegisters: true,
      floors: zeros,
      zeros,
    };
    const { magnitudes, prices } = pricedAnew(trees, terms);
    trees.journal.commit();
    const moves = new Moves(trees, magnitudes, prices, mostTerms, { registersOutputs: false }, new Random(1));
    let [total, kept] = [prices.rise, 0];
    for (let made = 0; made < 5000; made++) {
      prices.rise = 0;
      if (moves.make() && prices.rise < 12) {
        [total, kept] = [total + prices.rise, kept + 1];
        trees.journal.commit();
      } else trees.journal.rollBack();
    }
    expect(kept).toBeGreaterThan(500);
    expect(total).toBeCloseTo(pricedAnew(trees, terms).prices.rise, 5);
  },
);

test.for(['series7', 'ice40', 'ecp5'])('two chains in series on %s take as long as their worst path', (name) => {
  const { timing } = targetNamed(name);
  const ripples = new Ripples(timing);
  const between = (from, to) => sumOf(range(to - from), (at) => timing.carry(from + at));
  for (const [first, second] of range(121).map((at) => [at % 11, Math.floor(at / 11)])) {
    const crossings = range(31).filter((column) => column >= Math.max(first, second));
    const worst = Math.max(...crossings.map((at) => between(0, at - first) + between(at - second, 30 - second)));
    expect(ripples.lag(first - second) + ripples.upTo(30 - second)).toBeCloseTo(worst, 9);
  }
});
