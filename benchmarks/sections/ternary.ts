import { lowpass } from '../filters.js';
import { dct } from '../matrices.js';
import { areaOf, type Measurement, measure, printTable, randomConstants, type Section } from '../measure.js';

const CELLS = '--target series7 --primitives --input-width 12';

const CASES = [
  { name: 'low-pass, 41 taps', constants: lowpass(41, 0.11), args: '', published: 'rpag' },
  { name: '6 random of 24 bits', constants: randomConstants(6, 24, 1), args: '', published: 'rpag' },
  { name: 'DCT-II 8', constants: dct(8), args: '--matrix', published: 'cse' },
];

const MEASURES = [
  { name: 'adders', args: '--objective adders', of: ({ report }: Measurement): number => report.adders },
  { name: 'area', args: CELLS, of: areaOf },
  { name: 'area, pipelined', args: `${CELLS} --pipeline`, of: areaOf },
];

export default {
  title: 'Three-input adders',
  run() {
    console.log(`Area is the estimate's LUT sites and half its flip-flops, with ${CELLS}.\n`);
    printTable(
      ['problem', 'counted', 'two inputs', 'ternary rpag or cse', '--ternary'],
      CASES.flatMap(({ name, constants, args, published }) =>
        MEASURES.map((counted) => [
          name,
          counted.name,
          ...['', `--ternary --algorithm ${published}`, '--ternary'].map((method) =>
            Math.round(counted.of(measure(constants, `${args} ${counted.args} ${method}`))),
          ),
        ]),
      ),
    );
  },
} satisfies Section;
