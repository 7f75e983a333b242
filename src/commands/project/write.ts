// Writes a project file that builds the same core again.

import { dirname, relative, sep } from 'node:path';
import { stringify } from 'smol-toml';
import { asFile, commentLines } from '../../emit/comments.js';
import { decodeText, isText } from '../../input/decode.js';
import { isFileContent, type Source } from '../../input/read.js';
import { entityNameFor } from '../../options/command-line.js';
import { type CompileOptions, OPTIONS } from '../../options/table.js';
import { badInput } from '../../support/errors.js';
import type { StagePlan } from '../command.js';
import { keyOf, PROJECT_FORMAT, type Project } from './project.js';

function textOf(content: string | Uint8Array): string {
  if (typeof content === 'string' || isText(content)) return decodeText(content);
  throw badInput('bad-source', 'a project file names binary input by its path, and this input has none', {
    help: 'read it from a FILE; in the library, give fileName',
  });
}

/** An integer as text becomes a number. Any other text stays as it is, since a double would round it. */
const inline = (source: Source): unknown =>
  isFileContent(source)
    ? textOf(source)
    : source.map((item) =>
        typeof item === 'object'
          ? inline(Array.from(item))
          : typeof item === 'string' && /^-?\d+$/.test(item)
            ? BigInt(item)
            : item,
      );

/** `fileName` is where the text will be kept: its paths start from there. */
export function printProject(project: Project, header: readonly string[], fileName = 'project.toml'): string {
  const fromFile = (path: string): string => relative(dirname(fileName), path).replaceAll(sep, '/');
  const keysOf = (options: CompileOptions): object =>
    Object.fromEntries(
      OPTIONS.flatMap((spec) => {
        const value: unknown = options[spec.key];
        const isOfThisFile = spec.key === 'name' && value === entityNameFor(fileName);
        if (value === undefined || spec.leavesHardware || isOfThisFile) return [];
        return [[keyOf(spec), spec.type.isPath ? fromFile(String(value)) : value]];
      }),
    );
  const tableOf = ({ name, source, file, options }: StagePlan): object => ({
    name,
    command: options.core,
    ...(file === undefined ? {} : { file: fromFile(file) }),
    ...keysOf(options),
    ...(file === undefined && source !== '' ? { coeffs: inline(source) } : {}),
  });
  const body =
    'core' in project ? tableOf(project.core) : { ...keysOf(project.options), stage: project.stages.map(tableOf) };
  return asFile([
    ...commentLines('#', [...header, ...(('remarks' in project && project.remarks) || [])]),
    stringify({ format: PROJECT_FORMAT, ...body }).trimEnd(),
  ]);
}
