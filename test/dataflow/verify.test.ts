// Dataflows written by hand, each with one fault.
import { describe, expect, test } from 'vitest';
import { Layout } from '#mcmgen/dataflow/columns.js';
import { Evaluator } from '#mcmgen/dataflow/evaluate.js';
import { VerificationError, verify } from '#mcmgen/dataflow/verify/verify.js';
import { scalingsOf } from '#mcmgen/spec/scaling.js';
import { exactRange, specOf } from '#mcmgen/spec/spec.js';
import { range } from '#mcmgen/support/collections.js';

const BYTE = { width: 8, signed: true };
const edge = (node, shift = 0, rest = {}) => ({ node, shift, delay: 0, ...rest });
const plus = (node, shift = 0, rest = {}) => ({ ...edge(node, shift, rest), sign: 1 });
const minus = (...parts) => ({ ...plus(...parts), sign: -1 });
const sum = (...terms) => ({ op: 'sum', terms });
const input = (format = BYTE) => ({ op: 'input', format });

/** `weights` has a row for each delay, with a weight for each configuration. */
function coreOf(weights, options, nodes, output, rest = {}) {
  const taps = weights.map((row, delay) => ({ signal: 0, delay, weights: row.map(BigInt) }));
  const configurations = weights[0].length;
  const sums = {
    configurations,
    inputs: [{ name: 'x', format: BYTE }],
    outputs: [{ name: 'y', taps }],
    selTravels: true,
  };
  const staged = nodes.map((node) => ({ stage: 0, label: { part: '' }, ...node }));
  return {
    flow: { configurations, nodes: staged, outputs: [output], latency: 0, hasGaps: false, ...rest },
    spec: specOf(sums, scalingsOf([exactRange(sums, sums.outputs[0])], options)),
  };
}

const CORES = {
  /** 5 x[n] - 7 x[n-1]. */
  filter: () =>
    coreOf(
      [[5], [-7]],
      {},
      [input(), sum(plus(0, 2), plus(0)), sum(plus(0, 3), minus(0)), sum(plus(1), minus(2, 0, { delay: 1 }))],
      edge(3),
    ),
  /** (20 - 3) x[n-1], which has the sign bit of its first term. */
  late: () =>
    coreOf(
      [[0], [17]],
      {},
      [
        input(),
        sum(plus(0, 2), plus(0)),
        sum(plus(0, 1), plus(0)),
        sum(plus(1, 2, { delay: 1 }), minus(2, 0, { delay: 1 })),
      ],
      edge(3),
    ),
  /** (3 | 5) x[n] + (3 | 5) x[n-1]. */
  switched: () =>
    coreOf(
      [
        [3, 5],
        [3, 5],
      ],
      {},
      [
        input({ width: 1, signed: false }),
        input(),
        sum(plus(1, 2), { ...edge(1), sign: [-1, 1] }),
        sum(plus(2), plus(2, 0, { delay: 1 })),
      ],
      edge(3),
      { sel: edge(0) },
    ),
  /** 17 x / 16, from 16 x, all but two bits of x, and a half. */
  truncated: () =>
    coreOf(
      [[17]],
      { outputShift: 4, round: 'faithful' },
      [input(), { op: 'const', value: 8n }, sum(plus(0, 4), plus(0, 0, { from: 2 })), sum(plus(2), plus(1))],
      edge(3, -4, { from: 4 }),
    ),
  /** 5 x / 4, with ties to even, in seven bits. */
  rounded: () =>
    coreOf(
      [[5]],
      { outputShift: 2, outputWidth: 7, round: 'convergent', overflow: 'saturate' },
      [
        input(),
        { op: 'const', value: 2n },
        sum(plus(0, 2), plus(0)),
        sum(plus(2), plus(1)),
        { op: 'quantise', of: edge(3), bits: 2 },
        { op: 'clamp', of: edge(4, -2, { from: 2 }), min: -64n, max: 63n },
      ],
      edge(5),
    ),
};

/** `claims` may change what the lowering would be told of the nodes. */
function check({ flow, spec }, { sizes = {}, columns = {} } = {}) {
  const layout = new Layout(flow);
  const nodes = layout.sizes.nodes.map((size, at) => ({ ...size, ...sizes[at]?.(size) }));
  const columnsOf = (at) => ({ ...layout.columnsOf(at), ...columns[at]?.(layout.columnsOf(at)) });
  return verify({ flow, sizes: { nodes }, columnsOf }, spec);
}

const set = (object, changes) => void Object.assign(object, changes);
const term = (node, at, changes) => (core) => set(core.flow.nodes[node].terms[at], changes);
const node = (at, changes) => (core) => set(core.flow.nodes[at], changes);
const operand = (at, changes) => (core) => set(core.flow.nodes[at].of, changes);
const scaling = (changes) => (core) => set(core.spec.equations[0].scaling, changes);

test.for(Object.keys(CORES))('a right core passes: %s', (name) => {
  expect(check(CORES[name]())).toHaveLength(1);
});

test('the error that it proves holds for every input', () => {
  const core = CORES.truncated();
  const errors = range(256).map((at) => {
    const x = BigInt(at - 128);
    return Number(16n * new Evaluator(core.flow).step([x])[0] - 17n * x);
  });
  const [{ min, max }] = check(core);
  expect(Math.min(...errors)).toBeGreaterThanOrEqual(Number(min));
  expect(Math.max(...errors)).toBe(Number(max));
});

describe('it catches', () => {
  test.for([
    ['a shift', 'filter', term(1, 0, { shift: 3 }), /wrong weight for x$/],
    ['a sign', 'filter', term(2, 1, { sign: 1 }), /wrong weight for x\[n-1\]/],
    ['a delay', 'filter', term(3, 1, { delay: 2 }), /wrong weight for x\[n-/],
    ['a value that is read too early', 'filter', node(1, { stage: 1 }), /read before it is made/],
    [
      'an input that is too narrow',
      'filter',
      node(0, { format: { width: 7, signed: true } }),
      /x has the wrong format/,
    ],
    ['a port that is too narrow', 'filter', scaling({ format: { width: 11, signed: true } }), /does not fit its port/],
    ['a port without a sign', 'filter', scaling({ format: { width: 12, signed: false } }), /does not fit its port/],
    ['a dropped top bit', 'filter', term(3, 0, { to: 10 }), /wrong weight/],
    ['a dropped low bit', 'filter', term(3, 0, { from: 1 }), /can be off by -1 to 0/],
    ['a sign in one configuration', 'switched', term(2, 1, { sign: [-1, -1] }), /wrong weight/],
    ['a sel that is late', 'switched', ({ flow }) => set(flow.sel, { delay: 1 }), /sel cannot name/],
    ['a missing sel', 'switched', ({ flow }) => set(flow, { sel: undefined }), /wrong number of inputs/],
    ['old samples in a new configuration', 'switched', ({ spec }) => set(spec, { selTravels: false }), /wrong weight/],
    ['an understated bound', 'truncated', scaling({ error: { min: -6n, max: 8n } }), /can be off by -7 to 8/],
    ['too many dropped bits', 'truncated', term(2, 1, { from: 5 }), /can be off by/],
    ['a wrong bias', 'truncated', scaling({ bias: 9n }), /can be off by/],
    ['a result with a fraction', 'truncated', ({ flow }) => set(flow.outputs[0], { from: 3 }), /no integer/],
    ['a wrong half', 'rounded', node(1, { value: 1n }), /exact sum and a half/],
    ['a tie at the wrong bit', 'rounded', node(4, { bits: 1 }), /ties to even/],
    ['a quantiser that misses low bits', 'rounded', operand(4, { from: 1 }), /exact sum and a half/],
    ['a quantiser that misses top bits', 'rounded', operand(4, { to: 9 }), /wrong weight/],
    ['a limit', 'rounded', node(5, { max: 31n }), /wrong limits/],
    ['a clamp that misses top bits', 'rounded', operand(5, { to: 9 }), /ties to even/],
    ['a clamp that misses a low bit', 'rounded', operand(5, { from: 3 }), /ties to even/],
    [
      'a quantiser whose shift drops a bit',
      'rounded',
      (core) =>
        [operand(4, { shift: -1 }), node(4, { bits: 1 }), operand(5, { shift: -1, from: 1 })].forEach(
          (change) => void change(core),
        ),
      /does not see every tie/,
    ],
    ['a word that one input overflows', 'filter', () => ({ sizes: { 0: () => ({ width: 7 }) } }), /cannot hold/],
    ['a narrow sum', 'filter', () => ({ sizes: { 3: ({ width }) => ({ width: width - 1 }) } }), /cannot hold/],
    ['a low bit that is not zero', 'filter', () => ({ sizes: { 1: () => ({ zeros: 1 }) } }), /not zero/],
    [
      'a copied sign bit',
      'filter',
      () => ({ columns: { 3: ({ operands, end }) => ({ sign: operands[0], end: end - 1, operandsEnd: end - 1 }) } }),
      /not its own/,
    ],
    ['a missing top column', 'filter', () => ({ columns: { 3: ({ end }) => ({ end: end - 1 }) } }), /top columns/],
    [
      'unequal signs',
      'switched',
      () => ({ columns: { 3: ({ end }) => ({ operandsEnd: end - 1 }) } }),
      /differ in sign/,
    ],
    ['a skipped column', 'switched', () => ({ columns: { 3: () => ({ start: 1 }) } }), /low bits/],
    ['all columns skipped', 'switched', () => ({ columns: { 3: ({ end }) => ({ start: end }) } }), /low bits/],
  ])('%s', ([, name, spoil, message]) => {
    const core = CORES[name]();
    const claims = spoil(core);
    expect(() => check(core, claims)).toThrow(VerificationError);
    expect(() => check(core, claims)).toThrow(message);
  });

  test('a sign that a factor of zero has lost', () => {
    // The last sum is negative with x, and the product is zero in one configuration.
    const nodes = [
      input({ width: 1, signed: false }),
      input(),
      { op: 'multiply', of: edge(1), factors: [0n, 2n] },
      sum(plus(1), plus(2)),
    ];
    const core = coreOf([[1, 3]], {}, nodes, edge(3), { sel: edge(0) });
    expect(check(core)).toHaveLength(1);
    expect(() => check(core, { columns: { 3: ({ operands }) => ({ sign: operands[1] }) } })).toThrow(/not its own/);
  });
});

test('an error that can wrap a result which fits is refused, though it is within the bound', () => {
  const options = { outputShift: 2, outputWidth: 6, maxError: 2, overflow: 'wrap' };
  const withOffset = (value) => {
    const nodes = [input(), { op: 'const', value }, sum(plus(0, 1), plus(0), plus(1))];
    const { flow, spec } = coreOf([[3]], options, nodes, edge(2, -2, { from: 2 }));
    set(spec.equations[0].scaling, { error: { min: -8n, max: 8n } });
    return () => verify(new Layout(flow), spec);
  };
  expect(withOffset(3n)).not.toThrow();
  expect(withOffset(7n)).toThrow('can wrap by its error alone');
});
