// Joins finished cores into one, with one clock, reset and handshake (docs/projects.md).

import type { Subject } from '../bench/bench.js';
import { chainSubject, type EndToEnd, periodOf } from '../bench/chain.js';
import { priced } from '../choose/price.js';
import { slowdownOf } from '../cost/estimate.js';
import { isTimed } from '../forms/request.js';
import { type Assembled, assemble, type Housing, type Link, latencyOf } from '../stream/assemble.js';
import { range, sumOf } from '../support/collections.js';
import { badInput, unmet } from '../support/errors.js';
import { checkFit } from './chain-fit.js';
import { clocksFor } from './chain-pace.js';
import { chainContract } from './describe/chain.js';
import { type Design, lanesIn, lanesOut, type NamedDesign, tested } from './design.js';
import type { ChainFacts } from './facts.js';
import { cascaded } from './response.js';

type ChainHousing = Pick<Housing, 'name' | 'settings'>;

/** Only the last stage with channels counts them. Those before it would do so for nobody. */
function linksOf(stages: readonly NamedDesign[]): Link[] {
  const links = stages.flatMap(({ name, design }) =>
    design.stages.map(({ wiring: _, ...link }) => ({ ...link, name: link.name ? `${name}_${link.name}` : name })),
  );
  const counting = links.findLastIndex(({ controller }) => (controller.channels?.count ?? 1) > 1);
  return links.map((link, at) =>
    at < counting ? { ...link, controller: { ...link.controller, channels: undefined } } : link,
  );
}

function housingOf({ name, settings }: ChainHousing, designs: readonly Design[]): Housing {
  const [{ kind }] = designs;
  const hasRegisters = designs.some(({ netlist }) =>
    netlist.statements.some((statement) => ['register', 'memory'].includes(statement.kind)),
  );
  const isCombinational = !hasRegisters && !isTimed(settings);
  if (isCombinational && (settings.enable || settings.reset))
    throw badInput(
      'option-does-not-apply',
      `${settings.enable ? '--enable' : '--reset'} needs registers, and this chain has none`,
      { help: 'add --pipeline' },
    );
  const isOneKind = [lanesIn(designs[0]), lanesOut(designs[designs.length - 1])].every(
    ([{ format: first }, ...others]) =>
      others.every(({ format }) => format.width === first.width && format.signed === first.signed),
  );
  return { name, settings, options: { interface: kind }, isCombinational, isOneKind: isOneKind && kind === 'axis' };
}

interface Row extends Assembled {
  readonly links: readonly Link[];
}

/** Each stage was scheduled between registers. So one stands before each link of `joints`, unless the clock is met without it. */
function rowOf(housing: Housing, links: readonly Link[], joints: readonly number[]): Row {
  const { settings } = housing;
  const withRegister = (row: readonly Link[], wanted: readonly number[], followsRegister: boolean): Link[] =>
    row.map((link, at) => (wanted.includes(at) ? { ...link, followsRegister } : link));
  if (settings.clock === undefined) {
    const all = withRegister(links, joints, settings.objective === 'delay');
    return { links: all, ...assemble(housing, all) };
  }
  const limit = 1000 / settings.clock / slowdownOf(settings);
  const timed = (row: readonly Link[]): Row & { period: number } => {
    return priced({ ...assemble(housing, row), links: row }, settings, limit);
  };
  const period = slowdownOf(settings) * limit;
  let best = timed(withRegister(links, joints, true));
  for (const joint of joints) {
    const without = timed(withRegister(best.links, [joint], false));
    if (without.period <= Math.max(period, best.period)) best = without;
  }
  if (best.period <= period + 1e-9) return best;
  const mhz = Math.floor(1000 / best.period);
  throw unmet('clock-unreachable', `each stage reaches ${settings.clock} MHz, but the chain only ${mhz} MHz`, {
    help: 'lower --clock',
  });
}

/** How many more fraction bits y has than x. */
export const binaryPointOf = ({ facts }: Design): number => (facts?.chain ?? facts?.scaling)?.binaryPoint ?? 0;

function factsOf(stages: readonly NamedDesign[], subject: Subject, binaryPoint: number): ChainFacts {
  const { core, links } = subject;
  const period = periodOf(subject);
  const waits = links.some(({ controller }) => controller.rhythm.steps > 1);
  let next = 0;
  return {
    stages: stages.map(({ name, design }) => {
      next += design.stages.length;
      return {
        name,
        latency: latencyOf(links.slice(next - design.stages.length, next)),
        inputs: lanesIn(design).map(({ format }) => format),
        outputs: lanesOut(design).map(({ format }) => format),
        ...design.facts,
      };
    }),
    binaryPoint,
    ...period,
    clocks: waits ? clocksFor(core.netlist, period.beatsOut) : 1,
  };
}

/** The stages were built alone, for the same target, clock, reset and interface, and have different names. */
export function chainOf(
  given: ChainHousing,
  stages: readonly NamedDesign[],
  endToEnd: EndToEnd = {},
  binaryPoint = sumOf(stages, ({ design }) => binaryPointOf(design)),
): Design {
  for (const [at, stage] of stages.entries()) checkFit(stages.slice(0, at), stage);
  const designs = stages.map(({ design }) => design);
  const joints = range(designs.length - 1).map((at) => sumOf(designs.slice(0, at + 1), (one) => one.stages.length));
  const { links, ...core } = rowOf(housingOf(given, designs), linksOf(stages), joints);
  const parts = designs.map(({ subject, model }) => ({ subject: subject as Subject, model }));
  const subject = chainSubject({ core, links }, parts, endToEnd);
  const [chain, timing] = [factsOf(stages, subject, binaryPoint), { kind: core.kind, latency: latencyOf(links) }];
  return {
    netlist: core.netlist,
    ...timing,
    stages: links.map((link, at) => ({ ...link, wiring: core.wirings[at] })),
    joined: stages,
    contract: chainContract(stages, chain, timing, given.settings),
    blocks: designs.flatMap(({ blocks }) => blocks),
    ...tested(subject, designs[0].model),
    response: designs.some(({ response }) => response)
      ? () => cascaded(stages.map(({ name, design }) => ({ name, response: design.response?.() })))
      : undefined,
    negatedOutputs: designs[designs.length - 1].negatedOutputs,
    facts: { chain },
    notes: stages.flatMap(({ name, design }) => (design.notes ?? []).map((note) => `stage ${name}: ${note}`)),
  };
}
