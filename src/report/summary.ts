// The report in a few lines, as the command line prints it.

import { describeWords } from '../cores/describe/words.js';
import { counted } from '../support/text.js';
import { describeActivity } from './activity-summary.js';
import { describeCheck, describeDelays, describeEstimate } from './check-summary.js';
import { describeChoices, describeFacts } from './core-summary.js';
import type { Report } from './report.js';

function describeProof({ lowerBound, boundConditions, provenOptimal, proofConditions }: Report): string {
  const [bound, proof] = [boundConditions, proofConditions].map((conditions) =>
    conditions.length > 0 ? ` among graphs with ${conditions.join(' and ')}` : '',
  );
  if (!provenOptimal) return `lower bound ${lowerBound}${bound}`;
  return `lower bound ${lowerBound}${bound === proof ? '' : bound}, proven optimal${proof}`;
}

/** What concerns the search. */
function describeSearch(report: Report): string[] {
  const { adders, csdAdders } = report;
  const counts = (
    [
      ['register', report.registers],
      ['multiplexer', report.multiplexers],
      ['table', report.tables],
      ['multiplier', report.multipliers],
    ] as const
  )
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun));
  const isAdderGraph = report.tables + report.multipliers === 0 && csdAdders > 0;
  return [
    `multiplier blocks by ${report.algorithm}: ${[counted(adders, 'adder'), ...counts].join(', ')}, depth ${report.depth}`,
    ...(isAdderGraph ? [`${describeProof(report)}; CSD takes ${counted(csdAdders, 'adder')}`] : []),
    ...describeChoices(report),
  ];
}

export function summarize(report: Report, isVerbose = false): string[] {
  const { words, estimate: size, negatedOutputs } = report;
  const lines = [
    ...describeFacts(report),
    ...(isVerbose ? describeSearch(report) : []),
    `estimate for ${report.target}: ${describeEstimate(size)}`,
    `latency ${counted(report.latency, 'clock')}, at up to ${Math.floor(size.mhz)} MHz; ${describeDelays(size)}`,
    ...(report.activity ? [describeActivity(report.activity)] : []),
    ...(report.check ? describeCheck(report.check) : []),
    ...(negatedOutputs.length > 0
      ? [`${counted(negatedOutputs.length, 'output')} negated; the HDL header and the report name them`]
      : []),
    ...(report.timeLimitReached ? ['--time-limit cut the search short, so another run may differ'] : []),
  ];
  return [
    `${report.entity}: x is ${describeWords(words.inputs)}; y is ${describeWords(words.outputs)}`,
    ...lines.map((line) => `  ${line}`),
  ];
}
