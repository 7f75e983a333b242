// What the summary and the report say of a graph must be so.
import { expect, test } from 'vitest';
import { compile } from '#mcmgen/index.js';
import { Random } from '#mcmgen/numeric/random.js';
import { summarize } from '#mcmgen/report/summary.js';
import { expectProducts } from '../support/products.js';

const reportOf = async (constants, options) => (await compile(constants, { jobs: 1, ...options })).report;

test('the search goes beyond the usual range of values, and the proof names its own', async () => {
  const options = { algorithm: 'auto', objective: 'adders', effort: 'normal' };
  const { report } = await expectProducts([63, 127, 239, 377, 421], options);
  expect(report).toMatchObject({ adders: 6, provenOptimal: true, proofConditions: [] });
  const ranged = await reportOf([683], options);
  expect(ranged).toMatchObject({ adders: 4, provenOptimal: true, proofConditions: ['odd values below 2^12'] });
  expect(summarize(ranged, true).join()).toContain(
    'lower bound 4, proven optimal among graphs with odd values below 2^12;',
  );
});

test('a proof by sat carries its range, and under bits its number of adders', async () => {
  const narrow = await reportOf([63, 127, 239, 377, 421], { algorithm: 'sat', objective: 'adders' });
  expect(narrow).toMatchObject({ lowerBound: 7, boundConditions: ['odd values below 2^10'] });
  const bits = await reportOf([131, 391], { algorithm: 'sat', objective: 'bits', inputWidth: 8 });
  expect(summarize(bits, true).join()).toContain(
    'proven optimal among graphs with 3 adders and odd values below 2^10;',
  );
});

test('a proof by pag-ilp carries its levels and its range', async () => {
  const report = await reportOf([44, 130, 172], { algorithm: 'pag-ilp', objective: 'nodes', pipeline: true });
  expect(report.proofConditions).toEqual(['at most 2 levels', 'positive values below 256']);
});

/** The least adders for each odd value of either sign, up to three, by plain enumeration. */
function signedCosts(limit) {
  const odd = (value) => (value % 2 === 0 ? odd(value / 2) : value);
  const costs = new Map([[1, 0]]);
  const extend = (values) => {
    const next = new Set(values.map((value) => -value));
    for (const u of values)
      for (const v of values)
        for (let high = u; Math.abs(high) <= 2 * limit; high *= 2)
          for (const sum of [high + v, high - v, v - high]) if (sum !== 0) next.add(odd(sum));
    for (const value of next) {
      costs.set(value, Math.min(costs.get(value) ?? Infinity, values.length));
      if (values.length < 3 && Math.abs(value) <= limit) extend([...values, value]);
    }
  };
  extend([1]);
  return costs;
}

test('optimal-scm takes the least adders for negative constants too', async () => {
  const costs = signedCosts(1024);
  for (let constant = -3; constant > -256; constant -= 2) {
    const { report } = await expectProducts([constant], { algorithm: 'optimal-scm', objective: 'adders' });
    const adders = costs.get(constant) ?? 4;
    expect([constant, report.adders, report.provenOptimal]).toEqual([constant, adders, true]);
  }
});

test('the figure for CSD is what --algorithm csd builds', async () => {
  expect(await reportOf([3, -5, 7, 2, 9, -4], { algorithm: 'csd' })).toMatchObject({ adders: 6, csdAdders: 6 });
  const random = new Random(1);
  for (let run = 0; run < 60; run++) {
    const matrix = run % 3 === 0;
    const row = () => Array.from({ length: matrix ? 2 : 1 }, () => random.below(100) - 60);
    const options = { algorithm: 'csd', matrix, ternary: run % 4 === 0, signs: run % 5 === 0 ? 'free' : 'exact' };
    const rows = Array.from({ length: 8 }, row);
    const report = await reportOf(matrix ? rows : rows.flat(), options);
    expect([rows, report.csdAdders]).toEqual([rows, report.adders]);
  }
});

test('hcub-ilp and osr say when a budget cut them short', async () => {
  const notesOf = async (constants, options) => (await reportOf(constants, options)).notes.join();
  expect(await notesOf([1203, 2891, 7013], { algorithm: 'hcub-ilp', effort: 'fast' })).toContain('cut short');
  expect(await notesOf([3, 5], { algorithm: 'hcub-ilp' })).toBe('');
  const switched = { algorithm: 'dag-fusion', configs: 2, passes: ['osr'] };
  expect(await notesOf([12305, 20746], { ...switched, timeLimit: 0.001 })).toContain('osr left the graph');
  expect(await notesOf([12305, 20746], switched)).toBe('');
});
