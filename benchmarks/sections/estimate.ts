import { readFileSync } from 'node:fs';
import { type CompileOptions, compile, type Report } from '#mcmgen/index.js';
import { maxOf, range } from '#mcmgen/support/collections.js';
import { meanOf, measure, printTable, randomConstants, type Section } from '../measure.js';
import { synthesizeAll } from '../yosys-batch.js';

type Design = readonly [label: string, constants: bigint[] | bigint[][], options: CompileOptions];

const list = (count: number, bits: number, seed = 1): bigint[] =>
  randomConstants(count, bits, seed).map((constant, at) => (at % 3 === 1 ? -constant : constant));

const matrix = (size: number, bits: number): bigint[][] => range(size).map((row) => list(size, bits, row + 1));

const DESIGNS: readonly Design[] = [
  ['3, 21, 159', [3n, 21n, 159n], { algorithm: 'hcub' }],
  ['one 19-bit constant', list(1, 19), { algorithm: 'optimal-scm' }],
  ['10 x 12 bits, csd', list(10, 12), { algorithm: 'csd' }],
  ['10 x 12 bits, cse', list(10, 12), { algorithm: 'cse' }],
  ['10 x 12 bits, hcub', list(10, 12), { algorithm: 'hcub' }],
  ['10 x 12 bits, search', list(10, 12), { algorithm: 'search' }],
  ['10 x 12 bits, unsigned input', list(10, 12, 2), { algorithm: 'hcub', unsigned: true }],
  ['10 x 12 bits, 8-bit input', list(10, 12, 3), { algorithm: 'search', inputWidth: 8 }],
  ['5 x 16 bits, 24-bit input', list(5, 16), { algorithm: 'search', inputWidth: 24 }],
  ['30 x 15 bits, hcub', list(30, 15), { algorithm: 'hcub' }],
  ['30 x 15 bits, search', list(30, 15), { algorithm: 'search' }],
  ['20 x 12 bits, least depth', list(20, 12), { algorithm: 'search', maxDepth: 'min' }],
  ['pipelined, hcub', list(8, 12), { algorithm: 'hcub', pipeline: true }],
  ['pipelined, rpag', list(8, 12), { algorithm: 'rpag', pipeline: true }],
  ['pipelined, search', list(8, 12), { algorithm: 'search', pipeline: true }],
  ['pipelined, enable and reset', list(8, 12, 2), { algorithm: 'rpag', pipeline: true, enable: true, reset: 'sync' }],
  ['two adders a stage', list(8, 14), { algorithm: 'hcub', pipeline: true, addersPerStage: 2 }],
  ['three-input adders', list(8, 14), { algorithm: 'rpag', pipeline: true, ternary: true }],
  ['4x4 matrix', matrix(4, 6), { algorithm: 'cse', matrix: true, inputWidth: 8 }],
  ['4x4 matrix, pipelined', matrix(4, 6), { algorithm: 'cse', matrix: true, inputWidth: 8, pipeline: true }],
  ['FIR, 16 taps', list(16, 12), { algorithm: 'search', core: 'fir' }],
  ['2 configurations', list(6, 12), { algorithm: 'dag-fusion', configs: 2 }],
];

/** Logic of several levels, where mappers differ most. */
const DEEP_LOGIC: readonly Design[] = [
  ['8 plain multipliers', list(8, 12), { algorithm: 'multiplier' }],
  ['a multiplier, 4 configurations', list(4, 12), { algorithm: 'multiplier', configs: 4 }],
  ['a multiplier, 64 configurations', list(64, 12), { algorithm: 'multiplier', configs: 64 }],
  ['adders, 8 configurations', list(8, 12), { algorithm: 'search', configs: 8 }],
  ['adders, 32 configurations', list(32, 10), { algorithm: 'search', configs: 32 }],
  ['the same, pipelined', list(32, 10), { algorithm: 'search', configs: 32, pipeline: true }],
  ['8 constants in tables', list(8, 12), { algorithm: 'kcm' }],
];

const TARGETS = ['virtex6', 'series7', 'ice40'];

const percentOff = (estimate: number, count: number): number => (100 * Math.abs(estimate - count)) / Math.max(1, count);

async function compareOn(target: string, designs = DESIGNS, flags = '') {
  const modules = new Map<string, string>();
  const estimates: Report['estimate'][] = [];
  for (const [at, [, constants, options]] of designs.entries()) {
    const name = `design${at}`;
    const compilation = await compile(constants, { inputWidth: 12, effort: 'fast', ...options, target, name });
    modules.set(name, await compilation.render('verilog'));
    estimates.push(compilation.report.estimate);
  }
  return (await synthesizeAll(target, modules, flags)).map((count, at) => ({ count, estimate: estimates[at] }));
}

async function deepLogic(): Promise<void> {
  const flows = [
    ['series7', ''],
    ['series7', '-nowidelut'],
    ['ice40', ''],
  ];
  const results: Awaited<ReturnType<typeof compareOn>>[] = [];
  for (const [target, flags] of flows) results.push(await compareOn(target, DEEP_LOGIC, flags));
  console.log('Estimated LUTs over those of Yosys.\n');
  printTable(
    ['design', ...flows.map((flow) => flow.join(' '))],
    DEEP_LOGIC.map(([label], at) => [
      label,
      ...results.map((rows) => (rows[at].estimate.luts / rows[at].count.luts).toFixed(2)),
    ]),
  );
}

export default {
  title: 'The estimate against Yosys',
  async run() {
    const results: Awaited<ReturnType<typeof compareOn>>[] = [];
    for (const target of TARGETS) results.push(await compareOn(target));
    const figures = ['luts', 'flipFlops'] as const;
    console.log(
      'Each cell is the estimate, then the count of Yosys. Inputs have 12 bits unless noted, 8 for matrices.\n',
    );
    printTable(
      ['design', ...TARGETS.flatMap((target) => [`${target} LUTs`, 'flip-flops'])],
      DESIGNS.map(([label], at) => [
        label,
        ...results.flatMap((rows) =>
          figures.map((figure) => `${rows[at].estimate[figure]} / ${rows[at].count[figure]}`),
        ),
      ]),
    );
    printTable(
      ['target', 'LUTs, mean % off', 'worst', 'flip-flops, mean % off', 'worst'],
      results.map((rows, at) => [
        TARGETS[at],
        ...figures.flatMap((figure) => {
          const errors = rows
            .filter(({ count }) => count[figure] > 0)
            .map(({ estimate, count }) => percentOff(estimate[figure], count[figure]));
          return [meanOf(errors, (error) => error), maxOf(errors, (error) => error)];
        }),
      ]),
    );
    await deepLogic();
    const taps = readFileSync(new URL('../../examples/lowpass.txt', import.meta.url), 'utf8').split('\n');
    const { report, cpuSeconds, peakMegabytes } = measure(taps, '--target virtex6 --check');
    printTable(
      ['--check, search included', 'equivalence', 'seconds', 'peak MB'],
      [
        [
          'examples/lowpass.txt (41 taps), virtex6',
          report.check?.equivalence ?? '',
          cpuSeconds,
          Math.round(peakMegabytes),
        ],
      ],
    );
  },
} satisfies Section;
