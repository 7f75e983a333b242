// What the header of a chain says.

import { hasSel } from '../../bench/chain.js';
import type { Interface } from '../../stream/shell.js';
import type { Settings } from '../../support/settings.js';
import { counted } from '../../support/text.js';
import { type Design, lanesOut, type NamedDesign } from '../design.js';
import type { ChainFacts } from '../facts.js';
import { paragraph } from './header.js';
import { describeBinaryPoint } from './scaling.js';
import { describeWords } from './words.js';

function describePace({ beatsIn, beatsOut, clocks }: ChainFacts, kind: Interface): string {
  if (kind !== 'axis') return kind === 'plain' ? '' : 'AXI4-Stream video.';
  const time =
    clocks === undefined ? '' : `, which takes ${counted(Number(clocks.toPrecision(6)), 'clock')} without a stall`;
  return `AXI4-Stream: ${counted(beatsIn, 'beat')} in and ${beatsOut} out make a period${time}.`;
}

export function chainContract(
  stages: readonly NamedDesign[],
  facts: ChainFacts,
  { kind, latency }: Pick<Design, 'kind' | 'latency'>,
  settings: Settings,
): string[] {
  return [
    ...paragraph([
      stages.length > 1
        ? `A chain of ${stages.map(({ name }) => name).join(', ')}: the y of each stage is the x of the next.`
        : '',
      describePace(facts, kind),
      describeBinaryPoint(facts.binaryPoint),
      ...stages
        .filter(({ design }, at) => at > 0 && hasSel(design.netlist))
        .map(
          ({ name }) =>
            `Stage ${name} reads sel when it takes its own beats, so a change acts on samples that are on their way.`,
        ),
      `Latency ${counted(latency, settings.enable ? 'enabled clock' : 'clock')}${kind === 'plain' ? '' : ', where no stage waits for the next'}.`,
    ]),
    ...stages.flatMap(({ name, design }) => [
      `Stage ${name}, whose y is ${describeWords(lanesOut(design).map(({ format }) => format))}:`,
      ...design.contract.map((line) => `  ${line}`),
    ]),
  ];
}
