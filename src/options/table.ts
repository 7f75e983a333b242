import type { IirOptions } from '../input/iir/read.js';
import type { NetOptions } from '../input/onnx/read.js';
import type { InputOptions } from '../input/read.js';
import type { Plugin } from '../optimizers/registry.js';
import type { CoreOptions } from '../spec/options.js';
import { type BlockOptions, CIC_OPTIONS, GOERTZEL_OPTIONS } from './block-options.js';
import { CHECK_OPTIONS, type CheckOptions } from './check-options.js';
import { FILTER_OPTIONS, OUTPUT_OPTIONS, PORT_OPTIONS, RATE_OPTIONS, RELOAD_OPTIONS } from './core-options.js';
import { type DesignOptions, HARDWARE_OPTIONS, SEARCH_OPTIONS } from './design-options.js';
import { FEEDBACK_OPTION, INPUT_OPTIONS, READING_OPTIONS } from './input-options.js';
import { NET_OPTIONS } from './net-options.js';
import { RESAMPLE_OPTIONS, type ResampleOptions } from './resample-options.js';
import type { Core, OptionSpec } from './spec.js';

/** The command line's options under their names in camel case, and a few that only programs need. */
export interface CompileOptions
  extends InputOptions,
    NetOptions,
    Pick<IirOptions, 'feedback'>,
    DesignOptions,
    CoreOptions,
    BlockOptions,
    ResampleOptions,
    CheckOptions {
  /** What to build, named like the command. Default `synth`. */
  readonly core?: Core;
  readonly plugins?: readonly Plugin[];
  /** Called now and then with a few words on the work in hand. */
  readonly onProgress?: (text: string) => void;
}

/** The keys of `CompileOptions` that have no flag. */
export const LIBRARY_KEYS: readonly string[] = [
  'core',
  'plugins',
  'onProgress',
  'fileName',
] satisfies (keyof CompileOptions)[];

/** By the heading that they stand under in the help. */
export const OPTION_GROUPS: Readonly<Record<string, readonly OptionSpec<CompileOptions>[]>> = {
  Response: RESAMPLE_OPTIONS,
  Input: INPUT_OPTIONS,
  Reading: [...READING_OPTIONS, FEEDBACK_OPTION],
  Search: SEARCH_OPTIONS,
  Hardware: [...HARDWARE_OPTIONS, ...PORT_OPTIONS],
  'Fixed point': OUTPUT_OPTIONS,
  Filter: FILTER_OPTIONS,
  Network: NET_OPTIONS,
  Rates: RATE_OPTIONS,
  'CIC filter': CIC_OPTIONS,
  Transform: GOERTZEL_OPTIONS,
  'Reloadable tables': RELOAD_OPTIONS,
  Check: CHECK_OPTIONS,
};

export const OPTIONS = Object.values(OPTION_GROUPS).flat();

const OF_CONSTANTS = ['keepScale', 'bias', 'biasFile'] as const;

/** The options without a list of cores that mean nothing to one of them. */
const NOT_TAKEN: Partial<Record<Core, readonly (keyof CompileOptions)[]>> = {
  net: [...OUTPUT_OPTIONS.map(({ key }) => key), 'dsps'],
  iir: ['bias', 'biasFile', 'relu', 'outputUnsigned', 'dsps'],
  resample: [...OF_CONSTANTS, 'latency'],
  goertzel: [...OF_CONSTANTS, 'dsps'],
  cic: [
    ...OF_CONSTANTS,
    ...([
      'algorithm',
      'passes',
      'maxDepth',
      'ternary',
      'shiftRegisters',
      'addersPerStage',
      'primitives',
      'dsps',
    ] as const),
    ...SEARCH_OPTIONS.filter(({ methods }) => methods).map(({ key }) => key),
  ],
};

export const isTakenBy = (core: Core, { key, cores }: OptionSpec<CompileOptions>): boolean =>
  (cores?.includes(core) ?? true) && !NOT_TAKEN[core]?.includes(key);

/** The files that these options name. */
export const pathsIn = (options: CompileOptions): string[] =>
  OPTIONS.flatMap(({ key, type }) => (type.isPath && options[key] !== undefined ? String(options[key]) : []));

/** For the text of a project file: `fileName` is where its paths start from, and any other option overrides its key. */
export interface ProjectOptions extends Omit<CompileOptions, 'core'> {
  readonly core: 'build';
}
