// An exploration as text: the picks, and then a table.

import { alignColumns, counted, printable } from '../support/text.js';
import { targetNamed } from '../targets/index.js';
import type { Exploration, ExploredDesign } from './explore.js';
import { isPlain } from './front.js';
import { errorBoundOf } from './variants.js';

export const letterOf = (pick: number): string => String.fromCharCode('A'.charCodeAt(0) + pick);

export function describeArea([{ report }]: readonly ExploredDesign[]): string {
  const unit = targetNamed(report.target).areaUnit;
  return report.estimate.ramBits ? `${unit}, with RAM at its size in those` : unit;
}

export const errorOf = ({ report }: ExploredDesign): number => Math.ceil(100 * errorBoundOf(report)) / 100;

/** `area 410, 250 MHz, latency 4`. */
export function describeDesign(design: ExploredDesign): string {
  const { estimate, latency } = design.report;
  const cells = estimate.area === undefined ? `${counted(estimate.luts, 'LUT')}, ` : '';
  const error = errorOf(design) > 0 ? `, error at most ${errorOf(design)}` : '';
  return `area ${design.area} (${cells}${counted(estimate.flipFlops, 'flip-flop')}), ${Math.floor(estimate.mhz)} MHz, latency ${latency}${error}`;
}

export const alsoText = ({ matchedBy }: ExploredDesign): string =>
  matchedBy.length > 0 ? `(also ${matchedBy.join(', ')})` : '';

/** The heading, then the figures of each design. */
export function figureRows(designs: readonly ExploredDesign[]): string[][] {
  const isAsic = designs[0].report.estimate.area !== undefined;
  const columns: [string, (design: ExploredDesign) => number | string, boolean?][] = [
    isAsic ? ['area', ({ area }) => area] : ['LUTs', ({ report }) => report.estimate.luts],
    ['FFs', ({ report }) => report.estimate.flipFlops],
    ['delay/ns', ({ report }) => report.estimate.delayNs.toFixed(2)],
    ['latency', ({ report }) => report.latency],
    ['adders', ({ report }) => report.adders],
    ['muxes', ({ report }) => report.multiplexers, designs.some(({ report }) => report.multiplexers > 0)],
    ['depth', ({ report }) => report.depth],
    ['area', ({ area }) => area, !isAsic],
    ['MHz', ({ report }) => Math.floor(report.estimate.mhz)],
    ['error', (design) => errorOf(design).toFixed(2), designs.some((design) => errorOf(design) > 0)],
  ];
  const shown = columns.filter(([, , isShown = true]) => isShown);
  return [shown.map(([name]) => name), ...designs.map((design) => shown.map(([, figure]) => String(figure(design))))];
}

export const FRONT_KEY = 'no smaller design is within 5% as fast, as exact, and asks no more of you';

export function printTable({ designs: all, picks }: Exploration, showsAll = false): string {
  const isPicked = (design: ExploredDesign): boolean => picks.some((pick) => pick.design === design);
  const designs = all.filter((design) => showsAll || isPicked(design) || (design.isOnFront && isPlain(design)));
  const figures = figureRows(designs);
  const widths = figures[0].map((_, column) => Math.max(...figures.map((row) => row[column].length)));
  const rows = figures.map((row, at) => [
    designs[at - 1]?.isOnFront ? '*' : ' ',
    ...row.map((figure, column) => figure.padStart(widths[column])),
    at === 0 ? 'options' : `${designs[at - 1].flags} ${alsoText(designs[at - 1])}`.trim(),
  ]);
  const hidden = all.length - designs.length;
  return `${[
    ...picks.flatMap(({ label, reason, design }, at) => [
      `${letterOf(at)}  ${label}: ${reason}`,
      `   ${describeDesign(design)}`,
      `   ${design.command}`,
      '',
    ]),
    ...alignColumns(rows, '  '),
    '',
    `Estimates for ${all[0].report.target}. The area is ${describeArea(all)}.`,
    `A star: ${FRONT_KEY}.`,
    ...(hidden > 0 ? [`--all or -o FILE.html shows ${counted(hidden, 'more design')}.`] : []),
  ]
    .map(printable)
    .join('\n')}\n`;
}
