import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { adderLayout } from '#mcmgen/cost/bit-costs.js';
import { edgeKey, type Graph } from '#mcmgen/graph/graph.js';
import { sizeNodes } from '#mcmgen/graph/sizes.js';
import { maxOf, range, sumOf, unique } from '#mcmgen/support/collections.js';
import { type Measurement, meanOf, measure, printTable, randomConstants, type Section, scratch } from '../measure.js';

const SETS = 10;
/** `auto` takes longest, so it gets only the first few sets. */
const AUTO_SETS = 3;
const CONFIGURATIONS = [2, 4, 6, 8];

/** The published means are those of Möller, 2017, tables 5.1 and 5.2. */
const METHODS = [
  { name: 'dag-fusion', args: '--algorithm dag-fusion', published: [4.12, 11.8, 17.29, 22.51] },
  { name: 'dag-fusion, osr', args: '--algorithm dag-fusion --pass osr', published: [3.66, 10.1, 15.1, 19.63] },
  {
    name: 'pag-fusion',
    args: '--algorithm pag-fusion --pipeline --beam-width 64',
    published: [2.2, 7.63, 12.64, 17.56],
  },
  { name: 'auto', args: '', sets: AUTO_SETS },
];

/** Square micrometres a bit, from Tummeltshammer, Hoe and Püschel, 2007. */
const CELL_AREA = { muxInput: 14, adder: 67, subtractor: 75, adderSubtractor: 98 };
const INPUT = { width: 8, signed: true };

const PAPER_SETS = { A: [1, 2, 4, 8, 15, 26, 50, 162, 256], B: [362, 392, 473] };

/** For sets A and B, from Aksoy, Flores and Monteiro. */
const PUBLISHED_AREAS: Record<string, readonly (number | string)[]> = {
  remb: [9578, 5074],
  'dag-fusion': [4704, 6365],
  'chen-chang': [4648, 5986],
  arion: [4500, 4713],
  'mcm-mux': ['', ''],
  auto: ['', ''],
};

function run(constants: readonly (bigint | number)[], args: string): Measurement & { graph: Graph } {
  const measurement = measure(constants, `--configs ${constants.length} ${args} -o graph.json`);
  return { ...measurement, graph: JSON.parse(readFileSync(join(scratch, 'graph.json'), 'utf8')) };
}

/** The zero inputs that a register's clear gives. */
const clearedZeros = ({ nodes }: Graph): number =>
  nodes.filter((node) => node.op === 'mux' && node.registered && node.cases.includes(null)).length;

/** Every operator is as wide as its exact range, less the low bits that are always zero or are plain wires. */
function areaOf(graph: Graph): number {
  const sizes = sizeNodes(graph, [INPUT]);
  return sumOf(graph.nodes.entries(), ([index, node]) => {
    if (node.op === 'mux') return CELL_AREA.muxInput * unique(node.cases.map(edgeKey)).length * sizes[index].width;
    if (node.op !== 'add') return 0;
    const signs = node.terms.map(({ sign }) => unique([sign].flat()));
    const fixed = signs.flat().includes(-1) ? CELL_AREA.subtractor : CELL_AREA.adder;
    const { columns, wired } = adderLayout(node, sizes[index], sizes);
    return (signs.some(({ length }) => length > 1) ? CELL_AREA.adderSubtractor : fixed) * (columns - wired);
  });
}

function randomSets(): void {
  console.log(`Means over ${SETS} sets of random 16-bit constants (auto: ${AUTO_SETS}), --objective adders.\n`);
  printTable(
    ['method', 'configurations', 'multiplexers', 'published', 'adders', 'seconds', 'slowest', 'peak MB'],
    METHODS.flatMap(({ name, args, published, sets = SETS }) =>
      CONFIGURATIONS.map((count, at) => {
        const runs = range(sets).map((seed) => run(randomConstants(count, 16, seed + 1), `${args} --objective adders`));
        return [
          name,
          count,
          meanOf(runs, ({ report, graph }) => report.multiplexers - clearedZeros(graph)),
          published?.[at] ?? '',
          meanOf(runs, ({ report }) => report.adders),
          meanOf(runs, ({ cpuSeconds }) => cpuSeconds),
          maxOf(runs, ({ cpuSeconds }) => cpuSeconds),
          Math.round(maxOf(runs, ({ peakMegabytes }) => peakMegabytes)),
        ];
      }),
    ),
  );
}

function paperSets(): void {
  console.log('Area in µm² for an 8-bit input, at overflow-free widths; the published widths leave out carry bits.\n');
  printTable(
    ['method', ...Object.keys(PAPER_SETS).flatMap((set) => [`set ${set}`, 'published', 'adders, multiplexers'])],
    Object.entries(PUBLISHED_AREAS).map(([algorithm, published]) => [
      algorithm,
      ...Object.values(PAPER_SETS).flatMap((constants, at) => {
        const { graph, report } = run(constants, `--algorithm ${algorithm} --target asic --input-width ${INPUT.width}`);
        return [areaOf(graph), published[at], `${report.adders}, ${report.multiplexers}`];
      }),
    ]),
  );
}

export default {
  title: 'Switchable constants',
  run() {
    randomSets();
    paperSets();
  },
} satisfies Section;
