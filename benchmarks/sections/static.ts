import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { priceGraph } from '#mcmgen/cost/price.js';
import { graphFromJson } from '#mcmgen/graph/json.js';
import { resolveSettings } from '#mcmgen/options/resolve.js';
import { maxOf, range } from '#mcmgen/support/collections.js';
import { IMAGE_FILTERS, lowpass } from '../filters.js';
import { meanOf, measure, printTable, randomConstants, type Section, scratch } from '../measure.js';

const SETS = 3;
const HEURISTICS = ['csd', 'cra', 'msd-share', 'bhm', 'ragn', 'hcub', 'minas', 'hcub-ilp'];
const EXACT = ['cse-exact', 'cse-prune', 'cse-repair', 'cse-ssd'];
const INPUT = { width: 8, signed: true };

function compareAlgorithms(title: string, sets: readonly (readonly (number | bigint)[])[], algorithms: string[]): void {
  console.log(
    `### ${title}\n\nMeans of ${sets.length} sets with \`--signs free --target virtex6\`; LUTs are the estimate.\n`,
  );
  const rows = algorithms.map((algorithm) => {
    const run = (args: string) =>
      sets.map((set) => measure(set, `--algorithm ${algorithm} --signs free --target virtex6 ${args}`));
    const free = run('');
    const shallow = algorithm === 'cra' ? [] : run('--max-depth min');
    const all = [...free, ...shallow];
    return [
      algorithm,
      meanOf(free, ({ report }) => report.adders),
      meanOf(free, ({ report }) => report.depth),
      meanOf(free, ({ report }) => report.estimate.luts),
      shallow.length > 0 ? meanOf(shallow, ({ report }) => report.adders) : '',
      maxOf(all, ({ cpuSeconds }) => cpuSeconds),
      Math.round(maxOf(all, ({ peakMegabytes }) => peakMegabytes)),
    ];
  });
  printTable(['algorithm', 'adders', 'depth', 'LUTs', 'adders at least depth', 'slowest, s', 'peak MB'], rows);
}

function satOnImageFilters(): void {
  console.log('### `sat` on the image filters\n\n`--input-width 8 --signs free-if-negative`; a star marks a proof.\n');
  const rows = IMAGE_FILTERS.map(({ name, constants, adders, bits }) => {
    const run = (objective: string) =>
      measure(constants, `--algorithm sat --input-width 8 --signs free-if-negative --objective ${objective} -o g.json`);
    const [byAdders, byBits] = [run('adders'), run('bits')];
    const graph = graphFromJson(readFileSync(join(scratch, 'g.json'), 'utf8'));
    const ourBits = priceGraph(
      graph,
      { matrices: [constants.map((constant) => [BigInt(constant)])], inputs: [INPUT] },
      resolveSettings({ objective: 'bits' }),
    );
    const starred = (value: number, isProven: boolean): string => `${value}${isProven ? '*' : ''}`;
    return [
      name,
      starred(byAdders.report.adders, byAdders.report.provenOptimal),
      adders,
      byAdders.cpuSeconds,
      starred(ourBits, byBits.report.provenOptimal),
      bits,
      byBits.cpuSeconds,
      Math.round(byBits.peakMegabytes),
    ];
  });
  printTable(['filter', 'adders', 'published', 's', 'bits', 'published', 's', 'peak MB'], rows);
}

export default {
  title: 'Published methods for a list of constants',
  run() {
    const filters = [0.11, 0.17, 0.23].map((cutoff) => lowpass(100, cutoff, 14));
    compareAlgorithms('Low-pass filters of 100 taps and 14 bits', filters, [...HEURISTICS, ...EXACT]);
    const randomSets = range(SETS).map((seed) => randomConstants(20, 14, seed));
    compareAlgorithms('20 random constants of 14 bits', randomSets, HEURISTICS);
    satOnImageFilters();
  },
} satisfies Section;
