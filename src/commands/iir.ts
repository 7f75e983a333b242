// `mcmgen iir`: reads the filter, and refuses what cannot be built.

import { cascadeOf, checkFilter, checkGain, ZERO_SLACKS } from '../cores/iir/factors.js';
import { iirCore } from '../cores/iir/iir.js';
import { gridFor, peakGainOf } from '../cores/iir/spectrum.js';
import { scaled } from '../input/fraction.js';
import { readIir } from '../input/iir/read.js';
import { inputFormats, type Source } from '../input/read.js';
import { doesNotApply } from '../options/resolve.js';
import type { CompileOptions } from '../options/table.js';
import { checkHandshake, hasRates } from '../spec/rates.js';
import { badInput } from '../support/errors.js';
import type { Prepared } from './command.js';

const MOST_INPUT_BITS = 48;
/** The last rounding alone takes half a unit, and the loops need some of their own. */
const LEAST_MAX_ERROR = 0.501;

function checkOptions(options: CompileOptions): void {
  const { round, maxError, overflow, outputWidth } = options;
  if (round && maxError !== undefined)
    throw doesNotApply('--round', 'and --max-error both say how far y may be off', 'give one');
  if (round && round !== 'faithful')
    throw doesNotApply(
      `--round ${round}`,
      'does not apply to mcmgen iir, since no loop of finite words knows its exact result',
      `--max-error ${LEAST_MAX_ERROR} comes nearest`,
    );
  if (maxError !== undefined && maxError < LEAST_MAX_ERROR)
    throw badInput('bad-option', `--max-error must be at least ${LEAST_MAX_ERROR} for mcmgen iir, not ${maxError}`);
  if (overflow && outputWidth === undefined)
    throw doesNotApply('--overflow', 'does not apply to an output that holds every result', 'add --output-width');
  if (overflow === 'wrap' && (maxError ?? 1) > 1)
    throw doesNotApply('--overflow wrap', 'does not apply to a --max-error above 1, which alone could wrap y');
  if (hasRates(options)) checkHandshake(options, options.enable);
}

export function prepareIir(source: Source, options: CompileOptions): Prepared {
  checkOptions(options);
  const [input] = inputFormats(1, options);
  if (input.width > MOST_INPUT_BITS)
    throw badInput('bad-option', `--input-width must be at most ${MOST_INPUT_BITS} for mcmgen iir, not ${input.width}`);
  const given = readIir(source, options);
  const filter = { ...given, gain: scaled(given.gain, -(options.outputShift ?? 0)) };
  checkFilter(filter);
  const goal = { filter, input, maxError: options.maxError ?? 1 };
  const cascade = cascadeOf(filter, ZERO_SLACKS[0]);
  const peak = peakGainOf(cascade, gridFor(cascade));
  checkGain(peak, (peak * 2 ** input.width) / goal.maxError);
  return {
    notes: given.notes,
    hasState: true,
    build: (workshop) =>
      iirCore({
        ...workshop,
        goal,
        options: hasRates(options) ? { ...options, interface: 'axis' } : options,
        adderBits: input.width + 10,
      }),
  };
}
