// Proves that the steps of a filter at other rates add up to its results.

import { VerificationError } from '../../dataflow/verify/algebra.js';
import { StepVerifier, worstOf } from '../../dataflow/verify/steps.js';
import type { OutputError } from '../../dataflow/verify/sums.js';
import { modulo, shifted } from '../../numeric/bigint.js';
import { rangeOf, scaleRange, totalRange } from '../../numeric/word.js';
import { productsOf, type Resampler } from '../../spec/resampler.js';
import { configurationsPerPhase, type Folding, leastPause, offsetOf, samplesFed } from '../../spec/rhythm.js';
import { range } from '../../support/collections.js';

import type { FilterJob, FilterStage } from './job.js';

/** Follows each input back to its sample, and holds the weights of every result against the definition. */
export function verifyResampling(
  { resampler, scalings }: FilterJob,
  { spec, folding }: Pick<FilterStage, 'spec' | 'folding'>,
  errors: readonly OutputError[],
): OutputError[] {
  const { rhythm, feeds, digits, phases, sets } = folding;
  verifyRhythm(folding, resampler);
  const [sampleOf, perPhase] = [samplesFed(folding), configurationsPerPhase(folding)];
  const places = digits ? Math.ceil(resampler.input.width / digits.bits) : 1;
  const offset = digits ? offsetOf(resampler.input) : 0n;
  const values = rangeOf(resampler.input);
  const found = scalings.map((): OutputError[] => []);
  for (const sel of range(perPhase)) {
    const set = Math.min(sel, sets - 1);
    const steps = new StepVerifier(spec, errors, {
      configurationAt: (step) => phases[modulo(step, rhythm.steps)] * perPhase + sel,
      inputAt(input, step) {
        const [feed, then] = [feeds[input], modulo(step, rhythm.steps)];
        if ('numbers' in feed) return feed.numbers[set][then];
        return sampleOf(feed.samples, step) * places + (digits?.places[then] ?? 0);
      },
      // A new period may have another `sel`.
      earliest: 0,
    });
    rhythm.gives.forEach((step, window) => {
      spec.outputs.forEach((signal, output) => {
        const result = window * spec.outputs.length + output;
        const products = productsOf(resampler, result);
        const weights = new Map<number, bigint>();
        for (const { sample, weights: all } of products)
          for (const place of range(places))
            weights.set(sample * places + place, shifted(all[set], place * (digits?.bits ?? 0)));
        const constant = products.reduce((total, { weights: all }) => total - offset * all[set], 0n);
        const exact = totalRange(products.map(({ weights: all }) => scaleRange(values, all[set])));
        const part = result % resampler.parts;
        found[part].push(steps.verify(signal, step, { weights, constant, values: exact, scaling: scalings[part] }));
      });
    });
  }
  return found.map(worstOf);
}

function verifyRhythm({ rhythm, feeds, lanes }: Folding, { beatsIn, beatsOut, wordsIn }: Resampler): void {
  const { takes, gives, beatsPerGive, clocks, steps } = rhythm;
  const rises = (some: readonly number[]): boolean => some.every((step, at) => step < (some[at + 1] ?? steps));
  if (takes.length !== beatsIn || gives.length * beatsPerGive !== beatsOut || lanes.length !== wordsIn)
    throw new VerificationError('a period has the wrong number of beats');
  if (
    takes[0] !== 0 ||
    gives.at(-1) !== steps - 1 ||
    !rises(takes) ||
    !rises(gives) ||
    leastPause(rhythm) < (beatsPerGive > 1 ? clocks : 1)
  )
    throw new VerificationError('the beats of a period are out of order');
  if (feeds.some((feed) => 'samples' in feed && feed.samples.some(({ age }) => age < 0)))
    throw new VerificationError('a sample is read before it is taken');
}
