// The controller of a stage that goes through a period of steps. A step that takes a beat waits for it; the others need
// none, so the last results leave without more input.

import type { Dataflow } from '../dataflow/dataflow.js';
import type { NetlistBuilder } from '../netlist/builder.js';
import { allOf, concat, type Expression, gathered, logic, type Signal, whole } from '../netlist/expression.js';
import { type Folding, leavesGaps, unfolded } from '../spec/rhythm.js';
import type { Spec, SpecSignal } from '../spec/spec.js';
import { range, unique } from '../support/collections.js';
import type { Settings } from '../support/settings.js';
import { targetNamed } from '../targets/index.js';
import { historyOf } from './history.js';
import { planMemory, SampleMemory } from './sample-memory.js';
import { addSelPort } from './shell.js';
import { CONTROLLER, Stepper } from './stepper.js';
import { type Channels, type Controller, type Front, Pipeline, type Stream } from './stream.js';
import type { StepWiring } from './wiring.js';

/** Port `sel` as it was with the first beat of the period, or of the frame. */
function selInForce(builder: NetlistBuilder, sets: number, steps?: Stepper): StepWiring['sel'] {
  const port = addSelPort(builder, sets);
  if (!port) return undefined;
  const isFirst =
    steps && (steps.rhythm.steps > 1 ? steps.flag('starts_period', [0]) : steps.pipeline.upstream.startsFrame);
  if (!steps || !isFirst) return { port, inForce: port };
  builder.section(CONTROLLER);
  const held = builder.register({ name: 'sel_held' }, whole(port), {
    enable: logic('and', steps.works, whole(isFirst)),
  });
  return {
    port,
    held,
    isFirst,
    inForce: builder.select({ name: 'sel_in_force' }, whole(isFirst), [whole(held), whole(port)]),
  };
}

/** A word that depends on the step and on `sel`, a bit at a time, so that equal bits are carried once. */
function numbersFed(
  steps: Stepper,
  { name, format }: SpecSignal,
  numbers: readonly (readonly bigint[])[],
  stage: number,
  sel?: Signal,
): Signal {
  const wordOf = (values: readonly bigint[]): Expression =>
    gathered(
      range(format.width).map((at) =>
        steps.sequence(
          format.width === 1 ? `${name}_early` : `${name}_bit${at}`,
          values.map((value) => Number((value >> BigInt(at)) & 1n)),
          stage,
        ),
      ),
    );
  const spec = { name, signed: format.signed };
  if (!sel || unique(numbers.map(String)).length === 1) return steps.builder.assign(spec, wordOf(numbers[0]));
  return steps.builder.select(spec, whole(steps.pipeline.carried(sel, stage)), numbers.map(wordOf));
}

export interface StepOptions {
  readonly channels?: Channels;
  /** The stage may take some clocks after a reset to clear its history, which then needs no reset of its own. */
  readonly mayClear?: boolean;
}

/** `inputs` are those of the spec. */
export function stepController(
  folding: Folding,
  inputs: readonly SpecSignal[],
  settings: Settings,
  { channels, mayClear }: StepOptions = {},
): Controller {
  const { rhythm, lanes, feeds, sets, phases } = folding;
  const memory = planMemory(folding, targetNamed(settings.target));
  const waited = rhythm.gives[0] - (rhythm.takes.findLast((step) => step <= rhythm.gives[0]) ?? 0);

  function open(builder: NetlistBuilder, upstream: Stream, flow: Dataflow): Front {
    const pipeline = new Pipeline(builder, upstream);
    const bare = { kind: 'steps', folding, sequences: [], lanes: upstream.words } as const;
    if (!upstream.isValid) {
      const sel = selInForce(builder, sets);
      return { pipeline, inputs: upstream.words, sel: sel?.port, stages: 0, marks: {}, wiring: { ...bare, sel } };
    }

    const { clearing, ...site } = mayClear ? historyOf(folding, memory, flow, settings) : { clearing: undefined };
    const steps = new Stepper(pipeline, rhythm, clearing);
    const { occupied, running } = steps;
    const sel = selInForce(builder, sets, steps);
    const samples = new SampleMemory(steps, folding, memory, clearing !== undefined);
    const words = feeds.map((feed, at) =>
      'samples' in feed
        ? samples.operand(inputs[at], feed.samples, at)
        : numbersFed(steps, inputs[at], feed.numbers, memory.stages, sel?.inForce),
    );

    builder.section(CONTROLLER);
    const set = sel && pipeline.carried(sel.inForce, memory.stages);
    const hasPhases = flow.sel && phases.some((phase) => phase > 0);
    const configuration = hasPhases
      ? builder.assign(
          { name: 'configuration' },
          concat(steps.sequence('phase', phases, memory.stages), ...(set ? [whole(set)] : [])),
        )
      : set;
    const gives = rhythm.gives.length < rhythm.steps ? steps.flag('gives', rhythm.gives) : undefined;
    const limit = allOf(gives && whole(gives), running && whole(running));
    const complete = limit ? builder.assign({ name: 'complete' }, logic('and', whole(occupied), limit)) : occupied;
    const { last, packet } = steps.packetEnd(folding.isPacket);
    const wiring: StepWiring = {
      ...bare,
      clearing: clearing && running && { ...clearing, running },
      sequences: steps.sequences.words,
      wants: steps.wants,
      takes: steps.takes,
      lanes: steps.lanes,
      gives,
      packet,
      sel,
      memory: samples.wiring,
    };
    const marks = { last, user: upstream.marks.user };
    return {
      pipeline,
      inputs: words,
      sel: configuration,
      stages: memory.stages,
      occupied,
      complete,
      marks,
      site,
      wiring,
    };
  }

  return { lanes, rhythm, channels, latency: waited + memory.stages + Number(leavesGaps(rhythm)), open };
}

/** A step for each beat, on its words as they come. */
export const passThrough = (spec: Pick<Spec, 'inputs' | 'configurations'>, settings: Settings): Controller =>
  stepController(unfolded(spec), spec.inputs, settings);
