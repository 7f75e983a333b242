// Random cores of every form, which the delay and area models are fitted to and judged on.
import type { CompileOptions } from '#mcmgen/index.js';
import { Random } from '#mcmgen/numeric/random.js';
import { range } from '#mcmgen/support/collections.js';
import { lowpass } from './filters.js';

export interface SeededCore {
  readonly form: string;
  readonly constants: number[] | number[][];
  readonly options: CompileOptions;
  /** From 0 to 1: where its clock lies between a slow and a fast one for the part. */
  readonly pace: number;
}

/** The models were fitted to seeds below this. */
export const FIRST_HELD_OUT = 1000;

export class Draw extends Random {
  from(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  list(count: number, bits = this.from(6, 12)): number[] {
    return range(count).map(() => this.from(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) || 1);
  }

  rows(count: number, columns: number, bits = this.from(5, 9)): number[][] {
    return range(count).map(() => this.list(columns, bits));
  }

  taps(least: number, most: number): number[] {
    const count = this.from(least, most);
    return this.below(3) > 0 ? lowpass(count, 0.08 + 0.2 * this.fraction(), this.from(8, 13)) : this.list(count);
  }
}

type Form = (draw: Draw) => [SeededCore['constants'], CompileOptions];

const stream = (draw: Draw): CompileOptions => ({
  core: 'fir',
  interface: 'axis',
  reset: draw.pick(['sync', 'sync', 'async', undefined] as const),
});

const FORMS: Readonly<Record<string, Form>> = {
  list: (draw) => [draw.list(draw.from(2, 12)), {}],
  matrix: (draw) => [draw.rows(draw.from(2, 5), draw.from(2, 5)), { matrix: true }],
  transposed: (draw) => [draw.taps(7, 31), { core: 'fir', structure: 'transposed' }],
  direct: (draw) => [draw.taps(7, 21), { core: 'fir', structure: 'direct' }],
  long: (draw) => [draw.taps(41, 61), { core: 'fir' }],
  'enable and reset': (draw) => [
    draw.taps(7, 21),
    { core: 'fir', enable: true, reset: draw.pick(['sync', 'async'] as const) },
  ],
  saturating: (draw) => [
    draw.taps(7, 21),
    {
      core: 'fir',
      outputWidth: 10,
      outputShift: 7,
      overflow: 'saturate',
      round: draw.pick(['half-up', 'convergent', 'faithful'] as const),
    },
  ],
  switchable: (draw) => {
    const configs = draw.from(2, 8);
    return [draw.list(configs * draw.from(1, 2), draw.from(7, 11)), { configs }];
  },
  stream: (draw) => [draw.taps(7, 21), stream(draw)],
  decimator: (draw) => [draw.taps(9, 25), { ...stream(draw), decimate: draw.from(2, 4) }],
  interpolator: (draw) => [draw.taps(9, 25), { ...stream(draw), interpolate: draw.from(2, 4) }],
  'serial taps': (draw) => [draw.taps(15, 63), { ...stream(draw), serial: 'taps', clocksPerSample: draw.from(16, 64) }],
  'serial digits': (draw) => [
    draw.taps(7, 21),
    { ...stream(draw), serial: 'digits', clocksPerSample: draw.from(2, 6) },
  ],
  image: (draw) => [draw.rows(3, 3, 6), { core: 'conv2d', imageWidth: draw.from(100, 700), inputWidth: 8 }],
  video: (draw) => [
    draw.rows(3, 3, 5),
    { core: 'conv2d', interface: 'axis-video', reset: 'sync', imageWidth: draw.from(100, 700), inputWidth: 8 },
  ],
};

export const FORM_COUNT = Object.keys(FORMS).length;

/** The forms come in turn. */
export function seededCore(seed: number): SeededCore {
  const draw = new Draw(seed);
  const forms = Object.entries(FORMS);
  const [form, make] = forms[seed % forms.length];
  const [constants, options] = make(draw);
  return { form, constants, options: { inputWidth: draw.from(8, 16), ...options }, pace: draw.fraction() };
}
