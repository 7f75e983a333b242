import { IMAGE_FILTERS, lowpass } from '../filters.js';
import { measure, printTable, randomConstants, type Section } from '../measure.js';

type Case = readonly [name: string, constants: readonly (number | bigint)[], args: string];

const COUNTING = '--objective adders --signs free';
const BITS = '--algorithm sat --objective bits --input-width 8 --signs free-if-negative';

const imageFilter = (name: string): number[] => IMAGE_FILTERS.find((filter) => filter.name === name)?.constants ?? [];

const ILP_CASES: readonly Case[] = [
  [
    'cse-exact, 100 taps of 14 bits, depth 3',
    lowpass(100, 0.11, 14),
    `--algorithm cse-exact --max-depth 3 ${COUNTING}`,
  ],
  ['cse-exact, 20 random of 12 bits', randomConstants(20, 12, 1), `--algorithm cse-exact ${COUNTING}`],
  ['cse-exact, 40 random of 12 bits', randomConstants(40, 12, 1), `--algorithm cse-exact ${COUNTING}`],
  ['cse-exact, 6 random of 14 bits', randomConstants(6, 14, 1), `--algorithm cse-exact ${COUNTING}`],
  [
    'cse-ssd, 15 random of 12 bits, depth 3',
    randomConstants(15, 12, 1),
    `--algorithm cse-ssd --max-depth 3 ${COUNTING}`,
  ],
  ['hcub-ilp, 20 random of 14 bits', randomConstants(20, 14, 1), '--algorithm hcub-ilp'],
  ['pag-ilp, lowpass 9x9', imageFilter('lowpass 9x9'), '--algorithm pag-ilp --pipeline --signs free'],
  ['pag-ilp, gaussian 5x5', imageFilter('gaussian 5x5'), '--algorithm pag-ilp --pipeline --signs free'],
];

const SAT_CASES: readonly Case[] = [
  ['adders of 14709', [14709], `--algorithm sat ${COUNTING}`],
  ['adders of 39757', [39757], `--algorithm sat ${COUNTING}`],
  ['adders of 4 random of 12 bits', randomConstants(4, 12, 1), `--algorithm sat ${COUNTING}`],
  ['bits of gaussian 5x5', imageFilter('gaussian 5x5'), BITS],
  ['bits of lowpass 15x15', imageFilter('lowpass 15x15'), BITS],
];

/** The notes of all methods say so in one of these ways when a solver did not finish. */
const UNFINISHED = /stopped|not proven|without a proof|budget/;

function compare(flag: string, solvers: readonly string[], cases: readonly Case[]): void {
  console.log(`### \`${flag}\`\n\nEach solver has its default budget.\n`);
  const rows = cases.flatMap(([name, constants, args]) =>
    solvers.map((solver) => {
      const { report, cpuSeconds, peakMegabytes } = measure(constants, `${args} ${flag} ${solver}`);
      const finished = report.notes.some((note) => UNFINISHED.test(note)) ? 'no' : 'yes';
      return [name, solver, report.adders, report.estimate.luts, finished, cpuSeconds, Math.round(peakMegabytes)];
    }),
  );
  printTable(['case', 'solver', 'adders', 'LUTs', 'finished', 's', 'peak MB'], rows);
}

export default {
  title: 'Solvers',
  run() {
    compare('--ilp-solver', ['highs', 'glpk'], ILP_CASES);
    compare('--sat-solver', ['cadical', 'minisat'], SAT_CASES);
  },
} satisfies Section;
