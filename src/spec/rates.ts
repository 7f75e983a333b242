// Which commands ask for other rates.

import { badInput } from '../support/errors.js';
import { kebabCase } from '../support/text.js';
import type { CoreOptions, RateOptions } from './options.js';

const KEYS = ['interpolate', 'decimate', 'channels', 'parallel', 'clocksPerSample', 'serial'] as const;

export const hasRates = (options: RateOptions): boolean => KEYS.some((key) => options[key] !== undefined);

/** `--decimate 4 --channels 2`. */
export const rateFlags = (options: RateOptions): string =>
  KEYS.flatMap((key) => (options[key] === undefined ? [] : `--${kebabCase(key)} ${options[key]}`)).join(' ');

export const notWithRates = (flag: string, options: RateOptions, help?: string): Error =>
  badInput(
    'option-does-not-apply',
    `${flag} does not apply to ${rateFlags(options) || 'a filter of one sample a clock'}`,
    { help },
  );

export function checkHandshake(options: CoreOptions, hasEnable?: boolean): void {
  if (options.interface === 'plain')
    throw notWithRates('--interface plain', options, 'other rates need the handshake of --interface axis');
  if (hasEnable) throw notWithRates('--enable', options, 'the core stalls by its handshake');
}

/** What the report says of them. */
export interface RateFacts {
  readonly interpolate: number;
  readonly decimate: number;
  readonly channels: number;
  readonly lanesIn: number;
  readonly lanesOut: number;
  /** The clocks that a beat on the faster side takes: at most `--clocks-per-sample`. */
  readonly clocksPerBeat: number;
  /** The core repeats after this many beats in and out. */
  readonly beatsIn: number;
  readonly beatsOut: number;
  readonly form: 'parallel' | 'serial taps' | 'serial digits';
  /** The clocks over which one result is summed. */
  readonly clocksPerResult: number;
  /** In the form `serial digits`. */
  readonly digitBits?: number;
  /** Clocks after power-up or a reset in which the core clears its history, and takes no sample. */
  readonly clearingClocks: number;
}
