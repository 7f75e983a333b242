import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { priceGraph } from '#mcmgen/cost/price.js';
import { matricesOf } from '#mcmgen/graph/forms.js';
import { graphFromJson } from '#mcmgen/graph/json.js';
import type { Report } from '#mcmgen/index.js';
import { maxOf, sumOf } from '#mcmgen/support/collections.js';
import { meanOf, measure, printTable, type Section, scratch } from '../measure.js';

type Metric = 'adders' | 'depth' | 'nodes' | 'muxes' | 'bits' | 'ble';

/** docs/benchmarks.md describes the file. */
interface Case {
  readonly best: number;
  readonly coefficients?: readonly (number | string)[];
  readonly matrix?: readonly (readonly (number | string)[])[];
  readonly configs?: number;
  readonly args?: string;
  readonly metric?: Metric;
  readonly atMost?: Readonly<Partial<Record<Metric, number>>>;
}

interface Suite {
  readonly args: string;
  readonly metric: Metric;
  readonly cases: readonly Case[];
}

function measured(metric: Metric, report: Report): number {
  if (metric === 'adders' || metric === 'depth') return report[metric];
  if (metric === 'nodes') return report.adders + report.registers;
  if (metric === 'muxes') return report.multiplexers;
  const graph = graphFromJson(readFileSync(join(scratch, 'graph.json'), 'utf8'));
  const problem = { matrices: matricesOf(graph), inputs: report.ports.filter(({ name }) => name.startsWith('x')) };
  return priceGraph(graph, problem, {
    objective: 'bits',
    pipeline: metric === 'ble',
    target: 'generic',
    primitives: false,
  });
}

function score(file: string): (string | number)[] {
  const suite: Suite = JSON.parse(readFileSync(file, 'utf8'));
  const runs = suite.cases.map((item) => {
    const shape = `${item.matrix ? '--matrix' : ''} ${item.configs ? `--configs ${item.configs}` : ''}`;
    const run = measure(
      item.matrix ?? item.coefficients ?? [],
      `${suite.args} ${item.args ?? ''} ${shape} -o graph.json`,
    );
    const value = measured(item.metric ?? suite.metric, run.report);
    const isOver = Object.entries(item.atMost ?? {}).some(
      ([metric, most]) => measured(metric as Metric, run.report) > most,
    );
    return { ...run, ratio: value === item.best ? 1 : value / item.best, isOver };
  });
  return [
    basename(file, '.json'),
    runs.length,
    meanOf(runs, ({ ratio }) => ratio).toFixed(3),
    sumOf(runs, ({ ratio, isOver }) => Number(ratio < 1 && !isOver)),
    sumOf(runs, ({ ratio, isOver }) => Number(ratio > 1 || isOver)),
    maxOf(runs, ({ cpuSeconds }) => cpuSeconds),
    Math.round(maxOf(runs, ({ peakMegabytes }) => peakMegabytes)),
  ];
}

export default {
  title: 'Suites with best known results',
  run({ suites }) {
    if (suites.length === 0) console.log('Name one or more with --suite FILE.\n');
    else printTable(['suite', 'cases', 'mean ratio', 'better', 'worse', 'slowest, s', 'peak MB'], suites.map(score));
  },
} satisfies Section;
