import { spawnSync } from 'node:child_process';
import { maxOf, minOf, range } from '#mcmgen/support/collections.js';
import { lowpass } from '../filters.js';
import { type Measurement, meanOf, measure, printTable, randomConstants, type Section } from '../measure.js';

const ADDERS = '--objective adders --signs free';
const SETS = 5;

/** With the mean adders and seconds of Voronenko and Püschel's program on five other sets, where they are known. */
const SHAPES = [
  { count: 10, bits: 16 },
  { count: 100, bits: 16, original: '114.2 in 0.6 s' },
  { count: 100, bits: 20 },
  { count: 10, bits: 24, original: '30.4 in 1.3 s' },
  { count: 5, bits: 32, original: '24.6 in 3.6 s' },
];

const figures = (runs: readonly Measurement[]): number[] => [
  meanOf(runs, ({ report }) => report.adders),
  meanOf(runs, ({ cpuSeconds }) => cpuSeconds),
  Math.round(maxOf(runs, ({ peakMegabytes }) => peakMegabytes)),
];

function randomSets(): void {
  console.log(`Mean adders over ${SETS} random sets of odd constants, with ${ADDERS}.\n`);
  printTable(
    ['constants', 'bits', 'original Hcub', 'hcub', 's', 'MB', 'default', 's', 'MB'],
    SHAPES.map(({ count, bits, original = '' }) => {
      // Odd, as the original's were: an even constant is a narrower one.
      const sets = range(SETS).map((seed) => randomConstants(count, bits, seed + 1).map((constant) => constant | 1n));
      const runs = ['hcub', 'auto'].map((algorithm) =>
        sets.map((set) => measure(set, `${ADDERS} --algorithm ${algorithm}`)),
      );
      return [count, bits, original, ...runs.flatMap(figures)];
    }),
  );
}

function startUp(): void {
  const bare = minOf(range(10), () => {
    const start = performance.now();
    spawnSync(process.execPath, ['-e', '']);
    return performance.now() - start;
  });
  const fast = 1000 * minOf(range(10), () => measure(lowpass(41, 0.11), '--effort fast --target virtex6').seconds);
  console.log('The quickest of ten runs.\n');
  printTable(
    ['bare Node, ms', '41 taps at --effort fast, ms', 'ratio'],
    [[Math.round(bare), Math.round(fast), fast / bare]],
  );
}

function efforts(): void {
  const set = randomConstants(20, 20, 1);
  console.log(`One set of 20 constants of 20 bits, with ${ADDERS}.\n`);
  printTable(
    ['options', 'adders', 's', 'MB'],
    ['--effort fast', '--effort normal', '--effort high'].map((args) => [
      args,
      ...figures([measure(set, `${ADDERS} ${args}`)]),
    ]),
  );
}

function growth(): void {
  console.log('Random constants of 18 bits, with no options.\n');
  printTable(
    ['constants', 'adders', 's', 'MB'],
    [100, 1000, 10_000].map((count) => [count, ...figures([measure(randomConstants(count, 18, 1), '')])]),
  );
}

export default {
  title: 'Lists of constants',
  run() {
    randomSets();
    startUp();
    efforts();
    growth();
  },
} satisfies Section;
