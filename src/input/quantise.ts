// Exact numbers to the integers that are built.
import { abs, bitLength } from '../numeric/bigint.js';
import { rangeOf, type WordFormat } from '../numeric/word.js';
import { maxOf, minBy, minOf } from '../support/collections.js';
import type { Document, Stated } from './document.js';
import { type Fraction, fraction, isWhole, roughLog2, rounded, scaled, toDouble } from './fraction.js';
import { MAX_CONSTANT_BITS, MAX_FRAC_BITS } from './limits.js';
import { type Literal, tooWideForAnything } from './literal.js';

export interface Quantisation {
  /** The integers are the reals times `2^fracBits`. */
  readonly fracBits: number;
  /** The largest difference between a real and what is built for it. */
  readonly maxError: number;
  /** The values before rounding, in the order of the integers, as nearly as doubles hold them. */
  readonly reals: readonly number[];
  /** With `complex`: their imaginary parts, in the same order. `maxError` holds for either part. */
  readonly imaginaryReals?: readonly number[];
}

interface Quantised {
  readonly integers: readonly bigint[];
  readonly quantisation?: Quantisation;
}

const DEFAULT_WIDTH = 16;

const isSigned = ({ options }: Document, stated: Stated): boolean =>
  options.coeffSigned || (!options.coeffUnsigned && stated.signed !== false);

function largestFracBits(reals: readonly Fraction[], format: WordFormat): number {
  const { min, max } = rangeOf(format);
  const counting = reals.filter(({ top }) => top > 0n || (format.signed && top < 0n));
  const fits = (bits: number): boolean =>
    counting.map((real) => rounded(scaled(real, bits))).every((integer) => integer >= min && integer <= max);
  let bits = Math.min(
    MAX_FRAC_BITS,
    minOf(counting, (real) => format.width + 1 - roughLog2(real)),
  );
  while (!fits(bits)) bits--;
  return bits;
}

/** Refuses a value that the width does not hold. The widest is named, so that the width in the help holds all. */
function checkWidths(doc: Document, literals: readonly Literal[], integers: readonly bigint[], stated: Stated): void {
  const signed = isSigned(doc, stated);
  const { coeffWidth, coeffUnsigned } = doc.options;
  const negative = literals[integers.findIndex((integer) => integer < 0n)];
  if (negative && !signed) {
    const help = coeffUnsigned ? 'leave out --coeff-unsigned' : 'add --coeff-signed';
    throw doc.fault('negative-value', negative.cell, 'is negative, but the values are unsigned', help);
  }
  const huge = literals[integers.findIndex((integer) => bitLength(integer) > MAX_CONSTANT_BITS)];
  if (huge) throw tooWideForAnything(doc, huge.cell);
  const widthOf = (integer: bigint): number => bitLength(integer < 0n ? ~integer : integer) + Number(signed);
  const widest = minBy([...integers.keys()], (at) => -widthOf(integers[at]));
  const [literal, integer, width] = [literals[widest], integers[widest], coeffWidth ?? stated.width ?? Infinity];
  if (widthOf(integer) <= width) return;

  const isAsWritten = isWhole(literal) && literal.top === integer;
  const isPattern = isAsWritten && literal.bits !== undefined && integer > 0n;
  const bits = isPattern ? bitLength(integer) : widthOf(integer);
  const origin = !coeffWidth && stated.widthCell ? `line ${doc.lineOf(stated.widthCell)} declares` : '--coeff-width is';
  let help = `use --coeff-width ${bits}${isAsWritten ? '' : ', or fewer --frac-bits'}`;
  if (isPattern) help = `as a word of ${bits} bits this is ${BigInt.asIntN(bits, integer)}; if that is meant, ${help}`;
  else if (isAsWritten && !negative && bitLength(integer) === width)
    help = `add --coeff-unsigned if it is ${integer}, or --coeff-signed if it is ${BigInt.asIntN(width, integer)}`;
  const problem = `${isAsWritten ? 'has' : `becomes ${integer}, which has`} ${bits} bits, but ${origin} ${width}`;
  throw doc.fault('value-too-wide', literal.cell, problem, help);
}

/** The binary point, and the end of the note that says where it comes from. */
type Choice = [fracBits: number, origin: string];

function chooseFracBits(doc: Document, reals: readonly Fraction[], stated: Stated, isStored: boolean): Choice {
  const { fracBits, coeffWidth } = doc.options;
  const overrule = '--frac-bits or --coeff-width overrules';
  if (fracBits !== undefined) return [fracBits, ''];
  if (stated.fracBits !== undefined && (isStored || (coeffWidth ?? stated.width) === stated.width))
    return [stated.fracBits, `; the file states that format, and ${isStored ? '--frac-bits overrules' : overrule}`];
  const width = coeffWidth ?? stated.width ?? DEFAULT_WIDTH;
  const origin = coeffWidth ? '' : `, ${stated.width ? 'as the file states' : 'the default'}; ${overrule}`;
  return [largestFracBits(reals, { width, signed: isSigned(doc, stated) }), `; that fills ${width} bits${origin}`];
}

/** Whether the values are the words of fixed-point numbers, and so are scaled already. */
export const areStored = (literals: readonly Literal[], { isScaled }: Stated): boolean =>
  literals.every(isWhole) && (isScaled === true || literals.some(({ bits }) => bits !== undefined));

export function quantise(doc: Document, literals: readonly Literal[], stated: Stated): Quantised {
  const areWhole = literals.every(isWhole);
  const point = stated.fracBits ?? doc.options.fracBits;
  if (areWhole && point === undefined) {
    const integers = literals.map(({ top }) => top);
    checkWidths(doc, literals, integers, stated);
    return { integers };
  }
  const isStored = areStored(literals, stated);
  const reals = isStored ? literals.map((word) => scaled(word, -(point ?? 0))) : literals;
  const [fracBits, origin] = chooseFracBits(doc, reals, stated, isStored);
  const integers = reals.map((real) => rounded(scaled(real, fracBits)));
  checkWidths(doc, literals, integers, doc.options.fracBits === undefined ? stated : { signed: stated.signed });

  const lost = literals.find(({ top }) => top !== 0n);
  const message = `every value rounds to 0 at ${fracBits} fraction bits`;
  if (lost && integers.every((integer) => integer === 0n))
    throw doc.error('all-zero', message, lost.cell, 'give more --frac-bits, or a larger --coeff-width');
  const errors = reals.map((real, at) => {
    const { top, bottom } = scaled(real, fracBits);
    return toDouble(scaled(fraction(abs(top - integers[at] * bottom), bottom), -fracBits));
  });
  const maxError = maxOf(errors, (error) => error);
  if (isStored || maxError > 0 || !doc.options.keepScale)
    doc.note(
      isStored && fracBits === point
        ? `built the words as they are, with ${fracBits} fraction bits${origin}`
        : `scaled by 2^${fracBits} (${fracBits} fraction bits), largest error ${Number(maxError.toPrecision(3))}${origin}`,
    );
  return { integers, quantisation: { fracBits, maxError, reals: reals.map(toDouble) } };
}
