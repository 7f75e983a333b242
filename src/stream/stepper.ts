// Counts the steps of a period, and says which of them take a beat.
import type { NetlistBuilder } from '../netlist/builder.js';
import { declareCounter, driveCounter, equals } from '../netlist/counter.js';
import {
  allOf,
  anyOf,
  constant,
  type Expression,
  extend,
  logic,
  not,
  type Signal,
  whole,
} from '../netlist/expression.js';
import type { Rhythm } from '../spec/rhythm.js';
import { range } from '../support/collections.js';
import { Sequences, widthFor } from './sequences.js';
import type { Pipeline } from './stream.js';
import type { Clearing, StepWiring } from './wiring.js';

export const CONTROLLER = 'controller';

export class Stepper {
  readonly builder: NetlistBuilder;
  readonly lanes: readonly Signal[];
  /** High in a clock that takes a beat. */
  readonly takes: Signal;
  readonly occupied: Signal;
  readonly wants?: Signal;
  readonly running?: Signal;
  readonly sequences: Sequences;

  constructor(
    readonly pipeline: Pipeline,
    readonly rhythm: Rhythm,
    clearing?: Clearing,
  ) {
    const { builder, upstream } = pipeline;
    this.builder = builder;
    builder.section(CONTROLLER);
    const running = clearing && this.clear(clearing.clocks);
    const isRunning = running && whole(running);
    const wants =
      rhythm.takes.length < rhythm.steps
        ? builder.declareRegister({ name: 'wants', comment: 'this step takes a beat, as the first does' }, 1)
        : undefined;
    const needsBeat = wants && whole(wants);
    const mayStep = anyOf(whole(upstream.isValid as Signal), needsBeat && not(needsBeat), isRunning && not(isRunning));
    this.occupied = builder.assign({ name: 'occupied' }, mayStep as Expression);
    this.takes = builder.assign({ name: 'takes' }, allOf(this.works, needsBeat) as Expression);
    const counts = allOf(this.works, clearing?.standsStill ? isRunning : undefined) as Expression;
    this.sequences = new Sequences(builder, rhythm.counters, counts);
    if (wants) {
      const ahead = rhythm.takes.map((step) => (step || rhythm.steps) - 1);
      builder.drive(wants, whole(this.flag('wants_next', ahead)), { enable: counts, initial: 1n });
    }
    this.lanes = upstream.words.map((word) =>
      running
        ? builder.assign(
            { name: `${word.name}_or_zero`, signed: word.signed },
            logic('and', whole(word), extend(whole(running), word.width, true)),
          )
        : word,
    );
    pipeline.takesWhile(needsBeat, isRunning);
    [this.wants, this.running] = [wants, running];
  }

  /** High in the clock of a step. */
  get works(): Expression {
    return allOf(this.builder.enable, whole(this.occupied)) as Expression;
  }

  /** `values[step]`, beside the step that is `stage` registers in. */
  sequence(name: string, values: readonly number[], stage: number, width = widthFor(values)): Expression {
    if (values.every((value) => value === values[0])) return constant(values[0], width);
    return whole(
      this.pipeline.carried(
        this.builder.within(CONTROLLER, () => this.sequences.of(name, values, width)),
        stage,
      ),
    );
  }

  /** High in these steps. */
  flag(name: string, steps: readonly number[]): Signal {
    const marked = new Set(steps);
    const values = range(this.rhythm.steps).map((step) => Number(marked.has(step)));
    return this.builder.within(CONTROLLER, () => this.sequences.of(name, values, 1));
  }

  /** High in the last step of a period, if it `isPacket`, or any of its beats came with the mark `last`. */
  packetEnd(isPacket = false): { last: Signal; packet?: StepWiring['packet'] } {
    const { builder, wants, running, rhythm } = this;
    const given = this.pipeline.upstream.marks.last as Signal;
    if (rhythm.steps === 1 && !isPacket) return { last: given };
    builder.section(CONTROLLER);
    const endsPeriod = this.flag('ends_period', [rhythm.steps - 1]);
    if (isPacket) return { last: endsPeriod, packet: { endsPeriod } };
    const sawLast = builder.declareRegister({ name: 'saw_last' }, 1);
    const sofar = logic(
      'or',
      whole(sawLast),
      allOf(whole(given), wants && whole(wants), running && whole(running)) as Expression,
    );
    builder.drive(sawLast, logic('and', sofar, not(whole(endsPeriod))), { enable: this.works });
    return {
      last: builder.assign({ name: 'last' }, logic('and', sofar, whole(endsPeriod))),
      packet: { endsPeriod, sawLast },
    };
  }

  private clear(clocks: number): Signal {
    const { builder } = this;
    const running = builder.declareRegister({ name: 'running', comment: 'the history is cleared' }, 1);
    const counter = declareCounter(builder, 'cleared', clocks);
    const enable = not(whole(running));
    driveCounter(builder, counter, 2 ** counter.width, { enable });
    builder.drive(running, equals(counter, clocks - 1), { enable });
    return running;
  }
}
