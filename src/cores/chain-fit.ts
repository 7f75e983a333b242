// Which cores can stand in a row (docs/projects.md).

import type { Subject } from '../bench/bench.js';
import { hasSel, restsAtZero } from '../bench/chain.js';
import { rangeOf } from '../numeric/word.js';
import { readingsOf, valuesOf } from '../spec/spec.js';
import { maxOf } from '../support/collections.js';
import { badInput } from '../support/errors.js';
import { counted } from '../support/text.js';
import { describeWords } from './describe/words.js';
import { type Design, lanesIn, lanesOut, leavesOf, type NamedDesign } from './design.js';

/** Its results depend on more than the beat that they come with. */
export const remembers = ({ stages }: Design): boolean =>
  stages.some(
    ({ spec, controller, wiring }) =>
      controller.rhythm.steps > 1 ||
      controller.rhythm.beatsPerGive > 1 ||
      wiring.front.wiring?.kind !== 'steps' ||
      wiring.front.stages > 0 ||
      spec.equations.flatMap(readingsOf).some(({ delay }) => delay > 0),
  );

const channelsOf = (leaf?: Design): number =>
  maxOf(leaf?.stages ?? [], ({ controller }) => controller.channels?.count ?? 1, 1);

/** Each bin of a Goertzel bank leaves as a channel of its own. */
const channelsInto = (leaf?: Design): number => leaf?.facts?.goertzel?.channels ?? channelsOf(leaf);

/** The streams that come in turn after these stages. A stage without a memory leaves them as they are. */
export const channelsAfter = (stages: readonly NamedDesign[]): number =>
  channelsOf(
    stages.flatMap(({ design }) => leavesOf(design)).findLast((leaf) => remembers(leaf) || channelsOf(leaf) > 1),
  );

const misfit = (before: NamedDesign, after: NamedDesign, fault: string, help?: string): Error =>
  badInput('stages-do-not-fit', `stage ${after.name} cannot follow stage ${before.name}: ${fault}`, { help });

/** Refuses a core that cannot be stage number `at`, whatever stands beside it. */
function checkAlone({ name, design }: NamedDesign, at: number): void {
  const refused = (fault: string, help?: string): Error => badInput('bad-stage', `stage ${name} ${fault}`, { help });
  if (design.modules) throw refused('is several modules, and a chain is one', 'leave out --partial');
  if (!design.subject) throw refused('has a port to load its tables, which a chain has not', 'build it by itself');
  if (design.stages[0].wiring.front.wiring?.kind === 'raster' && design.kind !== 'axis-video')
    throw refused('needs the marks of frames and lines', 'use --interface axis-video');
  if (at > 0 && hasSel(design.netlist) && design.kind !== 'axis')
    throw refused('has --configs, which only the first stage may have here', 'use --interface axis');
}

function checkWords(before: NamedDesign, after: NamedDesign): void {
  const [given, taken] = [lanesOut(before.design), lanesIn(after.design)];
  if (given.length !== taken.length)
    throw misfit(before, after, `it takes ${counted(taken.length, 'word')} in a beat, and gets ${given.length}`);
  for (const [at, { name, format }] of given.entries()) {
    const [values, room] = [rangeOf(format), valuesOf(taken[at])];
    if (values.min < room.min || values.max > room.max)
      throw misfit(
        before,
        after,
        `its ${taken[at].name} is ${describeWords([taken[at].format])}; it gets ${name} of ${describeWords([format])}`,
        `leave the format of its input to the chain, or give stage ${before.name} an --output-width`,
      );
  }
}

function checkFrames(earlier: readonly NamedDesign[], after: NamedDesign): void {
  const [before, wiring] = [
    earlier.findLast(({ design }) => design.facts?.video),
    after.design.stages[0].wiring.front.wiring,
  ];
  if (!before?.design.facts?.video || wiring?.kind !== 'raster') return;
  const [{ outputWidth, outputHeight }, { width, height }] = [before.design.facts.video, wiring.image];
  if (width !== outputWidth) throw misfit(before, after, `it takes lines of ${width} pixels, and gets ${outputWidth}`);
  if (height !== undefined && height !== (outputHeight ?? height))
    throw misfit(before, after, `it takes frames of ${height} lines, and gets ${outputHeight}`);
}

/** Throws unless `stage` can follow all of `earlier`. */
export function checkFit(earlier: readonly NamedDesign[], stage: NamedDesign): void {
  checkAlone(stage, earlier.length);
  const [before, { design }] = [earlier.at(-1), stage];
  if (!before) return;
  if (design.kind !== before.design.kind)
    throw misfit(before, stage, `its interface is ${design.kind}, and not ${before.design.kind}`);
  const switched = hasSel(design.netlist) && earlier.find((one) => hasSel(one.design.netlist));
  if (switched) throw misfit(switched, stage, 'both have --configs, and a chain has one port sel');
  checkWords(before, stage);
  checkFrames(earlier, stage);
  if (!remembers(design)) return;
  const [given, taken] = [channelsAfter(earlier), channelsInto(leavesOf(design).find(remembers))];
  const shaping = earlier.findLast((one) => remembers(one.design));
  if (shaping && taken !== given)
    throw misfit(shaping, stage, `it takes ${counted(taken, 'channel')}, and gets ${given}`);
  const restless = design.kind === 'plain' && earlier.find((one) => !restsAtZero(one.design.subject as Subject));
  if (restless)
    throw misfit(
      restless,
      stage,
      `on plain ports it would take for samples what stage ${restless.name} gives before its first result, which is not 0`,
      'use --interface axis, or move the bias to a later stage',
    );
}
