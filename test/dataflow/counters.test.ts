import { expect, test } from 'vitest';
import { compileFully } from '#mcmgen/compile.js';
import { tiled } from '#mcmgen/dataflow/passes/counters/tiling.js';
import { wired } from '#mcmgen/dataflow/passes/counters/wiring.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range, sumOf } from '#mcmgen/support/collections.js';
import { targetNamed } from '#mcmgen/targets/index.js';
import { expectHdlToPass } from '../support/hdl.js';
import { prove, subjectOf } from '../support/proofs.js';

const { timing } = targetNamed('series7');

/** `heights[column][level]` bits join the heap there. Each is an operand of its own. */
function treeFor(heights, ones, inverts = () => false, netOf = (operand) => `${operand}`) {
  const columns = [];
  const bitIn = (column) => ({
    kind: 'operand',
    operand: columns.push(column) - 1,
    bit: 0,
    isInverted: inverts(),
    time: 0,
    level: 0,
  });
  const demands = heights.map((arriving, at) => ({ arriving, hasOne: ((ones >> at) & 1) === 1 }));
  const supplies = demands.map(({ arriving, hasOne }, at) => ({
    arriving: arriving.map((count) => range(count).map(() => bitIn(at))),
    hasOne,
  }));
  const tiling = tiled(demands);
  return {
    columns,
    tree: tiling && wired(supplies, tiling, { timing, netOf, isTaken: () => false }).tree,
  };
}

function sumIn({ cells, chains, word }, bits) {
  const numberOf = (some) => sumOf(some.keys(), (at) => read(some[at]) << at);
  function read(bit) {
    if (!bit || bit.kind === 'one') return bit ? 1 : 0;
    if (bit.kind === 'operand') return bits[bit.operand];
    if (bit.kind !== 'chain') return (sumOf(cells[bit.cell], read) >> Number(bit.kind === 'carry')) & 1;
    const { direct, counted, carry } = chains[bit.chain];
    return ((numberOf(direct) + numberOf(counted) + Number(carry)) >> bit.bit) & 1;
  }
  return numberOf(word);
}

test('four words take two chains, where adders take three', () => {
  const { tree } = treeFor([...Array(16).fill([4, 0]), [0, 0], [0, 0]], 0);
  expect(tree.luts).toBeLessThanOrEqual(2 * 17);
});

test('no tree is found for more words than its levels can take', () => {
  expect(treeFor(Array(8).fill([3]), 0).tree).toBeUndefined();
});

test('a counter whose second column holds a constant takes a LUT for its carry', () => {
  const heights = [[4], [3], [1], [0]];
  const lutsWith = (netOf) => treeFor(heights, 0, undefined, netOf).tree.luts;
  expect(lutsWith(undefined)).toBe(3);
  expect(lutsWith((operand) => (operand === 5 ? undefined : `${operand}`))).toBe(4);
});

test('the trees of random heaps give their sums', () => {
  const random = new Random(1);
  let found = 0;
  for (const _ of range(150)) {
    const [width, levels] = [5 + random.below(8), 2 + random.below(2)];
    const heights = range(width).map(() => range(levels).map((level) => random.below(level === 0 ? 2 * levels : 2)));
    const ones = random.below(2 ** width);
    const { columns, tree } = treeFor(heights, ones, () => random.below(2) === 0);
    found += Number(tree !== undefined);
    for (const density of tree ? [0, 0.3, 0.7, 1] : []) {
      const bits = columns.map(() => Number(random.fraction() < density));
      expect(sumIn(tree, bits)).toBe((ones + sumOf(bits.keys(), (at) => bits[at] << columns[at])) % 2 ** width);
    }
  }
  expect(found).toBeGreaterThan(100);
});

const ROWS = [
  [23, -9, 14, 5, -31, 12, 3],
  [-6, 17, 2, -27, 8, -1, 20],
];
const TAPS = [3, -20, 9, 70, -130, 33, 5, -12, 40];
const CLOCKED = { target: 'series7', clock: 150, inputWidth: 8, algorithm: 'auto', effort: 'normal', jobs: 1 };
const hasCounters = ({ stages }) => stages[0].layout.flow.nodes.some(({ counters }) => counters);

test.for([
  ['a matrix with a bias', ROWS, { matrix: true, bias: [77, -300] }],
  ['an unsigned matrix on cells', ROWS, { matrix: true, unsigned: true, primitives: true }],
  ['a direct filter with a handshake', TAPS, { core: 'fir', structure: 'direct', interface: 'axis', reset: 'sync' }],
  ['a faithful filter', TAPS, { core: 'fir', structure: 'direct', inputWidth: 14, outputShift: 6, round: 'faithful' }],
])('%s has counter trees that simulate and are proved', async ([, constants, options], context) => {
  const compilation = await compileFully(constants, { ...CLOCKED, ...options });
  const { design, settings, report, render } = compilation;
  expect(hasCounters(design)).toBe(true);
  expect(report.estimate.mhz).toBeGreaterThanOrEqual(150);
  expect(await prove({ design, settings, verilog: await render('verilog') })).toBeUndefined();
  await expectHdlToPass(context, compilation);
});

test('Yosys builds them on the LUTs of the estimate, and plain adders on more', async () => {
  const built = (style) => compileFully(ROWS, { ...CLOCKED, matrix: true, check: true, style });
  const [{ report }, plain] = [await built(undefined), await built('plain')];
  expect(hasCounters(plain.design)).toBe(false);
  expect(Math.abs(report.check.luts / report.estimate.luts - 1)).toBeLessThan(0.03);
  expect(report.check.luts).toBeLessThan(0.9 * plain.report.check.luts);
});

test('a target whose LUTs cannot count has none', async () => {
  const { design } = await subjectOf(ROWS, { ...CLOCKED, matrix: true, target: 'spartan3', clock: 60 });
  expect(hasCounters(design)).toBe(false);
});
