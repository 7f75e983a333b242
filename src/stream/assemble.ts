// Puts the stages of a core in a row between its ports.

import type { Layout } from '../dataflow/columns.js';
import { lower } from '../lower/lower.js';
import type { Copy } from '../lower/words.js';
import { NetlistBuilder } from '../netlist/builder.js';
import { allOf, type Expression, type Signal, whole } from '../netlist/expression.js';
import type { Netlist, Port } from '../netlist/netlist.js';
import type { CoreOptions } from '../spec/options.js';
import { hasRates } from '../spec/rates.js';
import { outputsOf, type Spec, type SpecSignal } from '../spec/spec.js';
import { sumOf } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import { closeStage, type ExitWiring } from './exit.js';
import { handedOn } from './joint.js';
import { type Interface, Shell } from './shell.js';
import { type Controller, type Front, HANDSHAKE, type Stream } from './stream.js';

/** A stage with its dataflow, scheduled. */
export interface Link {
  readonly spec: Spec;
  readonly layout: Layout;
  readonly controller: Controller;
  /** In a chain: what its signals start with, and whether a register stands between it and the stage before. */
  readonly name?: string;
  readonly followsRegister?: boolean;
}

/** Where `--check` finds the parts of a stage. These are only hints: with a wrong one the proof fails. */
export interface StageWiring {
  readonly front: Front;
  /** Under a handshake: high while the inputs of the dataflow hold a step. */
  readonly occupied?: Signal;
  readonly results: readonly Signal[];
  readonly exit?: ExitWiring;
  readonly downstream: Stream;
  /** The signals that hold the nodes of the dataflow. */
  copies(): Copy[];
}

export interface Assembled {
  readonly netlist: Netlist;
  readonly kind: Interface;
  readonly wirings: readonly StageWiring[];
}

export interface Housing {
  readonly name: string;
  readonly settings: Settings;
  readonly options: CoreOptions;
  /** There is no port `clk`. */
  readonly isCombinational?: boolean;
  /** All words of a beat are alike, so that their port has their sign. By default, under a rate option. */
  readonly isOneKind?: boolean;
}

export const interfaceOf = ({ options }: Pick<Housing, 'options'>): Interface => options.interface ?? 'plain';

export const isAxis = (housing: Pick<Housing, 'options'>): boolean => interfaceOf(housing) !== 'plain';

/** The clocks from a beat to the first result that waits for it. */
export const latencyOf = (links: readonly Link[]): number =>
  sumOf(
    links,
    ({ layout, controller, followsRegister = false }) =>
      layout.flow.latency + controller.latency + Number(followsRegister),
  );

function buildStage(
  builder: NetlistBuilder,
  upstream: Stream,
  { spec, layout, controller }: Link,
  settings: Settings,
  place: (output: SpecSignal, word: Expression) => Signal,
): StageWiring {
  const { flow } = layout;
  const front = controller.open(builder, upstream, flow);
  const { pipeline, occupied, stages } = front;
  const occupiedIn = (stage: number): Signal | undefined => occupied && pipeline.carried(occupied, stages + stage);
  const takes = (stage: number): Expression | undefined =>
    allOf(builder.enable, occupied && whole(occupiedIn(stage) as Signal));
  const inputs = flow.sel ? [front.sel as Signal, ...front.inputs] : front.inputs;
  const lowered = lower(
    layout,
    { ...front.site, builder, inputs, takes, outputNames: outputsOf(spec).map(({ name }) => name) },
    settings,
  );
  if (occupied) builder.section(HANDSHAKE);
  const results = outputsOf(spec).map((output, at) => place(output, lowered.output(at, output.format.width)));
  const { stream, wiring } = closeStage(front, controller, results, stages + flow.latency);
  return { front, occupied: occupiedIn(0), results, exit: wiring, downstream: stream, copies: () => lowered.copies() };
}

/** The ports of the stream stand after those that a controller adds. */
const isOfStream = ({ name }: Port): boolean => /^(?:[xy]|[sm]_axis_|valid$)/.test(name);

export function assemble(housing: Housing, links: readonly Link[]): Assembled {
  const { name, settings, options, isCombinational, isOneKind = hasRates(options) } = housing;
  const { enable, reset, isPlain } = settings;
  const kind = interfaceOf(housing);
  const builder = new NetlistBuilder(name, { clocked: !isCombinational, enable, reset, isPlain });
  const shell = new Shell(builder, kind, isOneKind);
  const portEnable = builder.enable;
  let stream = shell.open(links[0].controller.lanes);
  const wirings = links.map((link, at) => {
    const place = (output: SpecSignal, word: Expression): Signal =>
      at === links.length - 1
        ? shell.result(output, word)
        : builder.assign({ name: `${output.name}_result`, signed: output.format.signed }, word);
    builder.enable = portEnable;
    builder.scope = link.name;
    if (at > 0) stream = handedOn(builder, stream, link.controller.lanes, link.followsRegister);
    const wiring = buildStage(builder, stream, link, settings, place);
    stream = wiring.downstream;
    return wiring;
  });

  const { spec } = links[links.length - 1];
  const channels = links.findLast(({ controller }) => controller.channels)?.controller.channels;
  const counts = channels && (channels.meaning ?? 'the channel of the first result');
  const comment = kind === 'axis-video' ? 'start of frame' : (counts ?? 'valid');
  shell.close(stream, outputsOf(spec).slice(0, stream.words.length), { comment, isFlag: kind === 'axis-video' });
  const netlist = builder.finish();
  const rank = (port: Port): number => 2 * Number(port.direction === 'out') + Number(isOfStream(port));
  return { netlist: { ...netlist, ports: netlist.ports.toSorted((a, b) => rank(a) - rank(b)) }, kind, wirings };
}
