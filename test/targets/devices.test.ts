import { describe, expect, test } from 'vitest';
import { compile } from '#mcmgen/index.js';
import { summarize } from '#mcmgen/report/summary.js';
import { range } from '#mcmgen/support/collections.js';
import { gradesOf, TARGETS, targetNamed } from '#mcmgen/targets/index.js';

const built = (options, constants = [473, -196, 77]) =>
  compile(constants, { inputWidth: 12, effort: 'fast', jobs: 1, algorithm: 'hcub', ...options });
const estimateOf = async (options, constants) => (await built(options, constants)).report.estimate;

describe('each part', () => {
  test('has delays of its own', async () => {
    const rates = await Promise.all(TARGETS.map(async ({ name }) => (await estimateOf({ target: name })).delayNs));
    expect(new Set(rates).size).toBe(TARGETS.length);
  });

  test.for([
    ['ice40', 'ice40lp'],
    ['ice40lp', 'ice40up'],
    ['virtex6', 'virtex5'],
    ['virtex5', 'spartan6'],
    ['virtex4', 'spartan3'],
    ['kintex7', 'artix7'],
    ['ultrascale+', 'ultrascale'],
    ['stratix5', 'arria5'],
    ['gw2a', 'gw1n'],
  ])('%s is faster than %s', async ([fast, slow]) => {
    expect((await estimateOf({ target: fast })).mhz).toBeGreaterThan((await estimateOf({ target: slow })).mhz);
  });

  test('has its own DSP block', () => {
    const partsOf = (name) => Object.keys(targetNamed(name).dsp?.delays ?? {}).join();
    expect(['virtex5', 'virtex6', 'ice40up', 'ice40lp'].map(partsOf)).toEqual([
      'multiplier,adder',
      'preAdder,multiplier,adder',
      'multiplier',
      '',
    ]);
    expect(['spartan6', 'virtex6', 'ice40up'].map((name) => targetNamed(name).dsp.wideBits)).toEqual([18, 25, 16]);
  });

  test.for([
    ['ice40up', 185],
    ['ice40', 275],
    ['cyclone5', 460],
    ['ultrascale+', 667],
  ])('%s refuses a clock above %i MHz, and expects none', async ([target, limit]) => {
    await expect(built({ target, clock: limit + 1, margin: -90 })).rejects.toMatchObject({
      code: 'clock-unreachable',
      message: expect.stringContaining(`ends at ${limit} MHz`),
    });
    expect((await estimateOf({ target, clock: limit, margin: -90 })).mhz).toBe(limit);
  });
});

describe('a speed grade', () => {
  test.for(TARGETS.filter(({ fasterGrades }) => fasterGrades))('of $name is by default the slowest', async (target) => {
    const usual = await estimateOf({ target: target.name });
    const all = await Promise.all(
      gradesOf(target).map((speedGrade) => estimateOf({ target: target.name, speedGrade })),
    );
    expect(all[0]).toEqual(usual);
    for (const { mhz } of all.slice(1)) expect(mhz).toBeGreaterThan(usual.mhz);
  });

  test('is written as the vendors write it, and stands in the header', async () => {
    const grades = [
      ['cyclone5', 'C7'],
      ['ecp5', '-8'],
      ['zynqmp', '-2l'],
    ].map(async ([target, speedGrade]) => (await estimateOf({ target, speedGrade })).speedGrade);
    expect(await Promise.all(grades)).toEqual(['7', '8', '2L']);
    expect(await (await built({ target: 'ecp5', speedGrade: '8' })).render('verilog')).toContain('--speed-grade 8');
  });

  test('has its own limit', async () => {
    await expect(built({ target: 'cyclone5', clock: 500 })).rejects.toMatchObject({
      help: expect.stringContaining('--speed-grade 7'),
    });
    expect((await estimateOf({ target: 'cyclone5', clock: 500, speedGrade: '7', margin: -90 })).mhz).toBe(550);
  });

  test('without figures is refused', async () => {
    await expect(built({ target: 'ecp5', speedGrade: '9' })).rejects.toMatchObject({
      code: 'unknown-grade',
      help: expect.stringContaining('6, 7, 8'),
    });
    await expect(built({ target: 'ice40', speedGrade: '1' })).rejects.toThrow('has no grades');
  });
});

describe('the margin', () => {
  test('is there by default where the delays are not fitted to placements', async () => {
    const [usual, bare] = [await estimateOf({ target: 'series7' }), await estimateOf({ target: 'series7', margin: 0 })];
    expect(usual.margin).toBeGreaterThan(10);
    expect(usual.delayNs / bare.delayNs).toBeCloseTo(1 + usual.margin / 100, 2);
    expect(await estimateOf({ target: 'ecp5' })).toMatchObject({ margin: 0, isFitted: true });
  });

  test.for([
    ['ice40lp', /delays are fitted to placements\b(?!,)/],
    ['kintex7', /not fitted to placements, with a margin of \d+%/],
  ])('on %s is named in the summary and the header', async ([target, sentence]) => {
    const { report, render } = await built({ target, clock: 60 });
    expect(summarize(report).join('\n')).toMatch(sentence);
    expect((await render('vhdl')).replace(/\n-- +/g, ' ')).toMatch(sentence);
  });
});

describe('the model of paths', () => {
  test('counts the way around the registers of a DSP block that an asynchronous reset keeps outside', async () => {
    const options = { target: 'series7', margin: 0, dsps: 1, pipeline: true, reset: 'async' };
    const { mhz, dsps } = await estimateOf(options, [46_811]);
    // Clock to output, a wire, 2.8 ns through the block, a wire and the setup time.
    expect(dsps).toBe(1);
    expect(1000 / mhz).toBeCloseTo(0.3 + 0.45 + 2.8 + 0.45 + 0.1, 0);
  });

  test('keeps the DSP block of an UltraPlus to the 50 MHz of its data sheet', async () => {
    const blocksAt = async (clock) => (await estimateOf({ target: 'ice40up', dsps: 1, clock }, [23_405])).dsps;
    expect([await blocksAt(48), await blocksAt(52)]).toEqual([1, undefined]);
  });

  test('counts the net of an enable that reaches many flip-flops', async () => {
    const delayLine = [...range(20).map(() => 0), 1];
    const delay = async (more) => (await estimateOf({ target: 'ice40', core: 'fir', ...more }, delayLine)).delayNs;
    const [plain, enabled, reset] = [
      await delay({}),
      await delay({ enable: true }),
      await delay({ enable: true, reset: 'sync' }),
    ];
    expect(enabled).toBeGreaterThan(plain);
    // The reset of an iCE40 waits for the enable, so a LUT joins the two.
    expect(reset).toBeGreaterThan(enabled);
  });
});
