// What is to be compiled, whether a command gave it or a project file.

import type { Source } from '../input/read.js';
import { resolveSettings } from '../options/resolve.js';
import type { CompileOptions } from '../options/table.js';
import { badInput } from '../support/errors.js';
import type { Settings } from '../support/settings.js';
import type { Prepared, StagePlan } from './command.js';
import { CORES } from './index.js';
import type { Project } from './project/project.js';

export interface Commission {
  readonly options: CompileOptions;
  readonly settings: Settings;
  /** The same as a file would hold it. */
  readonly project: Project;
  prepare(): Promise<Prepared>;
}

/** A command without a FILE must not pass over constants in silence. */
function sourceOf({ source, options: { core } }: StagePlan): Source {
  if (CORES[core].file) return source;
  if (source?.length) throw badInput('bad-source', `${core} takes no constants`, { help: "give '' as the source" });
  return '';
}

export function coreCommission(plan: StagePlan): Commission {
  const { options } = plan;
  if (!Object.hasOwn(CORES, options.core))
    throw badInput(
      'bad-option',
      `core must be one of ${[...Object.keys(CORES), 'build'].join(', ')}, not "${options.core}"`,
    );
  const [source, settings] = [sourceOf(plan), resolveSettings(options)];
  return {
    options,
    settings,
    project: { core: { ...plan, source } },
    prepare: () => CORES[options.core].prepare(source, options, settings),
  };
}
