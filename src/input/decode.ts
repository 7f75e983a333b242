// Bytes to text, and the refusal of what is no text.
import { loadPackage } from '../support/packages.js';
import { ArrayDocument, START } from './document.js';
import { MAX_FILE_BYTES } from './limits.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is looked for
const CONTROL = /[\0-\x08\x0e-\x1f]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes, and the end-of-file mark of DOS
const INVISIBLE = /\x1b\[[\d;]{0,20}m|[\x1a\u200b\u200e\u200f\u2060\ufeff]+/g;

/** By their first bytes, read as Latin-1. */
const FOREIGN: readonly (readonly [magic: string, what: string, help: string])[] = [
  ['\xd0\xcf\x11\xe0', 'an old or encrypted Office file (.xls)', 'save it as .xlsx or CSV'],
  ['\x89HDF', 'an HDF5 file', "save the array with numpy.save, or with save('taps.mat', 'h', '-v7')"],
  ['Octave-1-', "in Octave's binary format", 'save it again with save -v7'],
  ['\x1f\x8b', 'a gzip file', 'unpack it'],
  ['RIFF', 'a WAV file', 'export the samples as text'],
  ['%PDF', 'a PDF file', 'export the values as text'],
  ...[...'\x02\x03\x04\x05'].map((protocol) => [`\x80${protocol}`, 'a Python pickle', 'use numpy.save'] as const),
];
/** These have no mark of their own, and go by their suffix. */
const UNMARKED: typeof FOREIGN = [
  ['.mat', 'a .mat file of version 4, or a damaged one', "save it again with save('taps.mat', 'h', '-v7')"],
  ['.onnx', 'an ONNX model', 'use mcmgen net, or explore --core net'],
];
const RAW_HELP = 'save the values as UTF-8 text; for raw floats, add --input-format float32 or complex64';

/** A byte-order mark overrules `encoding`. Bytes that cannot be decoded become U+FFFD, which is part of no number. */
type Decoder = { decode(bytes: Uint8Array, encoding: string): string };

export const decode = (bytes: Uint8Array): string => loadPackage<Decoder>('whatwg-encoding').decode(bytes, 'UTF-8');

const textOf = (source: string | Uint8Array): string =>
  (typeof source === 'string' ? source : decode(source)).replace(INVISIBLE, '');

export const isText = (bytes: Uint8Array): boolean => !CONTROL.test(textOf(bytes));

/** The text of a source, with `\n` for every line end. */
export function decodeText(source: string | Uint8Array, fileName?: string): string {
  const doc = new ArrayDocument({ fileName });
  if (source.length > MAX_FILE_BYTES) throw doc.tooLarge();
  const text = textOf(source);
  if (!CONTROL.test(text)) return text.replace(/\r\n?|\u2028/g, '\n');
  const start = typeof source === 'string' ? source : Buffer.from(source.subarray(0, 16)).toString('latin1');
  const [, what = 'a binary file, or UTF-16 without a byte-order mark', help = RAW_HELP] =
    FOREIGN.find(([magic]) => start.startsWith(magic)) ??
    UNMARKED.find(([suffix]) => fileName?.toLowerCase().endsWith(suffix)) ??
    [];
  throw doc.error('binary-file', `this is ${what}`, START, help);
}
