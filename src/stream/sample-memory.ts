// Holds the latest samples, and gives each input its sample in each step: from a tap of a line of registers, through
// a multiplexer of a few taps, or from a RAM.

import { isLutRam } from '../cost/memories.js';
import { declareCounter, driveCounter } from '../netlist/counter.js';
import { bitsOf, constant, type Expression, logic, type Signal, slice, sum, whole } from '../netlist/expression.js';
import { ceilLog2, modulo } from '../numeric/bigint.js';
import { type Aged, type Folding, isFixed, offsetOf } from '../spec/rhythm.js';
import type { SpecSignal } from '../spec/spec.js';
import { maxOf, minOf, remember, unique } from '../support/collections.js';
import type { Target } from '../targets/target.js';
import type { Stepper } from './stepper.js';
import type { MemoryWiring } from './wiring.js';

export interface MemoryPlan {
  /** For each feed: the words of its RAM, or 0 if it reads the line. */
  readonly depths: readonly number[];
  /** Clocks from a step to its inputs. With none there is no memory, and the inputs are the lanes. */
  readonly stages: number;
  /** The beats after which no older sample is left. */
  readonly beats: number;
}

/** Beyond this many steps an address is too much logic for one clock, and its table gets a register. */
const MOST_STEPS_OF_A_SMALL_TABLE = 64;

/** A RAM pays for an input of more ages than `ages`, or that lies more than `gap` beyond the other taps. */
function limitsOfLine(target: Target): { ages: number; gap: number } {
  if (target.isStandardCells) return { ages: 256, gap: 1024 };
  return target.shiftRegisterBits > 0 ? { ages: 3, gap: 256 } : { ages: 8, gap: 32 };
}

const oldestAge = (samples: readonly Aged[]): number => maxOf(samples, ({ age }) => age);

export function planMemory({ feeds, rhythm, digits }: Folding, target: Target): MemoryPlan {
  const depths = feeds.map(() => 0);
  if (rhythm.steps === 1) return { depths, stages: 0, beats: 0 };
  const operands = feeds.flatMap((feed, at) =>
    'samples' in feed ? [{ at, samples: feed.samples, oldest: oldestAge(feed.samples) }] : [],
  );
  const limits = limitsOfLine(target);
  // The digits of one sample pass a tap each, and share the line with the other inputs.
  const mostAges = Math.max(limits.ages, digits ? 1 + maxOf(digits.places, (place) => place) : 0);
  let [reach, stages] = [0, 1];
  for (const { at, samples, oldest } of operands.sort((a, b) => a.oldest - b.oldest)) {
    const ages = unique(samples.map(({ age }) => age));
    if (ages.length <= mostAges && minOf(ages, (age) => age) - reach <= limits.gap) {
      reach = Math.max(reach, oldest);
      stages = Math.max(stages, digits || !isFixed(samples) ? 2 : 1);
    } else {
      // One word more, so that the next beat never lands on a word that is being read.
      depths[at] = 2 ** ceilLog2(oldest + 2);
      const isSlow = digits || !isLutRam(depths[at], target) || samples.some(({ lane }) => lane !== samples[0].lane);
      stages = Math.max(stages, isSlow ? 3 : 2);
    }
  }
  return { depths, stages, beats: maxOf(depths, (depth) => depth, reach + 1) };
}

export class SampleMemory {
  readonly wiring: { lines: Signal[][]; rams: MemoryWiring['rams'][number][]; pointer?: Signal };
  private readonly raised = new Map<Signal, Signal>();

  constructor(
    private readonly steps: Stepper,
    private readonly folding: Folding,
    private readonly plan: MemoryPlan,
    private readonly ignoresReset: boolean,
  ) {
    this.wiring = { lines: steps.lanes.map(() => []), rams: [] };
  }

  /** The word of an input, as many clocks after its step as the plan has stages. */
  operand({ name: input, format }: SpecSignal, samples: readonly Aged[], feed: number): Signal {
    const name = this.folding.lanes.some((lane) => lane.name === input) ? `${input}_sample` : input;
    const { builder, lanes } = this.steps;
    const depth = this.plan.depths[feed];
    if (this.plan.stages === 0) return lanes[samples[0].lane];
    builder.section('sample memory');
    const places = this.folding.digits?.places;
    const rams = new Map<number, Signal>();
    let address: Expression | undefined;
    const wordOf = (sample: Aged): Signal => {
      if (depth === 0) return this.tap(sample);
      address ??= this.address(name, samples, depth);
      return remember(rams, sample.lane, () => this.ram(name, feed, sample.lane, address as Expression, depth));
    };
    const [cases, numbers] = [[] as Expression[], new Map<string, number>()];
    const choices = samples.map((sample, step) => {
      const word = wordOf(sample);
      return remember(
        numbers,
        `${word.name} ${places?.[step]}`,
        () => cases.push(places ? this.digit(word, places[step]) : whole(word)) - 1,
      );
    });
    const ready = depth === 0 ? 1 : 2;
    const spec = { name, signed: format.signed };
    const chosen =
      cases.length > 1
        ? whole(
            builder.select(
              { ...spec, name: `${name}_next` },
              this.steps.sequence(`${name}_choice`, choices, ready),
              cases,
            ),
          )
        : cases[0];
    const registers = this.plan.stages - ready;
    if (registers === 0) return builder.assign(spec, chosen);
    const early = registers > 1 ? whole(builder.register({ ...spec, name: `${name}_early` }, chosen)) : chosen;
    return builder.register(spec, early);
  }

  private digit(word: Signal, place: number): Expression {
    const { builder } = this.steps;
    const bits = this.folding.digits?.bits ?? 0;
    const raised = remember(this.raised, word, () =>
      word.signed
        ? builder.assign(
            { name: `${word.name}_raised`, comment: 'plus half its range' },
            logic('xor', whole(word), constant(offsetOf(word), word.width)),
          )
        : word,
    );
    return bitsOf(raised, place * bits, bits);
  }

  /** One clock after its step, register `age` of the line holds the sample of that age. */
  private tap({ lane, age }: Aged): Signal {
    const { builder, lanes, takes } = this.steps;
    const [line, { name, format }] = [this.wiring.lines[lane], this.folding.lanes[lane]];
    const options = { enable: whole(takes), ignoresReset: this.ignoresReset };
    while (line.length <= age)
      line.push(
        builder.register(
          { name: `${name}_age${line.length}`, signed: format.signed },
          whole(line.at(-1) ?? lanes[lane]),
          options,
        ),
      );
    return line[age];
  }

  /** Where the next beat goes. */
  private written(depth: number): Expression {
    if (!this.wiring.pointer) {
      const deepest = maxOf(this.plan.depths, (words) => words);
      this.wiring.pointer = declareCounter(this.steps.builder, 'write_address', deepest);
      driveCounter(this.steps.builder, this.wiring.pointer, deepest, { enable: whole(this.steps.takes) });
    }
    return slice(this.wiring.pointer, 0, ceilLog2(depth));
  }

  /** In the clock after the step, when the write address has moved on. */
  private address(name: string, samples: readonly Aged[], depth: number): Expression {
    const { builder, rhythm } = this.steps;
    const isEarly = rhythm.steps <= MOST_STEPS_OF_A_SMALL_TABLE;
    const takes = new Set(isEarly ? rhythm.takes : []);
    const offsets = samples.map(({ age }, step) => modulo(Number(takes.has(step)) - 1 - age, depth));
    const offset = this.steps.sequence(`${name}_offset`, offsets, Number(!isEarly), ceilLog2(depth));
    const [spec, address] = [{ name: `${name}_address` }, sum([{ value: this.written(depth) }, { value: offset }])];
    return whole(isEarly ? builder.register(spec, address) : builder.assign(spec, address));
  }

  private ram(input: string, feed: number, lane: number, address: Expression, depth: number): Signal {
    const { builder, lanes, takes } = this.steps;
    const write = { address: this.written(depth), enable: whole(takes) };
    const read = builder.memory(
      { name: `${input}_read`, signed: lanes[lane].signed },
      { depth, address, data: whole(lanes[lane]), write },
    );
    this.wiring.rams.push({ feed, lane, read });
    return read;
  }
}
