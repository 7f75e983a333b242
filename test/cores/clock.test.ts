import { describe, expect, test } from 'vitest';
import { compileFully } from '#mcmgen/compile.js';
import { Random } from '#mcmgen/numeric/random.js';
import { build, convolve, randomSamples, runPlain } from '../support/filters.js';
import { expectHdlToPass } from '../support/hdl.js';
import { expectProducts } from '../support/products.js';

const TAPS = [-53, 187, -611, 1999, 1205, -333, 41, 99];
const ROTATOR = [
  [473, -196],
  [196, 473],
];

const filter = (options) => build('fir', TAPS, { algorithm: 'auto', inputWidth: 12, ...options });
const nodesOf = ({ design }) => design.stages[0].layout.flow.nodes;
const areaOf = ({ report: { estimate } }) => estimate.sites + estimate.flipFlops / 2;

function expectConvolution(compilation) {
  const random = new Random(3);
  const samples = randomSamples(120, { inputWidth: 12 }, random);
  const inputs = samples.map((x) => ({ x }));
  const results = runPlain(compilation, inputs, random).map(({ y }) => y);
  expect(results).toEqual(convolve(samples, TAPS.length, () => TAPS));
}

describe('a filter for a clock', () => {
  const hasLimbs = (built) => nodesOf(built).some(({ terms }) => terms?.some(({ to }) => to !== undefined));
  test.for([
    [
      'regrouped sums',
      { target: 'series7', clock: 200 },
      ({ design }) => /Terms have moved/.test(design.contract.join()),
    ],
    ['cut carry chains', { target: 'ice40', clock: 200, enable: true }, hasLimbs],
    [
      'a carry-save tap chain',
      { target: 'asic', clock: 400, margin: 0, structure: 'transposed' },
      (built) => nodesOf(built).some(({ terms }) => terms?.some(({ from, delay }) => from > 0 && delay > 0)),
    ],
    [
      'prefix adders',
      { target: 'asic', clock: 280, margin: 0, latency: 0, reset: 'async' },
      (built) => nodesOf(built).some(({ looksAhead }) => looksAhead),
    ],
  ])('with %s', async ([, options, hasIt], context) => {
    const built = await filter(options);
    expect(hasIt(built)).toBe(true);
    expect(built.report.estimate.mhz).toBeGreaterThanOrEqual(options.clock);
    expectConvolution(built);
    await expectHdlToPass(context, built);
  });

  test('puts a direct form behind transposed taps, where the latency is short', async () => {
    const taps = [18, 0, -116, 0, 429, 0, -1277, 0, 5042, 8192, 5042, 0, -1277, 0, 429, 0, -116, 0, 18];
    const options = { algorithm: 'auto', inputWidth: 12, target: 'asic', objective: 'delay', structure: 'auto' };
    const built = await build('fir', taps, options);
    expect(nodesOf(built).some(({ label }) => label.part === 'newest taps')).toBe(true);
    const impulse = [1n, ...taps.slice(1).map(() => 0n)].map((x) => ({ x }));
    expect(runPlain(built, impulse, new Random(1)).map(({ y }) => Number(y))).toEqual(taps);
  });

  test('is smaller at a slower clock', async () => {
    const [slow, fast] = [
      await filter({ target: 'series7', clock: 60 }),
      await filter({ target: 'series7', clock: 330 }),
    ];
    expect(areaOf(slow)).toBeLessThan(areaOf(fast));
    // Seven delays of a 12-bit sample are the least that eight taps can have.
    expect(slow.report.estimate.flipFlops).toBeLessThanOrEqual(7 * 12);
  });

  test.for([0, 5])('has exactly latency %i', async (latency) => {
    const built = await filter({ target: 'series7', clock: 150, latency });
    expect(built.report.latency).toBe(latency);
    expectConvolution(built);
  });
});

describe('a block for a clock', () => {
  const options = { matrix: true, target: 'series7' };
  const failure = (more) =>
    compileFully(ROTATOR, { ...options, effort: 'fast', jobs: 1, ...more }).catch((error) => error);

  test('that is too fast names a rate that can be had', async () => {
    const error = await failure({ clock: 450 });
    expect(error).toMatchObject({ code: 'clock-unreachable', kind: 'unmet' });
    const clock = Number(/highest rate is (\d+) MHz/.exec(error.message)[1]);
    const { report } = await expectProducts(ROTATOR, { ...options, clock });
    expect(report.estimate.mhz).toBeGreaterThanOrEqual(clock);
  });

  test.for([
    ['a row of stages', '', { core: 'cic', order: 2, decimate: 4, inputWidth: 8 }],
    ['a pinned latency', [7, 45, -91, 683], { inputWidth: 12, latency: 1 }],
  ])('the rate that is named for %s is not refused again', async ([, constants, more]) => {
    const built = (clock) => compileFully(constants, { ...more, target: 'ice40', effort: 'fast', jobs: 1, clock });
    const { message } = await built(250).catch((error) => error);
    const clock = Number(/highest rate\D*(\d+) MHz/.exec(message)[1]);
    expect((await built(clock)).report.estimate.mhz).toBeGreaterThanOrEqual(clock);
  });

  test('with too short a latency names one that can be had', async () => {
    const error = await failure({ clock: 400, latency: 0 });
    const latency = Number(/least latency at that rate is (\d+)/.exec(error.message)[1]);
    const { report } = await expectProducts(ROTATOR, { ...options, clock: 400, latency });
    expect(report.latency).toBe(latency);
  });

  test('is the same at half the rate on a device that is twice as slow', async () => {
    const fast = await expectProducts(ROTATOR, { ...options, clock: 300 });
    const slow = await expectProducts(ROTATOR, { ...options, clock: 150, margin: 100 });
    expect(slow.report.latency).toBe(fast.report.latency);
    expect(areaOf(slow)).toBe(areaOf(fast));
  });

  test('is no larger for being allowed three-input cells', async () => {
    const plain = await expectProducts(ROTATOR, { ...options, clock: 250 });
    const cells = await expectProducts(ROTATOR, { ...options, clock: 250, ternary: true, primitives: true });
    expect(areaOf(cells)).toBeLessThanOrEqual(areaOf(plain));
  });
});

test('--style plain leaves every adder of standard cells to synthesis', async () => {
  const built = await filter({ target: 'asic', objective: 'delay', style: 'plain' });
  expect(await built.render('verilog')).not.toMatch(/\^|keep/);
  expectConvolution(built);
});
