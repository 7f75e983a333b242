// Whole filters: the design space of Moeller's thesis (2017, chapter 6), and the time that a long filter takes.
import { lowpass } from '../filters.js';
import { type Measurement, measure, printTable, randomConstants, type Section } from '../measure.js';

/**
 * Taps 0 to 20 of the ten symmetric filters of Table E.1: MIRZAEI10_41, then alt1 to alt9. The table gives tap 3 of alt3
 * as -2612 and its mirror as -1144, which is the value that fits the stop band.
 */
const HALVES = [
  '157 100 -264 -147 430 135 -666 -31 960 -217 -1298 675 1648 -1463 -1977 2841 2245 -5779 -2422 19057 32768',
  '1421 -940 -1338 -1966 -2679 -3323 -3738 -3750 -3200 -1960 50 2841 6350 10431 14866 19378 23659 27394 30297 32137 32768',
  '-881 843 1169 1568 1780 1582 840 -454 -2124 -3825 -5080 -5364 -4218 -1370 3173 9082 15725 22263 27783 31472 32768',
  '546 -808 -1027 -1144 -845 -26 1139 2210 2622 1923 21 -2634 -5087 -6109 -4599 -24 7279 16074 24494 30560 32768',
  '-350 769 860 690 21 -929 -1580 -1331 -12 1830 3063 2566 14 -3623 -6238 -5483 -15 9559 20605 29412 32768',
  '226 -724 -679 -262 536 1109 781 -477 -1751 -1760 -8 2436 3407 1332 -3051 -6453 -4878 3478 16332 28043 32768',
  '-142 677 493 -90 -755 -677 347 1325 934 -842 -2193 -1179 1801 3630 1383 -3909 -6759 -1518 11909 26473 32768',
  '81 -627 -313 335 665 2 -945 -693 813 1552 2 -2154 -1582 1888 3714 3 -5913 -4977 7571 24726 32768',
  '-36 576 146 -458 -366 526 716 -474 -1173 226 1707 316 -2272 -1299 2807 3045 -3248 -6705 3538 22825 32768',
  '0 -524 0 464 0 -670 0 942 0 -1306 0 1813 0 -2574 0 3875 0 -6772 0 20800 32768',
];

const mirrored = (half: readonly number[]): number[] => [...half, ...half.toReversed().slice(1)];
const FILTERS = HALVES.map((half) => mirrored(half.split(' ').map(Number)));

/** The name, the filters used, the options, and the slices of Table 6.1, which does not say which filters it fused. */
const DESIGNS: readonly (readonly [string, number, string, number | string])[] = [
  ['fused', 2, '', 848],
  ['fused', 3, '', 911],
  ['fused', 4, '', 968],
  ['fused', 5, '', 1590],
  ['cfglut-kcm', 10, '--algorithm cfglut-kcm', 1108],
  ['cfglut-kcm, online', 1, '--algorithm cfglut-kcm --online --coeff-width 17', '-'],
  ['cfglut-da', 10, '--algorithm cfglut-da', 1071],
  ['partial', 10, '--partial', 640],
  ['multiplier', 10, '--algorithm multiplier', 2647],
];

const PORT_MEGAHERTZ = 100;

function reloadClocks({ report: { reload, partial } }: Measurement): number {
  return partial ? Math.round(partial.loadMicroseconds * PORT_MEGAHERTZ) : (reload?.cycles ?? 1);
}

function designSpace(): void {
  console.log('41 taps, a 16-bit input, `--target virtex6 --pipeline`. LUTs and flip-flops are the estimate.\n');
  printTable(
    [
      'design',
      'filters',
      'LUTs',
      'flip-flops',
      'CFGLUT5',
      'stored bits',
      'reload clocks',
      'published slices',
      's',
      'MB',
    ],
    DESIGNS.map(([name, count, options, published]) => {
      const run = measure(FILTERS.slice(0, count), `--configs ${count} --target virtex6 --pipeline ${options}`, 'fir');
      const { estimate, reload, partial } = run.report;
      const storedBits = partial ? count * partial.bitsPerModule : (reload?.storedBits ?? 0);
      return [
        name,
        count,
        estimate.luts,
        estimate.flipFlops,
        reload?.cfglut5 ?? 0,
        storedBits,
        reloadClocks(run),
        published,
        run.cpuSeconds,
        Math.round(run.peakMegabytes),
      ];
    }),
  );
}

const LONG_TAPS = 512;

function longFilters(): void {
  console.log(`${LONG_TAPS} taps of 16 bits, \`--target series7\`, with a testbench.\n`);
  const sets = [
    ['low-pass', lowpass(LONG_TAPS, 0.11)],
    ['random', randomConstants(LONG_TAPS, 16, 1)],
  ] as const;
  printTable(
    ['taps', 'options', 'LUTs', 'flip-flops', 's', 'MB'],
    sets.flatMap(([name, taps]) =>
      ['', '--pipeline', '--pipeline --structure direct'].map((options) => {
        const { report, cpuSeconds, peakMegabytes } = measure(
          taps,
          `--target series7 --testbench tb.v ${options}`,
          'fir',
        );
        return [name, options, report.estimate.luts, report.estimate.flipFlops, cpuSeconds, Math.round(peakMegabytes)];
      }),
    ),
  );
}

export default {
  title: 'Filters',
  run() {
    designSpace();
    longFilters();
  },
} satisfies Section;
