// Filters at other rates: the forms against each other and against full-rate filters, and the time of a long decimator.
import { lowpass } from '../filters.js';
import { areaOf, measure, printTable, type Section } from '../measure.js';

const DEVICE = '--target series7 --clock 200';

function forms(): void {
  const taps = lowpass(48, 0.1);
  const whole = areaOf(measure(taps, `${DEVICE} --interface axis --effort fast`, 'fir'));
  console.log(
    `48 taps of 16 bits, \`${DEVICE} --effort fast\`. Area is the estimate: LUT sites and half the flip-flops, without RAM.`,
  );
  console.log(`At one sample a clock the filter takes ${whole}.\n`);
  printTable(
    ['options', 'serial taps', 'its RAM bits', 'serial digits'],
    ['--decimate 4', '--decimate 16', '--interpolate 4', '--clocks-per-sample 8', '--clocks-per-sample 48'].map(
      (options) => {
        const [byTaps, byDigits] = ['taps', 'digits'].map((serial) =>
          measure(taps, `${DEVICE} --effort fast ${options} --serial ${serial}`, 'fir'),
        );
        return [`\`${options}\``, areaOf(byTaps), byTaps.report.estimate.ramBits ?? 0, areaOf(byDigits)];
      },
    ),
  );
}

function longDecimator(): void {
  console.log('256 taps of 16 bits, `--decimate 8 --target series7`, with a testbench.\n');
  printTable(
    ['options', 'form', 'area', 's', 'MB'],
    ['--pipeline', '--clock 200'].map((options) => {
      const run = measure(lowpass(256, 0.1), `--decimate 8 --target series7 --testbench tb.v ${options}`, 'fir');
      return [
        `\`${options}\``,
        run.report.rates?.form ?? '',
        areaOf(run),
        run.cpuSeconds,
        Math.round(run.peakMegabytes),
      ];
    }),
  );
}

export default {
  title: 'Rates',
  run() {
    forms();
    longDecimator();
  },
} satisfies Section;
