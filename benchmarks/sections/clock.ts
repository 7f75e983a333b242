// Whole cores for a clock: their area, the delay model against real tools, and the time that the search takes.
import type { Report } from '#mcmgen/index.js';
import { lowpass } from '../filters.js';
import { colourConversion, dct } from '../matrices.js';
import { areaOf, type Constants, meanOf, measure, printTable, randomConstants, type Section } from '../measure.js';
import { isInstalled, onCells, onIce40 } from '../placement.js';

type Core = readonly [name: string, command: string, constants: Constants, args: string];

const CORES: readonly Core[] = [
  ['low-pass, 21 taps', 'fir', lowpass(21, 0.19, 12), '--structure auto'],
  ['random, 12 taps', 'fir', randomConstants(12, 12, 1), '--structure auto'],
  ['DCT-II 8', 'synth', dct(8), '--matrix'],
  ['RGB to YCbCr', 'synth', colourConversion(), '--matrix'],
];

/** The first set of options is the baseline, in the default structure. */
function compare(
  common: string,
  options: readonly string[],
  figuresOf: (report: Report) => { area: number; mhz: number },
): void {
  console.log(`\`${common}\`. Each cell is the area, the MHz, and in brackets the MHz that mcmgen expects.\n`);
  const runs = CORES.map(([, command, constants, args]) =>
    options.map((more, at) => {
      const own = at === 0 ? args.replace('--structure auto', '') : args;
      const { report } = measure(constants, `${common} ${own} ${more}`, command);
      return { ...figuresOf(report), expected: report.estimate.mhz };
    }),
  );
  printTable(
    ['core', ...options.map((more) => (more ? `\`${more}\`` : 'default'))],
    [
      ...runs.map((row, at) => [
        CORES[at][0],
        ...row.map(({ area, mhz, expected }) => `${Math.round(area)}, ${Math.round(mhz)} (${Math.floor(expected)})`),
      ]),
      ['mean ratio of areas', ...options.map((_, at) => meanOf(runs, (row) => row[at].area / row[0].area).toFixed(2))],
    ],
  );
  const error = meanOf(runs.flat(), ({ mhz, expected }) => Math.abs(expected / mhz - 1));
  if (error > 0) console.log(`The expected rate is ${(100 * error).toFixed(1)}% off on average.\n`);
}

const outer = (row: readonly number[]): number[][] => row.map((a) => row.map((b) => a * b));

const RECURRING: readonly Core[] = [
  ['mean of 16', 'fir', Array(16).fill(1), ''],
  ['binomial 3x3', 'conv2d', outer([1, 2, 1]), '--image-width 640'],
  ['binomial 5x5', 'conv2d', outer([1, 4, 6, 4, 1]), '--image-width 640'],
  ['box 5x5', 'conv2d', outer([1, 1, 1, 1, 1]), '--image-width 640'],
];

function sharingAcrossDelays(): void {
  const common = '--target series7 --clock 200 --input-width 8';
  const structures = ['transposed', 'direct', 'auto'];
  printTable(
    [`\`${common}\``, ...structures],
    RECURRING.map(([name, command, constants, args]) => [
      name,
      ...structures.map((one) => areaOf(measure(constants, `${common} ${args} --structure ${one}`, command))),
    ]),
  );
}

/** No sum of random taps recurs, so `auto` gains by the hybrid form alone. The direct form cannot meet this latency. */
function hybridForm(): void {
  const common = '--target series7 --clock 200 --latency 2 --input-width 8';
  const structures = ['transposed', 'auto'];
  const areas = structures.map((one) =>
    areaOf(measure(randomConstants(24, 10, 2), `${common} --structure ${one}`, 'fir')),
  );
  printTable([`\`${common}\``, ...structures], [['random, 24 taps', ...areas]]);
}

function searchTimes(): void {
  const filters = [
    ['low-pass, 60 taps', lowpass(60, 0.11)],
    ['low-pass, 512 taps', lowpass(512, 0.11)],
  ] as const;
  printTable(
    ['`--target series7 --clock 250`', 'seconds', 'peak MB'],
    filters.map(([name, taps]) => {
      const { cpuSeconds, peakMegabytes } = measure(taps, '--target series7 --clock 250', 'fir');
      return [name, cpuSeconds, Math.round(peakMegabytes)];
    }),
  );
}

export default {
  title: 'Whole cores for a clock',
  run({ peers: { liberty } }) {
    searchTimes();
    sharingAcrossDelays();
    hybridForm();
    compare(
      '--target series7',
      [
        '--pipeline',
        '--clock 250',
        '--clock 250 --ternary --primitives',
        '--clock 250 --output-width 16 --round faithful',
      ],
      (report) => ({ area: areaOf({ report }), mhz: report.estimate.mhz }),
    );
    if (['yosys', 'nextpnr-ice40'].every(isInstalled))
      compare('--target ice40 --input-width 12', ['--pipeline', '--clock 110', '--clock 180'], onIce40);
    else console.log('Placed figures need yosys and nextpnr-ice40 on PATH.\n');
    if (liberty && ['yosys', 'sta'].every(isInstalled))
      compare(
        '--target asic --input-width 12',
        ['--algorithm multiplier', '', '--objective delay', '--clock 300'],
        (report) => onCells(report, liberty),
      );
    else console.log('Figures of standard cells need yosys and sta on PATH, and --peer liberty=FILE.\n');
  },
} satisfies Section;
