// CIC filters and Goertzel banks: what pruning, spare clocks and each kind of multiplier save.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { areaOf, type Measurement, printTable, runMeasured, type Section, scratch } from '../measure.js';

function built(command: string): Measurement {
  const usage = runMeasured(`${command} -o out.v --report report.json`.split(' ').filter(Boolean));
  return { ...usage, report: JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8')) };
}

const CIC_CASES = [
  '--order 5 --decimate 64 --output-width 18 --round half-up',
  '--order 5 --decimate 64 --output-width 18',
  '--order 5 --decimate 64 --output-width 18 --clocks-per-sample 5',
  '--order 5 --interpolate 64 --output-width 18',
  '--order 8 --decimate 8192 --comb-delay 2 --output-width 24',
];

function cic(): void {
  const device = '--target series7 --clock 200';
  console.log(`\`mcmgen cic ${device}\`, 16-bit x. Area is the estimate: LUT sites and half the flip-flops.\n`);
  printTable(
    ['options', 'bits of the integrators', 'area', 'processor s'],
    CIC_CASES.map((options) => {
      const run = built(`cic ${options} ${device}`);
      return [`\`${options}\``, `${run.report.cic?.integratorBits.join(' ')}`, areaOf(run), run.cpuSeconds];
    }),
  );
}

function dct(): void {
  const options = '--dct --length 8 --bins 0,1,2,3,4,5,6,7 --clocks-per-sample 8 --output-shift 2 --target series7';
  console.log(`\`mcmgen goertzel ${options}\`, by the estimate.\n`);
  const runs = ['multiplier', 'remb', 'chen-chang', 'auto'].map((name) => ({
    name,
    ...built(`goertzel ${options} --algorithm ${name}`),
  }));
  printTable(
    ['--algorithm', 'area', 'against multiplier', 'processor s'],
    runs.map((run) => [run.name, areaOf(run), areaOf(run) / areaOf(runs[0]), run.cpuSeconds]),
  );
}

export default {
  title: 'CIC filters and Goertzel banks',
  run() {
    cic();
    dct();
  },
} satisfies Section;
