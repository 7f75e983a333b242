// The bit-level model behind every price and estimate. Like a synthesis tool, it folds
// constants and builds equal logic once; tally.ts then counts what the outputs need.
import { range, remember } from '../support/collections.js';
import type { Target } from '../targets/index.js';
import { ALONE, type Bit, type Bits, invert, isConstant, KEPT, Kind, LOW, Nodes, nodeOf } from './nodes.js';

/** What acts on a flip-flop beside its data. */
export interface Clocking {
  readonly enable: Bit;
  readonly clear: Bit;
  readonly hasReset: boolean;
}

const areSame = (a: Bits, b: Bits): boolean => a.length === b.length && a.every((bit, at) => bit === b[at]);

export const constantBits = (value: bigint, width: number): Bits =>
  range(width).map((at) => (value === 0n ? LOW : Number((value >> BigInt(at)) & 1n)));

export class Circuit {
  readonly nodes = new Nodes();
  /** The ends of paths that are no flip-flops: outputs, and the inputs of cells with state. */
  readonly outputs: Bit[] = [];
  readonly blockRamInputs: Bit[] = [];
  readonly lutRamInputs: Bit[] = [];
  /** The port that resets the flip-flops which have a reset, if it does so at the clock. */
  syncReset = LOW;
  /** The limit that its RAM and DSP blocks set, whatever its paths. */
  mostMhz = Infinity;
  /** The gates of full adders that are written as logic. */
  readonly counterGates = new Set<number>();
  private readonly chains = new Map<number, { a: Bits; b: Bits; carryIn: Bit; sums: Bits }[]>();
  private readonly fullAdders = new Map<string, Bit>();
  private readonly clockings = new Map<string, Clocking>();
  private readonly flipFlops = new Map<Clocking, Map<number, Bit>>();

  constructor(readonly target: Target) {}

  sources(width: number, tag = 0): Bits {
    return Array.from({ length: width }, () => this.nodes.add(Kind.source, LOW, LOW, LOW, tag));
  }

  keep(bits: Bits): void {
    for (const bit of bits) this.outputs.push(bit);
  }

  xor(a: Bit, b: Bit): Bit {
    if (isConstant(a) || isConstant(b) || nodeOf(a) === nodeOf(b)) return a ^ b;
    return this.nodes.gate(Kind.xor, Math.min(a, b) & ~1, Math.max(a, b) & ~1) ^ ((a ^ b) & 1);
  }

  mux(selector: Bit, high: Bit, low: Bit): Bit {
    if (selector & 1) return this.mux(invert(selector), low, high);
    if (selector === LOW || high === low) return low;
    if (nodeOf(high) === nodeOf(selector)) return this.mux(selector, invert(high & 1), low);
    if (nodeOf(low) === nodeOf(selector)) return this.mux(selector, high, low & 1);
    if (high === invert(low)) return this.xor(selector, low);
    const flip = low & 1;
    return this.nodes.gate(Kind.mux, selector, high ^ flip, low ^ flip) ^ flip;
  }

  and(a: Bit, b: Bit): Bit {
    return this.mux(Math.min(a, b), Math.max(a, b), LOW);
  }

  or(a: Bit, b: Bit): Bit {
    return invert(this.and(invert(a), invert(b)));
  }

  majority(a: Bit, b: Bit, c: Bit): Bit {
    return this.mux(this.xor(a, b), c, a);
  }

  /** The sum or the carry of a full adder in LUTs. */
  counterGate(isSum: boolean, a: Bit, b: Bit, c: Bit): Bit {
    const first = this.nodes.count;
    const bit = isSum ? this.xor(this.xor(a, b), c) : this.majority(a, b, c);
    for (let node = first; node < this.nodes.count; node++) this.counterGates.add(node);
    return bit;
  }

  /** `cases[selector]`; a selector beyond the cases picks the last. */
  select(selector: Bits, cases: readonly Bits[]): Bits {
    const pick = (level: number, first: number, at: number): Bit =>
      level === 0 || first >= cases.length - 1
        ? cases[Math.min(first, cases.length - 1)][at]
        : this.mux(selector[level - 1], pick(level - 1, first + 2 ** (level - 1), at), pick(level - 1, first, at));
    return cases[0].map((_, at) => pick(selector.length, 0, at));
  }

  /** `first` is the first output of the LUT whose second this is. */
  lut(pins: Bits, first = LOW): Bit {
    return this.nodes.add(Kind.lut, first, LOW, LOW, this.nodes.lutPins.push(pins) - 1);
  }

  /** Returns the sum bit; the carry is the next node. */
  column(a: Bit, b: Bit, carryIn: Bit, position: number): Bit {
    const sum = this.nodes.add(Kind.sum, a, b, carryIn, position);
    this.nodes.add(Kind.carry, a, b, carryIn, position);
    return sum;
  }

  /** Returns the sum bit of a cell outside any chain; the carry is the next node. */
  fullAdder(a: Bit, b: Bit, c: Bit): Bit {
    return remember(this.fullAdders, `${a} ${b} ${c}`, () => this.column(a, b, c, ALONE));
  }

  /** `a + b + carryIn` on the carry chain. */
  chain(a: Bits, b: Bits, carryIn: Bit): Bits {
    if (b.every((bit) => bit === carryIn) && isConstant(carryIn)) return a;
    if (a.every((bit) => bit === LOW) && carryIn === LOW) return b;
    const alike = remember(this.chains, a[a.length >> 1] + b[b.length >> 1], () => []);
    const known = alike.find((chain) => chain.carryIn === carryIn && areSame(chain.a, a) && areSame(chain.b, b));
    if (known) return known.sums;
    const propagates = this.target.hasDirectOperand;
    let carry = carryIn;
    const sums = a.map((bit, at) => {
      const sum = this.column(bit, propagates ? this.propagate(bit, b[at]) : b[at], carry, at);
      carry = carryOf(sum);
      return sum;
    });
    alike.push({ a, b, carryIn, sums });
    return sums;
  }

  clocking(enable: Bit, clear: Bit, hasReset: boolean): Clocking {
    return remember(this.clockings, `${enable} ${clear} ${hasReset}`, () => ({ enable, clear, hasReset }));
  }

  register(data: Bits, clocking: Clocking, initial = 0n): Bits {
    const known = remember(this.flipFlops, clocking, () => new Map<number, Bit>());
    return data.map((bit, at) => {
      const start = initial === 0n ? LOW : Number((initial >> BigInt(at)) & 1n);
      if (bit === start && (start === LOW || clocking.clear === LOW)) return start;
      return remember(known, 2 * bit + start, () =>
        this.nodes.add(Kind.flipFlop, bit, clocking.enable, clocking.clear, Number(clocking.hasReset)),
      );
    });
  }

  keptRegister(data: Bits, { enable, clear }: Clocking): Bits {
    const bits = data.map((bit) => this.nodes.add(Kind.flipFlop, bit, enable, clear, KEPT));
    this.keep(bits);
    return bits;
  }

  /** Flip-flops that are read before `connect` gives their data. */
  feedback(width: number): Bits {
    return Array.from({ length: width }, () => this.nodes.add(Kind.flipFlop));
  }

  connect(flipFlops: Bits, data: Bits, clocking: Clocking): void {
    flipFlops.forEach((bit, at) => {
      this.nodes.connect(nodeOf(bit), data[at], clocking.enable, clocking.clear, Number(clocking.hasReset));
    });
  }

  /** Yosys shares these LUTs only where they are written alike: `a xor not b` is not `not a xor b`. */
  private propagate(a: Bit, b: Bit): Bit {
    if (isConstant(a) || isConstant(b) || nodeOf(a) === nodeOf(b)) return a ^ b;
    return this.nodes.gate(Kind.xor, Math.min(a, b), Math.max(a, b));
  }
}

export const carryOf = (sum: Bit): Bit => sum + 2;
