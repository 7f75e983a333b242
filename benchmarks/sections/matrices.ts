import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { colourConversion, dct, dst7, hadamard, type Rows, randomMatrix } from '../matrices.js';
import { type Measurement, measure, printTable, type Section, scratch } from '../measure.js';

const ADDERS = '--matrix --objective adders --signs free';

const TRANSFORMS: [string, Rows][] = [
  ['RGB to YCbCr', colourConversion()],
  ['DST-VII 4', dst7(4)],
  ['DCT-II 8', dct(8)],
  ['DCT-II 16', dct(16)],
  ['DCT-II 32', dct(32)],
  ['Hadamard 32', hadamard(32)],
];

const usageOf = ({ cpuSeconds, peakMegabytes }: Measurement): number[] => [cpuSeconds, Math.round(peakMegabytes)];

/** Runs the peer on the file of the last `measure`. It prints its number of adders. */
function runPeer(executable: string): number[] {
  const start = performance.now();
  const { stdout, status, error } = spawnSync(executable, [join(scratch, 'in.txt')], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`cannot run ${executable}: ${error?.message ?? `exit status ${status}`}`);
  return [Number(stdout), (performance.now() - start) / 1000];
}

function adders(peer: string | undefined): void {
  const cases = [...TRANSFORMS, ...[4, 8, 16, 32, 64].map((size) => [`random ${size}`, randomMatrix(size)] as const)];
  console.log(`Adders with ${ADDERS}. Random matrices are square, with 8-bit weights. Times include the Verilog.\n`);
  printTable(
    [
      'matrix',
      'cse',
      'seconds',
      'fast',
      'seconds',
      'default',
      'seconds',
      'peak MB',
      ...(peer ? ['da4ml', 'seconds'] : []),
    ],
    cases.map(([name, rows]) => {
      const [cse, fast, normal] = ['--algorithm cse', '--effort fast', ''].map((args) =>
        measure(rows, `${ADDERS} ${args}`),
      );
      const quick = [cse, fast].flatMap(({ report, cpuSeconds }) => [report.adders, cpuSeconds]);
      return [name, ...quick, normal.report.adders, ...usageOf(normal), ...(peer ? runPeer(peer) : [])];
    }),
  );
}

function area(): void {
  const cases = [...TRANSFORMS.slice(0, 3), ['random 16', randomMatrix(16)] as const];
  console.log('Estimated LUTs and flip-flops on virtex6, with 12-bit inputs.\n');
  printTable(
    ['matrix', 'options', 'csd LUTs', 'flip-flops', 'cse LUTs', 'flip-flops', 'default LUTs', 'flip-flops'],
    cases.flatMap(([name, rows]) =>
      ['', '--pipeline'].map((options) => [
        name,
        options,
        ...['csd', 'cse', 'auto'].flatMap((algorithm) => {
          const args = `--matrix --target virtex6 --input-width 12 --algorithm ${algorithm} ${options}`;
          const { luts, flipFlops } = measure(rows, args).report.estimate;
          return [luts, flipFlops];
        }),
      ]),
    ),
  );
}

function growth(): void {
  console.log('A random 128x128 matrix of 8-bit weights, under the default objective.\n');
  printTable(
    ['options', 'adders', 'depth', 'seconds', 'peak MB'],
    ['--algorithm cse', '--algorithm auto'].map((args) => {
      const run = measure(randomMatrix(128), `--matrix ${args}`);
      return [args, run.report.adders, run.report.depth, ...usageOf(run)];
    }),
  );
}

export default {
  title: 'Constant matrices',
  run({ peers }) {
    adders(peers.da4ml);
    area();
    growth();
  },
} satisfies Section;
