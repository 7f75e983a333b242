import { describe, expect, test } from 'vitest';
import { compileFully } from '#mcmgen/compile.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range } from '#mcmgen/support/collections.js';
import { expectHdlToPass } from '../support/hdl.js';
import { runC, runPython } from '../support/models.js';
import { expectResampling, randomRates, resampled, simulatorOf, Traffic } from '../support/resampling.js';

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const RUNS = Number(process.env.PROPERTY_RUNS ?? 24);

const LOW_PASS = [3, -11, -20, 45, 170, 255, 255, 170, 45, -20, -11, 3];
/** The distinct values are those of section 8.2 of Demirsoy, Kale and Dempster (2008). */
const HALF_BAND = (() => {
  const side = [-1, 2, -4, 8, -15, 26, -50, 162].flatMap((tap) => [tap, 0]).slice(0, -1);
  return [...side, 256, ...side.toReversed()];
})();

const build = (taps, options) => compileFully(taps, { core: 'fir', effort: 'fast', jobs: 1, ...options });

async function checked(taps, options) {
  const compilation = await build(taps, options);
  expectResampling(expect, compilation, taps, options, new Random(1));
  return compilation;
}

describe('random combinations give plain resampling, with stalls and resets', () => {
  for (const seed of range(RUNS).map((at) => FIRST_SEED + at))
    test(`seed ${seed}`, async (context) => {
      const random = new Random(seed);
      for (;;) {
        const { taps, options } = randomRates(random);
        const compilation = await compileFully(taps, options).catch((error) => {
          if (!['clock-unreachable', 'option-does-not-apply', 'bad-option'].includes(error.code)) throw error;
        });
        if (!compilation) continue;
        expectResampling(expect, compilation, taps, options, random);
        return expectHdlToPass(context, compilation);
      }
    });
});

test.for([
  [
    'samples in RAM, cleared after a reset',
    { decimate: 6, channels: 3, serial: 'taps', target: 'series7', reset: 'sync' },
  ],
  [
    'block RAM, and an accumulator in limbs',
    { clocksPerSample: 40, channels: 2, serial: 'taps', target: 'ice40', clock: 130 },
  ],
  ['signed digits in RAM delays', { clocksPerSample: 8, channels: 5, serial: 'digits', target: 'ice40' }],
  ['a tap chain in RAM with its rounding', { channels: 40, structure: 'transposed', outputShift: 6, round: 'half-up' }],
  ['results that need two beats at once', { interpolate: 2, channels: 4, parallel: 4, serial: 'taps' }],
  ['lanes that do not divide the rates', { interpolate: 3, decimate: 2, parallel: 4, algorithm: 'booth' }],
  ['a channel counter that wraps by itself', { channels: 4, parallel: 3, algorithm: 'csd' }],
  ['an address that adds two tables', { decimate: 16, channels: 16, serial: 'taps', target: 'series7' }],
])('%s', async ([, options], context) => {
  await expectHdlToPass(context, await checked(LOW_PASS, { inputWidth: 8, ...options }));
});

test('the half-band filter of the paper runs on one reconfigurable multiplier block', async () => {
  const { report } = await checked(HALF_BAND, { clocksPerSample: 32, serial: 'taps', algorithm: 'remb' });
  expect(report).toMatchObject({ algorithm: 'remb', rates: { form: 'serial taps', clocksPerBeat: 9 } });
});

test.for([
  [[-49, -49], { parallel: 3, serial: 'taps' }],
  [[0, 0, 45], { serial: 'taps' }],
  [[0, 45, 7], { parallel: 3, serial: 'digits', inputWidth: 1, unsigned: true }],
])('with nothing to take in turn, %j still get the right samples', async ([taps, options]) => {
  const { report } = await checked(taps, { ...options, clocksPerSample: 5 });
  expect(report.rates.form).toBe('parallel');
});

test.for([
  ['taps that are all zero', [0, 0], { decimate: 3, serial: 'digits', bias: [9] }],
  [
    'an unsigned total whose error is negative',
    [0, 0, 57, 118, 0],
    { decimate: 5, parallel: 2, serial: 'taps', inputWidth: 2, unsigned: true, outputShift: 3, round: 'faithful' },
  ],
])('%s', async ([, taps, options], context) => {
  await expectHdlToPass(context, await checked(taps, { ...options, algorithm: 'booth' }));
});

test('symmetry and zeros spare multipliers', async () => {
  const multipliers = async (taps, options) =>
    (await build(taps, { ...options, serial: 'taps', algorithm: 'multiplier' })).report.multipliers;
  expect(await multipliers(LOW_PASS, { decimate: 3 })).toBe(2);
  expect(await multipliers(LOW_PASS.with(0, 5), { decimate: 3 })).toBe(4);
  expect(await multipliers(HALF_BAND, { clocksPerSample: 3 })).toBe(3);
});

test('a sender and a receiver that keep exactly the promised pace never wait', async () => {
  for (const serial of ['taps', 'digits'])
    for (const rates of [{ decimate: 3, channels: 2 }, { interpolate: 4 }]) {
      const options = { ...rates, serial, clocksPerSample: 3, inputWidth: 8, algorithm: 'booth' };
      const compilation = await build(LOW_PASS, options);
      const [paced, always] = [(clock) => clock % 3 === 0, () => true];
      const traffic = new Traffic(simulatorOf(compilation), compilation, LOW_PASS, options, new Random(1));
      traffic.run(300, Infinity, ...(rates.decimate ? [paced, always] : [always, paced]));
      const clocks = rates.decimate ? traffic.clocksIn : traffic.clocksOut;
      expect(clocks.length).toBeGreaterThan(90);
      expect(new Set(clocks.slice(1).map((clock, at) => clock - clocks[at]))).toEqual(new Set([3]));
    }
});

test('--latency is kept, or the least one is named', async () => {
  const options = { clocksPerSample: 4, inputWidth: 8, algorithm: 'booth', serial: 'taps' };
  expect((await checked(LOW_PASS, { ...options, latency: 14 })).report.latency).toBe(14);
  const { message } = await build(LOW_PASS, { ...options, latency: 2 }).catch((error) => error);
  const least = Number(/the least latency is (\d+)/.exec(message)[1]);
  expect((await checked(LOW_PASS, { ...options, latency: least })).report.latency).toBe(least);
});

test.for([
  { decimate: 3, channels: 2, outputShift: 8, round: 'faithful', serial: 'taps' },
  { interpolate: 3, outputShift: 8, round: 'faithful', serial: 'digits' },
  { interpolate: 3, decimate: 2, outputShift: 8, maxError: 2, serial: 'taps' },
  { parallel: 2, channels: 3 },
])('the software models give what the core gives: %o', async (rates) => {
  const options = { ...rates, inputWidth: 10, algorithm: 'booth' };
  const compilation = await build(LOW_PASS, options);
  const { beatsIn, beatsOut, lanesIn, lanesOut } = compilation.report.rates;
  const always = () => true;
  const traffic = new Traffic(simulatorOf(compilation), compilation, LOW_PASS, options, new Random(2));
  const { samples, results } = traffic.run(300, 30 * beatsIn, always, always);
  const size = beatsIn * lanesIn;
  const periods = range(30).map((at) => ({ x: samples.slice(at * size, (at + 1) * size) }));
  expect(runPython(await compilation.render('python'), periods).flat()).toEqual(results);
  const { entity } = compilation.report;
  expect(runC(await compilation.render('c'), periods, entity, beatsOut * lanesOut).flat()).toEqual(results);
});

test('the reference resamples as the definition says', () => {
  const results = range(6).map((n) => resampled([1, 10, 100], [1n, 2n, 3n, 4n], { interpolate: 3, decimate: 2 }, n));
  expect(results).toEqual([1n, 100n, 20n, 3n, 300n, 40n]);
});

test.for([
  [{ decimate: 2, interface: 'plain' }, '--interface plain does not apply to --decimate 2'],
  [{ channels: 2, enable: true }, '--enable does not apply to --channels 2'],
  [{ parallel: 2, configs: 2, structure: 'transposed' }, '--structure transposed does not apply to --parallel 2'],
  [
    { interpolate: 2, algorithm: 'cfglut-kcm', target: 'virtex6' },
    '--algorithm cfglut-kcm does not apply to --interpolate 2',
  ],
  [{ decimate: 2, structure: 'transposed' }, '--structure transposed does not apply to --decimate 2'],
  [{ channels: 2, serial: 'taps' }, '--serial does not apply to --channels 2'],
  [{ serial: 'taps' }, '--serial does not apply to'],
  [{ interpolate: 100, serial: 'digits' }, '--serial digits does not apply to --interpolate 100'],
  [{ decimate: 4096, channels: 4096 }, 'repeats only after 16777216 clocks'],
  [{ parallel: 129 }, '--parallel must be'],
  [{ core: 'synth', decimate: 2 }, '--decimate does not apply to mcmgen synth'],
])('%o is refused', async ([options, message]) => {
  await expect(build(LOW_PASS, options)).rejects.toThrow(message);
});

test.for([
  { configs: 2, decimate: 3 },
  { configs: 3, interpolate: 3, decimate: 2, channels: 2, reset: 'sync' },
  { configs: 2, parallel: 2 },
  { complex: true, decimate: 2, serial: 'digits' },
  { complex: true, configs: 2, clocksPerSample: 4, target: 'series7', dsps: 2 },
])('switched and complex taps work at other rates: %o', async (options, context) => {
  const taps = options.complex ? LOW_PASS.map((tap, at) => `${tap}+${at % 5}j`) : LOW_PASS;
  await expectHdlToPass(context, await build(taps, { inputWidth: 6, algorithm: 'booth', ...options }));
});

test('a long serial filter has one table, that of its taps, and reads it into a register', async () => {
  const random = new Random(1);
  const taps = range(637).map(() => (random.below(8) === 0 ? 0 : random.below(2000) - 1000));
  const options = { interpolate: 40, decimate: 37, clocksPerSample: 20, inputWidth: 8, target: 'ice40', reset: 'sync' };
  const { netlist } = (await checked(taps, options)).design;
  const tables = netlist.statements.filter(({ kind, cases }) => kind === 'select' && cases.length > 64);
  expect(tables).toHaveLength(1);
  expect(netlist.statements.some(({ kind, value }) => kind === 'register' && value.signal === tables[0].target)).toBe(
    true,
  );
});

test('an accumulator whose choice shares the LUTs of its adder is not taken to be too slow', async () => {
  const taps = [-9, 31, -120, 402, 1650, 1650, 402, -120, 31, -9];
  const { report } = await checked(taps, { interpolate: 2, target: 'series7', clock: 330, margin: 0 });
  expect(report.rates.form).toBe('serial digits');
  expect(report.estimate.mhz).toBeGreaterThanOrEqual(330);
});
