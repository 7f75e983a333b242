// IIR filters: area against the clock, one multiplier for all, and the time of a build.
import { readFileSync } from 'node:fs';
import { range } from '#mcmgen/support/collections.js';
import { areaOf, measure, printTable, type Section } from '../measure.js';

/** By the bilinear transform. `cutoff` is in cycles a sample. */
function butterworth(order: number, cutoff: number, isHighPass = false): number[][] {
  const warped = Math.tan(Math.PI * cutoff);
  return range(order / 2).map((at) => {
    const damping = 2 * warped * Math.sin((Math.PI * (2 * at + 1)) / (2 * order));
    const b = isHighPass ? [1, -2, 1] : [1, 2, 1].map((weight) => weight * warped ** 2);
    const a = [1 + damping + warped ** 2, 2 * warped ** 2 - 2, 1 - damping + warped ** 2];
    return [...b, ...a].map((value) => value / a[0]);
  });
}

const FILTERS = {
  'low-pass of order 2 at 0.12': butterworth(2, 0.12),
  'low-pass of order 6 at 0.12': butterworth(6, 0.12),
  'high-pass of order 2, 20 Hz at 192 kHz': butterworth(2, 20 / 192_000, true),
};

function clocks(): void {
  console.log('Butterworth filters, 16-bit x, faithful, `--target series7 --margin 0`.');
  console.log('Area is the estimate: LUT sites and half the flip-flops.\n');
  printTable(
    ['filter', '--clock', 'area', 'look-ahead', 'proved error', 'processor s', 'MB'],
    Object.entries(FILTERS).flatMap(([name, sections]) =>
      [120, 200].map((clock) => {
        const run = measure(sections, `--target series7 --margin 0 --clock ${clock}`, 'iir');
        const { iir, scaling } = run.report;
        const lookAhead = iir?.links.some((link) => link.lookAhead > 0) ? 'yes' : 'no';
        const usage = [run.cpuSeconds, Math.round(run.peakMegabytes)];
        return [name, clock, areaOf(run), lookAhead, `${scaling?.maxError}`, ...usage];
      }),
    ),
  );
}

function equaliser(): void {
  const bands = readFileSync(new URL('../../examples/equaliser/bands.txt', import.meta.url), 'utf8').split('\n');
  const options = '--channels 2 --target ice40 --clock 12.288 --reset sync --output-width 16';
  console.log(`The equaliser of examples/, \`${options}\`, by the estimate.\n`);
  printTable(
    ['--clocks-per-sample', 'logic cells', 'block RAMs', 'bits a clock'],
    [1, 50, 128, 512].map((count) => {
      const { estimate, iir } = measure(bands, `${options} --clocks-per-sample ${count}`, 'iir').report;
      return [count, estimate.sites, estimate.blockRams ?? 0, iir?.digitBits ?? 'all'];
    }),
  );
}

export default {
  title: 'IIR filters',
  run() {
    clocks();
    equaliser();
  },
} satisfies Section;
