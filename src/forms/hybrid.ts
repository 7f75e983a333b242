// For a short latency: the newest taps as a transposed chain of signed digits, and the others in the direct form. That has
// a sample delay for each of the newest, which the scheduler can use as pipeline registers.
import { type DataflowBuilder, delayed, negatedIf, scaled, type Value } from '../dataflow/builder.js';
import { csdDigits } from '../numeric/digits.js';
import { isZero, type Sums } from '../spec/spec.js';
import { direct } from './direct.js';
import type { Form } from './form.js';
import { type ChainTap, describeTap, tapChain } from './transposed.js';

/** A direct form needs about this many clocks. */
const HEAD_TAPS = [3, 6];

function balancedSum(builder: DataflowBuilder, values: readonly Value[]): Value {
  if (values.length === 1) return values[0];
  const half = values.length >> 1;
  return builder.sum([values.slice(0, half), values.slice(half)].map((part) => balancedSum(builder, part)));
}

const hybrid =
  (headTaps: number): Form =>
  async ([row], sources, blocks) => {
    const { builder } = blocks;
    const [{ value: x }] = sources;
    const older = row.flatMap((tap) => (tap.delay < headTaps ? [] : { ...tap, delay: tap.delay - headTaps }));
    const [sum] = await direct([older], sources, blocks);
    builder.part('newest taps');
    const links = row
      .filter((tap) => tap.delay < headTaps && !isZero(tap))
      .toReversed()
      .map((tap): ChainTap => {
        const digits = csdDigits(tap.weights[0]).map(({ shift, sign }) => negatedIf(scaled(x, shift), sign < 0));
        const label = { name: `tap${tap.delay}`, comment: describeTap(tap) };
        return { delay: tap.delay, value: balancedSum(builder, digits), label };
      });
    // The older taps join the last adder of the chain, since that needs its own delays.
    const last = links.pop() as ChainTap;
    const rest = links.length > 0 ? [tapChain(builder, links)] : [];
    const earlier = balancedSum(builder, [delayed(sum as Value, headTaps), ...rest]);
    return [builder.sum([earlier, delayed(last.value, last.delay)], last.label)];
  };

/** Only one fixed sum of one input has any. */
export function hybridForms({ configurations, inputs, outputs }: Sums): Form[] {
  if (configurations * inputs.length * outputs.length > 1) return [];
  const delays = outputs[0].taps.flatMap((tap) => (isZero(tap) ? [] : tap.delay));
  return HEAD_TAPS.filter((count) => delays[0] < count && delays[delays.length - 1] >= count).map(hybrid);
}
