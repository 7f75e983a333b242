// The JSON report (docs/graphs.md). Stored reports must stay readable: add fields, and never change one.

import { type Design, lanesIn, lanesOut } from '../cores/design.js';
import type { CoreFacts } from '../cores/facts.js';
import { type Estimate, estimate } from '../cost/estimate.js';
import { countNodes, type Graph, graphDepth, muxCount } from '../graph/graph.js';
import type { Quantisation } from '../input/read.js';
import { dspCount } from '../netlist/netlist.js';
import type { WordFormat } from '../numeric/word.js';
import type { SpecSignal } from '../spec/spec.js';
import { maxOf, sumOf, unique } from '../support/collections.js';
import { isLate, type Settings } from '../support/settings.js';
import type { Activity } from './activity-summary.js';
import type { CheckReport } from './check-summary.js';

export interface ReportPort {
  readonly name: string;
  readonly direction: 'in' | 'out';
  readonly width: number;
  readonly signed: boolean;
}

export interface Report extends CoreFacts {
  readonly format: 'mcmgen-report';
  readonly version: 1;
  readonly entity: string;
  readonly algorithm: string;
  readonly target: string;
  readonly objective: Settings['objective'];
  readonly latency: number;
  readonly ports: readonly ReportPort[];
  /** The words of a beat in and of a beat out, without the padding of a stream. */
  readonly words: { readonly inputs: readonly WordFormat[]; readonly outputs: readonly WordFormat[] };
  /** These counts are of all multiplier blocks together. */
  readonly adders: number;
  readonly depth: number;
  readonly registers: number;
  readonly multiplexers: number;
  readonly tables: number;
  /** With those in DSP blocks. */
  readonly multipliers: number;
  /** No adder graph that meets `boundConditions` has fewer adders. */
  readonly lowerBound: number;
  readonly boundConditions: readonly string[];
  /** No adder graph that meets `proofConditions` costs less under the objective. */
  readonly provenOptimal: boolean;
  readonly proofConditions: readonly string[];
  /** The adders of the plain CSD design. */
  readonly csdAdders: number;
  /** The outputs that give the negative of their constants, under `--signs free`. */
  readonly negatedOutputs: readonly string[];
  readonly timeLimitReached: boolean;
  readonly quantisation?: Pick<Quantisation, 'fracBits' | 'maxError'>;
  readonly estimate: Estimate;
  /** With `--activity`. */
  readonly activity?: Activity;
  /** With `--check`. */
  readonly check?: CheckReport;
  /** What was inferred from the input, and what the algorithm has to add. */
  readonly notes: readonly string[];
}

export function makeReport(
  design: Design,
  settings: Settings,
  input: { notes: readonly string[]; quantisation?: Quantisation },
): Report {
  const { netlist, blocks } = design;
  const total = (count: (graph: Graph) => number): number => sumOf(blocks, ({ graph }) => count(graph));
  const nodes = (op: Parameters<typeof countNodes>[1]): number => total((graph) => countNodes(graph, op));
  const { quantisation } = input;
  const dsps = dspCount(netlist);
  const formatOf = ({ format: { width, signed } }: SpecSignal): WordFormat => ({ width, signed });
  // A bound holds only for the products that the block was given.
  const claims = dsps > 0 || blocks.length > 1 ? undefined : blocks[0];
  return {
    format: 'mcmgen-report',
    version: 1,
    entity: netlist.name,
    algorithm:
      unique(blocks.map(({ algorithm }) => algorithm)).join(' and ') || (dsps > 0 ? 'multiplier' : settings.algorithm),
    target: settings.target,
    objective: settings.objective,
    latency: design.latency,
    ports: netlist.ports.map(({ name, direction, width, signed }) => ({ name, direction, width, signed })),
    words: { inputs: lanesIn(design).map(formatOf), outputs: lanesOut(design).map(formatOf) },
    adders: nodes('add'),
    depth: maxOf(blocks, ({ graph }) => graphDepth(graph)),
    registers: nodes('register'),
    multiplexers: total(muxCount),
    tables: nodes('table'),
    lowerBound: claims?.lowerBound ?? 0,
    boundConditions: claims?.boundConditions ?? [],
    provenOptimal: claims?.provenOptimal ?? false,
    proofConditions: claims?.proofConditions ?? [],
    csdAdders: claims?.csdAdders ?? 0,
    negatedOutputs: design.negatedOutputs ?? [],
    timeLimitReached: blocks.some(({ timeLimitReached }) => timeLimitReached) || isLate(settings),
    ...(quantisation && { quantisation: { fracBits: quantisation.fracBits, maxError: quantisation.maxError } }),
    ...design.facts,
    multipliers: nodes('multiply') + dsps,
    estimate: estimate(netlist, settings),
    notes: [...input.notes, ...unique(blocks.flatMap(({ notes }) => notes)), ...(design.notes ?? [])],
  };
}
