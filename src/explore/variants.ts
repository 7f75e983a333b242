// The options by which the designs differ. What the user has given does not vary.

import type { Registry } from '../optimizers/registry.js';
import { resolveSettings } from '../options/resolve.js';
import { WITH_CONSTANTS } from '../options/spec.js';
import { type CompileOptions, OPTIONS } from '../options/table.js';
import { leastDepths } from '../problem/bounds.js';
import type { Problem } from '../problem/problem.js';
import type { Report } from '../report/report.js';
import { maxOf, range, unique } from '../support/collections.js';
import { targetNamed } from '../targets/index.js';

export type Variant = Pick<
  CompileOptions,
  | 'clock'
  | 'pipeline'
  | 'addersPerStage'
  | 'maxDepth'
  | 'structure'
  | 'ternary'
  | 'primitives'
  | 'round'
  | 'maxError'
  | 'algorithm'
  | 'effort'
>;

/** With a register after every adder, and with none; one of them may not apply. */
export function plainVariants({ core = 'synth', clock, latency, pipeline, structure }: CompileOptions): Variant[] {
  const hasForms = core === 'fir' || core === 'conv2d';
  const either: Variant = hasForms && structure === undefined && clock === undefined ? { structure: 'auto' } : {};
  return pipeline || (clock ?? latency) !== undefined ? [either] : [either, { ...either, pipeline: true }];
}

const MOST_CLOCKS = 8;

/** Round rates between the two, and the highest. Those that tell most come first, in case the time runs out. */
export function clocksBetween(lowest: number, highest: number): number[] {
  if (highest <= lowest) return [];
  const power = Math.max(1, 10 ** Math.floor(Math.log10((highest - lowest) / MOST_CLOCKS)));
  const steps = [1, 2, 2.5, 5, 10].map((factor) => factor * power).filter(Number.isInteger);
  const step = steps.find((one) => (highest - lowest) / one <= MOST_CLOCKS) as number;
  const first = Math.floor(lowest / step) + 1;
  const rates = range(Math.ceil(highest / step) - first).map((at) => (first + at) * step);
  const coarseness = (at: number): number => (at + 1) & -(at + 1);
  const order = [...rates.keys()].sort((a, b) => coarseness(b) - coarseness(a));
  return order.map((at) => rates[at]).toSpliced(1, 0, highest);
}

/** The adders that only this family of devices has, if it has any. */
export function deviceVariant(given: CompileOptions, { target: name }: Report): Variant | undefined {
  const { hasPrimitives, wordsPerAdder } = targetNamed(name);
  const variant = {
    ...(!given.ternary && (hasPrimitives || wordsPerAdder === 3) && { ternary: true }),
    ...(!given.primitives && hasPrimitives && { primitives: true }),
  };
  return Object.keys(variant).length > 0 ? variant : undefined;
}

export const FAITHFUL: Variant = { round: 'faithful' };

/** In last bits of y. A chain has none from end to end, unless `resample` planned it. */
export const errorBoundOf = ({ scaling, resample }: Report): number => (resample ?? scaling)?.maxError ?? 0;

/** Where y is rounded. */
export function roundingVariants({ core = 'synth', round, maxError }: CompileOptions, report: Report): Variant[] {
  if (errorBoundOf(report) === 0 || (round ?? maxError) !== undefined) return [];
  // The other commands are faithful by default.
  const rounded: Variant[] = WITH_CONSTANTS.includes(core) ? [FAITHFUL, { round: 'half-up' }] : [];
  return [...rounded, { maxError: 2 }, { maxError: 4 }];
}

/** Depth limits and kinds of pipeline, as the published algorithms take them. */
export function depthVariants(problem: Problem, given: CompileOptions): Variant[] {
  const least = maxOf(leastDepths(problem, resolveSettings({ ...given, pipeline: true })), (depth) => depth);
  const depths = given.maxDepth === undefined ? [{}, { maxDepth: least }, { maxDepth: least + 1 }] : [{}];
  const sparse = given.addersPerStage === undefined && least > 1 ? [{ pipeline: true, addersPerStage: 2 }] : [];
  return [...depths.flatMap((depth) => plainVariants(given).map((plain) => ({ ...plain, ...depth }))), ...sparse];
}

/** The algorithms that fit `variant`. `search` is left to `auto`, which runs it. */
export function algorithmVariants(
  registry: Registry,
  problem: Problem,
  given: CompileOptions,
  variant: Variant,
): Variant[] {
  const { clock, latency, ...untimed } = { ...given, ...variant };
  const names = registry.fitting(problem, resolveSettings(untimed)).map(({ name }) => name);
  return unique(names)
    .filter((name) => (given.algorithm === undefined ? name !== 'search' : name === given.algorithm))
    .map((algorithm) => (algorithm === 'auto' || given.algorithm ? variant : { ...variant, algorithm }));
}

/** `given` with `variant`, less the options that belong to other algorithms than the variant's. */
export function optionsOf(given: CompileOptions, variant: Variant): CompileOptions {
  const methods = [variant.algorithm, ...(given.passes ?? [])];
  const foreign = OPTIONS.filter((spec) => variant.algorithm && spec.methods?.every((name) => !methods.includes(name)));
  return { ...given, ...variant, ...Object.fromEntries(foreign.map(({ key }) => [key, undefined])) };
}
