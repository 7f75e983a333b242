// The one stream that runs from the ports through each stage of a core, and what a stage's controller must give.

import type { Dataflow } from '../dataflow/dataflow.js';
import type { Site } from '../lower/words.js';
import type { NetlistBuilder } from '../netlist/builder.js';
import { allOf, type Expression, logic, not, type Signal, whole } from '../netlist/expression.js';
import type { Rhythm } from '../spec/rhythm.js';
import type { SpecSignal } from '../spec/spec.js';
import { remember } from '../support/collections.js';
import type { RasterWiring, StepWiring } from './wiring.js';

/** Flags that go with a beat. What `user` means is up to the core. */
export interface Marks {
  readonly last?: Signal;
  readonly user?: Signal;
}

export interface Stream {
  readonly words: readonly Signal[];
  readonly marks: Marks;
  /** At the ports of a video core: the mark `user`, with which `sel` is taken. */
  readonly startsFrame?: Signal;
  /** Absent on plain ports, where each enabled clock has a beat. */
  readonly isValid?: Signal;
  /** The stage that takes the stream calls this once, if there is a handshake. */
  accept?(isReady: Signal): void;
}

/** The registers of a stage. Under a handshake all of them stall while the next stage refuses a result. */
export class Pipeline {
  /** Enables every register. */
  readonly advance?: Signal;
  /** Of the result that was on offer a clock ago. The stage's exit drives them. */
  readonly before?: { readonly wasOffered: Signal; readonly wasWanted: Signal };
  isReady?: Signal;
  private readonly copies = new Map<Signal, Signal[]>();

  constructor(
    readonly builder: NetlistBuilder,
    readonly upstream: Stream,
  ) {
    if (!upstream.isValid) return;
    builder.section(HANDSHAKE);
    // One register would have to start at one, and stored inverted it costs an inverter for each flip-flop in Yosys.
    const [wasOffered, wasWanted] = ['was_offered', 'was_wanted'].map((name) => builder.declareRegister({ name }, 1));
    this.before = { wasOffered, wasWanted };
    this.advance = builder.assign(
      { name: 'advance', comment: 'no result was refused' },
      logic('or', whole(wasWanted), not(whole(wasOffered))),
    );
    builder.enable = whole(this.advance);
  }

  /** The stage takes a beat in each clock without a stall in which all `conditions` hold. */
  takesWhile(...conditions: (Expression | undefined)[]): void {
    const { builder, advance, upstream } = this;
    if (!advance) return;
    this.isReady = builder.assign({ name: 'is_ready' }, allOf(whole(advance), ...conditions) as Expression);
    upstream.accept?.(this.isReady);
  }

  /** `signal` after `clocks` pipeline registers. */
  carried(signal: Signal, clocks: number): Signal {
    const { builder } = this;
    const copies = remember(this.copies, signal, () => [signal]);
    builder.within(signal.section ?? HANDSHAKE, () => {
      while (copies.length <= clocks)
        copies.push(
          builder.register(
            { name: `${signal.name.replace('s_axis_t', '')}_s${copies.length}` },
            whole(copies[copies.length - 1]),
          ),
        );
    });
    return copies[clocks];
  }
}

export const HANDSHAKE = 'handshake';

/** What a controller builds before the dataflow. Its flags stand in the clock of a step. */
export interface Front {
  readonly pipeline: Pipeline;
  /** For each input of the spec, `stages` clocks after the step. So is `sel`, the configuration. */
  readonly inputs: readonly Signal[];
  readonly sel?: Signal;
  readonly stages: number;
  /** Under a handshake: there is a step, and it completes results. */
  readonly occupied?: Signal;
  readonly complete?: Signal;
  readonly marks: Marks;
  readonly site?: Pick<Site, 'historyIgnoresReset' | 'ramDelay' | 'idle' | 'inputEnable'>;
  /** Where `--check` finds the parts of the controller; absent if it has no proof. */
  readonly wiring?: StepWiring | RasterWiring;
}

/** Streams that come in turn. `user` then names the channel of a beat's first result. */
export interface Channels {
  readonly count: number;
  readonly perBeat: number;
  /** For the comment on the port, where they are no channels to the user. */
  readonly meaning?: string;
}

/** Turns the beats of a stream into the steps of a dataflow. */
export interface Controller {
  /** The words of a beat in. */
  readonly lanes: readonly SpecSignal[];
  readonly rhythm: Rhythm;
  readonly channels?: Channels;
  /** Clocks of the stage's latency that lie outside the dataflow. */
  readonly latency: number;
  open(builder: NetlistBuilder, upstream: Stream, flow: Dataflow): Front;
}
