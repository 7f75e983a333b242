// The signal of each node, and the registers and line buffers that carry it to its readers.

import { type Layout, type Placed, placed } from '../dataflow/columns.js';
import { driversOf, type Edge, edgesOf, registersOn, sourceOf } from '../dataflow/dataflow.js';
import { type Idle, pastValues, throughEdge } from '../dataflow/evaluate.js';
import type { NetlistBuilder, RegisterOptions, SignalSpec } from '../netlist/builder.js';
import { declareCounter, driveCounter } from '../netlist/counter.js';
import { bitsOf, concat, constant, type Expression, type Signal, whole } from '../netlist/expression.js';
import { shifted } from '../numeric/bigint.js';
import { maxOf, minOf, remember } from '../support/collections.js';

/** Where a dataflow is built. */
export interface Site {
  readonly builder: NetlistBuilder;
  /** A signal for each input node, in their order. */
  readonly inputs: readonly Signal[];
  /** Where there are gaps: the enable that is high once for each sample, when it is in `stage`. */
  takes?(stage: number): Expression | undefined;
  /** In place of the usual enable, for the registers that take the inputs. */
  readonly inputEnable?: Expression;
  /** Sample delays have no reset, and so can be shift-register cells. */
  readonly historyIgnoresReset?: boolean;
  /** Each run of this many sample delays without a tap is a RAM. */
  readonly ramDelay?: number;
  readonly idle?: Idle;
  /** The words on the way to an output are named for it. */
  readonly outputNames?: readonly string[];
}

/** The bits of a node from `low` up, after some registers. */
export interface Copy {
  readonly node: number;
  readonly signal: Signal;
  readonly low: number;
  /** Registers that move on with each sample, and then those that move on with each clock. Without gaps all are the first. */
  readonly line: number;
  readonly tail: number;
}

interface Demand extends Pick<Copy, 'line' | 'tail' | 'low'> {
  readonly high: number;
}

export const stageName = (stage: number): string => (stage === 0 ? '' : `_s${String(stage).replace('-', 'm')}`);

export class Words {
  /** For each node that has a signal, by `line` and `tail`. */
  readonly copies: Map<string, Copy>[];
  private readonly demands: Demand[][];
  /** Whether some reader takes an earlier sample of each node. */
  readonly isDelayed: boolean[];
  private readonly isReadAlike: boolean[];
  private readonly specs: SignalSpec[] = [];
  private readonly past: ReturnType<typeof pastValues>;
  /** The first registers of loops, which are read before they are driven. */
  private readonly undriven = new Map<number, Signal>();
  private readonly addresses = new Map<number, Signal>();

  constructor(
    private readonly layout: Layout,
    private readonly site: Site,
    /** Starts the section of the HDL for a node's logic, or for the registers after it. */
    private readonly enter: (node: number, stage: number, isHistory: boolean) => void,
  ) {
    const { nodes, outputs, latency, sel } = layout.flow;
    this.copies = nodes.map(() => new Map());
    this.demands = nodes.map(() => []);
    this.isDelayed = nodes.map(() => false);
    this.past = pastValues(layout.flow, site.idle);
    const drivers = driversOf(layout.flow);
    for (const driver of drivers) this.isDelayed[driver] = true;
    for (const edge of [...nodes.flatMap(edgesOf), ...outputs, sel]) if (edge?.delay) this.isDelayed[edge.node] = true;
    for (const edge of outputs) if (edge) this.demand(edge, latency);
    for (let index = nodes.length - 1; index >= 0; index--)
      if (this.isRead(index) || drivers.has(index))
        for (const edge of edgesOf(nodes[index])) this.demand(edge, nodes[index].stage);
    this.isReadAlike = this.demands.map((all) =>
      all.every(({ low, high }) => low === all[0].low && high === all[0].high),
    );
  }

  isRead(node: number): boolean {
    return this.demands[node].length > 0;
  }

  /** Whether every reader takes the node from a register, which then needs no wire before it. */
  isRegistered(node: number): boolean {
    const { low, high } = this.hull(node, 0, 0);
    const { zeros, width } = this.layout.sizes.nodes[node];
    const isWhole = low === zeros && high === zeros + width;
    return isWhole && this.demands[node].every(({ line, tail }) => line + tail > 0) && !this.startsRam(node, 0);
  }

  /** Makes the registers after a node that is fed back. It gets its word later. */
  declare(node: number, spec: SignalSpec): void {
    const { width } = this.layout.sizes.nodes[node];
    this.specs[node] = spec;
    const signal = this.site.builder.declareRegister({ ...spec, name: this.nameAt(node, 1, 0) }, width);
    this.undriven.set(node, signal);
    this.keep({ node, signal, low: 0, line: 1, tail: 0 });
    for (const { line, tail } of this.demands[node].toSorted((a, b) => a.line - b.line))
      if (line > 0) this.copyAt(node, line, tail);
  }

  adopt(node: number, signal: Signal, spec: SignalSpec = signal): void {
    this.specs[node] = spec;
    this.keep({ node, signal, low: this.layout.sizes.nodes[node].zeros, line: 0, tail: 0 });
    if (this.undriven.has(node)) this.register({ node, low: 0, line: 1, tail: 0 }, spec, whole(signal), {});
    this.extend(node);
  }

  /** Gives `node` its word. Only a node that `isRegistered` may have a `clear`. */
  define(
    node: number,
    spec: SignalSpec,
    value: Expression,
    options: Pick<RegisterOptions, 'comment' | 'clear'> = {},
  ): void {
    const { stage } = this.layout.flow.nodes[node];
    if (!this.isRegistered(node)) {
      this.adopt(
        node,
        this.site.builder.assign({ ...spec, name: spec.name + stageName(stage) }, value, options.comment),
        spec,
      );
      return;
    }
    this.specs[node] = spec;
    const line = Number(this.isDelayed[node] || !this.layout.flow.hasGaps);
    this.register({ node, low: this.layout.sizes.nodes[node].zeros, line, tail: 1 - line }, spec, value, options);
    this.extend(node);
  }

  copyOf(given: Edge, stage: number): Copy {
    const edge = sourceOf(this.layout.flow, given);
    const { line, tail } = this.placeOf(edge, stage);
    return this.copyAt(edge.node, line, tail);
  }

  /** `width` columns of `word` from `column`, as it stands in `stage`: zeros below it, its sign or zeros above. */
  bits(word: Placed, stage: number, column: number, width: number): Expression {
    const source = this.layout.flow.nodes[word.edge.node];
    if (source.op === 'const') return constant(shifted(throughEdge(word.edge, source.value), -column), width);
    const below = Math.min(width, Math.max(0, word.position - column));
    if (below === width || word.width === 0) return constant(0, width);
    const { signal, low } = this.copyOf(word.edge, stage);
    const from = word.low + Math.max(0, column - word.position);
    const top = word.low + word.width;
    const extendsAlike = word.signed || (!signal.signed && top === low + signal.width);
    const count = extendsAlike ? width - below : Math.max(0, Math.min(width - below, top - from));
    return concat(constant(0, width - below - count), bitsOf(signal, from - low, count), constant(0, below));
  }

  private placeOf(edge: Edge, stage: number): Pick<Copy, 'line' | 'tail'> {
    const { flow } = this.layout;
    const registers = registersOn(flow, edge, stage);
    if (!flow.hasGaps) return { line: registers, tail: 0 };
    // One clock after a sample has passed, the next register of its delay line holds it.
    const line = this.isDelayed[edge.node] ? Math.min(registers, edge.delay + 1) : 0;
    return { line, tail: registers - line };
  }

  private demand(given: Edge, stage: number): void {
    const edge = sourceOf(this.layout.flow, given);
    const { low, width } = placed(this.layout.sizes, edge);
    const size = this.layout.sizes.nodes[edge.node];
    const top = size.zeros + size.width;
    if (width === 0 || this.layout.flow.nodes[edge.node].op === 'const') return;
    const { line, tail } = this.placeOf(edge, stage);
    this.demands[edge.node].push({ line, tail, low: Math.min(low, top - 1), high: Math.min(low + width, top) });
  }

  /** The bits that are read at this place or beyond it. Those of `sel` are read on demand, and all of them. */
  private hull(node: number, line: number, tail: number): { low: number; high: number } {
    if (!this.isRead(node)) return { low: 0, high: this.layout.sizes.nodes[node].width };
    if (this.isReadAlike[node]) return this.demands[node][0];
    const beyond = this.demands[node].filter((demand) =>
      tail === 0 ? demand.line >= line : demand.line === line && demand.tail >= tail,
    );
    return { low: minOf(beyond, ({ low }) => low), high: maxOf(beyond, ({ high }) => high) };
  }

  private extend(node: number): void {
    for (const { line, tail } of this.demands[node].toSorted((a, b) => a.line - b.line)) this.copyAt(node, line, tail);
  }

  private keep(copy: Copy): Copy {
    this.copies[copy.node].set(`${copy.line} ${copy.tail}`, copy);
    return copy;
  }

  private startsRam(node: number, line: number): boolean {
    const { ramDelay = Infinity } = this.site;
    if (ramDelay === Infinity || !this.isRead(node) || (line === 0 && driversOf(this.layout.flow).has(node)))
      return false;
    return this.demands[node].every((demand) => demand.line <= line || demand.line >= line + ramDelay);
  }

  private copyAt(node: number, line: number, tail: number): Copy {
    const known = this.copies[node];
    const find = (along: number, across: number): Copy | undefined => known.get(`${along} ${across}`);
    let [along, across] = [line, tail];
    while (!find(along, across) && along + across > 0)
      [along, across] = across > 0 ? [along, across - 1] : [along - 1, 0];
    let copy = find(along, across) as Copy;
    while (copy.line < line)
      copy = this.startsRam(node, copy.line) ? this.lineBuffer(copy) : this.step(copy, copy.line + 1, 0);
    while (copy.tail < tail) copy = this.step(copy, line, copy.tail + 1);
    return copy;
  }

  /** The spec and the bits of what follows `before` at a later place. */
  private narrowed(before: Copy, line: number, tail: number): { low: number; spec: SignalSpec; value: Expression } {
    const { node, signal } = before;
    const { low, high } = this.hull(node, line, tail);
    const signed = signal.signed && high === before.low + signal.width;
    this.enter(node, this.layout.flow.nodes[node].stage + line + tail - 1, this.isDelayed[node]);
    return { low, spec: { name: this.specs[node].name, signed }, value: bitsOf(signal, low - before.low, high - low) };
  }

  private step(before: Copy, line: number, tail: number): Copy {
    const { low, spec, value } = this.narrowed(before, line, tail);
    return this.register({ node: before.node, low, line, tail }, spec, value, {});
  }

  private nameAt(node: number, line: number, tail: number): string {
    const { name } = this.specs[node];
    const { stage } = this.layout.flow.nodes[node];
    if (!this.isDelayed[node]) return name + stageName(stage + line + tail);
    return `${name}_d${line}${tail > 0 ? stageName(stage + tail + 1) : ''}`;
  }

  private sampleEnable(node: number): Expression | undefined {
    const { flow } = this.layout;
    return flow.hasGaps ? this.site.takes?.(flow.nodes[node].stage) : this.site.builder.enable;
  }

  private register(place: Omit<Copy, 'signal'>, spec: SignalSpec, value: Expression, options: RegisterOptions): Copy {
    const { node, low, line, tail } = place;
    const isHistory = this.isDelayed[node] && tail === 0;
    const { flow } = this.layout;
    // Under a handshake no result reads a pipeline register before it is filled.
    const rest = flow.hasGaps && tail > 0 ? 0n : this.past(node, line);
    const inputEnable = this.layout.flow.nodes[node].op === 'input' && line + tail === 1 && this.site.inputEnable;
    const declared = line === 1 && tail === 0 ? this.undriven.get(node) : undefined;
    const comment =
      rest === 0n ? spec.comment : [spec.comment, 'starts at its value for zero inputs'].filter(Boolean).join('; ');
    const signal =
      declared ??
      this.site.builder.declareRegister({ ...spec, name: this.nameAt(node, line, tail), comment }, value.width);
    // Zeros on the inputs would never clear a loop.
    const ignoresReset = this.site.historyIgnoresReset && !driversOf(flow).has(node);
    this.site.builder.drive(signal, value, {
      ...options,
      ...(rest !== 0n && { initial: BigInt.asUintN(value.width, shifted(rest, -low)), isData: true }),
      ...(inputEnable && { enable: inputEnable }),
      ...(isHistory && { enable: this.sampleEnable(node), ignoresReset }),
    });
    return this.keep({ node, low, line, tail, signal });
  }

  /** Every line buffer has the same length, so that one address serves all that share an enable. */
  private lineBuffer(before: Copy): Copy {
    const { builder, ramDelay = 0 } = this.site;
    const { node } = before;
    const line = before.line + ramDelay;
    const { low, spec, value } = this.narrowed(before, line, 0);
    const [depth, enable] = [ramDelay - 1, this.sampleEnable(node)];
    const address = remember(this.addresses, this.layout.flow.hasGaps ? this.layout.flow.nodes[node].stage : 0, () => {
      const counter = declareCounter(builder, 'line_address', depth);
      driveCounter(builder, counter, depth, { enable });
      return counter;
    });
    const signal = builder.memory(
      { ...spec, name: this.nameAt(node, line, 0) },
      { depth, address: whole(address), data: value, enable },
    );
    return this.keep({ node, signal, low, line, tail: 0 });
  }
}
