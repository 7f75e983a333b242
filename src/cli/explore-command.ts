import { pathToFileURL } from 'node:url';
import { type Command, Option } from 'commander';
import { CORES } from '../commands/index.js';
import { portablePath } from '../options/command-line.js';
import { type Core, flagOf } from '../options/spec.js';
import { type CompileOptions, OPTION_GROUPS, OPTIONS } from '../options/table.js';
import { badInput } from '../support/errors.js';
import { checkOutputPaths, writeProducts } from './files.js';
import { addFlags, type Flags, optionsFrom } from './flags.js';
import { addPluginFlag, loadPlugins, pluginFiles } from './plugins.js';
import { withProgress } from './progress.js';
import { renderNotes } from './render-error.js';
import { addSourceArguments, readSourceArgument, type SourceArgument } from './source.js';

interface ExploreFlags extends Flags {
  readonly output?: string;
  readonly weights?: string;
  readonly liberty?: readonly string[];
  readonly biasFile?: string;
  readonly core: Core | 'build';
  readonly all?: boolean;
  readonly quiet?: boolean;
}

function checkCore(core: Core, options: CompileOptions): void {
  const stray = OPTIONS.find(({ key, cores }) => options[key] !== undefined && cores?.includes(core) === false);
  if (stray?.cores)
    throw badInput('option-does-not-apply', `${flagOf(stray)} does not apply to --core ${core}`, {
      help: `give ${stray.cores.map((one) => `--core ${one}`).join(' or ')}`,
    });
}

async function run(file: string | undefined, flags: ExploreFlags): Promise<void> {
  const { output, core, all } = flags;
  if (output !== undefined && !/\.html?$/i.test(output))
    throw badInput('unknown-format', `mcmgen explore writes a page, and ${output} is none`, {
      help: 'end it in .html',
    });
  const takesFile = core === 'build' || CORES[core].file !== undefined;
  if (!takesFile && (file ?? flags.coeffs) !== undefined) throw badInput('usage', `--core ${core} takes no constants`);
  const { source, path, fileName, words }: SourceArgument = takesFile
    ? readSourceArgument(file, flags)
    : { source: '', words: [] };
  const plugins = pluginFiles(flags);
  await checkOutputPaths(
    ['-', output ?? []].flat(),
    [path ?? [], flags.weights ?? [], flags.liberty ?? [], flags.biasFile ?? [], plugins].flat(),
  );
  const options = { ...optionsFrom(flags), fileName, plugins: await loadPlugins(flags) };
  if (core !== 'build') checkCore(core, options);
  const origin = [...words, ...plugins.flatMap((plugin) => ['--plugin', portablePath(plugin)])];
  const pluginUrls = plugins.map((plugin) => pathToFileURL(plugin).href);

  const [{ explore }, { printTable }] = await Promise.all([
    import('../explore/explore.js'),
    import('../explore/table.js'),
  ]);
  const { products, notes } = await withProgress(!flags.quiet, async (onProgress) => {
    const exploration = await explore({
      source,
      options: { ...options, core, onProgress },
      origin,
      pluginUrls,
      triesAll: all,
    });
    const products = [{ path: '-', text: printTable(exploration, all) }];
    if (output !== undefined) {
      onProgress('drawing');
      const { printPage } = await import('../explore/page.js');
      products.push({
        path: output,
        text: await printPage(exploration, path && path !== '-' ? portablePath(path) : `mcmgen explore --core ${core}`),
      });
    }
    return { products, notes: exploration.notes };
  });
  await writeProducts(products);
  if (!flags.quiet) process.stderr.write(renderNotes(notes));
}

export function addExploreCommand(program: Command): void {
  const command = program
    .command('explore')
    .summary('compare clock rates, roundings and algorithms, and pick a few cores')
    .description('Example:\n  mcmgen explore taps.coe --core fir --target series7 --output-width 16 -o report.html');
  addSourceArguments(command);
  command.addOption(
    new Option('--core <C>', 'the command whose cores are compared')
      .choices([...Object.keys(CORES), 'build'])
      .default('synth')
      .helpGroup('Input:'),
  );
  addFlags(
    command,
    undefined,
    Object.keys(OPTION_GROUPS).filter((group) => group !== 'Check'),
  );
  for (const option of command.options)
    if (option.long === '--time-limit') option.description = 'seconds for all designs (60)';
  addPluginFlag(command);
  command
    .optionsGroup('Output:')
    .option('-o, --output <FILE>', 'also write an HTML page with plots, graphs and commands')
    .option('--all', 'try every algorithm at every depth limit, and list every design')
    .option('--quiet', 'print no notes')
    .action(run);
}
