// Which designs to try, and in what order. Each step builds on what those before it found.
import { rateNamedBy } from '../choose/named-rate.js';
import type { Loaded } from '../load.js';
import type { Registry } from '../optimizers/registry.js';
import type { CompileOptions } from '../options/table.js';
import { minOf } from '../support/collections.js';
import { timedTarget } from '../targets/index.js';
import { frontOf, pointOf, SAME_RATE } from './front.js';
import { balancedOf, picksOf } from './picks.js';
import type { Runner } from './runner.js';
import {
  algorithmVariants,
  clocksBetween,
  depthVariants,
  deviceVariant,
  FAITHFUL,
  plainVariants,
  roundingVariants,
  type Variant,
} from './variants.js';

export interface Plan {
  /** With those that a project file states. */
  readonly given: CompileOptions;
  readonly input?: Loaded;
  readonly registry: Registry;
  /** Every algorithm runs at every depth limit, and the slow ones get a second try. */
  readonly triesAll: boolean;
}

/** For the targets whose clock has no limit. */
const UNREACHABLE_MHZ = 100_000;

/** Shares of the time. A named algorithm gets little at first, so that slow ones do not crowd out quick ones. */
const [CLOCKS_UNTIL, CURVES_UNTIL, FIRST_TRY, SECOND_TRY] = [0.5, 0.75, 1 / 30, 1 / 6];

/** The roundest clock that counts as `rate`. */
const roundClock = (rate: number): number =>
  [50, 10, 5, 1].map((step) => step * Math.floor(rate / step)).find((clock) => SAME_RATE * clock >= rate) ?? rate;

async function highestClock(runner: Runner, clock: number, quick: Variant): Promise<number> {
  const probe = { ...quick, clock };
  await runner.build([probe], { until: CLOCKS_UNTIL });
  return rateNamedBy(runner.errorOf(probe)) ?? (clock === UNREACHABLE_MHZ ? 0 : clock);
}

async function clocksFor(runner: Runner, given: CompileOptions, quick: Variant): Promise<number[]> {
  if (given.clock !== undefined) return [];
  const lowest = minOf(runner.built, ({ report }) => report.estimate.mhz);
  const { mostMhz } = timedTarget({ target: runner.built[0].report.target, speedGrade: given.speedGrade });
  return clocksBetween(lowest, await highestClock(runner, Math.min(Math.floor(mostMhz), UNREACHABLE_MHZ), quick));
}

async function tryAlgorithms(runner: Runner, plan: Plan, reference: Variant, quick: Variant): Promise<void> {
  const { given, input, registry, triesAll } = plan;
  // Most of a filter is not its multiplier block, so other algorithms seldom change its size.
  const isBlock = (given.core ?? 'synth') === 'synth' && !given.complex;
  if (!input || (!triesAll && !(isBlock && given.algorithm === undefined))) return;
  const depths = triesAll ? depthVariants(input.problem, given) : [];
  const rounds = [reference, ...depths].map((variant) =>
    algorithmVariants(registry, input.problem, given, { ...variant, ...quick }),
  );
  for (const each of triesAll ? [FIRST_TRY, SECOND_TRY] : [FIRST_TRY])
    for (const round of rounds) {
      await runner.build(round.filter(({ algorithm }) => algorithm === undefined));
      await runner.build(round, { each });
    }
}

export async function runPlan(runner: Runner, plan: Plan): Promise<void> {
  const { given } = plan;
  const quick: Variant = given.effort === undefined ? { effort: 'fast' } : {};
  const front = () => frontOf(runner.built.map((design) => ({ ...design, ...pointOf(design, given.clock) })));

  const plain = plainVariants(given).map((variant) => ({ ...variant, ...quick }));
  await runner.build(plain);
  if (runner.built.length === 0) {
    if (!runner.isCutShort) throw runner.errorOf(plain[plain.length - 1]);
    return;
  }
  const sweep = (await clocksFor(runner, given, quick)).map((clock) => ({ clock, ...quick }));
  await runner.build(sweep, { until: CLOCKS_UNTIL });

  const [{ report }] = runner.built;
  const [device, roundings] = [deviceVariant(given, report), roundingVariants(given, report)];
  const faithful = roundings.includes(FAITHFUL) ? FAITHFUL : undefined;
  const kinds = [faithful, device, faithful && device && { ...faithful, ...device }].filter((one) => one !== undefined);
  /** The balanced design may run much faster than it was asked to, and the others must keep up with it. */
  function besideBalanced(): Variant[] {
    const { variant, rate } = balancedOf(front());
    const asFast = { ...variant, ...quick, ...(variant.clock !== undefined && { clock: roundClock(rate) }) };
    return [...kinds, ...roundings].map((kind) => ({ ...asFast, ...kind }));
  }
  await runner.build(besideBalanced());
  const curves = [{}, ...kinds].flatMap((kind) => [...sweep, plain[0]].map((timing) => ({ ...timing, ...kind })));
  await runner.build(curves, { until: CURVES_UNTIL });

  const thorough = ({ effort, ...variant }: Variant): Variant => variant;
  await runner.build(picksOf(front(), given.clock).map(({ design }) => thorough(design.variant)));
  await runner.build(besideBalanced());
  await tryAlgorithms(runner, plan, balancedOf(front()).variant, quick);
}
