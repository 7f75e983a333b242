import { enforceLutLimit } from './check/lut-limit.js';
import type { CheckRequest } from './check/request.js';
import { namingTrueRate } from './choose/named-rate.js';
import { describeQuantisation, type Prepared } from './commands/command.js';
import { type Commission, coreCommission } from './commands/commission.js';
import { CORES } from './commands/index.js';
import { optionsOfProject, type Project } from './commands/project/project.js';
import { paragraph } from './cores/describe/header.js';
import type { Design } from './cores/design.js';
import { RELOADABLE } from './cores/reloadable/algorithms.js';
import { withConventions } from './emit/conventions.js';
import { withResetIfNeeded } from './emit/default-reset.js';
import { FORMATS, type Format, formatNamed, isLanguage, type Language, type Occasion } from './emit/formats.js';
import type { Companion } from './emit/fusesoc.js';
import { benchOfBenches, eachModule } from './emit/modules.js';
import { verilogTestbench, vhdlTestbench } from './emit/testbench.js';
import type { Source } from './input/read.js';
import { settingsFor } from './load.js';
import { Registry } from './optimizers/registry.js';
import { solve } from './optimizers/solve.js';
import { defaultName, entityNameFor, portablePath, rebuildCommand } from './options/command-line.js';
import { checkResetLevel, doesNotApply } from './options/resolve.js';
import { checkLibraryFor, resolveCheck } from './options/resolve-target.js';
import type { CompileOptions, ProjectOptions } from './options/table.js';
import type { Activity } from './report/activity-summary.js';
import { type CheckReport, describeDelays } from './report/check-summary.js';
import { makeReport, type Report } from './report/report.js';
import type { Settings } from './support/settings.js';
import { VERSION } from './support/version.js';

/** A verified design, ready to be written. */
export interface Compilation {
  readonly report: Report;
  /** The design as text. `fileName` is where it will be kept, for the command in the header and for paths. */
  render(format: Format, fileName?: string): Promise<string>;
  /** A self-checking bench for the design, named like it with `_tb` added. */
  testbench(language: Language): string;
  /** The frequency response of a filter, beside the one that was asked for, as SVG. */
  response(): Promise<string>;
}

/** A compilation with the parts that are no promise to users. */
export interface FullCompilation extends Compilation {
  readonly design: Design;
  readonly settings: Settings;
  /** `companions` are the other files that are written. */
  render(format: Format, fileName?: string, companions?: readonly Companion[]): Promise<string>;
}

const TESTBENCH_CYCLES = 500;

/** How the header's command names the source: by its file, or in place where it is short. */
function sourceWords({ inline }: Prepared, { fileName, core = 'synth' }: CompileOptions): string[] {
  if (!CORES[core].file) return [];
  return fileName !== undefined ? [portablePath(fileName)] : inline === undefined ? ['-'] : ['--coeffs', inline];
}

const testbenchOf = ({ netlist, testVectors }: Design, language: Language): string =>
  (language === 'vhdl' ? vhdlTestbench : verilogTestbench)(netlist, testVectors(TESTBENCH_CYCLES, 1), [
    `mcmgen ${VERSION}: self-checking bench for ${netlist.name}. It stops with a failure at the first wrong result.`,
  ]);

async function runCheck(
  { design, settings, render, testbench }: FullCompilation,
  name: string,
  request: CheckRequest,
  progress: (text: string) => void,
): Promise<CheckReport> {
  const { checkDesign } = await import('./check/index.js');
  const texts = { verilog: await render('verilog'), vhdl: await render('vhdl'), vhdlBench: testbench('vhdl') };
  return checkDesign({ design, ...texts, benchName: `${name}_tb` }, request, settings, progress);
}

async function runActivity(
  { design, settings }: FullCompilation,
  options: CompileOptions,
  progress: (text: string) => void,
): Promise<Activity> {
  progress('counting toggles');
  return (await import('./report/activity.js')).activityOf(design, settings, options);
}

/** The file is read before any search, so that a fault in it shows at once. */
async function stimulusOf(options: CompileOptions): Promise<(design: Design) => Design> {
  if (options.stimulus === undefined) return (design) => design;
  const { readStimulus, withStimulus } = await import('./commands/stimulus.js');
  const stimulus = readStimulus(options.stimulus);
  return (design) => withStimulus(design, stimulus, options);
}

async function responseOf({ response }: Design): Promise<string> {
  if (!response) throw doesNotApply('--response', 'applies only to a filter, and this core holds none');
  return (await import('./report/response.js')).drawResponse(response());
}

/** `commandFor` gives the words that make the same design again, as the header shows them. */
async function compileCommission(
  { options, settings: requested, project, prepare }: Commission,
  commandFor: (input: Prepared, name: string, fileName: string | undefined, format: Format) => string,
): Promise<FullCompilation> {
  const check = resolveCheck(options);
  const registry = new Registry(options.plugins, RELOADABLE);
  const input = await prepare();
  const withSamples = await stimulusOf(options);
  const context = { progress: options.onProgress ?? (() => {}) };
  const name = options.name ?? defaultName(options);
  const build = (settings: Settings): Promise<Design> =>
    input.build({
      name,
      settings,
      commands: CORES,
      solve: (problem, wanted, graph = input.graph) => solve(problem, wanted, registry, context, graph),
    });
  const { design: built, settings } = await namingTrueRate(settingsFor(input, requested), (wanted) =>
    withResetIfNeeded(wanted, input.hasState, build),
  );
  checkResetLevel(settings);
  checkLibraryFor(built.netlist, settings);
  const design = withConventions(withSamples(built), settings);

  const { sentences = [] } = input;
  const estimated = makeReport(design, settings, input);
  const header = ({ contract }: Design, format: Format, fileName?: string): string[] => [
    `mcmgen ${VERSION}: ${commandFor(input, name, fileName, format)}`,
    ...contract,
    ...sentences,
    ...(settings.clock === undefined
      ? []
      : paragraph([
          `Built for ${settings.clock} MHz on ${settings.target}, if registers drive the inputs and take the outputs; ${describeDelays(estimated.estimate)}.`,
        ])),
    ...describeQuantisation(input),
  ];
  const compilation: FullCompilation = {
    design,
    settings,
    report: estimated,
    async render(wanted, fileName, companions) {
      const format = formatNamed(wanted);
      if (isLanguage(format))
        return eachModule(design, format, (module) => FORMATS[format].print(module, header(module, format, fileName)));
      const printPlan: Occasion['project'] = async (lines) =>
        (await import('./commands/project/write.js')).printProject(input.plan?.() ?? project, lines, fileName);
      const occasion = { settings, fileName, companions, project: printPlan };
      return FORMATS[format].print(design, header(design, format, fileName), occasion);
    },
    response: () => responseOf(design),
    testbench: (language) =>
      eachModule(design, language, (module) => testbenchOf(module, language)) + benchOfBenches(design, name, language),
  };
  const report: Report = {
    ...compilation.report,
    ...(options.activity && { activity: await runActivity(compilation, options, context.progress) }),
    ...(check && { check: await runCheck(compilation, name, check, context.progress) }),
  };
  if (options.maxLuts !== undefined) enforceLutLimit(report, options.maxLuts);
  return { ...compilation, report };
}

/** The words of the command line that gave the source and the plug-ins, and the file that was read. */
export interface Origin {
  readonly words: readonly string[];
  readonly file?: string;
}

export async function compileProject(
  project: Project,
  overrides: ProjectOptions,
  origin?: Origin,
): Promise<FullCompilation> {
  const { projectCommission } = await import('./commands/project/commission.js');
  const words = origin?.words ?? [portablePath(overrides.fileName ?? '-')];
  return compileCommission(
    projectCommission(project, { ...overrides, core: undefined }),
    (_, name, fileName, format) => {
      // A name in the file comes before that of the output, and so only one that overrides it is a flag.
      const stated = optionsOfProject(project).name;
      if (stated === undefined) return rebuildCommand({ ...overrides, name }, words, fileName, format);
      const named = name === stated ? words : [...words, '--name', name];
      return rebuildCommand({ ...overrides, name: fileName && entityNameFor(fileName) }, named, fileName, format);
    },
  );
}

export async function compileFully(
  source: Source,
  options: CompileOptions | ProjectOptions = {},
  origin?: Origin,
): Promise<FullCompilation> {
  if (options.core === 'build') {
    const { readProject } = await import('./commands/project/read.js');
    return compileProject(readProject(source, options.fileName), options, origin);
  }
  const file = origin ? origin.file : options.fileName;
  return compileCommission(
    coreCommission({ source, file, options: { ...options, core: options.core ?? 'synth' } }),
    (input, _, fileName, format) =>
      rebuildCommand(options, origin?.words ?? sourceWords(input, options), fileName, format),
  );
}

/** Builds and verifies the hardware for `source`. Rejects with a `McmgenError` when the input is at fault. */
export async function compile(source: Source, options: CompileOptions | ProjectOptions = {}): Promise<Compilation> {
  const { report, render, testbench, response } = await compileFully(source, options);
  return { report, render, testbench, response };
}
