// What the header and the report say of an IIR filter.

import type { Proved } from '../../choose/choose.js';
import { isWiring } from '../../dataflow/dataflow.js';
import { type Fraction, plus, toDouble } from '../../input/fraction.js';
import { hasRates, type RateFacts } from '../../spec/rates.js';
import { signalOf } from '../../spec/spec.js';
import type { StepWiring } from '../../stream/wiring.js';
import { maxOf, sumOf } from '../../support/collections.js';
import { counted, wrap } from '../../support/text.js';
import { describeHistory } from '../describe/filter.js';
import { CONTRACT_WIDTH, describeTiming, paragraph } from '../describe/header.js';
import { describePeriod } from '../describe/rates.js';
import { describeBinaryPoint } from '../describe/scaling.js';
import type { CoreFacts, IirFacts, OwnCounts, ScalingFacts } from '../facts.js';
import { realOf } from './cascade.js';
import { orderOf } from './factors.js';
import { ERROR_BITS, type IirRequest, type IirStage, resultOf } from './stage.js';

export type AllIirFacts = CoreFacts & Partial<OwnCounts> & { readonly iir: IirFacts; readonly scaling: ScalingFacts };

const roundedUp = (value: number): number => Math.ceil(value * 1000) / 1000;

/** The adders of the exact sums, and the most of them in series in one equation. */
function countsOf({ datapath: { parts } }: Proved<IirStage>): Pick<OwnCounts, 'adders' | 'depth'> {
  const depths = parts.map(({ exact: { nodes } }) => {
    const own: number[] = [];
    for (const node of nodes)
      own.push(node.op === 'sum' ? Number(!isWiring(node)) + maxOf(node.terms, (term) => own[term.node]) : 0);
    return maxOf(own, (depth) => depth);
  });
  return {
    adders: sumOf(parts, ({ exact }) => exact.nodes.filter((node) => node.op === 'sum' && !isWiring(node)).length),
    depth: maxOf(depths, (depth) => depth),
  };
}

export function iirFacts(core: Proved<IirStage>, { goal, options }: IirRequest): AllIirFacts {
  const { stage, controller } = core.datapath;
  const { gains, bySample, fractions } = stage;
  const digitBits = stage.serial?.digitBits;
  const { scaling } = resultOf(bySample);
  const [error] = core.errors;
  const atDc = (all: readonly Fraction[]): number => toDouble(all.reduce(plus));
  const gain = goal.filter.sections.reduce(
    (total, { numerator, denominator }) => (total * atDc(numerator)) / atDc(denominator),
    toDouble(goal.filter.gain),
  );
  const { channels = 1, outputShift = 0 } = options;
  const clocks = controller.rhythm.steps;
  const rates: RateFacts = {
    ...{ interpolate: 1, decimate: 1, channels, lanesIn: 1, lanesOut: 1, beatsIn: 1, beatsOut: 1 },
    form: digitBits ? 'serial taps' : 'parallel',
    clocksPerBeat: clocks,
    clocksPerResult: clocks,
    clearingClocks: (core.wirings[0].front.wiring as StepWiring).clearing?.clocks ?? 0,
  };
  return {
    ...countsOf(core),
    ...(hasRates(options) && { rates }),
    scaling: {
      binaryPoint: -outputShift || 0,
      droppedBits: scaling.shift,
      round: options.maxError === undefined ? 'faithful' : 'bounded',
      overflow: options.overflow ?? 'saturate',
      canOverflow: scaling.canOverflow,
      maxError: roundedUp(realOf(error.max, ERROR_BITS)),
      meanError: Math.round((1000 * error.means[0]) / 2 ** ERROR_BITS) / 1000 || 0,
      gainRange: [gain, gain],
    },
    iir: {
      order: orderOf(goal.filter),
      exponent: gains.cascade.exponent,
      links: gains.cascade.links.map(({ b, a, lookAhead = 0 }, at) => {
        const { name, format } = signalOf(bySample, at + 1);
        const [numerator, denominator] = [b, a].map((all) => all.map((value) => realOf(value)));
        return {
          name,
          b: numerator,
          a: denominator,
          width: format.width,
          fracBits: name === 'y' ? gains.cascade.exponent : fractions[at],
          lookAhead,
        };
      }),
      ...(digitBits && { digitBits }),
    },
  };
}

export function iirContract(facts: AllIirFacts, latency: number, request: IirRequest): string[] {
  const { iir, scaling, rates } = facts;
  const { filter } = request.goal;
  const { outputShift = 0 } = request.options;
  const listed = (name: string, all: readonly Fraction[]): string[] =>
    all.map((value, at) => `${at === 0 ? `${name} = ` : ''}${toDouble(value)}`);
  const gain = toDouble(filter.gain);
  const overflow = scaling.overflow === 'wrap' ? 'wraps' : 'saturates';
  return [
    `An IIR filter of order ${iir.order}: y is x through these sections b / a${gain === 1 ? '' : `, times ${gain}`}.`,
    ...filter.sections.flatMap(({ numerator, denominator }, at) =>
      [listed(`b${at + 1}`, numerator), listed(`a${at + 1}`, denominator)].flatMap((items) =>
        wrap(items, ', ', CONTRACT_WIDTH),
      ),
    ),
    ...paragraph([
      `For every input of any length, y is at most ${scaling.maxError} of its last bit off the exact result of these reals.`,
      `No word inside overflows${scaling.canOverflow ? `; y ${overflow} where it cannot hold a result` : ', nor does y'}.`,
      describeBinaryPoint(-outputShift || 0),
    ]),
    ...paragraph([
      ...(rates ? describePeriod(rates, latency) : describeTiming(latency, request)),
      describeHistory(facts, request.settings),
      iir.digitBits
        ? `One multiplier takes the products in turn, ${counted(iir.digitBits, 'bit')} of a constant in a clock.`
        : `x passes the words ${iir.links.map(({ name }) => name).join(', ')} in turn, which take ${counted(facts.adders ?? 0, 'adder')}.`,
      iir.links.some(({ lookAhead }) => lookAhead > 0) ? 'Look-ahead has added poles, and zeros that cancel them.' : '',
    ]),
  ];
}
