// What the commands share that take no constants, and always work on a stream.

import { doesNotApply } from '../options/resolve.js';
import { describeInputFrac } from '../options/resolve-scale.js';
import type { CompileOptions } from '../options/table.js';
import { badInput } from '../support/errors.js';

export function checkStreamed({ core, interface: kind, enable }: CompileOptions): void {
  if (kind === 'plain')
    throw doesNotApply(
      '--interface plain',
      `does not apply to mcmgen ${core}`,
      'its results need the handshake of --interface axis',
    );
  if (enable) throw doesNotApply('--enable', `does not apply to mcmgen ${core}`, 'the core stalls by its handshake');
}

export function required<T>(value: T | undefined, flag: string, { core }: CompileOptions): T {
  if (value === undefined)
    throw badInput('usage', `mcmgen ${core} needs ${flag}`, { help: `see mcmgen ${core} --help` });
  return value;
}

/** For the header. */
export function describeInputPoint({ inputFrac = 0 }: CompileOptions): string[] {
  const [bits, ...others] = [inputFrac].flat();
  if (others.length > 0) throw badInput('width-count', `--input-frac gives ${1 + others.length} values for 1 input`);
  return describeInputFrac(bits);
}
