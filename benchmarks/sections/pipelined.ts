import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Graph } from '#mcmgen/graph/graph.js';
import { graphFromJson } from '#mcmgen/graph/json.js';
import { graphFromPag } from '#mcmgen/graph/pag/read.js';
import { maxOf, range } from '#mcmgen/support/collections.js';
import { type Measurement, meanOf, measure, printTable, randomConstants, type Section, scratch } from '../measure.js';

const NODES = '--objective nodes --pipeline --signs free';
const SETS_PER_SHAPE = 3;
const SHAPES = [
  [10, 16],
  [40, 16],
  [10, 24],
  [5, 32],
] as const;

const INPUT_WIDTHS = [8, 10];
/**
 * Table 2 of Kumm et al., "FIR filter optimization for video processing on FPGAs", 2013: the filters of two stages, with
 * their logic elements at each of the input widths.
 */
const FILTERS = [
  { name: 'gaussian 3x3', constants: [3, 21, 159], pag: [58, 68], palg: [56, 68] },
  { name: 'laplacian 3x3', constants: [5, 21, 107], pag: [61, 71], palg: [54, 68] },
  { name: 'unsharp 3x3', constants: [3, 11, 69], pag: [56, 66], palg: [51, 66] },
  { name: 'lowpass 5x5', constants: [11, 33, 35, 53, 103], pag: [98, 114], palg: [91, 112] },
  {
    name: 'lowpass 9x9',
    constants: [1, 5, 7, 25, 31, 63, 65, 67, 73, 97, 117, 165, 303],
    pag: [221, 255],
    palg: [192, 254],
  },
  { name: 'highpass 5x5', constants: [1, 3, 5, 7, 121], pag: [74, 88], palg: [69, 87] },
  { name: 'highpass 9x9', constants: [1, 3, 5, 7, 11, 125], pag: [85, 101], palg: [83, 101] },
  {
    name: 'highpass 15x15',
    constants: [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 507],
    pag: [186, 218],
    palg: [170, 216],
  },
];

interface Run {
  readonly nodes: number;
  readonly seconds: number;
  readonly peakMegabytes?: number;
}

const nodesOf = ({ nodes }: Graph): number => nodes.filter(({ op }) => op !== 'input').length;

function runOurs(constants: readonly bigint[], args: string): Run {
  const { cpuSeconds: seconds, peakMegabytes } = measure(constants, `${NODES} ${args} -o graph.json`);
  return { nodes: nodesOf(graphFromJson(readFileSync(join(scratch, 'graph.json'), 'utf8'))), seconds, peakMegabytes };
}

/** The peer's graph goes through our reader, which checks it and leaves out nodes that nothing uses. */
function runPeer(constants: readonly bigint[], executable: string): Run {
  const start = performance.now();
  const { stdout, error } = spawnSync(executable, constants.map(String), { cwd: scratch, encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  // Its exit status is 1 even on success.
  if (error) throw new Error(`cannot run ${executable}: ${error.message}`);
  return { nodes: nodesOf(graphFromPag(stdout, executable).graph), seconds };
}

function randomSets(peer: string | undefined): void {
  const tools: [string, (constants: bigint[]) => Run][] = [['rpag', (set) => runOurs(set, '--algorithm rpag')]];
  if (peer) tools.push(['default', (set) => runOurs(set, '')], ['PAGSuite rpag', (set) => runPeer(set, peer)]);
  console.log(`Means over ${SETS_PER_SHAPE} random sets, with ${NODES}.\n`);
  printTable(
    ['constants', 'bits', 'algorithm', 'nodes', 'seconds', 'peak MB'],
    SHAPES.flatMap(([count, bits]) =>
      tools.map(([name, run]) => {
        const runs = range(SETS_PER_SHAPE).map((seed) => run(randomConstants(count, bits, seed + 1)));
        const peak = Math.round(maxOf(runs, ({ peakMegabytes }) => peakMegabytes ?? 0));
        return [
          count,
          bits,
          name,
          meanOf(runs, ({ nodes }) => nodes),
          meanOf(runs, ({ seconds }) => seconds),
          peak || '-',
        ];
      }),
    ),
  );
}

const elementsOf = ({ report }: Measurement): number =>
  Number(/([\d.]+) logic elements/.exec(report.notes.join())?.[1]);

function imageFilters(): void {
  const args = '--objective bits --pipeline --signs free --target virtex6';
  console.log(`Logic elements with ${args}, beside Table 2 of Kumm et al. 2013.\n`);
  printTable(
    ['filter', 'input bits', 'pag-ilp', 'published', 'palg-ilp', 'published'],
    INPUT_WIDTHS.flatMap((width, at) =>
      FILTERS.map(({ name, constants, pag, palg }) => {
        const [adders, mix] = ['pag-ilp', 'palg-ilp'].map((algorithm) =>
          elementsOf(measure(constants, `${args} --input-width ${width} --algorithm ${algorithm}`)),
        );
        return [name, width, adders, pag[at], mix, palg[at]];
      }),
    ),
  );
}

function tablesAgainstAdders(): void {
  const args = '--pipeline --target series7 --primitives';
  console.log(`Estimated LUTs / flip-flops for 10 random constants of 16 bits, with ${args}.\n`);
  const algorithms = ['rpag', 'kcm', 'auto'];
  printTable(
    ['input bits', ...algorithms],
    [6, 8, 10, 12].map((width) => [
      width,
      ...algorithms.map((algorithm) => {
        const { report } = measure(
          randomConstants(10, 16, 1),
          `${args} --input-width ${width} --algorithm ${algorithm}`,
        );
        return `${report.estimate.luts} / ${report.estimate.flipFlops}`;
      }),
    ]),
  );
}

export default {
  title: 'Pipelined graphs and tables',
  run({ peers }) {
    randomSets(peers.rpag);
    imageFilters();
    tablesAgainstAdders();
  },
} satisfies Section;
