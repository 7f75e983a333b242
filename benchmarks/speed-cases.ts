// The cores on which two builds are compared under a clock. The race was tuned on others.
import { lowpass } from './filters.js';
import type { Constants } from './measure.js';
import { Draw, FIRST_HELD_OUT } from './seeded-cores.js';

export interface SpeedCase {
  readonly kind: string;
  readonly name: string;
  readonly command: 'synth' | 'fir';
  readonly constants: Constants;
  /** All but the clock. */
  readonly args: string;
  readonly mhz: number;
}

const SERIES7 = '--target series7 --margin 0';
const ICE40 = '--target ice40 --input-width 12';

const draw = new Draw(FIRST_HELD_OUT);

const taps = (count: number): number[] => lowpass(count, 0.07 + 0.18 * draw.fraction(), draw.from(12, 16));

const filter = (name: string, constants: number[], args: string, mhz: number): SpeedCase => ({
  kind: 'filters',
  name,
  command: 'fir',
  constants,
  args,
  mhz,
});

const rateCore = (count: number, rates: string): SpeedCase => ({
  ...filter(`${count} taps, ${rates}`, taps(count), `${SERIES7} --interface axis ${rates}`, 200),
  kind: 'rate cores',
});

const matrix = (rows: number, columns: number, bits: number, args: string, mhz: number): SpeedCase => ({
  kind: 'matrices',
  name: `${rows}x${columns} of ${bits} bits`,
  command: 'synth',
  constants: draw.rows(rows, columns, bits),
  args: `${args} --matrix`,
  mhz,
});

export const SPEED_CASES: readonly SpeedCase[] = [
  filter('27 taps', taps(27), SERIES7, 250),
  filter('63 taps', taps(63), SERIES7, 200),
  filter('20 random taps', draw.list(20, 11), SERIES7, 250),
  filter('25 taps', taps(25), ICE40, 110),
  rateCore(31, '--decimate 2'),
  rateCore(48, '--decimate 4'),
  rateCore(32, '--interpolate 2'),
  rateCore(24, '--clocks-per-sample 4'),
  matrix(3, 3, 9, SERIES7, 250),
  matrix(8, 8, 7, SERIES7, 250),
  matrix(4, 12, 6, ICE40, 110),
  matrix(16, 32, 5, `${SERIES7} --input-width 8`, 200),
];
