// Builds one design, on a worker thread that can be ended.

import type { Project } from '../commands/project/project.js';
import { compileFully, compileProject } from '../compile.js';
import { largestBlock } from '../cores/design.js';
import { areaOf, measure } from '../cost/estimate.js';
import type { Graph } from '../graph/graph.js';
import type { Source } from '../input/read.js';
import type { Plugin } from '../optimizers/registry.js';
import type { CompileOptions } from '../options/table.js';
import type { Problem } from '../problem/problem.js';
import type { Report } from '../report/report.js';
import type { Task } from '../support/workers.js';

export interface Trial {
  readonly source: Source;
  /** With `--core build`: what `source` says. `options` then override it. */
  readonly project?: Project;
  readonly options: CompileOptions;
  /** Functions cannot be sent to a thread, so it loads the plug-ins itself. */
  readonly pluginUrls: readonly string[];
}

export interface Built {
  readonly report: Report;
  /** What `--objective area` minimises, RAM included; on `asic` in the unit of the weights. */
  readonly area: number;
  readonly block?: { readonly graph: Graph; readonly problem: Problem };
}

export async function buildTrial({ source, project, options, pluginUrls }: Trial): Promise<Built> {
  const plugins: Plugin[] = await Promise.all(pluginUrls.map(async (url) => (await import(url)).default));
  const own = { ...options, plugins, jobs: 1 };
  const { report, design, settings } = await (project
    ? compileProject(project, { ...own, core: 'build' })
    : compileFully(source, own));
  const { estimate } = report;
  const unit = estimate.area ? estimate.area / areaOf(estimate, settings) : 1;
  const block = largestBlock(design);
  return {
    report,
    area: Math.round(unit * measure(design.netlist, settings).area),
    block: block && { graph: block.graph, problem: block.problem },
  };
}

export const TRIAL: Task<Trial, Built> = { module: import.meta.url, run: buildTrial };
