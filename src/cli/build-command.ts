// The commands that build a core and write its files.

import type { Command } from 'commander';
import type { CoreCommand } from '../commands/command.js';
import { CORES } from '../commands/index.js';
import { filesOf, optionsOfProject } from '../commands/project/project.js';
import { clockOf } from '../emit/constraints.js';
import {
  dataflowFormatOf,
  FORMAT_NAMES,
  FORMATS,
  type Format,
  formatNamed,
  formatOfFile,
  isLanguage,
  type Language,
} from '../emit/formats.js';
import { hdlAmong } from '../emit/fusesoc.js';
import { entityNameFor, portablePath } from '../options/command-line.js';
import { doesNotApply } from '../options/resolve.js';
import type { Core } from '../options/spec.js';
import { pathsIn } from '../options/table.js';
import { summarize } from '../report/summary.js';
import { badInput } from '../support/errors.js';
import { printable } from '../support/text.js';
import { checkOutputPaths, type Product, writeProducts } from './files.js';
import { addFlags, collect, type Flags, optionsFrom } from './flags.js';
import { tuneForShortRuns } from './jit.js';
import { addPluginFlag, loadPlugins, pluginFiles } from './plugins.js';
import { withProgress } from './progress.js';
import { renderNotes } from './render-error.js';
import { addSourceArguments, readSourceArgument, type SourceArgument } from './source.js';

interface OutputFlags extends Flags {
  readonly output?: string[];
  readonly format?: string;
  readonly dataflow?: string[];
  readonly testbench?: string[];
  readonly response?: string[];
  readonly report?: string[];
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}

interface Output {
  readonly path: string;
  readonly format: Format;
}

/** Such as /dev/null, which has no suffix to give a format and no name to give an entity. */
const isDevice = (path: string): boolean => /^\/dev\/(?:\w+|fd\/\d+)$/.test(path);

function outputsOf({ output = ['-'], format }: OutputFlags): Output[] {
  const named = format === undefined ? undefined : formatNamed(format);
  return output.map((path) => {
    const chosen =
      path === '-' || isDevice(path)
        ? (named ?? 'vhdl')
        : output.length > 1
          ? (formatOfFile(path) ?? named)
          : (named ?? formatOfFile(path));
    if (chosen) return { path, format: chosen };
    throw badInput('unknown-format', `cannot tell the format of ${path}`, {
      help: `end it in one of ${FORMAT_NAMES.flatMap((name) => FORMATS[name].suffixes).join(' ')}, or add --format`,
    });
  });
}

/** By the bench's own suffix, or else like the design. */
const testbenchLanguage = (path: string, outputs: readonly Output[]): Language =>
  [formatOfFile(path), ...outputs.map(({ format }) => format)].find(isLanguage) ?? 'vhdl';

/** Refuses a name that promises another format than the file would have. */
function checkSuffixes(flag: string, paths: readonly string[], content: string, formats: readonly Format[]): void {
  const misnamed = paths.find((path) => !formats.includes(formatOfFile(path) ?? formats[0]));
  if (misnamed === undefined) return;
  throw badInput('unknown-format', `${flag} writes ${content}, and ${misnamed} would be ${formatOfFile(misnamed)}`, {
    help: `end it in one of ${formats.flatMap((format) => FORMATS[format].suffixes).join(' ')}`,
  });
}

async function build(core: Core | 'build', file: string | undefined, flags: OutputFlags): Promise<void> {
  const outputs = outputsOf(flags);
  const { dataflow = [], testbench: benches = [], report: reports = [], response: responses = [] } = flags;
  checkSuffixes('--dataflow', dataflow, 'text or a drawing', ['dot', 'svg']);
  checkSuffixes('--testbench', benches, 'VHDL or Verilog', ['vhdl', 'verilog']);
  checkSuffixes('--response', responses, 'SVG', ['svg']);
  checkSuffixes('--report', reports, 'JSON', ['json']);
  const dataflows = dataflow.map((path) => ({ path, format: dataflowFormatOf(path) }));
  const { source, path, fileName, words }: SourceArgument =
    core === 'build' || CORES[core].file ? readSourceArgument(file, flags) : { source: '', words: [] };
  const project =
    core === 'build' ? (await import('../commands/project/read.js')).readProject(source, fileName) : undefined;
  const [given, stated] = [optionsFrom(flags), project ? optionsOfProject(project) : {}];
  await checkOutputPaths(
    [...[...outputs, ...dataflows].map((output) => output.path), ...benches, ...reports, ...responses],
    [
      ...(path === undefined ? [] : [path]),
      ...pathsIn(given),
      ...(project ? filesOf(project) : []),
      ...pluginFiles(flags),
    ],
  );

  const files = outputs.filter((output) => output.path !== '-' && !isDevice(output.path));
  const companions = [
    ...files,
    ...benches.map((path) => ({ path, format: testbenchLanguage(path, outputs), isBench: true })),
  ];
  if (outputs.some(({ format }) => format === 'fusesoc')) hdlAmong(companions);
  if (outputs.some(({ format }) => format === 'xdc' || format === 'sdc')) clockOf({ ...stated, ...given });
  if (given.stimulus !== undefined && benches.length === 0 && !(given.check ?? stated.check))
    throw doesNotApply('--stimulus', 'gives samples to a bench, and there is none', 'add --testbench FILE or --check');
  const namesake = files.find(({ format }) => isLanguage(format)) ?? files[0];
  const options = {
    name: stated.name ?? (namesake && entityNameFor(namesake.path)),
    ...given,
    fileName,
    plugins: await loadPlugins(flags),
  };
  const origin = {
    words: [...words, ...pluginFiles(flags).flatMap((plugin) => ['--plugin', portablePath(plugin)])],
    file: path === '-' ? undefined : path,
  };
  const { compileFully, compileProject } = await import('../compile.js');
  tuneForShortRuns({ ...stated, ...given });
  const compilation = await withProgress(!flags.quiet, (onProgress) =>
    project
      ? compileProject(project, { ...options, core: 'build', onProgress }, origin)
      : compileFully(source, { ...options, core: core as Core, onProgress }, origin),
  );
  const { report } = compilation;
  const products: Product[] = [];
  for (const { path, format } of [...outputs, ...dataflows])
    products.push({
      path,
      text: await compilation.render(format, path === '-' || isDevice(path) ? undefined : path, companions),
    });
  for (const path of benches) products.push({ path, text: compilation.testbench(testbenchLanguage(path, outputs)) });
  for (const path of responses) products.push({ path, text: await compilation.response() });
  for (const path of reports) products.push({ path, text: `${JSON.stringify(report, null, 2)}\n` });
  await writeProducts(products);
  if (flags.quiet) return;
  // Who names an algorithm wants to know how it fared.
  const ofSearch = flags.verbose || flags.algorithm ? [] : compilation.design.blocks.flatMap(({ notes }) => notes);
  const notes = renderNotes(report.notes.filter((note) => !ofSearch.includes(note)));
  process.stderr.write(`${notes}${summarize(report, flags.verbose).map(printable).join('\n')}\n`);
}

const PROJECT: Pick<CoreCommand, 'summary' | 'example' | 'file'> = {
  summary: 'build the core, or the chain of stages, that a project file describes',
  example: 'mcmgen build receiver.toml -o receiver.vhd --testbench receiver_tb.vhd',
  file: { holds: 'the project, in TOML' },
};

export function addBuildCommands(program: Command): void {
  for (const [core, { summary, example, file }] of Object.entries({ ...CORES, build: PROJECT })) {
    const command = program.command(core).summary(summary).description(`Example:\n  ${example}`);
    if (file) addSourceArguments(command, file);
    addFlags(command, core === 'build' ? undefined : (core as Core));
    addPluginFlag(command);
    command
      .optionsGroup('Output:')
      .option('-o, --output <FILE>', 'write FILE, its format by its suffix; may be repeated (VHDL on stdout)', collect)
      .option('--format <F>', `${FORMAT_NAMES.join(', ')}`)
      .option(
        '--dataflow <FILE>',
        'write the scheduled arithmetic as text, or draw it in .dot or .svg; may be repeated',
        collect,
      )
      .option('--testbench <FILE>', 'write a self-checking bench; may be repeated', collect)
      .option('--response <FILE>', "plot a filter's frequency response against the one asked for, as SVG", collect)
      .option('--report <FILE>', 'write a JSON report', collect)
      .option('--quiet', 'print only errors')
      .option('--verbose', 'add to the summary what the search found')
      .action(() => build(core as Core | 'build', command.args[0], command.opts<OutputFlags>()));
  }
}
