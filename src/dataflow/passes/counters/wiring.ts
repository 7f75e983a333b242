// Gives each counter and chain of a tiling its bits, and times them.
import { maxOf, sumOf } from '../../../support/collections.js';
import type { Timing } from '../../../targets/timing.js';
import { pairOf } from '../../bit-pairs.js';
import { type Cell, type CounterTree, type HeapBit, isInverted, ONE } from '../../heap-cells.js';
import type { Counter } from './tiling.js';

/** A column of a heap: the bits that join it before each level of chains. */
interface Supply {
  readonly arriving: readonly (readonly HeapBit[])[];
  readonly hasOne: boolean;
}

interface Rules {
  readonly timing: Timing;
  /** Of a bit of an operand; undefined for a constant. */
  netOf(operand: number, bit: number): string | undefined;
  /** Whether a pair of nets meets in a LUT outside this tree. It may not meet in another. */
  isTaken(pair: string): boolean;
}

interface Wired {
  /** Its LUTs are infinite if a pair of nets meets twice. */
  readonly tree: CounterTree;
  readonly pairs: ReadonlySet<string>;
}

/** Two rows of cells lie before each level of chains. */
const LEVEL = 3;

interface Chain {
  readonly number: number;
  readonly level: number;
  readonly isInverted: boolean;
  readonly direct: (HeapBit | undefined)[];
  readonly counted: (HeapBit | undefined)[];
  carry: boolean;
  /** What is left of its counter, and the carry in that. */
  rest: Counter;
  carried?: HeapBit;
  rippled: number;
}

const takeFirst = (pool: HeapBit[], suits: (bit: HeapBit) => boolean): HeapBit | undefined =>
  pool.some(suits) ? pool.splice(pool.findIndex(suits), 1)[0] : undefined;

class Wiring {
  readonly cells: Cell[] = [];
  readonly chains: Chain[] = [];
  readonly pairs = new Set<string>();
  /** Beside those of the chains. */
  luts = 0;
  /** By level. */
  private readonly open: Chain[][] = [];

  constructor(
    private readonly inverted: ReadonlySet<number>,
    private readonly rules: Rules,
  ) {}

  /** Returns the one bit that is left of the column. */
  column({ arriving, hasOne }: Supply, begun: readonly (readonly Counter[])[]): HeapBit | undefined {
    let [pool, waitsOne]: [HeapBit[], boolean] = [[], hasOne];
    for (const [level, counters] of begun.entries()) {
      // The last chain is not inverted, so what is left for it had better not be.
      pool = [...pool, ...arriving[level]].sort(
        (a, b) => Number(isInverted(b)) - Number(isInverted(a)) || a.time - b.time,
      );
      const carries = this.lay(level, counters);
      const passing = this.open[level];
      const started = passing.find(({ direct }) => direct.length === 0);
      if (waitsOne && (started || sumOf(passing, ({ rest }) => 1 + rest[0]) > pool.length)) {
        if (started) started.carry = true;
        else pool.push(ONE);
        waitsOne = false;
      }
      pool.push(...this.pass(passing, pool), ...carries);
    }
    const [last = waitsOne ? ONE : undefined] = pool;
    if (pool.length + Number(waitsOne) > 1) throw new Error('a tiling leaves two bits in a column');
    return last && isInverted(last) ? this.throughLut(last) : last;
  }

  /** A chain whose counter is over goes on with a new one, or ends. Returns the carries of those that end. */
  private lay(level: number, counters: readonly Counter[]): HeapBit[] {
    const before = this.open[level] ?? [];
    const [busy, free] = [before.filter(({ rest }) => rest.length > 0), before.filter(({ rest }) => rest.length === 0)];
    free.sort((a, b) => a.direct.length - b.direct.length);
    this.open[level] = [...busy, ...counters.map((rest) => Object.assign(free.shift() ?? this.start(level), { rest }))];
    return free.map((chain) => this.output(chain, chain.direct.length));
  }

  private start(level: number): Chain {
    const number = this.chains.length;
    const empty = { direct: [], counted: [], carry: false, rest: [], rippled: -Infinity };
    this.chains.push({ ...empty, number, level: LEVEL * (level + 1), isInverted: this.inverted.has(number) });
    return this.chains[number];
  }

  /** The chains take as many bits from `pool` as they have room for. Returns their sums. */
  private pass(chains: readonly Chain[], pool: HeapBit[]): HeapBit[] {
    const directs = chains.map(
      (chain) =>
        takeFirst(pool, (bit) => bit !== ONE && isInverted(bit) === chain.isInverted) ??
        takeFirst(pool, (bit) => bit === ONE),
    );
    const meetings = directs.map((direct) => (direct ? [direct] : []));
    const counted = chains.map((chain, at) => {
      const taken = Array.from({ length: Math.min(chain.rest[0], pool.length) }, () => this.take(pool, meetings[at]));
      return this.count(chain, taken, meetings[at]);
    });
    return chains.map((chain, at) => {
      const direct = directs[at] ?? (pool.length > 0 ? this.throughLut(this.take(pool, meetings[at])) : undefined);
      return this.add(chain, direct, counted[at]);
    });
  }

  /** Takes a bit for the LUT that reads those of `meeting`. */
  private take(pool: HeapBit[], meeting: HeapBit[]): HeapBit {
    const pairsOf = (bit: HeapBit): string[] =>
      meeting.flatMap((other) => {
        const [a, b] = [bit, other].map((one) => one.kind === 'operand' && this.rules.netOf(one.operand, one.bit));
        return a && b ? pairOf(a, b) : [];
      });
    const suited = takeFirst(
      pool,
      (bit) => !pairsOf(bit).some((pair) => this.pairs.has(pair) || this.rules.isTaken(pair)),
    );
    if (!suited) this.luts = Infinity;
    const bit = suited ?? (pool.shift() as HeapBit);
    for (const pair of pairsOf(bit)) this.pairs.add(pair);
    meeting.push(bit);
    return bit;
  }

  /** How many different nets these are. */
  private netsAmong(bits: readonly HeapBit[]): number {
    const nets = bits.map((bit) =>
      bit.kind === 'operand' ? this.rules.netOf(bit.operand, bit.bit) : bit !== ONE && bit,
    );
    return new Set(nets.filter(Boolean)).size;
  }

  /** What the LUT of this column gives the chain. A cell takes no time, as it lies in that LUT. */
  private count(chain: Chain, taken: readonly HeapBit[], meeting: readonly HeapBit[]): HeapBit | undefined {
    let { carried } = chain;
    if (carried?.kind === 'carry' && taken.length > 0) {
      // Where the second column has fewer than three nets of its own, synthesis gives the carry a LUT.
      const first = this.cells[carried.cell];
      if (this.netsAmong([...first, ...meeting]) < this.netsAmong(first) + 3) carried = this.throughLut(carried);
    }
    const inputs = carried ? [...taken, carried] : taken;
    [chain.carried, chain.rest] = [undefined, chain.rest.slice(1)];
    if (inputs.length < 2) return inputs[0];
    const level = 1 + maxOf(inputs, (input) => input.level, chain.level - LEVEL);
    const output = { cell: this.cells.push(inputs) - 1, level, time: maxOf(inputs, ({ time }) => time) };
    chain.carried = { ...output, kind: 'carry' };
    return { ...output, kind: 'sum' };
  }

  private throughLut(bit: HeapBit): HeapBit {
    this.luts++;
    return { ...bit, time: bit.time + this.rules.timing.logic };
  }

  private add(chain: Chain, direct: HeapBit | undefined, counted: HeapBit | undefined): HeapBit {
    const { intoChain, carry } = this.rules.timing;
    const at = chain.direct.push(direct) - 1;
    chain.counted.push(counted);
    chain.rippled = Math.max(
      chain.rippled,
      Math.max(direct?.time ?? -Infinity, counted?.time ?? -Infinity) + intoChain,
    );
    const sum = this.output(chain, at);
    // The carry input has the first column.
    chain.rippled += carry(at + 1);
    return sum;
  }

  private output({ number, level, isInverted, rippled }: Chain, bit: number): HeapBit {
    const time = rippled + this.rules.timing.outOfChain(bit + 1);
    return { kind: 'chain', chain: number, bit, isInverted, level, time };
  }
}

/** The direct bit of a column passes no LUT, so each chain is inverted or not, as needs fewer inverters. */
export function wired(supplies: readonly Supply[], tiling: readonly (readonly Counter[])[][], rules: Rules): Wired {
  const wiredWith = (inverted: ReadonlySet<number>): Wired => {
    const wiring = new Wiring(inverted, rules);
    const word = supplies.map((supply, at) => wiring.column(supply, tiling[at]));
    const { cells, chains, pairs, luts } = wiring;
    return { tree: { cells, chains, word, luts: luts + sumOf(chains, ({ direct }) => direct.length) }, pairs };
  };
  let [inverted, best] = [new Set<number>(), wiredWith(new Set())];
  const least = sumOf(best.tree.chains, ({ direct }) => direct.length);
  for (let chain = 0; chain < best.tree.chains.length && best.tree.luts > least; chain++) {
    const more = new Set([...inverted, chain]);
    const other = wiredWith(more);
    if (other.tree.luts < best.tree.luts) [inverted, best] = [more, other];
  }
  return best;
}
