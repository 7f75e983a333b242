// Planned chains: their stages and area, and the time that the planning takes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '#mcmgen/index.js';
import { type Measurement, printTable, runMeasured, type Section, scratch } from '../measure.js';

const DEVICE = '--target series7 --margin 0 --clock 200 --output-width 16';

const CASES = [
  { name: 'down 16', up: 1, down: 16, pass: 0.05, stop: 0.075, attenuation: 80, more: '' },
  { name: 'down 64', up: 1, down: 64, pass: 0.0125, stop: 0.01875, attenuation: 80, more: '' },
  {
    name: '44.1 to 48 kHz',
    up: 160,
    down: 147,
    pass: 20 / 3528,
    stop: 24.1 / 3528,
    attenuation: 100,
    more: '--clocks-per-sample 256',
  },
];

function planned({ up, down, pass, stop, attenuation, more }: (typeof CASES)[number]): Measurement {
  const bands = `--band 0:${pass}:1:0.1dB --band ${stop}:1:0:-${attenuation}dB`;
  const args = `resample ${bands} --interpolate ${up} --decimate ${down} ${DEVICE} ${more} -o out.v --report report.json`;
  const usage = runMeasured(args.split(' ').filter(Boolean));
  return { ...usage, report: JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8')) };
}

const stagesOf = ({ chain }: Report): string =>
  (chain?.stages ?? [])
    .map(({ cic, filter, rates }) => {
      const change = [rates?.interpolate, rates?.decimate].filter((factor) => factor !== 1).join('/') || 1;
      return `${change} (${cic ? `CIC of order ${cic.order}` : `${filter?.taps} taps`})`;
    })
    .join(', ');

export default {
  title: 'Resamplers',
  run() {
    console.log(`16 bits in, 0.1 dB of ripple, \`${DEVICE}\`.\n`);
    printTable(
      ['case', 'stages', 'sites', 'flip-flops', 'RAM bits', 's', 'MB'],
      CASES.map((item) => {
        const { report, cpuSeconds, peakMegabytes } = planned(item);
        const { sites, flipFlops, ramBits = 0 } = report.estimate;
        return [item.name, stagesOf(report), sites, flipFlops, ramBits, ...[cpuSeconds, peakMegabytes].map(Math.round)];
      }),
    );
  },
} satisfies Section;
