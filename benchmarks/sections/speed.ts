// This build against another under a clock: npm run bench -- speed --peer mcmgen=FOLDER
import { groupBy } from '#mcmgen/support/collections.js';
import { type Measurement, meanOf, measure, printTable, type Section, THIS_BUILD } from '../measure.js';
import { SPEED_CASES, type SpeedCase } from '../speed-cases.js';

interface Comparison {
  readonly item: SpeedCase;
  readonly theirs: Measurement;
  readonly ours: Measurement;
  /** This build at `--effort fast`, with the clock and without. */
  readonly fast: Measurement;
  readonly unclocked: Measurement;
}

/** The runs follow each other, so that a slow minute of the machine meets them all. */
function compare(item: SpeedCase, other: string): Comparison {
  const { constants, args, command, mhz } = item;
  const run = (more: string, build = THIS_BUILD): Measurement =>
    measure(constants, `${args} --jobs 1 ${more}`, command, build);
  return {
    item,
    theirs: run(`--clock ${mhz}`, other),
    ours: run(`--clock ${mhz}`),
    fast: run(`--clock ${mhz} --effort fast`),
    unclocked: run('--effort fast'),
  };
}

function areaOn({ args }: SpeedCase, { report: { estimate } }: Measurement): number {
  return estimate.sites + (args.includes('ice40') ? 0 : estimate.flipFlops / 2);
}

const ratios = (some: readonly Comparison[]): (number | string)[] => [
  meanOf(some, ({ ours, theirs }) => ours.cpuSeconds / theirs.cpuSeconds),
  meanOf(some, ({ item, ours, theirs }) => areaOn(item, ours) / areaOn(item, theirs)).toFixed(3),
  meanOf(some, ({ fast, unclocked }) => fast.cpuSeconds / unclocked.cpuSeconds),
  meanOf(some, ({ item, fast, ours }) => areaOn(item, fast) / areaOn(item, ours)).toFixed(3),
];

export default {
  title: 'Speed under a clock',
  run({ peers: { mcmgen: other } }) {
    if (other === undefined) return console.log('Name the folder of a built mcmgen with --peer mcmgen=FOLDER.\n');
    console.log(
      "Processor time of the whole process, with `--jobs 1`. Area is each build's estimate: logic cells on iCE40,",
    );
    console.log(
      'and otherwise LUT sites and half the flip-flops. Time and area are this build over the other. The last columns',
    );
    console.log(
      'are of this build at `--effort fast`: its time over that without the clock, and its area over that at normal effort.\n',
    );
    const all = SPEED_CASES.map((item) => compare(item, other));
    printTable(
      ['kind', 'core', 'target', 'MHz', 'other, s', 'this, s', 'time', 'area', 'fast: time', 'fast: area'],
      [
        ...all.map((one) => {
          const { kind, name, args, mhz } = one.item;
          return [kind, name, args.split(' ')[1], mhz, one.theirs.cpuSeconds, one.ours.cpuSeconds, ...ratios([one])];
        }),
        ...[...groupBy(all, ({ item }) => item.kind), ['all', all] as const].map(([kind, some]) => [
          kind,
          'mean',
          ...['', '', '', ''],
          ...ratios(some),
        ]),
      ],
    );
  },
} satisfies Section;
