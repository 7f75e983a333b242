import type { WordFormat } from '../../numeric/word.js';
import { maxOf, minOf, unique } from '../../support/collections.js';

/** `12 bits, signed`, or `3 words of 9 to 12 bits, signed`. */
export function describeWords(formats: readonly WordFormat[]): string {
  const widths = formats.map(({ width }) => width);
  const bits = unique([minOf(widths, (width) => width), maxOf(widths, (width) => width)]).join(' to ');
  const sign = unique(formats.map(({ signed }) => (signed ? 'signed' : 'unsigned'))).join(' or ');
  return `${formats.length > 1 ? `${formats.length} words of ` : ''}${bits} ${bits === '1' ? 'bit' : 'bits'}, ${sign}`;
}
