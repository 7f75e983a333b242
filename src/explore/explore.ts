// Builds a core for many clock rates, roundings and algorithms, and picks a few (docs/explore.md).

import { optionsOfProject, type Project } from '../commands/project/project.js';
import { readProject } from '../commands/project/read.js';
import type { Source } from '../input/read.js';
import { type Loaded, load } from '../load.js';
import { Registry } from '../optimizers/registry.js';
import { optionsAmong } from '../options/chain-options.js';
import { CHECK_OPTIONS } from '../options/check-options.js';
import { rebuildCommand } from '../options/command-line.js';
import { resolveSettings } from '../options/resolve.js';
import { WITH_CONSTANTS } from '../options/spec.js';
import type { CompileOptions, ProjectOptions } from '../options/table.js';
import { groupBy, unique } from '../support/collections.js';
import { badInput, unmet } from '../support/errors.js';
import { byArea, frontOf, type Point, pointOf } from './front.js';
import { type Choice, picksOf } from './picks.js';
import { runPlan } from './plan.js';
import { type BuiltDesign, Runner } from './runner.js';

const DEFAULT_SECONDS = 60;

export interface Request {
  readonly source: Source;
  readonly options: CompileOptions | ProjectOptions;
  /** The words of a command that give the source and the plug-ins. */
  readonly origin: readonly string[];
  readonly pluginUrls: readonly string[];
  /** `--all`. */
  readonly triesAll?: boolean;
}

export interface ExploredDesign extends BuiltDesign, Point {
  readonly command: string;
  /** The other algorithms that gave the same figures. */
  readonly matchedBy: readonly string[];
  readonly isOnFront: boolean;
}

export interface Exploration {
  /** Of `synth`, `fir` and `conv2d`. */
  readonly input?: Loaded;
  /** By area. */
  readonly designs: readonly ExploredDesign[];
  readonly picks: readonly Choice<ExploredDesign>[];
  /** What the reader inferred, and what was not built and why. */
  readonly notes: readonly string[];
}

function figuresOf({ area, error, report }: BuiltDesign & Point): string {
  const { estimate, latency, adders, multiplexers, depth } = report;
  return [area, error, estimate.luts, estimate.flipFlops, estimate.mhz, latency, adders, multiplexers, depth].join();
}

/** One design stands for all that have its figures: that of `auto`, with the shortest command. */
function ranked(built: readonly BuiltDesign[], { origin, options }: Request, clock?: number): ExploredDesign[] {
  const points = built
    .map((design) => ({ ...design, ...pointOf(design, clock) }))
    .sort(
      (a, b) =>
        byArea(a, b) ||
        a.report.latency - b.report.latency ||
        Number(a.variant.algorithm !== undefined) - Number(b.variant.algorithm !== undefined) ||
        a.flags.length - b.flags.length ||
        (a.flags < b.flags ? 1 : -1),
    );
  const groups = [...groupBy(points, figuresOf).values()];
  const front = new Set(frontOf(groups.map(([first]) => first)));
  return groups.map(([first, ...equals]) => ({
    ...first,
    command: rebuildCommand({ ...first.options, core: options.core }, origin),
    matchedBy: unique(equals.flatMap(({ variant }) => variant.algorithm ?? []))
      .filter((name) => name !== first.variant.algorithm)
      .sort(),
    isOnFront: front.has(first),
  }));
}

/** The designs are only estimated, and none may be cut short. */
function withoutChecks(project: Project): Project {
  const isKept = (key: string): boolean => key !== 'timeLimit' && !CHECK_OPTIONS.some((spec) => spec.key === key);
  const options = optionsAmong(optionsOfProject(project), isKept);
  if (!('core' in project)) return { ...project, options };
  return { core: { ...project.core, options: { ...options, core: project.core.options.core } } };
}

export async function explore(request: Request): Promise<Exploration> {
  const { source, pluginUrls, triesAll = false } = request;
  const { timeLimit: seconds = DEFAULT_SECONDS, plugins, onProgress, core = 'synth', ...flags } = request.options;
  const project = core === 'build' ? withoutChecks(readProject(source, flags.fileName)) : undefined;
  const given: CompileOptions = core === 'build' ? flags : { ...flags, core };
  const stated = { ...(project && optionsOfProject(project)), ...optionsAmong(given, () => true) };
  const isStaged = given.addersPerStage !== undefined;
  const { jobs } = resolveSettings(
    project
      ? { jobs: stated.jobs, timeLimit: seconds }
      : { ...given, timeLimit: seconds, ...(isStaged && { pipeline: true }) },
  );
  const input = core !== 'build' && WITH_CONSTANTS.includes(core) ? load(source, given) : undefined;
  if (input?.graph)
    throw badInput('bad-graph', 'mcmgen explore takes constants, not a graph', {
      help: 'mcmgen read prints those of a graph',
    });
  const runner = new Runner({ source, project, given, pluginUrls, seconds, jobs, onProgress });
  await runPlan(runner, { given: stated, input, registry: new Registry(plugins), triesAll });
  const advice = `raise --time-limit from ${seconds}`;
  if (runner.built.length === 0)
    throw unmet('no-design', `nothing was built: ${runner.notes().join('; ')}`, { help: advice });
  const designs = ranked(runner.built, request, stated.clock);
  return {
    input,
    designs,
    picks: picksOf(
      designs.filter(({ isOnFront }) => isOnFront),
      stated.clock,
    ),
    notes: [...(input?.notes ?? []), ...runner.notes(), ...(runner.isCutShort ? [`to see more, ${advice}`] : [])],
  };
}
