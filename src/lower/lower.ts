// The one way from a scheduled dataflow to a netlist.

import { Arrivals, type Times, type TimesOf, timesInStage } from '../dataflow/arrivals.js';
import { type Layout, placed } from '../dataflow/columns.js';
import { driversOf, type Edge, edgeKey, type Node, type NodeOf } from '../dataflow/dataflow.js';
import type { SignalSpec } from '../netlist/builder.js';
import { bitsOf, constant, type Expression, not, whole } from '../netlist/expression.js';
import type { Settings } from '../support/settings.js';
import { type Target, timedTarget } from '../targets/index.js';
import { dspChain, inferredChain, sumWord } from './adder.js';
import { cellChain } from './cell-adder.js';
import { type CellPlan, planCells } from './cell-plans.js';
import { compressedChain, countedWord } from './compressor.js';
import type { NodeContext } from './context.js';
import { Controls } from './controls.js';
import { minuendInverters } from './inverters.js';
import { explain, goalsOf, specOf } from './labels.js';
import { clampedWord, quantisedWord } from './limits.js';
import { withLookahead } from './lookahead.js';
import { Tables } from './tables.js';
import { type Copy, type Site, stageName, Words } from './words.js';

export type { Copy, Site };

export interface Lowered {
  /** The low `width` bits of an output. */
  output(index: number, width: number): Expression;
  /** Every signal that holds a node. */
  copies(): Copy[];
}

export type LoweringSettings = Pick<Settings, 'target' | 'primitives' | 'asicDelays'> & {
  /** Only a price is wanted, so names and comments are left out. */
  readonly isDraft?: boolean;
};

class Lowering implements Lowered {
  private readonly target: Target;
  private readonly words: Words;
  private readonly controls: Controls;
  private readonly tables: Tables;
  private readonly cellPlans: readonly (CellPlan | undefined)[];
  private readonly inverting?: ReadonlySet<number>;
  /** Only where there are compressor trees, which are shaped by when their bits arrive. */
  private readonly arrivals?: Arrivals;
  private readonly goals: readonly string[];
  private readonly times: Times[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly site: Site,
    private readonly settings: LoweringSettings,
  ) {
    const { flow } = layout;
    this.target = timedTarget(settings);
    this.goals = settings.isDraft ? [] : goalsOf(flow, site.outputNames ?? []);
    this.words = new Words(layout, site, (node, stage, isHistory) => this.enter(node, stage, isHistory));
    this.controls = new Controls(
      site.builder,
      (stage) => this.words.copyOf(flow.sel as Edge, stage).signal,
      flow.hasGaps,
    );
    const isRead = (node: number): boolean => this.words.isRead(node);
    const hasCells = settings.primitives && this.target.hasPrimitives;
    this.tables = new Tables(layout, isRead, hasCells);
    this.cellPlans = hasCells ? planCells(layout, isRead) : [];
    if (this.target.hasBareCarryCells && !site.builder.isPlain) this.inverting = minuendInverters(layout);
    if (this.target.isStandardCells && flow.nodes.some((node) => node.op === 'sum' && node.terms.length > 2))
      this.arrivals = new Arrivals(layout, this.target);

    const merged = new Set(this.cellPlans.flatMap((plan) => plan?.merged ?? []));
    for (const driver of driversOf(flow)) {
      this.enter(driver, flow.nodes[driver].stage, true);
      this.words.declare(driver, specOf(layout, driver, this.goals[driver]));
    }
    let inputs = 0;
    flow.nodes.forEach((node, index) => {
      if (node.op === 'input') this.words.adopt(index, site.inputs[inputs++]);
      else if (node.op !== 'const' && node.op !== 'state' && isRead(index) && !merged.has(index))
        this.build(node, index);
    });
  }

  output(index: number, width: number): Expression {
    const { outputs, latency } = this.layout.flow;
    const edge = outputs[index];
    return edge ? this.words.bits(placed(this.layout.sizes, edge), latency, 0, width) : constant(0, width);
  }

  copies(): Copy[] {
    return this.words.copies.flatMap((copies) => [...copies.values()]);
  }

  private enter(index: number, stage: number, isHistory = false): void {
    const { nodes, latency, sel } = this.layout.flow;
    const { op, label } = nodes[index];
    if (this.settings.isDraft) return;
    if (index === sel?.node) this.site.builder.section('configuration');
    else if (op === 'input') this.site.builder.section(isHistory ? 'delay line' : 'input registers');
    else if (isHistory || (latency === 0 && stage === 0)) this.site.builder.section(label.part);
    else this.site.builder.section(`${label.part}, stage ${stage + 1}`);
  }

  private contextOf(node: Node, index: number, name: string): NodeContext {
    const { layout, target, words } = this;
    const enter = (): void => this.enter(index, node.stage, words.isDelayed[index]);
    enter();
    return {
      builder: this.site.builder,
      layout,
      target,
      index,
      name,
      bits: (word, column, width) => words.bits(word, node.stage, column, width),
      control: (suffix, valueIn, signed = false) => {
        // The configurations that do not use the node repeat one that does.
        const { ranges } = layout.sizes.nodes[index];
        const first = ranges.findIndex((values) => values);
        const values = ranges.map((isLive, at) => BigInt(valueIn(isLive ? at : first)));
        const word = this.controls.word(`${name}_${suffix}`, values, node.stage, signed);
        enter();
        return word;
      },
    };
  }

  private build(node: Exclude<Node, { op: 'input' | 'const' | 'state' }>, index: number): void {
    const { layout, settings } = this;
    const spec = settings.isDraft
      ? { name: `n${index}`, signed: layout.sizes.nodes[index].signed }
      : specOf(layout, index, this.goals[index]);
    const context = this.contextOf(node, index, spec.name + stageName(node.stage));
    const comment = settings.isDraft ? undefined : explain(layout, index);
    const timesOf = timesInStage(
      layout.flow,
      node.stage,
      (source) => this.times[source],
      this.target.timing.clockToOut,
    );
    if (this.arrivals) this.times[index] = this.arrivals.of(index, timesOf, this.target.timing.clockToOut);
    if (node.op === 'mux') this.mux(context, node, spec, comment);
    else if (node.op === 'select') this.select(context, node, spec);
    else this.words.define(index, spec, this.wordOf(context, node, timesOf), { comment });
  }

  private wordOf(
    context: NodeContext,
    node: NodeOf<'sum' | 'multiply' | 'table' | 'quantise' | 'clamp' | 'signal'>,
    timesOf: TimesOf,
  ): Expression {
    const { index } = context;
    if (node.op === 'signal')
      return context.bits(placed(this.layout.sizes, node.of), 0, this.layout.sizes.nodes[index].width);
    if (node.op === 'table') return this.tables.wordOf(context, node);
    if (node.op === 'multiply') return this.product(context, node);
    if (node.op !== 'sum') return node.op === 'clamp' ? clampedWord(context, node) : quantisedWord(context, node);
    if (node.counters) return countedWord(context, node, node.counters);
    const [cells, columns, arrivals] = [this.cellPlans[index], this.layout.columnsOf(index), this.arrivals];
    const { dsp } = node;
    if (dsp) return sumWord(context, columns, () => dspChain(context, columns, dsp));
    if (cells) return sumWord(context, cells.columns, () => cellChain(context, cells));
    return sumWord(context, columns, () => {
      const total = arrivals?.isCompressed(index)
        ? compressedChain(context, columns, arrivals.compressor(index, timesOf))
        : inferredChain(context, columns, this.inverting?.has(index) ?? false);
      return this.layout.flow.nodes[index].looksAhead ? withLookahead(context, total) : total;
    });
  }

  private product({ builder, index, name, bits, control }: NodeContext, node: NodeOf<'multiply'>): Expression {
    const word = placed(this.layout.sizes, node.of);
    const factor = control('factor', (configuration) => node.factors[configuration], true);
    const product = builder.product(
      { name: `${name}_full` },
      bits(word, word.position, word.width + Number(!word.signed)),
      factor,
    );
    const { zeros, width } = this.layout.sizes.nodes[index];
    return bitsOf(builder.inDsp(node.dsp, product), zeros - word.position, width);
  }

  private select({ builder, index, name, bits }: NodeContext, node: NodeOf<'select'>, spec: SignalSpec): void {
    const { sizes } = this.layout;
    const { width, signed } = sizes.nodes[index];
    const flag = bits(placed(sizes, node.flag), 0, 1);
    const cases = node.cases.map((edge) => (edge ? bits(placed(sizes, edge), 0, width) : constant(0, width)));
    const [isRegistered, zero] = [this.words.isRegistered(index), node.cases.indexOf(null)];
    // The synchronous clear of a register gives the zero for nothing.
    if (isRegistered && zero >= 0) {
      this.words.define(index, spec, cases[1 - zero], { clear: zero === 1 ? flag : not(flag) });
      return;
    }
    const chosen = builder.inDsp(
      node.dsp,
      builder.select(isRegistered ? { name: `${name}_next`, signed } : { ...spec, name }, flag, cases),
    );
    if (isRegistered) this.words.define(index, spec, whole(chosen));
    else this.words.adopt(index, chosen, spec);
  }

  private mux(
    { builder, index, name, bits, control }: NodeContext,
    node: NodeOf<'mux'>,
    spec: SignalSpec,
    comment?: string,
  ): void {
    const { sizes } = this.layout;
    const { zeros, width, signed } = sizes.nodes[index];
    const edges = sizes.liveIn(index).map((configuration) => node.cases[configuration]);
    const isRegistered = this.words.isRegistered(index);
    // The synchronous clear of a register gives the zero for nothing.
    const clears = isRegistered && edges.includes(null) && edges.some((edge) => edge !== null);
    const choices = new Map(edges.filter((edge) => edge || !clears).map((edge) => [edgeKey(edge), edge]));
    const numbers = new Map([...choices.keys()].map((key, number) => [key, number]));
    const cases = [...choices.values()].map((edge) =>
      edge ? bits(placed(sizes, edge), zeros, width) : constant(0, width),
    );
    const clear = clears ? control('zero', (at) => Number(node.cases[at] === null)) : undefined;
    if (cases.length === 1) {
      this.words.define(index, spec, cases[0], { clear, comment });
      return;
    }
    const selector = control('sel', (at) => numbers.get(edgeKey(node.cases[at])) ?? 0);
    const chosen = builder.select(isRegistered ? { name: `${name}_next`, signed } : { ...spec, name }, selector, cases);
    if (isRegistered) this.words.define(index, spec, whole(chosen), { clear, comment });
    else this.words.adopt(index, chosen, spec);
  }
}

export const lower = (layout: Layout, site: Site, settings: LoweringSettings): Lowered =>
  new Lowering(layout, site, settings);
