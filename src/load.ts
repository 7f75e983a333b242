// Turns what the user gave into a problem: constants, or a stored graph and the constants that it computes.
import { matricesOf } from './graph/forms.js';
import { countNodes, type Graph, isClocked } from './graph/graph.js';
import { graphFromJson, isGraphJson } from './graph/json.js';
import { graphFromPag, type StoredGraph } from './graph/pag/read.js';
import { isPagText } from './graph/pag/syntax.js';
import { checkBits, checkGraphSize, checkGrowth } from './graph/size-checks.js';
import { InvalidGraph, verify, verifyStructure } from './graph/verify.js';
import { binaryFormatOf } from './input/binary/index.js';
import { checkNesting } from './input/code/tokens.js';
import { decodeText } from './input/decode.js';
import { Document } from './input/document.js';
import type { ReadRequest } from './input/options.js';
import { inputFormats, isFileContent, type Reading, readProblem, type Source } from './input/read.js';
import { READING_OPTIONS } from './options/input-options.js';
import { doesNotApply } from './options/resolve.js';
import { flagOf } from './options/spec.js';
import { overStatedGain } from './options/stated-gain.js';
import type { CompileOptions } from './options/table.js';
import { withNegatedOutputs } from './problem/problem.js';
import { badInput } from './support/errors.js';
import type { Settings } from './support/settings.js';

export interface Loaded extends Reading {
  readonly graph?: Graph;
}

function storedGraph(text: string, options: CompileOptions): StoredGraph | undefined {
  if (!isGraphJson(text) && !isPagText(text)) return undefined;
  checkNesting(new Document(text, options));
  return isGraphJson(text) ? { graph: graphFromJson(text) } : graphFromPag(text, options.fileName ?? '<input>');
}

function loadGraph({ graph, negated = [], notes = [] }: StoredGraph, options: CompileOptions): Loaded {
  // A filter's own graph leaves out repeated taps and signs, so reading one as taps would give another filter.
  if ((options.core ?? 'synth') !== 'synth')
    throw badInput('bad-graph', `mcmgen ${options.core} takes coefficients, not a graph`, { help: 'use mcmgen synth' });
  if (options.algorithm !== undefined)
    throw doesNotApply('--algorithm', 'does not apply to a graph, which is built as it is');
  const reading = READING_OPTIONS.find(({ key }) => options[key] !== undefined && options[key] !== false);
  if (reading) throw doesNotApply(flagOf(reading), 'does not apply to a graph, whose constants are integers already');
  if ((options.configs ?? graph.configurations) !== graph.configurations)
    throw doesNotApply(`--configs ${options.configs}`, `does not apply to a graph of ${graph.configurations}`);
  try {
    checkGraphSize(graph);
    verifyStructure(graph);
    checkGrowth(graph);
    const inputs = inputFormats(countNodes(graph, 'input'), options);
    const problem = { matrices: matricesOf(graph), inputs, isMatrix: options.matrix };
    if (inputs.length === 0) throw new InvalidGraph('it has no input');
    checkBits(problem.matrices.flat(2), 'a constant');
    verify(graph, problem);
    return { problem: withNegatedOutputs(problem, negated), graph, notes };
  } catch (error) {
    throw error instanceof InvalidGraph ? badInput('bad-graph', `the graph is not valid: ${error.message}`) : error;
  }
}

/** The readers would take its `coeffs`, and leave out all its options. */
function refuseProject(text: string, { fileName = '' }: CompileOptions): void {
  if (
    /\.toml$/i.test(fileName) &&
    /^[ \t]*command[ \t]*=[ \t]*["'](?:synth|fir|iir|conv2d|resample|net|cic|goertzel)["']/m.test(text)
  )
    throw badInput('usage', `${fileName} is a project file`, { help: 'use mcmgen build, or explore --core build' });
}

/** Whether the rows of the source matter. */
export const hasRows = ({ matrix, core }: CompileOptions): boolean | undefined =>
  matrix || core === 'conv2d' || undefined;

/** Reads for any use. */
export function loadAny(source: Source, options: CompileOptions, use?: ReadRequest['use']): Loaded {
  const isBinary = source instanceof Uint8Array && binaryFormatOf(source, options) !== undefined;
  const decoded = isFileContent(source) && !isBinary ? decodeText(source, options.fileName) : source;
  if (typeof decoded === 'string') refuseProject(decoded, options);
  const stored = typeof decoded === 'string' ? storedGraph(decoded, options) : undefined;
  return stored ? loadGraph(stored, options) : readProblem(decoded, { ...options, matrix: hasRows(options), use });
}

/** Reads for a core. */
export function load(source: Source, options: CompileOptions): Loaded {
  const { core = 'synth', complex } = options;
  if (complex && core === 'conv2d')
    throw doesNotApply('--complex', 'does not apply to mcmgen conv2d', 'it belongs to synth and fir');
  const loaded = loadAny(source, options, core === 'synth' ? undefined : 'taps');
  return options.keepScale ? overStatedGain(loaded) : loaded;
}

/** A stored graph keeps its registers and its three-input adders, whatever the options say. */
export const settingsFor = ({ graph }: Pick<Loaded, 'graph'>, settings: Settings): Settings =>
  graph
    ? {
        ...settings,
        pipeline: settings.pipeline || graph.nodes.some(isClocked),
        ternary: settings.ternary || graph.nodes.some((node) => node.op === 'add' && node.terms.length === 3),
      }
    : settings;
