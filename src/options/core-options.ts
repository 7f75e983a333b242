import { RELOADABLE } from '../cores/reloadable/algorithms.js';
import type { CoreOptions } from '../spec/options.js';
import { badInput } from '../support/errors.js';
import {
  anyNumber,
  type Core,
  decimal,
  flagOf,
  integer,
  listOf,
  type OptionSpec,
  oneOf,
  path,
  toggle,
} from './spec.js';

const FILTERS: readonly Core[] = ['fir', 'conv2d'];
const WITH_TABLES: readonly Core[] = ['synth', 'fir'];

export const OUTPUT_OPTIONS: readonly OptionSpec<CoreOptions>[] = [
  { key: 'outputWidth', type: integer(1, 1024), help: 'bits of y (as many as the exact sum needs)' },
  { key: 'outputShift', type: integer(0, 1024), help: 'low bits to drop (those that --output-width has no room for)' },
  { key: 'keepScale', type: toggle, help: 'drop the fraction bits of real constants: y has the binary point of x' },
  {
    key: 'round',
    type: oneOf('truncate', 'half-up', 'convergent', 'faithful'),
    help: 'how to drop bits; faithful: down or up, which saves most (truncate on synth, fir and conv2d, else faithful)',
    advice: 'half-up and convergent both round to nearest',
  },
  {
    key: 'maxError',
    type: decimal('E', 0.5, 2 ** 40),
    help: 'let y be off by up to E units of its last bit',
    advice: 'even the nearest result can be half a unit off; for a smaller error, give y more bits',
  },
  {
    key: 'overflow',
    type: oneOf('wrap', 'saturate'),
    help: 'when y cannot hold a result (saturate)',
  },
  {
    key: 'bias',
    type: { ...listOf(anyNumber), expected: 'a list of numbers' },
    help: 'add to each output before rounding, in the units of the constants times x',
  },
  { key: 'biasFile', type: path, help: 'read --bias from a file' },
  { key: 'relu', type: toggle, help: 'give 0 for a negative result' },
  { key: 'outputUnsigned', type: toggle, help: 'make y unsigned, and hold it at 0' },
];

export const PORT_OPTIONS: readonly OptionSpec<CoreOptions>[] = [
  {
    key: 'interface',
    type: oneOf('plain', 'axis', 'axis-video'),
    help: 'axis: AXI4-Stream ports; axis-video: with frames and lines, for synth and conv2d (plain)',
  },
  { key: 'style', type: oneOf('tuned', 'plain'), help: 'plain: leave out the forms that only help Yosys (tuned)' },
];

export const FILTER_OPTIONS: readonly OptionSpec<CoreOptions>[] = [
  {
    key: 'structure',
    type: oneOf('transposed', 'direct', 'auto'),
    help: 'delay the sums of products, or the samples; auto: the smaller (transposed; auto with --clock)',
    cores: FILTERS,
  },
  {
    key: 'partial',
    type: toggle,
    help: 'a module for each configuration, for partial reconfiguration',
    cores: ['fir'],
  },
  { key: 'imageWidth', type: integer(1, 16_384), help: 'pixels in a row; required', cores: ['conv2d'] },
  { key: 'imageHeight', type: integer(1, 65_536), help: 'rows in a frame (endless, until a reset)', cores: ['conv2d'] },
  {
    key: 'lineBuffer',
    type: oneOf('ram', 'shift'),
    help: 'what holds a row (shift registers if it is short, otherwise RAM)',
    cores: ['conv2d'],
  },
  {
    key: 'border',
    type: oneOf('zero', 'edge'),
    help: 'axis-video: what lies outside the frame, so that every pixel has a result',
    cores: ['conv2d'],
  },
  {
    key: 'planes',
    type: integer(1, 16),
    help: 'axis-video: colour planes side by side in a pixel (1)',
    cores: ['conv2d'],
  },
];

export const RATE_OPTIONS: readonly OptionSpec<CoreOptions>[] = [
  {
    key: 'interpolate',
    type: integer(1, 8192),
    help: 'give N results for each sample (1)',
    cores: ['fir', 'cic', 'resample'],
  },
  { key: 'decimate', type: integer(1, 8192), help: 'keep one result in N (1)', cores: ['fir', 'cic', 'resample'] },
  {
    key: 'channels',
    type: integer(1, 4096),
    help: 'streams that come in turn, sample by sample (1)',
    cores: ['fir', 'iir', 'cic', 'goertzel', 'resample'],
  },
  { key: 'parallel', type: integer(1, 128), help: 'samples in a beat on the faster side (1)', cores: ['fir'] },
  {
    key: 'clocksPerSample',
    type: integer(1, 1_000_000_000),
    help: 'clocks that a beat on the faster side may take (1)',
    cores: ['fir', 'iir', 'cic', 'goertzel', 'resample'],
  },
  {
    key: 'serial',
    type: oneOf('taps', 'digits', 'auto'),
    help: 'spend spare clocks on taps, or on digits of the samples; auto: the smaller (auto)',
    cores: ['fir'],
  },
];

export const RELOAD_OPTIONS: readonly OptionSpec<CoreOptions>[] = [
  { key: 'online', type: toggle, help: 'cfglut-kcm: compute the tables from ports c0, c1, ...', cores: WITH_TABLES },
  {
    key: 'loading',
    type: oneOf('parallel', 'serial'),
    help: 'load all cells at once, or through one chain (parallel)',
    cores: WITH_TABLES,
  },
  { key: 'duplicateTables', type: toggle, help: 'keep working during a load, on twice the cells', cores: WITH_TABLES },
  { key: 'glitchless', type: toggle, help: 'keep the adders still during a load, to save power', cores: WITH_TABLES },
];

/** Whether the options ask for a handshake, a counter or a loader. */
export const hasControl = (options: CoreOptions & { readonly algorithm?: string }): boolean =>
  options.imageWidth !== undefined ||
  (options.interface ?? 'plain') !== 'plain' ||
  RATE_OPTIONS.some(({ key }) => options[key] !== undefined) ||
  RELOADABLE.some(({ name }) => name === options.algorithm);

/** Refuses a reloadable algorithm where it builds nothing, and its options without it. */
export function checkReloadOptions(
  options: CoreOptions & { readonly algorithm?: string; readonly dsps?: number },
  core: Core,
): void {
  const algorithm = RELOADABLE.find(({ name }) => name === options.algorithm);
  if (algorithm && !algorithm.cores.includes(core)) {
    throw badInput('algorithm-does-not-fit', `${algorithm.name} does not apply to mcmgen ${core}`, {
      help: `it belongs to ${algorithm.cores.join(' and ')}`,
    });
  }
  if (algorithm && options.dsps)
    throw badInput('option-does-not-apply', `--dsps does not apply to ${algorithm.name}, whose products are tables`);
  const stray = algorithm ? undefined : RELOAD_OPTIONS.find(({ key }) => options[key]);
  if (stray) {
    throw badInput('option-does-not-apply', `${flagOf(stray)} applies only to reloadable tables`, {
      help: 'use --algorithm cfglut-kcm',
    });
  }
}
