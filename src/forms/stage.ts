// A stage is one way to build a core, or one link of a chain: equations, the forms that build them, and what steps them.

import type { OutputError } from '../dataflow/verify/sums.js';
import type { Range } from '../numeric/word.js';
import type { Scaling } from '../spec/scaling.js';
import { type Spec, type Sums, specOf } from '../spec/spec.js';
import type { Controller } from '../stream/stream.js';
import { range } from '../support/collections.js';
import type { Form } from './form.js';
import type { NamedForm } from './parallel.js';

/** Equations that are searched together. They stand side by side in the spec, and none reads another without a delay. */
export interface Group {
  readonly signals: readonly number[];
  readonly form: Form;
  /** The first sources of the form, whether or not a tap reads them. Any other signal that is read follows. */
  readonly reads?: readonly number[];
}

export interface Stage extends Partial<Omit<NamedForm, 'form'>> {
  readonly spec: Spec;
  /** Any other equation is a choice, or has only powers of two for weights. */
  readonly groups: readonly Group[];
  readonly controller: Controller;
  /** It is searched and scheduled once, and not regrouped. */
  readonly isLarge?: boolean;
  /** Where `--signs` lets a form give the negatives of some sums: the stage that then says so. */
  negating?(negated: readonly boolean[]): Pick<Stage, 'spec'>;
  /** Where the error of some equations floats: the stage once those errors are known, by signal. Only constants change. */
  settle?(errors: ReadonlyMap<number, Range>): Pick<Stage, 'spec' | 'verify'>;
  /**
   * Where the steps of the spec are not yet what the ports give: proves that they add up to it. It gets the error of each
   * equation, and returns that of each output. Throws a `VerificationError`.
   */
  verify?(errors: readonly OutputError[]): OutputError[];
}

/** The stage of `sums` in one form, with a result for each beat. */
export function stageOf(
  sums: Sums,
  scalings: readonly Scaling[],
  { form, ...named }: NamedForm,
  controller: Controller,
): Stage {
  const spec = specOf(sums, scalings);
  return { ...named, spec, groups: [{ signals: spec.outputs, form, reads: range(sums.inputs.length) }], controller };
}
