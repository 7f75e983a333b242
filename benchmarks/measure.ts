// What every benchmark uses: seeded inputs, a measured run of the real executable, and a table printer.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '#mcmgen/index.js';
import { Random } from '#mcmgen/numeric/random.js';
import { sumOf } from '#mcmgen/support/collections.js';
import { alignColumns } from '#mcmgen/support/text.js';

export interface BenchmarkOptions {
  /** Paths of peers' executables by name, from `--peer NAME=PATH`. */
  readonly peers: Readonly<Record<string, string>>;
  /** Suite files, from `--suite FILE`. */
  readonly suites: readonly string[];
}

/** What each file in sections/ exports by default. */
export interface Section {
  readonly title: string;
  run(options: BenchmarkOptions): void | Promise<void>;
}

export interface Measurement {
  readonly report: Report;
  /** Wall time of the whole process. */
  readonly seconds: number;
  /** Processor time of all its threads. */
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

export const THIS_BUILD = fileURLToPath(new URL('..', import.meta.url));

/** Loaded into the measured process, which tells its own use of resources as it ends. */
const PROBE = `data:text/javascript,import{writeSync}from'node:fs';process.on('exit',()=>writeSync(3,JSON.stringify(process.resourceUsage())))`;

export const scratch = mkdtempSync(join(tmpdir(), 'mcmgen-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export type Constants = readonly (bigint | number | string | readonly (bigint | number | string)[])[];

/** Runs the mcmgen of the folder `build` in `scratch`. */
export function runMeasured(
  args: readonly string[],
  build = THIS_BUILD,
): Omit<Measurement, 'report'> & { readonly stderr: string } {
  const start = performance.now();
  const result = spawnSync(process.execPath, ['--import', PROBE, join(build, 'bin', 'mcmgen.js'), ...args], {
    cwd: scratch,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== 0) throw new Error(`mcmgen ${args.join(' ')} failed: ${result.stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(result.output[3] ?? '');
  return {
    stderr: result.stderr,
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: usage.maxRSS / 1024,
  };
}

/** Runs `mcmgen COMMAND FILE ARGS` in `scratch`, with a row of FILE for each item of `constants`. It writes out.v unless `args` has `-o`. */
export function measure(constants: Constants, args: string, command = 'synth', build = THIS_BUILD): Measurement {
  writeFileSync(join(scratch, 'in.txt'), constants.map((row) => `${[row].flat().join(' ')}\n`).join(''));
  const words = args.split(' ').filter(Boolean);
  const output = words.includes('-o') ? [] : ['-o', 'out.v'];
  const usage = runMeasured([command, 'in.txt', ...words, ...output, '--report', 'report.json'], build);
  return { ...usage, report: JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8')) };
}

/** `count` constants, uniform from 1 to `2^bits - 1`. */
export function randomConstants(count: number, bits: number, seed: number): bigint[] {
  const random = new Random(seed, 1000 * count + bits);
  return Array.from({ length: count }, () => random.bits(bits) || 1n);
}

/** Sites and half the flip-flops, by the estimate. */
export const areaOf = ({ report: { estimate } }: Pick<Measurement, 'report'>): number =>
  Math.round(estimate.sites + estimate.flipFlops / 2);

export const meanOf = <T>(items: readonly T[], value: (item: T) => number): number =>
  sumOf(items, value) / items.length;

/** Prints a Markdown table, so that it can go into the docs as it is. */
export function printTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const cell = (value: string | number): string =>
    typeof value === 'string' || Number.isInteger(value) ? `${value}` : value.toFixed(2);
  const lines = alignColumns(
    [header, header.map(() => '---'), ...rows].map((row) => [...row.map(cell), '']),
    ' | ',
  );
  console.log(`${lines.map((line) => `| ${line}`).join('\n')}\n`);
}
