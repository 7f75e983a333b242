// `--help` explains the options that most users need, and only names the others. `--help-all` explains them all.
import { type Command, Help, Option } from 'commander';
import { groupBy } from '../support/collections.js';
import { wrap } from '../support/text.js';

const INPUT = ['--coeffs', '--input-width', '--unsigned', '--coeff-width'];
const HARDWARE = [
  '--target',
  '--clock',
  '--latency',
  '--reset',
  '--interface',
  '--output-width',
  '--round',
  '--effort',
];
const FILES = ['--check', '--output', '--testbench', '--report'];
const BUILD = [...INPUT, ...HARDWARE, '--keep-scale', '--overflow', ...FILES];
/** Of the commands that choose their own words. */
const PROVED = [
  '--input-width',
  '--unsigned',
  '--target',
  '--clock',
  '--reset',
  '--output-width',
  '--output-shift',
  '--max-error',
  '--channels',
  '--clocks-per-sample',
  ...FILES,
];

/** By command. */
const COMMON: Readonly<Record<string, readonly string[]>> = {
  synth: [...BUILD, '--matrix', '--configs'],
  fir: [...BUILD, '--decimate', '--interpolate', '--channels', '--clocks-per-sample'],
  conv2d: [...BUILD, '--image-width', '--image-height', '--border', '--planes'],
  iir: [...PROVED, '--coeffs', '--feedback', '--interface', '--effort'],
  cic: [...PROVED, '--order', '--decimate', '--interpolate', '--comb-delay'],
  resample: [...PROVED, '--band', '--sample-rate', '--decimate', '--interpolate', '--effort'],
  goertzel: [...PROVED, '--length', '--bins', '--dct', '--effort'],
  net: [...INPUT, ...HARDWARE, ...FILES, '--input-frac', '--output-tensor', '--argmax'],
  build: ['--target', '--clock', '--effort', ...FILES],
  explore: [
    ...INPUT,
    '--core',
    '--matrix',
    '--target',
    '--clock',
    '--output-width',
    '--time-limit',
    '--output',
    '--all',
  ],
  design: [
    '--band',
    '--sample-rate',
    '--tolerance',
    '--taps',
    '--width',
    '--half-band',
    '--target',
    '--effort',
    '--output',
  ],
};

/** A longer flag gets a line to itself. */
const MOST_FLAG_COLUMNS = 26;
const COLUMNS = 80;

function namesByGroup(options: readonly Option[]): string[] {
  return [...groupBy(options, ({ helpGroupHeading = 'Options:' }) => helpGroupHeading)].flatMap(([heading, members]) =>
    wrap([heading, ...members.map(({ long = '' }) => long)], ' ', COLUMNS - 4).map(
      (line, at) => `${at === 0 ? '  ' : '    '}${line}`,
    ),
  );
}

export function configureHelp(command: Command): void {
  const common = COMMON[command.name()];
  let showsAll = common === undefined;
  const isExplained = ({ long = '' }: Option): boolean =>
    showsAll || long.startsWith('--help') || common.includes(long);
  command.configureHelp({
    visibleOptions(this: Help, of) {
      return Help.prototype.visibleOptions.call(this, of).filter(isExplained);
    },
    padWidth(this: Help, of, helper) {
      return Math.min(MOST_FLAG_COLUMNS, Help.prototype.padWidth.call(this, of, helper));
    },
    formatItem(this: Help, term, width, description, helper) {
      const item = (head: string): string => Help.prototype.formatItem.call(this, head, width, description, helper);
      return term.length > width ? `  ${term}\n${item('')}` : item(term);
    },
  });
  if (showsAll) return;
  command.addOption(new Option('--help-all', 'explain every option').helpGroup('Options:'));
  command.on('option:help-all', () => {
    showsAll = true;
    command.help();
  });
  command.addHelpText('after', () => {
    const others = command.options.filter((option) => !option.hidden && !isExplained(option));
    return showsAll ? '' : ['', 'More options, which --help-all explains:', ...namesByGroup(others)].join('\n');
  });
}
