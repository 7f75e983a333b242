import { modelVectors, type Subject } from '../bench/bench.js';
import type { TestVector } from '../bench/drive.js';
import type { Model } from '../bench/model.js';
import type { Stated } from '../bench/reference.js';
import type { Built } from '../choose/candidate.js';
import type { ProvedRow } from '../choose/row.js';
import type { Stage } from '../forms/stage.js';
import type { Netlist } from '../netlist/netlist.js';
import type { PortValues } from '../netlist/simulate.js';
import { Random } from '../numeric/random.js';
import type { Block } from '../optimizers/solve.js';
import type { Problem } from '../problem/problem.js';
import type { Scaling } from '../spec/scaling.js';
import { outputsOf, type SpecSignal } from '../spec/spec.js';
import { type Link, latencyOf, type StageWiring } from '../stream/assemble.js';
import type { Interface } from '../stream/shell.js';
import { minBy } from '../support/collections.js';
import type { CoreFacts, OwnCounts } from './facts.js';
import type { Response } from './response.js';

/** A stage as it was built. */
export interface BuiltStage extends Link {
  readonly wiring: StageWiring;
}

/** A finished core. */
export interface Design {
  readonly netlist: Netlist;
  readonly kind: Interface;
  /** Enabled clock edges from a sample to its result. */
  readonly latency: number;
  /** From the ports in to the ports out. */
  readonly stages: readonly BuiltStage[];
  /** What the core computes and how to drive it, for the HDL header. */
  readonly contract: readonly string[];
  /** The multiplier blocks inside, each as often as it is built. */
  readonly blocks: readonly Block[];
  /** In a core on reloadable tables: `sel`, or the constants, for a load. Load 0 asks for what the tables hold at power-up. */
  readonly loadPorts?: (load: number, random: Random) => PortValues;
  /** For `-o model.py` and `-o model.h`. A period may hold a million products, so it is made only when it is wanted. */
  model(): Model;
  /** Of a filter. */
  response?(): Response;
  /** The outputs that give the negative of their constants. */
  readonly negatedOutputs?: readonly string[];
  /** Set when the whole core is `y = M x` after `latency` clocks, with the signs that it really gives. */
  readonly computes?: Problem;
  /** For the report. */
  readonly facts?: CoreFacts & Partial<OwnCounts>;
  readonly notes?: readonly string[];
  /** With `--partial`: all modules. The design itself is then the largest of them. */
  readonly modules?: readonly Design[];
  /** In a chain: the cores that it joins. `model` is then that of the first. */
  readonly joined?: readonly NamedDesign[];
  /** What a bench sends and expects, from `tested`. Undefined only where it must work more ports than the stream's. */
  readonly subject: Subject | undefined;
  /** Extreme and random stimuli for about `cycles` clocks. The expected values come from a reference in `bench/`. */
  testVectors(cycles: number, seed: number): TestVector[];
}

export interface NamedDesign {
  /** A legal identifier. In a chain it starts the names of the stage's signals. */
  readonly name: string;
  readonly design: Design;
}

/** The words of a beat in. */
export const lanesIn = ({ stages }: Design): readonly SpecSignal[] => stages[0].controller.lanes;

export function lanesOut({ stages }: Design): readonly SpecSignal[] {
  const { spec, wiring } = stages[stages.length - 1];
  return outputsOf(spec).slice(0, wiring.downstream.words.length);
}

/** The cores that were built alone. */
export const leavesOf = (design: Design): Design[] => design.joined?.flatMap((one) => leavesOf(one.design)) ?? [design];

/** The fields that follow from a core's reference and its model. */
export const tested = (subject: Subject, model: () => Model): Pick<Design, 'subject' | 'model' | 'testVectors'> => ({
  subject,
  model,
  testVectors: (cycles, seed) => modelVectors(subject, model(), cycles, new Random(seed)),
});

/** The fields that follow from a core of one stage. */
export function hardwareOf({
  datapath,
  netlist,
  kind,
  wirings,
}: Built): Pick<Design, 'netlist' | 'kind' | 'latency' | 'stages' | 'blocks'> {
  const { spec, layout, controller, parts } = datapath;
  return {
    netlist,
    kind,
    latency: latencyOf([datapath]),
    stages: [{ spec, layout, controller, wiring: wirings[0] }],
    blocks: parts.flatMap(({ blocks }) => blocks),
  };
}

/** The same for several stages. */
export const hardwareOfRow = ({
  stages,
  links,
  netlist,
  kind,
  wirings,
}: ProvedRow<Stage>): ReturnType<typeof hardwareOf> => ({
  netlist,
  kind,
  latency: latencyOf(links),
  stages: links.map((link, at) => ({ ...link, wiring: wirings[at] })),
  blocks: stages.flatMap(({ datapath }) => datapath.parts.flatMap((part) => part.blocks)),
});

export const statedBy = (scalings: readonly Scaling[]): Stated => ({
  droppedBits: scalings[0].shift,
  formats: scalings.map(({ format }) => format),
});

/** The one that stands for a core where a graph is wanted. */
export const largestBlock = ({ blocks }: Design): Block | undefined =>
  minBy(blocks, ({ graph }) => -graph.nodes.length);
