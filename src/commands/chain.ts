// Builds a chain from the commands of its stages: each alone, on what those before it give, and then all as one core.

import type { Subject } from '../bench/bench.js';
import { type EndToEnd, periodOf } from '../bench/chain.js';
import { chainOf } from '../cores/chain.js';
import { checkFit, remembers } from '../cores/chain-fit.js';
import { type Design, lanesOut, type NamedDesign } from '../cores/design.js';
import type { Source } from '../input/read.js';
import { settingsFor } from '../load.js';
import { dspCount } from '../netlist/netlist.js';
import { INHERITED, OF_STREAM, optionsAmong, takesOption } from '../options/chain-options.js';
import { resolveSettings } from '../options/resolve.js';
import type { CompileOptions } from '../options/table.js';
import { hasRates } from '../spec/rates.js';
import { maxOf, sumOf } from '../support/collections.js';
import { badInput, McmgenError } from '../support/errors.js';
import { counted } from '../support/text.js';
import { describeQuantisation, type StagePlan, type Workshop } from './command.js';
import { clocksAtStart, formatOptions, fracAfter, fracOf, type Passed, passedAfter, spareClocks } from './passed-on.js';

export const stageNames = (plans: readonly StagePlan[]): string[] =>
  plans.map(({ name, options: { core } }, at) => {
    const isAlone = plans.filter((other) => (other.name ?? other.options.core) === core).length === 1;
    return name ?? (isAlone ? core : `${core}${at + 1}`);
  });

async function blaming<T>(stage: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof McmgenError)) throw error;
    throw new McmgenError(error.kind, error.code, `${stage}: ${error.message}`, error);
  }
}

/** One stage by itself. `options` are all that it has; only its reset and its deadline are those of `workshop`. */
export async function buildStage(workshop: Workshop, source: Source, options: StagePlan['options']): Promise<Design> {
  const { reset, deadline } = workshop.settings;
  const settings = { ...resolveSettings(options), reset, deadline };
  const prepared = await workshop.commands[options.core].prepare(source, options, settings);
  const design = await prepared.build({
    ...workshop,
    settings: settingsFor(prepared, settings),
    solve: (problem, wanted, graph = prepared.graph) => workshop.solve(problem, wanted, graph),
    isInChain: true,
  });
  return {
    ...design,
    contract: [...design.contract, ...(prepared.sentences ?? []), ...describeQuantisation(prepared)],
    notes: [...prepared.notes, ...(design.notes ?? [])],
  };
}

/** What the options tell of the interface. A command may yet turn out to need a handshake. */
export function interfaceFor(whole: CompileOptions, plans: readonly StagePlan[]): CompileOptions['interface'] {
  const all = [whole, ...plans.map(({ options }) => options)];
  if (whole.interface) return whole.interface;
  return all.some(({ imageWidth }) => imageWidth !== undefined)
    ? 'axis-video'
    : all.some(hasRates)
      ? 'axis'
      : undefined;
}

function optionsFor(
  whole: CompileOptions,
  { options: own }: StagePlan,
  passed: Passed,
  before?: Design,
): StagePlan['options'] {
  const implied = {
    ...optionsAmong(whole, (key) => INHERITED.includes(key) || key === 'interface' || key === 'dsps'),
    ...passed.options,
    ...(before && formatOptions(lanesOut(before), own)),
    ...(before && own.matrix && { complex: undefined }),
    clocksPerSample: spareClocks(passed, own),
  };
  return {
    ...optionsAmong(implied, (key) => takesOption(own.core, key)),
    ...optionsAmong(own, () => true),
    core: own.core,
    plugins: whole.plugins,
  };
}

/** An input whose binary point is not where a reader of the file would look for it. */
function pointNotes(own: CompileOptions, { options: { inputFrac = 0 } }: Passed, before: string): string[] {
  if (own.inputFrac !== undefined && `${own.inputFrac}` !== `${inputFrac}`)
    return [`it takes its input with ${own.inputFrac} fraction bits, where stage ${before} gives ${inputFrac}`];
  return own.inputFrac === undefined && Number(inputFrac) < 0 && (own.bias ?? own.biasFile) !== undefined
    ? [
        `its bias counts in x times 2^${-inputFrac}, for the bits that were dropped before; --input-frac 0 makes it count in x`,
      ]
    : [];
}

/** What the chain says of its input must not pass a stage by that cannot heed it. Between stages, `checkFit` tells. */
function checkTaken(
  { name, design }: NamedDesign,
  { options: { core } }: StagePlan,
  { options }: Passed,
  before?: NamedDesign,
): void {
  const key = [
    !before && options.complex && 'complex',
    remembers(design) && (options.channels ?? 1) > 1 && 'channels',
  ].find((one) => one && !takesOption(core, one));
  if (key)
    throw badInput(
      'stages-do-not-fit',
      `stage ${name} cannot ${before ? `follow stage ${before.name}` : 'come first'}: ${core} does not take --${key}`,
    );
}

/** An even share of the time that is left. */
function withShareOfTime({ settings, ...workshop }: Workshop, stagesLeft: number): Workshop {
  const [{ deadline }, now] = [settings, Date.now()];
  return { ...workshop, settings: { ...settings, deadline: deadline && now + (deadline - now) / stagesLeft } };
}

/** The stages for `chainOf`. Of `whole`, the options of the chain, it reads those of `OF_CHAIN`. */
export async function buildStages(
  workshop: Workshop,
  whole: CompileOptions,
  plans: readonly StagePlan[],
): Promise<NamedDesign[]> {
  const names = stageNames(plans);
  let kind = interfaceFor(whole, plans);
  const stages: NamedDesign[] = [];
  let dsps = (whole.dsps ?? 0) - sumOf(plans, ({ options }) => options.dsps ?? 0);
  let passed: Passed = {
    options: optionsAmong(whole, (key) => OF_STREAM.includes(key)),
    clocks: clocksAtStart(
      whole,
      plans.map(({ options }) => options),
    ),
  };
  const shared = (): CompileOptions => ({ ...whole, interface: kind, dsps: dsps > 0 ? dsps : undefined });
  for (const [at, plan] of plans.entries())
    await blaming(`stage ${names[at]}`, () => resolveSettings(optionsFor(shared(), plan, passed)));
  for (const [at, plan] of plans.entries()) {
    const [name, before] = [names[at], stages.at(-1)];
    const options = optionsFor(shared(), plan, passed, before?.design);
    const design = await blaming(`stage ${name}${before ? `, after stage ${before.name}` : ''}`, () =>
      buildStage(withShareOfTime(workshop, plans.length - at), plan.source, options),
    );
    if (kind === undefined && design.kind !== 'plain') {
      if (before) return buildStages(workshop, { ...whole, interface: design.kind }, plans);
      kind = design.kind;
    }
    checkTaken({ name, design }, plan, passed, before);
    const notes = [...(design.notes ?? []), ...(before ? pointNotes(plan.options, passed, before.name) : [])];
    checkFit(stages, { name, design });
    stages.push({ name, design: { ...design, notes } });
    if (plan.options.dsps === undefined) dsps -= dspCount(design.netlist);
    passed = passedAfter(stages, options, passed);
  }
  return stages;
}

/** Tells if the stages hold each other up, so that the fastest stream has more clocks for a beat than `whole` allows. */
function paceNotes({ facts }: Design, whole: CompileOptions, stages: readonly NamedDesign[]): string[] {
  const { beatsIn = 1, clocks = 0 } = facts?.chain ?? {};
  let beats = beatsIn;
  const most = maxOf(
    stages,
    ({ design }) => {
      const period = periodOf(design.subject as Subject);
      beats = (beats * period.beatsOut) / period.beatsIn;
      return beats;
    },
    beatsIn,
  );
  const allowed = Math.round(most) * (whole.clocksPerSample ?? 1);
  if (clocks <= allowed) return [];
  return [
    `${counted(beatsIn, 'beat')} in take ${Number(clocks.toPrecision(6))} clocks, and not ${allowed}: a stage is slower, or the stages wait for each other`,
  ];
}

export async function buildChain(
  workshop: Workshop,
  whole: CompileOptions,
  plans: readonly StagePlan[],
  endToEnd?: EndToEnd,
): Promise<Design> {
  const stages = await buildStages(workshop, whole, plans);
  const frac = stages.reduce(
    (bits, { design }, at) => fracAfter(design, plans[at].options.inputFrac ?? bits),
    fracOf(whole.inputFrac),
  );
  const design = chainOf(workshop, stages, endToEnd, frac - fracOf(plans[0].options.inputFrac ?? whole.inputFrac));
  return { ...design, notes: [...(design.notes ?? []), ...paceNotes(design, whole, stages)] };
}
