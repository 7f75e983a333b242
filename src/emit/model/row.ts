// The model of a core of several stages, as the models of those in a row.

import type { Design } from '../../cores/design.js';
import { lanesIn, lanesOut } from '../../cores/design.js';
import type { Dialect } from './program.js';
import { type Step, stepOf, stepOfStage } from './step.js';

/** What one call of a stage's `step` takes and gives. */
export interface Beats {
  /** The words of a beat in, and of a beat out. */
  readonly lanesIn: number;
  readonly lanesOut: number;
  readonly mostBeats: number;
}

export interface RowStage {
  /** For a comment. */
  readonly title: string;
  step(dialect: Dialect): Step;
  /** Set where its step takes whole periods, or a window of pixels. */
  readonly lanes?: Omit<Beats, 'mostBeats'>;
}

function stagesOf(title: string, design: Design): RowStage[] {
  if (design.joined) return design.joined.flatMap((one) => stagesOf(`${title}, stage ${one.name}`, one.design));
  const model = design.model();
  const lanes = { lanesIn: lanesIn(design).length, lanesOut: lanesOut(design).length };
  return (
    model.stages?.map((stage, at) => ({
      title: `${title}, stage ${at}`,
      step: (dialect) => stepOfStage(stage, dialect),
    })) ?? [{ title, step: (dialect) => stepOf(model, dialect), lanes }]
  );
}

/** Undefined where one model does it all. */
export const rowOf = (design: Design): RowStage[] | undefined =>
  design.joined || design.model().stages ? stagesOf(design.netlist.name, design) : undefined;

/** A stage of a row in one language. */
export interface Printed extends Beats {
  readonly name: string;
  readonly step: Step;
}

export function printed({ step: stepIn, lanes }: RowStage, name: string, dialect: Dialect): Printed {
  const step = stepIn(dialect);
  const { lanesIn = step.inputs.length, lanesOut = step.period?.lanes ?? 1 } = lanes ?? {};
  return { name, step, lanesIn, lanesOut, mostBeats: step.period?.mostBeats ?? step.outputs.length / lanesOut };
}

export const hasFrames = (row: readonly Printed[]): boolean => row.some(({ step }) => step.window);
