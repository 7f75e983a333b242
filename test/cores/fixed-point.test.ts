import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verify } from '#mcmgen/dataflow/verify/verify.js';
import { Random } from '#mcmgen/numeric/random.js';
import { summarize } from '#mcmgen/report/summary.js';
import { range } from '#mcmgen/support/collections.js';
import { workspace } from '../support/cli.js';
import { build, convolve, portOf, refusal, runAxis, runPlain } from '../support/filters.js';
import { expectHdlToPass } from '../support/hdl.js';

const LOWPASS = [21, -61, -198, 199, 1348, 2047, 1348, 199, -198, -61, 21];

const wordsOf = (width, unsigned = false) => range(2 ** width).map((at) => at - (unsigned ? 0 : 2 ** (width - 1)));
const tuplesOf = (words, length) =>
  length === 0 ? [[]] : tuplesOf(words, length - 1).flatMap((tuple) => words.map((word) => [...tuple, word]));
const dot = (weights, values) => weights.reduce((sum, weight, at) => sum + weight * values[at], 0);
const sumsOfFilter = (taps, samples) => convolve(samples, taps.length, () => taps).map(Number);
const resultsOf = (core, inputs) => runPlain(core, inputs).map((outputs) => Object.values(outputs).map(Number));

/** Each gives a command, every input, and the exact sums for each of those. */
const EVERY_INPUT = {
  list() {
    const constants = [3, -21, 0, 45];
    const words = wordsOf(5);
    const sums = words.map((x) => constants.map((constant) => constant * x));
    return { core: 'synth', constants, options: { inputWidth: 5 }, inputs: words.map((x) => ({ x: BigInt(x) })), sums };
  },
  matrix() {
    const constants = [
      [13, -27],
      [7, 46],
    ];
    const pairs = tuplesOf(wordsOf(4, true), 2);
    const inputs = pairs.map(([x0, x1]) => ({ x0: BigInt(x0), x1: BigInt(x1) }));
    const sums = pairs.map((pair) => constants.map((row) => dot(row, pair)));
    return { core: 'synth', constants, options: { matrix: true, inputWidth: 4, unsigned: true }, inputs, sums };
  },
  'switchable block'() {
    const constants = [45, -19, 7];
    const pairs = wordsOf(5).flatMap((x) => range(3).map((sel) => [x, sel]));
    const inputs = pairs.map(([x, sel]) => ({ x: BigInt(x), sel: BigInt(sel) }));
    const options = { configs: 3, inputWidth: 5, algorithm: 'dag-fusion', pipeline: true };
    return { core: 'synth', constants, options, inputs, sums: pairs.map(([x, sel]) => [constants[sel] * x]) };
  },
  filter(structure = 'transposed') {
    const constants = [23, -45, 23];
    const samples = tuplesOf(wordsOf(3), 3).flat().map(BigInt);
    const sums = sumsOfFilter(constants, samples).map((sum) => [sum]);
    const options = { inputWidth: 3, structure, pipeline: true };
    return { core: 'fir', constants, options, inputs: samples.map((x) => ({ x })), sums };
  },
  'direct filter': () => EVERY_INPUT.filter('direct'),
};

const isNearestEven = (y, real) => Math.abs(y - real) < 0.5 || (Math.abs(y - real) === 0.5 && y % 2 === 0);

/** The options, and whether they allow `y` for a real result. */
const ROUNDINGS = [
  [{ round: 'truncate' }, (y, real) => y === Math.floor(real)],
  [{ round: 'half-up' }, (y, real) => y === Math.floor(real + 0.5)],
  [{ round: 'convergent' }, isNearestEven],
  [{ round: 'faithful' }, (y, real) => Math.abs(y - real) < 1],
  [{ maxError: 0.5 }, (y, real) => Math.abs(y - real) <= 0.5],
  [{ maxError: 2.25 }, (y, real) => Math.abs(y - real) <= 2.25],
];

const held = (least, most) => (y) => Math.max(least, Math.min(most, y));
const wrapped = (y, signed) => Number((signed ? BigInt.asIntN : BigInt.asUintN)(4, BigInt(y)));

/** The options, and what they make of a rounded result. */
const LIMITS = [
  [{}, (y) => y],
  [{ relu: true }, held(0, Infinity)],
  [{ outputUnsigned: true, outputWidth: 4 }, held(0, 15)],
  [{ outputWidth: 4, overflow: 'saturate' }, (y, signed) => (signed ? held(-8, 7) : held(0, 15))(y)],
  [{ outputWidth: 4, overflow: 'wrap' }, wrapped],
  [{ outputWidth: 4, overflow: 'wrap', relu: true }, (y, signed) => wrapped(Math.max(0, y), signed)],
];

describe.for(Object.keys(EVERY_INPUT))('every input of a %s', (kind) => {
  const { core, constants, options, inputs, sums } = EVERY_INPUT[kind]();
  test.for(ROUNDINGS)('%j', async ([rounding, allows]) => {
    for (const [limits, limit] of LIMITS)
      for (const bias of [undefined, [-43, 12, 29, 100].slice(0, sums[0].length)]) {
        const built = await build(core, constants, { ...options, ...rounding, ...limits, bias, outputShift: 3 });
        const ports = built.report.ports.filter(({ direction }) => direction === 'out');
        const wrong = resultsOf(built, inputs).flatMap((results, n) =>
          results.flatMap((y, at) => {
            const real = (sums[n][at] + (bias?.[at] ?? 0)) / 8;
            const near = range(8).map((step) => Math.floor(real) - 3 + step);
            const isRight = near.some((one) => allows(one, real) && limit(one, ports[at].signed) === y);
            return isRight ? [] : [{ limits, bias, at, real, y }];
          }),
        );
        expect(wrong.slice(0, 3)).toEqual([]);
      }
  });
});

describe('dropping bits inside', () => {
  test.for([{ round: 'faithful' }, { maxError: 3 }])('no error makes a result wrap: %j', async (rounding) => {
    // A gain just below one fills the port.
    for (const unsigned of [false, true]) {
      const options = { ...rounding, inputWidth: 7, unsigned, outputWidth: 7, outputShift: 10, overflow: 'wrap' };
      const core = await build('synth', [1021], options);
      const words = wordsOf(7, unsigned);
      const results = resultsOf(
        core,
        words.map((x) => ({ x: BigInt(x) })),
      );
      const errors = results.map(([y], at) => Math.abs(y - (1021 * words[at]) / 1024));
      expect(Math.max(...errors)).toBeLessThanOrEqual(rounding.maxError ?? 1);
    }
  });

  const errorsOf = (taps, samples, results, shift) =>
    sumsOfFilter(taps, samples).map((sum, n) => Number(results[n]) - sum / 2 ** shift);

  test.for([
    { round: 'truncate' },
    { round: 'faithful' },
    { round: 'faithful', structure: 'direct', pipeline: true },
    { maxError: 4, target: 'ice40', clock: 120 },
  ])('the stated bound holds, and the stated mean is near the truth: %j', async (options) => {
    const core = await build('fir', LOWPASS, { ...options, outputShift: 12 });
    const random = new Random(4);
    const samples = range(3000).map(() => BigInt.asIntN(16, random.bits(16)));
    const errors = errorsOf(
      LOWPASS,
      samples,
      resultsOf(
        core,
        samples.map((x) => ({ x })),
      ),
      12,
    );
    const { maxError, meanError } = core.report.scaling;
    expect(maxError).toBeLessThanOrEqual(options.maxError ?? 1);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(maxError);
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length - meanError)).toBeLessThan(0.04 * maxError);
  });

  test('the bench drives the error further to each end than random samples do', async () => {
    const core = await build('fir', LOWPASS, { maxError: 4, outputShift: 12 });
    const vectors = core.design.testVectors(500, 1);
    const samples = vectors.map(({ inputs }) => inputs.x);
    const errors = errorsOf(
      LOWPASS,
      samples,
      vectors.map(({ expected }) => expected.y),
      12,
    );
    const random = errors.slice(100);
    for (const sign of [1, -1]) {
      const farthest = (values) => Math.max(...values.map((error) => sign * error));
      expect(farthest(errors)).toBeGreaterThan(Math.max(3, 1.2 * farthest(random)));
    }
  });

  test('the verifier catches a bound that is understated', async () => {
    const { layout, spec } = (await build('fir', LOWPASS, { maxError: 4, outputShift: 12 })).design.stages[0];
    const [y] = spec.equations;
    const scaling = { ...y.scaling, error: { min: -3n * 4096n, max: 3n * 4096n } };
    expect(() => verify(layout, { ...spec, equations: [{ ...y, scaling }] })).toThrow(/can be off by/);
  });

  test.for([
    ['synth', { algorithm: 'cfglut-kcm', round: 'faithful', pipeline: true, inputWidth: 9 }],
    ['fir', { algorithm: 'cfglut-da', maxError: 2, interface: 'axis', reset: 'sync', inputWidth: 6 }],
    ['synth', { algorithm: 'cfglut-kcm', round: 'faithful', online: true, inputWidth: 10, unsigned: true }],
    ['fir', { algorithm: 'cfglut-kcm', maxError: 2, online: true, pipeline: true, inputWidth: 6 }],
  ])('reloadable tables drop bits too: %s %j', async ([core, options], context) => {
    const sets = options.online ? [91, -307, 91] : [91, -307, 91, 15, 211, 15];
    const common = { ...options, configs: options.online ? undefined : 2, outputShift: 7, target: 'series7' };
    const built = await build(core, sets, common);
    const exact = await build(core, sets, { ...common, round: 'half-up', maxError: undefined });
    expect(built.report.estimate.luts).toBeLessThan(exact.report.estimate.luts);
    await expectHdlToPass(context, built);
  });

  test('a compressor tree may be left with no column', async (context) => {
    const options = { algorithm: 'auto', inputWidth: 1, target: 'asic', pipeline: true, clock: 80 };
    await expectHdlToPass(context, await build('synth', [-62, 0, 31599], { ...options, maxError: 1, outputShift: 14 }));
  });

  test('a bound below half a unit is refused', () => {
    const { status, stderr } = workspace().mcmgen('synth --coeffs 3 --max-error 0.4');
    expect(status).toBe(2);
    expect(stderr).toMatch(/--max-error must be a number from 0.5.*\n.*half a unit off/);
  });

  test('the mean error of a switchable block is that of its worst configuration', async () => {
    const constants = [1447, 1024, 1893];
    const options = { configs: 3, algorithm: 'dag-fusion', inputWidth: 12, outputShift: 11, round: 'faithful' };
    const core = await build('synth', constants, options);
    const words = wordsOf(12);
    const means = constants.map((constant, sel) => {
      const results = resultsOf(
        core,
        words.map((x) => ({ x: BigInt(x), sel: BigInt(sel) })),
      );
      return results.reduce((total, [y], at) => total + y - (constant * words[at]) / 2048, 0) / words.length;
    });
    expect(Math.abs(core.report.scaling.meanError)).toBeCloseTo(Math.max(...means.map(Math.abs)), 1);
    expect(await core.render('vhdl')).toContain(`The mean error is ${core.report.scaling.meanError}`);
  });
});

describe('real constants', () => {
  const TAPS = [-0.031, 0.2503, 0.5614, 0.2503, -0.031];

  test('--keep-scale gives a low-pass its gain of one', async () => {
    const core = await build('fir', TAPS, { keepScale: true, outputWidth: 16, round: 'half-up', overflow: 'saturate' });
    expect(resultsOf(core, Array(5).fill({ x: 1000n }))[4]).toEqual([1000]);
    expect(core.report.scaling.binaryPoint).toBe(0);
    expect(summarize(core.report).join('\n')).toMatch(
      /gain (1|0\.9999\d*|1\.0000\d*) at DC; y has the binary point of x/,
    );
  });

  test('without it the summary and a note say what became of the gain', async () => {
    const { report } = await build('fir', [-0.25, 0.75, 0.75, -0.25], { outputWidth: 16 });
    expect(summarize(report)).toContain('  gain 1 at DC; y is the result over 2^1');
    expect(report.notes.join()).toMatch(/y is 2\^-1 times the real result; --keep-scale/);
  });

  test.for([
    ['synth', { bias: ['0.3', '-7.77'], signs: 'exact' }],
    ['synth', { signs: 'free', unsigned: true }],
    ['fir', { bias: ['0.3'], unsigned: true }],
  ])('the bound against the reals holds, and is nearly met: %s %j', async ([core, options]) => {
    const reals = [0.7213, -0.3291];
    const built = await build(core, reals, { ...options, fracBits: 4, inputWidth: 5, outputShift: 1 });
    const samples = tuplesOf(wordsOf(5, options.unsigned), 2).flat();
    const errors = resultsOf(
      built,
      samples.map((x) => ({ x: BigInt(x) })),
    ).flatMap((results, n) =>
      results.map((y, at) => {
        const sum = core === 'fir' ? dot(reals, [samples[n], samples[n - 1] ?? 0]) : reals[at] * samples[n];
        const sign = built.report.negatedOutputs.includes(`y${at}`) ? -1 : 1;
        return Math.abs(y - 8 * (sign * sum + Number(options.bias?.[at] ?? 0)));
      }),
    );
    const { maxRealError } = built.report.scaling;
    expect(Math.max(...errors)).toBeLessThanOrEqual(maxRealError);
    expect(Math.max(...errors)).toBeGreaterThan(maxRealError - 0.51);
    expect(await built.render('vhdl')).toContain(`Against the real constants y is off by at most ${maxRealError}`);
  });

  test('--keep-scale and --output-shift exclude each other', async () => {
    expect(await refusal(build('fir', TAPS, { keepScale: true, outputShift: 3 }))).toBe('option-does-not-apply');
  });
});

test('a sharpened pixel clamps to 0..255, and a note tells of a gain that was lowered instead', async () => {
  const options = { inputWidth: 8, unsigned: true, outputWidth: 8, outputUnsigned: true };
  const lowered = await build('fir', [-1, 3, -1], options);
  expect(lowered.report.notes).toEqual([expect.stringMatching(/the sum over 2\^2.*--keep-scale/)]);
  const core = await build('fir', [-1, 3, -1], { ...options, keepScale: true });
  expect(core.report.notes).toEqual([]);
  const pixels = [10n, 10n, 10n, 200n, 10n].map((x) => ({ x }));
  expect(resultsOf(core, pixels).flat()).toEqual([0, 20, 10, 0, 255]);
});

describe('the bias', () => {
  const atZero = async (constants, options) => resultsOf(await build('synth', constants, options), [{ x: 0n }])[0];

  test('is scaled like the constants', async () => {
    expect(await atZero([0.5, 0.25], { fracBits: 4, bias: [-40, 7] })).toEqual([-640, 112]);
    expect(await atZero([0.5, 0.25], { fracBits: 4, bias: [-40, 0.3] })).toEqual([-640, 5]);
    expect(await atZero([0.5, 0.25], { fracBits: 4, bias: ['-40.0', '7'] })).toEqual([-640, 112]);
  });

  test('comes from a file in any format, which no output may replace', async () => {
    const { folder, mcmgen } = workspace({ 'bias.json': '[-2.5, 1]', 'bad.txt': '1\n2x\n' });
    expect(await atZero([0.5, 0.25], { fracBits: 4, biasFile: join(folder, 'bias.json') })).toEqual([-40, 16]);
    expect(mcmgen('synth --coeffs 3,5 --bias-file bad.txt').stderr).toMatch(/^bad\.txt:2:1: error/);
    expect(mcmgen('synth --coeffs 0.3,5 --bias-file bias.json -o bias.json').status).toBe(2);
  });

  test('may start with a negative value', () => {
    const { stdout } = workspace().mcmgen('synth --coeffs 3,5 --bias -40,7 --algorithm csd');
    expect(stdout).toContain('Bias, added to the sum: -40, 7.');
  });

  test.for([
    [{ bias: [1] }, '--bias gives 1 value, and the core has 2 outputs'],
    [{ bias: [1, 0.5] }, '--bias holds 0.5, but the constants are integers'],
    [{ bias: [1, 'x'] }, '--bias: value 2: "x" is not a number'],
    [{ bias: [1, '2j'] }, '--bias is complex, and the core is not'],
    [{ bias: [1, 2], biasFile: 'b.txt' }, '--bias and --bias-file both give the bias'],
    [{ biasFile: 'missing.txt' }, 'cannot read missing.txt: no such file'],
  ])('%j is refused', async ([options, message]) => {
    await expect(build('synth', [3, 5], options)).rejects.toThrow(message);
  });
});

test('a matrix on a stream has a lane of whole bytes for each input and each output', async () => {
  const rows = [
    [13, -27],
    [7, 46],
  ];
  const options = { matrix: true, inputWidth: [4, 9], outputShift: 2, bias: [5, -9], relu: true, pipeline: true };
  const core = await build('synth', rows, { ...options, interface: 'axis' });
  expect([portOf(core, 's_axis_tdata').width, portOf(core, 'm_axis_tdata').width]).toEqual([24, 32]);
  const random = new Random(8);
  const beats = range(80).map(() => ({ s_axis_tdata: random.bits(24), s_axis_tlast: random.bits(1) }));
  const expected = beats.map(({ s_axis_tdata: data, s_axis_tlast }) => {
    const x = [BigInt.asIntN(4, data), BigInt.asIntN(9, data >> 8n)].map(Number);
    const [y0, y1] = rows.map((row, at) => Math.max(0, (dot(row, x) + options.bias[at]) >> 2));
    return { m_axis_tdata: BigInt(y0 + 2 ** 16 * y1), m_axis_tlast: s_axis_tlast };
  });
  expect(runAxis(core, beats, random)).toMatchObject(expected);
});
