// The options whose meaning depends on a binary point: `--keep-scale`, `--input-frac` and the bias.
import type { CoreRequest, Imaginary, Residues } from '../forms/request.js';
import type { Graph } from '../graph/graph.js';
import { readPath } from '../input/file.js';
import { type Fraction, fraction, isWhole, rounded, scaled, toDouble } from '../input/fraction.js';
import { MAX_CONSTANT_BITS } from '../input/limits.js';
import { type Numbers, type Reading, readNumbers } from '../input/read.js';
import { bitLength } from '../numeric/bigint.js';
import type { Problem } from '../problem/problem.js';
import { maxOf } from '../support/collections.js';
import { badInput, McmgenError } from '../support/errors.js';
import { reasonOf } from '../support/system-error.js';
import { counted } from '../support/text.js';
import { doesNotApply } from './resolve.js';
import type { CompileOptions } from './table.js';

interface Scale extends Pick<CoreRequest, 'problem' | 'fracBits' | 'residues' | 'imaginary' | 'biases'> {
  readonly outputShift?: number;
  readonly notes: readonly string[];
  /** For the header. */
  readonly sentences: readonly string[];
}

type Loaded = Reading & { readonly graph?: Graph };

/** As wide as the widest exact sum. */
const MAX_BIAS_BITS = 2 * MAX_CONSTANT_BITS;

function readBiasFile(fileName: string, complex?: boolean): Numbers {
  let bytes: Uint8Array;
  try {
    bytes = readPath(fileName);
  } catch (error) {
    throw badInput('unreadable', `cannot read ${fileName}: ${reasonOf(error)}`, { help: 'check --bias-file' });
  }
  return readNumbers(bytes, { fileName, complex });
}

function readBias({ bias, biasFile, complex }: CompileOptions): Numbers | undefined {
  if (bias && biasFile !== undefined) throw doesNotApply('--bias', 'and --bias-file both give the bias', 'give one');
  if (!bias) return biasFile === undefined ? undefined : readBiasFile(biasFile, complex);
  try {
    return readNumbers(bias, { complex });
  } catch (error) {
    if (!(error instanceof McmgenError)) throw error;
    if (error.code === 'complex-taps')
      throw badInput('bad-option', '--bias is complex, and the core is not', { help: 'add --complex' });
    throw badInput('bad-option', `--bias: ${error.message}`, { help: 'give numbers with commas between, as in -40,7' });
  }
}

/** `sumBits` are the fraction bits of the exact sum. */
function biasesOf(options: CompileOptions, { quantisation }: Loaded, sumBits: number): Pick<Scale, 'biases' | 'notes'> {
  const numbers = readBias(options);
  if (!numbers) return { notes: [] };
  const { imaginary } = numbers;
  const source = options.biasFile ?? '--bias';
  const values = numbers.values.flatMap((value, at) => (imaginary ? [value, imaginary[at]] : [value]));
  const lost = quantisation || sumBits !== 0 ? undefined : values.find((value) => !isWhole(value));
  if (lost)
    throw badInput(
      'bias-scale',
      `${source} holds ${toDouble(lost)}, but the constants are integers, so their sum has no fraction bits`,
      { help: 'scale the bias as the constants were scaled, or give fraction bits with --frac-bits or --input-frac' },
    );
  const biasOf = (given: Fraction): { value: bigint; residue: number } => {
    const { top, bottom } = scaled(given, sumBits);
    const value = rounded({ top, bottom });
    if (bitLength(value) > MAX_BIAS_BITS)
      throw badInput('value-too-wide', `${source} holds a value of more than ${MAX_BIAS_BITS} bits`);
    return { value, residue: toDouble(fraction(value * bottom - top, bottom)) };
  };
  return { biases: values.map(biasOf), notes: numbers.notes.map((note) => `${source}: ${note}`) };
}

/** The fraction bits of each input. */
function inputFracsOf({ inputFrac = 0, online }: CompileOptions, { problem, graph }: Loaded): readonly number[] {
  const { length } = problem.inputs;
  if (typeof inputFrac === 'number') return Array<number>(length).fill(inputFrac);
  if (inputFrac.length !== length)
    throw badInput('width-count', `--input-frac gives ${inputFrac.length} values for ${counted(length, 'input')}`, {
      help: 'give one for all, or one for each column of the matrix',
    });
  if ((graph || online) && inputFrac.some((bits) => bits !== inputFrac[0]))
    throw doesNotApply(
      '--input-frac',
      `takes one value for ${graph ? 'a graph that is given' : '--online'}, whose constants it cannot shift`,
    );
  return inputFrac;
}

/** `reals` are in the order of the integers, and `shifts` are for each column. */
function aligned(
  given: Problem['matrices'],
  reals: readonly number[] | undefined,
  fracBits: number,
  shifts: readonly number[],
): { matrices: Problem['matrices']; residues?: Residues } {
  const each = <T>(change: (integer: bigint, shift: number) => T): T[][][] =>
    given.map((matrix) => matrix.map((row) => row.map((integer, column) => change(integer, shifts[column]))));
  let next = 0;
  return {
    matrices: each((integer, shift) => integer << BigInt(shift)),
    residues: reals && each((integer, shift) => (Number(integer) - reals[next++] * 2 ** fracBits) * 2 ** shift),
  };
}

function shiftOf({ keepScale, outputShift }: CompileOptions, fracBits: number): number | undefined {
  if (!keepScale) return outputShift;
  if (outputShift !== undefined)
    throw doesNotApply('--keep-scale', 'and --output-shift both say which bits to drop', 'give one');
  if (fracBits >= 0) return fracBits;
  throw doesNotApply(
    '--keep-scale',
    `does not apply to constants that are scaled down, by 2^${fracBits}`,
    'add --frac-bits 0, or raise --coeff-width',
  );
}

/** Behind a stage that dropped bits of integers, `bits` is negative. */
export function describeInputFrac(bits: number): string[] {
  if (bits === 0) return [];
  return [bits > 0 ? `x has ${counted(bits, 'fraction bit')}.` : `x stands for its word times 2^${-bits}.`];
}

function describeInputs(inputFracs: readonly number[], finest: number): string[] {
  const point = counted(finest, 'fraction bit');
  if (inputFracs.every((bits) => bits === finest)) return describeInputFrac(finest);
  return [`The inputs have ${inputFracs.join(', ')} fraction bits. Their constants are shifted to give x ${point}.`];
}

export function resolveScale(options: CompileOptions, input: Loaded): Scale {
  const { problem, imaginary, quantisation } = input;
  const fracBits = quantisation?.fracBits ?? 0;
  const inputFracs = inputFracsOf(options, input);
  const finest = maxOf(inputFracs, (bits) => bits, -Infinity);
  const shifts = inputFracs.map((bits) => finest - bits);
  const { biases, notes } = biasesOf(options, input, fracBits + finest);
  // A rounded bias beside integers is an error against the reals too.
  const isBiasRounded = biases?.some(({ residue }) => residue !== 0);
  const alignedPart = (part: Problem['matrices'], reals?: readonly number[]): Imaginary =>
    aligned(part, reals ?? (isBiasRounded ? part.flat(2).map(Number) : undefined), fracBits, shifts);
  const { matrices, residues } = alignedPart(problem.matrices, quantisation?.reals);
  const isIdle = options.keepScale && !quantisation && options.outputWidth === undefined;
  return {
    problem: { ...problem, matrices },
    fracBits,
    residues,
    imaginary: imaginary && alignedPart(imaginary, quantisation?.imaginaryReals),
    biases,
    outputShift: shiftOf(options, fracBits),
    sentences: describeInputs(inputFracs, finest),
    notes: isIdle
      ? [
          ...notes,
          'the constants are integers, so --keep-scale drops no bits; if they are scaled by 2^S, give --output-shift S',
        ]
      : notes,
  };
}
