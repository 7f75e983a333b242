// Lines that the headers of several cores share.

import type { CoreRequest } from '../../forms/request.js';
import { countNodes } from '../../graph/graph.js';
import { describeSum } from '../../graph/labels.js';
import { ceilLog2 } from '../../numeric/bigint.js';
import type { Block } from '../../optimizers/solve.js';
import { inputNames, isSwitchable, outputNames, type Problem } from '../../problem/problem.js';
import { interfaceOf } from '../../stream/assemble.js';
import { sumOf } from '../../support/collections.js';
import { counted, wrap } from '../../support/text.js';

export const CONTRACT_WIDTH = 97;

/** The sentences that are not empty, in lines. Only a sentence that is longer than a line is split. */
export const paragraph = (sentences: readonly string[]): string[] =>
  wrap(
    sentences.flatMap((sentence) => wrap(sentence.split(' '), ' ', CONTRACT_WIDTH)),
    ' ',
    CONTRACT_WIDTH,
  );

export function describeTiming(
  latency: number,
  { settings, options }: Pick<CoreRequest, 'settings' | 'options'>,
): string[] {
  const isAxis = interfaceOf({ options }) !== 'plain';
  return [
    options.interface === 'axis' ? 'AXI4-Stream: one result for each sample, with its tlast.' : '',
    options.interface === 'axis-video' ? 'AXI4-Stream video: one result for each pixel, with its tuser and tlast.' : '',
    `Latency ${counted(latency, settings.enable ? 'enabled clock' : 'clock')}${isAxis ? ' without back-pressure' : ''}.`,
  ];
}

export const SEL_FOR_A_FRAME = 'sel is taken with the first pixel of a frame, and holds for that frame.';

export const addersIn = (blocks: readonly Block[]): number => sumOf(blocks, ({ graph }) => countNodes(graph, 'add'));

export const describeUnusedSel = (configurations: number): string[] =>
  2 ** ceilLog2(configurations) > configurations
    ? [`A sel above ${configurations - 1} acts as ${configurations - 1}.`]
    : [];

/** `y0 = 3*x, y1 = 21*x`, for each configuration. */
export function describeEquations(problem: Problem): string[] {
  const [names, outputs] = [inputNames(problem), outputNames(problem)];
  return problem.matrices.flatMap((matrix, configuration) => {
    const sums = matrix.map(
      (row, output) => `${outputs[output]} = ${describeSum(row.map((weight, at) => [weight, names[at]]))}`,
    );
    const lines =
      names.length === 1
        ? wrap(sums, ', ', CONTRACT_WIDTH)
        : sums.flatMap((sum) => wrap(sum.split(/ (?=[-+] )/), ' ', CONTRACT_WIDTH));
    return isSwitchable(problem) ? lines.map((line) => `sel = ${configuration}: ${line}`) : lines;
  });
}
