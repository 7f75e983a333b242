export const TEXT_FORMATS = [
  'table',
  'array',
  'vhdl',
  'verilog',
  'coe',
  'fcf',
  'mif',
  'mem',
  'gnuradio',
  'ftr',
  'octave',
] as const;

/** Other binary formats name themselves in their first bytes. */
export const INPUT_FORMATS = [...TEXT_FORMATS, 'float32', 'complex64'] as const;

export type TextFormat = (typeof TEXT_FORMATS)[number];
export type InputFormat = (typeof INPUT_FORMATS)[number];

export const RADICES = [2, 8, 10, 16] as const;
export type Radix = (typeof RADICES)[number];

/** How text becomes integers. Each of these overrules what the reader would infer. */
export interface ReadingOptions {
  readonly inputFormat?: InputFormat;
  /** The radix of words that have no prefix. */
  readonly radix?: Radix;
  /** Bits of a constant, sign included. Reals get the most fraction bits that fit. */
  readonly coeffWidth?: number;
  /** Reals are scaled by 2 to this power. */
  readonly fracBits?: number;
  /** No constant is negative. */
  readonly coeffUnsigned?: boolean;
  /** A word with its top bit set is negative, even a decimal one. */
  readonly coeffSigned?: boolean;
  /** The constants are complex. Those that are written as reals have no imaginary part. */
  readonly complex?: boolean;
  /** The values are the first half of a symmetric filter, whose length is even or odd. */
  readonly mirror?: 'even' | 'odd';
  /** The array, sheet or column to read, by its name or by its number from 1. It may end in `row=N` or `column=N`. */
  readonly select?: string;
  /** Cuts the values into matrix rows of this length. */
  readonly rowLength?: number;
  /** The lines above the values. */
  readonly skipLines?: number;
  readonly leadingCount?: 'keep' | 'drop';
  readonly indexColumn?: 'keep' | 'drop';
  readonly decimalMark?: 'point' | 'comma';
}

export interface InputOptions extends ReadingOptions {
  /** Names the source in errors and in the HDL header. */
  readonly fileName?: string;
  /** Rows are outputs and columns are inputs. Otherwise all values form one list. */
  readonly matrix?: boolean;
  /** The list, or the rows, are this many equal groups, of which port `sel` picks one. */
  readonly configs?: number;
  /** Bits of the input, or of each input of a matrix. Default 16. */
  readonly inputWidth?: number | readonly number[];
  /** Fraction bits of the input, or of each input of a matrix. Default 0. */
  readonly inputFrac?: number | readonly number[];
  readonly unsigned?: boolean;
}

export interface ReadRequest extends InputOptions {
  /**
   * Set where one list of values is the `taps` of one filter, or is only `shown` and so may be. For `sections`, a reader
   * chooses nothing, and gives all that it finds.
   */
  readonly use?: 'taps' | 'shown' | 'sections';
  /** The core divides by the scale again, so one that rounds nothing needs no note. */
  readonly keepScale?: boolean;
}
