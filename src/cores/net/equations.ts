// Collects the equations of a network in any order, and lists them as a spec: each once, none that is unread, and in groups.
import { oddPart } from '../../numeric/bigint.js';
import { addRanges, type Range, scaleRange, totalRange, unionRanges } from '../../numeric/word.js';
import { now } from '../../spec/builder.js';
import { exactScaling, roundedDownFrom, type Scaling } from '../../spec/scaling.js';
import { type Equation, isChoice, readingsOf, type Spec, type SpecSignal, valuesOf } from '../../spec/spec.js';
import { groupBy, range, remember } from '../../support/collections.js';

/** Sums that may share adders. They read only signals that were there when the site was opened. */
export interface Site {
  readonly order: number;
  /** The layer that the report charges. */
  readonly layer: number;
}

export type Term = readonly [weight: bigint, signal: number];

/** A sum that is not yet a signal, so that its bias and rounding can still join it. No two terms have one signal. */
export interface Weighted {
  readonly terms: readonly Term[];
  readonly site: Site;
}

export interface Listed {
  readonly spec: Spec;
  /** The equations that are searched together. */
  readonly groups: readonly (readonly number[])[];
  /** For each equation. */
  readonly layers: readonly number[];
}

interface Entry {
  readonly equation: Equation;
  readonly site: Site;
}

export const only = (value: bigint): Range => ({ min: value, max: value });

export const timesWhole = ({ terms, site }: Weighted, factor: bigint): Weighted => ({
  terms: terms.map(([weight, signal]) => [weight * factor, signal]),
  site,
});

const needsSearch = (equation: Equation): boolean =>
  !isChoice(equation) && (equation.taps.length > 2 || equation.taps.some(({ weights }) => oddPart(weights[0]) !== 1n));

/** Entries that share no signal, as the channels of a depthwise convolution do, are searched apart. */
function connected(entries: readonly Entry[]): Entry[][] {
  const parents = new Map<number, number>();
  const rootOf = (signal: number): number => {
    let root = signal;
    while (parents.has(root)) root = parents.get(root) as number;
    if (root !== signal) parents.set(signal, root);
    return root;
  };
  const firstOf = ({ equation }: Entry): number => rootOf(readingsOf(equation)[0]?.signal ?? -1);
  for (const entry of entries)
    for (const { signal } of readingsOf(entry.equation))
      if (rootOf(signal) !== firstOf(entry)) parents.set(rootOf(signal), firstOf(entry));
  return [...groupBy(entries, firstOf).values()];
}

function renumbered(equation: Equation, numberOf: (signal: number) => number): Equation {
  if (!isChoice(equation))
    return { ...equation, taps: equation.taps.map((tap) => ({ ...tap, signal: numberOf(tap.signal) })) };
  const [low, high] = equation.cases.map((one) => (typeof one === 'bigint' ? one : now(numberOf(one.signal))));
  return { ...equation, flag: now(numberOf(equation.flag.signal)), cases: [low, high] };
}

export class Equations {
  /** The layer of the sites that are opened next. */
  layer = 0;
  private sites = 0;
  private readonly entries: Entry[] = [];
  private readonly ranges: Range[];
  private readonly known = new Map<string, number>();

  constructor(private readonly inputs: readonly SpecSignal[]) {
    this.ranges = inputs.map(valuesOf);
  }

  site(): Site {
    return { order: this.sites++, layer: this.layer };
  }

  /** A sum that shares adders with no other. */
  alone(terms: readonly Term[]): Weighted {
    return { terms, site: this.site() };
  }

  rangeOf({ terms }: Pick<Weighted, 'terms'>): Range {
    return totalRange(terms.map(([weight, signal]) => scaleRange(this.ranges[signal], weight)));
  }

  /** With a `port`, it is an output of that name. */
  scaled({ terms, site }: Weighted, scaling: Scaling, port?: string): number {
    const { bias, shift, round, min, max } = scaling;
    const taps = terms.map(([weight, signal]) => ({ signal, delay: 0, weights: [weight] }));
    const key = port ?? `${terms} ${bias} ${shift} ${round} ${min} ${max}`;
    return remember(this.known, key, () => this.add({ name: port ?? '', taps, scaling }, site, scaling.range));
  }

  exact(sum: Weighted, bias = 0n): number {
    const [[weight, signal] = [0n, 0]] = sum.terms;
    if (sum.terms.length === 1 && weight === 1n && bias === 0n) return signal;
    return this.scaled(sum, this.exactScaling(sum, bias));
  }

  exactScaling(sum: Weighted, bias: bigint): Scaling {
    return roundedDownFrom(exactScaling(addRanges(this.rangeOf(sum), only(bias))), bias);
  }

  /** A number is a signal, and a bigint a constant. */
  choice(flag: number, low: number | bigint, high: number | bigint): number {
    const [first, second] = [low, high].map((one) => (typeof one === 'bigint' ? one : now(one)));
    const values = [low, high]
      .map((one) => (typeof one === 'bigint' ? only(one) : this.ranges[one]))
      .reduce(unionRanges);
    return remember(this.known, `${flag}? ${typeof low} ${low} ${typeof high} ${high}`, () =>
      this.add({ name: '', flag: now(flag), cases: [first, second], range: values }, this.site(), values),
    );
  }

  list(outputs: readonly number[]): Listed {
    const { inputs } = this;
    const read = new Set(outputs);
    for (const [at, { equation }] of [...this.entries.entries()].reverse())
      if (read.has(inputs.length + at)) for (const { signal } of readingsOf(equation)) read.add(signal);
    const signals = new Map(this.entries.map((entry, at) => [entry, inputs.length + at]));
    const live = this.entries
      .filter((_, at) => read.has(inputs.length + at))
      .sort((a, b) => a.site.order - b.site.order);
    const groups = [...groupBy(live, ({ site }) => site).values()].flatMap(connected);
    const ordered = groups.flat();
    const numbers = new Map(ordered.map((entry, at) => [signals.get(entry), inputs.length + at]));
    const numberOf = (signal: number): number => numbers.get(signal) ?? signal;
    const layers = ordered.map(({ site }) => site.layer);
    const firsts = range(this.layer + 1).map((layer) => layers.indexOf(layer));
    const equations = ordered.map(({ equation, site }, at) => ({
      ...renumbered(equation, numberOf),
      name: equation.name || `layer${site.layer}_${at - firsts[site.layer]}`,
    }));
    return {
      spec: { configurations: 1, selTravels: false, inputs, equations, outputs: outputs.map(numberOf) },
      groups: groups
        .filter((group) => group.some(({ equation }) => needsSearch(equation)))
        .map((group) => range(group.length).map((at) => numberOf(signals.get(group[at]) as number))),
      layers,
    };
  }

  private add(equation: Equation, site: Site, values: Range): number {
    this.entries.push({ equation, site });
    return this.ranges.push(values) - 1;
  }
}
