// One sum of many words as a counter tree that is ready in time.
import { maxOf, range, remember } from '../../../support/collections.js';
import { type Arrivals, NEVER, type TimesOf } from '../../arrivals.js';
import { meetingsOf, netOf } from '../../bit-pairs.js';
import { placed } from '../../columns.js';
import type { Term } from '../../dataflow.js';
import { heapOf, withoutConstants } from '../../heap.js';
import type { CounterTree, HeapBit } from '../../heap-cells.js';
import { tiled } from './tiling.js';
import { wired } from './wiring.js';

/** A deeper tree takes longer to tile, and no fewer LUTs a bit. */
const MOST_LEVELS = 4;
/** What the ripple to the top is taken to need, in delays of a LUT. If the tree is late, the next is tried. */
const RIPPLES = [0.3, 0.6, 1];

/** Adders that make one sum, and that nothing else reads. */
export interface AdderTree {
  /** The last first. */
  readonly adders: readonly number[];
  readonly terms: readonly Term[];
}

export interface Wanted {
  readonly mostLuts: number;
  readonly timesOf: TimesOf;
  /** For each bit of the word. */
  readonly deadlines: readonly number[];
}

export class CounterTrees {
  /** For each pair of nets: the sums in whose LUTs they meet. */
  private readonly pairs: Map<string, number[]>;

  constructor(private readonly arrivals: Arrivals) {
    this.pairs = new Map([...meetingsOf(arrivals.layout)].map(([pair, all]) => [pair, all.map(({ sum }) => sum)]));
  }

  /** Undefined if none is found. One that is returned counts as built. */
  inPlaceOf({ adders, terms }: AdderTree, { mostLuts, timesOf, deadlines }: Wanted): CounterTree | undefined {
    const { arrivals, pairs } = this;
    const { timing } = arrivals.target;
    const { zeros, width } = arrivals.sizes.nodes[adders[0]];
    const { words, constant } = withoutConstants(
      arrivals.sizes.flow,
      terms.map((term) => ({ ...placed(arrivals.sizes, term), subtract: term.sign !== 1 })),
    );
    if (words.some(({ position }) => position < zeros)) return undefined;
    const { columns, ones } = heapOf(words, constant, [zeros, zeros + width], (at, bit) =>
      arrivals.bitTime(words[at], timesOf(terms[at]), words[at].position + bit),
    );
    const nets = words.map((word) => range(word.width).map((bit) => netOf(arrivals.layout, word, word.position + bit)));
    const rules = {
      timing,
      netOf: (operand: number, bit: number) => nets[operand][bit],
      isTaken: (pair: string) => pairs.get(pair)?.some((sum) => !adders.includes(sum)) ?? false,
    };

    const [deadline, perLevel] = [maxOf(deadlines, Number), timing.intoChain + timing.outOfChain(0)];
    const mostLevels = Math.min(MOST_LEVELS, terms.length - 1);
    for (const ripple of RIPPLES) {
      const levelsLeftFor = ({ time }: HeapBit): number =>
        Math.max(1, Math.min(mostLevels, Math.floor((deadline - ripple * timing.logic - time) / perLevel)));
      const levels = maxOf(columns.flat(), levelsLeftFor, 1);
      const supplies = columns.map((bits, at) => ({
        arriving: range(levels).map((level) => bits.filter((bit) => levels - levelsLeftFor(bit) === level)),
        hasOne: ((ones >> BigInt(zeros + at)) & 1n) === 1n,
      }));
      const tiling = tiled(
        supplies.map(({ arriving, hasOne }) => ({ arriving: arriving.map(({ length }) => length), hasOne })),
      );
      if (!tiling) return undefined;
      const { tree, pairs: own } = wired(supplies, tiling, rules);
      if (tree.luts > mostLuts) return undefined;
      if (tree.word.some((bit, at) => (bit?.time ?? NEVER) > deadlines[at])) continue;
      for (const pair of own) remember(pairs, pair, () => []).push(adders[0]);
      return tree;
    }
    return undefined;
  }
}
